"""The rows of summary.csv, which the sentences also quote."""

from collections.abc import Callable, Iterable
from typing import NamedTuple

import xarray as xr

from ferromodel.engine.store import compact
from ferromodel.report import labels, slices


class SummaryRow(NamedTuple):
    analysis: str
    quantity: str
    statistic: str
    value: float  # in `unit`
    unit: str
    where: str = ""


def row(analysis: str, name: str, statistic: str, value: xr.DataArray, where: str = "") -> SummaryRow:
    """One value, in the unit that a reader sees."""
    unit = labels.shown_unit(labels.unit_of(value))[1]
    return SummaryRow(analysis, name, statistic, float(labels.in_shown_unit(value)), unit, where)


def ends(analysis: str, name: str, array: xr.DataArray) -> list[SummaryRow]:
    """The lowest and the highest value with their cells, or the one value of an array that has no axis."""
    array = compact(array)
    if not array.ndim:
        return [row(analysis, name, "value", array)]
    cells = {"lowest": slices.extreme(array), "highest": slices.extreme(array, highest=True)}
    return [row(analysis, name, end, array.isel(cell), labels.place(array, cell)) for end, cell in cells.items()]


def span(rows: Iterable[SummaryRow], written: Callable[[float], str] = labels.number) -> str:
    """Such as "2 to 5", or one number where both ends read the same."""
    return " to ".join(dict.fromkeys(written(end.value) for end in rows))


def span_with_unit(rows: list[SummaryRow]) -> str:
    return f"{span(rows)} {rows[0].unit}".rstrip()
