"""The doubts that a model raises about its own inputs, those about how members are compared, and what is unchecked."""

from collections.abc import Collection, Sequence
from contextlib import suppress

import numpy as np

from ferromodel.faults import Faults, joined
from ferromodel.models.declare import MissingInput
from ferromodel.study.building.free_inputs import with_stand_ins
from ferromodel.study.evaluation.nominal import Nominal
from ferromodel.study.evaluation.tracing import extent, thinned_mesh, trace
from ferromodel.study.study import ParsedStudy
from ferromodel.unit_names import with_unit

from . import tried
from .requests import Traced

_CELLS = 10**4


def doubt_inputs(study: ParsedStudy, traces: Sequence[Traced], faults: Faults) -> None:
    """Of one kind of member, over the grid and over the possible values that an analysis will try."""
    read = {name for traced in traces for name in traced.needs.names}
    study = tried.as_axes(study, study.bounds)
    with Nominal(study, thinned_mesh(study, study.grid, _CELLS)) as scope:
        possible = np.logical_not(tried.impossible(scope)) if study.bounds else True
        for name, text in scope.model.doubts_raised(read, possible):
            faults.doubt(study.key(name), text)


def unchecked(study: ParsedStudy, read: Collection[str]) -> list[str]:
    """What could fail the study's members, and is not looked at by results that read the names `read`."""
    subjects = []
    for kind in with_stand_ins(study, study.bounds).kinds:
        with Nominal(kind, thinned_mesh(kind, kind.grid, _CELLS)) as scope:
            subjects += scope.model.unchecked(set(read) - (set(study.listed) - set(kind.listed)))
    return list(dict.fromkeys(subjects))


def _varies(study: ParsedStudy, name: str) -> bool:
    with suppress(MissingInput):
        return name in study.bounds or np.ptp(extent(study, name, _CELLS)) > 0
    return False


def doubt_moving_loads(study: ParsedStudy, traces: Sequence[Traced], faults: Faults) -> None:
    """Options that are judged at one stress ratio are judged under different loads."""
    model = study.model
    for anchor, load in model.anchors.items():
        setting = f"{anchor}_of"
        if setting not in (*model.inputs, *model.newer_names) or anchor not in study.nominal_names():
            continue
        judged = any(request.mode == "judged" and anchor in needs.names for request, needs, _ in traces)
        if not judged or (setting in model.inputs and setting in study.nominal_names()):
            continue
        read = trace(study, load, where_possible=True).names
        added = [part for part in model.added_parts if part in read and _varies(study, part)]
        if added:
            way = f'For one load on all, write {setting} = "original". For a load that rises, write "member".'
            if setting in model.newer_names:
                way += f" {study.way_out_of_unknown(setting, ())}"
            rises = f"sets a larger load where there is more {joined(model.parts[part] for part in added)}"
            faults.doubt(study.key(anchor), f"{rises}, so β compares members under different loads. {way}")


def doubt_sampled_loads(study: ParsedStudy, faults: Faults) -> None:
    """A load that an anchor sets and a formula samples should be one load."""
    for name, anchor in study.sampled_loads().items():
        with Nominal(study, thinned_mesh(study, study.grid, _CELLS)) as scope, suppress(MissingInput):
            by_anchor, by_formula = np.broadcast_arrays(scope[name], study.outputs[name](scope))
            if (differs := ~np.isclose(by_formula, by_anchor, rtol=0.01)).any():
                unit = study.describe(name).unit
                sampled, swept = (with_unit(values[differs][0], unit) for values in (by_formula, by_anchor))
                way = f"Make its parts shares of nominal.{name}, or remove {anchor}."
                problem = f"is {sampled} at nominal values, but {anchor} sets {swept} for the sweep."
                faults.doubt(f"[outputs] {name}", f"{problem} {way}")
