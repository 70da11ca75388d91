"""The table, the checks and the jobs of [design]."""

from collections.abc import Collection, Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from functools import partial
from typing import Self

import numpy as np
import xarray as xr
from pydantic import Field as Key

from ferromodel.analyses.reliability.table import judged, require_limit_states, solver_of, target_betas
from ferromodel.analyses.shared.analysis import Analysis, Outcome, Reading
from ferromodel.engine.jobs import Field, Job
from ferromodel.engine.runner import Runner
from ferromodel.errors import suggest
from ferromodel.faults import Bad, Faults, Reported, joined
from ferromodel.models.declare import MissingInput
from ferromodel.study.building.free_inputs import FreeInputs, with_stand_ins
from ferromodel.study.checks import cells
from ferromodel.study.evaluation.tracing import trace
from ferromodel.study.file.schema import Beta, Bounds, Formula, Names, Table
from ferromodel.study.formulas import expressions
from ferromodel.study.formulas.expressions import Expression
from ferromodel.study.study import LIMIT_STATE, ParsedStudy, Request

from . import chosen, code_checks, results, search
from .criteria import Criteria

_COST = "[design] minimize"
_CHECK = "[design] checks."
_CODE = "[design] code_checks"


class DesignTable(Table):
    choose: Names = []
    """Grid axes to choose among."""
    vary: dict[str, Bounds] = Key({}, max_length=1)
    """One continuous input, whose cheapest passing value is sought."""
    minimize: Formula = None
    code_checks: bool = False
    """Adds every check of the model's code that the inputs allow."""
    checks: dict[str, Formula] = {}
    target_beta: Beta | dict[str, Beta] = {}


def _check_names(table: DesignTable, study: ParsedStudy, faults: Faults) -> None:
    axes = study.settings.grid
    for name in table.choose:
        if name not in axes:
            way = f"To size a continuous input, write vary = {{ {name} = [LOWER, UPPER] }}."
            faults.add("[design] choose", f"names {name}, which is not an axis. {suggest(name, axes)} {way}")
    for name in set(table.vary) & set(results.NAMES):
        faults.add(f"[design] vary.{name}", "is also a name in the results of [design]. Rename it.")
    with faults.at("[design] target_beta"):
        require_limit_states(study, target_betas(study, table.target_beta))
        if table.target_beta and not study.settings.limit_states:
            raise Bad("needs a limit state. Add one under [limit_states].")


def _doubt_missing_targets(targets: dict[str, float], faults: Faults) -> None:
    written = ", ".join(f"{state} = {target:g}" for state, target in targets.items())
    faults.doubt(
        "[design]",
        "has no target_beta of its own, so it chooses by its checks alone and may miss the target under "
        f"[reliability]. To meet that too, write target_beta = {{ {written} }} under [design]. For checks alone, "
        "write target_beta = {}.",
    )


def _cost(table: DesignTable, reading: Reading) -> Expression:
    study, faults = reading.study, reading.faults
    free = list(dict.fromkeys([*table.choose, *table.vary]))
    if not free or not (table.checks or table.code_checks or table.target_beta):
        faults.add("[design]", "needs choose or vary, and checks or a target_beta.")
    elif table.minimize is None and (len(free) > 1 or study.describe(free[0]).choices):
        faults.add(_COST, "is missing. Give the cost as an expression.")
    else:
        with faults.at(_COST):
            return reading.expression(_COST, free[0] if table.minimize is None else table.minimize)
    return expressions.parse(0)  # so that the other checks can go on


def _checks(table: DesignTable, reading: Reading) -> dict[str, Expression]:
    checks = {}
    for name, text in table.checks.items():
        with reading.faults.at(_CHECK + name):
            check = reading.expression(_CHECK + name, text)
            if not check.is_condition:
                raise Bad('is not a condition. Write a comparison, as in "phi * moment_capacity >= demand".')
            checks[name] = check
    return checks


def _code_checks(table: DesignTable, reading: Reading) -> code_checks.Selection | None:
    if not table.code_checks:
        return None
    study, faults = reading.study, reading.faults
    selection = code_checks.select(study)
    if not study.model.checks:
        faults.add(_CODE, 'needs model = "member". For another model, write the conditions under [design.checks].')
    elif not selection.possible:
        faults.add(
            _CODE, f"finds no check that the inputs allow. Give {joined(dict.fromkeys(selection.wanting.values()))}."
        )
    code_checks.doubt_gaps(study, selection, faults)
    for name in table.checks.keys() & selection.possible.keys():
        faults.add(_CHECK + name, "is also the name of one of the code's checks. Rename it.")
    return selection


