"""What an analysis provides. Each owns its table of the study file, its checks, its jobs and its results."""

from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any, ClassVar, NamedTuple, Self

import xarray as xr

from ferromodel.engine.jobs import Job
from ferromodel.engine.runner import Runner
from ferromodel.faults import Faults
from ferromodel.reading.files import InputFolder
from ferromodel.study.building.free_inputs import FreeInputs
from ferromodel.study.building.unit_inference import Inference
from ferromodel.study.file.schema import Table
from ferromodel.study.formulas import expressions
from ferromodel.study.formulas.expressions import Expression
from ferromodel.study.study import ParsedStudy, Request

from .learned_factors import Learned


class Reading(NamedTuple):
    """What an analysis has at hand while it reads its table."""

    study: ParsedStudy
    folder: InputFolder
    faults: Faults
    earlier: Mapping[str, Any]  # the analyses that run before it, by name
    units: Inference

    def expression(self, key: str, written: Any) -> Expression:
        """A formula of the analysis's own, with its units checked."""
        return self.units.expression(key, expressions.parse(written))


@dataclass(frozen=True)
class Outcome:
    groups: dict[str, xr.Dataset]
    warnings: list[str] = field(default_factory=list)
    learned: Learned = field(default_factory=Learned)  # for later analyses and the factor file


class Analysis:
    """An instance is one study's request for the analysis, read and frozen."""

    name: ClassVar[str]  # of its table
    table_type: ClassVar[type[Table]]
    always_runs: ClassVar[bool] = False
    writes_factors: ClassVar[bool] = False

    @classmethod
    def free_inputs(cls, table: Any) -> FreeInputs | None:
        """The inputs whose values it finds."""
        return None

    @classmethod
    def read(cls, table: Any, reading: Reading) -> Self:
        """Report the faults of its table, and keep what is sound. The study may have faults of its own."""
        raise NotImplementedError

    def checked(self, reading: Reading) -> Self:
        """Do the checks that evaluate the study, and read any data files. Only done once all names are known."""
        return self

    def requests(self, study: ParsedStudy) -> list[Request]:
        """All that it will evaluate. From these the study's inputs are checked."""
        raise NotImplementedError

    def named_axes(self) -> Collection[str]:
        """The axes that its table uses without evaluating them."""
        return ()

    def measured_outputs(self) -> Collection[str]:
        """The outputs for which it finds a model factor."""
        return ()

    def result_names(self) -> Collection[str]:
        """The names in its results, which no axis may have."""
        return ()

    def jobs(self, study: ParsedStudy) -> list[Job]:
        """Its work, planned once. A job is given the study when it runs, with all that was learned before it."""
        raise NotImplementedError

    def run(self, study: ParsedStudy, jobs: Sequence[Job], runner: Runner) -> Outcome:
        raise NotImplementedError
