"""Moment-curvature and load-deflection curves to failure, with the measured points to lay over them."""

import json
import math
from functools import partial

import numpy as np
import xarray as xr

from ..engine.jobs import Arrays, Block, Field, Job
from ..engine.runner import Runner
from ..models.curve_outputs import CURVE_OUTPUTS
from ..study.scope import CURVES, Scope, trace
from ..study.study import Study
from . import common
from .common import Outcome

NAMES = (*CURVE_OUTPUTS, "point", "reading", "series")


def _curves(study: Study, slices: dict[str, slice]) -> Arrays:
    with Scope(study, study.cells(slices)) as scope:
        return scope[CURVES]


def _work(study: Study, block: Block) -> Arrays:
    return _curves(study, block.slices)


def _trial(study: Study) -> float:
    return _curves(study, {})["moment"].size


def jobs(study: Study) -> list[Job]:
    assert study.settings.curves is not None
    sizes, points = study.sizes(trace(study, CURVES).axes), study.settings.curves.points
    fields, cells = dict.fromkeys(_curves(study, {}), Field((points,))), math.prod(sizes.values())
    most = common.block_cells(cells, 2**15 // points, 64)
    return [
        Job(
            "curves",
            "curves",
            sizes,
            fields,
            partial(_work, study),
            most,
            cells * points,
            partial(_trial, study),
        )
    ]


def _measured(study: Study) -> xr.Dataset:
    """Each series padded with NaN to the longest. `cell` holds its position on each axis that it names."""
    series = study.measurements
    values = {name: np.full((len(series), max(len(m.x) for m in series)), np.nan) for name in CURVE_OUTPUTS}
    for i, m in enumerate(series):
        values[m.x_name][i, : len(m.x)] = m.x
        values["moment" if m.x_name == "curvature" else "load"][i, : len(m.x)] = m.y
    return xr.Dataset(
        {name: (("series", "reading"), v, common.attributes(CURVE_OUTPUTS[name])) for name, v in values.items()},
        {
            "label": common.coordinate("series", [m.label for m in series], "Label"),
            "cell": common.coordinate("series", [json.dumps(m.at) for m in series], "Position on the grid, as JSON"),
        },
    )


def run(study: Study, runner: Runner) -> Outcome:
    (job,) = jobs(study)
    variables = {
        name: common.on_grid(study, xr.Variable((*job.sizes, "point"), values), common.attributes(CURVE_OUTPUTS[name]))
        for name, values in runner.run([job])[0].items()
    }
    groups = {"curves": xr.Dataset(variables, common.grid_coordinates(study))}
    warnings = [] if "load" in variables else ["[curves] has no load-deflection curves, since no span is given."]
    return Outcome(groups | ({"measured_curves": _measured(study)} if study.measurements else {}), warnings)