@dataclass(frozen=True)
class Design(Analysis):
    name = "design"
    table_type = DesignTable

    chosen_axes: list[str]
    varied: str | None
    criteria: Criteria
    watched: dict[str, float]  # the targets of [reliability] that the design does not have to meet
    outputs: tuple[str, ...]  # those of the sweep, which are found for the chosen member too
    cost_given: bool
    of_the_code: code_checks.Selection | None

    @classmethod
    def free_inputs(cls, table: DesignTable) -> FreeInputs:
        return FreeInputs("[design] vary", table.vary, start_at_default=False)

    @classmethod
    def read(cls, table: DesignTable, reading: Reading) -> Self:
        study, faults = reading.study, reading.faults
        _check_names(table, study, faults)
        solver = solver_of(reading)
        if solver.method in ("form", "sorm"):  # a design never rests on them alone
            solver = replace(solver, method="auto")
        of_the_code = _code_checks(table, reading)
        criteria = Criteria(
            cost=_cost(table, reading),
            checks={**(of_the_code.possible if of_the_code else {}), **_checks(table, reading)},
            targets=target_betas(study, table.target_beta),
            solver=solver,
        )
        reliability = reading.earlier.get("reliability")
        beside = reliability.targets if reliability else {}
        watched = {state: target for state, target in beside.items() if state not in criteria.targets}
        if watched and table.model_fields_set.isdisjoint({"target_beta"}):
            _doubt_missing_targets(watched, faults)
        return cls(
            chosen_axes=list(dict.fromkeys(table.choose)),
            varied=next(iter(table.vary), None),
            criteria=criteria,
            watched=watched,
            outputs=reading.earlier["sweep"].outputs,
            cost_given=table.minimize is not None,
            of_the_code=of_the_code,
        )

    def checked(self, reading: Reading) -> Self:
        study = with_stand_ins(reading.study, reading.study.bounds)
        free = [*self.chosen_axes, *filter(None, [self.varied])]
        with suppress(MissingInput, Bad, Reported):  # these are reported with the requests
            if self.cost_given and trace(study, self.criteria.cost).names.isdisjoint(free):
                problem = f"does not depend on {joined(free)}, so every candidate costs the same."
                reading.faults.doubt(_COST, f"{problem} Give a cost that does.")
        return self

    def requests(self, study: ParsedStudy) -> list[Request]:
        declared = self.criteria.declared
        checks = [
            Request(_CODE if name in declared else _CHECK + name, check) for name, check in self.criteria.checks.items()
        ]
        return [Request(_COST, self.criteria.cost), *checks, *judged(study, self.criteria.targets)]

    def named_axes(self) -> Collection[str]:
        return self.chosen_axes

    def result_names(self) -> Collection[str]:
        return results.NAMES

    def jobs(self, study: ParsedStudy) -> list[Job]:
        """The scan of all candidates. Its evaluations allow for the sizing and the verification that follow."""
        work = partial(search.assess_at, self.criteria, self.varied, {})
        job = self.criteria.job(study, "scan", search.scanned(study, self.varied).shape, work)
        repeats = 3 if self.varied else 1.3
        return [replace(job, evaluations=job.evaluations * repeats, repeats=repeats)]

    def _sized(self, study: ParsedStudy, space: xr.Dataset, runner: Runner) -> xr.Dataset:
        """Each candidate of the grid with its continuous input sized, if there is one."""
        if self.varied is None:
            return space
        work = partial(search.refine, self.criteria, self.varied, search.starts(space, self.varied))
        job = self.criteria.job(study, "size", study.shape, work)
        (arrays,) = runner.run([replace(job, fields=job.fields | {"size": Field()})], study)
        candidates = results.candidates(study, self.criteria, study.shape, arrays)
        return candidates.assign({self.varied: (tuple(study.shape), np.asarray(arrays["size"]))})

    def _stops_at_a_bound(self, study: ParsedStudy, data: xr.Dataset) -> Iterator[str]:
        if self.varied is None:
            return
        for side, bound in zip(("lower", "upper"), study.bounds[self.varied], strict=True):
            if np.isclose(data[self.varied], bound, rtol=1e-9, atol=0).any():
                way = "Widen the bounds to find a cheaper one."
                if not self.cost_given:
                    way += f' If more of it is cheaper, say so, as in minimize = "-{self.varied}".'
                yield f"The chosen {self.varied} lies at its {side} bound, {bound:g}, where no check stops it. {way}"

    def _impossible_values(self, study: ParsedStudy) -> Iterator[str]:
        if self.varied is not None:
            faults = Faults(f"Some values of {self.varied} give no possible member, and cannot be chosen")
            cells.members_are_possible(search.scanned(study, self.varied), faults)
            yield from faults.errors

    def run(self, study: ParsedStudy, jobs: Sequence[Job], runner: Runner) -> Outcome:
        (scan,) = jobs
        (arrays,) = runner.run([scan], study)
        space = results.candidates(search.scanned(study, self.varied), self.criteria, scan.sizes, arrays)
        candidates = self._sized(study, space, runner)
        places = search.best(candidates, self.chosen_axes)
        cases = study.sizes(set(study.grid) - set(self.chosen_axes))
        data = candidates.drop_vars(self.chosen_axes).isel(places).transpose(*cases, ...)
        choice = {axis: np.asarray(study.grid[axis].values[at.transpose(*cases).values]) for axis, at in places.items()}
        if self.varied is not None:
            choice[self.varied] = data[self.varied].values
        data = results.with_choice(study, data, choice)
        if self.criteria.targets:
            work = partial(search.assess_at, self.criteria.independent(), self.varied, choice)
            (again,) = runner.run([self.criteria.job(study, "verify", cases, work)], study)
            data = results.with_verification(data, again)
        if self.watched:
            watching = replace(self.criteria, targets=self.watched)
            work = partial(search.assess_at, watching, self.varied, choice)
            (arrays,) = runner.run([watching.job(study, "watch", cases, work)], study)
            data = results.with_watched(data, self.watched, arrays)
        members = chosen.member(study, self.outputs, self.varied, choice, cases, runner)
        warnings = [
            *results.warnings(data),
            *chosen.warnings(study, members, data["feasible"].values == 1),
            *self._stops_at_a_bound(study, data),
            *self._impossible_values(study),
        ]
        attrs = {"chosen": " ".join(choice)}
        targets = [*self.criteria.checks.values(), *(LIMIT_STATE + state for state in self.criteria.targets)]
        unchecked = "; ".join(code_checks.unchecked(study, targets, self.of_the_code))
        groups = {"design": data.assign_attrs(attrs, unchecked=unchecked), "design_space": space.assign_attrs(attrs)}
        return Outcome(groups | {"design_member": members}, warnings)
