"""Which statistics of other rows a row equals, and whether chance can explain that."""

from collections.abc import Iterator
from typing import Any

import numpy as np

OF_SPREAD = ("sum", "deviation", "variance", "COV")  # which lie far from the values themselves


def _statistics(values: Any) -> Iterator[tuple[str, float]]:
    mean = values.mean()
    yield from (("mean", mean), ("sum", values.sum()), ("greatest", values.max()), ("least", values.min()))
    for ddof in (1, 0):
        std = values.std(ddof=ddof)
        yield from (("deviation", std), ("variance", std * std))
        if mean:
            yield from (("COV", std / mean), ("COV", 100 * std / mean))
    yield from (("median", np.median(values)), ("range", np.ptp(values)), ("count", len(values)))


def _last_digit(value: float) -> float:
    return 10.0 ** -len(f"{value:.12g}".partition(".")[2])


def _columns(row: Any, others: Any) -> list[tuple[float, Any]]:
    """Each value of a row, with the known values of the other rows in its column."""
    pairs = [(value, column[~np.isnan(column)]) for value, column in zip(row, others.T, strict=True)]
    return [(value, known) for value, known in pairs if not np.isnan(value) and len(known) > 1]


def equalled(row: Any, others: Any) -> list[str]:
    """The statistics of the other rows that a row equals in all of its cells."""
    equal = [
        [
            name
            for name, exact in _statistics(known)
            if abs(exact - value) <= 0.501 * _last_digit(value) + 2e-4 * abs(value)
        ]
        for value, known in _columns(row, others)
    ]
    return [name for name in (equal[0] if equal else []) if all(name in names for names in equal)]


def seldom_repeat(row: Any, others: Any) -> bool:
    """Whether the values spread over so many steps of their last digit that several equalities are no chance."""
    return any(np.ptp(known) > 15 * min(map(_last_digit, known)) for _, known in _columns(row, others))


def strength_of(statistic: str, row: Any, others: Any) -> int:
    """How badly chance explains an equality: 0 if it does well, 1 if it does rarely, and 2 if it cannot."""
    strength = 0
    for value, known in _columns(row, others):
        digit, spread = _last_digit(value), np.ptp(known)
        if not spread:
            continue
        if statistic == "mean":
            is_rare = 25 * digit < known.std()
            has_more_digits = digit < min(map(_last_digit, known)) or 2500 * digit < known.std()
            strength += int(is_rare) + int(has_more_digits)
        elif statistic in OF_SPREAD and len(known) > 2:
            is_far = not known.min() - 2 * spread <= value <= known.max() + 2 * spread
            has_three_digits = len(f"{abs(value):.12g}".replace(".", "").strip("0")) >= 3
            strength += int(is_far) * (1 + int(has_three_digits and statistic != "sum"))
    return min(strength, 2)
