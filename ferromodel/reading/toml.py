"""TOML text to and from dicts, with a hint for each common slip."""

import re
import tomllib
from typing import Any

import tomli_w

from ..faults import Bad

_HINTS = (
    (r"[“”‘’]", 'Use straight quotes ("), not the curly ones of a word processor.'),
    (r"=\s*[-+]?\d+,\d", 'Write a decimal point (22.5), or quote the value ("22,5 MPa").'),
    (r"\\[A-Za-z]", "Write paths with / in place of \\."),
    (r"=\s*[-+]?\.\d", "Write a zero before the point, as in 0.5."),
    (r"=\s*(True|False|TRUE|FALSE)\b", "Write true and false in lower case."),
    (
        r"=\s*[-+]?[\d.]+\s*[A-Za-z%]|=\s*[A-Za-z(]",
        'Text, expressions and values with a unit need quotes: "30 MPa".',
    ),
)


def parse_toml(text: str) -> dict[str, Any]:
    try:
        return tomllib.loads(text.replace("\u00a0", " "))
    except tomllib.TOMLDecodeError as error:
        place, lines = re.search(r"line (\d+)", str(error)), text.split("\n")
        line = lines[int(place[1]) - 1 if place else -1].strip()
        hint = next((hint for pattern, hint in _HINTS if re.search(pattern, line)), "Each line is key = value.")
        if re.search("overwrite|twice|Duplicate", str(error)):
            hint = "Give each key and each table once."
        raise Bad(f"is not valid TOML: {error}: {line[:80]!r}. {hint}") from None
    except (RecursionError, ValueError):
        raise Bad("is nested too deeply, or holds an enormous number. Simplify it.") from None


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
