"""What a model factor might have been, had other specimens been tested or had some been left out."""

import numpy as np

from .distributions import Array
from .model_factor import Evidence, Predictive

_FEWEST_UNITS = 5  # fewer have too few distinct resamples
_FARTHEST_ROWS = 12


def redrawn(factor: Predictive, units: float, count: int, rng: np.random.Generator) -> list[Predictive]:
    """By normal theory: the scatter is known to `dof` degrees of freedom, and the median from `units` values."""
    scales = factor.scale * np.sqrt(factor.dof / rng.chisquare(factor.dof, count))
    shifts = np.clip(scales * rng.standard_normal(count) / np.sqrt(units + 1), -20, 20)
    return [
        factor._replace(median=factor.median * float(np.exp(shift)), scale=float(scale))
        for shift, scale in zip(shifts, scales, strict=True)
    ]


def resampled(evidence: Evidence, count: int, rng: np.random.Generator) -> list[Predictive]:
    """By the bootstrap of whole groups, or of specimens where there are none. Empty if there are too few."""
    units = evidence.units
    members = [np.flatnonzero(units == unit) for unit in range(units.max() + 1)]
    if len(members) < _FEWEST_UNITS:
        return []
    sizes = np.bincount(units)
    factors = []
    for picks in rng.integers(len(members), size=(count, len(members))):
        chosen = np.concatenate([members[pick] for pick in picks])
        factors.append(evidence.predictive(chosen, np.repeat(np.arange(len(picks)), sizes[picks])))
    return [factor for factor in factors if factor]


def omissions(evidence: Evidence) -> dict[str, Array]:
    """The file's rows in each group, and the farthest single rows, under their names.

    Two groups always remain, since one alone would pass for independent specimens.
    """
    names, sizes = np.unique(evidence.groups, return_counts=True)
    size_of = dict(zip(names, sizes, strict=True))
    sets = {}
    if len(names) > 2:
        sets = {f"group {name}": evidence.rows[evidence.groups == name] for name in names if size_of[name] > 1}
    logs = np.log(evidence.ratios)
    for place in np.argsort(-np.abs(logs - logs.mean()), kind="stable")[:_FARTHEST_ROWS]:
        if len(names) != 2 or size_of[evidence.groups[place]] > 1:
            sets[f"row {evidence.rows[place]}"] = evidence.rows[[place]]
    return sets
