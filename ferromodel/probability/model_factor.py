"""Statistics of measured over predicted, for specimens that come in groups (laboratories or studies)."""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from scipy import special as sp

from .distributions import Array, Marginal

_CHARACTERISTIC = 0.05
_DESIGN = float(sp.ndtr(-0.8 * 3.8))


class Predictive(NamedTuple):
    """The next specimen's ratio: median × exp(scale × t), with Student's t of `dof` degrees of freedom."""

    median: float
    scale: float
    dof: float
    bias: float

    @property
    def marginal(self) -> Marginal:
        return Marginal("log_t", 0.0, self.median, self.scale, self.dof)


@dataclass(frozen=True)
class Statistics:
    """What cannot be estimated from so few specimens is NaN."""

    count: int
    bias: float = np.nan
    bias_lower: float = np.nan
    bias_upper: float = np.nan
    cov: float = np.nan
    cov_lower: float = np.nan
    cov_upper: float = np.nan
    effective_count: float = np.nan


def _units(groups: Array) -> Array:
    """Numbers for the independent units: the groups, or the specimens if there is only one group."""
    labels = np.unique(groups, return_inverse=True)[1]
    return labels if labels.max() > 0 else np.arange(len(labels))


def effective_count(values: Array, groups: Array) -> float:
    """How many independent specimens hold as much information, from the correlation within groups."""
    labels = _units(groups)
    sizes = np.bincount(labels)
    n = len(values)
    if len(sizes) == n or np.ptp(values) == 0:
        return float(n)
    means = np.bincount(labels, values) / sizes
    between = sizes @ (means - values.mean()) ** 2 / (len(sizes) - 1)
    within = np.sum((values - means[labels]) ** 2) / (n - len(sizes))
    typical = (n - sizes @ sizes / n) / (len(sizes) - 1)
    correlation = np.clip((between - within) / (between + (typical - 1) * within), 0.0, 1.0)
    return float(max(n / (1 + (sizes @ sizes / n - 1) * correlation), 2.0))


def _jackknife(left_out: Array) -> float:
    """95 % half-width from the estimates made with each unit left out in turn."""
    n = len(left_out)
    return float(sp.stdtrit(n - 1, 0.975) * np.sqrt((n - 1) * np.var(left_out)))


def statistics(ratios: Array, groups: Array) -> Statistics:
    """Mean and coefficient of variation, with 95 % intervals that leave out one group at a time."""
    n = len(ratios)
    if n < 2:
        return Statistics(n, float(ratios[0]) if n else np.nan)
    bias = float(ratios.mean())
    cov = float(ratios.std(ddof=1) / ratios.mean())
    labels = _units(groups)
    effective = effective_count(np.log(ratios), groups)
    rest = n - np.bincount(labels)
    means = bias - np.bincount(labels, ratios - bias) / rest
    # The chi-squared interval holds for normal samples. Where there are groups enough, the wider one is taken.
    low, high = cov * np.sqrt((effective - 1) / sp.chdtri(effective - 1, np.array([0.025, 0.975])))
    if len(rest) >= 5 and cov > 1e-9:
        squares = np.sum((ratios - bias) ** 2) - np.bincount(labels, (ratios - bias) ** 2)
        variances = np.maximum(squares - rest * (means - bias) ** 2, 1e-12 * bias**2) / (rest - 1)
        spread = np.exp(_jackknife(np.log(np.sqrt(variances) / means)))
        low = min(low, cov / spread)
        high = max(high, cov * spread)
    half = _jackknife(means)
    return Statistics(n, bias, bias - half, bias + half, cov, float(low), float(high), effective)


class _Scatter(NamedTuple):
    """The variance of ln(ratio), as a part between groups and a part within them."""

    between: float  # of the groups' means
    between_dof: float
    within: float
    within_dof: float
    in_a_mean: float  # the share of `within` that `between` holds too
    of_the_mean: float  # the share of the variance between groups that remains in the mean of all

    @property
    def total(self) -> float:
        return self.between + (1 - self.in_a_mean) * self.within


def _scatter(logs: Array, groups: Array) -> _Scatter:
    labels = _units(groups)
    sizes = np.bincount(labels)
    means = np.bincount(labels, logs) / sizes
    within_dof = len(logs) - len(sizes)
    return _Scatter(
        between=float(means.var(ddof=1)) if len(sizes) > 1 else 0.0,
        between_dof=len(sizes) - 1,
        within=float(np.sum((logs - means[labels]) ** 2) / max(within_dof, 1)),
        within_dof=within_dof,
        in_a_mean=float(np.mean(1 / sizes)),
        of_the_mean=float(sizes @ sizes / len(logs) ** 2),
    )


