"""What a run learns for later analyses and studies, with the range that it holds for."""

from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass, field, replace
from typing import Any, NamedTuple

import numpy as np

from ferromodel._version import __version__
from ferromodel.faults import joined
from ferromodel.mechanics.arrays import Array
from ferromodel.models.declare import UserTable
from ferromodel.probability.model_factor import Evidence
from ferromodel.study.file.source import Origin
from ferromodel.study.random import factors
from ferromodel.study.random.factors import CalibrationTarget, Equation, ModelFactor
from ferromodel.study.study import ParsedStudy


class Coverage(NamedTuple):
    """The inputs under which something was learned."""

    ranges: dict[str, tuple[float, float]]
    choices: dict[str, set[str]]


def coverage(study: ParsedStudy, names: Iterable[str], values_of: Callable[[str], Array]) -> Coverage:
    covered = Coverage({}, {})
    for name in sorted(set(names) - set(study.bounds)):
        values = values_of(name)
        if isinstance(np.ravel(values)[0], UserTable):
            continue
        if words := study.describe(name).choices:
            covered.choices[name] = {words[code] for code in np.ravel(values)}
        else:
            covered.ranges[name] = (float(np.min(values)), float(np.max(values)))
    return covered


@dataclass(frozen=True)
class Learned:
    inputs: dict[str, float] = field(default_factory=dict)
    model_factors: dict[str, ModelFactor] = field(default_factory=dict)
    factors: dict[str, float] = field(default_factory=dict)
    equations: dict[str, Equation] = field(default_factory=dict)
    target: CalibrationTarget | None = None
    coverage: dict[Any, Coverage] = field(default_factory=dict)  # by the analysis that learned
    evidence: dict[str, Evidence] = field(default_factory=dict)  # behind each model factor
    intervals: dict[str, tuple[float, float]] = field(default_factory=dict)  # of the factors

    def joined(self, later: "Learned") -> "Learned":
        return Learned(
            self.inputs | later.inputs,
            self.model_factors | later.model_factors,
            self.factors | later.factors,
            self.equations | later.equations,
            later.target or self.target,
            self.coverage | later.coverage,
            self.evidence | later.evidence,
            self.intervals | later.intervals,
        )

    def taught_to(self, study: ParsedStudy) -> ParsedStudy:
        """The study with the fitted inputs and the model factors."""
        random = dict(study.random)
        for name, variable in study.random.items():
            if variable.model_factor in self.model_factors:
                predictive = self.model_factors[variable.model_factor].predictive
                evidence = self.evidence.get(variable.model_factor)
                random[name] = replace(variable, predictive=predictive, evidence=evidence)
        return replace(study.with_inputs(self.inputs), random=random)


def _choices(learned: Learned) -> dict[str, list[str]]:
    words: dict[str, set[str]] = {}
    for covered in learned.coverage.values():
        for name, seen in covered.choices.items():
            words[name] = words.get(name, set()) | seen
    return {name: sorted(seen) for name, seen in words.items()}


def text(study: ParsedStudy, origin: Origin, learned: Learned) -> str:
    """The factor file, or nothing if the run calibrated nothing."""
    if not (learned.inputs or learned.model_factors or learned.factors or study.materials):
        return ""
    fitted = {
        name: factors.Fitted.model_validate({"dist": fit.kind, "mean": fit.mean, "std": fit.std})
        for name, fit in study.materials.items()
    }
    file = factors.FactorFile(
        format=factors.FORMAT,
        origin=factors.FactorOrigin(
            study=origin.title, study_hash=origin.hash, data=origin.files, model=study.model.name, version=__version__
        ),
        factors=learned.factors,
        intervals=learned.intervals,
        equations=learned.equations,
        target=learned.target,
        inputs=learned.inputs,
        model_factors=learned.model_factors,
        random=fitted,
        choices=_choices(learned),
        range={purpose: covered.ranges for purpose, covered in learned.coverage.items()},
    )
    return factors.dumps(factors.carried_on(study.factor_file, file) if study.factor_file else file)


def stale_factors(study: ParsedStudy, learned: Learned) -> Iterator[str]:
    """Loaded partial factors rest on the fitted inputs and model factors of their day."""
    file = study.factor_file
    carried = [name for name in file.factors if name not in learned.factors] if file else []
    if carried and (refitted := [*learned.inputs, *learned.model_factors, *study.materials]):
        yield (
            f"The loaded {joined(carried)} were calibrated before this run's statistics of {joined(refitted)}, and "
            "are carried on as they were. Calibrate them again before you design with both."
        )
