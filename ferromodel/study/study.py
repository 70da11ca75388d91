"""A checked study."""

import math
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field
from typing import Any, NamedTuple

import numpy as np

from ..mechanics.arrays import Array
from ..models.declare import Model, Output
from ..unit_names import UNKNOWN_UNIT
from .expressions import Expression
from .grid import Axis
from .schema import Document
from .variables import Variable

LIMIT_STATE = "limit_state."  # limit states have names of their own, so one may be called "deflection"


class System(NamedTuple):
    series: bool
    parts: tuple[str, ...]


class Specimens(NamedTuple):
    """The rows of a test table that at least one output can use."""

    rows: Array
    labels: Array
    groups: Array
    modes: Array | None
    inputs: dict[str, Array]
    measured: dict[str, Array]  # NaN where this output cannot use the row
    rejected: list[tuple[int, str]]
    filtered: list[int]


class Material(NamedTuple):
    """A distribution fitted to measurements."""

    kind: str
    size: int
    mean: float
    std: float
    scores: dict[str, float]


class Measurement(NamedTuple):
    """Measured points to lay over a curve."""

    label: str
    at: dict[str, int]
    x_name: str
    x: Array
    y: Array


@dataclass(frozen=True, repr=False, eq=False)
class Study:
    """A study that has passed its checks. Of its attributes, `name`, `title`, `shape` and `warnings` are public."""

    name: str
    source: str
    settings: Document
    model: type[Model] = Model
    inputs: dict[str, Any] = field(default_factory=dict)
    grid: dict[str, Axis] = field(default_factory=dict)
    derived: dict[str, Expression] = field(default_factory=dict)
    random: dict[str, Variable] = field(default_factory=dict)
    outputs: dict[str, Expression] = field(default_factory=dict)
    limit_states: dict[str, Expression | System] = field(default_factory=dict)
    correlation: dict[tuple[str, str], float] = field(default_factory=dict)  # of the normal scores
    units: dict[str, str] = field(default_factory=dict)
    formulas: dict[str, Expression] = field(default_factory=dict)  # those of the analyses, by their key
    bounds: dict[str, tuple[float, float]] = field(default_factory=dict)  # of what is fitted or varied
    reports: dict[str, tuple[str, ...]] = field(default_factory=dict)  # each analysis's outputs
    materials: dict[str, Material] = field(default_factory=dict)
    measurements: list[Measurement] = field(default_factory=list)
    specimens: Specimens | None = None
    files: dict[str, str] = field(default_factory=dict)  # hash of each file read
    text: str = ""
    resolved: str = ""
    hash: str = ""
    warnings: tuple[str, ...] = ()

    @property
    def title(self) -> str:
        return self.settings.title or self.name

    @property
    def shape(self) -> dict[str, int]:
        return self.sizes(self.grid)

    @property
    def results(self) -> list[str]:
        """Every name that some analysis reports or judges."""
        reported = (name for names in self.reports.values() for name in names)
        return list(dict.fromkeys([*reported, *(LIMIT_STATE + name for name in self.limit_states), *self.formulas]))

    def sizes(self, axes: Iterable[str]) -> dict[str, int]:
        """The lengths of some axes, in the grid's order."""
        return {name: len(axis.values) for name, axis in self.grid.items() if name in axes}

    def nominal_names(self) -> set[str]:
        """Every name that the study gives a nominal value."""
        alone = (name for name, variable in self.random.items() if variable.stands_alone)
        return {*self.inputs, *self.grid, *self.derived, *self.outputs, *alone}

    def describe(self, name: str) -> Output:
        """The unit and meaning of any name."""
        declared = self.model.outputs.get(name) or self.model.inputs.get(name)
        if declared is not None and declared.unit != UNKNOWN_UNIT:
            return declared
        return Output(self.units.get(name, UNKNOWN_UNIT), name.replace(LIMIT_STATE, "Margin of "))

    def mesh(self, parts: Mapping[str, Any], extra: int = 0) -> dict[str, Array]:
        """Axis values that broadcast: each of `parts` along a dimension of its own, then `extra` more.

        The other axes keep their first value, for work that does not depend on them.
        """
        rank, names = max(len(parts) + extra, 1), list(parts)
        out = {name: axis.values[:1].reshape((1,) * rank) for name, axis in self.grid.items()}
        for name, part in parts.items():
            out[name] = self.grid[name].values[part].reshape([-1 if i == names.index(name) else 1 for i in range(rank)])
        return out

    def cells(self, parts: Mapping[str, Any]) -> dict[str, Array]:
        """The same values as columns, with one row per cell."""
        mesh = self.mesh(parts)
        shape = np.broadcast_shapes((1,), *(v.shape for v in mesh.values()))
        return {name: np.broadcast_to(v, shape).reshape(-1, 1) for name, v in mesh.items()}

    def _facts(self) -> dict[str, str]:
        tables = ("curves", "tests", "uncertainty", "reliability", "sensitivity", "calibration", "design")
        axes = " × ".join(f"{name} ({size})" for name, size in self.shape.items())
        return {
            "model": self.model.name or "expressions alone",
            "grid": f"{axes} = {math.prod(self.shape.values()):,} cells" if axes else "one cell",
            "random": ", ".join(self.random) or "none",
            "limit states": ", ".join(self.limit_states) or "none",
            "analyses": ", ".join(["sweep", *(t for t in tables if getattr(self.settings, t) is not None)]),
        }

    def __repr__(self) -> str:
        return "\n".join([f"Study: {self.title}", *(f"  {key}: {text}" for key, text in self._facts().items())])

    def _repr_html_(self) -> str:
        from html import escape

        rows = [*self._facts().items(), *(("warning", text) for text in self.warnings)]
        cells = "".join(f"<tr><th>{key}</th><td style='text-align:left'>{escape(text)}</td></tr>" for key, text in rows)
        return f"<table class='tex2jax_ignore mathjax_ignore'><caption>{escape(self.title)}</caption>{cells}</table>"
