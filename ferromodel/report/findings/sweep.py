"""The range of each nominal output, and what ends the capacity."""

from collections.abc import Iterator

import xarray as xr

from ...engine.store import compact
from .. import labels, look
from ..labels import number
from ..quantities import main_outputs
from .drawings import Drawing, free_axes
from .rows import Row, ends, span_with_unit


def _range_sentence(name: str, array: xr.DataArray, rows: list[Row]) -> str:
    if array.attrs["long_name"].startswith("Margin of "):
        name = f"The nominal margin of {name}"
    verb = "is" if number(rows[0].value) == number(rows[-1].value) else "runs from"
    return f"{name} {verb} {span_with_unit(rows)}."


def _modes_sentence(modes: xr.DataArray) -> str:
    phrases = []
    for code, word in enumerate(modes.attrs["flag_meanings"].split()):
        share = float((modes == code).mean())
        if share == 1:
            phrases.append(word)
        elif share > 0:
            phrases.append(f"{word} ({100 * share:.3g} % of cells)")
    return f"The capacity is ended by {', '.join(phrases) or 'no defined mode'}."


def findings(results: xr.DataTree) -> Iterator[str | Row]:
    sweep = results["sweep"].dataset
    main = main_outputs(results)
    for name, array in sweep.data_vars.items():
        if labels.is_coded(array):
            continue
        rows = ends("sweep", str(name), array)
        yield from rows
        if name in main:
            yield _range_sentence(str(name), array, rows)
    if "failure_mode" in sweep and labels.is_coded(sweep["failure_mode"]):
        yield _modes_sentence(compact(sweep["failure_mode"]))


def figures(results: xr.DataTree) -> Iterator[Drawing]:
    if labels.listed(results, "section"):
        yield Drawing("section")
    together = look.of(results).together
    if results.attrs["axes"]:
        yield from (Drawing("response", ",".join(group)) for group in together if group)
    for name in main_outputs(results):
        if free_axes(results["sweep"].dataset[name]) and not any(name in group[1:] for group in together):
            yield Drawing("response", name)
