"""The quantities over the grid that the findings and the figures both tell of."""

from typing import NamedTuple

import numpy as np
import xarray as xr

from ..engine.store import compact
from ..errors import StudyError, suggest
from . import labels, slices


def main_outputs(results: xr.DataTree) -> list[str]:
    """The sweep's outputs that a reader wants first: a short sweep's all, or else the model's headline."""
    names = [str(n) for n, v in results["sweep"].data_vars.items() if "flag_meanings" not in v.attrs]
    return [name for name in labels.listed(results, "headline") if name in names and len(names) > 6] or names[:6]


class Quantity(NamedTuple):
    values: xr.DataArray
    title: str
    doubt: xr.DataArray | None = None  # not zero in cells to mark
    doubt_label: str = ""
    target: float = np.nan
    through_lowest: bool = False


def output_quantity(results: xr.DataTree, output: str | None) -> Quantity:
    data = labels.group(results, "sweep")
    known = [str(name) for name in data.data_vars if name != "flags"]
    if not known or (output is not None and output not in known):
        raise StudyError(f"{output or 'No output'} is not in the sweep. {suggest(output, known)}")
    values = data[output or known[0]]
    return Quantity(values, values.attrs["long_name"], data.get("flags"), "flagged")


def reliability_quantity(results: xr.DataTree, limit_state: str | None, name: str = "beta") -> Quantity:
    data = labels.group(results, "reliability")
    state = slices.choose(data, "limit_state", limit_state)
    data = data.sel(limit_state=state)
    target = float(data["target_beta"]) if name == "beta" else np.nan
    return Quantity(
        data[name],
        f"{data[name].attrs['long_name']}: {state}",
        data["status"],
        "see status",
        target,
        name == "beta",
    )


def varying(q: Quantity) -> xr.DataArray:
    """The values, marked as constant along the axes that only other limit states depend on."""
    values = compact(q.values)
    if not q.through_lowest or values.size > 10**6:
        return q.values
    same = [
        str(d)
        for d, n in values.sizes.items()
        if n > 1 and values.variable.broadcast_equals(values.variable.isel({d: 0}))
    ]
    return q.values.assign_attrs(constant_along=" ".join([q.values.attrs.get("constant_along", ""), *same]))
