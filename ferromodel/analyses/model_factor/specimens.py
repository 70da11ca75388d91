"""From a table of tests to specimens: which rows can be used, and why the others cannot."""

from typing import NamedTuple

import numpy as np

from ferromodel.analyses.shared import alike
from ferromodel.faults import Bad, Faults, Reported
from ferromodel.models.declare import MissingInput
from ferromodel.reading.files import InputFolder
from ferromodel.reading.tables import rows as table_rows
from ferromodel.reading.tables.columns import Values
from ferromodel.reading.tables.row_lists import with_reasons
from ferromodel.study.evaluation.scope import Scope
from ferromodel.study.evaluation.tracing import trace
from ferromodel.study.study import ParsedStudy

from . import mapping
from .table import TestsTable


class Specimens(NamedTuple):
    """The rows of a test table that at least one output can use."""

    rows: np.ndarray  # their numbers in the file
    labels: np.ndarray
    groups: np.ndarray
    modes: np.ndarray | None
    inputs: dict[str, np.ndarray]
    measured: dict[str, np.ndarray]  # NaN where this output cannot use the row
    rejected: list[tuple[int, str]]
    filtered: list[int]


def _arrays(study: ParsedStudy, inputs: dict[str, Values], rows: np.ndarray) -> dict[str, np.ndarray]:
    """Inputs for some rows. A value that no prediction reads is filled in; a column of zeros is no part."""
    arrays = {}
    for name, column in inputs.items():
        known = column.numbers[~np.isnan(column.numbers)]
        numbers = np.where(np.isnan(column.numbers[rows]), known[0] if known.size else 1.0, column.numbers[rows])
        if study.describe(name).choices:
            numbers = numbers.astype(np.int64)
        arrays[name] = numbers if numbers.any() else numbers.dtype.type(0)
    return arrays


def _unusable(study: ParsedStudy, output: str, inputs: dict[str, Values], size: int, faults: Faults) -> dict[int, str]:
    """Rows that lack a value which `output` reads for that row, or that describe an impossible member."""
    reasons: dict[int, str] = {}
    read: set[str] = set()
    for rows, states in alike.groups({name: column.numbers for name, column in inputs.items()}, size):
        given = _arrays(study, inputs, rows)
        try:
            names = trace(study, output, given=given).names
        except MissingInput as missing:
            if alike.MISSING not in states.values():
                way = "Map a column to it under columns, or give it under [inputs]."
                raise Bad(f"needs {missing.name}. {way}") from None
            names = frozenset(inputs)
        read |= names
        for name, column in inputs.items():
            if name in names:
                reasons |= {i: column.reasons[i] for i in rows.tolist() if i in column.reasons}
        with Scope(study, study.cells({}) | given) as scope:
            for rule in (rule for rule in study.model.rules.values() if rule.key in names):
                broken = np.broadcast_to(np.ravel(scope.model.breaks(rule)), len(rows))
                reasons = dict.fromkeys(rows[broken].tolist(), f"{rule.key} {rule.problem}") | reasons
    from_the_study = read - set(inputs)
    if axes := [name for name in study.grid if name in from_the_study]:
        way = "Map a column or a constant to it under columns."
        raise Bad(f"depends on the axis {axes[0]}, which the table lacks. {way}")
    if shared := [name for name in (*study.inputs, *study.derived) if name in from_the_study]:
        faults.note("[tests]", f"takes these from the study, alike for every specimen: {', '.join(shared)}.")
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
    rejected: set[tuple[int, str]] = set()
    measured = {}
    for output, column in mapped.measured.items():
        with faults.at(f"[tests] measured.{output}"):
            not_positive = np.flatnonzero(column.numbers <= 0).tolist()
            reasons = dict.fromkeys(not_positive, f"the measured {output} is not above 0")
            reasons |= column.reasons | _unusable(study, output, mapped.inputs, size, faults)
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
    return Specimens(
        rows=numbers[rows],
        labels=texts.get("label", np.array([f"row {number}" for number in numbers[rows]], dtype=object)),
        groups=texts.get("group", np.full(len(rows), "", dtype=object)),
        modes=texts.get("mode"),
        inputs=_arrays(study, mapped.inputs, rows),
        measured={output: column[rows] for output, column in measured.items()},
        rejected=sorted(rejected),
        filtered=numbers[filled & ~wanted].tolist(),
    )
