"""TOML text to and from dicts."""

import tomllib
from typing import Any

import tomli_w

from ferromodel.faults import Bad

from . import toml_slips

# Spaces and invisible marks that come along with text from a word processor or a web page.
_PLAIN = str.maketrans("\u00a0\u202f\u2009", "   ", "\u200b\u200e\u200f\u2060\ufeff")


def parse_toml(text: str) -> dict[str, Any]:
    text = text.translate(_PLAIN)
    try:
        return tomllib.loads(text)
    except tomllib.TOMLDecodeError as error:
        raise Bad(f"is not valid TOML in {toml_slips.explained(text, str(error))}") from None
    except (RecursionError, ValueError):
        raise Bad("is nested too deeply, or holds an enormous number. Simplify it.") from None


def _retyped(value: Any, typed: Any) -> Any:
    if isinstance(value, dict) and isinstance(typed, dict):
        return {key: _retyped(item, typed.get(key)) for key, item in value.items()}
    if isinstance(value, list) and isinstance(typed, list) and len(value) == len(typed):
        return list(map(_retyped, value, typed))
    if isinstance(value, float) and isinstance(typed, _Digits) and float(typed) == value:
        return str(typed)
    return value


class _Digits(str):
    """A float as it was typed."""


def as_typed(text: str, data: dict[str, Any]) -> dict[str, Any]:
    """`data`, where each float that `text` holds too is the text of its digits, with any last zeros."""
    return _retyped(data, tomllib.loads(text.translate(_PLAIN), parse_float=_Digits))


def _inline(value: Any) -> str:
    if isinstance(value, dict):
        return f"{{ {', '.join(_assignment(*item) for item in value.items())} }}"
    if isinstance(value, list | tuple):
        return f"[{', '.join(map(_inline, value))}]"
    return repr(value) if type(value) in (int, float) else tomli_w.dumps({"v": value})[4:-1]


def _assignment(key: str, value: Any) -> str:
    return f"{tomli_w.dumps({key: 0})[:-5]} = {_inline(value)}"


def dump_toml(data: dict[str, Any], depth: int = 1, path: str = "") -> str:
    """TOML with tables inline below `depth`. tomli_w alone would move them last, and so reorder the axes."""
    tables = {key: value for key, value in data.items() if depth and isinstance(value, dict)}
    text = "".join(_assignment(key, value) + "\n" for key, value in data.items() if key not in tables)
    for key, table in tables.items():
        name = path + _assignment(key, 0)[:-4]
        text += f"\n[{name}]\n{dump_toml(table, depth - 1, name + '.')}"
    return text
