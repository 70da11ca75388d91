"""The table, the checks, the jobs and the results of [calibration]."""

from collections.abc import Callable, Collection, Iterator, Sequence
from dataclasses import dataclass, replace
from functools import partial
from typing import Literal, NamedTuple, Self

import numpy as np
import xarray as xr
from pydantic import Field as Key
from scipy.special import ndtr

from ferromodel.analyses.reliability.solving import STATUS, Solver, cautions
from ferromodel.analyses.reliability.table import judged, require_limit_states, solver_of
from ferromodel.analyses.shared import labelling
from ferromodel.analyses.shared.analysis import Analysis, Outcome, Reading
from ferromodel.analyses.shared.learned_factors import Learned, coverage
from ferromodel.engine.jobs import Arrays, Block, Job
from ferromodel.engine.runner import Runner
from ferromodel.errors import RunError, StudyError
from ferromodel.faults import Bad
from ferromodel.models.declare import Output
from ferromodel.probability.limit_state import Status
from ferromodel.study.building.free_inputs import FreeInputs, with_stand_ins
from ferromodel.study.checks import equations
from ferromodel.study.checks.cells import everywhere
from ferromodel.study.evaluation.nominal import FLAG, Nominal
from ferromodel.study.evaluation.scope import Scope, or_else
from ferromodel.study.evaluation.tracing import extent, trace
from ferromodel.study.file.schema import Beta, Bounds, Formula, Table
from ferromodel.study.formulas.expressions import Expression
from ferromodel.study.random.factors import CalibrationTarget
from ferromodel.study.study import LIMIT_STATE, ParsedStudy, Request

from .search import Solution, search, trade_off
from .uncertainty import FactorIntervals
from .variants import Variant, Variants, under

_FLAGGED_CELLS = 2000
_WEIGHTS = "[calibration] weights"
_TOLERANCE = 0.02  # on β; about twice the sampling error of `auto`
_FAR = 40.0  # stands for an infinite β in the search


class CalibrationTable(Table):
    factors: dict[str, Bounds] = Key(min_length=1)
    limit_state: str | None = None
    target_beta: Beta
    objective: Literal["least_squares", "minimum"] = "least_squares"
    """Bring every β near the target, or bring the lowest β to it."""
    weights: Formula = None


class Verdict(NamedTuple):
    """How the calibrated factors stand against the target, over the situations that count."""

    mean_beta: float
    lowest_beta: float
    at_bound: list[str]
    near: bool  # β stands at the target
    imprecise: bool

    @property
    def reached(self) -> bool:
        return self.near and not self.imprecise


def _with_factors(
    factors: dict[str, float], work: Callable[[ParsedStudy, Block], Arrays], study: ParsedStudy, block: Block
) -> Arrays:
    return work(study.with_inputs(factors), block)


def _with_variant(
    variant: Variant, work: Callable[[ParsedStudy, Block], Arrays], study: ParsedStudy, block: Block
) -> Arrays:
    return work(under(variant, study), block)


def _steering_beta(results: Arrays, counted: np.ndarray) -> np.ndarray:
    """β in the cells that count. Where every one is only a bound, the search must not take it for an answer."""
    beta = np.ravel(results["beta"])[counted]
    only_bounds = np.all(np.ravel(results["status"])[counted] == Status.NO_FAILURE)
    return beta + _FAR if only_bounds else beta


def _new_flags(before: ParsedStudy, after: ParsedStudy) -> Iterator[str]:
    """The sweep shows the member before calibration, and so not the flags that the calibrated values raise."""
    for name, flag in before.model.flag_bits.items():
        raised = or_else(FLAG + name, False)
        if np.any(extent(after, raised, _FLAGGED_CELLS)) and not np.any(extent(before, raised, _FLAGGED_CELLS)):
            yield f"Flag {name} on the calibrated member: {flag.meaning}."


