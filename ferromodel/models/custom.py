"""A user's own vectorised function as a model."""

import inspect
from collections.abc import Callable, Mapping
from typing import Any

import numpy as np

from ferromodel.errors import StudyError
from ferromodel.mechanics.arrays import Array
from ferromodel.unit_names import UNKNOWN_UNIT

from .declare import Input, Limits, Model, ModelSpec, Node, Output, node


def _call(function: Callable[..., Any], name: str, arguments: Mapping[str, Array]) -> dict[str, np.ndarray]:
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


def _inputs(function: Callable[..., Any], units: Mapping[str, str], trial: Mapping[str, Any]) -> dict[str, Input]:
    """The function's parameters, less those that keep a default that is no number."""
    inputs = {}
    for name, parameter in inspect.signature(function).parameters.items():
        if parameter.kind in (parameter.VAR_POSITIONAL, parameter.VAR_KEYWORD):
            continue
        default = parameter.default if isinstance(parameter.default, int | float) else None
        if default is not None or parameter.default is parameter.empty or name in trial:
            inputs[name] = Input(units.get(name, UNKNOWN_UNIT), name, default=default, limits=Limits(), name=name)
    return inputs


def _output_names(function: Callable[..., Any], name: str, cell: Mapping[str, np.ndarray]) -> list[str]:
    """What the function returns for one cell, which must not change when another cell stands beside it."""
    with np.errstate(all="ignore"):
        alone = _call(function, name, cell)
        for factor in (0.9, 1.1):
            paired = _call(function, name, {key: value * [1.0, factor] for key, value in cell.items()})
            for key, value in alone.items():
                if not np.allclose(paired[key].flat[0], value, rtol=1e-6, atol=0, equal_nan=True):
                    raise StudyError(
                        f"the model function {name} mixes the elements of its arguments, or is random. "
                        "Use elementwise operations: np.maximum(a, b), not np.max."
                    )
    return list(alone)


def from_function(function: Callable[..., Any], trial: Mapping[str, Any]) -> ModelSpec:
    """The function's parameters are the inputs, and the keys of the dict it returns are the outputs.

    It is called on `trial` values to learn those keys. An attribute `units` may map names to units.
    """
    name = getattr(function, "__name__", "")
    name = name if name.isidentifier() else "value"
    units = getattr(function, "units", {})
    inputs = _inputs(function, units, trial)
    defaults = {key: 1.0 if spec.default is None else spec.default for key, spec in inputs.items()}
    cell = {key: np.full(1, trial.get(key, default), float) for key, default in defaults.items()}
    returned = _output_names(function, name, cell)
    if clash := [key for key in returned if key in (*inputs, "flags") or not key.isidentifier()]:
        raise StudyError(f"the model function {name} returns {clash[0]!r}. Give each output a plain name of its own.")
    outputs = {key: Output(units.get(key, UNKNOWN_UNIT), key, name=key) for key in returned}

    class OwnFunction(Model):
        """The user's names are kept out of this class's namespace, where they could hide its methods."""

        @classmethod
        def declarations(cls) -> dict[str, Node]:
            return {**inputs, **outputs}

        @node
        def results(self) -> dict[str, np.ndarray]:
            return _call(function, name, {key: spec.compute(self) for key, spec in inputs.items()})

        def value(self, name: str) -> Array:
            with np.errstate(all="ignore"):
                return self.results[name] if name in outputs else inputs[name].compute(self)

    OwnFunction.name = name
    return ModelSpec(OwnFunction)
