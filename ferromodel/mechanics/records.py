"""How a compiled kernel is handed lists of parts whose numbers may be arrays.

It sees `LANES` sections side by side, and each part as a record of its numbers, under their own names. Each number is
stored lane after lane, so that a loop over the lanes compiles to vector instructions. For that, such a loop must be
the innermost, and must not leave early. No lane reads another, so a section gets the same bits in any company.
"""

import math
from collections.abc import Callable, Sequence
from functools import cache
from typing import Any, NamedTuple

import numpy as np
from numba import types
from numba.extending import intrinsic, register_jitable

VECTOR = 4  # numbers in one instruction. Lanes that do not fill a vector are worked one by one
LANES = 16 * VECTOR
# No kernel allocates, so none need spend time on counting references to its lists.
OPTIONS: dict[str, Any] = {"error_model": "numpy", "_nrt": False}
inlined = register_jitable(forceinline=True, **OPTIONS)
called = register_jitable(forceinline=False, **OPTIONS)  # a large function, of which one copy compiles sooner


class Feed(NamedTuple):
    table: np.ndarray  # a row of lanes for each number. The lists of records are views of it
    places: np.ndarray  # the rows that change from section to section
    addresses: np.ndarray  # for each place, that of an array with its number in every section
    sections: int
    magnitude: np.ndarray  # in each lane, the sum of those numbers' magnitudes


@intrinsic
def _lane(typing: Any, part: Any, j: Any) -> Any:
    def shifted(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        record, lane = arguments
        numbers = builder.bitcast(record, context.get_value_type(types.float64).as_pointer())
        return builder.bitcast(builder.gep(numbers, [lane], inbounds=True), record.type)

    return part(part, types.intp), shifted


@intrinsic
def _pointer(typing: Any, address: Any) -> Any:
    def converted(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        return builder.inttoptr(arguments[0], context.get_value_type(signature.return_type))

    return types.CPointer(types.float64)(address), converted


lane: Any = _lane  # the record of a part in lane j. As listed, it is that of lane 0
_numbers_at: Any = _pointer  # a tuple of arrays would be compiled again for each length


@inlined
def load(feed: Feed, first: int) -> int:
    """Put the sections from `first` on into the lanes, and say how many lanes they fill."""
    count = min(LANES, feed.sections - first)
    for j in range(count):
        feed.magnitude[j] = 0.0
    for k in range(len(feed.places)):
        lanes = feed.table[feed.places[k]]
        numbers = _numbers_at(feed.addresses[k])
        for j in range(count):
            lanes[j] = numbers[first + j]
            feed.magnitude[j] += abs(numbers[first + j])
    return count


@inlined
def is_defined(feed: Feed, j: int) -> bool:
    """Whether the section in lane `j` has no NaN among its numbers."""
    return not math.isnan(feed.magnitude[j])


@cache
def _record(kind: Any) -> np.dtype:
    """A part's first field is its name."""
    names = kind._fields[1:]
    row = 8 * LANES
    offsets = range(0, row * len(names), row)
    layout = {"names": names, "formats": [float] * len(names), "offsets": offsets, "itemsize": row * len(names)}
    return np.dtype(layout, align=True)  # type: ignore[call-overload]


def _filled_out(array: np.ndarray, shape: tuple[int, ...]) -> np.ndarray:
    """A float for each section, one after another in memory."""
    if array.shape == shape and array.dtype == np.float64 and array.flags.c_contiguous and array.flags.aligned:
        return array
    filled = np.empty(shape)
    filled[...] = array
    return filled


def run(kernel: Callable[..., None], lists: dict[Any, Sequence[Any]], results: int) -> np.ndarray:
    """Call `kernel(feed, records, out)` for the parts of each kind. All results are NaN if a single number is."""
    column: list[float] = []
    places = []
    arrays = []
    for number in (number for parts in lists.values() for part in parts for number in part[1:]):
        if isinstance(number, np.ndarray) and number.ndim:
            arrays.append(number)
            places.append(len(column))
            column.append(0.0)
        else:
            column.append(float(number))
    shape = np.broadcast_shapes(*{array.shape for array in arrays})
    if any(map(math.isnan, column)):
        return np.full((results, *shape), np.nan)
    # These must live until the kernel returns. An array that several parts share is filled out once.
    distinct = {id(array): array for array in arrays}
    filled = {key: _filled_out(array, shape) for key, array in distinct.items()}
    size = math.prod(shape)
    feed = Feed(
        table=np.array(column)[:, None].repeat(LANES, axis=1),
        places=np.array(places, np.int64),
        addresses=np.array([filled[id(array)].ctypes.data for array in arrays], np.uintp),
        sections=size,
        magnitude=np.empty(LANES),
    )
    records = []
    start = 0
    for kind, parts in lists.items():
        records.append(np.ndarray(len(parts), _record(kind), feed.table, start))
        start += records[-1].nbytes
    out = np.empty((results, size))
    kernel(feed, tuple(records), out)
    return out.reshape((results, *shape))
