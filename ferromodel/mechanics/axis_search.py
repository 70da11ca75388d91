"""The compiled search for the neutral axis at which the forces balance, in many sections side by side.

A choice between two fields of a record is made between local copies of them, or the loop around it is not vectorised.
"""

import math
from typing import Any, NamedTuple

import numpy as np

from . import laws
from .arrays import Array
from .compiling import kernel
from .concrete import CRUSHING_STRAIN
from .records import LANES, OPTIONS, VECTOR, Feed, called, inlined, is_defined, lane, load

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
    wanted: Array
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
def _excess(trial: Any) -> float:
    """The compression of the concrete, less the tension of all else."""
    return -trial.concrete - trial.tension


@inlined
def _falls_short(trial: Any) -> bool:
    """A bare balance counts as short, since the search would stop on it though an earlier one may exist."""
    return _excess(trial) < 10 * _TOLERANCE * -trial.concrete


@inlined
def _curvatures(trials: Any, limits: Any, lanes: range) -> None:
    """At the first limit that each section meets."""
    for j in lanes:
        trial = lane(trials, j)
        trial.strain = CRUSHING_STRAIN
        trial.reach = trial.axis
    for i in range(len(limits)):
        for j in lanes:
            trial, limit = lane(trials, j), lane(limits[i], j)
            strain, reach = trial.strain, trial.reach
            own_strain, own_reach = limit.strain, limit.depth - trial.axis
            sooner = own_strain * reach < strain * own_reach
            trial.strain, trial.reach = (own_strain, own_reach) if sooner else (strain, reach)
    for j in lanes:
        trial = lane(trials, j)
        trial.curvature = min(trial.strain / trial.reach, trial.most_curvature)
        trial.slope = trial.curvature * trial.per_peak_strain


@inlined
def _add(trial: Any, part: Any, force: float, moment: float, with_moments: bool) -> None:
    trial.tension += force
    if with_moments:
        trial.moment += moment
        trial.frp += part.frp * force
        trial.frp_moment += part.frp * moment


@inlined
def _sum_parts(lists: Any, lanes: range, with_moments: bool) -> None:
    """For the axis of each trial."""
    listed_trials, strips, layers, bands, limits = lists
    trials = listed_trials[0]
    _curvatures(trials, limits, lanes)
    for j in lanes:
        trial = lane(trials, j)
        trial.concrete = trial.tension = 0.0
        if with_moments:
            trial.concrete_moment = trial.moment = trial.frp = trial.frp_moment = 0.0
    for i in range(len(strips)):
        for j in lanes:
            trial, strip = lane(trials, j), lane(strips[i], j)
            block = laws.block(strip, trial.strength, trial.block_depth, trial.axis)
            parabola = laws.parabola(strip, trial.strength, trial.slope, trial.axis)
            force, moment = block if trial.block_depth > 0 else parabola
            trial.concrete += force
            if with_moments:
                trial.concrete_moment += moment
    for i in range(len(layers)):
        for j in lanes:
            trial, layer = lane(trials, j), lane(layers[i], j)
            force, moment = laws.layer(layer, trial.axis, trial.curvature)
            _add(trial, layer, force, moment, with_moments)
    for i in range(len(bands)):
        for j in lanes:
            trial, band = lane(trials, j), lane(bands[i], j)
            force, moment = laws.band(band, trial.axis, trial.curvature)
            _add(trial, band, force, moment, with_moments)


@called
def _sum_forces(lists: Any, lanes: range) -> None:
    _sum_parts(lists, lanes, False)


@inlined
def _searching(trials: Any, lanes: range) -> range:
    """The shortest run of whole vectors that holds every lane whose search goes on."""
    start, stop = lanes.start, lanes.stop
    while start < stop and not lane(trials, start).searching:
        start += 1
    while start < stop and not lane(trials, stop - 1).searching:
        stop -= 1
    return range(start - start % VECTOR, stop + -stop % VECTOR) if start < stop else range(0)


@inlined
def _start(lists: Any, lanes: range) -> None:
    """At the balanced depth, where the limit changes and the excess has a kink.

    With an axis above the depth `low`, a limit is met before the concrete starts to soften.
    """
    trials, limits = lists[0][0], lists[4]
    for j in lanes:
        trial = lane(trials, j)
        trial.low = trial.balanced = 0.0
        trial.per_peak_strain = 1 / trial.peak_strain
    for i in range(len(limits)):
        for j in lanes:
            trial, limit = lane(trials, j), lane(limits[i], j)
            trial.low = max(trial.low, limit.depth * trial.peak_strain / (trial.peak_strain + limit.strain))
            trial.balanced = max(trial.balanced, limit.depth * CRUSHING_STRAIN / (CRUSHING_STRAIN + limit.strain))
    for j in lanes:
        trial = lane(trials, j)
        balanced, height = trial.balanced, trial.height
        trial.axis = trial.high = 0.2 * height if balanced == 0 else balanced
    _sum_forces(lists, lanes)


