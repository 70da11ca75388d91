"""Reads the tables that define names, and builds the Study from every entry that is sound."""

from collections.abc import Mapping
from dataclasses import replace
from typing import Any, NamedTuple

import numpy as np

from ferromodel.errors import suggest
from ferromodel.faults import Bad, Faults, shown
from ferromodel.models.declare import ModelSpec
from ferromodel.reading import units
from ferromodel.reading.files import InputFolder
from ferromodel.reading.quantities import written_unit
from ferromodel.study.axes import values
from ferromodel.study.axes.bare_numbers import doubt_mixed
from ferromodel.study.file import limits, schema, validation
from ferromodel.study.formulas import expressions
from ferromodel.study.random import factors, materials, variables
from ferromodel.study.random.factors import FactorFile
from ferromodel.study.random.materials import Material
from ferromodel.study.random.variables import Variable
from ferromodel.study.study import VALUE_TABLES, LimitStateSystem, ParsedStudy
from ferromodel.unit_names import UNKNOWN_UNIT

from . import nominal_values
from .entries import entries


class _RandomEntry(NamedTuple):
    variable: Variable
    unit: str
    material: Material | None = None


def _hold_against_limits(study: ParsedStudy, name: str, numbers: Any, written: Any, key: str, faults: Faults) -> None:
    if name in study.model.inputs:
        values.report(numbers, study.model.inputs[name], written, key, faults)


def _formula(entry: Any, kept_in: str) -> expressions.Expression:
    if not isinstance(entry, dict):
        return expressions.parse(entry)
    stated = validation.entry(schema.Stated, entry)
    unit = expressions.StatedUnit(stated.unit, *units.conversion(stated.unit, kept_in))
    return replace(expressions.parse(stated.expression), stated=unit)


def _with_formulas(study: ParsedStudy, faults: Faults) -> ParsedStudy:
    def formula(name: str, entry: Any) -> expressions.Expression:
        return _formula(entry, study.describe(name).unit)

    derived = entries(study, "derived", formula, faults)
    return replace(study, derived=derived, outputs=entries(study, "outputs", formula, faults))


def _with_factors(study: ParsedStudy, file: FactorFile, faults: Faults) -> ParsedStudy:
    """The study with the values and the fitted distributions of its factor file."""
    loaded = file.inputs | file.factors
    for name, value in loaded.items():
        if name in study.written_names(("grid", "derived", "outputs")):
            faults.add(study.key(name), "is also set by the factor file. Remove one of the two.")
        elif name in study.inputs and study.inputs[name] != value:
            replaced = f"= {study.inputs[name]:g} is replaced by {value:g} from the factor file."
            faults.doubt(f"[inputs] {name}", f"{replaced} Remove it to use the file's, or remove factors to keep it.")
        with faults.at(f"factors: {name}"):
            if name in study.model.inputs:
                values.check(np.float64(value), study.model.inputs[name])
    random = {}
    for name, fitted in file.random.items():
        if name in study.written_names(("random", "grid")):
            faults.note("factors", f"hold a fitted distribution of {name}, but the study's own {name} is used.")
        else:
            random[name] = Variable(fitted.dist, {"mean": fitted.mean, "std": fitted.std})
            moments = f"a mean of {fitted.mean:g} and a std of {fitted.std:g}"
            faults.note("factors", f"make {name} {fitted.dist}, with {moments}.")
    return replace(study.with_inputs(loaded), random=random, factor_file=file)


def _scatter(study: ParsedStudy, name: str, entry: schema.Random, folder: InputFolder, faults: Faults) -> _RandomEntry:
    unit = study.describe(name).unit
    if entry.file is not None:
        material = materials.fit(entry, study.model.inputs.get(name), unit, folder, faults, f"[random] {name}")
        parameters = variables.parameters(entry, unit) | {"mean": material.mean, "std": material.std}
        return _RandomEntry(Variable(material.kind, parameters), material.unit, material)
    unit = variables.unit_of(entry, unit)
    variable = variables.variable(entry, unit)
    if variable.model_factor is None:
        return _RandomEntry(variable, unit)
    held = study.factor_file.model_factors if study.factor_file else {}
    if variable.model_factor in held:
        variable = replace(variable, predictive=held[variable.model_factor].predictive)
    return _RandomEntry(variable, "1" if unit == UNKNOWN_UNIT else unit)


