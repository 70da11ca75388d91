"""The range of each nominal output, and what ends the capacity."""

from collections.abc import Iterator

import xarray as xr

from ferromodel.engine.store import compact
from ferromodel.report import labels, look
from ferromodel.report.quantities import main_outputs

from .drawings import Drawing, free_axes
from .rows import SummaryRow, ends


def _modes_sentence(modes: xr.DataArray) -> str:
    phrases = []
    for code, word in enumerate(word.replace("_", " ") for word in modes.attrs["flag_meanings"].split()):
        share = float((modes == code).mean())
        if share == 1:
            phrases.append(word)
        elif share > 0:
            phrases.append(f"{word} ({100 * share:.3g} % of cells)")
    return f"The capacity is ended by {', '.join(phrases) or 'no defined mode'}."


def what_ends_the_capacity(results: xr.DataTree) -> Iterator[str]:
    sweep = results["sweep"].dataset
    if "failure_mode" in sweep and labels.is_coded(sweep["failure_mode"]):
        yield _modes_sentence(compact(sweep["failure_mode"]))


def findings(results: xr.DataTree) -> Iterator[str | SummaryRow]:
    for name, array in results["sweep"].dataset.data_vars.items():
        if not labels.is_coded(array):
            yield from ends("sweep", str(name), array)
    yield from what_ends_the_capacity(results)


def figures(results: xr.DataTree) -> Iterator[Drawing]:
    if labels.listed(results, "section"):
        yield Drawing("section")
    together = look.from_results(results).together
    if results.attrs["axes"]:
        yield from (Drawing("response", ",".join(group)) for group in together if group)
    for name in main_outputs(results):
        if free_axes(results["sweep"].dataset[name]) and not any(name in group[1:] for group in together):
            yield Drawing("response", name)
