"""What a study defines, and what its analyses ask of it."""

from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass, field, replace
from functools import cached_property
from itertools import product
from typing import Any, Literal, NamedTuple, TypeVar

import numpy as np

from ferromodel.errors import suggest
from ferromodel.models.declare import NO_MODEL, ModelSpec, Output
from ferromodel.unit_names import UNKNOWN_UNIT

from .axes import cases
from .axes.grid import Axis
from .file.schema import Document
from .formulas.expressions import Expression
from .random.factors import FactorFile
from .random.materials import Material
from .random.variables import Variable

T = TypeVar("T")
LIMIT_STATE = "limit_state."  # limit states have names of their own, so one may be called "deflection"
NOMINAL = "nominal."
ROW = "[tests] column"  # the axis along the rows of a table. No user can give an axis this name
VALUE_TABLES = ("inputs", "grid", "derived", "outputs")  # those that give a name its nominal value
NAME_TABLES = (*VALUE_TABLES, "random")

Target = str | Callable[[Any], Any]  # a name, or a function of a scope such as an expression


class LimitStateSystem(NamedTuple):
    series: bool
    parts: tuple[str, ...]


class Rows(NamedTuple):
    """The members that the rows of a table describe."""

    axis: Axis  # as of listed cases, with a name for each column
    not_taken: frozenset[str] = frozenset()  # what the study gives for its own member alone


class Request(NamedTuple):
    """Something that an analysis will evaluate. A `judged` target is a limit state whose β is wanted."""

    key: str  # the place in the study file that asks for it
    target: Target
    mode: Literal["nominal", "sampled", "judged"] = "nominal"
    rows: Rows | None = None  # members in place of the study's own

    @property
    def sampled(self) -> bool:
        return self.mode != "nominal"

    @property
    def is_limit_state(self) -> bool:
        return isinstance(self.target, str) and self.target.startswith(LIMIT_STATE)

    @property
    def label(self) -> str:
        return self.target.replace(LIMIT_STATE, "the limit state ") if isinstance(self.target, str) else self.key