def _as_one_t(first: float, first_dof: float, second: float, second_dof: float) -> tuple[float, float]:
    """Scale and degrees of freedom of the t that stands for a normal variable whose variance is a sum of two estimates.

    The exact distribution is a mixture of t over a beta variable. The two agree at the characteristic and the
    design fractile. Satterthwaite's rule would not do: it trusts a small estimate from two or three groups.
    """
    from scipy.optimize import brentq

    dof = first_dof + second_dof
    nodes = np.linspace(-6, 6, 49)
    weights = np.exp(-nodes * nodes / 2) / np.exp(-nodes * nodes / 2).sum()
    share = sp.betaincinv(first_dof / 2, second_dof / 2, sp.ndtr(nodes)).clip(1e-300, 1 - 1e-16)
    scales = np.sqrt((first * first_dof / share + second * second_dof / (1 - share)) / dof)
    least = np.sqrt(first + second) / 2

    def fractile(p: float) -> float:
        return brentq(lambda x: np.log(weights @ sp.stdtr(dof, -x / scales) / p), least, -4 * least * sp.stdtrit(1, p))

    near, far = fractile(_CHARACTERISTIC), fractile(_DESIGN)

    def excess(trial: float) -> float:
        return sp.stdtrit(trial, _DESIGN) / sp.stdtrit(trial, _CHARACTERISTIC) - far / near

    fewest = min(first_dof, second_dof)
    matched = fewest if excess(fewest) <= 0 else dof if excess(dof) >= 0 else brentq(excess, fewest, dof)
    return float(-far / sp.stdtrit(matched, _DESIGN)), float(matched)


def _pooled(scatter: _Scatter, prior_cov: float, prior_count: float) -> tuple[float, float]:
    """The variance of ln(ratio) from the tests and the prior together, and its degrees of freedom."""
    prior_dof = max(prior_count - 1, 0.0)
    dof = scatter.between_dof + prior_dof
    return (scatter.between_dof * scatter.total + prior_dof * np.log1p(prior_cov**2)) / dof, dof


def predictive(ratios: Array, groups: Array, prior_cov: float = 0.0, prior_count: float = 0.0) -> Predictive | None:
    """The ratio of a new specimen from a new group. None where no scatter can be estimated.

    For independent specimens this is the lognormal prediction of EN 1990 Annex D. A prior pools `prior_cov` with
    the tests' scatter, as if it came from `prior_count` other specimens, and each group then counts as one.
    """
    if not len(ratios) or (len(ratios) == 1 and prior_count <= 1):
        return None
    logs = np.log(ratios)
    scatter = _scatter(logs, groups)
    widened = 1 + scatter.of_the_mean
    within = (1 + 1 / len(logs) - widened * scatter.in_a_mean) * scatter.within
    if prior_count > 1:
        variance, dof = _pooled(scatter, prior_cov, prior_count)
        scale = np.sqrt(widened * variance)
    elif within > 1e-20:
        scale, dof = _as_one_t(widened * scatter.between, scatter.between_dof, within, scatter.within_dof)
    else:
        scale, dof = np.sqrt(widened * scatter.between), scatter.between_dof
    return Predictive(float(np.exp(logs.mean())), float(scale), float(dof), float(ratios.mean()))


@dataclass(frozen=True, eq=False)
class Evidence:
    """The tests and the prior behind a model factor."""

    ratios: Array
    groups: Array
    rows: Array  # in the file
    prior_cov: float = 0.0
    prior_count: float = 0.0

    @property
    def units(self) -> Array:
        """For each specimen, the number of the independent unit that it belongs to."""
        return _units(self.groups)

    @property
    def pooled_cov(self) -> float:
        """The scatter that the model factor rests on, before it is widened for the few tests."""
        variance, _ = _pooled(_scatter(np.log(self.ratios), self.groups), self.prior_cov, self.prior_count)
        return float(np.sqrt(np.expm1(variance)))

    def predictive(self, chosen: Array | slice = slice(None), groups: Array | None = None) -> Predictive | None:
        """From the `chosen` specimens, in their own groups or in `groups`."""
        groups = self.groups[chosen] if groups is None else groups
        return predictive(self.ratios[chosen], groups, self.prior_cov, self.prior_count)


def annex_d_values(p: Predictive, beta: float = 3.8) -> tuple[float, float]:
    """The characteristic value (5 % fractile) and the design value (fractile Φ(−0.8 β))."""
    return float(p.marginal(sp.ndtri(_CHARACTERISTIC))), float(p.marginal(-0.8 * beta))


def trend(x: Array, ratios: Array, groups: Array) -> tuple[float, float]:
    """Change of ln(ratio) per standard deviation of `x`, and its 95 % half-width over the groups."""
    if len(x) < 3 or np.ptp(x) == 0:
        return np.nan, np.nan
    labels = _units(groups)
    z = (x - x.mean()) / x.std(ddof=1)
    y = np.log(ratios)
    n, sz, sy, szz, szy = (v.sum() - np.bincount(labels, v) for v in (np.ones(len(z)), z, y, z * z, z * y))
    spread = szz - sz * sz / n
    slope = float(z @ y / (z @ z))
    return slope, _jackknife((szy - sz * sy / n) / spread) if np.all(spread > 1e-9) else np.inf
