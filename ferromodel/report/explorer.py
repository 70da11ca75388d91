"""The values behind the page's "Choose a slice", as templates/explorer.js reads them."""

import math
from typing import Any

import numpy as np
import xarray as xr

from ferromodel.engine.store import compact

from . import labels, slices
from .chapters.registry import indices_of
from .quantities import main_outputs, numeric_outputs

_MOST_CELLS = 20_000
_MOST_ALONG_AN_AXIS = 200
_MOST_OUTPUTS = 24

Picks = dict[Any, Any]  # for each axis, the positions that the page offers


def _picks(sweep: xr.Dataset, axes: list[str]) -> Picks:
    most = _MOST_ALONG_AN_AXIS
    while most > 2 and math.prod(min(sweep.sizes[axis], most) for axis in axes) > _MOST_CELLS:
        most -= 1
    return {axis: slices.spread_along(sweep[axis], most) for axis in axes}


def _packed(array: xr.DataArray, picks: Picks) -> dict[str, Any]:
    """The values in one flat list. Those of a coded array are positions in its list of words."""
    array = compact(array)
    array = array.isel({dim: picks[dim] for dim in array.dims}).compute()
    if labels.is_coded(array):
        codes, positions = np.unique(array.values, return_inverse=True)
        words = [labels.word(array, code) for code in codes]
        words = ["" if word == "ok" else word for word in words]
        return {"dims": array.dims, "values": positions.ravel().tolist(), "words": words}
    numbers = labels.in_shown_unit(array).ravel()
    values = [float(f"{value:.5g}") if np.isfinite(value) else labels.number(value) for value in numbers]
    return {"dims": array.dims, "values": values}


def _axis(coordinate: xr.DataArray) -> dict[str, Any]:
    return {
        "name": coordinate.name,
        "label": labels.caption(str(coordinate.name), labels.unit_of(coordinate)),
        "texts": labels.values_of(coordinate),
        "numbers": labels.in_shown_unit(coordinate).tolist() if labels.is_numeric(coordinate) else None,
    }


def data(results: xr.DataTree) -> dict[str, Any] | None:
    """The grid's values for the page's controls, on fewer values per axis if the grid is large."""
    sweep = results["sweep"].dataset
    axes = results.attrs["axes"].split()
    picks = _picks(sweep, axes)
    quantities = []
    notes = {}  # the marks on cells; each quantity names the ones that belong to it

    for i, index in enumerate(indices_of(results)):
        target = None if np.isnan(index.target) else index.target
        heading = {"label": f"β: {index.state}{index.note}", "notes": f"status {i}", "target": target}
        quantities.append(heading | _packed(index.beta, picks))
        notes[f"status {i}"] = _packed(index.status, picks)

    outputs = list(dict.fromkeys([*main_outputs(results), *numeric_outputs(results)]))
    for name in outputs[:_MOST_OUTPUTS]:
        label = labels.caption(name, labels.unit_of(sweep[name]))
        quantities.append({"label": label, "notes": "flags"} | _packed(sweep[name], picks))
    if "flags" in sweep:
        notes["flags"] = _packed(sweep["flags"], picks)

    if not axes or not quantities:
        return None
    return {
        "axes": [_axis(sweep[axis].isel({axis: picks[axis]})) for axis in axes],
        "quantities": quantities,
        "notes": notes,
        "thinned": any(len(picks[axis]) < sweep.sizes[axis] for axis in axes),
    }
