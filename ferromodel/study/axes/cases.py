"""Axes that set several names at once: listed cases, and a notation such as the bars of a drawing."""

from collections.abc import Iterable, Mapping
from dataclasses import replace
from typing import Any, NamedTuple

import numpy as np

from ferromodel.faults import Bad, joined, shown
from ferromodel.models.declare import Input, ModelSpec

from . import grid, values

_NAME = "name"
_NO_WORD = -1


class CaseValues(NamedTuple):
    """What one name is in each case."""

    values: np.ndarray
    unit: str
    words: tuple[str, ...]  # of the user's own, among which `values` are positions
    written: list[Any]


def _label(case: Mapping[str, Any], number: int) -> str:
    label = case.get(_NAME, f"case {number}")
    if isinstance(label, bool) or not isinstance(label, str | int) or not str(label).strip():
        raise Bad(f'has a case with name = {shown(label)}. Write it as text, as in name = "B1".')
    return str(label)


def spelt_out(written: Mapping[str, Any], model: ModelSpec) -> dict[str, Any]:
    """Some keys with their values, where each notation gives way to the inputs that it stands for."""
    spelt = {key: value for key, value in written.items() if key not in model.notations}
    for key in (key for key in written if key in model.notations):
        try:
            inputs = values.of_notation(written[key], model.notations[key])
        except Bad as fault:
            raise Bad(f"{key} {fault}") from None
        if both := [name for name in inputs if name in spelt]:
            raise Bad(f"gives {key} and {joined(both)}, which {key} sets too. Keep one of them.")
        spelt |= inputs
    return spelt


def _column(name: str, written: list[Any], model: ModelSpec) -> CaseValues:
    spec = model.inputs.get(name)
    if spec is None and grid.are_words(written):
        words = tuple(dict.fromkeys(written))
        return CaseValues(np.array([words.index(word) for word in written]), "1", words, written)
    try:
        if any(isinstance(value, list | dict) for value in written):
            raise Bad("has several values in one case. Give it one, or an axis of its own.")
        typed = [values.convert(value, spec) for value in written]
        return CaseValues(np.array([value for value, _ in typed]), grid.common_unit([u for _, u in typed]), (), written)
    except Bad as fault:
        raise Bad(f"{name} {fault}") from None


def _spread(column: CaseValues, lacking: np.ndarray, spec: Input) -> CaseValues:
    """The column over all cases. What stands in its gaps is shown with the results, and is never given to the model."""
    unknown = _NO_WORD if spec.choices else np.nan
    shown_in_a_gap = unknown if spec.formula is not None or spec.default is None else spec.default
    filled = np.full(len(lacking), shown_in_a_gap, dtype=float)
    filled[~lacking] = column.values
    return column._replace(values=filled.astype(column.values.dtype))


def _require_areas_to_follow(case: Mapping[str, Any], in_notation: Mapping[str, str], model: ModelSpec) -> None:
    for area, key in in_notation.items():
        follows = model.inputs[area].follows
        for size in follows.sources if follows and area not in case else ():
            if size in case and in_notation.get(size) == key:
                way = f'Write {key} in that case too, as in {key} = "{model.notations[key].example}".'
                raise Bad(f"changes {size} in a case, but the area that {key} sets would stay. {way}")


def in_some_only(name: str, lacking: Iterable[str]) -> str:
    way = "Give it in every case, or under [inputs] for the cases that leave it out."
    return f"sets {name} in some cases, but not in {joined(list(lacking)[:5])}. {way}"


def are_listed(entry: Any) -> bool:
    return isinstance(entry, list) and any(isinstance(case, dict) for case in entry)


def keys_in(entries: Iterable[Any]) -> list[str]:
    """The keys that the cases among some entries of [grid] set."""
    every_case = (case for entry in entries if are_listed(entry) for case in entry if isinstance(case, dict))
    return list(dict.fromkeys(key for case in every_case for key in case if key != _NAME))


def of_notation(key: str, entry: Any) -> list[dict[str, Any]]:
    """An axis of texts in a notation, as a list of cases."""
    if not isinstance(entry, list) or not entry or not all(isinstance(text, str) for text in entry):
        raise Bad(f"= {shown(entry)} is not an axis. Write a list of texts.")
    return [{_NAME: text, key: text} for text in entry]


def read(
    entry: list[Any], common: Mapping[str, Any], in_notation: Mapping[str, str], model: ModelSpec
) -> tuple[grid.Axis, dict[str, CaseValues]]:
    """The axis of the cases' names, and each name that they set.

    `common` is [inputs], spelt out, and `in_notation` has the notation that each of those names came from.
    """
    if not all(isinstance(case, dict) and case for case in entry) or not keys_in([entry]):
        raise Bad('needs every case to be a table, and some to set something, as in { name = "B1", width = 250 }.')
    labels = [_label(case, number) for number, case in enumerate(entry, 1)]
    cases = [spelt_out({key: value for key, value in case.items() if key != _NAME}, model) for case in entry]
    for case in cases:
        _require_areas_to_follow(case, in_notation, model)
    columns = {}
    gaps = {}
    for name in dict.fromkeys(name for case in cases for name in case):
        if name in common and all(name in case for case in cases):
            raise Bad(f"sets {name} in every case, so its value under [inputs] would be ignored. Keep one of the two.")
        written = [case.get(name, common.get(name)) for case in cases]
        lacking = np.array([value is None for value in written])
        if lacking.any() and name not in model.inputs:
            raise Bad(in_some_only(name, np.array(labels)[lacking]))
        columns[name] = _column(name, [value for value in written if value is not None], model)
        if lacking.any():
            gaps[name] = lacking
            columns[name] = _spread(columns[name], lacking, model.inputs[name])
    sets = {name: column.values for name, column in columns.items()}
    marks = [values.marks(case, model) for case in entry]
    return replace(grid.of_words(labels), sets=sets, gaps=gaps, marks=marks), columns