@dataclass(frozen=True, repr=False, eq=False)
class ParsedStudy:
    """The sound entries of a study file. Nothing changes it: a step that adds to it returns a new one."""

    source: str  # the file, as messages name it
    settings: Document  # as written, faulty entries included
    model: ModelSpec = NO_MODEL
    inputs: Mapping[str, Any] = field(default_factory=dict)
    grid: Mapping[str, Axis] = field(default_factory=dict)
    derived: Mapping[str, Expression] = field(default_factory=dict)
    random: Mapping[str, Variable] = field(default_factory=dict)
    outputs: Mapping[str, Expression] = field(default_factory=dict)
    limit_states: Mapping[str, Expression | LimitStateSystem] = field(default_factory=dict)
    correlation: Mapping[tuple[str, str], float] = field(default_factory=dict)  # of the normal scores
    units: Mapping[str, str] = field(default_factory=dict)
    words: Mapping[str, tuple[str, ...]] = field(default_factory=dict)  # what each name of the user's words can be
    set_by: Mapping[str, str] = field(default_factory=dict)  # the list of cases or the notation that sets a name
    marks: dict[str, str] = field(default_factory=dict)  # of the texts under [inputs] and on plain axes
    bounds: Mapping[str, tuple[float, float]] = field(default_factory=dict)  # of inputs that an analysis sets
    materials: Mapping[str, Material] = field(default_factory=dict)
    factor_file: FactorFile | None = None
    requests: tuple[Request, ...] = ()

    @property
    def shape(self) -> dict[str, int]:
        return self.sizes(self.grid)

    @property
    def listed(self) -> list[str]:
        """The names that take their values from an axis of listed cases."""
        return [name for axis in self.grid.values() for name in axis.sets]

    @cached_property
    def mixed_axes(self) -> list[str]:
        """The axes whose cases were not all given the same inputs."""
        return [name for name, axis in self.grid.items() if axis.is_mixed]

    @cached_property
    def kinds(self) -> list["ParsedStudy"]:
        """A study for each set of cells whose members were given the same inputs. Most studies have one: themselves."""
        if not self.mixed_axes:
            return [self]
        every = product(*(self.grid[name].kinds() for name in self.mixed_axes))
        return [replace(self, grid={**self.grid, **dict(zip(self.mixed_axes, axes, strict=True))}) for axes in every]

    @property
    def results(self) -> list[Target]:
        """Every name and expression that is reported or judged over the grid."""
        targets = [request.target for request in self.requests if request.rows is None and request.mode != "judged"]
        names = [target for target in targets if isinstance(target, str)]
        names += [LIMIT_STATE + name for name in self.limit_states]
        return [*dict.fromkeys(names), *(target for target in targets if isinstance(target, Expression))]

    def sizes(self, axes: Iterable[str]) -> dict[str, int]:
        """The lengths of some axes, in the grid's order."""
        return {name: len(axis.values) for name, axis in self.grid.items() if name in axes}

    def nominal_names(self) -> set[str]:
        """Every name that the study gives a nominal value."""
        alone = (name for name, variable in self.random.items() if variable.stands_alone)
        return {*self.inputs, *self.grid, *self.listed, *self.derived, *self.outputs, *alone}

    def sampled_loads(self) -> dict[str, str]:
        """The inputs whose formula under [outputs] is for samples only, each with the anchor that sets it otherwise."""
        nominal = self.nominal_names()
        return {
            name: anchor for anchor, name in self.model.anchors.items() if name in self.outputs and anchor in nominal
        }

    def written_keys(self, tables: Iterable[str]) -> list[str]:
        """The keys of some tables of the file, those of faulty entries included."""
        return [name for table in tables for name in getattr(self.settings, table)]

    def written_names(self, tables: Iterable[str] = NAME_TABLES) -> list[str]:
        """Those keys, and the names that their cases and notations set."""
        keys = self.written_keys(tables)
        in_cases = cases.keys_in(self.settings.grid[key] for key in keys if key in self.settings.grid)
        notations = [self.model.notations[key] for key in (*keys, *in_cases) if key in self.model.notations]
        return [*keys, *in_cases, *(name for notation in notations for name in notation.sets)]

    def written_value(self, name: str) -> Any:
        """What was typed for a name under [inputs] or [grid]: a value, a list or a range. None if nothing was."""
        document = self.settings
        if name in self.listed:
            return [case[name] for case in document.grid[self.set_by[name]] if isinstance(case, dict) and name in case]
        return document.inputs.get(name, document.grid.get(name))

    def key(self, name: str) -> str:
        """Where a name is defined, as messages give it."""
        if self.set_by.get(name) == ROW:
            return f"{ROW} {name}"
        if name in self.set_by:
            axis = self.grid.get(self.set_by[name])
            some_only = axis is not None and len(axis.values) < len(axis.choices)
            which = f" ({', '.join(axis.coordinate[:5])})" if axis and some_only else ""
            return f"{self.key(self.set_by[name])}{which}: {name}"
        table = next((table for table in NAME_TABLES if name in getattr(self.settings, table)), "inputs")
        return f"[{table}] {name}"

    def way_out_of_unknown(self, name: str, known: Iterable[str]) -> str:
        """What to say of a name that means nothing here: the format that has it, or the nearest known name."""
        if name in self.model.newer_names:
            return f"For the model's {name}, write format = {self.model.newer_names[name]} at the top of the file."
        return suggest(name, known)

    def describe(self, name: str) -> Output:
        """The unit and meaning of any name."""
        declared = self.model.outputs.get(name) or self.model.inputs.get(name)
        if declared is not None and declared.unit != UNKNOWN_UNIT:
            return declared
        meaning = name.replace(LIMIT_STATE, "Margin of ")
        return Output(self.units.get(name, UNKNOWN_UNIT), meaning, self.words.get(name, ()))

    def with_inputs(self, values: Mapping[str, float]) -> "ParsedStudy":
        return replace(self, inputs={**self.inputs, **{name: np.float64(value) for name, value in values.items()}})

    def of_rows(self, rows: Rows | None) -> "ParsedStudy":
        """The study whose members are the rows of a table. They take from this one what no column gives."""
        if rows is None:
            return self
        columns = rows.axis.sets.keys()
        rivals = (name for group in self.model.alternatives if columns & set(group) for name in group)
        gone = {*columns, *rivals, *rows.not_taken}

        def kept(table: Mapping[str, T]) -> dict[str, T]:
            return {name: entry for name, entry in table.items() if name not in gone}

        grid = {
            name: replace(axis, sets=kept(axis.sets), gaps=kept(axis.gaps), marks=())
            for name, axis in self.grid.items()
        }
        return replace(
            self,
            inputs=kept(self.inputs),
            grid={name: axis for name, axis in grid.items() if name not in gone or axis.sets} | {ROW: rows.axis},
            derived=kept(self.derived),
            outputs=kept(self.outputs),
            random=kept(self.random),
            marks=kept(self.marks),
            set_by={**self.set_by, **dict.fromkeys(columns, ROW)},
        )

    def mesh(self, parts: Mapping[str, Any]) -> dict[str, np.ndarray]:
        """Axis values that broadcast, with each of `parts` along a dimension of its own.

        The other axes keep their first value, for work that does not depend on them.
        """
        rank = max(len(parts), 1)
        values = {name: axis.values[:1].reshape((1,) * rank) for name, axis in self.grid.items()}
        for place, (name, part) in enumerate(parts.items()):
            values[name] = self.grid[name].values[part].reshape([-1 if i == place else 1 for i in range(rank)])
        return values

    def cells(self, parts: Mapping[str, Any]) -> dict[str, np.ndarray]:
        """The same values as columns, with one row per cell."""
        mesh = self.mesh(parts)
        shape = np.broadcast_shapes((1,), *(values.shape for values in mesh.values()))
        return {name: np.broadcast_to(values, shape).reshape(-1, 1) for name, values in mesh.items()}
