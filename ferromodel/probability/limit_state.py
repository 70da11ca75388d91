"""A limit state in standard normal space, and what a method reports about it."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, fields
from enum import IntEnum
from functools import reduce
from typing import Any

import numpy as np
from scipy import special as sp

from .distributions import Array, Numbers
from .streams import Stream, normals

# Takes u with shape (dim, len(cells) or 1, n) and the cells' indices. The result broadcasts to (cells, n).
Function = Callable[[Array, Array], Array]
TILE = 2**17


class Status(IntEnum):
    OK = 0
    IMPRECISE = 1
    NO_FAILURE = 2
    ALWAYS_FAILS = 3
    NOT_CONVERGED = 4
    SEVERAL_REGIONS = 5
    UNDEFINED_SAMPLES = 6
    CONSTANT = 7


class Method(IntEnum):
    FORM = 0
    SORM = 1
    MONTE_CARLO = 2
    IMPORTANCE = 3
    SUBSET = 4


def meets(beta: Any, status: Any, target: Any) -> Any:
    """Whether β reaches the target, in arrays of NumPy or of xarray. An imprecise one never does."""
    return (beta >= target) & (status != Status.IMPRECISE)


def fails(g: Array) -> Array:
    """Failure is a value of zero or less. An undefined value is never taken as safe."""
    return ~(g > 0)


def dot(a: Array, b: Array) -> Array:
    """Inner product over the first axis, summed in a fixed order."""
    total = a[0] * b[0]
    for i in range(1, len(a)):
        total = total + a[i] * b[i]
    return total


def norm(a: Array) -> Array:
    """Length over the first axis."""
    return np.sqrt(dot(a, a))


def in_groups(cells: Array, points: int, most: int = 2**21) -> list[Array]:
    """`cells` cut into groups that hold at most `most` values, at `points` values per cell."""
    step = max(1, most // points)
    return [cells[i : i + step] for i in range(0, len(cells), step)]


class LimitState:
    """Evaluates a function in tiles that fit the processor's cache, and counts the work in each cell.

    If it is a series system, `branches` are its parts: it fails wherever one of them does.
    """

    def __init__(self, function: Function, dim: int, size: int, branches: Sequence[Function] = ()) -> None:
        self.function = function
        self.branches = branches
        self.dim = dim
        self.size = size
        self.evaluations = np.zeros(size, dtype=np.int64)
        self.undefined = np.zeros(size, dtype=np.int64)

    def __call__(self, u: Array, cells: Array) -> Array:
        n = u.shape[2]
        values = np.empty((len(cells), n))
        # Shared points are transformed once per tile, so their tiles are cut along the samples.
        width = min(n, TILE if u.shape[1] > 1 else max(TILE // max(len(cells), 1), 1024))
        rows = max(1, TILE // width)
        with np.errstate(all="ignore"):
            for i in range(0, len(cells), rows):
                part = u if u.shape[1] == 1 else u[:, i : i + rows]
                for j in range(0, n, width):
                    values[i : i + rows, j : j + width] = self.function(part[..., j : j + width], cells[i : i + rows])
        np.add.at(self.evaluations, cells, n)  # a cell may be named twice
        return values

    def at(self, u: Array, cells: Array) -> Array:
        """The value at one point in each cell."""
        return self(u[..., None], cells)[:, 0]

    def sample(self, u: Array, cells: Array) -> Array:
        """As a call, for points that enter an estimate: undefined ones are counted."""
        g = self(u, cells)
        if np.isnan(g.min(initial=0.0)):
            self.undefined[cells] += np.count_nonzero(np.isnan(g), axis=1)
        return g


def system(parts: Sequence[Function], series: bool, dim: int, size: int) -> Function:
    """One function that fails when any part fails (series) or when all do (parallel).

    Each part is divided by its own spread, so that a moment and a crack width weigh alike in a search.
    """
    probe = normals(0, Stream.EXPLORE, dim, 0, 64)[:, None]
    spreads = []
    for part in parts:
        g = np.nan_to_num(LimitState(part, dim, size)(probe, np.arange(size)), posinf=0.0, neginf=0.0)
        middle = np.median(g, axis=1, keepdims=True)
        spread = np.abs(g - middle).mean(axis=1, keepdims=True)
        spreads.append(np.where(spread > 0, spread, np.where(middle != 0, np.abs(middle), 1.0)))

    def joined(u: Array, cells: Array) -> Array:
        values = [part(u, cells) / spread[cells] for part, spread in zip(parts, spreads, strict=True)]
        if series:
            return reduce(np.minimum, values)
        safest = reduce(np.fmax, values)
        return np.where(safest > 0, safest, reduce(np.maximum, values))

    return joined


@dataclass(frozen=True)
class Estimate:
    """One value per cell. Under NO_FAILURE, `pf` is an upper bound and `beta` a lower one."""

    beta: Array
    pf: Array
    error: Array  # standard error of pf; NaN where nothing was sampled
    status: Array
    method: Array

    @classmethod
    def from_rare(cls, rare: Numbers, flipped: Numbers, error: Numbers, status: Numbers, method: Numbers) -> "Estimate":
        """From the probability of the rare event: failure, or survival where `flipped`."""
        rare, flipped, error, status, method = np.broadcast_arrays(np.clip(rare, 0, 1), flipped, error, status, method)
        beta = np.where(flipped, 1.0, -1.0) * sp.ndtri(rare)
        return cls(
            beta,
            np.where(flipped, 1 - rare, rare),
            error.astype(float),
            status.astype("i1"),
            method.astype("i1"),
        )

    @classmethod
    def unknown(cls, size: int, method: Method) -> "Estimate":
        return cls.from_rare(np.full(size, np.nan), False, np.nan, Status.NOT_CONVERGED, method)

    @property
    def rare(self) -> Array:
        """The smaller of pf and 1 − pf, with all its digits."""
        return sp.ndtr(-np.abs(self.beta))

    def take(self, cells: Array) -> "Estimate":
        return Estimate(*(getattr(self, field.name)[cells] for field in fields(self)))

    def put(self, cells: Array, other: "Estimate") -> None:
        for field in fields(self):
            getattr(self, field.name)[cells] = getattr(other, field.name)


@dataclass(frozen=True)
class Options:
    seed: int = 0
    target_cov: float = 0.05
    samples: int | None = None
    sampler: str = "random"
    max_iterations: int = 100
    max_evaluations: int = 4_000_000
    thorough: bool = True  # spend many points on the search for missed regions
    stepped: bool = False  # a variable is discrete, so there is no design point

    @property
    def aim(self) -> float:
        """Sampling stops well inside the target, since the error it stops on is itself an estimate."""
        return 0.55 * self.target_cov


def precision_status(rare: Array, error: Array, options: Options) -> Array:
    """OK where the standard error meets the target for the smaller of pf and 1 − pf."""
    met = (error <= options.target_cov * np.minimum(rare, 1 - rare)) & (rare > 0) & (rare < 1)
    return np.where(met, Status.OK, Status.IMPRECISE)
