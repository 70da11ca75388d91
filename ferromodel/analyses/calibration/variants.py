"""The few other model factors under which a calibration is repeated, for its interval and its most telling tests.

A calibration is too costly to repeat for every resample. So all are ordered by a first-order margin, and only
those at the two ends of the interval are calibrated.
"""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from typing import Self

import numpy as np

from ferromodel.probability import resampling
from ferromodel.probability.model_factor import Evidence, Predictive
from ferromodel.probability.streams import Stream, generator
from ferromodel.study.evaluation.normal_space import of_scores
from ferromodel.study.evaluation.scope import Scope
from ferromodel.study.evaluation.tracing import trace
from ferromodel.study.study import LIMIT_STATE, ParsedStudy

Variant = Mapping[str, Predictive]  # by the name of the random variable
_DRAWS = 2000
_RESAMPLES = 400
_OMISSIONS = 3


def under(variant: Variant, study: ParsedStudy) -> ParsedStudy:
    changed = {name: replace(study.random[name], predictive=factor) for name, factor in variant.items()}
    return replace(study, random={**study.random, **changed})


@dataclass(frozen=True)
class Variants:
    study: ParsedStudy
    slopes: dict[str, float]  # of the limit state, by the logarithm of each model factor that it reads
    scores: dict[str, float]  # where each stands at the target β, to first order

    @classmethod
    def for_limit_state(cls, study: ParsedStudy, state: str, target_beta: float) -> Self:
        random = trace(study, LIMIT_STATE + state, sampled=True).random
        steps = np.hstack([np.eye(len(random)), -np.eye(len(random))])[:, None] / 2
        with Scope(study, study.cells({})) as nominal, np.errstate(all="ignore"):
            margins = np.ravel(of_scores(nominal, LIMIT_STATE + state, random)(list(steps), np.zeros(1, int)))
        changes = np.nan_to_num(margins[: len(random)] - margins[len(random) :])
        slopes = {}
        scores = {}
        for name, change in zip(random, changes, strict=True):
            variable = study.random[name]
            if variable.model_factor:
                # Where the first cell tells nothing, the factor is taken as a leading resistance.
                spread = 2 * np.log(variable.predictive.marginal(0.5) / variable.predictive.median)
                slopes[name] = change / spread if change and spread else 1.0
                scores[name] = -target_beta * (change / np.linalg.norm(changes) if change else 0.8)
        return cls(study, slopes, scores)

    @property
    def names(self) -> list[str]:
        return list(self.slopes)

    @property
    def _evidence(self) -> dict[str, Evidence]:
        return {name: tests for name in self.names if (tests := self.study.random[name].evidence)}

    def _margin(self, variant: Variant) -> float:
        factors = {name: self.study.random[name].predictive for name in self.names} | dict(variant)
        logs = {name: np.log(factors[name].marginal(self.scores[name])) for name in self.names}
        return sum(self.slopes[name] * logs[name].item() for name in self.names)

    def _units(self, name: str) -> float:
        """How many independent values fix the median."""
        variable = self.study.random[name]
        if variable.evidence:
            sizes = np.bincount(variable.evidence.units)
            return float(sizes.sum() ** 2 / (sizes @ sizes))
        assert self.study.factor_file and variable.model_factor
        return min(self.study.factor_file.model_factors[variable.model_factor].count, variable.predictive.dof + 1)

    def _ends(self, draws: Mapping[str, Sequence[Predictive]]) -> list[Variant]:
        variants = [dict(zip(draws, factors, strict=True)) for factors in zip(*draws.values(), strict=False)]
        variants.sort(key=self._margin)
        tail = int(0.025 * len(variants))
        return [variants[tail], variants[-1 - tail]] if variants else []

    def interval(self) -> list[Variant]:
        """The two ends of a 95 % interval: on each side the farther of normal theory's and the bootstrap's."""
        if not self.names:
            return []
        rng = generator(self.study.settings.seed, Stream.BOOTSTRAP)
        random = self.study.random
        theory = {
            name: resampling.redrawn(random[name].predictive, self._units(name), _DRAWS, rng) for name in self.names
        }
        bootstrap = {name: resampling.resampled(tests, _RESAMPLES, rng) for name, tests in self._evidence.items()}
        ends = sorted(self._ends(theory) + self._ends(bootstrap), key=self._margin)
        return [ends[0], ends[-1]]

    def _without(self, rows: np.ndarray) -> Variant | None:
        variant = {}
        for name, tests in self._evidence.items():
            factor = tests.predictive(~np.isin(tests.rows, rows))
            if factor is None:
                return None
            variant[name] = factor
        return variant

    def omissions(self) -> dict[str, Variant]:
        """The groups or rows whose loss moves the margin most, with the model factors that remain."""
        sets = {name: rows for tests in self._evidence.values() for name, rows in resampling.omissions(tests).items()}
        variants = {name: variant for name, rows in sets.items() if (variant := self._without(rows))}
        as_tested = self._margin({})
        by_effect = sorted(variants, key=lambda name: -abs(self._margin(variants[name]) - as_tested))
        return {name: variants[name] for name in by_effect[:_OMISSIONS]}
