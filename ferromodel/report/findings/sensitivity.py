"""What each output depends on most, of the random variables and of the axes."""

from collections.abc import Iterator

import numpy as np
import xarray as xr

from ferromodel.engine.store import compact
from ferromodel.report.labels import number

from .drawings import Drawing, free_axes, subjects
from .rows import SummaryRow, row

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


def _findings(results: xr.DataTree, group: str, among: str) -> Iterator[str | SummaryRow]:
    key = results[group].attrs["ranked_by"]
    for name in results[group].dataset["output"].values:
        output = results[group].dataset.sel(output=name)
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


def _figures(results: xr.DataTree, group: str, over: str) -> Iterator[Drawing]:
    indices = results[group].dataset
    for i, name in enumerate(subjects(results, group, "output")):
        yield Drawing("sensitivity", name, over)
        if "S2" in indices:
            yield Drawing("interactions", name, over)
        if "mu_star" in indices:
            yield Drawing("morris", name, over)
        if i == 0 and free_axes(indices["status"].sel(output=name)):
            yield Drawing("ranking_shift", name)


def random_findings(results: xr.DataTree) -> Iterator[str | SummaryRow]:
    return _findings(results, "sensitivity", "random variables")


def grid_findings(results: xr.DataTree) -> Iterator[str | SummaryRow]:
    return _findings(results, "grid_sensitivity", "axes")


def random_figures(results: xr.DataTree) -> Iterator[Drawing]:
    return _figures(results, "sensitivity", "random")


def grid_figures(results: xr.DataTree) -> Iterator[Drawing]:
    return _figures(results, "grid_sensitivity", "grid")
