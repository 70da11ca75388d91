"""Which cells of an output rest on a missing input.

A NaN does not always reach the result by itself: in a comparison it would pass for a part that is absent.
"""

from collections.abc import Mapping, Sequence
from contextlib import suppress
from typing import Any

import numpy as np

from ferromodel.analyses.shared import alike
from ferromodel.models.declare import MissingInput, ModelSpec


def _read_for(model: ModelSpec, given: Mapping[str, Any], output: str) -> set[str]:
    state = model(given)
    with suppress(MissingInput):
        state.value(output)
    return state.read


def cells_that_read_one(model: ModelSpec, given: Mapping[str, Any], outputs: Sequence[str]) -> dict[str, np.ndarray]:
    """For each output; nothing if no input is missing. The inputs of a part that is zero in a cell are not read."""
    arrays = {name: value for name, value in given.items() if np.ndim(value)}
    if not outputs or not any(np.isnan(values.min(initial=0)) for values in arrays.values()):
        return {}
    columns = dict(zip(arrays, np.broadcast_arrays(*arrays.values()), strict=True))
    lacking = np.any([np.isnan(column) for column in columns.values()], axis=0)
    choices = [name for name in columns if model.inputs[name].choices]
    affected = np.zeros((len(outputs), np.count_nonzero(lacking)), dtype=bool)
    with_a_gap = {name: column[lacking] for name, column in columns.items()}
    for rows, states in alike.groups(with_a_gap, affected.shape[1], choices):
        missing = {name for name, state in states.items() if state == alike.MISSING}
        stand_ins = {name: np.ones(1) if state else np.float64(0) for name, state in states.items()}
        one = {**given, **stand_ins, **{name: states[name] for name in choices}}
        affected[:, rows] = [[bool(missing & _read_for(model, one, output))] for output in outputs]
    cells = np.zeros((len(outputs), *lacking.shape), dtype=bool)
    cells[:, lacking] = affected
    return dict(zip(outputs, cells, strict=True))
