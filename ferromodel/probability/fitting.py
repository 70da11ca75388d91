"""Fits to measurements, judged on groups that the fit has not seen."""

from collections.abc import Callable
from typing import Any, NamedTuple

import numpy as np

from .distributions import Array

FITTED_KINDS = ("normal", "lognormal", "gumbel", "weibull", "gamma")


def folds(groups: Array, most: int = 10) -> Array:
    """A fold for each row, such that no group is split. With one group, the rows are dealt out instead."""
    _, first, labels = np.unique(groups, return_index=True, return_inverse=True)
    units = np.argsort(np.argsort(first))[labels] if len(first) > 1 else np.arange(len(labels))
    return units % most


class Fit(NamedTuple):
    values: Array
    errors: Array  # standard errors, from the scatter between folds
    identified: Array  # False for a parameter that the data do not fix
    held_out: Array  # each row's residual under the fit that left its fold out


def least_squares(residuals: Callable[[Array], Array], start: Array, bounds: Array, groups: Array) -> Fit:
    """Minimise the squared `residuals` within `bounds` of shape (2, parameters), and cross-validate."""
    from scipy import optimize
    from scipy.stats import qmc

    low = bounds[0]
    width = bounds[1] - bounds[0]

    def scaled(t: Array) -> Array:
        return np.nan_to_num(residuals(low + t * width), nan=10.0, posinf=10.0, neginf=-10.0)

    # A change of failure mode leaves flat ground, so each fit starts from the best of a scan.
    starts = np.vstack([np.clip((start - low) / width, 0, 1), qmc.Halton(len(low), scramble=False).random(33)[1:]])
    scanned = np.array([scaled(t) ** 2 for t in starts])

    def fit(rows: Array) -> Any:
        best = np.clip(starts[scanned[:, rows].sum(axis=1).argmin()], 1e-3, 1 - 1e-3)
        return optimize.least_squares(lambda t: scaled(t)[rows], best, bounds=(0, 1), xtol=1e-10, gtol=1e-12)

    fold = folds(groups)
    whole = fit(np.ones(len(fold), dtype=bool))
    held_out = np.full(len(fold), np.nan)
    fold_fits = []
    for k in np.unique(fold):
        if np.count_nonzero(fold != k) >= len(low):
            fold_fits.append(fit(fold != k).x)
            held_out[fold == k] = residuals(low + fold_fits[-1] * width)[fold == k]
    errors = np.full(len(low), np.nan)
    if len(fold_fits) > 1:
        errors = np.sqrt((len(fold_fits) - 1) * np.var(fold_fits, axis=0))
    _, strengths, directions = np.linalg.svd(whole.jac.T @ whole.jac)
    free = directions[strengths <= 1e-10 * max(strengths[0], 1.0)]
    identified = ~(np.abs(free) > 0.1).any(axis=0)
    return Fit(low + whole.x * width, errors * width, identified, held_out)


class MaterialFit(NamedTuple):
    mean: float
    std: float
    held_out_score: float  # mean log density of rows left out of the fit; higher is better


def distribution(kind: str, values: Array, groups: Array) -> MaterialFit:
    """Maximum likelihood, with the deviation scaled by √(n/(n − 1)) against its small-sample bias."""
    from scipy import stats

    family, fixed = {
        "normal": (stats.norm, {}),
        "lognormal": (stats.lognorm, {"floc": 0}),
        "gumbel": (stats.gumbel_r, {}),
        "weibull": (stats.weibull_min, {"floc": 0}),
        "gamma": (stats.gamma, {"floc": 0}),
    }[kind]
    unit = float(np.abs(values).mean())
    fold = folds(groups)
    n = len(values)
    x = values / unit
    scores = np.full(len(values), np.nan)
    for k in np.unique(fold):
        if np.ptp(x[fold != k]) > 0:
            scores[fold == k] = family.logpdf(x[fold == k], *family.fit(x[fold != k], **fixed))
    whole = family(*family.fit(x, **fixed))
    return MaterialFit(whole.mean() * unit, whole.std() * unit * np.sqrt(n / (n - 1)), scores.mean() - np.log(unit))
