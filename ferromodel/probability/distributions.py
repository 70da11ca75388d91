"""Marginal distributions as maps from a standard normal u, accurate in both tails.

Each is x = location + scale × y, where y is a family's standard variable. Parameters may be arrays.
"""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any, NamedTuple, TypeAlias

import numpy as np
from numpy.typing import NDArray
from scipy import special as sp

Array: TypeAlias = NDArray[Any]
Numbers: TypeAlias = Array | float  # one for each cell, or one for all
KINDS = ("normal", "lognormal", "gumbel", "weibull", "gamma", "uniform", "exponential", "triangular", "beta")
BOUNDED = ("uniform", "triangular", "beta")
POSITIVE = ("lognormal", "weibull", "gamma")


class _Family(NamedTuple):
    value: Callable[..., Array]  # y from u and two shape parameters
    score: Callable[[Numbers, Numbers, Numbers], Numbers] | None = None  # u from y; needed to truncate


def _score(below: Array, above: Array) -> Array:
    lower_tail = below < 0.5
    return np.where(lower_tail, 1.0, -1.0) * sp.ndtri(np.where(lower_tail, below, above))


def _by_tail(u: Numbers, low: Callable[..., Array], high: Callable[..., Array], *shape: Numbers) -> Array:
    """A quantile from whichever tail is smaller, evaluating each costly inverse only where it is used."""
    u, *shapes = np.broadcast_arrays(u, *shape)
    quantiles = np.empty(u.shape)
    for side, inverse in ((u < 0, low), (~(u < 0), high)):
        quantiles[side] = inverse(*(s[side] for s in shapes), sp.ndtr(-np.abs(u[side])))
    return quantiles


def _positive(y: Numbers) -> Array:
    return np.maximum(y, 0.0)


_FAMILIES = {
    "normal": _Family(lambda u, a, b: u, lambda y, a, b: y),
    "lognormal": _Family(lambda u, a, b: np.exp(a * u), lambda y, a, b: np.log(_positive(y)) / a),
    "gumbel": _Family(lambda u, a, b: -np.log(-sp.log_ndtr(u)), lambda y, a, b: sp.ndtri_exp(-np.exp(-y))),
    "weibull": _Family(
        lambda u, a, b: np.exp(np.log(-sp.log_ndtr(-u)) / a),
        lambda y, a, b: -sp.ndtri_exp(-np.exp(a * np.log(_positive(y)))),
    ),
    "gamma": _Family(
        lambda u, a, b: _by_tail(u, sp.gammaincinv, sp.gammainccinv, a),
        lambda y, a, b: _score(sp.gammainc(a, _positive(y)), sp.gammaincc(a, _positive(y))),
    ),
    "exponential": _Family(lambda u, a, b: -sp.log_ndtr(-u), lambda y, a, b: -sp.ndtri_exp(-_positive(y))),
    "uniform": _Family(lambda u, a, b: sp.ndtr(u)),
    "triangular": _Family(
        lambda u, a, b: np.where(sp.ndtr(u) < a, np.sqrt(a * sp.ndtr(u)), 1 - np.sqrt((1 - a) * sp.ndtr(-u)))
    ),
    "beta": _Family(lambda u, a, b: _by_tail(u, sp.betaincinv, sp.betainccinv, a, b)),
    # The predictive distribution of a lognormal whose parameters were estimated: exp(a × Student's t_b).
    "log_t": _Family(
        lambda u, a, b: np.exp(np.clip(-a * np.sign(u) * sp.stdtrit(b, sp.ndtr(-np.minimum(np.abs(u), 20))), -50, 50))
    ),
}


class _Window(NamedTuple):
    """The probability below, inside and above a truncation."""

    below: Array
    inside: Array
    above: Array
    middle: Array  # the score that the parent's median has inside it

    def parent_score(self, u: Numbers) -> Array:
        """Each value is worked from the tail of the parent that it lies in, which keeps its digits."""
        side = np.copysign(1.0, self.middle - u)
        beyond = np.where(side > 0, self.below, self.above)
        return side * sp.ndtri(beyond + sp.ndtr(side * u) * self.inside)


@dataclass(frozen=True)
class Marginal:
    kind: str
    location: Numbers
    scale: Numbers
    a: Numbers = 1.0
    b: Numbers = 1.0
    lower: Numbers | None = None  # truncation
    upper: Numbers | None = None
    power: Numbers | None = None  # of the distribution function, for the greatest of so many independent values

    def take(self, pick: Callable[[Array], Array]) -> "Marginal":
        """The same distribution for some of its cells."""
        arrays: dict[str, Any] = {name: pick(value) for name, value in vars(self).items() if getattr(value, "ndim", 0)}
        return replace(self, **arrays) if arrays else self

    @cached_property
    def _window(self) -> _Window:
        score = _FAMILIES[self.kind].score
        assert score is not None and self.lower is not None and self.upper is not None
        first, second = (score((x - self.location) / self.scale, self.a, self.b) for x in (self.lower, self.upper))
        low = np.minimum(first, second)
        high = np.maximum(first, second)
        inside = np.where(low > 0, sp.ndtr(-low) - sp.ndtr(-high), sp.ndtr(high) - sp.ndtr(low))
        below = sp.ndtr(low)
        return _Window(below, inside, sp.ndtr(-high), sp.ndtri(np.clip((0.5 - below) / inside, 0, 1)))

    def kept(self) -> Numbers:
        """The share of the parent distribution that truncation keeps."""
        with np.errstate(all="ignore"):
            return 1.0 if self.lower is None else np.where(self.scale == 0, 1.0, self._window.inside)

    def moments(self) -> tuple[Array, Array]:
        """The mean and the deviation, by quadrature."""
        nodes, weights = np.polynomial.hermite_e.hermegauss(96)
        return _weighted_moments(self.take(lambda parameter: parameter[..., None])(nodes), weights / weights.sum())

    def __call__(self, u: Numbers) -> Array:
        if self.power is not None:
            u = sp.ndtri_exp(sp.log_ndtr(u) / self.power)
        return self._of_one_value(u)

    def _of_one_value(self, u: Numbers) -> Array:
        value = _FAMILIES[self.kind].value
        with np.errstate(all="ignore"):
            if self.lower is None:
                scaled = self.scale * value(u, self.a, self.b)
                return scaled if self.kind in POSITIVE else scaled + self.location
            z = self._window.parent_score(u)
            x = np.clip(self.location + self.scale * value(z, self.a, self.b), self.lower, self.upper)
            return x if np.all(self.scale) else np.where(self.scale == 0, self.location, x)


