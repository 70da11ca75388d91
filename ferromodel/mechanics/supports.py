"""Elastic statics of one span with a constant EI, for each kind of support.

The load is spread, or is two equal loads at `position` × the span from each end. A cantilever has one load, that far
from its root.
"""

from typing import NamedTuple

import numpy as np

from .arrays import Array, as_code


class Effects(NamedTuple):
    """Of a total load P on a span L."""

    hogging: Array  # the largest such moment, over P L
    sagging: Array
    shear: Array  # the largest, over P
    deflection: Array  # at midspan, or a cantilever's tip, over P L³/EI


def _simple(position: Array) -> Effects:
    return Effects(0.0, position / 2, 1 / 2, position * (3 - 4 * position**2) / 48)


def _cantilever(position: Array) -> Effects:
    return Effects(position, 0.0, 1.0, position**2 * (3 - position) / 6)


def _fixed(position: Array) -> Effects:
    return Effects(position * (1 - position) / 2, position**2 / 2, 1 / 2, position**2 * (3 - 4 * position) / 48)


def _propped(position: Array) -> Effects:
    hogging = 3 * position * (1 - position) / 4
    return Effects(hogging, (1 / 2 - hogging) * position, 1 / 2 + hogging, _simple(position).deflection - hogging / 16)


_POINT_LOADS = {"simple": _simple, "cantilever": _cantilever, "fixed": _fixed, "propped": _propped}
_SPREAD_LOAD = {
    "simple": Effects(0.0, 1 / 8, 1 / 2, 5 / 384),
    "cantilever": Effects(1 / 2, 0.0, 1.0, 1 / 8),
    "fixed": Effects(1 / 12, 1 / 24, 1 / 2, 1 / 384),
    "propped": Effects(1 / 8, 9 / 128, 5 / 8, 1 / 192),
}
# The weight of the support's effective inertia beside that of midspan (ACI 435).
END_WEIGHTS = {"simple": 0.0, "cantilever": 0.0, "fixed": 0.30, "propped": 0.15}
SUPPORTS = tuple(_POINT_LOADS)
_SPREAD_COLUMNS = np.transpose([_SPREAD_LOAD[name] for name in SUPPORTS])
SIMPLE = SUPPORTS.index("simple")
CANTILEVER = SUPPORTS.index("cantilever")


def of_spread_load(support: Array) -> Effects:
    """`support` is a position in `SUPPORTS`."""
    return Effects(*_SPREAD_COLUMNS[:, as_code(support)]) if np.ndim(support) else _SPREAD_LOAD[SUPPORTS[int(support)]]


def of_point_loads(support: Array, position: Array) -> Effects:
    if not np.ndim(support):
        return _POINT_LOADS[SUPPORTS[int(support)]](position)
    of_each = [_POINT_LOADS[name](position) for name in SUPPORTS]
    return Effects(*(np.choose(as_code(support), values) for values in zip(*of_each, strict=True)))
