"""The table [reliability], and the targets and the method that other analyses share with it."""

from collections.abc import Iterable
from typing import Literal

from pydantic import Field as Key

from ferromodel.analyses.shared.analysis import Reading
from ferromodel.errors import suggest
from ferromodel.faults import Bad
from ferromodel.probability.limit_state import Options
from ferromodel.study.file.schema import Beta, Sampler, Table, Whole
from ferromodel.study.study import LIMIT_STATE, ParsedStudy, Request

from .solving import Solver


class ReliabilityTable(Table):
    method: Literal["auto", "form", "sorm", "monte_carlo", "importance", "subset"] = "auto"
    samples: Whole | None = Key(None, ge=32, le=10**18)
    """For monte_carlo and importance, in all; for subset, per level."""
    sampler: Sampler = "random"
    """For monte_carlo."""
    target_cov: float = Key(0.05, ge=0.001, le=0.5)
    """The coefficient of variation wanted on pf."""
    target_beta: Beta | dict[str, Beta] | None = None
    """Drawn in the figures: one value, or one per limit state."""
    max_iterations: Whole = Key(100, ge=1, le=10_000)
    max_evaluations: Whole = Key(4_000_000, ge=1000, le=10**10)
    """Adaptive sampling stops in a cell once it has passed this many."""

    def solver(self, seed: int) -> Solver:
        takes_samples = self.method in ("monte_carlo", "importance", "subset")
        options = Options(
            seed=seed,
            target_cov=self.target_cov,
            samples=self.samples if takes_samples else None,
            sampler=self.sampler,
            max_iterations=self.max_iterations,
            max_evaluations=self.max_evaluations,
        )
        return Solver(self.method, options)


def solver_of(reading: Reading) -> Solver:
    """The study's reliability method, or the default one where it has no such table."""
    analysis = reading.earlier.get("reliability")
    return analysis.solver if analysis else ReliabilityTable().solver(reading.study.settings.seed)


def require_limit_states(study: ParsedStudy, names: Iterable[str]) -> None:
    written = study.settings.limit_states
    for name in names:
        if name not in written:
            raise Bad(f"names {name}, which is not under [limit_states]. {suggest(name, written)}")


def target_betas(study: ParsedStudy, targets: float | dict[str, float] | None) -> dict[str, float]:
    """A target for each limit state that has one."""
    return dict.fromkeys(study.limit_states, targets) if isinstance(targets, float | int) else dict(targets or {})


def judged(study: ParsedStudy, states: Iterable[str]) -> list[Request]:
    """A request for the β of each of these limit states that is sound."""
    sound = [name for name in states if name in study.limit_states]
    return [Request(f"[limit_states] {name}", LIMIT_STATE + name, "judged") for name in sound]
