"""The range of each output's mean and deviation."""

from collections.abc import Iterable, Iterator

from ferromodel.report import wording
from ferromodel.report.chapters.shared.chapter import Chapter, FigureKind, Finding, SideBySide
from ferromodel.report.chapters.shared.drawings import Drawing, subjects
from ferromodel.report.chapters.shared.rows import ends, span_with_unit

_OUTPUTS_IN_THE_ANSWER = 3


class UncertaintyChapter(Chapter):
    group = "uncertainty"
    figures_place = 4
    side_by_side = SideBySide("output", ("mean", "std"), {"mean": "mean of", "std": "deviation of"}, on_the_grid=True)

    def findings(self) -> Iterator[Finding]:
        for name in self.data["output"].values:
            means = ends(self.group, f"mean {name}", self.data["mean"].sel(output=name))
            deviations = ends(self.group, f"std {name}", self.data["std"].sel(output=name))
            yield from means
            yield from deviations
            mean, deviation = span_with_unit(means), span_with_unit(deviations)
            yield f"{name} has a mean of {mean} and a standard deviation of {deviation}."

    def answer(self) -> list[str]:
        return self.sentences()[:_OUTPUTS_IN_THE_ANSWER]

    def drawings(self) -> Iterator[Drawing]:
        for name in subjects(self.data, "output"):
            caption = f"The scatter of {wording.in_a_sentence(name)} in one cell, with its mean and quantiles."
            yield Drawing("histogram", caption, name)

    @staticmethod
    def figure_kinds() -> Iterable[FigureKind]:
        from . import figures

        return (figures.histogram,)
