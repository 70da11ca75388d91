"""From a table of tests to specimens: which column is which, which rows can be used, and why the others cannot."""

from difflib import get_close_matches
from typing import Any, NamedTuple

import numpy as np

from ...faults import Bad, Faults, Reported
from ...mechanics.arrays import Array
from ...models.declare import MissingInput
from ...reading import sheets
from ...reading.columns import Values, listed, misfits
from ...reading.files import Folder
from ...study import values
from ...study.columns import Columns, headers_in
from ...study.scope import Scope
from ...study.study import Study
from ...study.tracing import trace
from .table import TestsTable

_ZERO, _GIVEN, _MISSING = 0, 1, 2


class Specimens(NamedTuple):
    """The rows of a test table that at least one output can use."""

    rows: Array  # their numbers in the file
    labels: Array
    groups: Array
    modes: Array | None
    inputs: dict[str, Array]
    measured: dict[str, Array]  # NaN where this output cannot use the row
    rejected: list[tuple[int, str]]
    filtered: list[int]


class _Mapped(NamedTuple):
    """The columns that the study uses, in every row of the sheet."""

    sheet: sheets.Sheet
    used: set[int]
    inputs: dict[str, Values]
    measured: dict[str, Values]
    texts: dict[str, list[str]]  # of group, label and mode
    keep: Values  # the filter


def _settable_names(study: Study) -> list[str]:
    """The names that a column may give a value."""
    random = [name for name, variable in study.random.items() if not variable.model_factor]
    return list(dict.fromkeys([*study.model.inputs, *study.inputs, *study.grid, *study.derived, *random]))


def _entries(table: TestsTable) -> list[Any]:
    return [*table.measured.values(), *table.columns.values(), table.group, table.label]


def _measured(study: Study, table: TestsTable, columns: Columns, faults: Faults) -> dict[str, Values]:
    outputs = [*study.model.outputs, *study.outputs, *study.derived]
    numeric = [name for name in outputs if not study.describe(name).choices]
    measured = {}
    for name, entry in table.measured.items():
        with faults.at(f"[tests] measured.{name}"):
            if name not in numeric or name == "flags":
                raise Bad(f"is not an output. {study.way_out_of_unknown(name, numeric)}")
            measured[name] = columns.read(entry, None, study.describe(name).unit)
    return measured


def _texts(table: TestsTable, columns: Columns, faults: Faults) -> dict[str, list[str]]:
    sheet = columns.sheet
    texts = {}
    for key, header in (("group", table.group), ("label", table.label), ("mode", table.mode)):
        with faults.at(f"[tests] {key}"):
            if header:
                index = sheet.column(header)
                columns.used.add(index)
                texts[key] = sheet.groups(header) if key == "group" else list(map(sheets.tidy, sheet.cells(index)))
    return texts


def _inputs(study: Study, table: TestsTable, columns: Columns, faults: Faults) -> dict[str, Values]:
    """The entries of `columns`, and then each column whose header is an input's name."""
    inputs = {}
    for name in table.columns:
        with faults.at(f"[tests] columns.{name}"):
            inputs[name] = columns.named(name)
    # A header that an entry names outright, as in height = "depth", is not also taken for the input of that name.
    headers = [entry.get("column") if isinstance(entry, dict) else entry for entry in _entries(table)]
    claimed = {sheets.folded(header) for header in headers if isinstance(header, str)}
    for name in _settable_names(study):
        if name not in (*table.columns, *table.measured) and sheets.folded(name) not in claimed:
            with faults.at(f"[tests] column {name}"):
                if columns.sheet.find(name) is not None:
                    inputs[name] = columns.named(name)
    return inputs


def _possible(study: Study, name: str, column: Values, faults: Faults) -> Values:
    """`column` without the values that the input cannot have."""
    spec = study.model.inputs.get(name)
    if spec is None or spec.choices:
        return column
    broken = values.impossible(column.numbers, spec)
    reasons = dict(column.reasons)
    for i in np.flatnonzero(broken).tolist():
        value = column.numbers[i]
        reasons[i] = f"{name} = {value:g} must be {spec.limits}. {values.likely_meaning(value, spec)}".strip(". ")
    numbers = np.where(broken, np.nan, column.numbers)
    if warning := values.check(numbers, spec):
        faults.doubt(f"[tests] {name}", warning)
    return Values(numbers, reasons)


