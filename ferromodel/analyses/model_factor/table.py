"""The table [tests]."""

from pydantic import Field as Key

from ferromodel.study.file.schema import Bounds, ColumnEntry, Formula, Source, Table


class Prior(Table):
    cov: float = Key(gt=0, le=1)
    count: float = Key(gt=1)
    """The number of specimens that this knowledge is worth."""


class TestsTable(Source):
    file: str
    measured: dict[str, ColumnEntry] = Key(min_length=1)
    columns: dict[str, ColumnEntry] = {}
    group: str | None = None
    """The header that names each row's study or laboratory."""
    label: str | None = None
    mode: str | None = None
    """The header of the observed failure mode."""
    filter: Formula = None
    screen: bool = False
    """Leave flagged rows out of the model factor and the fit."""
    prior: Prior | None = None
    """Scatter known from other tests."""
    fit: dict[str, Bounds] = {}
    """Inputs to fit, each with its bounds."""
