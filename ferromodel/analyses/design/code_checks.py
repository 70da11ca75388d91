"""The checks that a model declares: which of them a study's inputs allow, and what is left unchecked."""

import math
from collections.abc import Iterable, Iterator
from contextlib import suppress
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from ferromodel.faults import Bad, Faults, Reported, joined
from ferromodel.mechanics.arrays import Array
from ferromodel.models.declare import Check, MissingInput
from ferromodel.study.building.free_inputs import with_stand_ins
from ferromodel.study.checks import member
from ferromodel.study.evaluation.nominal import Resolver
from ferromodel.study.evaluation.scope import Scope
from ferromodel.study.evaluation.tracing import trace
from ferromodel.study.study import ParsedStudy, Target

_MOST_CELLS = 10**5  # that are searched for one where a check applies


@dataclass(frozen=True)
class CodeCheck:
    """A declared check that is used as a condition of the study's own is."""

    declared: Check

    def applies(self, scope: Resolver) -> Array:
        return scope.model.value(self.declared.applies) if self.declared.applies else True

    def sides(self, scope: Resolver) -> tuple[Array, Array]:
        """Demand and capacity. A cell that need not meet the check has no demand."""
        applies = self.applies(scope)
        try:
            demand, capacity = (scope.model.value(side) for side in (self.declared.demand, self.declared.capacity))
        except MissingInput:
            if np.ndim(applies) or applies:
                raise
            return 0.0, np.nan  # a case that lacks the part lacks its inputs too
        return np.where(applies, demand, 0.0), capacity

    def margin(self, scope: Resolver) -> Array:
        demand, capacity = self.sides(scope)
        with np.errstate(all="ignore"):
            return np.where(demand == 0, np.inf, (capacity - demand) / np.abs(demand))

    def __call__(self, scope: Resolver) -> Array:
        return self.margin(scope) >= 0


class Selection(NamedTuple):
    possible: dict[str, CodeCheck]
    wanting: dict[str, str]  # the input that each of the other checks lacks


def _never_applies(study: ParsedStudy, check: CodeCheck) -> bool:
    """True only where that is certain, so not if an analysis will set an input that it depends on."""
    needs = trace(study, check.applies)
    if not needs.names.isdisjoint(study.bounds) or math.prod(study.sizes(needs.axes).values()) > _MOST_CELLS:
        return False
    with Scope(study, study.mesh(dict.fromkeys(needs.axes, slice(None)))) as scope:
        return not np.any(scope.evaluate(check.applies))


def _missing_input(study: ParsedStudy, check: CodeCheck) -> str | None:
    given = study.nominal_names() & set(study.model.inputs)
    for name in check.declared.needs:
        if name not in given:
            return f"{name}, in format {study.model.newer_names[name]}" if name in study.model.newer_names else name
    try:
        trace(study, check)
    except MissingInput as error:
        return " or ".join((error.name, *error.ways))
    return None


def select(study: ParsedStudy) -> Selection:
    study = with_stand_ins(study, study.bounds)
    selection = Selection({}, {})
    for declared in study.model.checks:
        check = CodeCheck(declared)
        with suppress(MissingInput, Bad, Reported):
            if _never_applies(study, check):
                continue
        missing = None
        with suppress(Bad, Reported):  # these are reported with the requests
            missing = _missing_input(study, check)
        if missing:
            selection.wanting[declared.name] = missing
        else:
            selection.possible[declared.name] = check
    return selection


def doubt_gaps(study: ParsedStudy, selection: Selection, faults: Faults) -> None:
    """Alone, a case that lacks such an input would not be checked. Beside others, it must not win by that."""
    for axis in study.mixed_axes:
        for name, lacking in study.grid[axis].gaps.items():
            checks = [key for key, check in selection.possible.items() if name in check.declared.needs]
            if checks and study.model.inputs[name].default == 0:
                faults.doubt(
                    f"[grid] {axis}",
                    f"gives no {name} in {joined(study.grid[axis].coordinate[lacking][:5])}, so the checks "
                    f"{joined(checks)} take it as 0 there. Give it in every case, and write {name} = 0 for none.",
                )


def unchecked(study: ParsedStudy, judged: Iterable[Target], selection: Selection | None) -> Iterator[str]:
    """What a design by the targets `judged` does not look at. `selection` is None without the code's checks."""
    wanting = selection.wanting if selection else {}
    possible = selection.possible if selection else {}
    if study.model.checks and selection is None:
        yield "the code's other checks, which code_checks = true under [design] adds"
    for needed in dict.fromkeys(wanting.values()):
        yield f"{joined(name for name in wanting if wanting[name] == needed)}, for want of {needed}"
    read = trace(with_stand_ins(study, study.bounds), *judged).names
    yield from (subject for subject in member.unchecked(study, read) if subject not in (*wanting, *possible))
