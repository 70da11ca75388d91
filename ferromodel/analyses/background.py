"""What the report tells beside the results: assumptions, inputs with their defaults, and the section."""

from contextlib import suppress
from typing import Any

import numpy as np

from ..models.declare import MissingInput, UserTable
from ..study.checks import member
from ..study.scope import Scope
from ..study.study import Study
from ..study.tracing import Needs, trace


def _needs(study: Study) -> list[Needs]:
    """Those of the results over the grid, then of whatever else the analyses evaluate."""
    results = study.results
    wanted: list[tuple[Any, Any]] = [(target, None) for target in results]
    others = [request for request in study.requests if request.given is not None or request.target not in results]
    wanted += [(request.target, request.given) for request in sorted(others, key=lambda r: r.given is not None)]
    needs = []
    for target, given in wanted:
        with suppress(MissingInput):
            needs.append(trace(study, target, given=given))
    return needs


def _given_text(study: Study, name: str) -> str:
    value = study.inputs[name]
    if isinstance(value, UserTable):
        return str(value.rows)
    choices = study.describe(name).choices
    return choices[value] if choices else f"{value:.6g}"


def _input_rows(study: Study, read: set[str]) -> list[list[str]]:
    """Name, value, unit, meaning and origin of each given input, and of each default that was read."""
    set_elsewhere = {*study.nominal_names(), *(name for request in study.requests for name in request.given or ())}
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


def _section(study: Study) -> dict[str, Any]:
    """The dimensions to draw in the last cell, which usually has the most of everything."""
    last = dict.fromkeys(study.grid, slice(-1, None))
    with Scope(study, study.mesh(last)) as scope, suppress(MissingInput), np.errstate(all="ignore"):
        if dimensions := {key: _first(value) for key, value in scope.model.drawing().items()}:
            axes = [f"{name} = {axis.coordinate[-1]}" for name, axis in study.grid.items() if name in scope.values]
            return dimensions | {"cell": ", ".join(axes)}
    return {}


def of(study: Study) -> dict[str, Any]:
    needs = _needs(study)
    assumptions = list(dict.fromkeys(text for one in needs for text in one.assumptions))
    if unchecked := member.unchecked(study, {name for one in needs for name in one.names}):
        assumptions.append(f"Not checked: {'; '.join(unchecked)}.")
    return {
        "assumptions": assumptions,
        "inputs": _input_rows(study, {name for one in needs for name in one.names}),
        "section": _section(study),
    }
