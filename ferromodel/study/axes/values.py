"""One typed value becomes a number in the model's unit, and is held against the input's limits."""

import math
from collections.abc import Mapping
from contextlib import suppress
from typing import Any

import numpy as np

from ferromodel.errors import same_word, suggest
from ferromodel.faults import Bad, Faults, joined, shown
from ferromodel.mechanics.arrays import Array
from ferromodel.models import bar_notation
from ferromodel.models.declare import Input, ModelSpec, Notation, UserTable
from ferromodel.reading.quantities import quantity, written_unit
from ferromodel.unit_names import UNKNOWN_UNIT, with_unit

# What a plain number was probably meant in, by the unit it is read in.
_LIKELY = {
    "mm": {"m": 1e3, "cm": 10.0},
    "mm^2": {"cm2": 100.0, "m2": 1e6},
    "MPa": {"GPa": 1e3, "kg/cm2": 0.0980665, "psi": 0.00689476, "kPa": 1e-3, "Pa": 1e-6},
    "N": {"kN": 1e3},
    "N*mm": {"kN*m": 1e6, "N*m": 1e3},
    "N/mm^3": {"kN/m3": 1e-6, "kg/m3": 9.80665e-9},
    "1": {"%": 0.01},
}


def _user_table(rows: Any) -> UserTable:
    if len(rows) < 2 or not all(isinstance(row, list | tuple) and len(row) == 2 for row in rows):
        raise Bad("needs two or more rows of [dosage, strength], as in [[0, 1.0], [10, 1.2]].")
    pairs = sorted((quantity(dose, "%")[0], quantity(strength)[0]) for dose, strength in rows)
    if pairs[0][0] != 0 or len(dict(pairs)) < len(pairs) or min(strength for _, strength in pairs) <= 0:
        raise Bad("needs a row for the control mix at a dosage of 0, each dosage once, and strengths above 0.")
    return UserTable(tuple((dose, strength / pairs[0][1]) for dose, strength in pairs))


def choice_code(word: Any, spec: Input) -> int:
    if (choice := same_word(word, spec.choices)) is None:
        raise Bad(f"= {shown(word)} is not a choice. {suggest(word, spec.choices)}")
    return spec.choices.index(choice)


def as_drawn(value: Any, spec: Input) -> float | None:
    """The number that a grade such as "K-250" stands for, or bars such as "3D16" or "Ø8". None for anything else."""
    if not isinstance(value, str):
        return None
    if spec.grades is not None:
        return spec.grades(value)
    with suppress(ValueError):
        if "steel_area" in spec.name:
            return bar_notation.layer(value)[0]
        if spec.name.endswith("diameter") and not value[:1].isdigit():
            return bar_notation.layer(f"1{value}")[1]
    return None


def of_notation(value: Any, notation: Notation) -> dict[str, float]:
    if not isinstance(value, str):
        raise Bad(f'= {shown(value)} must be text, as in "{notation.example}". For a number, use {notation.sets[0]}.')
    try:
        return notation.read(value)
    except ValueError as error:
        raise Bad(f"= {shown(value)} {error}") from None


def marks(written: Mapping[str, Any], model: ModelSpec) -> dict[str, str]:
    """What the texts of some keys say beside their numbers, by input. On an axis, any text speaks for all."""
    found = {}
    for key, entry in written.items():
        name = model.notations[key].sets[0] if key in model.notations else key
        if name in model.inputs and (mark := model.inputs[name].mark):
            found[name] = max((mark(text) for text in typed_values(entry) if isinstance(text, str)), default="")
    return found


def what_it_became(text: str, inputs: Mapping[str, float], model: ModelSpec) -> str:
    values = [f"{name} = {with_unit(value, model.inputs[name].unit)}" for name, value in inputs.items() if value]
    return f"= {shown(text)} is read as {joined(values or ['none'])}."


def convert(value: Any, spec: Input | None) -> tuple[Any, str]:
    """The value of a model's input, or with no `spec` of a name of the user's own, and its unit."""
    if spec is not None and spec.takes_table and isinstance(value, list | tuple):
        return _user_table(value), "1"
    if spec is not None and spec.choices:
        return np.int64(choice_code(value, spec)), "1"
    if spec is not None and (drawn := as_drawn(value, spec)) is not None:
        return np.float64(drawn), spec.unit
    number, unit = quantity(value, spec.unit if spec else UNKNOWN_UNIT)
    return np.float64(number), unit


