"""Measures of corrosion. Lengths in mm, masses in g; the source works in cm."""

import numpy as np

from .arrays import Array
from .sources import source

CLASSES = ("good", "acceptable", "poor")


def penetration_rate(diameter: Array, final_diameter: Array, days: Array) -> Array:
    """Loss of radius in mm per year: ten times the source's cpy."""
    return 365 * (diameter - final_diameter) / (2 * days)


def rate_class(penetration: Array) -> Array:
    """Position in CLASSES. They are lax for mesh: a good rate consumes a 1 mm wire in under four years."""
    return np.select([penetration > 1.3, penetration > 0.13], [2, 1], 0)


def mass_loss_rate(mass: Array, final_mass: Array, diameter: Array, length: Array, days: Array) -> Array:
    """mdd, in mg per dm² of wire surface per day."""
    return 1e7 * (mass - final_mass) / (np.pi * diameter * length * days)


def yearly_loss(mass: Array, final_mass: Array, days: Array) -> Array:
    """plsdy, in % of mass per year. It is the loss of strength only under uniform attack."""
    return 36500 * (mass - final_mass) / (mass * days)


@source("Wire diameter after uniform attack at a steady rate [A].")
def remaining_diameter(diameter: Array, penetration: Array, years: Array) -> Array:
    return np.maximum(diameter - 2 * penetration * years, 0.0)


def weakest_section_loss(mass_loss: Array) -> Array:
    """The lost share of a bar's area at its worst pit, from its mean loss of mass. Fitted to public tensile tests."""
    return np.minimum(1.35 * mass_loss, 1.0)
