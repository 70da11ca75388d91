"""Goes through the entries of a table that defines names, and checks each name."""

import keyword
import unicodedata
from collections.abc import Callable
from typing import Any, TypeVar

from ferromodel.faults import Bad, Faults
from ferromodel.study.formulas import expressions
from ferromodel.study.study import VALUE_TABLES, ParsedStudy

T = TypeVar("T")
_RESERVED = (*expressions.FUNCTIONS, "pi", "nominal", "flags")


def check_name(study: ParsedStudy, table: str, name: str) -> None:
    plain = name.isidentifier() and name == unicodedata.normalize("NFKC", name) and not name.startswith("_")
    if not plain or len(name) > 80:
        raise Bad("is not a usable name. Start with a letter, and use only letters, digits and _.")
    if table == "limit_states":
        return
    if keyword.iskeyword(name) or name in _RESERVED:
        raise Bad("is a reserved word. Choose another name.")
    if name in study.model.outputs and name not in study.model.inputs:
        raise Bad(f"is an output of the {study.model.name} model. Choose another name.")
    rivals = ("outputs",) if table == "random" else VALUE_TABLES[: VALUE_TABLES.index(table)]
    for rival in rivals:
        if name in getattr(study.settings, rival):
            raise Bad(f"is also under [{rival}]. Keep one of the two.")
    if name in study.model.notations and table not in ("inputs", "grid"):
        raise Bad(
            f"is a notation. Give it under [inputs] or [grid], and use {study.model.notations[name].sets[0]} here."
        )
    if study.describe(name).choices and table not in ("inputs", "grid"):
        raise Bad("is a choice among words. Give it under [inputs] or [grid].")


def entries(study: ParsedStudy, table: str, read: Callable[[str, Any], T], faults: Faults) -> dict[str, T]:
    """What `read` makes of each entry of a table. A faulty entry is reported and left out."""
    sound = {}
    for name, entry in getattr(study.settings, table).items():
        with faults.at(f"[{table}] {name}"):
            check_name(study, table, name)
            try:
                sound[name] = read(name, entry)
            except Bad as fault:
                if name not in study.model.newer_names:
                    raise
                raise Bad(f"{fault} {study.way_out_of_unknown(name, ())}") from None
    return sound