def likely_meaning(value: float, spec: Input) -> str:
    """A sentence naming the unit in which `value` would be usual, or nothing."""
    low, high = spec.usual or spec.limits[:2]
    if spec.unit == "%" and low <= 100 * value <= high:
        return f"For {100 * value:g} %, write {100 * value:g}."
    for unit, factor in _LIKELY.get(spec.unit, {}).items():
        if value and low <= value * factor <= high:
            if spec.cylinder and unit == "kg/cm2":
                return f'If you meant kg/cm2, write "K-{value:g}" for a cube, or {value * factor:g} for a cylinder.'
            return f'If you meant {unit}, write {value * factor:g} or "{value:g} {unit}".'
    return ""


def _with_unit(value: float, spec: Input) -> str:
    return f"{value:g}" + ("" if spec.unit in ("1", UNKNOWN_UNIT) else f" {spec.unit}")


def impossible(values: np.ndarray, spec: Input) -> np.ndarray:
    """Where `values` break the input's hard limits. NaN is a missing value, and breaks none."""
    broken = ~(np.isnan(values) | spec.limits.hold(values)) | np.isinf(values)
    return broken | (np.abs(values - np.rint(values)) > 1e-9) if spec.whole else broken


def check(values: Array, spec: Input) -> str | None:
    """Raise for an impossible value. Return a warning for an unusual one."""
    values = np.asarray(values)
    if spec.choices or not values.size:
        return None
    ends = np.array([np.fmin.reduce(values, axis=None), np.fmax.reduce(values, axis=None)])
    tested = values if spec.whole and (values != np.rint(values)).any() else ends
    with np.errstate(invalid="ignore"):
        broken = tested[impossible(tested, spec)]
    if broken.size:
        need = f"a whole number, {spec.limits}" if spec.whole else str(spec.limits) or "finite"
        way = likely_meaning(broken[0], spec) or "Correct the value or its unit."
        raise Bad(f"= {_with_unit(broken[0], spec)} is impossible: it must be {need}. {way}")
    if spec.usual is None:
        return None
    low, high = spec.usual
    if not ends.any():  # zero stands for an absent part
        return None
    if ends[0] == 0:
        ends[0] = values.min(where=values > 0, initial=math.inf)
    for value in ends[(ends < low) | (ends > high)]:
        usual = f"{low:g} to {_with_unit(high, spec)}"
        return f"= {_with_unit(value, spec)} is outside the usual {usual}. {likely_meaning(value, spec)}".strip()
    return None


def typed_values(written: Any) -> list[Any]:
    """The values of an entry: one, a list of them, or the ends and the step of a range."""
    if isinstance(written, dict):
        return [written[key] for key in ("start", "stop", "step") if key in written]
    return written if isinstance(written, list) else [written]


def report_unusual(
    numbers: Array, spec: Input, written: Any, key: str, faults: Faults, in_a_search: bool = False
) -> None:
    """Raise for an impossible value. An unusual one is a doubt, unless it was `written` with its unit.

    The bounds of a search are often wide on purpose, so they are unusual only if all of their range is.
    """
    warning = check(numbers, spec)
    if warning is None or spec.usual is None:
        return
    if in_a_search and np.min(numbers) <= spec.usual[1] and np.max(numbers) >= spec.usual[0]:
        return
    bare = any(value != 0 and not written_unit(value) for value in typed_values(written))
    if bare:
        unit = "%" if spec.unit == "1" else spec.unit
        faults.doubt(key, f"{warning} If it is meant as it stands, write it as text with its unit, {unit}.")
    else:
        faults.note(key, warning)


def cube_or_cylinder(number: float) -> str:
    """The doubt about a concrete's strength in kg/cm², the unit in which cubes are graded."""
    cylinder = quantity(f"{number!r} kg/cm2", "MPa")[0]
    ways = f'For a cube\'s strength write "K-{number:g}", and for a cylinder\'s "{cylinder:.4g} MPa".'
    return f"is in kg/cm², and is read as a cylinder strength. {ways}"


def report(numbers: Array, spec: Input, written: Any, key: str, faults: Faults) -> None:
    """All that there is to say of an input's typed values."""
    report_unusual(numbers, spec, written, key, faults)
    for value in typed_values(written):
        if (drawn := as_drawn(value, spec)) is not None:
            faults.note(key, f"= {shown(value)} is read as {with_unit(drawn, spec.unit)}.")
    in_kilograms = [value for value in typed_values(written) if written_unit(value).lower().startswith("kg")]
    if spec.cylinder and in_kilograms:
        faults.doubt(key, cube_or_cylinder(quantity(in_kilograms[0], "kg/cm2")[0]))
