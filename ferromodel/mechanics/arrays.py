"""What the formulas take: numbers or NumPy arrays that broadcast together."""

from collections.abc import Callable, Iterable
from typing import Any, TypeAlias

import numpy as np
from numpy.typing import ArrayLike, NDArray

Array: TypeAlias = NDArray[Any] | float
Mask: TypeAlias = NDArray[np.bool] | np.bool | bool  # true in some cells, or in all or none


def ratio(top: Array, bottom: Array, fallback: Array = 0.0) -> Array:
    """`top / bottom`, and `fallback` where `bottom` is zero."""
    with np.errstate(divide="ignore", invalid="ignore"):
        quotient = np.divide(top, bottom)
    # The same values either way. Most calls have no zero, and so are spared a pass.
    if np.ndim(fallback) == 0 and np.all(bottom):
        return quotient
    return np.where(bottom == 0, fallback, quotient)


def as_code(position: ArrayLike) -> NDArray[np.int64]:
    """A position among the words of a choice, in each cell, as NumPy's whole numbers."""
    return np.asarray(position, dtype=np.int64)[()]


def look_up(values: Iterable[float], code: Array) -> Array:
    """The value of a choice in each cell. `values` holds one for each of its words, and `code` is a position."""
    return np.array(list(values))[as_code(code)]


def root(residual: Callable[..., Array], low: Array, high: Array, *args: Array) -> Array:
    """The root of `residual(x, *args)` between two bounds; NaN where they do not bracket one."""
    from scipy.optimize.elementwise import find_root

    found = find_root(residual, (low, high), args=args, tolerances={"xrtol": 1e-13})
    return np.where(found.success, found.x, np.nan)
