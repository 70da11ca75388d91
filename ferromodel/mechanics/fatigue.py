"""Repeated load: loss of bond, and the life of bars and mesh."""

import numpy as np

from .arrays import Array
from .sources import source


@source("Bond left after cycles. Slip grows as (1 + N)^0.107 and bond as slip^0.4 (Model Code 1990 [M]).")
def bond_retention(cycles: Array, slip_exponent: Array) -> Array:
    return (1.0 + cycles) ** (-0.4 * slip_exponent)


@source("The factor on the width of a single crack as bond weakens [A].")
def crack_growth(retention: Array) -> Array:
    return retention ** (-1 / 1.4)


@source("The factor on the cracking moment in a deflection formula [A].")
def cracking_moment_factor(retention: Array) -> Array:
    return np.sqrt(np.maximum(retention, 0.5))


def _damage(cycles: Array, relative_range: Array, knee: float, slope_above: int, slope_below: int) -> Array:
    """On an S-N curve of two slopes. `relative_range` is the stress range over that at `knee` cycles."""
    return cycles / knee * np.where(relative_range >= 1, relative_range**slope_above, relative_range**slope_below)


@source("Cycles over the life of straight bars (EN 1992-1-1).")
def bar_damage(cycles: Array, stress_range: Array) -> Array:
    return _damage(cycles, stress_range / 162.5, knee=1e6, slope_above=5, slope_below=9)


@source("Cycles over the life of welded fabric (EN 1992-1-1).")
def mesh_damage(cycles: Array, stress_range: Array) -> Array:
    return _damage(cycles, stress_range / 58.5, knee=1e7, slope_above=3, slope_below=5)
