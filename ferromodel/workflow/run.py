"""Runs the analyses in order, and gathers their results into one tree.

Fitted inputs and model factors from the tests hold for all that follows. Calibrated factors hold for the
design; the sweep and the reliability run show the study as it was written.
"""

import json
from collections.abc import Callable, Iterator, Mapping
from functools import cache
from importlib.metadata import version
from platform import python_version
from typing import Any

import xarray as xr

from ferromodel._version import __version__
from ferromodel.analyses.shared import learned_factors
from ferromodel.analyses.shared.learned_factors import Learned
from ferromodel.engine import store
from ferromodel.engine.release import CODE
from ferromodel.engine.runner import Runner
from ferromodel.faults import Faults, joined
from ferromodel.study.checks import cells
from ferromodel.study.study import ParsedStudy

from . import materials, report_metadata
from .plan import Plan

_PACKAGES = ("numpy", "scipy", "numba", "xarray", "dask", "SALib")
_FEW_DEGREES_OF_FREEDOM = 10


@cache
def _versions() -> dict[str, str]:
    ours = {"ferromodel": __version__, "code": CODE, "python": python_version()}
    return ours | {name: version(name) for name in _PACKAGES}


def _heavy_tails(study: ParsedStudy) -> Iterator[str]:
    for name, variable in study.random.items():
        if variable.model_factor and variable.predictive.dof < _FEW_DEGREES_OF_FREEDOM:
            yield (
                f"The model factor {name} rests on few tests ({variable.predictive.dof:.3g} degrees of freedom). "
                "Its heavy tails lower β and unsettle means and Sobol indices. Add tests, or a [tests] prior."
            )


def _require_possible(study: ParsedStudy, learned: Learned, analysis: str) -> None:
    """Values that were fitted or calibrated must give members that could be written under [inputs]."""
    if found := learned.inputs | learned.factors:
        values = joined(f"{name} = {value:.4g}" for name, value in found.items())
        faults = Faults(f"{study.source}: [{analysis}] found {values}, which no member can have. Narrow the bounds")
        cells.members_are_possible(study, faults)
        for request in (request for request in study.requests if request.rows):
            cells.members_are_possible(study.of_rows(request.rows), faults, about=found)
        faults.raise_any()


def _as_json(attrs: Mapping[str, Any]) -> dict[str, str]:
    return {key: json.dumps(value, ensure_ascii=False) for key, value in attrs.items()}


def _of_the_study(plan: Plan) -> dict[str, Any]:
    """The attributes that no analysis changes."""
    study = plan.study
    return {
        "format": store.FORMAT,
        "title": plan.origin.title,
        "model": study.model.name,
        "axes": " ".join(study.grid),
        "study": plan.origin.text,
        "study_hash": plan.origin.hash,
        "seed": study.settings.seed,
        **_as_json(report_metadata.before_the_run(study)),
    }


def run(plan: Plan, runner: Runner, so_far: Callable[[xr.DataTree], None] | None = None) -> xr.DataTree:
    """The results as they are stored; `store.expand` gives every variable the whole grid.

    `so_far` is given the results that there are before each further analysis.
    """
    study = plan.study
    attrs = _of_the_study(plan)
    learned = Learned()
    warnings = [*plan.doubts, *plan.notes]
    groups = {"materials": materials.dataset(study)} if study.materials else {}
    for step in plan.steps:
        if so_far and "sweep" in groups:
            so_far(xr.DataTree.from_dict({"/": xr.Dataset(attrs=attrs), **groups}))
        outcome = step.analysis.run(study.with_inputs(learned.factors), step.jobs, runner)
        groups |= outcome.groups
        warnings += outcome.warnings
        learned = learned.joined(outcome.learned)
        study = outcome.learned.taught_to(study)
        _require_possible(study.with_inputs(learned.factors), outcome.learned, step.analysis.name)
    warnings += _heavy_tails(study)
    warnings += learned_factors.stale_factors(study, learned)
    attrs["factors"] = learned_factors.text(study, plan.origin, learned)
    attrs |= _as_json(
        {
            "versions": _versions(),
            "files": plan.origin.files,
            "doubts": plan.doubts,
            "notes": plan.notes,
            "warnings": warnings,  # the doubts, the notes, and then all else that needs attention
            "listings": [listing._asdict() for listing in plan.listings()],
            **report_metadata.after_the_run(study, learned.factors, groups.get("design")),
        }
    )
    return xr.DataTree.from_dict({"/": xr.Dataset(attrs=attrs), **groups})
