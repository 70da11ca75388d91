"""What a value depends on, seen by evaluating it in one cell, and the values that it takes over the grid."""

from collections.abc import Iterable, Mapping
from typing import NamedTuple

import numpy as np

from ferromodel.study.study import ParsedStudy, Target

from .sample import Sample
from .scope import Scope


class Needs(NamedTuple):
    """What some values depend on, in the study's order."""

    axes: tuple[str, ...]
    random: tuple[str, ...]
    names: frozenset[str]  # every name read, the model's defaults included
    direct: frozenset[str]  # those read from the scope itself; in a sample, nominal.X stands apart from X
    inputs: frozenset[str]  # the inputs that the model read
    computed: frozenset[str]  # the outputs that it worked out on the way
    assumptions: tuple[str, ...]


def trace(
    study: ParsedStudy, *targets: Target, sampled: bool = False, given: Mapping[str, np.ndarray] | None = None
) -> Needs:
    """Evaluate `targets` in one cell, and see what was read. Raises what a run would."""
    with Scope(study, study.cells({}) | dict(given or {})) as nominal:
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


def thinned_mesh(study: ParsedStudy, axes: Iterable[str], most_cells: float) -> dict[str, np.ndarray]:
    """Values of some axes that broadcast to about `most_cells` cells. Each keeps its least and greatest value."""
    sizes = study.sizes(axes)
    most = max(2, int(most_cells ** (1 / max(len(sizes), 1))))
    parts = {}
    for name, size in sizes.items():
        axis = study.grid[name]
        spread = np.linspace(0, size - 1, size if axis.choices else min(size, most)).astype(int)
        parts[name] = np.union1d(spread, [axis.values.argmin(), axis.values.argmax()])
    return study.mesh(parts)


def extent(study: ParsedStudy, target: Target, most_cells: float = 1e6) -> np.ndarray:
    """The nominal values over the grid, or over a thinned grid if that is very large."""
    with Scope(study, thinned_mesh(study, trace(study, target).axes, most_cells)) as scope:
        return scope.evaluate(target)
