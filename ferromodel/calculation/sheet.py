"""All that a calculation sheet says of one cell, as numbers and names."""

from collections.abc import Iterator, Mapping
from contextlib import suppress
from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np

from ferromodel.analyses.design import code_checks
from ferromodel.analyses.design.code_checks import CodeCheck
from ferromodel.analyses.reliability.solving import CAUTIONS, Solver
from ferromodel.analyses.reliability.table import ReliabilityTable
from ferromodel.errors import StudyError
from ferromodel.models.declare import MissingInput
from ferromodel.probability.limit_state import Method, Status, meets
from ferromodel.study.checks import account
from ferromodel.study.evaluation.nominal import FLAG, Nominal
from ferromodel.study.formulas.expressions import Expression
from ferromodel.study.study import LIMIT_STATE, ParsedStudy
from ferromodel.unit_names import UNKNOWN_UNIT
from ferromodel.workflow import chosen_cell
from ferromodel.workflow.chosen_cell import Cell
from ferromodel.workflow.plan import Plan

from .found import Found
from .lines import Forces, Layout, Line
from .recording import RecordingScope
from .terms import Label, Term, plain

Entries = list[Line | Forces]
_STATED = ("given", "default", "mean", "fitted", "calibrated", "design")


class Checked(NamedTuple):
    name: str
    clause: str  # or the user's own condition
    is_the_codes: bool
    is_met: bool
    sides: tuple[Line, Line] | None  # demand and capacity, if it is one inequality
    entries: Entries


class Judged(NamedTuple):
    beta: float
    is_bound: bool  # no failure was found
    pf: float
    method: str
    caution: str
    target: float | None
    is_met: bool
    point: list[tuple[str, str, float, float]]  # each variable's name, unit, value and importance


class WorkedLimitState(NamedTuple):
    name: str
    entries: Entries
    judged: Judged | None  # None if the study asks for no β of it


@dataclass(frozen=True)
class Calculation:
    plan: Plan
    cell: Cell
    found: Found
    inputs: list[Line]
    checks: list[Checked]
    inapplicable: list[str]
    entries: Entries  # of the results that no check has needed
    results: list[Line]
    variables: list[list[str]]  # each random one's name, distribution, nominal value, mean and deviation
    limit_states: list[WorkedLimitState]
    flags: list[str]
    assumptions: list[str]
    unchecked: list[str]


def _analysis(plan: Plan, name: str) -> Any:
    return next((step.analysis for step in plan.steps if step.analysis.name == name), None)


def _side(scope: RecordingScope, name: str, value: Any, side: str, unit: str) -> Term:
    if isinstance(value, Term) and value.label:
        return value
    return scope.book.named(Label(f"{name}: {side}", side, unit, "", own=True), value)


def _sides(scope: RecordingScope, name: str, check: Expression | CodeCheck) -> list[Term]:
    if isinstance(check, CodeCheck):
        return [scope.term(side, of_the_model=True) for side in (check.declared.demand, check.declared.capacity)]
    sides = check.sides(scope)
    if sides is None:
        return []
    unit = next((side.label.unit for side in sides if isinstance(side, Term) and side.label), UNKNOWN_UNIT)
    return [_side(scope, name, value, side, unit) for value, side in zip(sides, "SR", strict=True)]


def _result_names(study: ParsedStudy) -> list[str]:
    names = [target for target in study.results if isinstance(target, str)]
    return [name for name in names if name != "flags" and not name.startswith((LIMIT_STATE, FLAG))]


def _judged(plan: Plan, study: ParsedStudy, cell: Cell, name: str) -> Judged | None:
    """By the method and the samples of the run."""
    if not any(request.mode == "judged" and request.target == LIMIT_STATE + name for request in study.requests):
        return None
    design, reliability = _analysis(plan, "design"), _analysis(plan, "reliability")
    targets = (reliability.targets if reliability else {}) | (design.criteria.targets if design else {})
    solver = reliability.solver if reliability else ReliabilityTable().solver(study.settings.seed)
    if design and (cell.design is not None or not reliability):
        solver = design.criteria.solver
    given = study.cells({axis: [place] for axis, place in cell.places.items()})
    given |= {key: np.full((1, 1), value) for key, value in cell.sized.items()}
    solved = solver.solve(study, name, given, 1)
    located = solved
    if solver.method in ("monte_carlo", "subset") and not any(one.is_discrete for one in study.random.values()):
        located = Solver("form", solver.options).solve(study, name, given, 1)
    columns = zip(study.random, located["design_point"][0], located["importance"][0], strict=True)
    point = [(key, study.describe(key).unit, value, share) for key, value, share in columns if np.isfinite(value)]
    beta, status = float(solved["beta"][0]), Status(solved["status"][0])
    target = targets.get(name)
    is_met = target is not None and bool(meets(solved["beta"], solved["status"], np.array(target))[0])
    method = Method(solved["method"][0]).name.lower()
    caution = CAUTIONS.get(status, "")
    if solver.method in ("form", "sorm"):
        caution = "; ".join(filter(None, [f"this β is by {solver.method.upper()}, and unchecked by sampling", caution]))
    elif solver.method == "auto":
        method = f"auto: {method}"
    pf = float(solved["pf"][0])
    return Judged(beta, status == Status.NO_FAILURE, pf, method, caution, target, is_met, point)


def _raised_flags(scope: Nominal) -> Iterator[str]:
    for name in scope.study.model.flag_bits:
        with suppress(MissingInput):
            if np.any(scope.model.value(name)):
                yield name


