"""The jobs of a run and their size, known before it starts, and the refusal of a run that is too large."""

from collections.abc import Sequence
from dataclasses import dataclass

from ferromodel.analyses.shared.analysis import Analysis
from ferromodel.engine.jobs import Job
from ferromodel.errors import StudyError
from ferromodel.faults import Listing
from ferromodel.study.building.free_inputs import with_stand_ins
from ferromodel.study.checks import account
from ferromodel.study.file import limits
from ferromodel.study.file.source import Origin
from ferromodel.study.study import ParsedStudy


@dataclass(frozen=True)
class PlannedAnalysis:
    analysis: Analysis
    jobs: list[Job]

    @property
    def cells(self) -> int:
        return max((job.cells for job in self.jobs), default=0)

    @property
    def evaluations(self) -> float:
        return sum(job.evaluations for job in self.jobs)


@dataclass(frozen=True, eq=False)
class Plan:
    study: ParsedStudy
    origin: Origin
    steps: list[PlannedAnalysis]
    doubts: tuple[str, ...]
    notes: tuple[str, ...]

    @property
    def jobs(self) -> list[Job]:
        return [job for step in self.steps for job in step.jobs]

    @property
    def nbytes(self) -> int:
        """The size of the results."""
        return sum(job.nbytes(field) for job in self.jobs for field in job.fields)

    @property
    def writes_factors(self) -> bool:
        return bool(self.study.materials) or any(step.analysis.writes_factors for step in self.steps)

    def listings(self) -> list[Listing]:
        """How the study and its tables were read."""
        return [*self.origin.tables, *account.listings(self.study)]

    def refuse_doubts(self) -> None:
        if self.doubts:
            raise StudyError(*(f"{self.study.source}: {doubt}" for doubt in self.doubts))


def steps(study: ParsedStudy, analyses: Sequence[Analysis]) -> list[PlannedAnalysis]:
    planned = []
    for analysis in analyses:
        planned.append(PlannedAnalysis(analysis, analysis.jobs(study)))
        # An input that this analysis finds may switch on a part, on whose axes the later ones then depend.
        if free := analysis.free_inputs(getattr(study.settings, analysis.name)):
            study = with_stand_ins(study, free.bounds)
    total = sum(step.evaluations for step in planned)
    if total > limits.EVALUATIONS:
        largest = max(planned, key=lambda step: step.evaluations)
        raise StudyError(
            f"{study.source}: [{largest.analysis.name}] brings the run to {total:.3g} evaluations, over the limit of "
            f"{limits.EVALUATIONS:.0e}. Use fewer samples or fewer cells."
        )
    return planned
