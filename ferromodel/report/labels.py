"""Names, units and numbers as a reader sees them."""

import json
import math
import re
from collections.abc import Mapping
from typing import Any

import numpy as np
import xarray as xr

from ferromodel.errors import StudyError
from ferromodel.unit_names import shown_unit

from . import look, wording

_LONGEST_LABEL = 40
_RETOLD_VALUES = 10_000


def unit_of(array: xr.DataArray) -> str:
    """The unit by which to show an array."""
    return array.attrs.get("shown_as") or stored_unit(array)


def stored_unit(array: xr.DataArray) -> str:
    """The unit of an array, which may stand in a coordinate once one output or parameter is selected."""
    unit = array.attrs.get("units", "1")
    holder = array.coords.get(unit.removeprefix("as "))
    return str(holder.item()) if holder is not None and holder.size == 1 else unit


def in_shown_unit(array: xr.DataArray) -> Any:
    return np.asarray(array.values, dtype=float) * shown_unit(unit_of(array))[0]


def caption(name: str, unit: str) -> str:
    shown = shown_unit(unit)[1]
    return f"{name} ({shown})" if shown else name


def axis_label(array: xr.DataArray) -> str:
    meaning = wording.meaning(array.name, array.attrs.get("long_name", ""))
    return caption(meaning if len(meaning) <= _LONGEST_LABEL else wording.name(array.name), unit_of(array))


def number(value: Any, digits: int = 4) -> str:
    if isinstance(value, str):
        return value
    if math.isnan(value):
        return "none"
    if math.isinf(value):
        return "∞" if value > 0 else "−∞"
    if 10**digits <= abs(value) < 1e6:
        return f"{value:.0f}"
    # 1e+06 becomes 1e6, and 1e-05 becomes 1e-5.
    return wording.decimals(re.sub(r"e\+?(-?)0*", r"e\1", f"{value:.{digits}g}"))


def quantity(value: Any, unit: str, digits: int = 4) -> str:
    if isinstance(value, str):
        return value
    factor, shown = shown_unit(unit)
    return f"{number(value * factor, digits)} {shown}".strip()


def values_of(coordinate: xr.DataArray) -> list[str]:
    """A coordinate's values in the shown unit, without it, and with digits enough to tell them apart."""
    factor = shown_unit(unit_of(coordinate))[0]
    values = coordinate.values.tolist()
    for digits in (4, 8, 12):
        texts = [look.current().labels.get(v, v) if isinstance(v, str) else number(v * factor, digits) for v in values]
        if len(set(texts)) == len(texts):
            break
    return texts


def place(data: xr.Dataset | xr.DataArray, index: Mapping[Any, int]) -> str:
    """A cell in words, such as "v_f = 0.02, cycles = 1e6"."""
    phrases = []
    for dim, i in index.items():
        (value,) = data[dim].values[i : i + 1].tolist()
        phrases.append(f"{wording.name(dim)} = {quantity(value, unit_of(data[dim]), 6)}")
    return wording.separator().join(phrases)


def retold(results: xr.DataTree, cell: str) -> str:
    """A cell that was stored as text, such as "v_f = 0.02, cycles = 1000000", as `place` would give it."""
    sweep = results["sweep"].dataset
    index = {}
    for axis in results.attrs["axes"].split():
        texts = [f", {axis} = {value}, " for value in sweep[axis].values[:_RETOLD_VALUES]]
        for position in (i for i, text in enumerate(texts) if text in f", {cell}, "):
            index[axis] = position
    return place(sweep, index) if len(index) == cell.count(" = ") else cell


def is_numeric(coordinate: xr.DataArray) -> bool:
    """Whether an axis holds numbers, and not words."""
    return coordinate.dtype.kind in "if"


def is_coded(array: xr.DataArray) -> bool:
    """Whether the values are a category's codes or masks of flags, and so no quantity."""
    return "flag_meanings" in array.attrs


def word(array: xr.DataArray, code: int) -> str:
    """What a category's code, or a mask of flags, stands for."""
    words = array.attrs["flag_meanings"].split()
    if "flag_masks" in array.attrs:
        return " ".join(flag for bit, flag in enumerate(words) if int(code) & (1 << bit))
    return words[int(code)] if code >= 0 else "undefined"


def listed(results: xr.DataTree, key: str) -> Any:
    """A root attribute that is stored as JSON."""
    return json.loads(results.attrs.get(key, "[]"))


def group(results: xr.DataTree, name: str, table: str = "") -> xr.Dataset:
    if name not in results.children:
        raise StudyError(f"These results have no {name}. Add [{table or name}] to the study and run it again.")
    return results[name].to_dataset()
