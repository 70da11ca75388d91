"""What the report needs beside the results: labels, assumptions, inputs with their defaults, and the section."""

from collections.abc import Mapping
from contextlib import suppress
from typing import Any

import numpy as np
import xarray as xr

from ferromodel.models.declare import MissingInput, UserTable
from ferromodel.study.building import figure_settings
from ferromodel.study.checks import member
from ferromodel.study.evaluation.nominal import Nominal
from ferromodel.study.evaluation.tracing import Needs, trace
from ferromodel.study.study import ParsedStudy, Request
from ferromodel.unit_names import with_unit

from . import chosen_cell, same_load


def _needs(study: ParsedStudy) -> list[Needs]:
    """Those of the results over the grid, then of whatever else the analyses evaluate."""
    results = study.results
    others = [request for request in study.requests if request.rows is not None or request.target not in results]
    wanted = [*(Request("", target) for target in results), *sorted(others, key=lambda one: one.rows is not None)]
    needs = []
    for request in wanted:
        with suppress(MissingInput):
            needs.append(trace(study.of_rows(request.rows), request.target, where_possible=True))
    return needs


def _given_text(study: ParsedStudy, name: str) -> str:
    value = study.inputs[name]
    if isinstance(value, UserTable):
        return str(value.rows)
    choices = study.describe(name).choices
    return choices[value] if choices else f"{value:.6g}"


def _input_rows(study: ParsedStudy, read: set[str]) -> list[list[str]]:
    """Name, value, unit, meaning and origin of each given input, and of each default that was read."""
    set_elsewhere = {name for request in study.requests for name in study.of_rows(request.rows).nominal_names()}
    set_elsewhere |= study.nominal_names()
    rows = []
    for name in study.inputs:
        spec = study.describe(name)
        rows.append([name, _given_text(study, name), spec.unit, spec.meaning, "given"])
    for name, default in study.model.inputs.items():
        if name in read and name not in set_elsewhere:
            spec = study.describe(name)
            rows.append([name, default.default_text, spec.unit, spec.meaning, "default"])
    return rows


def _first(value: Any) -> Any:
    return [_first(item) for item in value] if isinstance(value, list) else float(np.ravel(value)[0])


def _section(study: ParsedStudy, design: xr.Dataset | None) -> dict[str, Any]:
    """The dimensions to draw: the chosen design's, or the last cell's, which usually has the most of everything."""
    cell = chosen_cell.choose(study, design, {})
    member = cell.alone(study)
    with Nominal(member, member.mesh({})) as scope, suppress(MissingInput), np.errstate(all="ignore"):
        if dimensions := {key: _first(value) for key, value in scope.model.drawing().items()}:
            values = {name: study.grid[name].coordinate[place] for name, place in cell.places.items()}
            values |= {name: with_unit(value, study.describe(name).unit) for name, value in cell.sized.items()}
            where = ", ".join(f"{name} = {value}" for name, value in values.items() if name in scope.values)
            choice = next((reason for reason in cell.reasons.values() if reason in ("chosen", "nearest")), "")
            return dimensions | {"cell": where} | ({"design": choice} if choice else {})
    return {}


def before_the_run(study: ParsedStudy) -> dict[str, Any]:
    """What the figures need, which may be drawn while the run goes on."""
    declared = study.model.inputs | study.model.outputs
    sweep = getattr(study.settings, "sweep", None)
    return {
        "headline": study.model.headline,
        "look": figure_settings.stored(study.settings),
        "meanings": {name: spec.meaning for name, spec in declared.items() if spec.meaning != name},
        "asked_for": list(sweep.outputs if sweep and sweep.outputs else study.outputs),
    }


def after_the_run(study: ParsedStudy, factors: Mapping[str, float], design: xr.Dataset | None) -> dict[str, Any]:
    """`factors` are the calibrated ones, which hold for the design."""
    needs = _needs(study)
    assumptions = list(dict.fromkeys(text for one in needs for text in one.assumptions))
    if unchecked := member.unchecked(study, {name for one in needs for name in one.names}):
        assumptions.append(f"Not checked: {'; '.join(unchecked)}.")
    return {
        "same_load_along": same_load.axes(study),
        "assumptions": assumptions,
        "inputs": _input_rows(study, {name for one in needs for name in one.names}),
        "section": _section(study if design is None else study.with_inputs(factors), design),
    }
