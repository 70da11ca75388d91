"""How a compiled kernel is handed lists of parts whose numbers may be arrays.

A kernel solves `LANES` sections side by side, each in a lane of its own. It sees each part as a NumPy record whose
fields are short arrays: `layer.depth[j]` is the depth of that layer in lane `j`.

A loop over the lanes compiles to vector instructions, which work on several lanes at once. For that, the loop must be
the innermost, must count from zero, and must not leave early. No lane reads another, so a section gets the same bits
in any company.

To step through a kernel in a debugger, set the environment variable NUMBA_DISABLE_JIT=1.
"""

import math
from collections.abc import Callable, Sequence
from functools import cache
from typing import Any, NamedTuple

import numpy as np

from .compiling import inlined

LANES = 64


class Feed(NamedTuple):
    """The numbers that change from section to section, and where in the records they go."""

    numbers: np.ndarray  # a row for each such number, and a column for each section
    table: np.ndarray  # the memory of all the records: a row for each field, and a column for each lane
    rows: np.ndarray  # the row of `table` for each row of `numbers`
    defined: np.ndarray  # whether the section in each lane is free of NaN


@inlined
def load(feed: Feed, first: int) -> int:
    """Put the sections from `first` on into the lanes, and say how many lanes they fill."""
    count = min(LANES, feed.numbers.shape[1] - first)
    defined = feed.defined
    for j in range(count):
        defined[j] = True
    for k in range(len(feed.rows)):
        lanes, numbers = feed.table[feed.rows[k]], feed.numbers[k, first:]
        for j in range(count):
            lanes[j] = numbers[j]
            defined[j] &= not math.isnan(numbers[j])
    return count


@cache
def _record(kind: Any) -> np.dtype:
    """The record for a kind of part. It leaves out the first field, which is the part's name."""
    return np.dtype((np.record, [(name, float, LANES) for name in kind._fields[1:]]), align=True)


def run(kernel: Callable[..., None], lists: dict[Any, Sequence[Any]], results: int) -> np.ndarray:
    """Call `kernel(feed, records, out)` for the parts of each kind. All results are NaN if a single number is."""
    fields = [number for parts in lists.values() for part in parts for number in part[1:]]
    arrays = {row: number for row, number in enumerate(fields) if isinstance(number, np.ndarray) and number.ndim}
    constants = [0.0 if row in arrays else float(number) for row, number in enumerate(fields)]
    shape = np.broadcast_shapes(*{array.shape for array in arrays.values()})
    if any(map(math.isnan, constants)):
        return np.full((results, *shape), np.nan)
    sections = math.prod(shape)
    numbers = np.empty((len(arrays), *shape))
    for k, array in enumerate(arrays.values()):
        numbers[k] = array
    numbers = numbers.reshape(len(arrays), sections)
    table = np.array(constants)[:, None].repeat(LANES, axis=1)
    feed = Feed(numbers, table, rows=np.array(list(arrays), np.int64), defined=np.empty(LANES, bool))
    records = []
    start = 0
    for kind, parts in lists.items():
        records.append(np.ndarray(len(parts), _record(kind), buffer=table, offset=start))
        start += records[-1].nbytes
    out = np.empty((results, sections))
    with np.errstate(all="ignore"):  # as compiled code does, when the kernel runs as Python
        kernel(feed, tuple(records), out)
    return out.reshape((results, *shape))
