"""Stops a run whose measurements are so far from the predictions that a unit must be wrong."""

import numpy as np

from ferromodel.faults import Faults
from ferromodel.study.study import ParsedStudy
from ferromodel.unit_names import THOUSANDFOLD, UNKNOWN_UNIT

from .table import TestsTable

_LIVES = ("fatigue_damage", "life")  # which a sound model can miss by that much


def refuse_thousandfold(study: ParsedStudy, table: TestsTable, ratios: np.ndarray) -> None:
    """Raises a StudyError that names each such column. `ratios` has a row of measured/predicted for each output."""
    faults = Faults(study.source)
    for (name, entry), row in zip(table.measured.items(), ratios, strict=True):
        known = row[np.isfinite(row)]
        if name in _LIVES or not known.size or 1 / THOUSANDFOLD < np.median(known) < THOUSANDFOLD:
            continue
        written = entry if isinstance(entry, dict) else {"column": entry}
        column = written.get("column") or written.get("expression")
        unit = study.describe(name).unit
        bare = "" if unit in ("1", UNKNOWN_UNIT) else f" Numbers with no unit are taken in {unit}."
        faults.add(
            f"[tests] measured.{name}",
            f"reads {column!r} of {table.file} as {np.median(known):.3g} times the prediction, so a unit is wrong."
            f'{bare} Give the right unit in the header or with unit = "...". '
            "If it is right, check the units of the inputs.",
        )
    faults.raise_any()
