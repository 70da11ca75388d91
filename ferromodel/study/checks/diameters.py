"""A diameter that changes while the area of the same bars stays as it was given."""

from collections.abc import Collection

from ferromodel.faults import Faults
from ferromodel.study.study import ParsedStudy

_AREAS = {
    "bar_diameter": "steel_area",
    "bar_diameter_2": "steel_area_2",
    "bar_diameter_3": "steel_area_3",
    "top_bar_diameter": "top_steel_area",
    "stirrup_diameter": "stirrup_area",
}


def _changing(study: ParsedStudy, name: str, in_columns: Collection[str]) -> str:
    """The key at which a name is given other values than its nominal one, or nothing."""
    if name in in_columns:
        return f"[tests] column {name}"
    if name in study.random:
        return f"[random] {name}"
    return study.key(name) if name in study.bounds else ""


def check(study: ParsedStudy, chosen_axes: Collection[str], faults: Faults) -> None:
    """An axis of diameters at one area is a usual study of cracks, unless an analysis chooses along it."""
    in_columns = {name for request in study.requests if request.rows for name in request.rows.axis.sets}
    for diameter, area in _AREAS.items():
        key = f"[grid] {diameter}" if diameter in chosen_axes else _changing(study, diameter, in_columns)
        is_fixed = area in (*study.inputs, *study.grid, *study.listed) and not _changing(study, area, in_columns)
        if not (key and is_fixed and {diameter, area} <= study.model.inputs.keys()):
            continue
        follow = (
            f'For the area to follow, put {area} = "N * pi * {diameter}^2 / 4" under [outputs], with N bars or legs.'
        )
        if area in study.set_by and not study.written_value(area):
            faults.add(
                key,
                f"changes, but the area that {study.set_by[area]} sets would not. Do without the notation. {follow}",
            )
        else:
            faults.doubt(
                key, f"changes, while {area} stays as it is given. {follow} To hold it, put it under [derived]."
            )
