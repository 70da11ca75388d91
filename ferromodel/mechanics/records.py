"""How a compiled kernel is handed lists of parts whose numbers may be arrays.

It sees one section at a time, and each part as a record of its numbers, under their own names.
"""

import math
from collections.abc import Callable, Sequence
from functools import cache
from typing import Any, NamedTuple

import numpy as np
from numba.extending import register_jitable

# No kernel allocates, so none need spend time on counting references to its lists.
OPTIONS: dict[str, Any] = {"error_model": "numpy", "_nrt": False}
inlined = register_jitable(forceinline=True, **OPTIONS)


class Feed(NamedTuple):
    row: np.ndarray  # the numbers of one section, of which the lists of records are views
    places: np.ndarray  # those in `row` that change from section to section
    sources: np.ndarray  # for each place, its row of `arrays`
    arrays: np.ndarray


@inlined
def load(feed: Feed, i: int) -> bool:
    """Put section `i` into the records, and say whether all its numbers are defined."""
    total = 0.0
    for j in range(len(feed.places)):
        number = feed.arrays[feed.sources[j], i]
        feed.row[feed.places[j]] = number
        total += abs(number)
    return not math.isnan(total)


@cache
def _record(kind: Any) -> np.dtype:
    """A part's first field is its name."""
    return np.dtype([(name, float) for name in kind._fields[1:]])


def run(kernel: Callable[..., None], lists: dict[Any, Sequence[Any]], results: int) -> np.ndarray:
    """Call `kernel(feed, records, out)` for the parts of each kind. Results that it does not write are NaN."""
    row: list[float] = []
    places = []
    sources = []
    arrays: dict[int, np.ndarray] = {}  # an array that several parts share is copied once
    for number in (number for parts in lists.values() for part in parts for number in part[1:]):
        if isinstance(number, np.ndarray) and number.ndim:
            arrays[id(number)] = number
            places.append(len(row))
            sources.append(list(arrays).index(id(number)))
            row.append(0.0)
        else:
            row.append(float(number))
    shape = np.broadcast_shapes(*{array.shape for array in arrays.values()})
    stacked = np.empty((len(arrays), *shape))
    for i, array in enumerate(arrays.values()):
        stacked[i] = array
    size = math.prod(shape)
    feed = Feed(
        np.array(row), np.array(places, np.int64), np.array(sources, np.int64), stacked.reshape(len(arrays), size)
    )
    records = []
    start = 0
    for kind, parts in lists.items():
        records.append(np.ndarray(len(parts), _record(kind), feed.row, start))
        start += records[-1].nbytes
    out = np.full((results, size), np.nan)
    if not any(map(math.isnan, row)):
        kernel(feed, tuple(records), out)
    return out.reshape((results, *shape))
