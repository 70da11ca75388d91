"""How the sampled pf settles as the effort doubles, for each limit state in the cell with the lowest positive β."""

from dataclasses import replace
from functools import partial

import numpy as np
import xarray as xr

from ferromodel.analyses.shared import labelling
from ferromodel.engine.jobs import Arrays, Block, Field, Job
from ferromodel.engine.runner import Runner
from ferromodel.probability.limit_state import Method, Options
from ferromodel.study.evaluation.tracing import trace
from ferromodel.study.study import LIMIT_STATE, ParsedStudy

from .solving import RESULTS, Solver

_STEPS = 7
CELLS_WORTH = 4  # the time that one history takes
_RECORDED = ("pf", "pf_error", "status", "evaluations")


def _doubling(method: Method, options: Options) -> tuple[Solver, list[int]]:
    if method == Method.SUBSET:
        name = "subset"
        most = min(options.samples or 2000, 2000)
        options = replace(options, target_cov=0.5)
    elif method == Method.MONTE_CARLO:
        name = "monte_carlo"
        most = min(options.samples or 2**16, 2**17)
    else:
        name = "importance"
        most = min(options.samples or 2**14, 2**17)
    return Solver(name, options), [max(32, most >> halvings) for halvings in reversed(range(_STEPS))]


def _history(
    state: str, cell: dict[str, int], solver: Solver, samples: list[int], study: ParsedStudy, block: Block
) -> Arrays:
    given = study.cells({axis: slice(i, i + 1) for axis, i in cell.items()})
    steps = solver.history(study, state, given, samples)
    return {key: np.concatenate([step[key] for step in steps]) for key in block.wanted}


def _worst_cell(pf: xr.DataArray) -> dict[str, int]:
    pf = pf.where(pf < 0.5).fillna(-1.0).compute()
    index = np.unravel_index(pf.values.argmax(), pf.shape)
    return {str(axis): int(i) for axis, i in zip(pf.dims, index, strict=True)}


def dataset(study: ParsedStudy, runner: Runner, reliability: xr.Dataset, options: Options) -> xr.Dataset:
    fields = {key: Field((_STEPS,), RESULTS[key].dtype) for key in _RECORDED}
    jobs = []
    places = []
    for state in study.limit_states:
        of_state = reliability.sel(limit_state=state)
        cell = _worst_cell(of_state["pf"])
        solver, samples = _doubling(Method(int(of_state["method"].isel(cell))), options)
        work = partial(_history, state, cell, solver, samples)
        jobs.append(Job(label="convergence", key=f"convergence {state}", sizes={}, fields=fields, work=work))
        axes = trace(study, LIMIT_STATE + state, sampled=True).axes
        places.append(", ".join(f"{axis} = {study.grid[axis].coordinate[cell[axis]]}" for axis in axes))
    histories = runner.run(jobs, study)
    variables = {
        key: (("limit_state", "step"), [history[key] for history in histories], labelling.attributes(RESULTS[key].spec))
        for key in _RECORDED
    }
    coords = {
        "limit_state": reliability["limit_state"].variable,
        "cell": labelling.coordinate("limit_state", places, "Cell"),
    }
    return xr.Dataset(variables, coords)
