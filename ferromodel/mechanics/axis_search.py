"""The compiled search for the neutral axis at which the forces balance, in many sections side by side.

`records.py` says what lanes and records are. Here `j` is a lane, and `count` is the number of lanes in use.
A choice between two fields of a record is made between local copies of them, or the loop around it is not vectorised.
"""

import math
from typing import Any, NamedTuple

import numpy as np

from . import laws
from .arrays import Array, Mask
from .compiling import called, inlined, kernel
from .concrete import CRUSHING_STRAIN
from .records import LANES, Feed, load
from .section import Band, Layer, Strip

_TOLERANCE = 1e-8  # on the last step, after which the secant's error is about 1e-13
_NUDGE = 1e-6  # of the axis, to tell whether the excess of compression rises or falls


class Trial(NamedTuple):
    """What the kernel is told of a section beside its parts, and then its working in the search for the axis."""

    name: str
    height: Array
    strength: Array
    peak_strain: Array
    block_depth: Array
    most_curvature: Array
    wanted: Mask
    per_peak_strain: float = 0.0
    axis: float = 0.0
    # At that axis.
    strain: float = 0.0  # of the limit that is met first
    reach: float = 0.0  # from the axis to that limit
    curvature: float = 0.0
    slope: float = 0.0  # of the parabola
    concrete: float = 0.0
    concrete_moment: float = 0.0
    tension: float = 0.0  # of all but the concrete
    moment: float = 0.0
    frp: float = 0.0
    frp_moment: float = 0.0
    # The search.
    solvable: float = 0.0
    balanced: float = 0.0
    low: float = 0.0
    high: float = 0.0
    last_axis: float = 0.0
    last_excess: float = 0.0
    searching: float = 0.0


@inlined
def _strip(record: Any, j: int) -> Strip:
    """The part in lane `j`, as the laws take it."""
    return Strip("", record.width[j], record.top[j], record.bottom[j])


@inlined
def _layer(record: Any, j: int) -> Layer:
    return Layer(
        "",
        record.area[j],
        record.depth[j],
        record.modulus[j],
        record.fy[j],
        record.frp[j],
        record.hardening[j],
        record.initial_strain[j],
    )


@inlined
def _band(record: Any, j: int) -> Band:
    return Band(
        "",
        record.width[j],
        record.top[j],
        record.bottom[j],
        record.modulus[j],
        record.fy[j],
        record.frp[j],
        record.initial_strain_top[j],
        record.initial_strain_bottom[j],
    )


@inlined
def _excess(trial: Any, j: int) -> float:
    """The compression of the concrete, less the tension of all else."""
    return -trial.concrete[j] - trial.tension[j]


@inlined
def _falls_short(trial: Any, j: int) -> bool:
    """A bare balance counts as short, since the search would stop on it though an earlier one may exist."""
    return _excess(trial, j) < 10 * _TOLERANCE * -trial.concrete[j]


@inlined
def _curvatures(trial: Any, limits: Any, count: int) -> None:
    """At the first limit that each section meets."""
    for j in range(count):
        trial.strain[j] = CRUSHING_STRAIN
        trial.reach[j] = trial.axis[j]
    for limit in limits:
        for j in range(count):
            strain, reach = trial.strain[j], trial.reach[j]
            own_strain, own_reach = limit.strain[j], limit.depth[j] - trial.axis[j]
            sooner = own_strain * reach < strain * own_reach
            trial.strain[j], trial.reach[j] = (own_strain, own_reach) if sooner else (strain, reach)
    for j in range(count):
        trial.curvature[j] = min(trial.strain[j] / trial.reach[j], trial.most_curvature[j])
        trial.slope[j] = trial.curvature[j] * trial.per_peak_strain[j]


@inlined
def _add(trial: Any, j: int, part: Any, force: Array, moment: Array, with_moments: bool) -> None:
    trial.tension[j] += force
    if with_moments:
        trial.moment[j] += moment
        trial.frp[j] += part.frp[j] * force
        trial.frp_moment[j] += part.frp[j] * moment


@inlined
def _sum_parts(lists: Any, count: int, with_moments: bool) -> None:
    """For the trial axis in each of the first `count` lanes."""
    trials, strips, layers, bands, limits = lists
    trial = trials[0]
    _curvatures(trial, limits, count)
    for j in range(count):
        trial.concrete[j] = trial.tension[j] = 0.0
        if with_moments:
            trial.concrete_moment[j] = trial.moment[j] = trial.frp[j] = trial.frp_moment[j] = 0.0
    for strip in strips:
        for j in range(count):
            block = laws.block(_strip(strip, j), trial.strength[j], trial.block_depth[j], trial.axis[j])
            parabola = laws.parabola(_strip(strip, j), trial.strength[j], trial.slope[j], trial.axis[j])
            force, moment = block if trial.block_depth[j] > 0 else parabola
            trial.concrete[j] += force
            if with_moments:
                trial.concrete_moment[j] += moment
    for layer in layers:
        for j in range(count):
            force, moment = laws.layer(_layer(layer, j), trial.axis[j], trial.curvature[j])
            _add(trial, j, layer, force, moment, with_moments)
    for band in bands:
        for j in range(count):
            force, moment = laws.band(_band(band, j), trial.axis[j], trial.curvature[j])
            _add(trial, j, band, force, moment, with_moments)


@called
def _sum_forces(lists: Any, count: int) -> None:
    _sum_parts(lists, count, False)


@inlined
def _lanes_in_use(trial: Any, count: int) -> int:
    """The number of lanes up to the last one whose search goes on."""
    while count > 0 and not trial.searching[count - 1]:
        count -= 1
    return count