def _mapped(study: Study, table: TestsTable, folder: Folder, faults: Faults) -> _Mapped:
    settable = _settable_names(study)
    sheet = sheets.read(folder, table, [*headers_in(_entries(table)), *settable], faults, "[tests] file")
    columns = Columns(sheet, table.columns, study.model.inputs, study.inputs)
    errors_before = len(faults.errors)
    inputs = _inputs(study, table, columns, faults)
    measured = _measured(study, table, columns, faults)
    texts = _texts(table, columns, faults)
    keep = Values(np.ones(len(sheet.rows)), {})
    if table.filter is not None:
        with faults.at("[tests] filter"):
            keep = columns.evaluate(table.filter)
    mentioned = " ".join(headers_in([*_entries(table), table.filter]))
    for name in table.columns:
        if name not in settable and name not in mentioned:
            faults.add(f"[tests] columns.{name}", f"is used by nothing. {study.way_out_of_unknown(name, settable)}")
    if len(faults.errors) > errors_before:
        raise Reported
    for header in (header for i, header in enumerate(sheet.headers) if i not in columns.used):
        for name in get_close_matches(sheets.folded(header), set(settable) - set(inputs), 1, 0.85):
            faults.doubt("[tests]", f"does not use the column {header!r}. If it is {name}, map it under columns.")
    inputs = {name: _possible(study, name, column, faults) for name, column in inputs.items() if name in settable}
    return _Mapped(sheet, columns.used, inputs, measured, texts, keep)


def _arrays(study: Study, inputs: dict[str, Values], rows: Array) -> dict[str, Array]:
    """Inputs for some rows. A value that no prediction reads is filled in; a column of zeros is no part."""
    arrays = {}
    for name, column in inputs.items():
        known = column.numbers[~np.isnan(column.numbers)]
        numbers = np.where(np.isnan(column.numbers[rows]), known[0] if known.size else 1.0, column.numbers[rows])
        if study.describe(name).choices:
            numbers = numbers.astype(np.int64)
        arrays[name] = numbers if numbers.any() else numbers.dtype.type(0)
    return arrays


def _rows_alike(inputs: dict[str, Values], size: int) -> list[tuple[Array, bool]]:
    """Sets of rows with the same parts and the same blanks, which read the same inputs, and whether they are whole."""
    states = [
        np.select([np.isnan(column.numbers), column.numbers != 0], [_MISSING, _GIVEN], _ZERO)
        for column in inputs.values()
    ]
    patterns = np.array([np.full(size, _ZERO), *states]).T
    return [
        (np.flatnonzero((patterns == pattern).all(axis=1)), _MISSING not in pattern)
        for pattern in np.unique(patterns, axis=0)
    ]


def _unusable(study: Study, output: str, inputs: dict[str, Values], size: int, faults: Faults) -> dict[int, str]:
    """Rows that lack a value which `output` reads for that row, or that describe an impossible member."""
    reasons: dict[int, str] = {}
    read: set[str] = set()
    for rows, whole in _rows_alike(inputs, size):
        given = _arrays(study, inputs, rows)
        try:
            names = trace(study, output, given=given).names
        except MissingInput as missing:
            if whole:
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


def read(study: Study, table: TestsTable, folder: Folder, faults: Faults) -> Specimens:
    mapped = _mapped(study, table, folder, faults)
    sheet = mapped.sheet
    size = len(sheet.rows)
    numbers = np.array([number for number, _ in sheet.rows], dtype=int)
    # What stands to the right of every column in use may be a list of its own.
    width = max(mapped.used, default=0) + 1
    filled = np.array([any(map(sheets.tidy, row[:width])) for _, row in sheet.rows], dtype=bool)
    wanted = filled & (mapped.keep.numbers != 0)
    rejected: set[tuple[int, str]] = set()
    measured = {}
    for output, column in mapped.measured.items():
        with faults.at(f"[tests] measured.{output}"):
            not_positive = np.flatnonzero(column.numbers <= 0).tolist()
            reasons = dict.fromkeys(not_positive, f"the measured {output} is not above 0")
            reasons |= column.reasons | _unusable(study, output, mapped.inputs, size, faults)
            reasons |= mapped.keep.reasons | misfits(sheet)
            lost = [(int(numbers[i]), reasons[i]) for i in sorted(reasons) if wanted[i]]
            which = f" (for {output})" if len(mapped.measured) > 1 else ""
            rejected |= {(row, reason + which) for row, reason in lost}
            usable = wanted & ~np.isin(np.arange(size), list(reasons))
            if not usable.any():
                raise Bad(f"has no usable row in {sheet.file}. {listed(lost) or 'Check the filter and the file'}.")
            measured[output] = np.where(usable, column.numbers, np.nan)
    if len(measured) < len(mapped.measured):
        raise Reported
    if rejected:
        count = len({row for row, _ in rejected})
        faults.doubt("[tests]", f"cannot use {count} row(s) of {sheet.file}: {listed(sorted(rejected))}.")
    rows = np.flatnonzero(~np.isnan(list(measured.values())).all(axis=0))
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
