"""KEY=VALUE changes to a study, as `--set` gives them."""

import tomllib
from collections.abc import Collection
from typing import Any

from ferromodel.faults import Bad


def apply(data: dict[str, Any], assignment: str, top_level: Collection[str]) -> None:
    """KEY is a path such as reliability.method, a `top_level` key, or the bare name of an input or an axis."""
    key, equals, text = (part.strip() for part in assignment.partition("="))
    if not (key and equals and text):
        raise Bad("is not KEY=VALUE. Write, for example, --set fc=30 or --set reliability.method=form.")
    try:
        value = tomllib.loads(f"value = {text}")["value"]
    except (tomllib.TOMLDecodeError, RecursionError, ValueError):
        value = text
    path = key.split(".")
    # A study may have had an input called extrapolate before that was a key.
    own_name = key == "extrapolate" and any(isinstance(table, dict) and key in table for table in data.values())
    if len(path) == 1 and (key not in top_level or own_name):
        on_grid = isinstance(data.get("grid"), dict) and key in data["grid"]
        several = isinstance(value, dict) or (isinstance(value, list) and not any(isinstance(v, list) for v in value))
        path = ["grid" if on_grid or several else "inputs", key]
    if len(path) == 2 and path[0] in ("inputs", "grid"):
        value = [value] if path[0] == "grid" and not isinstance(value, list | dict) else value
        for other in {"inputs", "grid", "derived"} - {path[0]}:
            if isinstance(data.get(other), dict):
                data[other].pop(path[1], None)
    holder = data
    for step in path[:-1]:
        holder = holder.setdefault(step, {})
        if not isinstance(holder, dict):
            raise Bad(f"goes through {step}, which is not a table. Set {step} as a whole.")
    holder[path[-1]] = value
