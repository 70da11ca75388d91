"""The checks, the jobs and the results of [reliability]."""

from collections.abc import Collection, Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from typing import Self

import numpy as np
import xarray as xr

from ferromodel.analyses.shared import labelling
from ferromodel.analyses.shared.analysis import Analysis, Outcome, Reading
from ferromodel.engine.jobs import Job
from ferromodel.engine.runner import Runner
from ferromodel.faults import Bad, Faults, joined
from ferromodel.models.declare import MissingInput
from ferromodel.probability.limit_state import Status
from ferromodel.probability.reliability import monte_carlo_samples
from ferromodel.study.evaluation.tracing import trace
from ferromodel.study.study import LIMIT_STATE, ParsedStudy, Request

from . import convergence
from .solving import CAUTIONS, RESULTS, Solver, cautions
from .table import ReliabilityTable, judged, require_limit_states, target_betas

_UNSAMPLED = ("form", "sorm")
_MOST_PER_LEVEL = 10**6


def _check(table: ReliabilityTable, study: ParsedStudy, faults: Faults) -> None:
    with faults.at("[reliability] target_beta"):
        require_limit_states(study, target_betas(study, table.target_beta))
    if not study.settings.limit_states:
        faults.add("[reliability]", 'has nothing to work on. Add [limit_states], as in flexure = "capacity - load".')
    if table.samples and table.method in ("auto", *_UNSAMPLED):
        faults.doubt("[reliability] samples", f"has no effect under {table.method}. For auto, set target_cov.")
    if table.sampler != "random" and table.method != "monte_carlo":
        faults.doubt("[reliability] sampler", "has an effect only under monte_carlo.")
    if table.method == "subset" and (table.samples or 0) > _MOST_PER_LEVEL:
        problem = f"is the size of one level under subset, and over the limit of {_MOST_PER_LEVEL:,}."
        faults.add("[reliability] samples", f"{problem} Use fewer.")


def _refuse_discrete(study: ParsedStudy, state: str, method: str, faults: Faults) -> None:
    with faults.at("[reliability] method"), suppress(MissingInput):
        reached = trace(study, LIMIT_STATE + state, sampled=True).random
        if discrete := [name for name in reached if study.random[name].is_discrete]:
            raise Bad(
                f'= "{method}" needs a slope along every variable, and the limit state {state} reads the discrete '
                f'{joined(discrete)}. Use method = "auto", which samples it.'
            )


@dataclass(frozen=True)
class Reliability(Analysis):
    name = "reliability"
    table_type = ReliabilityTable

    solver: Solver
    targets: dict[str, float]

    @classmethod
    def read(cls, table: ReliabilityTable, reading: Reading) -> Self:
        study = reading.study
        _check(table, study, reading.faults)
        # A design's targets are drawn too, where this table has none.
        design = getattr(study.settings, "design", None)
        targets = target_betas(study, design.target_beta if design else None) | target_betas(study, table.target_beta)
        return cls(table.solver(study.settings.seed), targets)

    def checked(self, reading: Reading) -> Self:
        study = reading.study
        if self.solver.method in _UNSAMPLED and any(variable.is_discrete for variable in study.random.values()):
            for state in study.limit_states:
                _refuse_discrete(study, state, self.solver.method, reading.faults)
        return self

    def requests(self, study: ParsedStudy) -> list[Request]:
        return judged(study, study.limit_states)

    def result_names(self) -> Collection[str]:
        return (*RESULTS, "limit_state", "parameter", "target_beta", "step")

    def jobs(self, study: ParsedStudy) -> list[Job]:
        afterwards = 0 if self.solver.method in _UNSAMPLED else convergence.CELLS_WORTH
        return [
            replace(self.solver.job(study, state, self.name), cells_afterwards=afterwards)
            for state in study.limit_states
        ]

    def _warnings(self, study: ParsedStudy, data: xr.Dataset) -> Iterator[str]:
        method, options = self.solver.method, self.solver.options
        for state in study.limit_states:
            yield from cautions(study, data["status"].sel(limit_state=state), f"Limit state {state}")
            of_state = data.sel(limit_state=state)
            if count := labelling.count_cells(
                study, (of_state["status"] == Status.IMPRECISE) & (of_state["undefined"] > 0)
            ):
                yield f"Limit state {state} {labelling.in_cells(study, count)}: {CAUTIONS[Status.UNDEFINED_SAMPLES]}."
        if method in _UNSAMPLED:
            yield (
                f"{method.upper()} was not checked by sampling, and can mislead on a curved surface. "
                'method = "auto" checks it.'
            )
        if method == "monte_carlo" and options.samples not in (None, monte_carlo_samples(options)):
            yield f"[reliability] samples was rounded up to {monte_carlo_samples(options):,}, to fill whole batches."

    def run(self, study: ParsedStudy, jobs: Sequence[Job], runner: Runner) -> Outcome:
        states = list(study.limit_states)
        arrays = [self.solver.completed(study, fields) for fields in runner.run(jobs, study)]
        coords = labelling.grid_coordinates(study) | labelling.named_coordinates(study, "parameter", list(study.random))
        coords["limit_state"] = labelling.coordinate("limit_state", states, "Limit state")
        targets = [self.targets.get(state, np.nan) for state in states]
        coords["target_beta"] = labelling.coordinate("limit_state", targets, "Target β")
        variables = labelling.stacked(study, jobs, arrays, "limit_state", RESULTS)
        groups = {"reliability": xr.Dataset(variables, coords, {"method": self.solver.method})}
        if self.solver.method not in _UNSAMPLED:
            groups["convergence"] = convergence.dataset(study, runner, groups["reliability"], self.solver.options)
        return Outcome(groups, list(self._warnings(study, groups["reliability"])))
