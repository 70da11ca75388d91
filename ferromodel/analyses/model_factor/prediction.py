"""The job of [tests]: each specimen's prediction, what is suspect in its row, and the fit of inputs."""

from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np

from ferromodel.engine.jobs import Arrays, Block, Field, Job
from ferromodel.errors import StudyError
from ferromodel.probability import fitting
from ferromodel.study.evaluation.nominal import FLAG
from ferromodel.study.evaluation.scope import Scope, or_else
from ferromodel.study.evaluation.tracing import trace
from ferromodel.study.study import ROW, ParsedStudy

from .specimens import Specimens

SUSPICIONS = ("duplicate", "above_bound", "below_unstrengthened", "implausible_input")  # in the order of their bits
_NO_MODE = -1


@dataclass(frozen=True)
class Prediction:
    specimens: Specimens
    fitted_names: list[str]
    screen: bool

    @property
    def measured(self) -> np.ndarray:
        """One row for each output, and one column for each specimen."""
        return np.array(list(self.specimens.measured.values()))

    def counted(self, flags: np.ndarray) -> np.ndarray:
        """The specimens that enter the fit and the model factor."""
        return (flags == 0) | (not self.screen)

    def scope(self, study: ParsedStudy, fitted: Mapping[str, float] | None = None) -> Scope:
        values = {name: np.float64(value) for name, value in (fitted or {}).items()}
        tested = study.of_rows(self.specimens.members)
        return Scope(tested, tested.mesh({ROW: slice(None)}) | values)

    def _predict(self, study: ParsedStudy, fitted: Mapping[str, float] | None = None) -> np.ndarray:
        with self.scope(study, fitted) as scope:
            return np.array(
                [
                    np.broadcast_to(scope.evaluate(or_else(name)), len(self.specimens.rows))
                    for name in self.specimens.measured
                ]
            )

    def _suspicions(self, study: ParsedStudy) -> np.ndarray:
        """One bit per entry of SUSPICIONS. None of them looks at the ratio to the prediction."""
        specimens = self.specimens
        size = len(specimens.rows)
        suspect = {cause: np.zeros(size, dtype=bool) for cause in SUSPICIONS}
        columns = [
            np.broadcast_to(values, size) for values in (*specimens.inputs.values(), *specimens.measured.values())
        ]
        first_of_its_kind = np.unique(np.nan_to_num(columns, nan=-1.0), axis=1, return_index=True)[1]
        suspect["duplicate"] = ~np.isin(np.arange(size), first_of_its_kind)
        with self.scope(study) as scope, np.errstate(all="ignore"):
            for name, measured in specimens.measured.items():
                for nominal, _ in scope.parts:
                    own = np.asarray(nominal.given[ROW])
                    for cause, rows in nominal.model.implausible(name, measured[own]).items():
                        suspect[cause][own] |= rows
        for name, values in specimens.inputs.items():
            if usual := getattr(study.describe(name), "usual", None):
                suspect["implausible_input"] |= (values != 0) & ((values < usual[0] / 2) | (values > 2 * usual[1]))
        return np.sum([suspect[cause] * (1 << bit) for bit, cause in enumerate(SUSPICIONS)], axis=0)

    def _fit(self, study: ParsedStudy, flags: np.ndarray) -> Arrays:
        names = self.fitted_names
        before = self._predict(study)
        used = np.isfinite(np.log(self.measured / before)) & self.counted(flags)
        if np.count_nonzero(used) < len(names):
            problem = "has more inputs than there are usable measurements."
            raise StudyError(f"{study.source}: [tests] fit {problem} Fit fewer.")

        def residuals(values: np.ndarray) -> np.ndarray:
            return np.log(self.measured / self._predict(study, dict(zip(names, values, strict=True))))[used]

        with self.scope(study) as scope:
            start = np.array([np.mean(scope[name]) for name in names])
        bounds = np.transpose([study.bounds[name] for name in names])
        fit = fitting.least_squares(residuals, start, bounds, np.broadcast_to(self.specimens.groups, used.shape)[used])
        held_out = np.full(used.shape, np.nan)
        held_out[used] = np.exp(fit.held_out)
        return {
            "value": fit.values,
            "error": fit.errors,
            "identified": fit.identified,
            "start": start,
            "held_out": held_out,
            "before": before,
        }

    def _modes(self, study: ParsedStudy, fitted: Mapping[str, float]) -> np.ndarray | int:
        if not study.describe("failure_mode").choices:
            return _NO_MODE
        with self.scope(study, fitted) as scope:
            return np.nan_to_num(scope.evaluate(or_else("failure_mode")), nan=_NO_MODE)

    def _member_flags(self, study: ParsedStudy, fitted: Mapping[str, float]) -> np.ndarray:
        """The model's flags, but for those that depend on an axis of the study."""
        tested = study.of_rows(self.specimens.members)
        names = list(study.model.flag_bits)
        if axes := study.grid.keys() & tested.grid.keys():
            names = [name for name in names if trace(tested, or_else(FLAG + name)).names.isdisjoint(axes)]
        with self.scope(study, fitted) as scope:
            return scope.evaluate(lambda nominal: nominal.model.flag_mask(names))

    def _work(self, study: ParsedStudy, block: Block) -> Arrays:
        flags = self._suspicions(study)
        with np.errstate(all="ignore"):
            fit = self._fit(study, flags) if self.fitted_names else {}
        fitted = dict(zip(self.fitted_names, fit.get("value", ()), strict=True))
        of_members = {"mode": self._modes(study, fitted), "member_flags": self._member_flags(study, fitted)}
        return fit | of_members | {"predicted": self._predict(study, fitted), "flags": flags}

    def _trial(self, study: ParsedStudy) -> float:
        return self._predict(study).shape[1]

    def job(self) -> Job:
        size = len(self.specimens.rows)
        count = len(self.fitted_names)
        per_measurement = Field(self.measured.shape)
        fields = {"predicted": per_measurement, "flags": Field((size,), "u1"), "mode": Field((size,), "i1")}
        fields["member_flags"] = Field((size,), "u8")
        if count:
            fields |= dict.fromkeys(("value", "error", "start"), Field((count,)))
            fields |= {"identified": Field((count,), "i1"), "held_out": per_measurement, "before": per_measurement}
        evaluations = size * (3 + 200 * count)
        return Job(
            label="tests",
            key="tests",
            sizes={},
            fields=fields,
            work=self._work,
            evaluations=evaluations,
            trial=self._trial,
        )
