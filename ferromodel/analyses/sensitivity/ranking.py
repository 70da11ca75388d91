"""One ranking, of the random variables or of the axes: its design, and its indices in a block of cells."""

import math
from collections.abc import Callable
from dataclasses import dataclass
from functools import partial
from typing import Self

import numpy as np

from ferromodel.analyses.shared import labelling
from ferromodel.analyses.shared.labelling import BY_OUTPUT, Result
from ferromodel.analyses.shared.sizing import block_cells, trial_samples
from ferromodel.engine.jobs import Arrays, Block, Job
from ferromodel.models.declare import Output
from ferromodel.probability import nataf
from ferromodel.probability import sensitivity as estimators
from ferromodel.probability.limit_state import TILE
from ferromodel.probability.morris import Scale
from ferromodel.probability.sensitivity import SamplingDesign
from ferromodel.probability.streams import scores
from ferromodel.study.evaluation.normal_space import cholesky, in_every_cell, of_scores
from ferromodel.study.evaluation.scope import Scope, or_else
from ferromodel.study.evaluation.tracing import trace
from ferromodel.study.random.variables import Variable
from ferromodel.study.study import ParsedStudy

from .table import SensitivityTable

STATUSES = ("ok", "constant", "undefined", "too_few_differ")
_MEANINGS = {
    "S1": "First-order Sobol index",
    "ST": "Total Sobol index",
    "S2": "Second-order Sobol index",
    "mu": "Mean elementary effect",
    "mu_star": "Mean absolute elementary effect",
    "sigma": "Deviation of the elementary effects",
    "delta": "Borgonovo's δ",
    "dummy_floor": "Level that an input with no effect may reach",
    "CV": "Coefficient of variation of the PAWN statistic",
    **{name: f"{name.capitalize()} PAWN statistic" for name in ("minimum", "mean", "median", "maximum")},
}
_BESIDE_THE_INDICES = {
    "rank": Result(
        Output("1", "Rank, from 1 for the most influential; those under the floor share the last; 0 for none"),
        ("parameter",),
        "i2",
    ),
    "tied": Result(
        Output("1", "1 where the intervals cannot tell it from a neighbour in the ranking"), ("parameter",), "i1"
    ),
    "status": Result(Output("1", "Whether the output has indices", STATUSES), dtype="i1"),
    "undefined_at": Result(Output("as given", "The inputs of one sample whose output was undefined"), ("input",)),
}
_HELD_VALUES = 2**21  # of an output at a time
_SLICED = ("delta", "pawn")
# δ and PAWN spend their time in the estimator. This counts that time as evaluations, for each index.
_ESTIMATOR_COST = {"delta": 10, "pawn": 1}


