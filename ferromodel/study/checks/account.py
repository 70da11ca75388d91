"""How a study was read, as tables for `check` and the report."""

from contextlib import suppress
from functools import partial

import numpy as np

from ferromodel.faults import Listing, joined
from ferromodel.mechanics.arrays import Array
from ferromodel.models.declare import MissingInput
from ferromodel.study.evaluation.nominal import Nominal
from ferromodel.study.evaluation.sample import follows_its_formula
from ferromodel.study.evaluation.tracing import Needs, extent, trace
from ferromodel.study.study import LIMIT_STATE, NOMINAL, ParsedStudy
from ferromodel.unit_names import span_with_unit

from . import following

_CELLS = 2000


def _moment(name: str, which: int, scope: Nominal) -> Array:
    """The mean (0) or the deviation (1) that results, truncation included."""
    mean, std = scope.marginal(name).moments()
    return (np.where(np.abs(mean) < 1e-9 * std, 0.0, mean), np.where(std < 1e-12 * np.abs(mean), 0.0, std))[which]


def _model_factor_row(study: ParsedStudy, name: str) -> list[str]:
    variable = study.random[name]
    kind = f"model factor of {variable.model_factor}"
    if not variable.is_known:
        return [name, kind, *["from the tests"] * 3]
    factor = variable.predictive
    # Its tails are those of Student's t, under which a mean and a deviation are only roughly defined.
    deviation = factor.bias * np.sqrt(np.expm1(factor.scale**2))
    bias = f"{factor.bias:.4g}"
    return [name, f"{kind}, {factor.dof:.3g} degrees of freedom", bias, bias, f"about {deviation:.2g}"]


def _variable_row(study: ParsedStudy, name: str) -> list[str]:
    variable = study.random[name]
    if variable.model_factor:
        return _model_factor_row(study, name)
    kind = variable.kind
    if np.any(extent(study, lambda scope: scope.marginal(name).lower is not None, _CELLS)):
        kind += ", truncated"
    if "fractile" in variable.parameters:
        kind += f", nominal at the {study.settings.random[name].fractile} fractile"
    if "maximum_of" in variable.parameters:
        kind += f", maximum of {study.settings.random[name].maximum_of}"
    if name in study.materials:
        kind += f", fitted to {study.materials[name].size} values"
    if any(follows_its_formula(one, name) for one in study.kinds):
        kind += f", about its default ({study.model.inputs[name].default_text})"
    moments = tuple(extent(study, partial(_moment, name, which), _CELLS) for which in (0, 1))
    if leaders := following.leaders(study, name):
        kind += f", following {joined(leaders)}"
        moments = following.sampled_moments(study, name)
    columns = (extent(study, name, _CELLS), *moments)
    return [name, kind, *(span_with_unit(values, study.describe(name).unit) for values in columns)]


def held_nominal(study: ParsedStudy, needs: Needs) -> list[str]:
    """The names with a value of their own that a sampled result reads, and that are the same in every sample."""
    asked_for = [name for name in sorted(needs.direct) if name.startswith(NOMINAL)]
    given = [name for name in (*study.derived, *study.grid, *study.listed, *study.inputs) if name in needs.direct]
    fixed = [
        f"{name} (from {anchor})"
        for anchor, name in study.model.anchors.items()
        if anchor in study.nominal_names()
        and name in needs.inputs
        and not {anchor, name} & {*study.random, *study.outputs}
    ]
    return [
        *fixed,
        *asked_for,
        *(name for name in given if name not in study.random and not study.describe(name).choices),
    ]


def _limit_state_row(study: ParsedStudy, name: str) -> list[str]:
    needs = trace(study, LIMIT_STATE + name, sampled=True)
    return [name, ", ".join(needs.random) or "none", ", ".join(held_nominal(study, needs)) or "none"]


def variable_rows(study: ParsedStudy) -> list[list[str]]:
    rows = []
    for name in study.random:
        with suppress(MissingInput):  # of a variable that nothing reads
            rows.append(_variable_row(study, name))
    return rows


def listings(study: ParsedStudy) -> list[Listing]:
    if not study.random:
        return []
    variables = [["Variable", "Distribution", "Nominal", "Mean", "Deviation"], *variable_rows(study)]
    states = [["Limit state", "Random variables that reach it", "Held nominal"]]
    for name in study.limit_states:
        with suppress(MissingInput):
            states.append(_limit_state_row(study, name))
    tables = [Listing("Random variables", variables), Listing("Limit states", states)]
    return [table for table in tables if len(table.rows) > 1]
