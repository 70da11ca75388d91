"""Reads [inputs] and [grid]: the nominal values that are typed, and not computed."""

import math
from dataclasses import replace
from decimal import Decimal
from typing import Any, NamedTuple

from ferromodel.faults import Bad, Faults
from ferromodel.study.axes import cases, grid, values
from ferromodel.study.axes.bare_numbers import doubt_mixed
from ferromodel.study.file import limits
from ferromodel.study.study import ParsedStudy

from .entries import check_name, entries


class _Value(NamedTuple):
    value: Any
    unit: str


def _constants(study: ParsedStudy, name: str, entry: Any, faults: Faults) -> dict[str, _Value]:
    """The value of one key, or those of the inputs that its notation stands for."""
    model = study.model
    key = f"[inputs] {name}"
    if name not in model.notations:
        value, unit = values.convert(entry, model.inputs.get(name))
        if name in model.inputs:
            values.report(value, model.inputs[name], entry, key, faults)
        return {name: _Value(value, unit)}
    inputs = values.of_notation(entry, model.notations[name])
    for other in inputs:
        if other in study.written_keys(("inputs", "grid", "derived", "outputs")):
            raise Bad(f"sets {other}, which is also given. Keep one of the two.")
    faults.note(key, values.what_it_became(entry, inputs, model))
    return {other: _Value(*values.convert(value, model.inputs[other])) for other, value in inputs.items()}


def _with_inputs(study: ParsedStudy, faults: Faults) -> ParsedStudy:
    by_key = entries(study, "inputs", lambda name, entry: _constants(study, name, entry, faults), faults)
    constants = {name: constant for group in by_key.values() for name, constant in group.items()}
    return replace(
        study,
        inputs={name: constant.value for name, constant in constants.items()},
        units={name: constant.unit for name, constant in constants.items()},
        set_by={name: key for key, group in by_key.items() for name in group if name != key},
    )


def _check_column(study: ParsedStudy, axis: str, name: str, column: cases.CaseValues, faults: Faults) -> None:
    key = f"[grid] {axis}: {name}"
    with faults.at(key):
        check_name(study, "inputs", name)
        if name in study.written_keys(("grid", "derived", "outputs")) or name in study.listed:
            raise Bad("is also set elsewhere. Keep one of the two.")
        if name in study.model.inputs:
            values.report(column.values, study.model.inputs[name], column.written, key, faults)
        if not column.words and not study.describe(name).choices:
            doubt_mixed(key, column.written, column.unit, faults)


def _with_cases(study: ParsedStudy, name: str, entry: list[Any], faults: Faults) -> ParsedStudy:
    model = study.model
    if name in model.inputs:
        raise Bad("is an input of the model, so it cannot name a list of cases. Choose another name.")
    common = {other: study.settings.inputs.get(other, value) for other, value in study.inputs.items()}
    in_notation = {other: key for other, key in study.set_by.items() if other in common}
    axis, columns = cases.read(entry, common, in_notation, model)
    for other, column in columns.items():
        _check_column(study, name, other, column, faults)
    for notation, text in {(key, text): None for case in entry for key, text in case.items() if key in model.notations}:
        inputs = values.of_notation(text, model.notations[notation])
        key = f"[grid] {name}" if name == notation else f"[grid] {name}: {notation}"
        faults.note(key, values.what_it_became(text, inputs, model))
    return replace(
        study,
        inputs={other: value for other, value in study.inputs.items() if other not in columns},
        grid={**study.grid, name: axis},
        units={**study.units, name: "1", **{other: column.unit for other, column in columns.items()}},
        words={**study.words, name: axis.choices, **{other: c.words for other, c in columns.items() if c.words}},
        set_by={**study.set_by, **dict.fromkeys(columns, name)},
    )


def _with_axis(study: ParsedStudy, name: str, entry: Any, faults: Faults) -> ParsedStudy:
    if name in study.model.notations:
        return _with_cases(study, name, cases.of_notation(name, entry), faults)
    if cases.are_listed(entry):
        return _with_cases(study, name, entry, faults)
    spec = study.model.inputs.get(name)
    axis = grid.axis(entry, spec)
    if spec is not None:
        values.report(axis.values, spec, entry, f"[grid] {name}", faults)
    if not axis.choices:
        doubt_mixed(f"[grid] {name}", entry, axis.unit, faults)
    return replace(
        study,
        grid={**study.grid, name: axis},
        units={**study.units, name: axis.unit},
        words={**study.words, name: axis.choices} if axis.choices and spec is None else study.words,
    )


def _require_small_enough(study: ParsedStudy, faults: Faults) -> None:
    """Before any axis takes memory."""
    written = study.settings.grid
    cells = math.prod(grid.length(entry, study.model.inputs.get(name)) for name, entry in written.items())
    if cells > limits.CELLS or len(written) > limits.AXES:
        limit = f"{limits.CELLS:,} cells on {limits.AXES} axes"
        faults.add(
            "[grid]",
            f"has {Decimal(cells):.3g} cells on {len(written)} axes, over the limit of {limit}. Use fewer values.",
        )
        faults.raise_any()


def read(study: ParsedStudy, faults: Faults) -> ParsedStudy:
    study = _with_inputs(study, faults)
    _require_small_enough(study, faults)

    def add_axis(name: str, entry: Any) -> None:
        nonlocal study
        study = _with_axis(study, name, entry, faults)

    entries(study, "grid", add_axis, faults)
    plain_axes = {name: study.settings.grid[name] for name, axis in study.grid.items() if not axis.sets}
    return replace(study, marks=values.marks(study.settings.inputs | plain_axes, study.model))
