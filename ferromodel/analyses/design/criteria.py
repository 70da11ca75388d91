"""What a design must meet, and how some candidates fare against that."""

import math
from collections.abc import Callable, Mapping
from dataclasses import dataclass, replace
from functools import partial
from typing import Self

import numpy as np

from ferromodel.analyses.reliability.solving import STATUS, Solver
from ferromodel.analyses.shared import labelling
from ferromodel.analyses.shared.labelling import Result
from ferromodel.analyses.shared.sizing import block_cells, trial_samples
from ferromodel.engine.jobs import Arrays, Block, Job
from ferromodel.mechanics.arrays import Array
from ferromodel.models.declare import Check, Output
from ferromodel.probability.limit_state import Status, meets
from ferromodel.study.checks import tried
from ferromodel.study.evaluation.nominal import Nominal
from ferromodel.study.evaluation.scope import Scope
from ferromodel.study.formulas.expressions import Expression
from ferromodel.study.study import LIMIT_STATE, ParsedStudy
from ferromodel.unit_names import UNKNOWN_UNIT

from .code_checks import CodeCheck

RESULTS = {
    "feasible": Result(Output("1", "1 where every check and target is met"), dtype="i1"),
    "cost": Result(Output(UNKNOWN_UNIT, "Cost")),
    "margin": Result(Output("1", "Margin, as a share of the demand or of the target β; negative fails"), ("check",)),
    "check_demand": Result(Output("as check_unit", "Demand; 0 where the check does not apply"), ("check",)),
    "check_capacity": Result(Output("as check_unit", "Capacity"), ("check",)),
    "beta": Result(Output("1", "Reliability index β"), ("limit_state",)),
    "status": Result(STATUS, ("limit_state",), "i1"),
    "beta_error": Result(Output("1", "Standard error of β"), ("limit_state",)),
}


def _side_by_side(values: list[Array], size: int) -> np.ndarray:
    """One column for each of `values`, with a row for each candidate."""
    columns = [np.broadcast_to(np.reshape(value, (-1, 1)), (size, 1)) for value in values]
    return np.hstack([np.zeros((size, 0)), *columns])


def _sides(check: Expression | CodeCheck, nominal: Nominal) -> tuple[Array, Array]:
    return check.sides(nominal) or (np.nan, np.nan)


def _normal_density(x: Array) -> Array:
    return np.exp(-(x**2) / 2) / np.sqrt(2 * np.pi)


@dataclass(frozen=True)
class Criteria:
    cost: Expression
    checks: dict[str, Expression | CodeCheck]
    targets: dict[str, float]  # β by limit state
    solver: Solver

    @property
    def names(self) -> list[str]:
        """One for each margin."""
        return [*self.checks, *(f"beta_{state}" for state in self.targets)]

    @property
    def declared(self) -> dict[str, Check]:
        """Those of the checks that are the code's."""
        return {name: check.declared for name, check in self.checks.items() if isinstance(check, CodeCheck)}

    def independent(self) -> Self:
        """The same criteria, judged by `auto` on other samples."""
        options = self.solver.options
        return replace(self, solver=Solver("auto", replace(options, seed=options.seed + 1, samples=None)))

    def assess(self, study: ParsedStudy, given: Mapping[str, Array], size: int) -> Arrays:
        """All of RESULTS for the `size` candidates whose values are the columns `given`."""
        with Scope(study, given) as scope:
            cost = _side_by_side([scope.evaluate(self.cost)], size)[:, 0]
            met = _side_by_side([scope.evaluate(check) for check in self.checks.values()], size)
            margins = _side_by_side([scope.evaluate(check.margin) for check in self.checks.values()], size)
            sides = [scope.evaluate(partial(_sides, check)) for check in self.checks.values()]
            impossible = _side_by_side([scope.evaluate(tried.impossible) if study.bounds else False], size) == 1
        solved = [self.solver.solve(study, state, given, size) for state in self.targets]
        beta = _side_by_side([results["beta"] for results in solved], size)
        pf_error = _side_by_side([results["pf_error"] for results in solved], size)
        status = _side_by_side([results["status"] for results in solved], size)
        wanted = np.array(list(self.targets.values()))
        margin = beta / wanted - 1
        unproved = np.minimum(margin, -1e-6)  # an imprecise β fails, however high it is
        margins = np.hstack([margins, np.where(status == Status.IMPRECISE, unproved, margin)])
        with np.errstate(all="ignore"):
            beta_error = np.where(np.isfinite(beta), pf_error / _normal_density(beta), 0.0)
        return {
            "feasible": (met == 1).all(axis=1)
            & meets(beta, status, wanted).all(axis=1)
            & np.isfinite(cost)
            & ~impossible[:, 0],
            "cost": cost,
            "margin": np.where(impossible, np.nan, margins),
            "check_demand": _side_by_side([*(demand for demand, _ in sides), *wanted], size),
            "check_capacity": np.hstack([_side_by_side([capacity for _, capacity in sides], size), beta]),
            "beta": beta,
            "status": status,
            "beta_error": beta_error,
        }

    def job(
        self, study: ParsedStudy, key: str, sizes: dict[str, int], work: Callable[[ParsedStudy, Block], Arrays]
    ) -> Job:
        """A job whose `work` assesses one candidate in each cell of `sizes`."""
        cells = math.prod(sizes.values())
        each = 1 + len(self.targets) * self.solver.evaluations_per_cell(len(study.random))
        return Job(
            label="design",
            key=f"design {key}",
            sizes=sizes,
            fields=labelling.fields(RESULTS, {"check": len(self.names), "limit_state": len(self.targets)}),
            work=work,
            block_cells=block_cells(cells, min(int(2**22 / each), 2**16), 64),
            evaluations=cells * each,
            trial=partial(trial_samples, LIMIT_STATE + next(iter(self.targets))) if self.targets else None,
        )
