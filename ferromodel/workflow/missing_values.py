"""Which cells of an output rest on a missing input.

A NaN does not always reach the result by itself: in a comparison it would pass for a part that is absent.
"""

from collections.abc import Mapping, Sequence
from contextlib import suppress
from typing import Any

import numpy as np

from ferromodel.models.declare import MissingInput, ModelSpec

_MISSING = -1


def _read_for(model: ModelSpec, given: Mapping[str, Any], output: str) -> set[str]:
    state = model(given)
    with suppress(MissingInput):
        state.value(output)
    return state.read


def cells_that_read_one(model: ModelSpec, given: Mapping[str, Any], outputs: Sequence[str]) -> dict[str, np.ndarray]:
    """For each output; nothing if no input is missing. The inputs of a part that is zero in a cell are not read."""
    arrays = {name: value for name, value in given.items() if np.ndim(value)}
    if not any(np.isnan(values.min(initial=0)) for values in arrays.values()):
        return {}
    columns = dict(zip(arrays, np.broadcast_arrays(*arrays.values()), strict=True))
    lacking = np.any([np.isnan(column) for column in columns.values()], axis=0)
    # Cells with the same choices, zeros and gaps read the same inputs.
    states = [
        column[lacking] if model.inputs[name].choices else np.where(np.isnan(column), _MISSING, column != 0)[lacking]
        for name, column in columns.items()
    ]
    patterns, pattern_of_cell = np.unique(np.transpose(states), axis=0, return_inverse=True)
    affected = np.zeros((len(outputs), len(patterns)), dtype=bool)
    for j, pattern in enumerate(patterns):
        alike = dict(given)
        missing = set()
        for name, state in zip(columns, pattern, strict=True):
            if model.inputs[name].choices:
                alike[name] = state
            else:
                alike[name] = np.ones(1) if state else np.float64(0)
            if state == _MISSING:
                missing.add(name)
        affected[:, j] = [bool(missing & _read_for(model, alike, output)) for output in outputs]
    cells = np.zeros((len(outputs), *lacking.shape), dtype=bool)
    cells[:, lacking] = affected[:, pattern_of_cell.ravel()]
    return dict(zip(outputs, cells, strict=True))
