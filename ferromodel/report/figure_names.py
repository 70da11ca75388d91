"""The names of the figures' files."""

import re
import sys
from collections.abc import Collection
from typing import Any

import xarray as xr

from . import findings
from .chapters.shared.drawings import Drawing


def file_name(*parts: Any) -> str:
    name = re.sub(r"[^\w=.-]+", "_", "-".join(str(part) for part in parts if part))[:100].replace("..", "_")
    encoding = sys.getfilesystemencoding()
    return name.encode(encoding, "replace").decode(encoding).replace("?", "_")


def unused(name: str, taken: Collection[str]) -> str:
    """Names that differ only in case would be one file on Windows."""
    while name.lower() in map(str.lower, taken):
        name += "_"
    return name


def named_defaults(results: xr.DataTree) -> dict[str, Drawing]:
    """Every default figure, by the name of its file."""
    named: dict[str, Drawing] = {}
    for drawing in findings.default_figures(results):
        name = file_name(drawing.kind, "grid" if drawing.over == "grid" else None, drawing.subject)
        named[unused(name, named)] = drawing
    return named
