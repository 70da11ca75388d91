"""The range of each nominal output, and what ends the capacity."""

from collections.abc import Iterable, Iterator, Sequence

import xarray as xr

from ferromodel.engine.store import compact
from ferromodel.faults import joined
from ferromodel.report import labels, look, wording
from ferromodel.report.chapters.shared import one_member
from ferromodel.report.chapters.shared.chapter import Chapter, FigureKind, Finding
from ferromodel.report.chapters.shared.drawings import Drawing, free_axes
from ferromodel.report.chapters.shared.rows import ends
from ferromodel.report.quantities import main_outputs, only_flags


def _modes_sentence(modes: xr.DataArray) -> str:
    phrases = []
    for code, word in enumerate(word.replace("_", " ") for word in modes.attrs["flag_meanings"].split()):
        share = float((modes == code).mean())
        if share == 1:
            phrases.append(word)
        elif share > 0:
            phrases.append(f"{word} ({100 * share:.3g} % of cells)")
    return f"The capacity is ended by {', '.join(phrases) or 'no defined mode'}."


def _shear_first(sweep: xr.Dataset) -> str:
    """The modes are those of flexure, which such a member does not reach."""
    share = float((compact(only_flags(sweep["flags"], ["shear_governs"])) != 0).mean()) if "flags" in sweep else 0
    where = "" if share == 1 else f" in {100 * share:.3g} % of cells"
    return f" That is in flexure: shear fails first{where}." if share else ""


def _response(outputs: Sequence[str]) -> Drawing:
    names = joined(map(wording.in_a_sentence, outputs))
    caption = f"The change in {names} along the axes that move it most. A ring marks a flagged cell."
    return Drawing("response", caption, ",".join(outputs))


class SweepChapter(Chapter):
    group = "sweep"
    figures_place = 1

    def findings(self) -> Iterator[Finding]:
        for name, array in self.data.data_vars.items():
            if not labels.is_coded(array):
                yield from ends(self.group, str(name), array)
        yield from self.what_governs()

    def answer(self) -> Iterator[str]:
        """The values of a study with one cell, unless it is about its tests or a design."""
        arrays = [self.data[name] for name in main_outputs(self.results)]
        if (
            arrays
            and all(array.size == 1 for array in arrays)
            and {"tests", "design"}.isdisjoint(self.results.children)
        ):
            yield f"{one_member.values_of(self.results, self.data)}."

    def what_governs(self) -> Iterator[str]:
        if (
            "failure_mode" in self.data
            and labels.is_coded(self.data["failure_mode"])
            and not one_member.before_the_design(self.results)
        ):
            yield _modes_sentence(compact(self.data["failure_mode"])) + _shear_first(self.data)

    def drawings(self) -> Iterator[Drawing]:
        if labels.listed(self.results, "section"):
            yield Drawing("section", "The cross-section, as the study describes it.")
        together = look.from_results(self.results).together
        if self.results.attrs["axes"]:
            yield from (_response(group) for group in together if group)
        for name in main_outputs(self.results):
            if free_axes(self.data[name]) and not any(name in group[1:] for group in together):
                yield _response([name])

    @staticmethod
    def figure_kinds() -> Iterable[FigureKind]:
        from . import figures, section

        return figures.response, figures.response_map, section.section
