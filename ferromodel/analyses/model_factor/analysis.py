"""The checks of [tests], its warnings, and what the rest of the run learns from it."""

from collections.abc import Collection, Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from typing import Self

import numpy as np
import xarray as xr

from ferromodel.analyses.shared import labelling
from ferromodel.analyses.shared.analysis import Analysis, Outcome, Reading
from ferromodel.analyses.shared.learned_factors import Coverage, Learned, coverage
from ferromodel.engine.jobs import Arrays, Job
from ferromodel.engine.runner import Runner
from ferromodel.errors import StudyError
from ferromodel.models.declare import MissingInput
from ferromodel.probability.model_factor import Evidence
from ferromodel.reading.tables.row_lists import with_reasons
from ferromodel.study.building.free_inputs import FreeInputs, with_stand_ins
from ferromodel.study.evaluation.tracing import trace
from ferromodel.study.random.factors import ModelFactor
from ferromodel.study.study import ROW, ParsedStudy, Request

from . import results, specimens
from .parts_tested import doubt_parts, doubt_range
from .prediction import SUSPICIONS, Prediction
from .specimens import Specimens
from .table import TestsTable
from .unit_slips import refuse_thousandfold

_FEW_GROUPS = 4


def _model_factors(evidence: dict[str, Evidence]) -> dict[str, ModelFactor]:
    """Those of the outputs whose scatter can be estimated."""
    factors = {}
    for name, tests in evidence.items():
        if predictive := tests.predictive():
            factors[name] = ModelFactor(**predictive._asdict(), count=len(tests.ratios))
    return factors


def _few_groups(evidence: dict[str, Evidence]) -> Iterator[str]:
    for name, tests in evidence.items():
        if 1 < len(set(tests.groups)) <= _FEW_GROUPS and not tests.prior_count:
            yield (
                f"The tests of {name} come from only {len(set(tests.groups))} groups, which say little of the scatter "
                "between groups. Its model factor has very heavy tails. Add groups, or give a prior under [tests]."
            )


def _flag_warnings(study: ParsedStudy, flags: np.ndarray) -> Iterator[str]:
    for flag, count in labelling.raised_flags(study.model, flags):
        yield f"Flag {flag.name} on {count} of {len(flags)} specimens: {flag.meaning}."


