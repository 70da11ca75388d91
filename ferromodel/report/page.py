"""report.html: one file that needs no network. Jinja escapes all text, and the script sets only text nodes."""

import base64
import itertools
import math
import tomllib
from collections.abc import Mapping, Sequence
from contextlib import suppress
from typing import Any

import numpy as np
import xarray as xr
from jinja2 import Environment, PackageLoader, StrictUndefined

from ..engine.store import compact
from . import labels, slices
from .findings import Row
from .quantities import main_outputs
from .tables import Table, tables

_EXPLORER_CELLS, _TABLE_ROWS = 20_000, 40
_SHOWN_TABLES = (
    "design",
    "design_check",
    "calibration",
    "fit",
    "materials",
    "tests",
    "tests_mode",
    "tests_unused",
)


def _explorer(results: xr.DataTree) -> dict[str, Any] | None:
    """The grid's values for the page's controls, on fewer values per axis if the grid is large."""
    sweep, names = results["sweep"].dataset, results.attrs["axes"].split()
    most = 200
    while most > 2 and math.prod(min(sweep.sizes[name], most) for name in names) > _EXPLORER_CELLS:
        most -= 1
    picks = {name: slices.spread_along(sweep[name], most) for name in names}

    def packed(array: xr.DataArray) -> dict[str, Any]:
        array = compact(array)
        array = array.isel({dim: picks[dim] for dim in array.dims}).compute()
        if "flag_meanings" in array.attrs:
            codes, places = np.unique(array.values, return_inverse=True)
            words = [labels.word(array, code) for code in codes]
            return {
                "dims": array.dims,
                "values": places.ravel().tolist(),
                "words": ["" if w == "ok" else w for w in words],
            }
        values = labels.in_shown_unit(array).ravel()
        return {
            "dims": array.dims,
            "values": [float(f"{v:.5g}") if np.isfinite(v) else labels.number(v) for v in values],
        }

    plain = [str(name) for name, v in sweep.data_vars.items() if "flag_meanings" not in v.attrs]
    shown = list(dict.fromkeys([*main_outputs(results), *plain]))[:24]
    notes = {"flags": packed(sweep["flags"])} if "flags" in sweep else {}
    quantities = [
        {"label": labels.caption(n, labels.unit_of(sweep[n])), "notes": "flags", **packed(sweep[n])} for n in shown
    ]
    for i, state in enumerate(
        results["reliability"].dataset["limit_state"].values if "reliability" in results.children else ()
    ):
        data = results["reliability"].dataset.sel(limit_state=state)
        target, notes[f"status {i}"] = float(data["target_beta"]), packed(data["status"])
        quantities.insert(
            i,
            {
                "label": f"β: {state}",
                "notes": f"status {i}",
                "target": None if np.isnan(target) else target,
                **packed(data["beta"]),
            },
        )
    axes = []
    for name in names:
        axis = sweep[name].isel({name: picks[name]})
        numbers = labels.in_shown_unit(axis).tolist() if axis.dtype.kind in "if" else None
        axes.append(
            {
                "name": name,
                "label": labels.caption(name, labels.unit_of(axis)),
                "texts": labels.values_of(axis),
                "numbers": numbers,
            }
        )
    thin = any(len(picks[name]) < sweep.sizes[name] for name in names)
    return {"axes": axes, "quantities": quantities, "notes": notes, "thinned": thin} if axes and quantities else None


def _shown_table(name: str, table: Table) -> dict[str, Any]:
    """The first rows of a table in the report's units. One wide row is turned on its side."""
    # A unit that all rows share moves into the headers.
    table = Table(table.sizes, {k: v for k, v in table.columns.items() if not (k.endswith("_unit") and v.size == 1)})
    units = [labels.unit_of(array) for array in table.columns.values()]
    headers = [labels.caption(column, unit) for column, unit in zip(table.columns, units, strict=True)]
    factors = [labels.shown_unit(unit)[0] for unit in units]
    most = 2000 if name == "tests_unused" else _TABLE_ROWS
    rows = [
        [v if isinstance(v, str) else labels.number(v * f) for v, f in zip(row, factors, strict=True)]
        for row in itertools.islice(table.rows(), most)
    ]
    if len(headers) > 10 and len(rows) < 6:
        headers, *rows = (list(column) for column in zip(headers, *rows, strict=True))
    return {"name": name, "headers": headers, "rows": rows, "more": max(table.length - most, 0)}


def _definitions(text: str) -> dict[str, list[tuple[str, str]]]:
    """The study's axes, formulas and distributions, as they were written."""

    def written(value: Any) -> str:
        if isinstance(value, dict):
            return ", ".join(f"{key} = {written(v)}" for key, v in value.items())
        return (
            ", ".join(map(written, value[:30])) + ", …" * (len(value) > 30) if isinstance(value, list) else str(value)
        )

    study = tomllib.loads(text.replace("\u00a0", " "))
    titles = {
        "grid": "Axes",
        "derived": "Derived values",
        "random": "Random variables",
        "outputs": "Outputs",
        "limit_states": "Limit states",
    }
    return {
        title: [(name, written(v)) for name, v in study[key].items()] for key, title in titles.items() if study.get(key)
    }


def html(results: xr.DataTree, sentences: Sequence[str], rows: Sequence[Row], figures: Mapping[str, bytes]) -> str:
    environment = Environment(
        loader=PackageLoader("ferromodel.report"),
        autoescape=True,
        undefined=StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
    )
    environment.filters["number"] = labels.number
    every, inputs = tables(results), []
    for name, value, unit, meaning, origin in labels.listed(results, "inputs"):
        factor, shown = labels.shown_unit(unit)
        with suppress(ValueError):  # a word or a formula stays as it is
            value = labels.number(float(value) * factor, 6)
        inputs.append([name, value, shown, meaning, origin])
    return environment.get_template("report.html").render(
        attrs=results.attrs,
        sentences=sentences,
        rows=[row for row in rows if row.analysis not in ("design", "tests", "materials", "fit")],
        figures={name: base64.b64encode(png).decode() for name, png in figures.items()},
        explorer=_explorer(results),
        tables=[_shown_table(name, every[name]) for name in _SHOWN_TABLES if name in every],
        inputs=inputs,
        definitions=_definitions(results.attrs["study"]),
        **{key: labels.listed(results, key) for key in ("warnings", "assumptions", "versions", "files")},
    )
