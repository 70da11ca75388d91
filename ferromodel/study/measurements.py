"""Other measurements that a study reads: material strengths to fit, and points to lay over curves."""

import numpy as np

from ..errors import suggest
from ..faults import Bad, Faults
from ..mechanics.arrays import Array
from ..models.curve_outputs import CURVE_OUTPUTS
from ..probability import fitting
from ..probability.distributions import POSITIVE
from ..reading import sheets
from ..reading.files import Folder
from ..reading.quantities import quantity
from . import schema
from .columns import Columns, Values, misfits
from .specimens import headers_in, listed
from .study import Material, Measurement, Study


def _complete(sheet: sheets.Sheet, found: list[Values], faults: Faults, key: str) -> Array:
    """The rows that have every value. Any other row that holds something is reported."""
    reasons = {i: reason for column in found for i, reason in column.reasons.items()} | misfits(sheet)
    blank = {i for i in reasons if all(column.reasons.get(i, "").endswith("is empty") for column in found)}
    if lost := [(sheet.rows[i][0], reasons[i]) for i in sorted(reasons) if i not in blank]:
        faults.warn(key, f"cannot use {len(lost)} row(s) of {sheet.file}: {listed(lost)}.")
    return np.array([i for i in range(len(sheet.rows)) if i not in reasons], dtype=int)


def material(entry: schema.Random, unit: str, folder: Folder, faults: Faults, key: str) -> tuple[Material, str]:
    """The distribution fitted to a column, and its unit."""
    extra = entry.model_fields_set - {"dist", "column", "unit", "group", *schema.Source.model_fields}
    if entry.column is None or entry.dist not in fitting.FITTED_KINDS or extra:
        raise Bad(
            f"fits a file, so it takes a column and no parameters, with a dist of {', '.join(fitting.FITTED_KINDS)}."
        )
    sheet = sheets.read(folder, entry, headers_in([entry.column, entry.group]), faults, key)
    found = Columns(sheet, {}, {}, {}).read({"column": entry.column, "unit": entry.unit}, None, unit)
    dashes = {
        i: "holds no value"
        for i, c in enumerate(sheet.cells(sheet.column(entry.column)))
        if found.numbers[i] == 0 and "0" not in str(c)
    }
    rows = _complete(sheet, [found._replace(reasons=found.reasons | dashes)], faults, key)
    x, groups = found.numbers[rows], np.array(sheet.groups(entry.group))[rows]
    if len(x) < 2 or np.ptp(x) == 0:
        raise Bad(
            f"finds {len(x)} value(s) in {entry.file}, from which no scatter can be estimated. Give mean and cov."
        )
    kinds = [kind for kind in fitting.FITTED_KINDS if x.min() > 0 or kind not in POSITIVE]
    if entry.dist not in kinds:
        raise Bad(f"is {entry.dist}, but {entry.file} holds {x.min():g}. Correct it, or fit a normal.")
    if len(x) < 10:
        faults.warn(
            key,
            f"is fitted to only {len(x)} values. Its scatter is itself uncertain, which β does not reflect.",
        )
    with np.errstate(all="ignore"):
        fits = {kind: fitting.distribution(kind, x, groups) for kind in kinds}
    scores = {kind: float(fit.held_out_score) for kind, fit in fits.items()}
    return Material(entry.dist, len(x), float(fits[entry.dist].mean), float(fits[entry.dist].std), scores), found.unit


def curve(study: Study, entry: schema.MeasuredCurve, folder: Folder, faults: Faults, key: str) -> Measurement:
    names = tuple(name for name in CURVE_OUTPUTS if getattr(entry, name) is not None)
    if names not in (("curvature", "moment"), ("deflection", "load")):
        raise Bad("needs load with deflection, or moment with curvature.")
    series = [(getattr(entry, name), CURVE_OUTPUTS[name].unit) for name in names]
    if entry.file is not None:
        sheet = sheets.read(folder, entry, headers_in(value for value, _ in series), faults, key)
        found = [Columns(sheet, {}, {}, {}).read(value, None, unit) for value, unit in series]
        rows = _complete(sheet, found, faults, key)
        x, y = (column.numbers[rows] for column in found)
    elif all(isinstance(value, list) for value, _ in series):
        x, y = (np.array([quantity(v, unit)[0] for v in value]) for value, unit in series)
    else:
        raise Bad("needs lists of values, or a file with columns.")
    if len(x) != len(y) or not len(x):
        raise Bad(f"has {len(x)} value(s) of {names[0]} and {len(y)} of {names[1]}. Give both for each point.")
    for name in entry.at:
        if name not in study.grid:
            raise Bad(f"is at {name}, which is not an axis. {suggest(name, study.grid)}")
    return Measurement(
        entry.label, {name: study.grid[name].position(v) for name, v in entry.at.items()}, names[0], x, y
    )
