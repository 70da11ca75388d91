"""What each output depends on most, of the random variables and of the axes."""

from collections.abc import Iterator

import numpy as np
import xarray as xr

from ...engine.store import compact
from ..labels import number
from .drawings import Drawing, free_axes, subjects
from .rows import Row, row

_NEGLIGIBLE = 1e-3  # of the largest index


def _leaders(ranking: list[Row]) -> str:
    """The first three parameters, without those that do next to nothing."""
    first, *others = ranking[:3]
    leaders = [first, *(other for other in others if other.value > _NEGLIGIBLE * first.value)]
    return ", then ".join(f"{leader.statistic} ({number(leader.value, 2)})" for leader in leaders)


def _first_two_tie(indices: xr.DataArray, half_widths: xr.DataArray) -> bool:
    """Both arrays are in the order of the ranking."""
    return indices.size > 1 and bool(indices.values[0] - indices.values[1] <= np.hypot(*half_widths.values[:2]))


def _findings(results: xr.DataTree, group: str, among: str) -> Iterator[str | Row]:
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
        sentence = f"Of the {among}, {name} depends most on {_leaders(ranking)}, by {measure}."
        if _first_two_tie(indices[order], half_widths[order]):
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


def random_findings(results: xr.DataTree) -> Iterator[str | Row]:
    return _findings(results, "sensitivity", "random variables")


def grid_findings(results: xr.DataTree) -> Iterator[str | Row]:
    return _findings(results, "grid_sensitivity", "axes")


def random_figures(results: xr.DataTree) -> Iterator[Drawing]:
    return _figures(results, "sensitivity", "random")


def grid_figures(results: xr.DataTree) -> Iterator[Drawing]:
    return _figures(results, "grid_sensitivity", "grid")
