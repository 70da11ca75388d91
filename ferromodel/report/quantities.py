"""The quantities over the grid that the findings and the figures both tell of."""

from collections.abc import Collection
from typing import NamedTuple

import numpy as np
import xarray as xr

from ferromodel.engine.store import compact
from ferromodel.errors import StudyError, suggest

from . import labels, look, wording
from .wording import tr

_SHORT_SWEEP = 6  # outputs
_PAST_ITS_END = ("fatigue_life_exceeded", "life_exceeded", "above_capacity")


def numeric_outputs(results: xr.DataTree) -> list[str]:
    return [str(name) for name, array in results["sweep"].data_vars.items() if not labels.is_coded(array)]


def main_outputs(results: xr.DataTree) -> list[str]:
    """The sweep's outputs that a reader wants first: a short sweep's all, or the headline and those asked for."""
    names = numeric_outputs(results)
    if len(names) <= _SHORT_SWEEP:
        return names
    wanted = (*labels.listed(results, "headline"), *labels.listed(results, "asked_for"))
    return [name for name in dict.fromkeys(wanted) if name in names] or names[:_SHORT_SWEEP]


def only_flags(flags: xr.DataArray, names: Collection[str]) -> xr.DataArray:
    mask = sum(1 << bit for bit, name in enumerate(flags.attrs["flag_meanings"].split()) if name in names)
    kept = (compact(flags) & flags.dtype.type(mask)).variable.set_dims(flags.sizes)
    return flags.copy(data=kept.data)


def past_its_end(results: xr.DataTree) -> xr.DataArray:
    """The cells whose nominal member is past its fatigue life or its capacity. No β there counts as a pass."""
    sweep = results["sweep"].dataset
    if "flags" not in sweep:
        return xr.DataArray(False)
    return compact(only_flags(sweep["flags"], _PAST_ITS_END)) != 0


class Quantity(NamedTuple):
    values: xr.DataArray
    title: str
    doubt: xr.DataArray | None = None  # not zero in cells to mark
    doubt_label: str = ""
    target: float = np.nan
    through_lowest: bool = False  # a slice runs through the lowest value, and not the grid's middle
    # Cells where these are true do not meet the target, whatever their value.
    imprecise: xr.DataArray | None = None
    spent: xr.DataArray | None = None  # past their fatigue life or capacity


def output_quantity(results: xr.DataTree, output: str | None) -> Quantity:
    data = labels.group(results, "sweep")
    known = [str(name) for name in data.data_vars if name != "flags"]
    if not known or (output is not None and output not in known):
        raise StudyError(f"{output or 'No output'} is not in the sweep. {suggest(output, known)}")
    values = data[output or known[0]]
    flags = data.get("flags") if look.current().flags else None
    if flags is not None and "bearing_flags" in values.attrs:
        flags = only_flags(flags, values.attrs["bearing_flags"].split())
    return Quantity(values, wording.own_name(str(values.name)) or values.attrs["long_name"], flags, tr("flagged"))


def unchecked_note(group: xr.Dataset | xr.DataTree | xr.DataArray) -> str:
    """What must stand beside a β of this group of results, if no sampling has checked it."""
    method = group.attrs.get("method")
    return tr(" ({method}, unchecked)", method=method.upper()) if method in ("form", "sorm") else ""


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
