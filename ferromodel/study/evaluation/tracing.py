"""What a value depends on, seen by evaluating it in one cell, and the values that it takes over the grid."""

from collections.abc import Iterable
from contextlib import suppress
from typing import NamedTuple

import numpy as np

from ferromodel.models.declare import MissingInput
from ferromodel.study.study import ParsedStudy, Target

from .nominal import Nominal
from .sample import Sample


class Needs(NamedTuple):
    """What some values depend on, in the study's order."""

    axes: tuple[str, ...]
    random: tuple[str, ...]
    names: frozenset[str]  # every name read, the model's defaults included
    direct: frozenset[str]  # those read from the scope itself; in a sample, nominal.X stands apart from X
    inputs: frozenset[str]  # the inputs that the model read
    computed: frozenset[str]  # the outputs that it worked out on the way
    assumptions: tuple[str, ...]


def _of_one_kind(study: ParsedStudy, targets: Iterable[Target], sampled: bool) -> Needs:
    with Nominal(study, study.cells({})) as nominal:
        at_the_median = dict.fromkeys(study.random, np.zeros((1, 1)))
        scope = Sample(nominal, at_the_median, np.zeros(1, int)) if sampled else nominal
        for target in targets:
            scope.evaluate(target)
        return Needs(
            axes=tuple(name for name in study.grid if name in nominal.values),
            random=tuple(name for name in study.random if sampled and name in scope.values),
            names=frozenset({*nominal.values, *scope.values, *nominal.model.read, *scope.model.read}),
            direct=frozenset(scope.values),
            inputs=frozenset(scope.model.read),
            computed=frozenset(study.model.outputs.keys() & {*vars(scope.model), *scope.values}),
            assumptions=tuple(nominal.model.assumptions | scope.model.assumptions),
        )


def trace(
    study: ParsedStudy,
    *targets: Target,
    sampled: bool = False,
    where_possible: bool = False,
) -> Needs:
    """Evaluate `targets` in one cell of each kind, and see what was read. Raises what a run would.

    With `where_possible`, a kind that lacks an input is passed over, unless all do.
    """
    of_kinds = []
    for kind in study.kinds:
        try:
            of_kinds.append(_of_one_kind(kind, targets, sampled))
        except MissingInput:
            if not where_possible or (kind is study.kinds[-1] and not of_kinds):
                raise
    axes, random, names, direct, inputs, computed, assumptions = (
        [name for of_kind in field for name in of_kind] for field in zip(*of_kinds, strict=True)
    )
    return Needs(
        tuple(study.sizes([*axes, *study.mixed_axes])),  # a model also sees what is not given
        tuple(name for name in study.random if name in random),
        frozenset(names),
        frozenset(direct),
        frozenset(inputs),
        frozenset(computed),
        tuple(dict.fromkeys(assumptions)),
    )


def thinned(study: ParsedStudy, axes: Iterable[str], most_cells: float) -> dict[str, np.ndarray]:
    """Positions on some axes that make about `most_cells` cells. Each axis keeps its least and greatest value."""
    sizes = study.sizes(axes)
    most = max(2, int(most_cells ** (1 / max(len(sizes), 1))))
    parts = {}
    for name, size in sizes.items():
        axis = study.grid[name]
        spread = np.linspace(0, size - 1, size if axis.choices or axis.sets else min(size, most)).astype(int)
        parts[name] = np.union1d(spread, [axis.values.argmin(), axis.values.argmax()])
    return parts


def thinned_mesh(study: ParsedStudy, axes: Iterable[str], most_cells: float) -> dict[str, np.ndarray]:
    return study.mesh(thinned(study, axes, most_cells))


def extent(study: ParsedStudy, target: Target, most_cells: float = 1e6) -> np.ndarray:
    """The nominal values of the members that have one. A very large grid is thinned."""
    found = []
    for kind in study.kinds:
        with suppress(MissingInput), Nominal(kind, thinned_mesh(kind, trace(kind, target).axes, most_cells)) as scope:
            found.append(np.asarray(scope.evaluate(target)))
    if not found:
        trace(study, target)  # which raises
    return found[0] if len(found) == 1 else np.concatenate([values.ravel() for values in found])
