"""The design's candidates and choice as labelled datasets, and what to warn of."""

from collections.abc import Hashable, Iterable, Iterator, Mapping
from typing import Any

import numpy as np
import xarray as xr

from ferromodel.analyses.reliability.solving import CAUTIONS
from ferromodel.analyses.shared import labelling
from ferromodel.engine.jobs import Arrays
from ferromodel.models.declare import Output
from ferromodel.probability.limit_state import meets
from ferromodel.study.study import ParsedStudy
from ferromodel.unit_names import UNKNOWN_UNIT

from .criteria import RESULTS, Criteria

NAMES = (
    *RESULTS,
    "check",
    "check_unit",
    "check_clause",
    "limit_state",
    "governing",
    "verified",
    "beta_verified",
    "target_beta",
)
_MOST_ALLOWED = 0.1  # by which a verifying β may fall short, however large its error


def _check_labels(study: ParsedStudy, criteria: Criteria) -> dict[str, Any]:
    declared = criteria.declared
    units = [
        study.model.quantities[declared[name].demand].unit if name in declared else UNKNOWN_UNIT
        for name in criteria.checks
    ]
    clauses = [declared[name].clause if name in declared else "" for name in criteria.names]
    return {
        "check_unit": labelling.coordinate("check", [*units, *["1"] * len(criteria.targets)], "Unit"),
        "check_clause": labelling.coordinate("check", clauses, "Clause [M]"),
    }


def candidates(study: ParsedStudy, criteria: Criteria, axes: Mapping[str, int], arrays: Arrays) -> xr.Dataset:
    specs = {key: result.spec for key, result in RESULTS.items()}
    specs["cost"] = Output(criteria.cost.unit, f"Cost: {criteria.cost.text}")
    variables = {
        key: ((*axes, *RESULTS[key].dims), np.asarray(arrays[key]), labelling.attributes(spec))
        for key, spec in specs.items()
    }
    coords = labelling.grid_coordinates(study, axes) | {
        "check": labelling.coordinate("check", criteria.names, "Check"),
        "limit_state": labelling.coordinate("limit_state", list(criteria.targets), "Limit state"),
        "target_beta": labelling.coordinate("limit_state", list(criteria.targets.values()), "Target β"),
    }
    data = xr.Dataset(variables, coords)
    if criteria.declared:
        data = data.assign_coords(_check_labels(study, criteria))
    else:
        data = data.drop_vars(["check_demand", "check_capacity"])
    return data if criteria.targets else data.drop_dims("limit_state")


def _described(dims: Iterable[Hashable], values: np.ndarray, meaning: str, unit: str = "1") -> xr.Variable:
    return xr.Variable(tuple(dims), values, {"units": unit, "long_name": meaning})


def with_choice(study: ParsedStudy, data: xr.Dataset, chosen: Mapping[str, np.ndarray]) -> xr.Dataset:
    """Each chosen value under its name, empty where nothing is feasible, and the governing check."""
    dims = data["feasible"].dims
    feasible = data["feasible"].values == 1
    for name, values in chosen.items():
        spec = study.describe(name)
        if spec.choices:
            nearest = np.asarray(labelling.texts(spec.choices)[values], dtype=object)
            choice = np.where(feasible, nearest, "").astype(object)
        else:
            nearest = np.asarray(values, dtype=float)
            choice = np.where(feasible, nearest, np.nan)
        data[name] = _described(dims, choice, spec.meaning, spec.unit)
        data[f"nearest_{name}"] = _described(
            dims, nearest, f"{spec.meaning}: the choice, or the nearest miss", spec.unit
        )
    governing = data["check"].values[data["margin"].fillna(-np.inf).values.argmin(axis=-1)]
    return data.assign(governing=_described(dims, np.asarray(governing, dtype=object), "Check with the least margin"))


def with_verification(data: xr.Dataset, again: Arrays) -> xr.Dataset:
    allowance = np.minimum(3 * np.hypot(again["beta_error"], data["beta_error"].values), _MOST_ALLOWED)
    meets_targets = meets(again["beta"] + allowance, again["status"], data["target_beta"].values).all(axis=-1)
    confirmed = data["feasible"].values * meets_targets
    return data.assign(
        beta_verified=_described(data["beta"].dims, again["beta"], "β from an independent run"),
        verified=_described(data["feasible"].dims, confirmed, "1 where that run confirms the targets"),
    )


def with_watched(data: xr.Dataset, targets: Mapping[str, float], arrays: Arrays) -> xr.Dataset:
    """The β of each choice in the limit states whose target the design did not have to meet."""
    dims = (*data["feasible"].dims, "other_limit_state")
    data = data.assign_coords(
        other_limit_state=labelling.coordinate("other_limit_state", list(targets), "Limit state with no design target"),
        other_target=labelling.coordinate("other_limit_state", list(targets.values()), "Target β under [reliability]"),
    )
    return data.assign(
        other_beta=_described(dims, arrays["beta"], "β of the choice, which did not have to meet this target")
    )


def warnings(data: xr.Dataset) -> Iterator[str]:
    feasible = data["feasible"].values == 1
    if "verified" in data:
        if unconfirmed := np.count_nonzero(feasible & (data["verified"].values == 0)):
            yield f"An independent reliability run does not confirm {unconfirmed} chosen design(s). See beta_verified."
        for state in data["limit_state"].values:
            statuses = data["status"].sel(limit_state=state).values
            for code, text in CAUTIONS.items():
                if code in statuses:
                    yield f"Design, limit state {state}: {text}."
    if "other_beta" in data:
        misses = (data["other_beta"] < data["other_target"]) & (data["feasible"] == 1)
        for state in data["other_limit_state"].values:
            if misses.sel(other_limit_state=state).any():
                yield f"A chosen design misses the target β under [reliability] for {state}. See other_beta."
    if not feasible.all():
        count = f"{np.count_nonzero(~feasible)} of {feasible.size} cases" if feasible.ndim else "this case"
        yield f"No design is feasible in {count}. The margins shown there are those of the nearest miss."
