"""Strength of concrete that holds pyrophyllite. Any gain must be confirmed by trial mixes."""

from collections.abc import Callable
from functools import lru_cache

import numpy as np

from .arrays import Array

Series = tuple[tuple[float, float], ...]

# Rows of (dosage in %, strength over the control mix).
SERIES: dict[str, Series] = {
    # Anggraini (2008), Rekayasa Sipil 2(3). The values at 10 and 20 % come from her regression.
    "anggraini": ((0, 1.0), (5, 1.05), (10, 1.17), (15, 1.42), (20, 1.24)),
    # Akselerasi 1(2), doi 10.37058/aks.v1i2.1500.
    "akselerasi": ((0, 1.0), (7, 1.111), (12, 1.267), (17, 1.133), (25, 0.956)),
}


@lru_cache(maxsize=32)
def _curve(series: Series) -> Callable[[Array], Array]:
    from scipy.interpolate import PchipInterpolator

    return PchipInterpolator(*np.transpose(series))


def last_dosage(series: Series) -> float:
    """Where the series ends."""
    return series[-1][0]


def strength_ratio(dosage: Array, series: Series) -> Array:
    """A shape-preserving curve through the series. It is not extrapolated: the end value holds."""
    return _curve(series)(np.clip(dosage, 0.0, last_dosage(series)))


def strength_factor(series_ratio: Array, efficacy: Array) -> Array:
    """The factor on the control strength, with `efficacy` as the share of the gain that is realised."""
    return 1.0 + efficacy * (series_ratio - 1.0)
