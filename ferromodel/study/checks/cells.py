"""Every cell of the grid is a possible member, with possible distributions."""

import math
from collections.abc import Callable, Collection, Iterator
from contextlib import suppress
from functools import partial

import numpy as np

from ferromodel.faults import Bad, Faults
from ferromodel.models.declare import MissingInput, Rule
from ferromodel.study.axes import values
from ferromodel.study.evaluation.nominal import Nominal
from ferromodel.study.evaluation.tracing import trace
from ferromodel.study.study import ParsedStudy

_CELLS_AT_A_TIME = 2**20


def _scopes(study: ParsedStudy, axes: tuple[str, ...]) -> Iterator[Nominal]:
    """The whole of some axes, a part at a time."""
    sizes = study.sizes(axes)
    steps = {}
    room = _CELLS_AT_A_TIME
    for name in reversed(sizes):
        steps[name] = max(1, min(sizes[name], room))
        room //= steps[name]
    for index in np.ndindex(*(math.ceil(size / steps[name]) for name, size in sizes.items())):
        parts = {name: slice(i * steps[name], (i + 1) * steps[name]) for name, i in zip(sizes, index, strict=True)}
        with Nominal(study, study.mesh(parts)) as scope:
            yield scope


def everywhere(study: ParsedStudy, key: str, check: Callable[[Nominal], object], faults: Faults) -> bool:
    """Run `check` on every cell that can change its answer, and say whether all passed."""
    with faults.at(key):
        checked = False
        for kind in study.kinds:
            with suppress(MissingInput):  # which is reported where a result needs it
                for scope in _scopes(kind, trace(kind, check).axes):
                    check(scope)
                checked = True
        return checked
    return False


def members_are_possible(study: ParsedStudy, faults: Faults, about: Collection[str] | None = None) -> None:
    """With `about`, only the rules for those inputs are checked."""

    def computed_input(name: str, scope: Nominal) -> None:
        if np.isnan(scope[name]).any():
            raise Bad("is undefined in some cell. Check its divisions and roots.")
        if warning := values.check(scope[name], study.model.inputs[name]):
            faults.doubt(study.key(name), warning)

    def obeyed(rule: Rule, scope: Nominal) -> None:
        if complaint := scope.model.complaint(rule):
            raise Bad(complaint)

    for kind in study.kinds:
        given = kind.nominal_names()
        for group in study.model.alternatives:
            if len(both := [name for name in group if name in given - {*kind.sampled_loads()}]) > 1:
                faults.add("[inputs]", f"{' and '.join(both)} each set the same thing. Keep one of them.")
        for name in (*study.derived, *study.outputs):
            if name in study.model.inputs:
                everywhere(kind, kind.key(name), partial(computed_input, name), faults)
        for rule in study.model.rules.values():
            if rule.key in given and (about is None or rule.key in about):
                everywhere(kind, kind.key(rule.key), partial(obeyed, rule), faults)


def faulty_variables(study: ParsedStudy, faults: Faults) -> set[str]:
    """Report the random variables that have no distribution in some cell. Returns them, with those left out."""
    faulty = set(study.settings.random) - set(study.random)
    for name, variable in study.random.items():
        if not everywhere(study, f"[random] {name}", partial(variable.check, name), faults):
            faulty.add(name)
    return faulty
