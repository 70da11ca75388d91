"""Sensitivity designs drawn by SALib in the unit cube, and estimators batched over cells.

Outputs `y` have shape (cells, points), in the order of the design. Intervals are 95 % half-widths.
`groups` gives each variable's group, numbered in order of first appearance.
"""

from dataclasses import dataclass
from functools import lru_cache

import numpy as np
from scipy import special as sp

from . import morris, slicing
from .distributions import Array, Numbers
from .morris import Scale
from .streams import ONE_AT_A_TIME, Stream, derived_seed, unit_cube

RANKED_BY = {"sobol": "ST", "morris": "mu_star", "delta": "delta", "pawn": "median"}
DEFAULT_SAMPLES = {"sobol": 2**14, "morris": 256, "delta": 2048, "pawn": 4096}
_Z = float(sp.ndtri(0.975))
_RESAMPLES = 100
_FEWEST_CARRIERS = 20


@dataclass(frozen=True)
class SamplingDesign:
    """One setting from which both the drawing and the analysis follow."""

    method: str
    groups: tuple[int, ...]
    samples: int
    seed: int
    second_order: bool = False
    levels: int = 4
    scales: tuple[Scale, ...] = ()  # of each variable; by default all are closed

    @property
    def each_scale(self) -> tuple[Scale, ...]:
        return self.scales or (Scale(),) * len(self.groups)

    @property
    def count(self) -> int:
        """The number of indices."""
        return len(set(self.groups))

    @property
    def points(self) -> int:
        crossed = 2 * self.count if self.second_order else self.count
        per_sample = {"sobol": 2 + crossed, "morris": self.count + 1}
        return self.samples * per_sample.get(self.method, 1)

    @property
    def names(self) -> tuple[str, ...]:
        """What `analyse` returns."""
        return {
            "sobol": ("S1", "S1_conf", "ST", "ST_conf", *(("S2", "S2_conf") if self.second_order else ())),
            "morris": ("mu", "mu_star", "sigma", "mu_star_conf"),
            "delta": ("delta", "delta_conf", "dummy_floor"),
            "pawn": ("minimum", "mean", "median", "maximum", "CV", "median_conf", "dummy_floor"),
        }[self.method]


@lru_cache(maxsize=2)
def _draw(d: SamplingDesign) -> Array:
    from SALib.sample import latin, sobol
    from SALib.sample.morris import sample as trajectories

    problem = unit_cube(len(d.groups), d.groups)
    seed = derived_seed(d.seed, Stream.SENSITIVITY)
    if d.method == "sobol":
        rows = sobol.sample(problem, d.samples, calc_second_order=d.second_order, seed=seed)
        matrices = rows.reshape(d.samples, -1, len(d.groups))
        if d.count == 1:  # SALib ignores a single group. Crossing all the variables turns A into B, and B into A.
            matrices = matrices[:, [0, -1, 0, -1] if d.second_order else [0, -1, -1]]
        return np.ascontiguousarray(matrices.T).reshape(len(d.groups), -1)
    if d.method == "morris":
        rows = trajectories(problem, d.samples, num_levels=d.levels, seed=seed).reshape(d.samples, -1, len(d.groups))
        if d.count == 1:
            rows = rows[:, [0, -1]]
        return morris.place(rows.reshape(-1, len(d.groups)).T, d.levels, d.each_scale, d.samples, d.seed)
    return np.ascontiguousarray(latin.sample(problem, d.samples, seed=seed).T)


def draw(design: SamplingDesign) -> Array:
    """Points in the unit cube, with shape (variables, points). Sobol's matrices lie one after another."""
    with ONE_AT_A_TIME:
        return _draw(design)


@lru_cache(maxsize=2)
def _bootstrap_weights(samples: int, seed: int) -> Array:
    """Column 0 takes the plain mean, and each other column the mean of one resample."""
    picks = np.random.default_rng(derived_seed(seed, Stream.BOOTSTRAP)).integers(samples, size=(samples, _RESAMPLES))
    return np.column_stack([np.ones(samples), *(np.bincount(p, minlength=samples) for p in picks.T)]) / samples


def _with_interval(name: str, values: Array) -> dict[str, Array]:
    return {name: values[..., 0], f"{name}_conf": _Z * values[..., 1:].std(axis=-1, ddof=1)}


