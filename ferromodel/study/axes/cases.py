"""Axes that set several names at once: listed cases, and a notation such as the bars of a drawing."""

from collections.abc import Iterable, Mapping, Sequence
from typing import Any, NamedTuple

import numpy as np

from ferromodel.faults import Bad, joined, shown
from ferromodel.models.declare import ModelSpec

from . import grid, values

_NAME = "name"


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


def _stand_in(name: str, lacking: Sequence[str], common: Mapping[str, Any], model: ModelSpec) -> Any:
    """What a name is in the cases that leave it out."""
    spec = model.inputs.get(name)
    if name in common:
        return common[name]
    if spec is not None and spec.default is not None:
        return spec.choices[int(spec.default)] if spec.choices else spec.default
    way = "Give it in every case, or under [inputs] for the cases that leave it out."
    raise Bad(f"sets {name} in some cases, but not in {joined(lacking[:5])}. {way}")


def _is_of_an_absent_part(
    name: str, cases: Sequence[Mapping[str, Any]], common: Mapping[str, Any], model: ModelSpec
) -> bool:
    """Whether the cases that lack a size of some bars have no such bars, so that any value will do."""
    for area, *sizes in (notation.sets for notation in model.notations.values()):
        if name in sizes and area not in common and model.inputs[area].default == 0:
            return all(not case.get(area) for case in cases if name not in case)
    return False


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


def read(entry: list[Any], common: Mapping[str, Any], model: ModelSpec) -> tuple[grid.Axis, dict[str, CaseValues]]:
    """The axis of the cases' names, and each name that they set. `common` is [inputs], spelt out."""
    if not all(isinstance(case, dict) and set(case) - {_NAME} for case in entry):
        raise Bad('needs every case to be a table that sets something, as in { name = "B1", width = 250 }.')
    labels = [_label(case, number) for number, case in enumerate(entry, 1)]
    cases = [spelt_out({key: value for key, value in case.items() if key != _NAME}, model) for case in entry]
    columns = {}
    for name in dict.fromkeys(name for case in cases for name in case):
        lacking = [label for label, case in zip(labels, cases, strict=True) if name not in case]
        if name in common and not lacking:
            raise Bad(f"sets {name} in every case, so its value under [inputs] would be ignored. Keep one of the two.")
        stand_in = None
        if lacking and _is_of_an_absent_part(name, cases, common, model):
            stand_in = next(case[name] for case in cases if name in case)
        elif lacking:
            stand_in = _stand_in(name, lacking, common, model)
        columns[name] = _column(name, [case.get(name, stand_in) for case in cases], model)
    axis = grid.of_words(labels, {name: column.values for name, column in columns.items()})
    return axis, columns
