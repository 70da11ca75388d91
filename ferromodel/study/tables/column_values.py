"""What the texts in a column stand for, where they are not plain numbers: words, grades, bars, dashes and maps."""

from functools import partial
from typing import Literal

import numpy as np

from ferromodel.models.declare import Input
from ferromodel.reading.tables.cells import tidy
from ferromodel.reading.tables.columns import BLANKS, DASHES, ColumnRequest, NoValue, ReadColumn
from ferromodel.study.axes import values
from ferromodel.study.file import schema
from ferromodel.unit_names import UNKNOWN_UNIT

Dash = Literal["zero", "missing"]  # in a table of members a dash is an absent part, and among readings a lost one


def _mapped(text: str, entry: schema.Column) -> object | None:
    table = {tidy(key): value for key, value in (entry.map or {}).items()}
    return table.get(text, {key.casefold(): value for key, value in table.items()}.get(text.casefold()))


def _value_of(entry: schema.Column, spec: Input | None, dash: Dash, text: str) -> float | None:
    if (mapped := _mapped(text, entry)) is not None:
        return values.convert(mapped, spec)[0]
    if text.lower() in (*BLANKS, *DASHES) and entry.default is not None:
        return values.convert(entry.default, spec)[0]
    if text.lower() in BLANKS:
        raise NoValue("blank")
    if spec is not None and spec.choices:
        return values.choice_code(text, spec)
    if text.lower() in DASHES:
        if dash == "missing":
            raise NoValue("dash")
        return 0.0
    return None if spec is None else values.as_drawn(text, spec)


def request(entry: schema.Column, spec: Input | None, target: str, dash: Dash, header: str) -> ColumnRequest:
    """A header such as P_kN may be a mere name, so its unit counts only where it is known what is wanted."""
    return ColumnRequest(
        target,
        entry.unit,
        spec.usual if spec else None,
        special=partial(_value_of, entry, spec, dash),
        is_words=bool(spec and spec.choices) or entry.map is not None,
        by_suffix=target != UNKNOWN_UNIT or not header.isidentifier(),
    )


def cubes_as_cylinders(column: ReadColumn, spec: Input) -> ReadColumn:
    """Strengths of cubes, by the ratio that a grade such as K-100 has. A cell that holds a grade has it already."""
    ratio = values.convert("K-100", spec)[0] / values.convert("100 kg/cm2", spec)[0]
    numbers = column.values.numbers * np.where(np.isnan(column.as_written), 1.0, ratio)
    return column._replace(values=column.values._replace(numbers=numbers))
