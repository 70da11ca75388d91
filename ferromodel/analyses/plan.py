"""The size of a run, known before it starts, and the refusal of one that is too large."""

import time
from types import ModuleType
from typing import NamedTuple

from ..engine.jobs import Job
from ..errors import StudyError, suggest
from ..faults import Faults
from ..study import limits
from ..study.settings import sensitivity_over
from ..study.study import Study
from . import calibration, curves, design, reliability, sensitivity, sweep, tests, uncertainty

ANALYSES: dict[str, ModuleType] = {
    "tests": tests,
    "sweep": sweep,
    "curves": curves,
    "uncertainty": uncertainty,
    "reliability": reliability,
    "sensitivity": sensitivity,
    "calibration": calibration,
    "design": design,
}
_DESIGN_VALUES = 10**8  # in one sensitivity design


class Size(NamedTuple):
    analysis: str
    cells: int
    evaluations: float
    nbytes: int
    jobs: list[Job]

    def seconds(self) -> float:
        """A rough time on one core, from a small trial of each job."""
        total = 0.0
        for job in self.jobs:
            job.trial()  # loads the kernel
            start = time.perf_counter()
            count = job.trial()
            total += job.evaluations * (time.perf_counter() - start) / count
        return total


def active(study: Study) -> dict[str, ModuleType]:
    return {name: module for name, module in ANALYSES.items() if getattr(study.settings, name) is not None}


def _check_sensitivity(study: Study, faults: Faults) -> None:
    entry, over = study.settings.sensitivity, sensitivity_over(study)
    assert entry is not None
    if "grid" in over and not study.grid:
        faults.add("[sensitivity] over", "ranks the axes, but there are none. Add a [grid], or [random] variables.")
    if "random" in over and any(study.correlation.values()) and entry.method in ("sobol", "morris"):
        faults.add(
            "[sensitivity] method",
            f'= "{entry.method}" assumes independent variables, and these are correlated. Use "delta" or "pawn".',
        )
    if entry.second_order and entry.method != "sobol":
        faults.add("[sensitivity] second_order", 'needs method = "sobol".')
    if entry.groups and entry.method in ("delta", "pawn"):
        faults.add("[sensitivity] groups", 'need method = "sobol" or "morris".')
    known, seen = [*study.random, *study.grid], set()
    for group, members in entry.groups.items():
        for name in members:
            if name not in known or name in seen or (group in known and group not in members):
                way = (
                    suggest(name, known)
                    if name not in known
                    else "Give each group a new name, and each member one group."
                )
                faults.add(f"[sensitivity] groups.{group}", f"cannot take {name}. {way}")
            seen.add(name)
    for d in (sensitivity.design(study, kind) for kind in over):
        if d.method in ("delta", "pawn") and d.samples < 200:
            faults.add("[sensitivity] samples", f"is too few for {d.method}. Use at least 200.")
        if d.points * len(d.groups) > _DESIGN_VALUES:
            faults.add(
                "[sensitivity] samples",
                f"gives {d.points:,} points of {len(d.groups)} inputs, over the limit of "
                f"{_DESIGN_VALUES:.0e} values. Use fewer, or groups.",
            )


def sizes(study: Study) -> list[Size]:
    """Raises StudyError for what only the analyses can see to be wrong."""
    faults = Faults(study.source)
    if study.settings.sensitivity is not None:
        _check_sensitivity(study, faults)
    for name, module in active(study).items():
        per_cell = name != "sensitivity" or "random" in sensitivity_over(study)
        taken = (
            {*module.NAMES, *(sensitivity.index_names(study) if name == "sensitivity" else ())} if per_cell else set()
        )
        for axis in taken & {*study.grid, *(study.bounds if name == "design" else ())}:
            faults.add(f"[grid] {axis}", f"is also a name in the results of [{name}]. Rename it.")
    faults.raise_any()
    out = []
    for name, module in active(study).items():
        if jobs := module.jobs(study):
            nbytes = sum(job.nbytes(field) for job in jobs for field in job.fields)
            out.append(Size(name, max(job.cells for job in jobs), sum(job.evaluations for job in jobs), nbytes, jobs))
    if (total := sum(size.evaluations for size in out)) > limits.EVALUATIONS:
        largest = max(out, key=lambda size: size.evaluations)
        raise StudyError(
            f"{study.source}: [{largest.analysis}] brings the run to {total:.3g} evaluations, over the limit of "
            f"{limits.EVALUATIONS:.0e}. Use fewer samples or fewer cells."
        )
    return out
