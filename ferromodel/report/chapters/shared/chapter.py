"""What the report asks of each analysis."""

from collections.abc import Callable, Iterable, Mapping
from typing import Any, ClassVar, NamedTuple

import xarray as xr

from .drawings import Drawing
from .one_member import before_the_design
from .rows import SummaryRow

Finding = str | SummaryRow
FigureKind = Callable[..., Any]  # a function of `ferromodel.plot`


class SideBySide(NamedTuple):
    """The variables of a group that are set beside those of other studies, and beside the sweep if on the grid."""

    dim: str  # whose entries the studies must share
    variables: tuple[str, ...]
    told: Mapping[str, str]  # those whose change is listed, each with the words that go before an entry's name
    on_the_grid: bool = False


class ReliabilityIndex(NamedTuple):
    """A β over the grid. The findings say what each axis does to it, and the page's controls offer it."""

    state: str
    note: str  # that must stand beside it wherever it is shown
    beta: xr.DataArray
    status: xr.DataArray
    target: float
    curves: str  # the kinds of figure that draw it along one axis and over two
    map: str


class Chapter:
    """The words and figures for one group of a result tree. Words are in English, with the user's own labels."""

    group: ClassVar[str]  # the chapter is left out where the results lack it
    figures_place: ClassVar[int] = 0  # figures come by their place, from the member to its design
    of_the_member_as_written: ClassVar[bool] = True  # and so not of one that a design has sized
    tables: ClassVar[Mapping[str, int]] = {}  # the exported tables that the page shows, each with its most rows
    tables_hold_its_rows: ClassVar[bool] = True  # so the page's summary leaves its rows out
    optional_columns: ClassVar[tuple[str, ...]] = ()  # of those tables, left out where they are empty
    side_by_side: ClassVar[SideBySide | None] = None

    def __init__(self, results: xr.DataTree) -> None:
        self.results = results
        self.data = results[self.group].dataset

    def told(self, sentences: Iterable[str]) -> str:
        """Some of its sentences as one finding, which says so if they are not about the member that was chosen."""
        text = " ".join(sentences)
        return before_the_design(self.results) + text if text and self.of_the_member_as_written else text

    def findings(self) -> Iterable[Finding]:
        """All its sentences, the most decisive first, and its rows of summary.csv."""
        return ()

    def sentences(self) -> list[str]:
        return [finding for finding in self.findings() if isinstance(finding, str)]

    def answer(self) -> Iterable[str]:
        """The sentences of its paragraph at the top of the report."""
        return ()

    def what_governs(self) -> Iterable[str]:
        return ()

    def what_matters_most(self) -> Iterable[str]:
        """Sentences on whose scatter is worth reducing. The report opens with the first one of any chapter."""
        return ()

    def ranges(self) -> Mapping[str, str]:
        """Those quantities of its rows that belong in the table of ranges, each with its label there."""
        return {}

    def indices(self) -> Iterable[ReliabilityIndex]:
        return ()

    def drawings(self) -> Iterable[Drawing]:
        """The figures that a run draws, with their captions.

        They may read only these results and those of earlier analyses, as they are drawn while the run goes on.
        """
        return ()

    @staticmethod
    def figure_kinds() -> Iterable[FigureKind]:
        """Its functions of `ferromodel.plot`. Import them here, since a run may never need matplotlib."""
        return ()
