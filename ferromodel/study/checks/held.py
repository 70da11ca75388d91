"""An input that changes, while another that describes the same thing stays as it was given."""

from collections.abc import Collection

from ferromodel.faults import Faults
from ferromodel.study.study import ROW, ParsedStudy


def _has_several_values(study: ParsedStudy, name: str) -> bool:
    if name in study.grid:
        return len(study.grid[name].values) > 1
    axis = study.grid[study.set_by[name]]
    return len(set(axis.sets[name][~axis.gaps[name]] if name in axis.gaps else axis.sets[name])) > 1


def _changing(study: ParsedStudy, name: str, on_axes: Collection[str]) -> str:
    """The key at which a name is given other values than its nominal one, or nothing."""
    if any(request.rows and name in request.rows.axis.sets for request in study.requests):
        return f"{ROW} {name}"
    if name in study.random:
        return f"[random] {name}"
    return study.key(name) if name in study.bounds or (name in on_axes and _has_several_values(study, name)) else ""


def check(study: ParsedStudy, chosen_axes: Collection[str], faults: Faults) -> None:
    for name, spec in study.model.inputs.items():
        if spec.follows is None or name not in (*study.inputs, *study.grid, *study.listed):
            continue
        if _changing(study, name, ()):
            continue
        on_axes = [*chosen_axes, *(study.grid if spec.follows.on_an_axis_too else ())]
        on_axes += [other for other in study.listed if name not in study.grid[study.set_by[other]].sets]
        for source in spec.follows.sources:
            if source not in study.model.inputs or not (key := _changing(study, source, on_axes)):
                continue
            if name not in study.set_by or study.written_value(name):
                problem = f"changes, while {name} stays as it is given."
                faults.doubt(key, f"{problem} {spec.follows.way} To hold it, put it under [derived].")
            elif (
                study.set_by.get(source) == study.set_by[name]
            ):  # a notation counts the bars, so their spacing may change
                problem = f"changes, but the area that {study.set_by[name]} sets would not."
                faults.add(key, f"{problem} Do without the notation. {spec.follows.way}")
