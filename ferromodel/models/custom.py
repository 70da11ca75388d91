"""A user's own vectorised function as a model."""

import inspect
from collections.abc import Callable, Mapping
from typing import Any

import numpy as np

from ..errors import StudyError
from ..mechanics.arrays import Array
from ..unit_names import UNKNOWN_UNIT
from .declare import Input, Limits, Model, Node, Output


def _call(function: Callable[..., Any], name: str, arguments: Mapping[str, Array]) -> dict[str, Array]:
    try:
        result = function(**arguments)
        named = result if isinstance(result, Mapping) else {name: result}
        values = {str(key): np.asarray(value, dtype=float) for key, value in named.items()}
        shape = np.broadcast_shapes(*(np.shape(a) for a in arguments.values()))
        if isinstance(result, tuple | type(None)) or any(
            np.broadcast_shapes(v.shape, shape) != shape for v in values.values()
        ):
            raise TypeError("it must return one array, or a dict of arrays, shaped like its arguments")
    except Exception as error:
        raise StudyError(
            f"the model function {name} failed with {type(error).__name__}: {error}. "
            "It is called with NumPy arrays, so use np.sqrt and np.where in place of math.sqrt and if."
        ) from error
    return values


def from_function(function: Callable[..., Any], trial: Mapping[str, Any]) -> type[Model]:
    """The function's parameters are the inputs, and the keys of the dict it returns are the outputs.

    It is called on `trial` values to learn those keys. An attribute `units` may map names to units.
    """
    name = getattr(function, "__name__", "")
    name = name if name.isidentifier() else "value"
    units = getattr(function, "units", {})
    inputs = {}
    for p in inspect.signature(function).parameters.values():
        numeric = isinstance(p.default, int | float)
        if p.kind not in (p.VAR_POSITIONAL, p.VAR_KEYWORD) and (numeric or p.default is p.empty or p.name in trial):
            unit = units.get(p.name, UNKNOWN_UNIT)
            inputs[p.name] = Input(unit, p.name, default=p.default if numeric else None, limits=Limits(), name=p.name)
    first = {
        key: np.full(1, trial.get(key, 1.0 if spec.default is None else spec.default), float)
        for key, spec in inputs.items()
    }
    with np.errstate(all="ignore"):
        alone = _call(function, name, first)
        for factor in (0.9, 1.1):
            paired = _call(function, name, {key: value * [1.0, factor] for key, value in first.items()})
            if not all(
                np.allclose(paired[key].flat[0], value, rtol=1e-6, atol=0, equal_nan=True)
                for key, value in alone.items()
            ):
                raise StudyError(
                    f"the model function {name} mixes the elements of its arguments, or is random. "
                    "Use elementwise operations: np.maximum(a, b), not np.max."
                )
    if clash := [key for key in alone if key in (*inputs, "flags") or not key.isidentifier()]:
        raise StudyError(f"the model function {name} returns {clash[0]!r}. Give each output a plain name of its own.")
    results = Node(formula=lambda m: _call(function, name, {k: spec.compute(m) for k, spec in inputs.items()}))
    outputs = {key: Output(units.get(key, UNKNOWN_UNIT), key, name=key) for key in alone}

    # The user's names are kept out of the class's namespace, where they could hide its methods.
    def value(self: Any, key: str) -> Array:
        with np.errstate(all="ignore"):
            return self.results[key] if key in outputs else inputs[key].compute(self)

    model: Any = type(name, (Model,), {"name": name, "results": results, "value": value, "__doc__": function.__doc__})
    model.inputs, model.outputs = inputs, outputs
    return model
