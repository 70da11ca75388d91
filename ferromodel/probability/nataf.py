"""Correlation by the Nataf model: a Gaussian copula that gives the variables their Pearson coefficients."""

from typing import Any

import numpy as np

from .distributions import Array, Marginal

_NODES, _WEIGHTS = np.polynomial.hermite_e.hermegauss(64)
_WEIGHTS = _WEIGHTS / _WEIGHTS.sum()


def pearson(first: Marginal, second: Marginal, gaussian: float) -> float:
    """Pearson's coefficient of two marginals whose normal scores have the correlation `gaussian`."""
    x = first(_NODES)
    y = second(_NODES)
    x = x - _WEIGHTS @ x
    mean = _WEIGHTS @ y
    joint = second(gaussian * _NODES[:, None] + np.sqrt(1 - gaussian**2) * _NODES) - mean
    spread = np.sqrt((_WEIGHTS @ x**2) * (_WEIGHTS @ (y - mean) ** 2))
    return float((_WEIGHTS * x) @ joint @ _WEIGHTS / spread)


def gaussian_correlation(first: Marginal, second: Marginal, rho: float) -> float:
    """The inverse of `pearson`. Raises ValueError if the two marginals cannot reach `rho`."""
    from scipy.optimize import brentq

    least = pearson(first, second, -1.0)
    most = pearson(first, second, 1.0)
    if not least < rho < most:
        raise ValueError(f"these two distributions can only reach a rho between {least:.3f} and {most:.3f}")
    return float(brentq(lambda r: pearson(first, second, r) - rho, -1.0, 1.0, xtol=1e-12))


def correlate(u: Array, factor: Array) -> list[Array]:
    """Correlated normal scores from independent ones, given the Cholesky factor."""
    rows: list[Any] = []
    for i, row in enumerate(factor):
        rows.append(u[i] if row[i] == 1 else sum(row[j] * u[j] for j in np.flatnonzero(row)))
    return rows


def importance(alpha: Array, factor: Array) -> Array:
    """Importance factors that sum to 1 and do not depend on the order of the variables.

    They are the squared direction cosines of the gradient in the correlated scores.
    """
    inverse = np.linalg.inv(factor)
    squares = [sum(alpha[i] * inverse[i, j] for i in range(len(factor))) ** 2 for j in range(len(factor))]
    return np.array(squares) / sum(squares)
