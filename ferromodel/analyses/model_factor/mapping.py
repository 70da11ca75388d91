"""Which column of a table of tests is which: inputs, measurements, labels and the filter."""

from collections.abc import Collection
from contextlib import suppress
from difflib import get_close_matches
from typing import Any, NamedTuple

import numpy as np

from ferromodel.errors import same_word
from ferromodel.faults import Bad, Faults, Reported, joined
from ferromodel.mechanics.arrays import Array
from ferromodel.reading.files import InputFolder
from ferromodel.reading.tables import choosing, column_units
from ferromodel.reading.tables.cells import tidy
from ferromodel.reading.tables.columns import BLANKS, DASHES, NoValue, Reason, Values
from ferromodel.reading.tables.headings import folded, label
from ferromodel.reading.tables.sheet import Sheet
from ferromodel.study.axes import values
from ferromodel.study.study import ParsedStudy
from ferromodel.study.tables.columns import Columns, headers_in

from .table import TestsTable


class Mapped(NamedTuple):
    """The columns that the study uses, in every row of the sheet."""

    reader: Columns
    inputs: dict[str, Values]
    measured: dict[str, Values]
    texts: dict[str, list[str]]  # of group, label and mode
    keep: Values  # the filter
    marks: list[dict[str, str]]  # of each row: what its texts say beside their numbers


def _settable_names(study: ParsedStudy) -> list[str]:
    """The names that a column may give a value."""
    random = [name for name, variable in study.random.items() if not variable.model_factor]
    return list(
        dict.fromkeys([*study.model.inputs, *study.inputs, *study.grid, *study.listed, *study.derived, *random])
    )


def _entries(table: TestsTable) -> list[Any]:
    return [*table.measured.values(), *table.columns.values(), table.group, table.label]


def _measured(study: ParsedStudy, table: TestsTable, columns: Columns, faults: Faults) -> dict[str, Values]:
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
                words = sheet.groups(header) if key == "group" else sheet.words(index)
                texts[key] = list(map(tidy, sheet.cells(index))) if key == "label" else words
    return texts


def _own_column(study: ParsedStudy, sheet: Sheet, name: str) -> int | None:
    """The column that is headed with an input's name, perhaps followed by a unit of the input's kind."""
    if (index := sheet.find(name, loosely=False)) is not None:
        codes = [tidy(cell) for cell in sheet.cells(index)]
        # Labs head their specimens' own names with "Code".
        is_label = name == "code" and not any(same_word(code, study.describe(name).choices) for code in codes)
        return None if is_label else index
    for index, heading in sheet.headings.items():
        with suppress(Bad):
            has_name = folded(heading.own.stem) == folded(name) and heading.own.suffix
            is_another_input = heading.own.bare in study.model.inputs or heading.text in study.model.inputs
            if (
                has_name
                and not is_another_input
                and column_units.from_heading(heading, None, study.describe(name).unit).text
            ):
                return index
    return None


def _of_notation(study: ParsedStudy, key: str, entry: Any, columns: Columns, faults: Faults) -> dict[str, Values]:
    """The inputs that a column in a notation, such as 4D19, stands for. A dash is no bars."""
    sheet = columns.sheet
    notation = study.model.notations[key]
    header = entry.get("column") if isinstance(entry, dict) and set(entry) == {"column"} else entry
    if not isinstance(header, str):
        raise Bad("is a notation. Give the header of its column, and nothing else.")
    index = sheet.column(header)
    columns.used.add(index)
    numbers = np.full((len(notation.sets), len(sheet.rows)), np.nan)
    reasons = {}
    became = {}
    for i, text in enumerate(map(tidy, sheet.cells(index))):
        if text.lower() in DASHES:
            numbers[0, i] = 0.0
            continue
        try:
            inputs = values.of_notation(text, notation)
        except Bad as fault:
            reasons[i] = Reason.from_fault(header, NoValue("blank") if text.lower() in BLANKS else fault)
        else:
            numbers[:, i] = list(inputs.values())
            became[text] = values.what_it_became(text, inputs, study.model)
    for text in list(became.values())[:12]:
        faults.note(f"[tests] {key}", text)
    return {
        name: Values(row, {i: reason for i, reason in reasons.items() if np.isnan(row[i])})
        for name, row in zip(notation.sets, numbers, strict=True)
    }


def _one_word(study: ParsedStudy, sheet: Sheet, name: str, entry: Any) -> str | None:
    """The choice that an entry such as support = "simple" makes for every row. A header of that name comes first."""
    if not isinstance(entry, str) or sheet.find(entry) is not None:
        return None
    return same_word(entry, study.describe(name).choices)


