"""What a sheet says, as a list of blocks that the text and the page both set."""

import re
from collections.abc import Iterable, Iterator
from typing import Any, NamedTuple

from ferromodel._version import __version__
from ferromodel.calculation import symbols
from ferromodel.calculation.lines import Forces, Formula, Line
from ferromodel.calculation.sheet import Calculation, Checked, Judged
from ferromodel.calculation.terms import Label
from ferromodel.mechanics.sources import MARKS
from ferromodel.report import look, wording
from ferromodel.report.wording import tr
from ferromodel.study.building import figure_settings
from ferromodel.study.study import LIMIT_STATE
from ferromodel.unit_names import shown_unit

from . import formulas
from .formulas import Written


class Passage(NamedTuple):
    kind: str  # heading, paragraph, verdict, list, doubts, table, step or diagram
    body: Any


class WorkedStep(NamedTuple):
    title: str
    notes: list[str]
    symbol: Written
    stages: list[Written]  # the formula in symbols, and then in numbers
    result: str


def look_of(sheet: Calculation, language: str | None) -> look.Look:
    study = sheet.plan.study
    stored = figure_settings.stored(study.settings)
    declared: dict[str, Any] = {**study.model.inputs, **study.model.outputs, **study.model.steps}
    meanings = {name: spec.meaning for name, spec in declared.items() if spec.meaning != name}
    meanings |= {name: entry[-1] for name, entry in symbols.table()["others"].items()}
    meanings |= {f"state.{name}": entry[-1] for name, entry in symbols.table()["states"].items()}
    return look.Look(language or study.settings.language, stored.get("labels", {}), meanings=meanings)


def _number(value: float, digits: int = formulas.DIGITS) -> str:
    return formulas.number(value, digits).text


def _shown(value: float, unit: str) -> str:
    factor, name = shown_unit(unit)
    return f"{_number(value * factor)} {name}".strip()


def _value(line: Line) -> str:
    return wording.word(line.label.word) if line.label.word else _shown(line.value, line.label.unit)


def _result(line: Line) -> str:
    """In the unit that the formulas use, and then in the reader's."""
    unit = line.label.unit
    if unit == "N/mm":
        return f"{_number(line.value)} {unit}"
    if line.label.word or shown_unit(unit)[0] == 1:
        return _value(line)
    kept_in = unit.replace("*", "·").replace("^2", "²").replace("^3", "³")
    return f"{_number(line.value)} {kept_in} = {_value(line)}"


def _part(name: str) -> str:
    """A part of a section, or its state."""
    states = symbols.table()["states"]
    if name in states:
        return wording.own_name(f"state.{name}") or states[name][1]
    return wording.word(name)


def _meaning(label: Label) -> str:
    if label.own:
        name = label.name.removeprefix(LIMIT_STATE)
        return wording.state(name) if name == label.name else tr("Nominal margin of {name}", name=wording.state(name))
    words = wording.own_name(label.name) or label.meaning or wording.meaning(label.name)
    return ", ".join([words, *map(_part, label.of)])


def _title(label: Label) -> str:
    if label.origin == "step":
        return tr("Step towards: {name}", name=label.written)
    if not (label.meaning or label.own):
        return tr("Step towards: {name}", name=_meaning(label))
    return _meaning(label)


def _notes(line: Line) -> Iterator[str]:
    label = line.label
    if label.origin == "step":
        return
    if label.origin == "solved":
        yield tr("Solved numerically.")
    if label.written:
        yield tr("As written: {text}", text=label.written)
    if not label.own and wording.own_name(label.name) and any(mark in label.meaning for mark in MARKS):
        yield label.meaning  # a translation or a label of the user's own has lost the mark
    if label.source:
        yield label.source
    yield from line.sources


def _step(line: Line) -> Passage:
    stages = []
    if line.formula is not None:
        stages.append(formulas.in_symbols(line))
    if isinstance(line.formula, Formula):
        stages.append(formulas.in_numbers(line))
    return Passage(
        "step", WorkedStep(_title(line.label), list(_notes(line)), formulas.symbol(line), stages, _result(line))
    )