def _check_scatter(study: ParsedStudy, name: str, variable: Variable, faults: Faults) -> None:
    has_nominal = name in (*study.written_names(VALUE_TABLES), *study.inputs, *study.model.inputs)
    if not (variable.stands_alone or has_nominal):
        way = suggest(name, [*study.model.inputs, *study.nominal_names()])
        raise Bad(f"scatters a nominal value, but has none. Give it a mean, or a value under [inputs]. {way}")
    if variable.stands_alone and name in (*study.grid, *study.listed) and name not in variable.names:
        raise Bad("stands alone, so the axis of that name would not change it. Use bias in place of mean or bounds.")
    if isinstance(mean := variable.parameters.get("mean"), float):
        _hold_against_limits(study, name, mean, study.settings.random[name].mean, f"[random] {name} mean", faults)
    if variable.discrete is not None:
        written = study.settings.random[name].values
        _hold_against_limits(study, name, variable.discrete.values, written, f"[random] {name} values", faults)
        doubt_mixed(
            f"[random] {name} values",
            written,
            variables.unit_of(study.settings.random[name], study.describe(name).unit),
            faults,
        )
    cov = variable.parameters.get("cov")
    if isinstance(cov, float) and cov > 1 and not written_unit(study.settings.random[name].cov):
        ways = f'For {cov:g} %, write "{cov:g} %". If so much is meant, write "{100 * cov:g} %".'
        faults.doubt(f"[random] {name}", f"has a cov of {100 * cov:g} %. {ways}")


def _with_random(study: ParsedStudy, folder: InputFolder, faults: Faults) -> ParsedStudy:
    def read(name: str, entry: schema.Random) -> _RandomEntry:
        scatter = _scatter(study, name, entry, folder, faults)
        _check_scatter(study, name, scatter.variable, faults)
        return scatter

    sound = entries(study, "random", read, faults)
    return replace(
        study,
        random={**study.random, **{name: entry.variable for name, entry in sound.items()}},
        units={**study.units, **{name: entry.unit for name, entry in sound.items()}},
        materials={name: entry.material for name, entry in sound.items() if entry.material},
    )


def _limit_state(entry: Any, earlier: list[str]) -> expressions.Expression | LimitStateSystem:
    if not isinstance(entry, dict) or "expression" in entry:
        margin = _formula(entry, UNKNOWN_UNIT)
        if margin.is_condition:
            raise Bad(f'= {shown(entry)} is a condition. Write a margin that fails at zero or less: "capacity - load".')
        return margin
    table = validation.entry(schema.System, entry)
    if (table.series is None) == (table.parallel is None):
        raise Bad("needs either series or parallel.")
    parts = table.series or table.parallel or []
    for part in parts:
        if part not in earlier:
            raise Bad(f"names {part}, which is not a limit state above it. {suggest(part, earlier)}")
    return LimitStateSystem(table.series is not None, tuple(parts))


def _limit_states(study: ParsedStudy, faults: Faults) -> Mapping[str, expressions.Expression | LimitStateSystem]:
    names = list(study.settings.limit_states)
    return entries(study, "limit_states", lambda name, entry: _limit_state(entry, names[: names.index(name)]), faults)


def _require_few_enough(count: int, faults: Faults) -> None:
    """Before any is built, which would take minutes for thousands of them."""
    if count > limits.RANDOM_VARIABLES:
        faults.add("[random]", f"has more than the limit of {limits.RANDOM_VARIABLES} variables. Use fewer.")
        faults.raise_any()


def read(document: schema.Document, model: ModelSpec, folder: InputFolder, faults: Faults) -> ParsedStudy:
    study = _with_formulas(nominal_values.read(ParsedStudy(faults.source, document, model), faults), faults)
    if document.factors is not None:
        with faults.at("factors"):
            study = _with_factors(study, factors.read(folder, document.factors, model.name, faults), faults)
    _require_few_enough(len({*document.random, *study.random}), faults)
    study = _with_random(study, folder, faults)
    return replace(study, limit_states=_limit_states(study, faults))