def _inputs(study: ParsedStudy, table: TestsTable, columns: Columns, faults: Faults) -> dict[str, Values]:
    """The entries of `columns`, and then each column whose header is an input's name."""
    sheet = columns.sheet
    notations = study.model.notations
    # A header that an entry names outright, as in height = "depth", is not also taken for the input of that name.
    headers = [entry.get("column") if isinstance(entry, dict) else entry for entry in _entries(table)]
    claimed = {folded(label(header).bare) for header in headers if isinstance(header, str)}
    inputs: dict[str, Values] = {}
    for name in dict.fromkeys([*table.columns, *_settable_names(study), *notations]):
        with faults.at(f"[tests] columns.{name}" if name in table.columns else f"[tests] column {name}"):
            if name not in table.columns:
                index = None if name in table.measured or folded(name) in claimed else _own_column(study, sheet, name)
                if index is None or folded(sheet.headings[index].own.bare) in claimed:
                    continue
            if name in notations:
                read = _of_notation(study, name, table.columns.get(name, name), columns, faults)
            elif word := _one_word(study, sheet, name, table.columns.get(name)):
                read = {name: Values(np.full(len(sheet.rows), float(study.describe(name).choices.index(word))), {})}
            else:
                read = {name: columns.named(name)}
            if twice := [other for other in read if other in inputs]:
                raise Bad(f"gives {joined(twice)}, which another column gives too. Keep one of them.")
            inputs |= read
    return inputs


def _marks(study: ParsedStudy, table: TestsTable, sheet: Sheet, inputs: Collection[str]) -> list[dict[str, str]]:
    model = study.model
    keys = [name for name in inputs if name in model.inputs and model.inputs[name].mark]
    keys += [key for key, notation in model.notations.items() if set(notation.sets) <= set(inputs)]
    texts = {}
    for key in keys:
        entry = table.columns.get(key, key)
        header = entry.get("column") if isinstance(entry, dict) else entry
        if isinstance(header, str) and (index := sheet.find(header)) is not None:
            texts[key] = list(map(tidy, sheet.cells(index)))
    return [values.marks({key: cells[i] for key, cells in texts.items()}, model) for i in range(len(sheet.rows))]


def _possible(study: ParsedStudy, name: str, column: Values) -> Values:
    """`column` without the values that the input cannot have."""
    spec = study.model.inputs.get(name)
    if spec is None or spec.choices:
        return column
    broken = values.impossible(column.numbers, spec)
    reasons = dict(column.reasons)
    for i in np.flatnonzero(broken).tolist():
        value = column.numbers[i]
        reasons[i] = f"{name} = {value:g} must be {spec.limits}. {values.likely_meaning(value, spec)}".strip(". ")
    return Values(np.where(broken, np.nan, column.numbers), reasons)


def report_unusual(study: ParsedStudy, mapped: Mapped, rows: Array, faults: Faults) -> None:
    """An unusual value among the rows that are used is a doubt, unless its column has a unit."""
    reader = mapped.reader
    with_unit = [column.values for column in reader.read_columns.values() if column.units[0].text]
    for name, column in mapped.inputs.items():
        spec = study.model.inputs.get(name)
        if spec is None or not (warning := values.check(column.numbers[rows], spec)):
            continue
        if any(np.array_equal(other.numbers[rows], column.numbers[rows], equal_nan=True) for other in with_unit):
            faults.note(f"[tests] {name}", warning)
        else:
            faults.doubt(f"[tests] {name}", f"{warning} If it is meant as it stands, give the column its unit.")


def read(study: ParsedStudy, table: TestsTable, folder: InputFolder, faults: Faults) -> Mapped:
    settable = _settable_names(study)
    wanted = choosing.WantedHeaders(headers_in(_entries(table)), [*settable, *study.model.notations])
    sheet = choosing.read(folder, table, wanted, faults, "[tests] file")
    own_units = {name: study.describe(name).unit for name in settable}
    columns = Columns(sheet, table.columns, study.model.inputs, study.inputs, own_units)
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
        if name not in (*settable, *study.model.notations) and name not in mentioned:
            faults.add(f"[tests] columns.{name}", f"is used by nothing. {study.way_out_of_unknown(name, settable)}")
    if len(faults.errors) > errors_before:
        raise Reported
    for heading in (heading for i, heading in sheet.headings.items() if i not in columns.used):
        unmapped = set(settable) - {*inputs, "code"}
        near = [name for own in sorted(heading.own.names) for name in get_close_matches(own, unmapped, 1, 0.85)]
        for name in near[:1]:
            faults.doubt("[tests]", f"does not use the column {heading.text!r}. If it is {name}, map it under columns.")
    inputs = {name: _possible(study, name, column) for name, column in inputs.items() if name in settable}
    return Mapped(columns, inputs, measured, texts, keep, _marks(study, table, sheet, inputs))