def _forces(forces: Forces) -> Iterator[Passage]:
    state = ", ".join(map(_part, forces.state))
    if forces.curvature is None:
        yield Passage(
            "paragraph", tr("First moments of area about the axis, which must sum to zero: {state}.", state=state)
        )
        moments = [row.force * (row.depth - forces.axis) for row in forces.rows]
        rows = [[tr("Part"), "A (mm²)", "y (mm)", "A × (y − c) (mm³)"]]
        for row, moment in zip(forces.rows, moments, strict=True):
            rows.append([_part(row.part), _number(row.force), _number(row.depth), _number(moment)])
        yield Passage("table", [*rows, [tr("Sum"), "", "", _total(moments)]])
        return
    yield Passage("paragraph", tr("Balance of forces, with tension positive: {state}.", state=state))
    yield Passage("diagram", (forces, [_part(row.part) for row in forces.rows]))
    rows = [[tr("Part"), "ε", "F (kN)", "y (mm)", "F × y (kN·m)"]]
    for part, force, depth, strain in forces.rows:
        rows.append([_part(part), *map(_number, (strain or 0.0, force / 1e3, depth, force * depth / 1e6))])
    moment = sum(row.force * row.depth for row in forces.rows) / 1e6
    yield Passage(
        "table", [*rows, [tr("Sum"), "", _total([row.force / 1e3 for row in forces.rows]), "", _number(moment)]]
    )


def _total(values: list[float]) -> str:
    """To the digits that the greatest of them is shown with."""
    total = sum(values)
    return _number(total if abs(total) > 5e-6 * max(map(abs, values), default=0) else 0.0)


def _entries(entries: Iterable[Line | Forces]) -> Iterator[Passage]:
    for entry in entries:
        if isinstance(entry, Forces):
            yield from _forces(entry)
        else:
            yield _step(entry)


def _cell(sheet: Calculation) -> Iterator[Passage]:
    study, cell = sheet.plan.study, sheet.cell
    reasons = {
        "asked": tr("as asked for"),
        "chosen": tr("the chosen design"),
        "nearest": tr("the nearest miss, as no design is feasible"),
        "costliest": tr("the case whose design costs most"),
        "last": tr("the last value on its axis"),
    }
    values = {name: study.grid[name].coordinate[place] for name, place in cell.places.items()} | cell.sized
    items = []
    for name, value in values.items():
        text = wording.word(value) if isinstance(value, str) else _shown(value, study.describe(name).unit)
        items.append(f"{name} = {text}: {reasons[cell.reasons[name]]}")
    yield Passage("heading", tr("The cell"))
    yield Passage("list", items) if items else Passage("paragraph", tr("The study has one cell."))
    if sheet.found.design is not None and cell.design is None:
        yield Passage("paragraph", tr("This is not the design that the study chose."))


def _inputs(sheet: Calculation) -> Passage:
    origins = {
        "given": tr("given"),
        "default": tr("default"),
        "mean": tr("centre of its distribution"),
        "fitted": tr("fitted to the tests"),
        "calibrated": tr("calibrated"),
        "design": tr("from the design"),
    }
    rows: list[list[Any]] = [[tr("Symbol"), tr("Value"), tr("Meaning"), tr("Name"), tr("Origin")]]
    for line in sheet.inputs:
        label = line.label
        origin = f"{origins[label.origin]}: {label.written}" if label.written else origins[label.origin]
        if label.origin == "default" and not label.own:
            recalled = getattr(sheet.plan.study.model.inputs.get(label.name), "default_text", "")
            origin += "".join(f" {mark}" for mark in MARKS if mark in recalled + label.meaning)
        meaning = re.split(r"[.;] ", _meaning(label))[0]
        rows.append(["" if label.word else formulas.symbol(line), _value(line), meaning, label.name, origin])
    return Passage("table", rows)


def _verdict(is_met: bool) -> str:
    return tr("met") if is_met else tr("NOT MET")


def _ratio(demand: Line, capacity: Line) -> str:
    """It has a meaning only where the capacity is positive."""
    return _number(demand.value / capacity.value, 4) if capacity.value > 0 else "–"


def _clause(check: Checked) -> str:
    return f"{check.clause} [M]" if check.is_the_codes else check.clause


def _check_name(check: Checked) -> str:
    return wording.word(check.name) if check.is_the_codes else wording.state(check.name)


def _beta(state: Judged) -> str:
    return f"β {'≥' if state.is_bound else '='} {_number(state.beta, 3)}"


