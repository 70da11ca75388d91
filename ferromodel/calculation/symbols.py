"""The label of each of the models' quantities, from its declaration and symbols.toml."""

import re
import tomllib
from functools import cache
from importlib import resources
from typing import Any

from ferromodel.models.declare import Output, Step

from .terms import Label


@cache
def table() -> dict[str, dict[str, Any]]:
    return tomllib.loads(resources.files("ferromodel.models").joinpath("symbols.toml").read_text(encoding="utf-8"))


def declared(name: str, spec: Output | Step) -> Label:
    meaning = re.sub(r"^(\S+_\S+|d|ρ'|ε'c|M/V): (.)", lambda found: found[2].upper(), spec.meaning)
    symbol = table()["symbols"].get(name, name)
    return Label(name, symbol, spec.unit, meaning, source=spec.source)


def undeclared(name: str) -> Label | None:
    """Of a value that a model does not declare. None for one that is worked into the formulas which use it."""
    if name not in table()["others"]:
        return None
    symbol, unit, meaning = table()["others"][name]
    return Label(name, symbol, unit, meaning)


def subscripted(symbol: str, *tags: str) -> str:
    for tag in filter(None, tags):
        symbol += f",{tag}" if "_" in symbol else f"_{tag}"
    return symbol
