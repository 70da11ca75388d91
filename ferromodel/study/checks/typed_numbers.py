"""Doubts about a point that may group thousands, and a comma that may mark decimals, as they do in Indonesia."""

import ast
import re
from collections.abc import Iterator
from contextlib import suppress
from itertools import pairwise
from typing import Any

from ferromodel.faults import Bad, Faults
from ferromodel.models.declare import Input
from ferromodel.reading import numbers, units
from ferromodel.reading.quantities import quantity
from ferromodel.reading.toml import as_typed
from ferromodel.study.formulas.expressions import plain_spelling
from ferromodel.study.study import ParsedStudy

from .names import expressions

_NEVER_LARGE = {"bias", "cov", "rho", "fractile", "target_beta", "target_cov", "quantiles", "weights", "maximum_of"}
_NO_NUMBERS = {"title", "file", "sheet", "label", "name", "column", "rows", "unit", "map", "labels"}
_SMALL_UNITS = re.compile(r"(?i)(kg|lb|psi|kpa|pa\b|n\b|n[.*·]?m|mm|cycle|siklus|kali).*")
_IN_A_FORMULA = re.compile(r"(?<![\w.])[1-9]\d{0,2}\.\d00(?![\w.])")
_PLAIN_LIST = re.compile(r"(\w+)\s*=\s*\[([-+\d\s,.]*)\]")


def _leaves(data: Any, path: tuple[str, ...] = ()) -> Iterator[tuple[tuple[str, ...], str]]:
    if isinstance(data, dict):
        for key, value in data.items():
            yield from _leaves(value, (*path, key))
    elif isinstance(data, list):
        for value in data:
            yield from _leaves(value, path)
    elif isinstance(data, str):
        yield path, data


def _input_at(study: ParsedStudy, path: tuple[str, ...]) -> Input | None:
    """The input whose value stands at this place."""
    if path[-1] in ("std", "step", "num"):
        return None
    return next((study.model.inputs[key] for key in reversed(path[1:]) if key in study.model.inputs), None)


def _may_group_thousands(digits: str, unit: str, spec: Input | None) -> bool:
    """Few people type a last zero among decimals, or three decimals of a small unit."""
    if spec is not None:
        with suppress(Bad):
            other = quantity(f"{digits.replace('.', '')} {unit}", spec.unit)[0]
            if not spec.limits.hold(other):
                return False
            if spec.usual is not None:
                return spec.usual[0] <= other <= spec.usual[1]
        if not unit and spec.unit.startswith("N"):
            return True
    return unit != "%" and (digits.endswith("0") or bool(_SMALL_UNITS.fullmatch(unit)))


def _both_spellings(digits: str, unit: str = "") -> str:
    decimal = digits.rstrip("0").rstrip(".") if digits.endswith("0") else digits + "0"
    spellings = [f'"{number} {unit}"' if unit else number for number in (digits.replace(".", ""), decimal)]
    ways = f"If its point groups thousands, write {spellings[0]}. If not, write {spellings[1]}."
    return f"reads {digits} as {float(digits):g}. {ways}"


def _doubt_points(study: ParsedStudy, data: dict[str, Any], faults: Faults) -> None:
    for path, text in _leaves(data):
        if {*path} & _NO_NUMBERS or {*path[1:]} & _NEVER_LARGE or numbers.decimal_mark(text) != "?.":
            continue
        digits, _, unit = numbers.split(text) or ("", "", "")
        if (not unit or units.is_unit(unit)) and _may_group_thousands(digits, unit, _input_at(study, path)):
            faults.doubt(f"[{path[0]}] {'.'.join(path[1:])}".strip(), _both_spellings(digits, unit))


def _doubt_lists(text: str, faults: Faults) -> None:
    """In [22,24, 25,35] some commas have a space after them, and those between digits have none."""
    for key, items in _PLAIN_LIST.findall(re.sub(r"(?m)#.*$", "", text)):
        groups = re.split(r",\s+", items.strip(", \n"))
        if len(groups) > 1 and "," in "".join(groups) and all(re.fullmatch(r"[-+]?\d+(,\d+)?", g) for g in groups):
            as_read = ", ".join(",".join(groups).split(","))
            meant = ", ".join(group.replace(",", ".") for group in groups)
            faults.doubt(
                key, f"is read as [{as_read}]. For decimals, write [{meant}]. If not, put a space after each comma."
            )


def _split_decimals(formula: str) -> Iterator[str]:
    """Each comma between digits in a min or max that would have arguments enough without it."""
    text = plain_spelling(formula).strip()
    for call in ast.walk(ast.parse(text, mode="eval")):
        if isinstance(call, ast.Call) and ast.unparse(call.func) in ("min", "max") and len(call.args) > 2:
            for left, right in pairwise(call.args):
                before, after = (
                    text.encode()[: left.end_col_offset].decode(),
                    text.encode()[right.col_offset :].decode(),
                )
                whole, decimals = re.search(r"(?<![\w.])\d+$", before), re.match(r"\d+(?![\d.e])", after)
                if whole and decimals and len(before) + len(after) == len(text) - 1:
                    yield f"{whole[0]},{decimals[0]}"


def doubt(study: ParsedStudy, text: str, data: dict[str, Any], faults: Faults) -> None:
    """`text` is the file as it was typed, or nothing for a dict. `data` is what the study now holds."""
    _doubt_points(study, as_typed(text, data), faults)
    _doubt_lists(text, faults)
    for key, expression in expressions(study):
        for digits in _IN_A_FORMULA.findall(expression.text):
            faults.doubt(key, _both_spellings(digits))
        for pair in _split_decimals(expression.text):
            ways = f"For one number, write {pair.replace(',', '.')}, and for two, {pair.replace(',', ', ')}."
            faults.doubt(key, f"reads {pair} as two numbers. {ways}")
