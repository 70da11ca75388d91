"""From a table of tests to specimens: which rows can be used, and why the others cannot."""

from collections.abc import Collection, Iterator, Mapping
from functools import partial
from typing import NamedTuple

import numpy as np

from ferromodel.analyses.shared import alike
from ferromodel.faults import Bad, Faults, Reported
from ferromodel.mechanics.arrays import Mask
from ferromodel.models.declare import MissingInput, Rule
from ferromodel.reading.files import InputFolder
from ferromodel.reading.tables import rows as table_rows
from ferromodel.reading.tables.row_lists import with_reasons
from ferromodel.study.axes.grid import Axis
from ferromodel.study.evaluation.nominal import Nominal
from ferromodel.study.evaluation.scope import Scope
from ferromodel.study.evaluation.tracing import trace
from ferromodel.study.study import ROW, ParsedStudy, Rows

from . import borrowing, mapping
from .table import TestsTable


class Specimens(NamedTuple):
    """The rows of a test table that at least one output can use."""

    rows: np.ndarray  # their numbers in the file
    labels: np.ndarray
    groups: np.ndarray
    modes: np.ndarray | None
    members: Rows
    measured: dict[str, np.ndarray]  # NaN where this output cannot use the row
    rejected: list[tuple[int, str]]
    filtered: list[int]

    @property
    def inputs(self) -> Mapping[str, np.ndarray]:
        """Each column, with some value of its own in any gap."""
        return self.members.axis.sets


def _axis(study: ParsedStudy, mapped: mapping.Mapped, rows: np.ndarray, with_gaps: bool = True) -> Axis:
    """Some rows as listed cases. Without gaps, an empty cell is filled in, to see if a prediction would read it."""
    sets = {}
    gaps = {}
    for name, column in mapped.inputs.items():
        known = column.numbers[~np.isnan(column.numbers)]
        empty = np.isnan(column.numbers[rows])
        numbers = np.where(empty, known[0] if known.size else 1.0, column.numbers[rows])
        numbers = numbers.astype(np.int64) if study.describe(name).choices else numbers
        sets[name] = numbers if numbers.any() else numbers[0]  # a column of zeros is no part
        # A cell with no reason to be empty belongs to bars that the specimen does not have.
        gap = empty & (with_gaps | ~np.isin(rows, list(column.reasons)))
        if gap.any() and name in study.model.inputs:
            gaps[name] = gap
    return Axis(np.arange(len(rows)), "1", sets=sets, gaps=gaps, marks=[mapped.marks[i] for i in rows])


def _broken_rules(tested: ParsedStudy, read: Collection[str]) -> Iterator[tuple[Mask, str]]:
    """The rows that describe an impossible member. A column may overrule what the study says of the same thing."""
    columns = tested.grid[ROW].sets
    given = tested.nominal_names()
    with Scope(tested, tested.mesh({ROW: slice(None)})) as scope:
        for rule in tested.model.rules.values():
            related = {rule.key, *rule.beside} & given
            overruled = rule.beside and related & columns.keys() and related - columns.keys()
            if rule.key in read and not overruled:
                yield scope.evaluate(partial(_breaks, rule)), f"{rule.key} {rule.problem}"


def _breaks(rule: Rule, nominal: Nominal) -> Mask:
    return nominal.model.breaks(rule)


def _unusable(study: ParsedStudy, output: str, mapped: mapping.Mapped, every: Rows) -> dict[int, str]:
    """Rows that lack a value which `output` reads for that row, or that describe an impossible member."""
    inputs = mapped.inputs
    reasons: dict[int, str] = {}
    numbers = {name: column.numbers for name, column in inputs.items()}
    for rows, states in alike.groups(numbers, len(every.axis.values)):
        tested = study.of_rows(every._replace(axis=_axis(study, mapped, rows, with_gaps=False)))
        try:
            names = trace(tested, output).names
        except MissingInput as missing:
            if alike.MISSING not in states.values():
                way = "Map a column to it under columns, or give it under [inputs]."
                raise Bad(f"needs {missing.name}. {way}") from None
            reasons |= dict.fromkeys(rows.tolist(), f"{missing.name} is missing")
            names = frozenset(inputs)
        for name, column in inputs.items():
            if name in names:
                reasons |= {i: column.reasons[i] for i in rows.tolist() if i in column.reasons}
        if axes := [name for name in study.grid if name in names and name not in inputs]:
            way = "Map a column or a constant to it under columns."
            raise Bad(f"depends on the axis {axes[0]}, which the table lacks. {way}")
        for broken, problem in _broken_rules(tested, names):
            reasons = dict.fromkeys(rows[np.broadcast_to(np.ravel(broken), len(rows))].tolist(), problem) | reasons
    return reasons


