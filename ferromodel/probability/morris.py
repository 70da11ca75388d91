"""Morris's trajectories for each kind of input, and the elementary effects along them.

SALib says in which order the inputs move, and between which levels. Its step tends to half the range as the
levels grow, and so misses whatever repeats at that period. So its pairs of levels are kept for up to four
levels. With more, and for an input with values of its own, each trajectory takes a fresh pair.
"""

from collections.abc import Sequence
from typing import Literal, NamedTuple

import numpy as np

from .distributions import Array
from .streams import Stream, generator


class Scale(NamedTuple):
    """What an input is. A `closed` one can be evaluated at both ends of its range, and an `open` one cannot."""

    kind: Literal["closed", "open", "numbers", "words", "discrete"] = "closed"
    size: int = 0  # of an axis's numbers or words


def _fresh_pairs(count: int, trajectories: int, rng: np.random.Generator) -> tuple[Array, Array]:
    """Two different levels for each trajectory. The first takes every level equally often."""
    first = rng.permutation((np.arange(trajectories) + rng.random()) * count / trajectories).astype(int)
    return first, (first + rng.integers(1, max(count, 2), trajectories)) % count


def _placed(level: Array, levels: int, scale: Scale, rng: np.random.Generator) -> Array:
    """One input's places in the unit cube, for SALib's `level` of shape (trajectories, points)."""
    upper = level >= levels // 2
    if scale.kind == "discrete":  # two independent draws, so that each value counts by its weight
        draws = [(rng.permutation(len(level)) + rng.random(len(level))) / len(level) for _ in range(2)]
        return np.where(upper, draws[0][:, None], draws[1][:, None])
    count = scale.size or levels
    if scale.size or levels > 4:
        first, second = _fresh_pairs(count, len(level), rng)
        level = np.where(upper, first[:, None], second[:, None])
    return level / (count - 1) if scale.kind == "closed" else (level + 0.5) / count


def place(cube: Array, levels: int, scales: Sequence[Scale], trajectories: int, seed: int) -> Array:
    """SALib's design, with each input's levels put where its scale needs them."""
    level = np.rint(cube * (levels - 1)).reshape(len(cube), trajectories, -1)
    rows = [_placed(level[i], levels, scale, generator(seed, Stream.SENSITIVITY, i)) for i, scale in enumerate(scales)]
    return np.reshape(rows, cube.shape)


def _step(move: Array, scale: Scale) -> Array:
    """A move's length as a share of the input's range. Where there is no order or no range, it is the mean move."""
    if scale.kind == "discrete":
        return np.full(move.shape, 1 / 3)
    if scale.size == 1:
        return np.ones(move.shape)
    if scale.kind == "words":
        return np.full(move.shape, (scale.size + 1) / (3 * (scale.size - 1)))
    return np.abs(move) * (scale.size / (scale.size - 1) if scale.size else 1.0)


def effects(cube: Array, groups: Sequence[int], scales: Sequence[Scale], y: Array) -> Array:
    """The change of y per whole range of each group, with shape (cells, groups, trajectories)."""
    count = max(groups) + 1
    moves = np.diff(cube.reshape(len(cube), -1, count + 1), axis=2)
    changes = np.diff(y.reshape(len(y), -1, count + 1), axis=2)
    trajectories = np.arange(moves.shape[1])
    by_group = []
    for group in range(count):
        members = [i for i, own in enumerate(groups) if own == group]
        when = np.abs(moves[members]).sum(axis=0).argmax(axis=1)
        move = moves[:, trajectories, when]
        step = np.mean([_step(move[i], scales[i]) for i in members], axis=0)
        sign = np.sign(move[members[0]]) if len(members) == 1 else np.any(move[members] != 0, axis=0)
        by_group.append(changes[:, trajectories, when] * sign / step)
    return np.ascontiguousarray(np.stack(by_group, axis=1))
