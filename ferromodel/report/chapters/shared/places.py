"""Cells and regions of the grid in words."""

from collections.abc import Iterator, Mapping
from typing import Any

import numpy as np
import xarray as xr

from ferromodel.faults import joined
from ferromodel.report import labels, slices, wording

_LONGEST_AXIS = 60


def _value(coordinate: xr.DataArray, position: int) -> str:
    (value,) = coordinate.values[position : position + 1].tolist()
    return labels.quantity(value, labels.unit_of(coordinate), 6)


def in_words(data: xr.Dataset | xr.DataArray, cell: Mapping[Any, int]) -> str:
    """Such as "mesh volume fraction 2 % and load cycles 1e6"."""
    return joined([f"{wording.in_a_sentence(axis)} = {_value(data[axis], i)}" for axis, i in cell.items()] or [""])


def _peeled(box: list[list[int]], ordered: list[bool]) -> Iterator[list[list[int]]]:
    """Each box that has one value fewer on one axis. An axis of numbers loses only an end."""
    for axis, kept in enumerate(box):
        if len(kept) > 1:
            for gone in (kept[0], kept[-1]) if ordered[axis] else kept:
                yield [[i for i in other if n != axis or i != gone] for n, other in enumerate(box)]


def _condition(coordinate: xr.DataArray, kept: list[int], whole: list[int]) -> str:
    name = wording.in_a_sentence(coordinate.name)
    if len(kept) == 1 or not labels.is_numeric(coordinate):
        return f"{name} = {' or '.join(_value(coordinate, i) for i in kept)}"
    low, high = _value(coordinate, kept[0]), _value(coordinate, kept[-1])
    if kept[0] == whole[0]:
        return f"{name} up to {high}"
    return f"{name} from {low} up" if kept[-1] == whole[-1] else f"{name} from {low} to {high}"


def region_inside(passes: xr.DataArray) -> tuple[str, int]:
    """A large box of cells that all pass, in words, and its size. Nothing if the axes are too long to search."""
    if max(passes.shape) > _LONGEST_AXIS or passes.size > 10**5:
        return "", 0
    values = passes.values
    whole = [slices.spread_along(passes[dim], _LONGEST_AXIS).tolist() for dim in passes.dims]
    ordered = [labels.is_numeric(passes[dim]) for dim in passes.dims]
    box = whole
    while not values[np.ix_(*box)].all():
        box = max(_peeled(box, ordered), key=lambda smaller: values[np.ix_(*smaller)].mean())
    for axis, positions in enumerate(whole):  # what was peeled early may pass now
        for position in sorted(
            set(positions) - set(box[axis]), key=lambda i: abs(positions.index(i) - positions.index(box[axis][0]))
        ):
            wider = [i for i in positions if i in (*box[axis], position)]
            is_unbroken = positions.index(wider[-1]) - positions.index(wider[0]) == len(wider) - 1
            trial = [*box[:axis], wider, *box[axis + 1 :]]
            if (is_unbroken or not ordered[axis]) and values[np.ix_(*trial)].all():
                box = trial
    limited = [(dim, kept, every) for dim, kept, every in zip(passes.dims, box, whole, strict=True) if kept != every]
    return joined(_condition(passes[dim], kept, every) for dim, kept, every in limited), values[np.ix_(*box)].size
