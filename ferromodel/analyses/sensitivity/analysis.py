"""The checks, the jobs and the results of [sensitivity]."""

from collections.abc import Collection, Iterator, Sequence
from dataclasses import dataclass
from typing import Self

import numpy as np
import xarray as xr

from ferromodel.analyses.shared import labelling, output_lists
from ferromodel.analyses.shared.analysis import Analysis, Outcome, Reading
from ferromodel.engine.jobs import Job
from ferromodel.engine.runner import Runner
from ferromodel.errors import suggest
from ferromodel.faults import Faults
from ferromodel.probability.sensitivity import RANKED_BY
from ferromodel.study.study import ParsedStudy, Request

from .ranking import STATUSES, Ranking
from .table import SensitivityTable

_DESIGN_VALUES = 10**8
_FEWEST_FOR_DENSITIES = 200
_WITHOUT_INDICES = {
    "constant": "is constant",
    "undefined": "is undefined for some inputs",
    "too_few_differ": "owes its variance to too few samples",
}


def _check_groups(table: SensitivityTable, study: ParsedStudy, faults: Faults) -> None:
    known = [*study.written_names(("random", "grid")), *study.random]
    seen = set()
    for group, members in table.groups.items():
        for name in members:
            key = f"[sensitivity] groups.{group}"
            if name not in known:
                faults.add(key, f"cannot take {name}. {suggest(name, known)}")
            elif name in seen or (group in known and group not in members):
                faults.add(key, f"cannot take {name}. Give each group a new name, and each member one group.")
            seen.add(name)


def _check_ranking(ranking: Ranking, study: ParsedStudy, faults: Faults) -> None:
    design = ranking.design
    if ranking.over == "grid" and not study.settings.grid:
        faults.add("[sensitivity] over", "ranks the axes, but there are none. Add a [grid], or [random] variables.")
    if ranking.over == "random" and design.method in ("sobol", "morris"):
        group_of = dict(zip(ranking.inputs, design.groups, strict=True))
        across = [(a, b) for (a, b), rho in study.correlation.items() if rho and group_of.get(a) != group_of.get(b)]
        if across:
            a, b = across[0]
            faults.add(
                "[sensitivity] method",
                f'= "{design.method}" assumes independent variables, and {a} and {b} are correlated. Use "delta" or '
                f'"pawn", or put them in one group, as in groups = {{ {a}_{b} = ["{a}", "{b}"] }}.',
            )
    if design.method in ("delta", "pawn") and design.samples < _FEWEST_FOR_DENSITIES:
        faults.add("[sensitivity] samples", f"is too few for {design.method}. Use at least {_FEWEST_FOR_DENSITIES}.")
    if design.points * len(ranking.inputs) > _DESIGN_VALUES:
        size = f"{design.points:,} points of {len(ranking.inputs)} inputs"
        way = "Use fewer, or groups."
        faults.add("[sensitivity] samples", f"gives {size}, over the limit of {_DESIGN_VALUES:.0e} values. {way}")


def _warnings(study: ParsedStudy, ranking: Ranking, data: xr.Dataset) -> Iterator[str]:
    if ranking.asked_samples != ranking.design.samples:
        rounded = f"from {ranking.asked_samples:,} to {ranking.design.samples:,}"
        yield f"[sensitivity] samples was rounded up {rounded}, a power of two."
    for name in data["output"].values:
        for status, what in _WITHOUT_INDICES.items():
            has_status = data["status"].sel(output=name) == STATUSES.index(status)
            count = labelling.count_cells(study, has_status)
            if not count:
                continue
            place = labelling.in_cells(study, count) if ranking.over == "random" else "over the grid"
            text = f"{name} {what} {place}, so it has no sensitivity indices there."
            if status == "undefined":
                examples = data["undefined_at"].sel(output=name).values.reshape(-1, len(ranking.inputs))
                example = examples[np.ravel(has_status.values).argmax()]
                at = ", ".join(f"{key} = {value:.4g}" for key, value in zip(ranking.inputs, example, strict=True))
                text += f" One such sample has {at}. Truncate the variables, or guard the expression."
            elif status == "too_few_differ":
                text += " Raise samples, or rank a smoother output: the margin of a rare event, or a logarithm."
            yield text


@dataclass(frozen=True)
class Sensitivity(Analysis):
    name = "sensitivity"
    table_type = SensitivityTable

    outputs: tuple[str, ...]
    rankings: tuple[Ranking, ...]

    @classmethod
    def read(cls, table: SensitivityTable, reading: Reading) -> Self:
        study, faults = reading.study, reading.faults
        if table.second_order and table.method != "sobol":
            faults.add("[sensitivity] second_order", 'needs method = "sobol".')
        if table.groups and table.method in ("delta", "pawn"):
            faults.add("[sensitivity] groups", 'need method = "sobol" or "morris".')
        _check_groups(table, study, faults)
        outputs = output_lists.numeric(study, cls.name, table.outputs, reading.earlier["sweep"].main_outputs, faults)
        over = table.over or (["random"] if study.settings.random or study.random else ["grid"])
        return cls(outputs, tuple(Ranking.from_table(table, study, inputs) for inputs in dict.fromkeys(over)))

    def checked(self, reading: Reading) -> Self:
        for ranking in self.rankings:
            _check_ranking(ranking, reading.study, reading.faults)
        return self

    def requests(self, study: ParsedStudy) -> list[Request]:
        return [
            Request("[sensitivity] outputs", name, "sampled" if ranking.over == "random" else "nominal")
            for ranking in self.rankings
            for name in self.outputs
        ]

    def result_names(self) -> Collection[str]:
        for ranking in self.rankings:
            if ranking.over == "random":  # the ranking of the axes lies along none of them
                return (*ranking.results, "output", "parameter", "other", "input")
        return ()

    def jobs(self, study: ParsedStudy) -> list[Job]:
        return [ranking.job(study, name) for ranking in self.rankings for name in self.outputs]

    def _dataset(self, study: ParsedStudy, ranking: Ranking, jobs: Sequence[Job], runner: Runner) -> xr.Dataset:
        design = ranking.design
        variables = labelling.stacked(study, jobs, runner.run(jobs, study), "output", ranking.results)
        coords = labelling.named_coordinates(study, "output", self.outputs)
        for dim in ("parameter", "other") if design.second_order else ("parameter",):
            coords[dim] = labelling.coordinate(dim, ranking.parameters, "Parameter")
        coords["input"] = labelling.coordinate("input", ranking.inputs, "Input")
        if ranking.over == "random":
            coords |= labelling.grid_coordinates(study)
        else:
            for variable in variables.values():
                variable.attrs.pop("constant_along", None)
        attrs = {"method": design.method, "samples": design.samples, "ranked_by": RANKED_BY[design.method]}
        return xr.Dataset(variables, coords, attrs)

    def run(self, study: ParsedStudy, jobs: Sequence[Job], runner: Runner) -> Outcome:
        groups = {}
        warnings: list[str] = []
        count = len(self.outputs)
        for i, ranking in enumerate(self.rankings):
            groups[ranking.group] = self._dataset(study, ranking, jobs[i * count : (i + 1) * count], runner)
            warnings += _warnings(study, ranking, groups[ranking.group])
        return Outcome(groups, warnings)