def _at_axes(study: ParsedStudy, name: str, cube: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """The nominal output where each axis takes the value that the cube picks, and those values."""
    picked = {}
    for (key, axis), shares in zip(study.grid.items(), cube, strict=True):
        ordered = axis.values if axis.choices else np.sort(axis.values)
        picked[key] = ordered[np.minimum((shares * len(ordered)).astype(int), len(ordered) - 1)]
    y = np.empty(cube.shape[1])
    for start in range(0, len(y), TILE):
        with Scope(study, {key: values[start : start + TILE] for key, values in picked.items()}) as scope:
            y[start : start + TILE] = scope[name]
    return y, np.array(list(picked.values()), dtype=float)


def _scale(study: ParsedStudy, over: str, name: str) -> Scale:
    if over == "grid":
        return Scale("words" if study.grid[name].choices else "numbers", len(study.grid[name].values))
    if study.random[name].is_discrete:
        return Scale("discrete")
    correlated = any(name in pair and rho for pair, rho in study.correlation.items())
    return Scale("closed" if study.random[name].kind == "uniform" and not correlated else "open")


def _to_slice(variable: Variable, z: np.ndarray) -> np.ndarray:
    """What orders a variable's samples: its normal scores, or its discrete values if they are alike in every cell."""
    return z if variable.discrete is None or "maximum_of" in variable.parameters else variable.discrete(z)


def _trial_axes(name: str, study: ParsedStudy) -> float:
    return len(_at_axes(study, name, np.tile(np.linspace(0, 1, 2**14), (len(study.grid), 1)))[0])


@dataclass(frozen=True)
class Ranking:
    over: str  # "random" or "grid"
    inputs: list[str]
    parameters: list[str]  # what is ranked: each group, and each input that is in none
    asked_samples: int
    design: SamplingDesign

    @classmethod
    def from_table(cls, table: SensitivityTable, study: ParsedStudy, over: str) -> Self:
        inputs = list(study.random if over == "random" else study.grid)
        group_of = {member: group for group, members in table.groups.items() for member in members}
        ranked_as = [group_of.get(name, name) for name in inputs]
        parameters = list(dict.fromkeys(ranked_as))
        own_samples = table.grid_samples if over == "grid" else None
        asked = own_samples or table.samples or estimators.DEFAULT_SAMPLES[table.method]
        design = SamplingDesign(
            method=table.method,
            groups=tuple(parameters.index(name) for name in ranked_as),
            samples=2 ** math.ceil(math.log2(asked)) if table.method == "sobol" else asked,
            seed=study.settings.seed,
            second_order=table.second_order,
            levels=table.levels,
            scales=tuple(_scale(study, over, name) for name in inputs),
        )
        return cls(over, inputs, parameters, asked, design)

    @property
    def group(self) -> str:
        """Its name in the result tree."""
        return "sensitivity" if self.over == "random" else "grid_sensitivity"

    @property
    def results(self) -> dict[str, Result]:
        unit = BY_OUTPUT if self.design.method == "morris" else "1"
        indices = {}
        for name in self.design.names:
            meaning = _MEANINGS[name.removesuffix("_conf")]
            if name.endswith("_conf"):
                meaning += ": half-width of the 95 % interval"
            dims = ("parameter", "other") if name.startswith("S2") else ("parameter",)
            indices[name] = Result(Output(unit, meaning), dims)
        return indices | _BESIDE_THE_INDICES

    def _analyse(self, cube: np.ndarray, y: np.ndarray, inputs_at: Callable[[np.ndarray], np.ndarray]) -> Arrays:
        """Indices where the output allows them. `inputs_at` gives the values behind one point in each cell."""
        design = self.design
        undefined = ~np.isfinite(y).all(axis=1)
        status = np.where(undefined, STATUSES.index("undefined"), estimators.is_constant(y))
        status[(status == STATUSES.index("ok")) & estimators.too_few_differ(design, y)] = STATUSES.index(
            "too_few_differ"
        )
        usable = status == STATUSES.index("ok")
        indices = {
            name: np.full((len(y), *(design.count for _ in self.results[name].dims)), np.nan) for name in design.names
        }
        if usable.any():
            for name, values in estimators.analyse(design, cube, y if usable.all() else y[usable]).items():
                indices[name][usable] = values
        key = estimators.RANKED_BY[design.method]
        rank, tied = estimators.rank(indices[key], indices[f"{key}_conf"], indices.get("dummy_floor", -np.inf))
        example = np.full((len(y), len(cube)), np.nan)
        if undefined.any():
            example[undefined] = inputs_at(np.argmin(np.isfinite(y), axis=1))[undefined]
        return indices | {"rank": rank * usable[:, None], "tied": tied, "status": status, "undefined_at": example}

    def _over_random(self, name: str, study: ParsedStudy, block: Block) -> Arrays:
        cube = estimators.draw(self.design)
        z = np.array(nataf.correlate(scores(cube), cholesky(study, self.inputs)))
        if self.design.method in _SLICED:
            cube = np.array([_to_slice(study.random[key], row) for key, row in zip(self.inputs, z, strict=True)])

        def inputs_at(slices: dict[str, slice], points: np.ndarray) -> np.ndarray:
            at = list(z[:, points, None])
            with Scope(study, study.cells(slices)) as nominal:
                cells = np.arange(len(points))
                values = [of_scores(nominal, or_else(key), self.inputs)(at, cells) for key in self.inputs]
            return np.hstack([np.broadcast_to(one, (len(points), 1)) for one in values])

        parts = []
        with np.errstate(all="ignore"):
            for piece in block.pieces(_HELD_VALUES // self.design.points):
                y = in_every_cell(study, name, dict(zip(self.inputs, z, strict=True)), piece.slices)
                parts.append(self._analyse(cube, y, partial(inputs_at, piece.slices)))
        return {key: np.concatenate([part[key] for part in parts]) for key in parts[0]}

    def _over_grid(self, name: str, study: ParsedStudy, block: Block) -> Arrays:
        cube = estimators.draw(self.design)
        y, picked = _at_axes(study, name, cube)
        with np.errstate(all="ignore"):
            return self._analyse(
                picked if self.design.method in _SLICED else cube, y[None], lambda points: picked[:, points].T
            )

    def job(self, study: ParsedStudy, name: str) -> Job:
        design = self.design
        in_each_cell = self.over == "random"
        sizes = study.sizes(trace(study, name, sampled=True).axes if in_each_cell else ())
        cells = math.prod(sizes.values())
        each = design.points
        if design.method in _ESTIMATOR_COST:
            each *= _ESTIMATOR_COST[design.method] * design.count
        lengths = {"parameter": design.count, "other": design.count, "input": len(self.inputs)}
        return Job(
            label="sensitivity",
            key=f"{self.group} {name}",
            sizes=sizes,
            fields=labelling.fields(self.results, lengths),
            work=partial(self._over_random if in_each_cell else self._over_grid, name),
            block_cells=block_cells(cells, (2**21 if study.model.name else 2**23) // each),
            evaluations=cells * each,
            trial=partial(trial_samples if in_each_cell else _trial_axes, name),
        )
