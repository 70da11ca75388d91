"""A study's entries for the columns of a table: headers, expressions, defaults and maps."""

import re
from collections.abc import Iterable, Mapping
from typing import Any

import numpy as np

from ferromodel.errors import suggest
from ferromodel.faults import Bad, Faults, joined
from ferromodel.mechanics.arrays import Array
from ferromodel.models.declare import Input
from ferromodel.reading import units
from ferromodel.reading.files import InputFolder
from ferromodel.reading.tables import account, columns
from ferromodel.reading.tables.cells import tidy, word_key
from ferromodel.reading.tables.columns import ReadColumn, Values
from ferromodel.reading.tables.sheet import Sheet
from ferromodel.study.axes import values
from ferromodel.study.file import schema, validation
from ferromodel.study.formulas import expressions
from ferromodel.unit_names import UNKNOWN_UNIT, with_unit

from . import column_formulas, column_values


def _with_position_as_text(entry: Any) -> Any:
    """`column = 2` stands for `column = "#2"`."""
    if isinstance(entry, dict) and type(entry.get("column")) is int:
        return entry | {"column": f"#{entry['column']}"}
    return entry


def headers_in(entries: Iterable[Any]) -> list[str]:
    """What the entries may use as headers, to find the header row by."""
    entries = map(_with_position_as_text, entries)
    named = [entry.get("column") or entry.get("expression") if isinstance(entry, dict) else entry for entry in entries]
    texts = [text for text in named if isinstance(text, str)]
    words = [word for text in texts for word in re.sub(r"[-+*/()]", " ", text).split()]
    return texts + [word for word in words if not units.is_unit(word) or len(word) == 1]


