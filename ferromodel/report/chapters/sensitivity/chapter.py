"""What each output depends on most, of the random variables and of the axes."""

from collections.abc import Iterable, Iterator
from typing import ClassVar

import numpy as np
import xarray as xr

from ferromodel.engine.store import compact
from ferromodel.report import wording
from ferromodel.report.chapters.shared.chapter import Chapter, FigureKind, Finding
from ferromodel.report.chapters.shared.drawings import Drawing, free_axes, subjects
from ferromodel.report.chapters.shared.rows import SummaryRow, row
from ferromodel.report.labels import number

_NEGLIGIBLE = 1e-3  # of the largest index


def _sentence(subject: str, ranking: list[SummaryRow], floors: list[float], measure: str) -> str:
    """Names the first three parameters, and accounts for all the others."""
    above = [entry for entry, floor in zip(ranking, floors, strict=True) if not entry.value <= floor]
    if not above:
        return f"{subject} depends on none by more than a dummy input would, by {measure}. Raise samples."
    leaders = [above[0], *(entry for entry in above[1:3] if entry.value > _NEGLIGIBLE * above[0].value)]
    named = ", then ".join(f"{leader.statistic} ({number(leader.value, 2)})" for leader in leaders)
    sentence = f"{subject} depends most on {named}, by {measure}."
    if rest := above[len(leaders) :]:
        negligible = rest[0].value <= _NEGLIGIBLE * above[0].value
        size = "next to nothing" if negligible else f"{number(rest[0].value, 2)} or less"
        sentence += f" Not named: {len(rest)} more, at {size}."
    if len(above) < len(ranking):
        sentence += f" {len(ranking) - len(above)} cannot be told from a dummy input with no effect."
    return sentence


def _first_two_tie(indices: xr.DataArray, half_widths: xr.DataArray) -> bool:
    """Both arrays are in the order of the ranking."""
    return indices.size > 1 and bool(indices.values[0] - indices.values[1] <= np.hypot(*half_widths.values[:2]))


def _findings(data: xr.Dataset, group: str, among: str) -> Iterator[Finding]:
    key = data.attrs["ranked_by"]
    for name in data["output"].values:
        output = data.sel(output=name)
        if not (compact(output["status"]) == 0).any():
            continue
        indices = compact(output[key])
        axes = [dim for dim in indices.dims if dim != "parameter"]
        indices = indices.mean(axes, keep_attrs=True).compute()
        half_widths = compact(output[f"{key}_conf"]).mean(axes).compute()
        order = np.argsort(-indices.values, kind="stable")

        where = "mean over the cells" if axes else ""
        ranking = [row(group, f"{key} {name}", str(indices["parameter"].values[i]), indices[i], where) for i in order]
        yield from ranking

        measure = f"{key} averaged over the cells" if axes else key
        floors = (
            compact(output["dummy_floor"]).mean(axes).values
            if "dummy_floor" in output
            else np.full(len(order), -np.inf)
        )
        sentence = _sentence(f"Of the {among}, {name}", ranking, floors[order].tolist(), measure)
        ranked = order[indices.values[order] > floors[order]]
        if _first_two_tie(indices[ranked], half_widths[ranked]):
            sentence += " The first two cannot be told apart."
        yield sentence


class _RankingChapter(Chapter):
    over: ClassVar[str]
    among: ClassVar[str]  # what is ranked, in words

    def findings(self) -> Iterator[Finding]:
        return _findings(self.data, self.group, self.among)

    def drawings(self) -> Iterator[Drawing]:
        over, among = self.over, self.among
        for i, output in enumerate(subjects(self.data, "output")):
            name = wording.in_a_sentence(output)
            yield Drawing("sensitivity", f"Which {among} move {name} most. A longer bar matters more.", output, over)
            if "S2" in self.data:
                yield Drawing("interactions", f"Which pairs of {among} act together on {name}.", output, over)
            if "mu_star" in self.data:
                caption = f"The influence of the {among} on {name}: stronger to the right, less linear upward."
                yield Drawing("morris", caption, output, over)
            if i == 0 and free_axes(self.data["status"].sel(output=output)):
                caption = f"How the ranking of the {among} for {name} shifts along an axis."
                yield Drawing("ranking_shift", caption, output)

    @staticmethod
    def figure_kinds() -> Iterable[FigureKind]:
        from . import figures

        return figures.sensitivity, figures.interactions, figures.morris, figures.ranking_shift


class RandomVariablesChapter(_RankingChapter):
    group = "sensitivity"
    figures_place = 6
    over = "random"
    among = "random variables"

    def what_matters_most(self) -> list[str]:
        return self.sentences()


class AxesChapter(_RankingChapter):
    group = "grid_sensitivity"
    figures_place = 7
    over = "grid"
    among = "axes"
