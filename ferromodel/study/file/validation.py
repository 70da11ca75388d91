"""Holds a document against the schema, and words pydantic's errors as faults."""

import copy
import typing
from collections.abc import Sequence
from contextlib import suppress
from difflib import get_close_matches
from functools import reduce
from operator import getitem
from typing import Any, TypeVar

from pydantic import BaseModel, ValidationError

from ferromodel.errors import same_word, suggest
from ferromodel.faults import Bad, Faults, shown
from ferromodel.models import MODELS
from ferromodel.reading.quantities import quantity

from .schema import Document

T = TypeVar("T", bound=BaseModel)
_KINDS = {
    "dict": "a table",
    "model": "a table",
    "list": "a list",
    "string": "text in quotes",
    "bool": "true or false",
}
_KINDS |= {"int": "a whole number", "float": "a number"}


def _types_at(table: Any, path: Sequence[Any]) -> tuple[Any, list[Any]]:
    """The innermost table of the schema on a path, and every type in the annotation of the path's last key."""
    kinds = []
    for step in path:
        if step in table.model_fields:
            kinds = [table.model_fields[step].annotation]
            for kind in kinds:
                kinds += typing.get_args(kind)
            table = next((k for k in kinds if isinstance(k, type) and issubclass(k, BaseModel)), table)
    return table, kinds


def _choices(table: type[BaseModel], error: Any) -> list[str]:
    kinds = _types_at(table, error["loc"])[1]
    literals = [kind for kind in kinds if typing.get_origin(kind) is typing.Literal]
    return [word for literal in literals for word in typing.get_args(literal) if isinstance(word, str)]


def _cause(table: type[BaseModel], error: Any) -> str:
    *parent, key = error["loc"] or ("",)
    value, kind = error["input"], error["type"]
    if kind == "extra_forbidden":
        owner = _types_at(table, parent)[0]
        if issubclass(owner, Document) and any(key in model.inputs for model in MODELS.values()):
            return "stands outside any table. Move it under [inputs]."
        if (
            owner is not table
            and issubclass(table, Document)
            and key in ("seed", "model", "title", "format", "language")
        ):
            return "belongs at the top of the file, before the first table."
        return f"is not a known key. {suggest(key, owner.model_fields)}"
    if kind == "missing":
        return "is missing. Add it."
    if kind == "literal_error":
        return f"= {shown(value)} is not a choice. {suggest(value, _choices(table, error))}"
    if kind.endswith("_type") and kind[:-5] in _KINDS:
        way = (
            " Start each with [[double brackets]]."
            if key in ("correlation", "measured") and kind == "list_type"
            else ""
        )
        return f"= {shown(value)} must be {_KINDS[kind[:-5]]}.{way}"
    return (
        f"= {shown(value)} {error['msg'].split(' ', 1)[1].replace('should', 'must').replace(' after validation', '')}."
    )


def _real_path(data: Any, error: Any) -> list[Any]:
    """The error's path without the names that pydantic gives to the branches of a union."""
    path = []
    for step in error["loc"]:
        if (isinstance(data, dict) and step in data) or (isinstance(data, list) and isinstance(step, int)):
            data = data[step]
            path.append(step)
    return path


def _key(path: Sequence[Any]) -> str:
    steps = [f"#{step + 1}" if isinstance(step, int) else str(step) for step in path]
    return f"[{steps[0]}] {'.'.join(steps[1:])}" if len(steps) > 1 else "".join(steps)


def _meant(table: type[BaseModel], error: Any) -> Any:
    """What a text plainly stands for, where a choice or a number is wanted. None if it is not plain."""
    text = error["input"]
    if not isinstance(text, str):
        return None
    if error["type"] == "literal_error":
        return same_word(text, _choices(table, error))
    with suppress(Bad):
        if error["type"] in ("float_type", "int_type"):
            return quantity(text, "1")[0]
    return None


def _validated(table: type[T], data: Any) -> T:
    """`data` as a table. Where "Monte Carlo" stands for monte_carlo, or "3,5" for 3.5, it is put right in place."""
    try:
        return table.model_validate(data)
    except ValidationError as failure:
        slips = [(_real_path(data, error), _meant(table, error)) for error in failure.errors()]
    for path, meant in slips:
        if path and meant is not None:
            reduce(getitem, path[:-1], data)[path[-1]] = meant
    return table.model_validate(data)


def entry(table: type[T], value: Any) -> T:
    """One entry that must be a table of the schema."""
    try:
        return _validated(table, copy.deepcopy(value))
    except ValidationError as failure:
        raise Bad(
            "has a fault: " + " ".join(f"{_key(e['loc'])} {_cause(table, e)}".strip() for e in failure.errors())
        ) from None


def document(kind: type[Document], data: dict[str, Any], faults: Faults) -> tuple[Document, set[str]]:
    """The document without its faulty parts, so that the rest can be checked, and the keys that were cut."""
    data = copy.deepcopy(data)
    cut: set[str] = set()
    first = True
    while True:
        try:
            return _validated(kind, data), cut
        except ValidationError as failure:
            errors = failure.errors()
        paths: dict[tuple[Any, ...], None] = {}
        for error in sorted(errors, key=lambda e: -len(_real_path(data, e))):
            path = _real_path(data, error)
            missing = [error["loc"][-1]] if error["type"] == "missing" else []
            repeated = (
                not missing and error["type"] != "extra_forbidden" and any(p[: len(path)] == tuple(path) for p in paths)
            )
            if first and not repeated:
                faults.add(_key(path + missing), _cause(kind, error))
            paths[tuple(path)] = None
        for whole in {path[: 2 if path[0] == "random" else 1] for path in paths}:
            holder = data if len(whole) == 1 else data.get(whole[0], {})
            holder.pop(whole[-1], None)
            # A misspelt table counts as that table, so that its names are not also reported as missing.
            cut |= {".".join(whole), *get_close_matches(whole[0], kind.model_fields if len(whole) == 1 else (), 1)}
        first = False