def _summary(sheet: Calculation) -> Iterator[Passage]:
    rows = [[tr("Check"), tr("Demand"), tr("Capacity"), tr("Ratio"), tr("Verdict"), tr("Clause")]]
    for check in sheet.checks:
        sides = [*map(_value, check.sides), _ratio(*check.sides)] if check.sides else ["", "", ""]
        rows.append([_check_name(check), *sides, _verdict(check.is_met), _clause(check)])
    for name, _, state in sheet.limit_states:
        if state and state.target is not None:
            sides = [f"β = {_number(state.target, 3)}", _beta(state)]
            rows.append([wording.state(name), *sides, "", _verdict(state.is_met), tr("the study's target")])
    if rows[1:]:
        yield Passage("heading", tr("Summary of the checks"))
        yield Passage("table", rows)
    if any(check.is_the_codes for check in sheet.checks):
        yield Passage(
            "paragraph", tr("Clause numbers differ between editions. Check each against the one that you use.")
        )
    if sheet.inapplicable:
        names = ", ".join(map(wording.word, sheet.inapplicable))
        yield Passage("paragraph", tr("These do not apply to this cell: {names}.", names=names))
    meanings = sheet.plan.study.model.flag_bits
    flags = [f"{wording.word(name)}: {meanings[name].meaning}." for name in sheet.flags]
    if flags:
        yield Passage("heading", tr("Warnings about this cell"))
        yield Passage("doubts", flags)
    if sheet.found.warnings:
        yield Passage("heading", tr("Warnings about the whole study"))
        yield Passage("list", sheet.found.warnings)


def _check(check: Checked) -> Iterator[Passage]:
    yield Passage("heading", tr("Check: {name}", name=_check_name(check)))
    yield from _entries(check.entries)
    if check.sides is None:
        yield Passage("verdict", f"{check.clause}: {_verdict(check.is_met)}")
        return
    demand, capacity = (f"{side.label.symbol} = {_value(side)}" for side in check.sides)
    text = tr(
        "Demand {demand}; capacity {capacity}; ratio {ratio}",
        demand=demand,
        capacity=capacity,
        ratio=_ratio(*check.sides),
    )
    yield Passage("verdict", f"{text}: {_verdict(check.is_met)} ({_clause(check)})")


def _reliability(state: Judged) -> Iterator[Passage]:
    if state.point:
        yield Passage("paragraph", tr("The design point, which is the most probable point of failure:"))
        rows = [[tr("Variable"), tr("Value"), tr("Importance")]]
        rows += [[name, _shown(value, unit), _number(round(share, 3))] for name, unit, value, share in state.point]
        yield Passage("table", rows)
    else:
        yield Passage("paragraph", tr("No design point was found."))
    text = f"{_beta(state)}; pf {'≤' if state.is_bound else '='} {_number(state.pf, 3)} ({state.method})"
    if state.target is not None:
        text += f"; {tr('target')} β = {_number(state.target, 3)}: {_verdict(state.is_met)}"
    yield Passage("verdict", text)
    if state.caution:
        yield Passage("doubts", [f"{state.caution[0].upper()}{state.caution[1:]}."])


def opening(sheet: Calculation) -> Iterator[Passage]:
    if sheet.found.doubts:
        yield Passage("heading", tr("Doubts: this sheet may not answer the question that you meant to ask"))
        yield Passage("doubts", sheet.found.doubts)
    yield from _cell(sheet)
    yield from _summary(sheet)


def blocks(sheet: Calculation) -> Iterator[Passage]:
    yield from opening(sheet)
    yield Passage("heading", tr("Inputs"))
    yield _inputs(sheet)
    yield Passage(
        "paragraph",
        tr(
            "Formulas take N, mm and MPa, with depths from the compression face. Each shows the branch that applies, "
            "without the terms that are zero. [M] is recalled from the literature and not checked against it. "
            "[A] is an assumption."
        ),
    )
    for check in sheet.checks:
        yield from _check(check)
    if sheet.results:
        yield Passage("heading", tr("Results"))
        yield from _entries(sheet.entries)
        rows = [
            ["" if line.label.word else formulas.symbol(line), _value(line), _meaning(line.label)]
            for line in sheet.results
        ]
        yield Passage("table", [[tr("Symbol"), tr("Value"), tr("Meaning")], *rows])
    if sheet.variables:
        yield Passage("heading", tr("Random variables"))
        header = [tr("Variable"), tr("Distribution"), tr("Nominal value"), tr("Mean"), tr("Standard deviation")]
        yield Passage("table", [header, *([name, *map(wording.decimals, cells)] for name, *cells in sheet.variables)])
    for state in sheet.limit_states:
        yield Passage("heading", tr("Limit state: {name}", name=wording.state(state.name)))
        yield from _entries(state.entries)
        if state.judged:
            yield from _reliability(state.judged)
    if sheet.assumptions:
        yield Passage("heading", tr("Assumptions"))
        yield Passage("list", sheet.assumptions)
    yield Passage("heading", tr("Not checked"))
    yield Passage("list", sheet.unchecked or [tr("Anything that is not worked out above.")])
    origin = sheet.plan.origin
    yield Passage(
        "paragraph",
        tr(
            "ferromodel {version}; study {digest}. This sheet aids an engineer's judgement, and certifies no design.",
            version=__version__,
            digest=origin.hash[:12],
        ),
    )
