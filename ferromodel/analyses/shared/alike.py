"""Members that have the same parts and the same gaps in their inputs, and so read the same inputs."""

from collections.abc import Collection, Iterator, Mapping

import numpy as np

MISSING = -1


def groups(
    columns: Mapping[str, np.ndarray], size: int, choices: Collection[str] = ()
) -> Iterator[tuple[np.ndarray, dict[str, int]]]:
    """Each set of rows that are alike, and what every column is in them.

    That is MISSING for NaN, and otherwise 0 or 1 for zero or not. A column among `choices` has its own code.
    """
    states = np.zeros((size, len(columns)), dtype=np.int64)
    for place, (name, column) in enumerate(columns.items()):
        states[:, place] = np.where(np.isnan(column), MISSING, column if name in choices else column != 0)
    patterns, pattern_of_row = np.unique(states, axis=0, return_inverse=True)
    for place, pattern in enumerate(patterns):
        yield np.flatnonzero(pattern_of_row == place), dict(zip(columns, pattern, strict=True))