def _sobol(d: SamplingDesign, y: Array) -> dict[str, Array]:
    """Saltelli's and Jansen's estimators, as in SALib. All resamples come from one matrix product."""
    y = y - y.mean(axis=1, keepdims=True)
    y = (y / np.abs(y).max(axis=1, keepdims=True)).reshape(len(y), -1, d.samples)
    a = y[:, :1]
    b = y[:, -1:]
    ab = y[:, 1 : d.count + 1]
    weights = _bootstrap_weights(d.samples, d.seed)
    change = ab - a
    means = np.concatenate([a + b, a * a + b * b, b * change, change * change], axis=1) @ weights
    variance = means[:, 1:2] / 2 - (means[:, :1] / 2) ** 2
    first = means[:, 2 : d.count + 2] / variance
    total = means[:, d.count + 2 :] / (2 * variance)
    indices = _with_interval("S1", first) | _with_interval("ST", total)
    if d.second_order:
        second = np.full((len(y), d.count, d.count, _RESAMPLES + 1), np.nan)
        for j in range(d.count - 1):
            pair = (y[:, d.count + 1 + j, None] * ab[:, j + 1 :] - a * b) @ weights / variance
            second[:, j, j + 1 :] = second[:, j + 1 :, j] = pair - first[:, j, None] - first[:, j + 1 :]
        indices |= _with_interval("S2", second)
    return indices


def _morris(d: SamplingDesign, cube: Array, y: Array) -> dict[str, Array]:
    """The effects of a group or of words have no sign, so only mu_star is given for them."""
    effects = morris.effects(cube, d.groups, d.each_scale, y)
    signless = np.bincount(d.groups) > 1
    signless[[group for group, scale in zip(d.groups, d.each_scale, strict=True) if scale.kind == "words"]] = True
    signed = {"mu": effects.mean(axis=2), "sigma": effects.std(axis=2, ddof=1)}
    indices = {name: np.where(signless, np.nan, values) for name, values in signed.items()}
    return indices | _with_interval("mu_star", np.abs(effects) @ _bootstrap_weights(d.samples, d.seed))


def _by_value(x: Array, scale: Scale) -> bool:
    """Whether each value of an input is a slice of its own. Many ordered values are sliced as a continuous input is."""
    values = len(np.unique(x))
    return scale.kind in ("numbers", "words", "discrete") and values <= (len(x) // 16 if scale.kind == "words" else 24)


def analyse(design: SamplingDesign, cube: Array, y: Array) -> dict[str, Array]:
    """Indices under SALib's names, for outputs that are finite and not constant.

    For δ and PAWN, `cube` may be anything that orders each input's values.
    """
    if design.method == "sobol":
        return _sobol(design, y)
    if design.method == "morris":
        return _morris(design, cube, y)
    by_value = [_by_value(x, scale) for x, scale in zip(cube, design.each_scale, strict=True)]
    return slicing.indices(design.method, cube, by_value, y, design.seed)


def too_few_differ(design: SamplingDesign, y: Array) -> Array:
    """True where a handful of samples carry the variance, as for a rare event. Sobol's ratios then mean nothing."""
    if design.method != "sobol":
        return np.zeros(len(y), dtype=bool)
    base = np.hstack([y[:, : design.samples], y[:, -design.samples :]])
    base = base - base.mean(axis=1, keepdims=True)
    squares = (base / np.abs(base).max(axis=1, keepdims=True)) ** 2
    carriers = squares.sum(axis=1) ** 2 / (squares * squares).sum(axis=1)
    return ~(carriers >= min(_FEWEST_CARRIERS, design.samples / 4))


def is_constant(y: Array) -> Array:
    """True for cells whose output differs by round-off at most."""
    return np.ptp(y, axis=1) <= 1e-12 * np.abs(y).max(axis=1)


def rank(index: Array, interval: Array, floor: Numbers = -np.inf) -> tuple[Array, Array]:
    """Ranks from 1 along the last axis, and whether each cannot be told from a neighbour in the ranking.

    Those that do not rise above the `floor` share the last place.
    """
    unranked = index <= floor
    last = np.count_nonzero(~unranked, axis=-1, keepdims=True) + 1
    order = np.argsort(np.where(unranked, np.inf, -index), axis=-1, kind="stable")
    index = np.take_along_axis(index, order, -1)
    interval = np.take_along_axis(interval, order, -1)
    close = -np.diff(index, axis=-1) <= np.hypot(interval[..., 1:], interval[..., :-1])
    tied = np.zeros(index.shape, dtype=bool)
    tied[..., 1:] |= close
    tied[..., :-1] |= close
    place = np.argsort(order, axis=-1)
    shares_last = unranked & (last < index.shape[-1])
    return np.minimum(place + 1, last), np.take_along_axis(tied, place, -1) | shares_last
