"""The quantities over the grid that the findings and the figures both tell of."""

from typing import NamedTuple

import numpy as np
import xarray as xr

from ..engine.store import compact
from ..errors import StudyError, suggest
from . import labels, slices

_SHORT_SWEEP = 6  # outputs


def numeric_outputs(results: xr.DataTree) -> list[str]:
    return [str(name) for name, array in results["sweep"].data_vars.items() if not labels.is_coded(array)]


def main_outputs(results: xr.DataTree) -> list[str]:
    """The sweep's outputs that a reader wants first: a short sweep's all, or else the model's headline."""
    names = numeric_outputs(results)
    headline = [name for name in labels.listed(results, "headline") if name in names]
    if headline and len(names) > _SHORT_SWEEP:
        return headline
    return names[:_SHORT_SWEEP]


class Quantity(NamedTuple):
    values: xr.DataArray
    title: str
    doubt: xr.DataArray | None = None  # not zero in cells to mark
    doubt_label: str = ""
    target: float = np.nan
    through_lowest: bool = False  # a slice runs through the lowest value, and not the grid's middle


def output_quantity(results: xr.DataTree, output: str | None) -> Quantity:
    data = labels.group(results, "sweep")
    known = [str(name) for name in data.data_vars if name != "flags"]
    if not known or (output is not None and output not in known):
        raise StudyError(f"{output or 'No output'} is not in the sweep. {suggest(output, known)}")
    values = data[output or known[0]]
    return Quantity(values, values.attrs["long_name"], data.get("flags"), "flagged")


def unchecked_note(results: xr.DataTree, group: str = "reliability") -> str:
    """What must stand beside a β that no sampling has checked."""
    method = results[group].attrs.get("method")
    return f" ({method.upper()}, unchecked)" if method in ("form", "sorm") else ""


def reliability_quantity(results: xr.DataTree, limit_state: str | None) -> Quantity:
    data = labels.group(results, "reliability")
    state = slices.choose(data, "limit_state", limit_state)
    data = data.sel(limit_state=state)
    title = f"{data['beta'].attrs['long_name']}: {state}{unchecked_note(results)}"
    return Quantity(data["beta"], title, data["status"], "see status", float(data["target_beta"]), through_lowest=True)


def varying(quantity: Quantity) -> xr.DataArray:
    """The values, marked as constant along the axes that only other limit states depend on."""
    values = compact(quantity.values)
    if not quantity.through_lowest or values.size > 10**6:
        return quantity.values
    constant = [quantity.values.attrs.get("constant_along", "")]
    for dim, size in values.sizes.items():
        if size > 1 and values.variable.broadcast_equals(values.variable.isel({dim: 0})):
            constant.append(str(dim))
    return quantity.values.assign_attrs(constant_along=" ".join(constant))
