"""The member's curves to failure, which are drawn and have no sentence."""

from collections.abc import Iterable, Iterator

from ferromodel.report.chapters.shared.chapter import Chapter, FigureKind
from ferromodel.report.chapters.shared.drawings import Drawing


class CurvesChapter(Chapter):
    group = "curves"
    figures_place = 2

    def drawings(self) -> Iterator[Drawing]:
        yield Drawing("moment_curvature", "Moment against curvature, to failure. Any measurements are dotted.")
        if "load" in self.data:
            yield Drawing("load_deflection", "Load against deflection, up to the peak. Any measurements are dotted.")

    @staticmethod
    def figure_kinds() -> Iterable[FigureKind]:
        from . import figures

        return figures.moment_curvature, figures.load_deflection
