"""[uncertainty]: Monte Carlo mean, deviation, quantiles and histogram of outputs, in every cell."""

import math
from collections.abc import Collection, Iterator, Sequence
from dataclasses import dataclass
from functools import partial
from typing import Annotated, Self

import numpy as np
import xarray as xr
from pydantic import Field as Key

from ferromodel.engine.jobs import Arrays, Block, Job
from ferromodel.engine.runner import Runner
from ferromodel.models.declare import Output
from ferromodel.probability import summary
from ferromodel.probability.limit_state import in_groups
from ferromodel.probability.streams import rounded_samples
from ferromodel.study.evaluation.normal_space import of_independent_normals
from ferromodel.study.evaluation.scope import Scope
from ferromodel.study.evaluation.tracing import trace
from ferromodel.study.file.schema import Names, Sampler, Table, Whole
from ferromodel.study.study import ParsedStudy, Request

from .shared import labelling, output_lists
from .shared.analysis import Analysis, Outcome, Reading
from .shared.labelling import BY_OUTPUT, Result
from .shared.sizing import block_cells, trial_samples

RESULTS = {
    "mean": Result(Output(BY_OUTPUT, "Mean")),
    "std": Result(Output(BY_OUTPUT, "Standard deviation")),
    "mean_error": Result(Output(BY_OUTPUT, "Standard error of the mean, as for independent samples")),
    "quantiles": Result(Output(BY_OUTPUT, "Quantiles"), ("quantile",)),
    "histogram": Result(Output("1", "Samples in each bin"), ("bin",), "i8"),
    "bin_edges": Result(Output(BY_OUTPUT, "Edges of the bins"), ("edge",)),
    "undefined": Result(Output("1", "Samples with no finite value, left out of the statistics"), dtype="i8"),
}


class UncertaintyTable(Table):
    outputs: Names | None = None
    samples: Whole = Key(2**14, ge=32, le=10**18)
    sampler: Sampler = "latin"
    quantiles: list[Annotated[float, Key(gt=0, lt=1)]] = Key([0.05, 0.5, 0.95], min_length=1)
    bins: Whole = Key(30, ge=1, le=1000)


@dataclass(frozen=True)
class Uncertainty(Analysis):
    name = "uncertainty"
    table_type = UncertaintyTable

    table: UncertaintyTable
    outputs: tuple[str, ...]

    @classmethod
    def read(cls, table: UncertaintyTable, reading: Reading) -> Self:
        main = reading.earlier["sweep"].main_outputs
        return cls(table, output_lists.numeric(reading.study, cls.name, table.outputs, main, reading.faults))

    @property
    def samples(self) -> int:
        return rounded_samples(self.table.sampler, self.table.samples)

    @property
    def levels(self) -> list[float]:
        return sorted(set(self.table.quantiles))

    def requests(self, study: ParsedStudy) -> list[Request]:
        return [Request("[uncertainty] outputs", name, "sampled") for name in self.outputs]

    def result_names(self) -> Collection[str]:
        return (*RESULTS, "output", "quantile", "bin", "edge")

    def _work(self, name: str, study: ParsedStudy, block: Block) -> Arrays:
        settings = (self.table.sampler, study.settings.seed, self.samples, self.levels, self.table.bins)
        with Scope(study, study.cells(block.slices)) as nominal, np.errstate(all="ignore"):
            # Every output draws all the variables, so that they share their samples.
            output = of_independent_normals(nominal, name, tuple(study.random), block.size)
            groups = in_groups(np.arange(block.size), min(self.samples, summary.HELD), summary.HELD)
            parts = [summary.describe(output, cells, *settings) for cells in groups]
        return {key: np.concatenate([part[key] for part in parts]) for key in RESULTS}

    def _job(self, study: ParsedStudy, name: str) -> Job:
        sizes = study.sizes(trace(study, name, sampled=True).axes)
        cells = math.prod(sizes.values())
        lengths = {"quantile": len(self.levels), "bin": self.table.bins, "edge": self.table.bins + 1}
        return Job(
            label="uncertainty",
            key=f"uncertainty {name}",
            sizes=sizes,
            fields=labelling.fields(RESULTS, lengths),
            work=partial(self._work, name),
            block_cells=block_cells(cells, 2**21 // self.samples),
            evaluations=cells * self.samples,
            trial=partial(trial_samples, name),
        )

    def jobs(self, study: ParsedStudy) -> list[Job]:
        return [self._job(study, name) for name in self.outputs]

    def _warnings(self, study: ParsedStudy, data: xr.Dataset) -> Iterator[str]:
        if self.samples != self.table.samples:
            yield f"[uncertainty] samples was rounded up to {self.samples:,}, to fill whole batches."
        for name in data["output"].values:
            lost = data["undefined"].sel(output=name)
            if count := labelling.count_cells(study, lost > 0):
                yield (
                    f"{name} is undefined in up to {int(lost.max()):,} of {self.samples:,} samples "
                    f"{labelling.in_cells(study, count)}. "
                    "They are left out of its statistics. Truncate the variables that can take impossible values."
                )

    def run(self, study: ParsedStudy, jobs: Sequence[Job], runner: Runner) -> Outcome:
        coords = labelling.grid_coordinates(study) | labelling.named_coordinates(study, "output", self.outputs)
        coords["quantile"] = labelling.coordinate("quantile", self.levels, "Probability below the quantile")
        variables = labelling.stacked(study, jobs, runner.run(jobs, study), "output", RESULTS)
        data = xr.Dataset(variables, coords, {"samples": self.samples, "sampler": self.table.sampler})
        return Outcome({"uncertainty": data}, list(self._warnings(study, data)))