@dataclass(frozen=True)
class ModelFactorTests(Analysis):
    name = "tests"
    table_type = TestsTable
    writes_factors = True

    table: TestsTable
    specimens: Specimens | None = None  # until the file has been read

    @classmethod
    def free_inputs(cls, table: TestsTable) -> FreeInputs:
        return FreeInputs("[tests] fit", table.fit, found_first=True)

    @classmethod
    def read(cls, table: TestsTable, reading: Reading) -> Self:
        return cls(table)

    def checked(self, reading: Reading) -> Self:
        with reading.faults.at("[tests] file"):
            tested = specimens.read(reading.study, self.table, reading.folder, reading.faults)
            doubt_parts(reading.study, tested, reading.faults)
            checked = replace(self, specimens=tested)
            if not reading.faults.errors:
                with suppress(MissingInput):  # which is reported with the other requests
                    covered = checked._coverage(with_stand_ins(reading.study, self.table.fit))
                    doubt_range(reading.study, covered, tested.measured, reading.faults)
            return checked
        return self

    @property
    def prediction(self) -> Prediction:
        assert self.specimens is not None
        return Prediction(self.specimens, list(self.table.fit), self.table.screen)

    def requests(self, study: ParsedStudy) -> list[Request]:
        if self.specimens is None:
            return []
        return [Request(f"[tests] measured.{name}", name, rows=self.specimens.members) for name in self.table.measured]

    def measured_outputs(self) -> Collection[str]:
        return self.table.measured

    def jobs(self, study: ParsedStudy) -> list[Job]:
        return [self.prediction.job()]

    def _row_warnings(self, flags: np.ndarray, data: xr.Dataset) -> Iterator[str]:
        counts = {cause: np.count_nonzero(flags & (1 << bit)) for bit, cause in enumerate(SUSPICIONS)}
        if flagged := [f"{count} {cause}" for cause, count in counts.items() if count]:
            use = "left out of" if self.table.screen else "kept in"
            yield f"Flagged test rows: {', '.join(flagged)}. They are {use} the model factor; see [tests] screen."
        for name, count in zip(self.table.measured, data["count"].values, strict=True):
            if count == 1:
                yield f"With one specimen, no scatter can be estimated for {name}."
            elif len(set(data["group"].values)) == 1:
                yield (
                    f"The {count} tests of {name} are taken as independent. Tests of one laboratory do not show "
                    "the larger scatter between laboratories."
                )
        for name, bias in zip(self.table.measured, data["bias"].values, strict=True):
            if bias < 0.2 or bias > 5:
                yield f"The measured {name} is {bias:.3g} times the predicted. Check its unit under [tests] measured."

    def _fit_warnings(self, study: ParsedStudy, arrays: Arrays) -> Iterator[str]:
        for i, name in enumerate(self.table.fit):
            low, high = study.bounds[name]
            value = arrays["value"][i]
            if not arrays["identified"][i]:
                cause = "it changes no prediction, or trades off against another fitted input"
                yield f"The tests do not fix {name}: {cause}."
            elif min(value - low, high - value) < 1e-4 * (high - low):
                yield f"The fit of {name} stopped at its bound, {value:.4g}. Widen the bounds, or question the model."

    def _evidence(self, arrays: Arrays, ratios: np.ndarray) -> dict[str, Evidence]:
        """For each output, the ratios that its model factor rests on."""
        if self.table.fit:
            # A fit flatters its own data, so the held-out ratios are used where there are any.
            ratios = np.where(np.isfinite(arrays["held_out"]), arrays["held_out"], ratios)
        prior = (self.table.prior.cov, self.table.prior.count) if self.table.prior else ()
        tested = self.prediction.specimens
        evidence = {}
        for name, row in zip(self.table.measured, ratios, strict=True):
            used = self.prediction.counted(arrays["flags"]) & np.isfinite(row)
            evidence[name] = Evidence(row[used], tested.groups[used], np.asarray(tested.rows)[used], *prior)
        return evidence

    def _require_scatter(self, study: ParsedStudy, factors: Collection[str]) -> None:
        for name, variable in study.random.items():
            output = variable.model_factor
            if output in self.table.measured and output not in factors:
                raise StudyError(
                    f"{study.source}: [random] {name} needs the scatter of {output}, but with fewer than two "
                    "specimens no scatter can be estimated. Add tests, or give [tests] prior = "
                    "{ cov = ..., count = ... } from other tests."
                )

    def _coverage(self, study: ParsedStudy) -> Coverage:
        tested = study.of_rows(self.prediction.specimens.members)
        names = {*study.model.inputs, *tested.inputs, *tested.grid[ROW].sets}
        values: dict[str, list[np.ndarray]] = {}
        with self.prediction.scope(study) as scope:
            for nominal, _ in scope.parts:
                for output in self.table.measured:
                    with suppress(MissingInput):  # of specimens that only another output uses
                        for name in trace(nominal.study, output).names & names:
                            values.setdefault(name, []).append(np.ravel(nominal[name]))
        return coverage(study, values, lambda name: np.concatenate(values[name]))

    def run(self, study: ParsedStudy, jobs: Sequence[Job], runner: Runner) -> Outcome:
        prediction = self.prediction
        (arrays,) = runner.run(jobs, study)
        predicted = (arrays["predicted"] > 0) & np.isfinite(arrays["predicted"])
        with np.errstate(all="ignore"):
            ratios = np.where(predicted, prediction.measured / arrays["predicted"], np.nan)
            refuse_thousandfold(study, self.table, ratios)
            data = results.dataset(study, prediction, arrays, ratios)
            fit = {"fit": results.fit_dataset(study, prediction, arrays, ratios)} if self.table.fit else {}
        warnings = [*self._row_warnings(arrays["flags"], data), *self._fit_warnings(study, arrays)]
        warnings += _flag_warnings(study, arrays["member_flags"])
        outputs = list(self.table.measured)
        unpredicted = [
            (int(prediction.specimens.rows[row]), f"the predicted {outputs[output]} is not above 0")
            for output, row in np.argwhere(~predicted & ~np.isnan(prediction.measured))
        ]
        if unpredicted:
            warnings.append(f"[tests] cannot use {with_reasons(unpredicted)}.")
        evidence = self._evidence(arrays, ratios)
        factors = _model_factors(evidence)
        warnings += _few_groups(evidence)
        self._require_scatter(study, factors)
        data = results.with_unused_rows(data, prediction.specimens, unpredicted)
        data = results.with_model_factors(data, list(evidence.values()))
        data = data.assign_attrs(file=self.table.file, screen=int(self.table.screen))
        fitted = {name: float(arrays["value"][i]) for i, name in enumerate(self.table.fit)}
        covered = self._coverage(study.with_inputs(fitted))
        learned = Learned(fitted, factors, coverage={self.name: covered}, evidence=evidence)
        return Outcome({"tests": data} | fit, warnings, learned)
