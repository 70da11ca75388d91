"""The search for the factors that bring β to its target. Each factor runs from 0 to 1 between its bounds."""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

Misses = Callable[[list[np.ndarray]], list[np.ndarray]]  # for each point, β less its target in each design situation
_DIFFERENCE = 0.02  # wide, since a sampled β is not smooth on a small scale
_SMALLEST_STEP = 2e-5
_MOST_STEPS = 25


class Solution(NamedTuple):
    point: np.ndarray
    slopes: np.ndarray  # of each situation's β by each factor


def _slopes(misses: Misses, point: np.ndarray) -> np.ndarray:
    above = [np.clip(point + _DIFFERENCE * unit, 0, 1) for unit in np.eye(len(point))]
    below = [np.clip(point - _DIFFERENCE * unit, 0, 1) for unit in np.eye(len(point))]
    high, low = np.split(np.array(misses(above + below)), 2)
    return (high - low).T / (np.array(above) - np.array(below)).diagonal()


def search(misses: Misses, start: np.ndarray, weights: np.ndarray, none_below: bool, rough: bool = False) -> Solution:
    """Each step solves the problem with β made linear. With `none_below`, no β may stay under the target.

    A `rough` search starts near its answer, and stops at a thousandth of the bounds.
    """
    from scipy.optimize import least_squares

    penalty = 1e3 if none_below else 0.0

    def residuals(miss: np.ndarray) -> np.ndarray:
        return np.concatenate([np.sqrt(weights) * miss, penalty * np.minimum(miss, 0.0)])

    def cost(miss: np.ndarray) -> float:
        return float(np.sum(residuals(miss) ** 2))

    def linearised(trial: np.ndarray, point: np.ndarray, miss: np.ndarray, slopes: np.ndarray) -> np.ndarray:
        # A faint pull on the step keeps factors that trade off against each other near where they are.
        return np.concatenate([residuals(miss + slopes @ (trial - point)), 1e-3 * (trial - point)])

    smallest_step = 1e-3 if rough else _SMALLEST_STEP
    shares = () if rough else (0.15, 0.5, 0.85)
    scan = [start, *(np.full(len(start), share) for share in shares)]
    point, miss = min(zip(scan, misses(scan), strict=True), key=lambda pair: float(weights @ pair[1] ** 2))
    for _ in range(_MOST_STEPS):
        slopes = _slopes(misses, point)
        inside = np.clip(point, 1e-9, 1 - 1e-9)
        step = least_squares(linearised, inside, bounds=(0, 1), xtol=1e-12, args=(point, miss, slopes)).x - point
        while np.abs(step).max() > smallest_step:
            (new_miss,) = misses([point + step])
            if cost(new_miss) < cost(miss):
                break
            step = step / 3
        else:
            break
        point = point + step
        miss = new_miss
    on_the_bounds = np.where(point < 1e-4, 0.0, np.where(point > 1 - 1e-4, 1.0, point))
    return Solution(on_the_bounds, slopes)


def trade_off(slopes: np.ndarray, weights: np.ndarray) -> bool:
    """Whether some change of several factors together leaves every β as it is."""
    strengths = np.linalg.svd(np.sqrt(weights)[:, None] * slopes, compute_uv=False)
    factors = slopes.shape[1]
    return factors > 1 and (len(strengths) < factors or strengths[-1] < 0.01 * strengths[0])
