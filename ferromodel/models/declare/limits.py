"""The values that an input can take."""

from typing import NamedTuple

import numpy as np

from ferromodel.mechanics.arrays import Array, Mask


class Limits(NamedTuple):
    low: float = -np.inf
    high: float = np.inf
    open_low: bool = False
    # A harmless limit is one that a real member can lie on, and that only a distribution's tail goes past.
    harmless_low: bool = False
    harmless_high: bool = False

    def hold(self, value: Array) -> Mask:
        """Where the value lies within the limits. NaN does not."""
        high_enough = value > self.low if self.open_low else value >= self.low
        return high_enough if self.high == np.inf else high_enough & (value <= self.high)

    def __str__(self) -> str:
        bounds = []
        if self.low > -np.inf:
            bounds.append(f"above {self.low:g}" if self.open_low else f"at least {self.low:g}")
        if self.high < np.inf:
            bounds.append(f"at most {self.high:g}")
        return " and ".join(bounds)


POSITIVE = Limits(0.0, open_low=True)
NOT_NEGATIVE = Limits(0.0, harmless_low=True)
FRACTION = Limits(0.0, 1.0, harmless_low=True, harmless_high=True)
POSITIVE_FRACTION = Limits(0.0, 1.0, open_low=True, harmless_high=True)


def amount_up_to(most: float) -> Limits:
    """The limits of an amount that may be zero. `most` is a bound on sense, and not on what can exist."""
    return Limits(0.0, most, harmless_low=True)