class Columns:
    """Reads entries such as `width = "b"` or `depth = "h - cover"`. Expressions see the other entries."""

    def __init__(
        self,
        sheet: Sheet,
        entries: Mapping[str, Any],
        specs: Mapping[str, Input],
        constants: Mapping[str, Any],
        own_units: Mapping[str, str],
        dash: column_values.Dash = "zero",
    ) -> None:
        self.sheet = sheet
        self.entries = entries
        self.specs = specs
        self.constants = constants
        self.own_units = own_units  # of the study's own names
        self.dash = dash
        self.used: set[int] = set()
        self.read_columns: dict[int, ReadColumn] = {}
        self._doubts: list[str] = []
        self._notes: list[str] = []
        self._read: dict[str, Values | None] = {}
        self._reasons: list[dict[int, str]] = []
        self._texts: set[str] = set()

    def _column(self, entry: schema.Column, spec: Input | None, target: str) -> Values:
        assert entry.column is not None
        index = self.sheet.column(entry.column)
        heading = self.sheet.headings[index]
        request = column_values.request(entry, spec, target, self.dash, heading.text)
        are_cubes = spec is not None and spec.cylinder and (entry.unit or "").upper() == "K"
        column = columns.read(self.sheet, index, request._replace(stated="kg/cm2") if are_cubes else request)
        if are_cubes and spec is not None:
            column = column_values.cubes_as_cylinders(column, spec)
        elif (
            spec is not None
            and spec.cylinder
            and not entry.unit
            and column.units[0].text.lower().startswith(("kg", "ksc"))
        ):
            way = 'For cubes, give the column unit = "K", and for cylinders, unit = "kg/cm2".'
            self._doubts.append(f"reads {heading.text!r}, in kg/cm², as cylinder strengths. {way}")
        self.used.add(index)
        self.read_columns[index] = column
        unit = column.units[0]
        if heading.own.suffix and not unit.text and target == UNKNOWN_UNIT and not self._reasons:
            self._doubt_suffix(heading.text, heading.own.suffix)
        if spec is not None and entry.map is None:
            self._report_drawn(index, spec)
        return column.values

    def _doubt_suffix(self, header: str, suffix: str) -> None:
        if not units.is_unit(suffix) or units.conversion(suffix, UNKNOWN_UNIT)[0] != 1:
            way = f'To convert them, give the column unit = "{suffix}", and to keep them, unit = "1".'
            self._doubts.append(f"takes the numbers of {header!r} as they stand, and not as {suffix}. {way}")

    def _report_drawn(self, index: int, spec: Input) -> None:
        header = self.sheet.headings[index].text
        drawn = {text: values.as_drawn(text, spec) for text in map(tidy, self.sheet.cells(index))}
        if became := [f"{text} as {with_unit(value, spec.unit)}" for text, value in drawn.items() if value is not None]:
            self._notes.append(f"reads, in {header!r}, {joined(became[:12])}.")

    def report(self, used: Array, is_series: bool, folder: InputFolder, faults: Faults, key: str) -> None:
        """Say what was read, once the rows that are `used` are known."""
        for text in self._doubts:
            faults.doubt(key, text)
        for text in self._notes:
            faults.note(key, text)
        account.ask(self.sheet, self.read_columns, used, is_series, faults, key)
        folder.listings[key] = account.listing(self.sheet, self.read_columns, used, key)

    def evaluate(self, formula: Any) -> Values:
        """An expression over the entries, the headers and the study's inputs."""
        expression = expressions.parse(formula)
        self._texts = {value[0] for kind, value in expression.steps if kind == "word"}
        self._reasons.append({})
        try:
            result = np.broadcast_to(expression(self), len(self.sheet.rows)).astype(float)
        finally:
            causes = self._reasons.pop()
        lost = np.flatnonzero(~np.isfinite(result)).tolist()
        return Values(
            np.where(np.isfinite(result), result, np.nan),
            {i: causes.get(i, f"{formula} is undefined") for i in lost},
        )

    def _entry(self, value: Any) -> schema.Column:
        if isinstance(value, dict):
            return validation.entry(schema.Column, _with_position_as_text(value))
        if not isinstance(value, str):
            return schema.Column(expression=value)
        # Text is a header, unless the sheet has none such and it looks like a formula or names an entry.
        formula = value in self.entries or re.search(r"[-+*/<>=^]|\w\(|^\d", value)
        return (
            schema.Column(expression=value)
            if formula and self.sheet.find(value) is None
            else schema.Column(column=value)
        )

    def read(self, value: Any, spec: Input | None, target: str = UNKNOWN_UNIT) -> Values:
        """One entry: a header, an expression, a constant, or a table that says more."""
        target = spec.unit if spec else target
        entry = self._entry(value)
        if (entry.column is None) == (entry.expression is None):
            raise Bad("needs either column or expression.")
        if entry.column is not None:
            return self._column(entry, spec, target)
        found = self.evaluate(entry.expression)
        factor, target = units.conversion(entry.unit or "", target)
        if self._is_converted_already(entry, factor, target):
            factor = 1.0
        return Values(found.numbers * factor, found.reasons, target)

    def _is_converted_already(self, entry: schema.Column, factor: float, target: str) -> bool:
        """Whether an expression's stated unit only repeats what its columns give. Doubts a conversion made twice."""
        expression = expressions.parse(entry.expression)
        indices = [self.sheet.find(name) for name in expression.names if name not in self.entries]
        read = [(self.sheet.headings[i], self.read_columns[i].units[0]) for i in indices if i in self.read_columns]
        converted = [(heading, unit) for heading, unit in read if unit.factor != 1]
        by_hand = column_formulas.converts_by_hand(expression)
        numbers = [value for kind, value in expression.steps if kind == "number"]
        for heading, unit in read:
            if unit.factor in numbers and unit.factor != 1 and unit.text not in heading.own.brackets:
                self._doubts.append(
                    f"converts {heading.text!r} from {unit.text} before {entry.expression!r} multiplies it by "
                    f"{unit.factor:g}. If that number is a conversion, remove it. If not, name it under [inputs]."
                )
            if heading.own.suffix and not unit.text and not (by_hand or entry.unit):
                self._doubt_suffix(heading.text, heading.own.suffix)
        if factor == 1 or not converted:
            return False
        kept_in = {name: found.unit for name in expression.names if (found := self._read.get(name)) is not None}
        self._reasons.append({})
        has_unit = column_formulas.has_unit_of_its_own(expression, self, kept_in, target)
        self._reasons.pop()
        if not has_unit and not any(number % 1000 == 0 for number in numbers):
            names = joined(repr(heading.text) for heading, _ in converted)
            self._doubts.append(
                f"converts {names} to N and mm, and then takes {entry.expression!r} to be in {entry.unit}. "
                "Remove unit, and write the expression in N and mm."
            )
        return has_unit and not by_hand

    def named(self, name: str) -> Values:
        if name not in self._read:
            self._read[name] = None  # while it is being read
            texts = self._texts
            try:
                entry = self.entries.get(name, {"column": name})
                self._read[name] = self.read(entry, self.specs.get(name), self.own_units.get(name, UNKNOWN_UNIT))
            except Bad:
                del self._read[name]
                raise
            finally:
                self._texts = texts
        found = self._read[name]
        # An entry such as fc = "0.8 * fc" means the column of that name.
        return found if found is not None else self.read({"column": name}, None)

    def _text(self, name: str) -> list[str] | None:
        """The column's text, where an expression compares it with text."""
        if name not in self._texts or name in self.specs:
            return None
        entry = self.entries.get(name, name)
        header = entry.get("column", name) if isinstance(entry, dict) else entry
        return self.sheet.words(self.sheet.column(header))

    def __getitem__(self, name: str) -> Array:
        if (text := self._text(name)) is not None:
            return np.array(text)
        if name not in self.entries and self.sheet.find(name) is None:
            if name == "row":
                return np.array([row.number for row in self.sheet.rows], dtype=float)
            if name in self.constants:
                return self.constants[name]
            known = [*self.entries, *filter(str.isidentifier, self.sheet.headers)]
            raise Bad(f"uses {name}, which is neither an entry of columns nor a header. {suggest(name, known)}")
        found = self.named(name)
        self._reasons[-1] = found.reasons | self._reasons[-1]
        return found.numbers

    def word(self, name: str, text: str) -> Array:
        seen = self._text(name)
        if seen is None:
            return values.choice_code(text, self.specs[name])
        spellings = {word_key(word): word for word in seen}
        if word_key(text) not in spellings:
            raise Bad(f"compares {name} with {text!r}, which no row holds. {suggest(text, filter(None, seen))}")
        return np.array(spellings[word_key(text)])