def _require_agreement(plan: Plan, name: str, worked: Any, stored: Any) -> None:
    if not np.isclose(plain(worked), stored, rtol=1e-6, atol=1e-9, equal_nan=True):
        raise StudyError(
            f"{plan.study.source}: {name} is now {plain(worked):.6g}, and the results hold {stored:.6g}, so the sheet "
            "would not be that of the results. Run the study again with this version of ferromodel."
        )


def _require_the_stored_sweep(plan: Plan, found: Found, cell: Cell, results: Mapping[str, Term]) -> None:
    """The sweep shows the study without its calibrated and sized values."""
    if found.sweep is None or cell.sized or found.learned.factors:
        return
    for name, term in results.items():
        if name in found.sweep.data_vars and term.label and not term.label.word:
            stored = found.sweep[name].isel(cell.places, missing_dims="ignore")
            _require_agreement(plan, name, term, float(stored))


def _is_stated(entry: Line | Forces) -> bool:
    return isinstance(entry, Line) and entry.label.origin in _STATED


def _worked(layout: Layout) -> Entries:
    return [entry for entry in layout.taken() if not _is_stated(entry)]


def _is_an_absent_part(study: ParsedStudy, label: Label, term: Term) -> bool:
    """Any other default of zero, such as no share of the live load being sustained, can decide a verdict."""
    spec = study.model.inputs.get(label.name)
    is_a_part = spec is not None and (bool(spec.part) or spec.unit in ("mm", "mm^2"))
    return label.origin == "default" and not label.word and term.value == 0 and is_a_part


def _inputs(scope: RecordingScope, layout: Layout) -> list[Line]:
    """Those that were read, in the model's order, less the defaults of zero that stand for absent parts."""
    for term in scope.book.names.values():
        label = term.label
        if label and label.origin in _STATED and not _is_an_absent_part(scope.study, label, term):
            layout.line(term)
    order = {name: place for place, name in enumerate(scope.study.model.inputs)}
    stated = [line for line in layout.lines.values() if _is_stated(line)]
    return sorted(stated, key=lambda line: order.get(line.label.name, len(order)))


def _unchecked(plan: Plan, study: ParsedStudy, scope: Nominal, checks: Mapping[str, Any]) -> list[str]:
    design = _analysis(plan, "design")
    if design is None:
        of_the_code = ["the code's checks, which code_checks = true under [design] adds"] if study.model.checks else []
        return [*of_the_code, *scope.model.unchecked(set(scope.model.read))]
    judged = [*checks.values(), *(LIMIT_STATE + name for name in study.limit_states)]
    return list(code_checks.unchecked(study, judged, design.of_the_code))


def work(plan: Plan, found: Found, at: Mapping[str, Any]) -> Calculation:
    learned = found.learned
    study = learned.taught_to(plan.study).with_inputs(learned.factors)
    cell = chosen_cell.choose(study, found.design, at)
    member = cell.alone(study)
    given = cell.values(study) | {name: np.float64(value) for name, value in cell.sized.items()}
    origins = dict.fromkeys(learned.inputs, "fitted") | dict.fromkeys(learned.factors, "calibrated")
    origins |= {name: "design" for name, reason in cell.reasons.items() if reason in ("chosen", "nearest")}
    design = _analysis(plan, "design")
    every_check = design.criteria.checks if design else {}
    with np.errstate(all="ignore"), Nominal(member, given) as nominal, RecordingScope(member, given, origins) as scope:
        checks = {
            name: check
            for name, check in every_check.items()
            if not isinstance(check, CodeCheck) or check.applies(nominal)
        }
        sides = {name: _sides(scope, name, check) for name, check in checks.items()}
        results = {name: scope.term(name) for name in _result_names(study)}
        margins = {name: scope.term(LIMIT_STATE + name) for name in study.limit_states}
        _require_the_stored_sweep(plan, found, cell, results)
        wanted = [*(term for pair in sides.values() for term in pair), *results.values(), *margins.values()]
        layout = Layout(scope.book, wanted)
        inputs = _inputs(scope, layout)
        checked = []
        for name, check in checks.items():
            if cell.design is not None:
                stored = float(cell.design["margin"].sel(check=name))
                _require_agreement(plan, f"the margin of {name}", check.margin(scope), stored)
            pair: Any = tuple(map(layout.line, sides[name])) or None
            clause = check.declared.clause if isinstance(check, CodeCheck) else check.text
            is_met = bool(check(nominal) == 1)
            checked.append(Checked(name, clause, isinstance(check, CodeCheck), is_met, pair, _worked(layout)))
        lines = [layout.line(term) for term in results.values()]
        entries = _worked(layout)
        limit_states = []
        for name, margin in margins.items():
            layout.line(margin)
            limit_states.append(WorkedLimitState(name, _worked(layout), _judged(plan, study, cell, name)))
        return Calculation(
            plan=plan,
            cell=cell,
            found=found,
            inputs=inputs + [line for line in layout.lines.values() if _is_stated(line) and line not in inputs],
            checks=checked,
            inapplicable=[name for name in every_check if name not in checks],
            entries=entries,
            results=lines,
            variables=account.variable_rows(member) if any(state.judged for state in limit_states) else [],
            limit_states=limit_states,
            flags=list(_raised_flags(nominal)),
            assumptions=list(scope.model.assumptions),
            unchecked=_unchecked(plan, member, scope, checks),
        )
