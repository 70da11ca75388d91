"""The members of some cells, whatever their kinds.

A model's formulas branch on which inputs are given. So each kind of member is evaluated in its own cells, as if it had
been written alone, and the values are then put side by side.
"""

from collections.abc import Callable, Iterator, Mapping
from functools import reduce
from typing import Any, NamedTuple, Self

import numpy as np

from ferromodel.mechanics.arrays import Array
from ferromodel.models.declare import MissingInput
from ferromodel.study.study import ParsedStudy, Target

from .nominal import Nominal, Resolver

Places = dict[int, np.ndarray]  # positions along some dimensions, which are counted from the last, as −1


class Part(NamedTuple):
    """The cells of one kind."""

    nominal: Nominal
    places: Places


def taken(values: Any, places: Places) -> Any:
    for dim, positions in places.items():
        if np.ndim(values) >= -dim and np.shape(values)[dim] > 1:
            values = np.take(values, positions, axis=dim)
    return values


def _parts(study: ParsedStudy, given: Mapping[str, Array]) -> Iterator[Part]:
    for kind in study.kinds:
        on_each_axis = (np.isin(given[name], kind.grid[name].values) for name in study.mixed_axes)
        inside = reduce(np.logical_and, on_each_axis, np.array(True))
        if inside.all():
            yield Part(Nominal(kind, given), {})
        elif inside.any():
            found = zip(range(-inside.ndim, 0), np.nonzero(inside), strict=True)
            places = {dim: np.unique(positions) for dim, positions in found if inside.shape[dim] > 1}
            yield Part(Nominal(kind, {name: taken(values, places) for name, values in given.items()}), places)


def put_together(pieces: list[tuple[Any, Places]]) -> Any:
    """One value from those of the parts, which together fill the dimensions of their places."""
    first, places = pieces[0]
    if len(pieces) == 1:
        return first
    if isinstance(first, dict):
        keys = [key for key in first if all(key in value for value, _ in pieces)]
        return {key: put_together([(value[key], at) for value, at in pieces]) for key in keys}
    if isinstance(first, tuple):
        return tuple(put_together([(value[i], at) for value, at in pieces]) for i in range(len(first)))
    rank = max(-min(places), *(np.ndim(value) for value, _ in pieces))
    shape = np.max([(1,) * (rank - np.ndim(value)) + np.shape(value) for value, _ in pieces], axis=0)
    for dim in places:
        shape[dim] = 1 + max(at[dim][-1] for _, at in pieces)
    whole = np.empty(shape, np.result_type(*(np.asarray(value) for value, _ in pieces)))
    for value, at in pieces:
        whole[np.ix_(*(at.get(dim, np.arange(shape[dim])) for dim in range(-rank, 0)))] = value
    return whole


def or_else(target: Target, otherwise: Any = np.nan) -> Callable[[Resolver], Any]:
    """`target`, with `otherwise` for the members that lack an input for it."""

    def if_possible(scope: Resolver) -> Any:
        try:
            return scope.evaluate(target)
        except MissingInput:
            return otherwise

    return if_possible


class Scope:
    """Nominal values. `given` holds the axes' values, and any value that replaces the study's."""

    def __init__(self, study: ParsedStudy, given: Mapping[str, Array]) -> None:
        self.study = study
        self.parts = list(_parts(study, given))

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *error: object) -> None:
        for part in self.parts:
            part.nominal.__exit__()

    def __getitem__(self, name: str) -> Any:
        return self.evaluate(name)

    def evaluate(self, target: Target) -> Any:
        """A function is called for each kind, with its `Nominal`. It may give a dict or a tuple of values."""
        return put_together([(nominal.evaluate(target), places) for nominal, places in self.parts])
