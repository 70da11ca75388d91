"""How a chapter asks for a figure."""

from typing import NamedTuple

import xarray as xr

from ferromodel.engine.store import compact

_MOST_SUBJECTS = 4


class Drawing(NamedTuple):
    kind: str  # a function of `ferromodel.plot`
    caption: str
    subject: str | None = None  # an output or a limit state
    over: str | None = None  # "random" or "grid", for sensitivity indices


def subjects(data: xr.Dataset, dim: str) -> list[str]:
    """The first few outputs or limit states of a group, which are those that get figures."""
    return [str(name) for name in data[dim].values[:_MOST_SUBJECTS]] if dim in data.dims else []


def free_axes(array: xr.DataArray) -> int:
    """How many axes there are to draw along."""
    return sum(size > 1 for size in compact(array).shape)
