"""What differs between the studies behind some results."""

from collections.abc import Iterator, Sequence
from contextlib import suppress
from typing import Any

import xarray as xr

from ferromodel.reading.toml import parse_toml
from ferromodel.report import labels
from ferromodel.report.page import as_written

ABSENT = "–"
_OF_NO_EFFECT = ("title", "language", "figures")


def _entries(data: dict[str, Any]) -> Iterator[tuple[str, str]]:
    for key, value in data.items():
        if key in _OF_NO_EFFECT:
            continue
        if not isinstance(value, dict):
            yield key, as_written(value, most=None)
        elif not value:
            yield f"[{key}]", "with its defaults"
        else:
            yield from ((f"[{key}] {name}", as_written(entry, most=None)) for name, entry in value.items())


def _settings(results: xr.DataTree) -> dict[str, str]:
    """Each entry as text. Inputs are as they were read, so "30 MPa" equals 30, and a default equals itself given."""
    settings = dict(_entries(parse_toml(results.attrs["study"])))
    for name, value, unit, *_ in labels.listed(results, "inputs"):
        with suppress(ValueError):  # a word or a formula stays as it is
            value = labels.quantity(float(value), unit, 6)
        settings[f"[inputs] {name}"] = value
    settings |= {f"content of {name}": digest[:8] for name, digest in labels.listed(results, "files").items()}
    settings["release"] = labels.listed(results, "versions")["ferromodel"]
    return settings


def _is_default(results: xr.DataTree, key: str) -> bool:
    return any(f"[inputs] {row[0]}" == key and row[-1] == "default" for row in labels.listed(results, "inputs"))


def rows(every: Sequence[xr.DataTree]) -> list[list[str]]:
    """Each key that differs, with its value in each study. A default that only some studies read is no difference."""
    settings = [_settings(results) for results in every]
    found = []
    for key in dict.fromkeys(key for one in settings for key in one):
        present = [(results, one[key]) for results, one in zip(every, settings, strict=True) if key in one]
        is_unread = len({text for _, text in present}) == 1 and all(_is_default(one, key) for one, _ in present)
        texts = [one.get(key, ABSENT) for one in settings]
        if len(set(texts)) > 1 and not is_unread:
            found.append([key, *texts])
    return found
