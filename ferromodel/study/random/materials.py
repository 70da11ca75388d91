"""A random variable whose distribution is fitted to a column of measurements."""

from typing import NamedTuple

import numpy as np

from ferromodel.faults import Bad, Faults
from ferromodel.models.declare import Input
from ferromodel.probability import fitting
from ferromodel.probability.distributions import POSITIVE
from ferromodel.reading.files import InputFolder
from ferromodel.reading.tables import row_lists, rows
from ferromodel.study.file import schema
from ferromodel.study.tables import readings

_ABSURD_COV = 1.0
_FEW_VALUES = 10


class Material(NamedTuple):
    kind: str
    size: int
    mean: float
    std: float
    unit: str
    scores: dict[str, float]  # of each family, on rows held out of its fit


def _outliers(values: np.ndarray) -> np.ndarray:
    """The values that lie far from the median, if they more than double the deviation or it is absurd as it is."""
    off = np.abs(values - np.median(values))
    far = (off > 6 * 1.4826 * np.median(off)) & (off > 0.25 * np.abs(np.median(values)))
    if len(values) >= 4 and far.any() and values.std() > 2 * values[~far].std():
        return far
    if values.min() > 0 and values.std(ddof=1) > _ABSURD_COV * values.mean():
        return off == off.max()
    return np.zeros(len(values), dtype=bool)


def _doubt_scatter(found: readings.Readings, values: np.ndarray, faults: Faults, key: str) -> None:
    sheet = found.sheet
    far = _outliers(values)
    if far.any() and not sheet.rows_are_given:
        numbers = row_lists.brief(sheet.rows[i].number for i in found.used[far])
        faults.doubt(
            key,
            f"has a deviation of {values.std(ddof=1):.4g} about a median of {np.median(values):.4g}, mostly from "
            f"row(s) {numbers} of {sheet.file}, such as {values[far][0]:g}. {rows.vouch(sheet, found.used)}",
        )


def fit(entry: schema.Random, spec: Input | None, unit: str, folder: InputFolder, faults: Faults, key: str) -> Material:
    parameters = entry.model_fields_set - {"dist", "column", "unit", "group", "maximum_of", *schema.Source.model_fields}
    if entry.column is None or entry.dist not in fitting.FITTED_KINDS or parameters:
        kinds = ", ".join(fitting.FITTED_KINDS)
        raise Bad(f"fits a file, so it takes a column and no parameters, with a dist of {kinds}.")
    wanted = readings.WantedColumn({"column": entry.column, "unit": entry.unit}, unit, spec)
    found = readings.read(entry, {"values": wanted}, False, folder, faults, key)
    column = found.columns["values"]
    values = column.numbers[found.used]
    groups = np.array(found.sheet.groups(entry.group))[found.used]
    if len(values) < 2 or np.ptp(values) == 0:
        raise Bad(
            f"finds {len(values)} value(s) in {entry.file}, from which no scatter can be estimated. Give mean and cov."
        )
    possible_kinds = [kind for kind in fitting.FITTED_KINDS if values.min() > 0 or kind not in POSITIVE]
    if entry.dist not in possible_kinds:
        raise Bad(f"is {entry.dist}, but {entry.file} holds {values.min():g}. Correct it, or fit a normal.")
    _doubt_scatter(found, values, faults, key)
    if len(values) < _FEW_VALUES:
        faults.note(
            key, f"is fitted to only {len(values)} values. Its scatter is itself uncertain, which β does not reflect."
        )
    with np.errstate(all="ignore"):
        fits = {kind: fitting.distribution(kind, values, groups) for kind in possible_kinds}
    scores = {kind: float(other.held_out_score) for kind, other in fits.items()}
    chosen = fits[entry.dist]
    return Material(entry.dist, len(values), float(chosen.mean), float(chosen.std), column.unit, scores)
