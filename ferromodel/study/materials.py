"""A random variable whose distribution is fitted to a column of measurements."""

from typing import NamedTuple

import numpy as np

from ..faults import Bad, Faults
from ..probability import fitting
from ..probability.distributions import POSITIVE
from ..reading import sheets
from ..reading.columns import complete_rows
from ..reading.files import Folder
from . import schema
from .columns import Columns, headers_in

_FEW_VALUES = 10


class Material(NamedTuple):
    kind: str
    size: int
    mean: float
    std: float
    unit: str
    scores: dict[str, float]  # of each family, on rows held out of its fit


def fit(entry: schema.Random, unit: str, folder: Folder, faults: Faults, key: str) -> Material:
    parameters = entry.model_fields_set - {"dist", "column", "unit", "group", "maximum_of", *schema.Source.model_fields}
    if entry.column is None or entry.dist not in fitting.FITTED_KINDS or parameters:
        kinds = ", ".join(fitting.FITTED_KINDS)
        raise Bad(f"fits a file, so it takes a column and no parameters, with a dist of {kinds}.")
    sheet = sheets.read(folder, entry, headers_in([entry.column, entry.group]), faults, key)
    column = Columns(sheet, {}, {}, {}).read({"column": entry.column, "unit": entry.unit}, None, unit)
    # A dash stands for zero in a table of members, but among measurements it is a missing one.
    cells = sheet.cells(sheet.column(entry.column))
    dashes = {i: "holds no value" for i, cell in enumerate(cells) if column.numbers[i] == 0 and "0" not in str(cell)}
    rows = complete_rows(sheet, [column._replace(reasons=column.reasons | dashes)], faults, key)
    values = column.numbers[rows]
    groups = np.array(sheet.groups(entry.group))[rows]
    if len(values) < 2 or np.ptp(values) == 0:
        raise Bad(
            f"finds {len(values)} value(s) in {entry.file}, from which no scatter can be estimated. Give mean and cov."
        )
    possible_kinds = [kind for kind in fitting.FITTED_KINDS if values.min() > 0 or kind not in POSITIVE]
    if entry.dist not in possible_kinds:
        raise Bad(f"is {entry.dist}, but {entry.file} holds {values.min():g}. Correct it, or fit a normal.")
    if len(values) < _FEW_VALUES:
        faults.note(
            key, f"is fitted to only {len(values)} values. Its scatter is itself uncertain, which β does not reflect."
        )
    with np.errstate(all="ignore"):
        fits = {kind: fitting.distribution(kind, values, groups) for kind in possible_kinds}
    scores = {kind: float(other.held_out_score) for kind, other in fits.items()}
    chosen = fits[entry.dist]
    return Material(entry.dist, len(values), float(chosen.mean), float(chosen.std), column.unit, scores)
