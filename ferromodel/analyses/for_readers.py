"""What the findings and figures need to know of a study, beside its results."""

from collections.abc import Iterable
from contextlib import suppress
from typing import Any

import numpy as np

from ferromodel.models.declare import MissingInput
from ferromodel.study.building import figure_settings
from ferromodel.study.evaluation.scope import FLAG, Scope
from ferromodel.study.evaluation.tracing import thinned_mesh, trace
from ferromodel.study.study import Study

_LOAD = "service_moment"
_CELLS = 2000


def _inputs_read(study: Study, name: str) -> set[str]:
    with suppress(MissingInput):
        return set(trace(study, name).names) & study.nominal_names()
    return set()


def flags_bearing_on(study: Study, outputs: Iterable[str]) -> dict[str, list[str]]:
    """The flags to show with each output.

    A flag is left out if it shares no input with the output, or if it is about something beyond the member itself,
    such as its load, of which the output reads nothing.
    """
    model = study.model
    member = _inputs_read(study, "moment_capacity") if "moment_capacity" in model.outputs else study.nominal_names()
    of_flags = {flag: _inputs_read(study, FLAG + flag) for flag in model.flag_bits}
    bearing = {}
    for output in outputs:
        read = _inputs_read(study, output)
        bearing[output] = [flag for flag, own in of_flags.items() if ((own - member) or own) & read or not own]
    return bearing


def axes_that_keep_the_load(study: Study) -> list[str]:
    """Those along which the member's service moment stays the same. None if no result reads one."""
    if _LOAD not in study.model.inputs:
        return []
    with suppress(MissingInput):
        if any(_LOAD in trace(study, target).names for target in study.results):
            mesh = thinned_mesh(study, study.grid, _CELLS)
            with Scope(study, mesh) as scope:
                load = np.broadcast_to(scope[_LOAD], np.broadcast_shapes((1,), *(v.shape for v in mesh.values())))
            return [axis for i, axis in enumerate(study.grid) if np.allclose(load, load.take([0], axis=i), rtol=1e-9)]
    return []


def of(study: Study) -> dict[str, Any]:
    declared = study.model.inputs | study.model.outputs
    sweep = getattr(study.settings, "sweep", None)
    return {
        "look": figure_settings.stored(study.settings),
        "meanings": {name: spec.meaning for name, spec in declared.items() if spec.meaning != name},
        "asked_for": list(sweep.outputs if sweep and sweep.outputs else study.outputs),
    }