@inlined
def _climb(lists: Any, lanes: range) -> None:
    """Weak concrete or a thin flange softens before it crushes, so a limit may be met and left again. The first counts.

    The excess then has a crest short of the balanced depth. This halves its way there, and stops at a positive excess.
    Where there is none, it goes back.
    """
    trials, flanged = lists[0][0], len(lists[1]) > 1
    for j in lanes:
        trial = lane(trials, j)
        softens = flanged | (trial.peak_strain < CRUSHING_STRAIN / 1.5)
        trial.searching *= softens & (trial.balanced > 0) & _falls_short(trial)
    lanes = _searching(trials, lanes)
    while len(lanes):
        for j in lanes:
            trial = lane(trials, j)
            trial.last_axis, trial.last_excess = trial.axis, _excess(trial)
            trial.axis *= 1 - _NUDGE * trial.searching
        _sum_forces(lists, lanes)
        for j in lanes:
            trial = lane(trials, j)
            c, low, high, balanced = trial.last_axis, trial.low, trial.high, trial.balanced
            low, high = (c, high) if _excess(trial) <= trial.last_excess else (low, c)
            goes_on = high - low > _NUDGE * high
            trial.axis = ((low + high) / 2 if goes_on else balanced) if trial.searching else c
            trial.searching *= goes_on
            trial.low, trial.high = low, high
        _sum_forces(lists, lanes)
        for j in lanes:
            trial = lane(trials, j)
            trial.searching *= _falls_short(trial)
        lanes = _searching(trials, lanes)


@inlined
def _guess(trial: Any) -> float:
    """The compression grows as the axis at crushing, and about as its square before."""
    share = max(1 - _excess(trial) / -trial.concrete, 0.0)
    return trial.axis * (share if trial.block_depth > 0 else math.sqrt(share))


@inlined
def _secant(trial: Any) -> float:
    excess = _excess(trial)
    return trial.axis - excess * (trial.axis - trial.last_axis) / (excess - trial.last_excess)


@inlined
def _move(trial: Any, proposed: float, slow: bool) -> None:
    """Go to the `proposed` axis, or halve the bracket if that lies outside it, or if the search is `slow`."""
    c, excess, low, high = trial.axis, _excess(trial), trial.low, trial.high
    least = 1e-14 * trial.height
    stays = (trial.searching == 0) | (excess == 0) | ((c == least) & (excess > 0))
    arrives = (abs(proposed - c) <= _TOLERANCE * c) & (abs(excess) <= 1e-6 * -trial.concrete)
    low, high = (low, c) if excess > 0 else (c, high)
    taken = (low <= proposed) & (proposed < high) & (not slow)
    onward = max(proposed if taken else (low + high) / 2, least)
    trial.axis = c if stays else proposed if arrives else onward
    trial.searching = 0.0 if stays | arrives else 1.0
    trial.low, trial.high = low, high
    trial.last_axis, trial.last_excess = c, excess


@inlined
def _find_axes(lists: Any, lanes: range) -> None:
    """The secant method in a bracket."""
    trials = lists[0][0]
    _start(lists, lanes)
    _climb(lists, lanes)
    for j in lanes:
        trial = lane(trials, j)
        trial.low, trial.high, trial.searching = 0.0, trial.height, trial.solvable
        _move(trial, _guess(trial), False)
    for step in range(1, 200):
        lanes = _searching(trials, lanes)
        if not len(lanes):
            break
        _sum_forces(lists, lanes)
        for j in lanes:
            _move(lane(trials, j), _secant(lane(trials, j)), step > 10 and step % 2 == 1)


@kernel(**OPTIONS)
def search(feed: Feed, lists: Any, out: np.ndarray) -> None:
    """`lists` holds one Trial, then the strips, layers, bands and limits."""
    trials = lists[0][0]
    for first in range(0, out.shape[1], LANES):
        loaded = range(load(feed, first))
        for j in loaded:
            trial = lane(trials, j)
            trial.searching = trial.solvable = is_defined(feed, j) & (trial.wanted != 0) & (trial.strength > 0)
        lanes = _searching(trials, loaded)
        _find_axes(lists, lanes)
        _sum_parts(lists, lanes, True)
        axis, curvature, moment, frp_moment = out[0, first:], out[1, first:], out[2, first:], out[3, first:]
        for j in loaded:
            trial = lane(trials, j)
            kept = 1.0 if trial.solvable else np.nan
            centre = trial.concrete_moment / trial.concrete
            axis[j] = kept * trial.axis
            curvature[j] = kept * trial.curvature
            moment[j] = kept * (trial.moment - trial.tension * centre)
            frp_moment[j] = kept * (trial.frp_moment - trial.frp * centre)
