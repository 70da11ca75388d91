"""A study's entries for the columns of a table: headers, expressions, defaults and maps."""

import re
from collections.abc import Iterable, Mapping
from typing import Any

import numpy as np

from ..errors import suggest
from ..faults import Bad
from ..mechanics.arrays import Array
from ..models.declare import Input
from ..reading import units
from ..reading.columns import BLANK_MARKS, ZERO_MARKS, Ambiguous, Values, cell_number, column_unit
from ..reading.sheets import Sheet, tidy
from ..unit_names import UNKNOWN_UNIT
from . import expressions, schema, shape, values


def headers_in(entries: Iterable[Any]) -> list[str]:
    """What the entries may use as headers, to find the header row by."""
    named = [entry.get("column") or entry.get("expression") if isinstance(entry, dict) else entry for entry in entries]
    texts = [text for text in named if isinstance(text, str)]
    return texts + [word for text in texts for word in re.sub(r"[-+*/()]", " ", text).split()]


class Columns:
    """Reads entries such as `width = "b"` or `depth = "h - cover"`. Expressions see the other entries."""

    def __init__(
        self,
        sheet: Sheet,
        entries: Mapping[str, Any],
        specs: Mapping[str, Input],
        constants: Mapping[str, Any],
    ) -> None:
        self.sheet = sheet
        self.entries = entries
        self.specs = specs
        self.constants = constants
        self.used: set[int] = set()
        self._read: dict[str, Values | None] = {}
        self._reasons: list[dict[int, str]] = []
        self._texts: set[str] = set()

    def _column(self, entry: schema.Column, spec: Input | None, target: str) -> Values:
        assert entry.column is not None
        index = self.sheet.column(entry.column)
        self.used.add(index)
        worded = bool(spec and spec.choices) or entry.map is not None
        unit, target = ("", target) if worded else column_unit(self.sheet, index, entry.unit, target)
        numbers = np.full(len(self.sheet.rows), np.nan)
        reasons = {}
        for i, cell in enumerate(self.sheet.cells(index)):
            text = tidy(cell)
            try:
                if entry.map is not None and text in entry.map:
                    numbers[i] = values.convert(entry.map[text], spec)[0]
                elif text.lower() in (*BLANK_MARKS, *ZERO_MARKS) and entry.default is not None:
                    numbers[i] = values.convert(entry.default, spec)[0]
                elif text.lower() in BLANK_MARKS:
                    raise Bad("is empty")
                elif spec and spec.choices:
                    numbers[i] = values.choice_code(text, spec)
                elif text.lower() in ZERO_MARKS:
                    numbers[i] = 0.0
                else:
                    numbers[i] = cell_number(self.sheet, cell, self.sheet.rows[i][0], unit, target)
            except Ambiguous:
                raise
            except Bad as fault:
                reasons[i] = f"{self.sheet.headers[index]} {str(fault).rstrip('.')}"
        return Values(numbers, reasons, target)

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
            return shape.entry(schema.Column, value)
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
        return Values(found.numbers * factor, found.reasons, target)

    def named(self, name: str) -> Values:
        if name not in self._read:
            self._read[name] = None  # while it is being read
            texts = self._texts
            try:
                self._read[name] = self.read(self.entries.get(name, {"column": name}), self.specs.get(name))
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
        return [tidy(cell) for cell in self.sheet.cells(self.sheet.column(header))]

    def __getitem__(self, name: str) -> Array:
        if (text := self._text(name)) is not None:
            return np.array(text)
        if name not in self.entries and self.sheet.find(name) is None:
            if name == "row":
                return np.array([number for number, _ in self.sheet.rows], dtype=float)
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
        if text not in seen:
            raise Bad(f"compares {name} with {text!r}, which no row holds. {suggest(text, filter(None, seen))}")
        return np.array(text)
