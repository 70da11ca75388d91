"""What the specimens take from the study, where no column gives it. Loads and supports are never taken in silence."""

from collections.abc import Collection, Iterable

import numpy as np

from ferromodel.faults import Bad, Faults, Reported, joined
from ferromodel.models.declare import MissingInput
from ferromodel.study.axes.grid import Axis
from ferromodel.study.building.free_inputs import with_stand_ins
from ferromodel.study.evaluation.tracing import extent, trace
from ferromodel.study.study import ParsedStudy, Rows

_SECTION = {"width", "height", "depth"}


def _read_for(study: ParsedStudy, names: Iterable[str]) -> frozenset[str] | None:
    """None if an input is missing."""
    try:
        return trace(with_stand_ins(study, study.bounds), *names, where_possible=True).names
    except (MissingInput, Bad, Reported):
        return None


def _has_a_member(study: ParsedStudy) -> bool:
    """If it has none of its own, all that it gives is meant for the specimens."""
    return bool(study.model.headline) and _read_for(study, study.model.headline[:1]) is not None


def _differs_from_its_default(study: ParsedStudy, name: str) -> bool:
    return bool(np.any(extent(study, name) != (study.model.inputs[name].default or 0)))


def _among(study: ParsedStudy, names: Iterable[str], columns: Collection[str]) -> list[str]:
    given = study.nominal_names()
    return [name for name in names if name in given and name not in columns]


def is_another_member(study: ParsedStudy, specimens: Axis) -> bool:
    """Whether the study has a member outside the tested series, and so may not share its rig and its parts."""
    if not _has_a_member(study):
        return False
    columns = specimens.sets
    as_in_a_building = _among(study, study.model.situation.building_loads, columns) or any(
        study.model.inputs["loading"].choices[code] == "uniform"
        for name in _among(study, ["loading"], columns)
        for code in np.ravel(extent(study, name))
    )
    of_several_series = "span" in columns or all(np.ptp(columns.get(name, 0)) > 0 for name in ("width", "height"))
    of_another_size = any(
        extent(study, name).min() < np.min(columns[name]) or extent(study, name).max() > np.max(columns[name])
        for name in _among(study, _SECTION & columns.keys(), ())
    )
    return bool(as_in_a_building or of_several_series or of_another_size)


def rows_of(study: ParsedStudy, axis: Axis, outputs: Collection[str]) -> Rows:
    """The specimens, without the loads of the study's building, and without its supports if they are other members."""
    if not _has_a_member(study):
        return Rows(axis)
    situation = study.model.situation
    left = _among(study, situation.building_loads, axis.sets)
    if _SECTION & axis.sets.keys():
        left += _among(study, situation.supports, axis.sets)
    formulas = _among(
        study, (name for name in study.model.inputs if name in (*study.derived, *study.outputs)), axis.sets
    )
    following = [name for name in formulas if set(left) & (_read_for(study, [name]) or set())]
    rows = Rows(axis, frozenset({*left, *following}))
    if _read_for(study.of_rows(rows), outputs) is None:  # as for a deflection, which needs some load
        rows = Rows(axis, rows.not_taken & set(situation.supports))
    return rows


def report(study: ParsedStudy, rows: Rows, outputs: Collection[str], faults: Faults) -> None:
    tested = study.of_rows(rows)
    columns = rows.axis.sets.keys()
    read = _read_for(tested, outputs) or frozenset()
    if shared := [name for name in (*tested.inputs, *tested.derived) if name in read]:
        faults.note("[tests]", f"takes these from the study, alike for every specimen: {', '.join(shared)}.")
    if rows.not_taken:
        faults.note("[tests]", f"leaves these to the study's own member: {', '.join(sorted(rows.not_taken))}.")
    if not _has_a_member(study):
        return
    situation = study.model.situation
    for name in _among(study, situation.supports, columns):
        if name in (*read, *rows.not_taken) and _differs_from_its_default(study, name):
            usual, own = (study.model.inputs[name].choices[code] for code in (0, np.max(extent(study, name))))
            taken_as = usual if name in rows.not_taken else own
            faults.doubt(
                "[tests]",
                f'has no column for {name}, so every specimen was taken as "{taken_as}". '
                f'Say how they were tested, with {name} = "{usual}" or {name} = "{own}" under [tests.columns].',
            )
    doubtful = list(situation.building_loads)
    if is_another_member(study, rows.axis):
        doubtful += situation.loading
    if taken := [name for name in _among(tested, doubtful, columns) if name in read and name not in study.bounds]:
        faults.doubt(
            "[tests]",
            f"has no column for {joined(taken)}, so every specimen was given that of the study's own member. Say "
            f"what they had under [tests.columns], as a header or as a value: {taken[0]} = ...",
        )
