"""The outputs and flags of the member that a design chooses. The sweep shows the member as it was written."""

import math
from collections.abc import Iterator, Mapping, Sequence
from functools import partial

import numpy as np
import xarray as xr

from ferromodel.analyses.shared import labelling
from ferromodel.engine.jobs import Arrays, Block, Field, Job
from ferromodel.engine.runner import Runner
from ferromodel.study.evaluation.scope import Scope, or_else
from ferromodel.study.study import ParsedStudy

from . import search


def _work(varied: str | None, choice: Mapping[str, np.ndarray], study: ParsedStudy, block: Block) -> Arrays:
    study = search.scanned(study, varied)
    with Scope(study, search.cells_with(choice, study, block)) as scope:
        values = {name: labelling.stored(scope.evaluate(or_else(name)), study.describe(name)) for name in block.wanted}
    return {name: np.broadcast_to(value, (block.size, 1))[:, 0] for name, value in values.items()}


def member(
    study: ParsedStudy,
    outputs: Sequence[str],
    varied: str | None,
    choice: Mapping[str, np.ndarray],
    cases: dict[str, int],
    runner: Runner,
) -> xr.Dataset:
    """In each of the `cases`: of the choice, or of the nearest miss."""
    model = study.model
    names = [*outputs, *(["flags"] if model.flag_bits else [])]
    fields = {name: Field((), labelling.dtype_of(model, name, study.describe(name))) for name in names}
    work = partial(_work, varied, choice)
    job = Job(
        label="design",
        key="design member",
        sizes=cases,
        fields=fields,
        work=work,
        evaluations=math.prod(cases.values()),
        block_cells=2**16,
    )
    (arrays,) = runner.run([job], study) if fields else ({},)
    variables = {
        labelling.label(study, name): (tuple(cases), np.asarray(values), labelling.of_output(study, name))
        for name, values in arrays.items()
    }
    return xr.Dataset(variables, labelling.grid_coordinates(study, cases))


def warnings(study: ParsedStudy, members: xr.Dataset, feasible: np.ndarray) -> Iterator[str]:
    if "flags" in members:
        for flag, count in labelling.raised_flags(study.model, members["flags"].values[feasible]):
            which = f"{count:,} of the chosen members" if feasible.ndim else "the chosen member"
            yield f"Flag {flag.name} on {which}: {flag.meaning}."
