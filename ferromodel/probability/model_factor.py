"""Statistics of measured over predicted, for specimens that come in groups (laboratories or studies)."""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from scipy import special as sp

from .distributions import Array, Marginal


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


def predictive(ratios: Array, groups: Array, prior_cov: float = 0.0, prior_count: float = 0.0) -> Predictive | None:
    """The lognormal prediction of EN 1990 Annex D, with the effective count for n. None with no scatter.

    A prior pools `prior_cov` with the tests' scatter, as if it came from `prior_count` other specimens.
    """
    if not len(ratios):
        return None
    logs = np.log(ratios)
    n = effective_count(logs, groups)
    prior_dof = max(prior_count - 1, 0.0)
    dof = n - 1 + prior_dof
    if dof <= 0:
        return None
    own = (n - 1) * logs.var(ddof=1) if len(logs) > 1 else 0.0
    variance = (own + prior_dof * np.log1p(prior_cov**2)) / dof
    return Predictive(float(np.exp(logs.mean())), float(np.sqrt(variance * (1 + 1 / n))), dof, float(ratios.mean()))


def annex_d_values(p: Predictive, beta: float = 3.8) -> tuple[float, float]:
    """The characteristic value (5 % fractile) and the design value (fractile Φ(−0.8 β))."""
    return float(p.marginal(sp.ndtri(0.05))), float(p.marginal(-0.8 * beta))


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
