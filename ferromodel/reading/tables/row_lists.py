"""Numbers of rows as people write them: "2-13, 15"."""

import re
from collections.abc import Iterable, Sequence

from ferromodel.faults import Bad

_LISTED = 5


def parse(text: str) -> list[range]:
    parts = [re.fullmatch(r"\s*(\d{1,9})\s*(?:[-–:]\s*(\d{1,9})\s*)?", part) for part in text.split(",")]
    ranges = [range(int(part[1]), int(part[2] or part[1]) + 1) for part in parts if part]
    if len(ranges) < len(parts) or not all(ranges):
        raise Bad(f'has rows = "{text}", which is no list of rows. Write it as in rows = "2-13, 15".')
    return ranges


def written(numbers: Iterable[int]) -> str:
    runs: list[list[int]] = []
    for number in sorted(numbers):
        if runs and number == runs[-1][1] + 1:
            runs[-1][1] = number
        else:
            runs.append([number, number])
    return ", ".join(str(first) if first == last else f"{first}-{last}" for first, last in runs)


def brief(numbers: Iterable[int]) -> str:
    text = written(numbers)
    return text if len(text) <= 100 else text[:100].rpartition(",")[0] + ", ..."


def with_reasons(rows: Sequence[tuple[int, str]]) -> str:
    """The first few of some rows, each with its number and reason."""
    text = "; ".join(f"row {number}: {reason}" for number, reason in rows[:_LISTED])
    if len(rows) > _LISTED:
        text += f"; and {len(rows) - _LISTED} more"
    return text