@inlined
def _start(lists: Any, count: int) -> None:
    """At the balanced depth, where the limit changes and the excess has a kink.

    With an axis above the depth `low`, a limit is met before the concrete starts to soften.
    """
    trial, limits = lists[0][0], lists[4]
    for j in range(count):
        trial.low[j] = trial.balanced[j] = 0.0
        trial.per_peak_strain[j] = 1 / trial.peak_strain[j]
    for limit in limits:
        for j in range(count):
            depth, strain, peak = limit.depth[j], limit.strain[j], trial.peak_strain[j]
            trial.low[j] = max(trial.low[j], depth * peak / (peak + strain))
            trial.balanced[j] = max(trial.balanced[j], depth * CRUSHING_STRAIN / (CRUSHING_STRAIN + strain))
    for j in range(count):
        balanced, height = trial.balanced[j], trial.height[j]
        trial.axis[j] = trial.high[j] = 0.2 * height if balanced == 0 else balanced
    _sum_forces(lists, count)


@inlined
def _climb(lists: Any, count: int) -> None:
    """Weak concrete or a thin flange softens before it crushes, so a limit may be met and left again. The first counts.

    The excess then has a crest short of the balanced depth. This halves its way there, and stops at a positive excess.
    Where there is none, it goes back.
    """
    trial, flanged = lists[0][0], len(lists[1]) > 1
    for j in range(count):
        softens = flanged | (trial.peak_strain[j] < CRUSHING_STRAIN / 1.5)
        trial.searching[j] *= softens & (trial.balanced[j] > 0) & _falls_short(trial, j)
    count = _lanes_in_use(trial, count)
    while count:
        for j in range(count):
            trial.last_axis[j], trial.last_excess[j] = trial.axis[j], _excess(trial, j)
            trial.axis[j] *= 1 - _NUDGE * trial.searching[j]
        _sum_forces(lists, count)
        for j in range(count):
            c, low, high, balanced = trial.last_axis[j], trial.low[j], trial.high[j], trial.balanced[j]
            low, high = (c, high) if _excess(trial, j) <= trial.last_excess[j] else (low, c)
            goes_on = high - low > _NUDGE * high
            trial.axis[j] = ((low + high) / 2 if goes_on else balanced) if trial.searching[j] else c
            trial.searching[j] *= goes_on
            trial.low[j], trial.high[j] = low, high
        _sum_forces(lists, count)
        for j in range(count):
            trial.searching[j] *= _falls_short(trial, j)
        count = _lanes_in_use(trial, count)


@inlined
def _guess(trial: Any, j: int) -> float:
    """The compression grows as the axis at crushing, and about as its square before."""
    share = max(1 - _excess(trial, j) / -trial.concrete[j], 0.0)
    return trial.axis[j] * (share if trial.block_depth[j] > 0 else math.sqrt(share))


@inlined
def _secant(trial: Any, j: int) -> float:
    excess = _excess(trial, j)
    return trial.axis[j] - excess * (trial.axis[j] - trial.last_axis[j]) / (excess - trial.last_excess[j])


@inlined
def _move(trial: Any, j: int, proposed: float, slow: bool) -> None:
    """Go to the `proposed` axis, or halve the bracket if that lies outside it, or if the search is `slow`."""
    c, excess, low, high = trial.axis[j], _excess(trial, j), trial.low[j], trial.high[j]
    least = 1e-14 * trial.height[j]
    stays = (trial.searching[j] == 0) | (excess == 0) | ((c == least) & (excess > 0))
    arrives = (abs(proposed - c) <= _TOLERANCE * c) & (abs(excess) <= 1e-6 * -trial.concrete[j])
    low, high = (low, c) if excess > 0 else (c, high)
    taken = (low <= proposed) & (proposed < high) & (not slow)
    onward = max(proposed if taken else (low + high) / 2, least)
    trial.axis[j] = c if stays else proposed if arrives else onward
    trial.searching[j] = 0.0 if stays | arrives else 1.0
    trial.low[j], trial.high[j] = low, high
    trial.last_axis[j], trial.last_excess[j] = c, excess


@inlined
def _find_axes(lists: Any, count: int) -> None:
    """The secant method in a bracket."""
    trial = lists[0][0]
    _start(lists, count)
    _climb(lists, count)
    for j in range(count):
        trial.low[j], trial.high[j], trial.searching[j] = 0.0, trial.height[j], trial.solvable[j]
        _move(trial, j, _guess(trial, j), False)
    for step in range(1, 200):
        count = _lanes_in_use(trial, count)
        if not count:
            break
        _sum_forces(lists, count)
        for j in range(count):
            _move(trial, j, _secant(trial, j), step > 10 and step % 2 == 1)


@kernel
def search(feed: Feed, lists: Any, out: np.ndarray) -> None:
    """`lists` holds one Trial, then the strips, layers, bands and limits."""
    trial = lists[0][0]
    for first in range(0, out.shape[1], LANES):
        loaded = load(feed, first)
        for j in range(loaded):
            trial.solvable[j] = feed.defined[j] & (trial.wanted[j] != 0) & (trial.strength[j] > 0)
            trial.searching[j] = trial.solvable[j]
        count = _lanes_in_use(trial, loaded)
        _find_axes(lists, count)
        _sum_parts(lists, count, True)
        axis, curvature, moment, frp_moment = out[0, first:], out[1, first:], out[2, first:], out[3, first:]
        for j in range(loaded):
            kept = 1.0 if trial.solvable[j] else np.nan
            centre = trial.concrete_moment[j] / trial.concrete[j]
            axis[j] = kept * trial.axis[j]
            curvature[j] = kept * trial.curvature[j]
            moment[j] = kept * (trial.moment[j] - trial.tension[j] * centre)
            frp_moment[j] = kept * (trial.frp_moment[j] - trial.frp[j] * centre)
