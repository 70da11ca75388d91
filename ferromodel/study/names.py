"""Reads the tables that define names: inputs, grid, derived, random, outputs and limit states."""

import keyword
import math
import unicodedata
from typing import Any

import numpy as np

from ..errors import suggest
from ..faults import Bad, Faults, shown
from ..reading.files import Folder
from ..unit_names import UNKNOWN_UNIT
from . import expressions, grid, limits, measurements, schema, shape, values, variables
from .factors import FactorFile
from .study import Study, System
from .variables import Variable

TABLES = ("inputs", "grid", "derived", "outputs")


def _check_name(study: Study, table: str, name: str) -> None:
    plain = name.isidentifier() and name == unicodedata.normalize("NFKC", name) and not name.startswith("_")
    if not plain or len(name) > 80:
        raise Bad("is not a usable name. Start with a letter, and use only letters, digits and _.")
    if table == "limit_states":
        return
    if keyword.iskeyword(name) or name in (*expressions.FUNCTIONS, "pi", "nominal", "flags"):
        raise Bad("is a reserved word. Choose another name.")
    if name in study.model.outputs and name not in study.model.inputs:
        raise Bad(f"is an output of the {study.model.name} model. Choose another name.")
    earlier = TABLES[: TABLES.index(table)] if table in TABLES else ("outputs",)
    if other := next((t for t in earlier if name in getattr(study.settings, t)), None):
        raise Bad(f"is also under [{other}]. Keep one of the two.")
    if study.describe(name).choices and table not in ("inputs", "grid"):
        raise Bad("is a choice among words. Give it under [inputs] or [grid].")


def _read_value(study: Study, table: str, name: str, entry: Any, faults: Faults) -> None:
    spec = study.model.inputs.get(name)
    if table == "inputs":
        numbers, study.units[name] = values.convert(entry, spec)
    else:
        axis = grid.axis(entry, spec)
        numbers, study.units[name] = axis.values, axis.unit
    if spec is not None and (warning := values.check(numbers, spec)):
        faults.warn(f"[{table}] {name}", warning)
    getattr(study, table)[name] = numbers if table == "inputs" else axis


def _read_random(study: Study, name: str, entry: schema.Random, folder: Folder, faults: Faults) -> None:
    unit = study.describe(name).unit
    if entry.file is None:
        study.units[name] = unit = variables.unit_of(entry, unit)
        found = variables.variable(entry, unit)
    else:
        fit, study.units[name] = measurements.material(entry, unit, folder, faults, f"[random] {name}")
        study.materials[name], found = fit, Variable(fit.kind, {"mean": fit.mean, "std": fit.std})
    has_nominal = any(name in getattr(study.settings, table) for table in TABLES) or name in study.inputs
    if not (found.stands_alone or has_nominal or name in study.model.inputs):
        known = [*study.model.inputs, *study.nominal_names()]
        raise Bad(
            f"scatters a nominal value, but has none. Give it a mean, or a value under [inputs]. {suggest(name, known)}"
        )
    if (
        found.stands_alone
        and name in study.grid
        and not any(name in getattr(p, "names", ()) for p in found.parameters.values())
    ):
        raise Bad("stands alone, so the axis of that name would not change it. Use bias in place of mean or bounds.")
    spec, mean = study.model.inputs.get(name), found.parameters.get("mean")
    if spec is not None and isinstance(mean, float) and (warning := values.check(mean, spec)):
        faults.warn(f"[random] {name} mean", warning)
    if isinstance(cov := found.parameters.get("cov"), float) and cov > 1:
        faults.warn(f"[random] {name}", f'has a cov of {100 * cov:g} %. For {cov:g} %, write "{cov:g} %".')
    study.random[name] = found


def _limit_state(study: Study, entry: Any, earlier: list[str]) -> expressions.Expression | System:
    if not isinstance(entry, dict):
        found = expressions.parse(entry)
        if found.is_condition:
            raise Bad(f'= {shown(entry)} is a condition. Write a margin that fails at zero or less: "capacity - load".')
        return found
    table = shape.entry(schema.System, entry)
    if (table.series is None) == (table.parallel is None):
        raise Bad("needs either series or parallel.")
    parts = table.series or table.parallel or []
    for part in parts:
        if part not in earlier:
            raise Bad(f"names {part}, which is not a limit state above it. {suggest(part, earlier)}")
    # A faulty part has been reported, and must not stop the other checks.
    return System(table.series is not None, tuple(part for part in parts if part in study.limit_states) or tuple(parts))


def _apply_factors(study: Study, file: FactorFile, faults: Faults) -> None:
    for name, value in (file.inputs | file.factors).items():
        if table := next((t for t in TABLES[1:] if name in getattr(study.settings, t)), None):
            faults.add(f"[{table}] {name}", "is also set by the factor file. Remove one of the two.")
        elif name in study.inputs and study.inputs[name] != value:
            faults.warn(f"[inputs] {name}", f"= {study.inputs[name]:g} is replaced by {value:g} from the factor file.")
        with faults.at(f"factors: {name}"):
            if name in study.model.inputs:
                values.check(value, study.model.inputs[name])
        study.inputs[name] = np.float64(value)
    for name, fitted in file.random.items():
        if name in study.settings.random or name in study.grid:
            faults.warn("factors", f"hold a fitted distribution of {name}, but the study's own {name} is used.")
        else:
            study.random[name] = Variable(fitted.dist, {"mean": fitted.mean, "std": fitted.std})
            faults.warn(
                "factors",
                f"make {name} {fitted.dist}, with a mean of {fitted.mean:g} and a std of {fitted.std:g}.",
            )


def read(study: Study, file: FactorFile | None, folder: Folder, faults: Faults) -> None:
    """Fill the study's dictionaries with every entry that is sound."""
    doc = study.settings
    for table in TABLES:
        for name, entry in getattr(doc, table).items():
            with faults.at(f"[{table}] {name}"):
                _check_name(study, table, name)
                if table in ("inputs", "grid"):
                    _read_value(study, table, name, entry, faults)
                else:
                    getattr(study, table)[name] = expressions.parse(entry)
    if file is not None:
        _apply_factors(study, file, faults)
    for name, entry in doc.random.items():
        with faults.at(f"[random] {name}"):
            _check_name(study, "random", name)
            _read_random(study, name, entry, folder, faults)
            if entry.model_factor and study.units[name] == UNKNOWN_UNIT:
                study.units[name] = "1"
    for i, (name, entry) in enumerate(doc.limit_states.items()):
        with faults.at(f"[limit_states] {name}"):
            _check_name(study, "limit_states", name)
            study.limit_states[name] = _limit_state(study, entry, list(doc.limit_states)[:i])
    cells = math.prod(study.shape.values())
    if cells > limits.CELLS or len(study.grid) > limits.AXES:
        limit = f"{limits.CELLS:,} cells on {limits.AXES} axes"
        faults.add(
            "[grid]",
            f"has {cells:.3g} cells on {len(study.grid)} axes, over the limit of {limit}. Use fewer values.",
        )
    if len(study.random) > limits.RANDOM_VARIABLES:
        faults.add("[random]", f"has more than the limit of {limits.RANDOM_VARIABLES} variables. Use fewer.")
    for group in study.model.alternatives:
        if len(both := [name for name in group if name in study.nominal_names()]) > 1:
            faults.add("[inputs]", f"{' and '.join(both)} each set the same thing. Keep one of them.")
