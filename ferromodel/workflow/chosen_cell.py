"""Which cell a sheet works through, and with which of the values that a run has found."""

from collections.abc import Mapping
from dataclasses import replace
from typing import Any, NamedTuple

import numpy as np
import xarray as xr

from ferromodel.errors import StudyError, suggest
from ferromodel.faults import Bad
from ferromodel.reading.quantities import quantity
from ferromodel.study.axes import values
from ferromodel.study.study import ParsedStudy


class Cell(NamedTuple):
    places: dict[str, int]  # on each axis
    sized: dict[str, float]  # the input that a design varies
    reasons: dict[str, str]  # for each of those names: asked, chosen, nearest, costliest or last
    design: xr.Dataset | None  # its results, if this is the design's own choice or nearest miss

    def values(self, study: ParsedStudy) -> dict[str, Any]:
        return {name: study.grid[name].values[place] for name, place in self.places.items()}

    def alone(self, study: ParsedStudy) -> ParsedStudy:
        """The study of this one member, so that nothing is said of parts that only other cells have."""
        grid = {name: replace(axis, values=axis.values[[self.places[name]]]) for name, axis in study.grid.items()}
        (member,) = replace(study.with_inputs(self.sized), grid=grid, bounds={}).kinds
        return member


def _sized_value(study: ParsedStudy, name: str, value: Any) -> float:
    number = quantity(value, study.describe(name).unit)[0]
    if name in study.model.inputs and (problem := values.check(np.float64(number), study.model.inputs[name])):
        raise Bad(problem)
    return number


def _asked(study: ParsedStudy, at: Mapping[str, Any], varied: list[str]) -> tuple[dict[str, int], dict[str, float]]:
    places = {}
    sized = {}
    for name, typed in at.items():
        value = typed.item() if isinstance(typed, np.generic) else typed
        try:
            if name in study.grid:
                places[name] = study.grid[name].position(value)
            elif name in varied:
                sized[name] = _sized_value(study, name, value)
            else:
                raise Bad(f"is not an axis. {suggest(name, [*study.grid, *varied])} To change an input, use --set.")
        except Bad as fault:
            raise StudyError(f"{study.source}: --at {name} {fault}") from None
    return places, sized


def _costliest(design: xr.Dataset) -> dict[str, int]:
    """Of the cases that have a design; of all, if none has. The least margin settles a tie."""
    cost = np.nan_to_num(design["cost"].values, nan=-np.inf)
    feasible = design["feasible"].values == 1
    ranked = np.where(feasible | ~feasible.any(), cost, -np.inf)
    margin = np.nan_to_num(design["margin"].values, nan=-np.inf).min(axis=-1, initial=np.inf)
    place = np.unravel_index(np.lexsort((margin.ravel(), -ranked.ravel()))[0], ranked.shape)
    return {str(axis): int(i) for axis, i in zip(design["cost"].dims, place, strict=True)}


def choose(study: ParsedStudy, design: xr.Dataset | None, at: Mapping[str, Any]) -> Cell:
    """What `at` asks for. The other axes are those of the design, or else have their last value."""
    free = design.attrs["chosen"].split() if design is not None else []
    places, sized = _asked(study, at, [name for name in free if name not in study.grid])
    reasons = dict.fromkeys(at, "asked")
    if design is not None:
        design = design.isel({axis: place for axis, place in places.items() if axis not in free})
        case = _costliest(design)
        design = design.isel(case)
        places |= case
        reasons |= dict.fromkeys(case, "costliest")
        is_its_choice = True
        for name in free:
            value = design[f"nearest_{name}"].values.item()
            reasons.setdefault(name, "chosen" if design["feasible"] == 1 else "nearest")
            if name in study.grid:
                place = study.grid[name].position(value)
                is_its_choice &= places.setdefault(name, place) == place
            else:
                is_its_choice &= sized.setdefault(name, value) == value
        design = design if is_its_choice else None
    places = {name: places.get(name, size - 1) for name, size in study.shape.items()}
    return Cell(places, sized, {name: reasons.get(name, "last") for name in (*places, *sized)}, design)