@dataclass(frozen=True)
class Calibration(Analysis):
    name = "calibration"
    table_type = CalibrationTable
    writes_factors = True

    table: CalibrationTable
    state: str
    weights: Expression | None
    solver: Solver

    @classmethod
    def free_inputs(cls, table: CalibrationTable) -> FreeInputs:
        return FreeInputs("[calibration] factors", table.factors)

    @classmethod
    def read(cls, table: CalibrationTable, reading: Reading) -> Self:
        written = reading.study.settings.limit_states
        with reading.faults.at("[calibration] limit_state"):
            if table.limit_state:
                require_limit_states(reading.study, [table.limit_state])
            elif len(written) != 1:
                raise Bad("is missing. Name the entry of [limit_states] to calibrate for.")
        weights = None
        if table.weights is not None:
            with reading.faults.at(_WEIGHTS):
                weights = reading.expression(_WEIGHTS, table.weights)
        return cls(table, table.limit_state or next(iter(written), ""), weights, solver_of(reading))

    def _weight(self, scope: Nominal) -> np.ndarray | float:
        weight = self.weights(scope) if self.weights else 1.0
        if not np.all((weight >= 0) & np.isfinite(weight)):
            raise Bad("is negative or undefined in some cell. Weights must be 0 or more.")
        return weight

    def checked(self, reading: Reading) -> Self:
        everywhere(reading.study, _WEIGHTS, self._weight, reading.faults)
        return self

    def requests(self, study: ParsedStudy) -> list[Request]:
        weights = [Request(_WEIGHTS, self.weights)] if self.weights else []
        return weights + judged(study, [self.state])

    def result_names(self) -> Collection[str]:
        return (
            "value",
            "start",
            "factor",
            "beta_before",
            "beta_after",
            "status",
            "weight",
            "reached",
            *FactorIntervals.NAMES,
        )

    def jobs(self, study: ParsedStudy) -> list[Job]:
        """One job, which the search runs again at each point. Its evaluations are those of a typical search."""
        job = self.solver.job(with_stand_ins(study, self.table.factors), self.state, self.name)
        steps = 18 if any(variable.model_factor for variable in study.random.values()) else 6
        repeats = steps * (1 + 2 * len(self.table.factors))
        evaluations = job.evaluations * repeats
        if self.solver.method == "auto" and any(variable.is_discrete for variable in study.random.values()):
            # With no design point, the cost follows pf: that of the target, and a tiny one where the scan starts.
            options = self.solver.options
            at_target = min(1 / (ndtr(-abs(self.table.target_beta)) * options.aim**2), options.max_evaluations)
            evaluations += job.cells * (repeats * at_target + options.max_evaluations)
        return [replace(job, evaluations=evaluations, repeats=repeats)]

    def _weights(self, study: ParsedStudy, sizes: dict[str, int]) -> np.ndarray:
        """Weights that sum to 1 over the axes that β depends on."""
        axes = study.sizes({*trace(study, self._weight).axes, *sizes})
        with Scope(study, study.mesh(dict.fromkeys(axes, slice(None)))) as scope:
            weights = np.broadcast_to(scope.evaluate(self._weight), tuple(axes.values()) or (1,))
        weights = weights.sum(axis=tuple(i for i, axis in enumerate(axes) if axis not in sizes)).ravel()
        if not weights.sum() > 0:
            raise StudyError(f"{study.source}: {_WEIGHTS} is zero in every cell. Give some design situations a weight.")
        return weights / weights.sum()

    def _solve(self, study: ParsedStudy, job: Job, runner: Runner, points: list[np.ndarray]) -> list[Arrays]:
        """The reliability results for each set of factors."""
        keys = [tuple(point.tolist()) for point in points]
        jobs = {}
        for key in keys:
            factors = dict(zip(self.table.factors, key, strict=True))
            jobs[key] = replace(job, key=f"{job.key} {factors!r}", work=partial(_with_factors, factors, job.work))
        fields = dict(zip(jobs, runner.run(list(jobs.values()), study), strict=True))
        return [self.solver.completed(study, fields[key]) for key in keys]

    def _verdict(self, solution: Solution, after: Arrays, weights: np.ndarray) -> Verdict:
        counted = weights > 0
        beta = np.ravel(after["beta"])[counted]
        mean = float(weights[counted] @ np.clip(beta, -_FAR, _FAR))
        lowest = float(np.clip(beta.min(), -_FAR, _FAR))
        at_bound = [name for name, share in zip(self.table.factors, solution.point, strict=True) if share in (0, 1)]
        imprecise = bool(np.any(np.ravel(after["status"])[counted] == Status.IMPRECISE))
        if self.table.objective == "minimum":
            return Verdict(mean, lowest, at_bound, abs(lowest - self.table.target_beta) <= _TOLERANCE, imprecise)
        # A free least-squares optimum need not put the mean on the target, only within the spread of β.
        unresolved = np.isin(
            np.ravel(after["status"])[counted], (Status.NO_FAILURE, Status.ALWAYS_FAILS, Status.CONSTANT)
        )
        free = not at_bound and np.abs(solution.slopes).max() > 1e-6 and not unresolved.any()
        allowed = max(np.ptp(beta) / 2, 5 * _TOLERANCE) if free else _TOLERANCE
        return Verdict(mean, lowest, at_bound, bool(abs(mean - self.table.target_beta) <= allowed), imprecise)

    def _warnings(self, verdict: Verdict, factors_trade_off: bool) -> Iterator[str]:
        at_bound = ", ".join(verdict.at_bound)
        if not verdict.near:
            way = "Check that the factors change β, and that pf is resolved"
            if at_bound:
                way = f"{at_bound} stopped at a bound. Widen it"
            yield (
                f"The target β of {self.table.target_beta:g} cannot be reached within the bounds: "
                f"β is {verdict.mean_beta:.2f} on average and {verdict.lowest_beta:.2f} at least. {way}."
            )
        elif at_bound:
            yield f"The calibration of {at_bound} stopped at a bound."
        if factors_trade_off:
            yield "The factors trade off against each other, so other sets meet the target as well. Fix one of them."

    def _dataset(self, study: ParsedStudy, sizes: dict[str, int], values: Arrays) -> xr.Dataset:
        def per_cell(key: str, spec: Output) -> xr.Variable:
            variable = xr.Variable(tuple(sizes), np.reshape(values[key], tuple(sizes.values())))
            return labelling.on_grid(study, variable, labelling.attributes(spec))

        reached = Output("1", "1 if the target was reached within the bounds")
        variables = {
            "value": labelling.coordinate("factor", values["value"], "Calibrated factor"),
            "start": labelling.coordinate("factor", values["start"], "Factor before calibration"),
            "beta_before": per_cell("beta_before", Output("1", "β before calibration")),
            "beta_after": per_cell("beta_after", Output("1", "β after calibration")),
            "status": per_cell("status", STATUS),
            "weight": per_cell("weight", Output("1", "Weight of the design situation")),
            "reached": xr.Variable((), np.int8(values["reached"]), labelling.attributes(reached)),
        }
        coords = labelling.grid_coordinates(study)
        coords["factor"] = labelling.coordinate("factor", list(self.table.factors), "Factor")
        attrs = {
            "limit_state": self.state,
            "target_beta": self.table.target_beta,
            "objective": self.table.objective,
            "method": self.solver.method,
        }
        return xr.Dataset(variables, coords, attrs)

    def _learned(self, study: ParsedStudy, values: np.ndarray, verdict: Verdict) -> Learned:
        read = trace(study, LIMIT_STATE + self.state, sampled=True).names
        covered = coverage(study, read & {*study.model.inputs, *study.inputs, *study.grid}, partial(extent, study))
        target = CalibrationTarget(
            limit_state=self.state,
            target_beta=self.table.target_beta,
            lowest_beta=verdict.lowest_beta,
            reached=verdict.reached,
        )
        factors = dict(zip(self.table.factors, values.tolist(), strict=True))
        in_equations = {name: equations.of_factor(study, name, self.state) for name in factors}
        return Learned(factors=factors, equations=in_equations, target=target, coverage={self.name: covered})

    def _search(
        self, study: ParsedStudy, job: Job, runner: Runner, start: np.ndarray, variant: Variant
    ) -> tuple[np.ndarray, Solution]:
        """The factors that meet the objective, under the study's own model factors or under those of `variant`."""
        weights = self._weights(study, job.sizes)
        counted = weights > 0
        low, high = np.transpose([study.bounds[name] for name in self.table.factors])
        if variant:
            job = replace(job, key=f"{job.key} {variant!r}", work=partial(_with_variant, variant, job.work))

        def misses(points: list[np.ndarray]) -> list[np.ndarray]:
            solved = self._solve(study, job, runner, [low + t * (high - low) for t in points])
            betas = [_steering_beta(results, counted) for results in solved]
            if np.isnan(betas).any():
                raise RunError(
                    f"{study.source}: [calibration] found no β in some cell, as FORM did not converge. "
                    'Use [reliability] method = "auto".'
                )
            return [np.clip(beta, -_FAR, _FAR) - self.table.target_beta for beta in betas]

        scaled_start = np.clip((start - low) / (high - low), 0, 1)
        none_below = self.table.objective == "minimum"
        solution = search(misses, scaled_start, weights[counted], none_below, rough=bool(variant))
        return np.where(solution.point == 1, high, low + solution.point * (high - low)), solution

    def _uncertainty(self, study: ParsedStudy, job: Job, runner: Runner, value: np.ndarray) -> FactorIntervals:
        variants = Variants.for_limit_state(
            study.with_inputs(dict(zip(self.table.factors, value, strict=True))), self.state, self.table.target_beta
        )

        def calibrated(variant: Variant) -> np.ndarray:
            try:
                return self._search(study, job, runner, value, variant)[0]
            except RunError:  # FORM may fail under an extreme variant, and the factor itself still stands
                return np.full(len(value), np.nan)

        ends = [calibrated(variant) for variant in variants.interval()]
        reach = np.array([value, *ends]) if ends else np.full((1, len(value)), np.nan)
        without = {name: calibrated(variant) for name, variant in variants.omissions().items()}
        return FactorIntervals(reach.min(axis=0), reach.max(axis=0), without, variants.names)

    def run(self, study: ParsedStudy, jobs: Sequence[Job], runner: Runner) -> Outcome:
        (job,) = jobs
        weights = self._weights(study, job.sizes)
        with Scope(study, study.mesh({})) as scope:
            start = np.array([np.mean(scope[name]) for name in self.table.factors])
        value, solution = self._search(study, job, runner, start, {})
        before, after = self._solve(study, job, runner, [start, value])
        verdict = self._verdict(solution, after, weights)
        uncertainty = self._uncertainty(study, job, runner, value)
        arrays = {
            "value": value,
            "start": start,
            "beta_before": before["beta"],
            "beta_after": after["beta"],
            "status": after["status"],
            "weight": weights,
            "reached": verdict.reached,
        }
        data = uncertainty.added_to(self._dataset(study, job.sizes, arrays), study)
        warnings = cautions(study, data["status"], f"Calibration of {self.state}")
        warnings += self._warnings(verdict, trade_off(solution.slopes, weights[weights > 0]))
        warnings += _new_flags(study, study.with_inputs(dict(zip(self.table.factors, value, strict=True))))
        warnings += uncertainty.warnings(study, list(self.table.factors))
        learned = replace(self._learned(study, value, verdict), intervals=uncertainty.intervals(self.table.factors))
        return Outcome({"calibration": data}, warnings, learned)
