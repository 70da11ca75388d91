"""β of one limit state in some cells, and the job that finds it in all."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from functools import partial

import numpy as np
import xarray as xr

from ferromodel.analyses.shared import labelling
from ferromodel.analyses.shared.labelling import BY_PARAMETER, Result
from ferromodel.analyses.shared.sizing import block_cells, trial_samples
from ferromodel.engine.jobs import Arrays, Block, Field, Job
from ferromodel.mechanics.arrays import Array
from ferromodel.models.declare import Output
from ferromodel.probability import monte_carlo, nataf
from ferromodel.probability import reliability as methods
from ferromodel.probability.limit_state import Estimate, LimitState, Method, Options, Status
from ferromodel.probability.regions import Regions
from ferromodel.study.evaluation.normal_space import cholesky, of_independent_normals, of_scores
from ferromodel.study.evaluation.scope import Scope, or_else
from ferromodel.study.evaluation.tracing import Needs, trace
from ferromodel.study.formulas.expressions import COMPARISONS
from ferromodel.study.study import LIMIT_STATE, LimitStateSystem, ParsedStudy

STATUS = Output("1", "Whether the answer can be used as it stands", labelling.words(Status))
RESULTS = {
    "beta": Result(Output("1", "Reliability index β")),
    "pf": Result(Output("1", "Probability of failure")),
    "pf_error": Result(Output("1", "Standard error of pf")),
    "status": Result(STATUS, dtype="i1"),
    "method": Result(Output("1", "Method that gave the answer", labelling.words(Method)), dtype="i1"),
    "evaluations": Result(Output("1", "Evaluations of the limit state"), dtype="i8"),
    "undefined": Result(Output("1", "Undefined samples, counted as failures"), dtype="i8"),
    "beta_form": Result(Output("1", "Signed distance to the nearest design point")),
    "design_point": Result(Output(BY_PARAMETER, "Most probable point of failure"), ("parameter",)),
    "importance": Result(Output("1", "Importance factor"), ("parameter",)),
}
CAUTIONS = {
    Status.IMPRECISE: (
        "sampling did not confirm pf to the target precision, so it meets no target. "
        "See pf_error, or raise samples or max_evaluations"
    ),
    Status.NO_FAILURE: "no failure was found, so pf is an upper bound and β a lower bound",
    Status.ALWAYS_FAILS: "every sample failed. Check the units and the sign of the limit state",
    Status.NOT_CONVERGED: 'the search for a design point gave no usable answer, so there is no β. Use method = "auto"',
    Status.SEVERAL_REGIONS: (
        'several failure regions matter, and β is a first-order estimate of their union. Use method = "auto"'
    ),
    Status.UNDEFINED_SAMPLES: (
        "some samples were undefined and counted as failures. Truncate the variables that can take impossible values"
    ),
    Status.CONSTANT: "nothing random acts on it and it never fails, so β is infinite",
}
_BATCHES_PER_PART = 32
_LEAST_CELLS = 500  # a search makes as many calls for a few cells as for many
_SWITCHES = ("min", "max", "where", "abs", "Mod", "FloorDiv", *COMPARISONS)


def cautions(study: ParsedStudy, status: xr.DataArray, what: str) -> list[str]:
    counts = {code: labelling.count_cells(study, status == code) for code in CAUTIONS}
    return [f"{what} {labelling.in_cells(study, count)}: {CAUTIONS[code]}." for code, count in counts.items() if count]


def _of_estimate(estimate: Estimate) -> Arrays:
    return {
        "beta": estimate.beta,
        "pf": estimate.pf,
        "pf_error": estimate.error,
        "status": estimate.status,
        "method": estimate.method,
    }


def _design_points(nominal: Scope, random: tuple[str, ...], regions: Regions | None, size: int) -> Arrays:
    """A variable that the limit state does not read has no importance, and no place in the design point."""
    names = list(nominal.study.random)
    point = np.full((size, len(names)), np.nan)
    importance = point.copy()
    if regions is None:
        return {"beta_form": np.nan, "design_point": point, "importance": importance}
    factor = cholesky(nominal.study, random)
    converged = regions.converged[0]
    places = [names.index(name) for name in random]
    with np.errstate(all="ignore"):
        scores = [score[:, None] for score in nataf.correlate(regions.point, factor)]
        variables = of_scores(nominal, lambda sample: tuple(or_else(name)(sample) for name in random), random)
        point[:, places] = np.hstack([np.broadcast_to(one, (size, 1)) for one in variables(scores, np.arange(size))])
        importance[converged] = 0.0
        importance[:, places] = np.where(converged, nataf.importance(regions.direction[0], factor), np.nan).T
    signed_distance = np.where(regions.flipped, -1, 1) * regions.distance[0]
    return {
        "beta_form": np.where(converged, signed_distance, np.nan),
        "design_point": np.where(converged[:, None], point, np.nan),
        "importance": importance,
    }


@dataclass(frozen=True)
class Solver:
    method: str
    options: Options

    def _options_for(self, study: ParsedStudy, state: str, needs: Needs) -> Options:
        """A model is costly to evaluate, so it is searched thoroughly only where the study's own formulas switch."""
        formulas = [study.limit_states[state], *(study.outputs[name] for name in needs.direct & study.outputs.keys())]
        switches = any(
            isinstance(f, LimitStateSystem) or any(kind in _SWITCHES for kind, _ in f.steps) for f in formulas
        )
        stepped = any(study.random[name].is_discrete for name in needs.random)
        costly = bool(needs.direct & study.model.outputs.keys())
        return replace(self.options, thorough=switches or stepped or not costly, stepped=stepped)

    def solve(self, study: ParsedStudy, state: str, given: Mapping[str, Array], size: int) -> Arrays:
        """All of RESULTS for the `size` cells whose values are the columns `given`."""
        needs = trace(study, LIMIT_STATE + state, sampled=True)
        with Scope(study, given) as nominal:
            g = of_independent_normals(nominal, LIMIT_STATE + state, needs.random, size)
            estimate, regions = methods.solve(g, self.method, self._options_for(study, state, needs))
            counts = {"evaluations": g.evaluations, "undefined": g.undefined}
            return _of_estimate(estimate) | counts | _design_points(nominal, needs.random, regions, size)

    def history(
        self, study: ParsedStudy, state: str, given: Mapping[str, Array], samples: Sequence[int]
    ) -> list[Arrays]:
        """The estimate of one cell from each number of samples. The design points are searched for once."""
        needs = trace(study, LIMIT_STATE + state, sampled=True)
        options = self._options_for(study, state, needs)
        steps = []
        with Scope(study, given) as nominal:
            g = of_independent_normals(nominal, LIMIT_STATE + state, needs.random, 1)
            regions = methods.find_regions(g, self.method, options)
            search = g.evaluations.copy()
            for count in samples:
                g = LimitState(g.function, g.dim, 1, g.branches)
                estimate, _ = methods.solve(g, self.method, replace(options, samples=count), regions)
                steps.append(_of_estimate(estimate) | {"evaluations": search + g.evaluations})
        return steps

    def evaluations_per_cell(self, variables: int) -> float:
        """A typical figure, for the size of a run."""
        options = self.options
        if self.method == "monte_carlo":
            return methods.monte_carlo_samples(options)
        if self.method == "subset":
            return 150 * (options.samples or 5000)
        search = 30 + 10 * variables
        if self.method == "form":
            return search
        if self.method == "sorm":
            return search + variables**2
        return search + (options.samples or min(5000 * (0.05 / options.target_cov) ** 2, options.max_evaluations))

    def _solve_block(self, state: str, study: ParsedStudy, block: Block) -> Arrays:
        return self.solve(study, state, study.cells(block.slices), block.size)

    def _count_block(self, state: str, random: tuple[str, ...], study: ParsedStudy, block: Block) -> Arrays:
        """One part of a Monte Carlo run. Parts let even one cell use every worker, and be resumed."""
        samples = methods.monte_carlo_samples(self.options)
        first = block.part * _BATCHES_PER_PART
        batches = monte_carlo.batches(self.options.sampler, samples)[first : first + _BATCHES_PER_PART]
        cells = np.arange(block.size)
        constant = np.zeros(block.size, dtype=bool)
        with Scope(study, study.cells(block.slices)) as nominal:
            g = of_independent_normals(nominal, LIMIT_STATE + state, random, block.size)
            counts = monte_carlo.count(g, cells, self.options, samples, batches)
            if block.part == 0:
                no_failure = counts[0] == 0
                constant[no_failure] = methods.never_varies(g, cells[no_failure], self.options.seed)
        return {"counts": counts.T, "undefined": g.undefined, "constant": constant}

    def job(self, study: ParsedStudy, state: str, label: str) -> Job:
        """Pass its fields through `completed`."""
        needs = trace(study, LIMIT_STATE + state, sampled=True)
        sizes = study.sizes(needs.axes)
        cells = math.prod(sizes.values())
        each = self.evaluations_per_cell(len(needs.random))
        if self.method == "monte_carlo":
            parts = math.ceil(len(monte_carlo.batches(self.options.sampler, int(each))) / _BATCHES_PER_PART)
            fields = {"counts": Field((2,), "i8"), "undefined": Field((), "i8"), "constant": Field((), "i8")}
            work = partial(self._count_block, state, needs.random)
            evaluations_per_block = 2**23 if study.model.name else 2**27
            most = block_cells(cells * parts, int(evaluations_per_block * parts / each), 16)
        else:
            parts = 1
            fields = labelling.fields(RESULTS, {"parameter": len(study.random)})
            work = partial(self._solve_block, state)
            most = block_cells(cells, min(int(2**22 / each), 2**20 // len(needs.random) ** 2), _LEAST_CELLS, shares=2)
        return Job(
            label=label,
            key=f"{label} {state} {self.method}",
            sizes=sizes,
            fields=fields,
            work=work,
            block_cells=most,
            evaluations=cells * each,
            trial=partial(trial_samples, LIMIT_STATE + state),
            parts=parts,
        )

    def completed(self, study: ParsedStudy, fields: Arrays) -> Arrays:
        """A job's fields as all of RESULTS, which for Monte Carlo follow from the summed counts."""
        if self.method != "monte_carlo":
            return fields
        counts, undefined, constant = (np.asarray(fields[key]) for key in ("counts", "undefined", "constant"))
        samples = methods.monte_carlo_samples(self.options)
        shape = undefined.shape
        estimate = monte_carlo.estimate(counts.reshape(-1, 2).T, samples, self.options)
        methods.mark(estimate, (constant.ravel() > 0) & (counts[..., 0].ravel() == 0), undefined.ravel())
        no_point = np.broadcast_to(np.nan, (*shape, len(study.random)))
        return {key: values.reshape(shape) for key, values in _of_estimate(estimate).items()} | {
            "evaluations": np.full(shape, samples),
            "undefined": undefined,
            "beta_form": np.full(shape, np.nan),
            "design_point": no_point,
            "importance": no_point,
        }
