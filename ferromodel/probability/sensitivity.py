"""Sensitivity designs drawn by SALib in the unit cube, and estimators batched over cells.

Outputs `y` have shape (cells, points), in the order of the design. Intervals are 95 % half-widths.
`groups` gives each variable's group, numbered in order of first appearance.
"""

import threading
import warnings
from dataclasses import dataclass
from functools import lru_cache

import numpy as np
from scipy import special as sp

from .distributions import Array
from .streams import Stream, derived_seed, generator, scores, unit_cube

RANKED_BY = {"sobol": "ST", "morris": "mu_star", "delta": "delta", "pawn": "median"}
DEFAULT_SAMPLES = {"sobol": 2**14, "morris": 256, "delta": 2048, "pawn": 4096}
_Z = float(sp.ndtri(0.975))
_RESAMPLES = 100
_ONE_AT_A_TIME = threading.Lock()


@dataclass(frozen=True)
class Design:
    """One setting from which both the drawing and the analysis follow."""

    method: str
    groups: tuple[int, ...]
    samples: int
    seed: int
    second_order: bool = False
    levels: int = 4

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
            "delta": ("delta", "delta_conf"),
            "pawn": ("minimum", "mean", "median", "maximum", "CV", "median_conf"),
        }[self.method]


@lru_cache(maxsize=2)
def _draw(d: Design) -> Array:
    from SALib.sample import latin, morris, sobol

    problem = unit_cube(len(d.groups), d.groups)
    seed = derived_seed(d.seed, Stream.SENSITIVITY)
    if d.method == "sobol":
        rows = sobol.sample(problem, d.samples, calc_second_order=d.second_order, seed=seed)
        return np.ascontiguousarray(rows.reshape(d.samples, -1, len(d.groups)).T).reshape(len(d.groups), -1)
    if d.method == "morris":
        # Each level stands for the middle of its slice, so that unbounded variables stay finite.
        rows = morris.sample(problem, d.samples, num_levels=d.levels, seed=seed)
        return (np.rint(rows.T * (d.levels - 1)) + 0.5) / d.levels
    return np.ascontiguousarray(latin.sample(problem, d.samples, seed=seed).T)


def draw(design: Design) -> Array:
    """Points in the unit cube, with shape (variables, points). Sobol's matrices lie one after another."""
    with _ONE_AT_A_TIME:
        return _draw(design)


@lru_cache(maxsize=2)
def _bootstrap_weights(samples: int, seed: int) -> Array:
    """Column 0 takes the plain mean, and each other column the mean of one resample."""
    picks = np.random.default_rng(derived_seed(seed, Stream.BOOTSTRAP)).integers(samples, size=(samples, _RESAMPLES))
    return np.column_stack([np.ones(samples), *(np.bincount(p, minlength=samples) for p in picks.T)]) / samples


def _with_interval(name: str, values: Array) -> dict[str, Array]:
    return {name: values[..., 0], f"{name}_conf": _Z * values[..., 1:].std(axis=-1, ddof=1)}


def _sobol(d: Design, y: Array) -> dict[str, Array]:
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


def _morris(d: Design, cube: Array, y: Array) -> dict[str, Array]:
    """Elementary effects per unit of the cube. A group's effects have no sign, so only mu_star is given."""
    moves = np.diff(cube.reshape(len(d.groups), d.samples, -1), axis=2)
    moves = moves[[d.groups.index(k) for k in range(d.count)]]
    step = np.abs(moves).argmax(axis=2)
    sign = np.sign(np.take_along_axis(moves, step[..., None], axis=2)[..., 0])
    changes = np.diff(y.reshape(len(y), d.samples, -1), axis=2)[:, np.arange(d.samples), step]
    effects = np.ascontiguousarray(changes * sign) / (d.levels / (2 * (d.levels - 1)))
    single = np.where(np.bincount(d.groups) == 1, 1.0, np.nan)
    signed = {"mu": effects.mean(axis=2) * single, "sigma": effects.std(axis=2, ddof=1) * single}
    return signed | _with_interval("mu_star", np.abs(effects) @ _bootstrap_weights(d.samples, d.seed))


def _delta(d: Design, cube: Array, y: Array) -> dict[str, Array]:
    """SALib's estimator with Plischke's bias correction, on the normal scores of y.

    δ is unchanged by that map, and SALib's density grid then copes with heavy tails and repeated values.
    """
    from SALib.analyze.delta import calc_delta

    n = d.samples
    rng = generator(d.seed, Stream.BOOTSTRAP)
    ranked = np.empty(n)
    ranked[np.lexsort((rng.random(n), y))] = scores((np.arange(n) + 0.5) / n)
    classes = min(int(np.ceil(n ** (2 / (7 + np.tanh((1500 - n) / 500))))), 48)
    grid = np.linspace(ranked.min(), ranked.max(), 100)
    edges = np.linspace(0, n, classes + 1)
    picks = [np.arange(n), *rng.integers(n, size=(20, n))]
    resampled = np.array([[calc_delta(ranked[p], grid, x[p], edges) for p in picks] for x in cube])
    return _with_interval("delta", resampled) | {"delta": 2 * resampled[:, 0] - resampled[:, 1:].mean(axis=1)}


def _pawn(d: Design, cube: Array, y: Array) -> dict[str, Array]:
    from SALib.analyze import pawn

    picks = [
        np.arange(d.samples),
        *generator(d.seed, Stream.BOOTSTRAP).integers(d.samples, size=(10, d.samples)),
    ]
    with _ONE_AT_A_TIME, warnings.catch_warnings():
        warnings.filterwarnings("ignore", "ks_2samp")  # about p-values, which PAWN does not use
        resampled = [pawn.analyze(unit_cube(len(cube)), cube.T[p], y[p]) for p in picks]
    medians = np.column_stack([f["median"] for f in resampled])
    return {name: resampled[0][name] for name in d.names[:-1]} | _with_interval("median", medians)


def analyse(design: Design, cube: Array, y: Array) -> dict[str, Array]:
    """Indices under SALib's names, for outputs that are finite and not constant."""
    if design.method == "sobol":
        return _sobol(design, y)
    if design.method == "morris":
        return _morris(design, cube, y)
    cells = [(_delta if design.method == "delta" else _pawn)(design, cube, row) for row in y]
    return {name: np.array([cell[name] for cell in cells]) for name in design.names}


def is_constant(y: Array) -> Array:
    """True for cells whose output differs by round-off at most."""
    return np.ptp(y, axis=1) <= 1e-12 * np.abs(y).max(axis=1)


def rank(index: Array, interval: Array) -> tuple[Array, Array]:
    """Ranks from 1 along the last axis, and whether each cannot be told from a neighbour in the ranking."""
    order = np.argsort(-index, axis=-1, kind="stable")
    index = np.take_along_axis(index, order, -1)
    interval = np.take_along_axis(interval, order, -1)
    close = -np.diff(index, axis=-1) <= np.hypot(interval[..., 1:], interval[..., :-1])
    tied = np.zeros(index.shape, dtype=bool)
    tied[..., 1:] |= close
    tied[..., :-1] |= close
    place = np.argsort(order, axis=-1)
    return place + 1, np.take_along_axis(tied, place, -1)