@dataclass(frozen=True, kw_only=True)
class Discrete(Marginal):
    """Some values, in rising order, each with its probability."""

    values: tuple[float, ...]
    probabilities: tuple[float, ...]

    def moments(self) -> tuple[Array, Array]:
        power = 1.0 if self.power is None else np.asarray(self.power)[..., None]
        below = np.minimum(np.cumsum(self.probabilities), 1.0) ** power
        return _weighted_moments(np.array(self.values), np.diff(below, prepend=0.0))

    def _of_one_value(self, u: Numbers) -> Array:
        below = np.cumsum(self.probabilities[:-1])
        above = np.cumsum(self.probabilities[:0:-1])[::-1]
        return np.array(self.values)[np.searchsorted(_score(below, above), u)]


def _weighted_moments(values: Array, weights: Array) -> tuple[Array, Array]:
    mean = np.sum(values * weights, axis=-1)
    return mean, np.sqrt(np.sum((values - mean[..., None]) ** 2 * weights, axis=-1))


def discrete(values: Sequence[float], weights: Sequence[float]) -> Discrete:
    pairs = sorted((value, weight / sum(weights)) for value, weight in zip(values, weights, strict=True) if weight > 0)
    ordered, probabilities = zip(*pairs, strict=True)
    return Discrete("discrete", 0.0, 1.0, values=ordered, probabilities=probabilities)


def _weibull_shape(cov: Numbers) -> Array:
    target = np.log1p(cov * cov)
    low = np.full(np.shape(cov), -3.0)
    high = np.full(np.shape(cov), 16.0)
    for _ in range(56):  # bisection on the logarithm of the shape
        middle = (low + high) / 2
        wide = sp.gammaln(1 + 2 * np.exp(-middle)) - 2 * sp.gammaln(1 + np.exp(-middle)) > target
        low = np.where(wide, middle, low)
        high = np.where(wide, high, middle)
    return np.exp(low)


def from_moments(kind: str, mean: Numbers, std: Numbers, cov: Numbers | None = None) -> Marginal:
    """The distribution with this mean and deviation. A triangle is symmetric; Gumbel is for largest values.

    Passing `cov` keeps the shape one number when only the mean differs between cells.
    """
    if kind in POSITIVE:
        with np.errstate(all="ignore"):
            cov = np.where(mean == 0, 1.0, std / np.abs(mean)) if cov is None else cov
        if kind == "lognormal":
            return Marginal(kind, 0.0, mean / np.sqrt(1 + cov * cov), np.sqrt(np.log1p(cov * cov)))
        if np.all(cov == 0):
            return Marginal("normal", mean, 0.0)
        cov = np.maximum(cov, 1e-6)
        if kind == "gamma":
            return Marginal(kind, 0.0, mean * cov * cov, 1 / (cov * cov))
        shape = _weibull_shape(cov)
        return Marginal(kind, 0.0, mean / sp.gamma(1 + 1 / shape), shape)
    centre, spread = {
        "normal": (0.0, 1.0),
        "gumbel": (np.euler_gamma, np.pi / np.sqrt(6)),
        "exponential": (1.0, 1.0),
        "uniform": (0.5, 1 / np.sqrt(12)),
        "triangular": (0.5, 1 / np.sqrt(24)),
    }[kind]
    return Marginal(kind, mean - std / spread * centre, std / spread, 0.5)


def from_bounds(
    kind: str, lower: Numbers, upper: Numbers, centre: Numbers | None = None, std: Numbers | None = None
) -> Marginal:
    """A bounded distribution. `centre` is a triangle's mode, or with `std` a beta's mean."""
    width = upper - lower
    share = 0.5 if centre is None else (centre - lower) / width
    if kind != "beta":
        return Marginal(kind, lower, width, share)
    assert std is not None
    size = share * (1 - share) * (width / std) ** 2 - 1
    return Marginal(kind, lower, width, share * size, (1 - share) * size)


def truncated(parent: Marginal, lower: Numbers | None = None, upper: Numbers | None = None) -> Marginal:
    """`parent` conditional on lying between the bounds."""
    if lower is None and upper is None:
        return parent
    return replace(parent, lower=-np.inf if lower is None else lower, upper=np.inf if upper is None else upper)


def mean_from_fractile(
    of_mean: Callable[[Numbers], Marginal], value: Numbers, probability: Numbers, reach: Numbers
) -> Array:
    """The mean, within `reach` of `value`, that puts `probability` below `value`. NaN where there is none."""
    score = sp.ndtri(probability)
    low, high = value - reach, value + reach
    with np.errstate(all="ignore"):
        for _ in range(64):  # bisection
            middle = (low + high) / 2
            too_high = of_mean(middle)(score) > value
            low, high = np.where(too_high, low, middle), np.where(too_high, middle, high)
        return np.where(np.abs(of_mean(high)(score) - value) <= 1e-9 * reach, high, np.nan)