def read(study: ParsedStudy, table: TestsTable, folder: InputFolder, faults: Faults) -> Specimens:
    mapped = mapping.read(study, table, folder, faults)
    reader = mapped.reader
    sheet = reader.sheet
    misfits = table_rows.misfits(sheet, reader.read_columns, is_series=False)
    size = len(sheet.rows)
    numbers = np.array([row.number for row in sheet.rows], dtype=int)
    # What stands to the right of every column in use may be a list of its own.
    width = max(reader.used, default=0) + 1
    filled = np.array([min(row.cells) < width for row in sheet.rows], dtype=bool)
    wanted = filled & (mapped.keep.numbers != 0)
    if not size:
        raise Bad(f"has no usable row in {sheet.file}. Put a row for each specimen under the header.")
    every = borrowing.rows_of(study, _axis(study, mapped, np.arange(size)), mapped.measured)
    rejected: set[tuple[int, str]] = set()
    measured = {}
    for output, column in mapped.measured.items():
        with faults.at(f"[tests] measured.{output}"):
            not_positive = np.flatnonzero(column.numbers <= 0).tolist()
            reasons = dict.fromkeys(not_positive, f"the measured {output} is not above 0")
            reasons |= column.reasons | _unusable(study, output, mapped, every)
            reasons |= mapped.keep.reasons | misfits.all
            lost = [(int(numbers[i]), reasons[i]) for i in sorted(reasons) if wanted[i]]
            which = f" (for {output})" if len(mapped.measured) > 1 else ""
            rejected |= {(row, reason + which) for row, reason in lost}
            usable = wanted & ~np.isin(np.arange(size), list(reasons))
            if not usable.any():
                raise Bad(
                    f"has no usable row in {sheet.file}. {with_reasons(lost) or 'Check the filter and the file'}."
                )
            measured[output] = np.where(usable, column.numbers, np.nan)
    if len(measured) < len(mapped.measured):
        raise Reported
    summaries = {int(numbers[i]): reason for i, reason in misfits.expected.items()}
    if summaries:
        faults.note(
            "[tests]", f"leaves out {len(summaries)} row(s) of {sheet.file}: {with_reasons([*summaries.items()])}."
        )
    if unexpected := sorted(pair for pair in rejected if pair[0] not in summaries):
        doubted = {row for row, _ in unexpected}
        way = table_rows.way_out(
            [row for row in numbers[wanted].tolist() if row not in doubted and row not in summaries]
        )
        faults.doubt("[tests]", f"cannot use {len(doubted)} row(s) of {sheet.file}: {with_reasons(unexpected)}. {way}")
    rows = np.flatnonzero(~np.isnan(list(measured.values())).all(axis=0))
    mapping.report_unusual(study, mapped, rows, faults)
    reader.report(rows, False, folder, faults, "[tests]")
    texts = {key: np.array(column, dtype=object)[rows] for key, column in mapped.texts.items()}
    members = every._replace(axis=_axis(study, mapped, rows))
    borrowing.report(study, members, measured, faults)
    return Specimens(
        rows=numbers[rows],
        labels=texts.get("label", np.array([f"row {number}" for number in numbers[rows]], dtype=object)),
        groups=texts.get("group", np.full(len(rows), "", dtype=object)),
        modes=texts.get("mode"),
        members=members,
        measured={output: column[rows] for output, column in measured.items()},
        rejected=sorted(rejected),
        filtered=numbers[filled & ~wanted].tolist(),
    )
