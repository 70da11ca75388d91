"""The axes along which every limit state is judged under one and the same load. In doubt, an axis is left out."""

from collections.abc import Iterator
from functools import partial

import numpy as np

from ferromodel.mechanics.arrays import Array
from ferromodel.study.evaluation.nominal import Nominal
from ferromodel.study.evaluation.scope import Scope, or_else
from ferromodel.study.evaluation.tracing import thinned_mesh, trace
from ferromodel.study.formulas.expressions import Expression
from ferromodel.study.study import NOMINAL, ParsedStudy, Target

_CELLS = 2000
_SCORES = (-1.0, 0.0, 2.0)  # at which two distributions are compared


def _quantile(name: str, score: float, nominal: Nominal) -> Array:
    return nominal.marginal(name)(np.array(score))


def _loads_of_the_model(study: ParsedStudy) -> set[str]:
    """The service load and the stress ratio follow the member, unless they are what was given."""
    situation = study.model.situation
    given = {*study.nominal_names(), *study.random} & {*situation.loading, *situation.supports}
    return {"service_moment", *situation.building_loads, *given} & study.model.inputs.keys()


def _may_be_loads(study: ParsedStudy, read: set[str]) -> Iterator[Target]:
    """Whatever the user's own formulas name may be a load, unless it is a result of the model."""
    formulas = [state for state in study.limit_states.values() if isinstance(state, Expression)]
    named: set[str] = set()
    while formulas:
        for name in set(formulas.pop().names) - named:
            named.add(name)
            formulas += [study.outputs[name]] if name in study.outputs else []
    results = {*study.model.outputs, *study.outputs} - study.random.keys() - {"self_weight_moment"}
    for name in (_loads_of_the_model(study) & read) | (named - results):
        yield name.removeprefix(NOMINAL)
        if name in study.random:
            yield from (partial(_quantile, name, score) for score in _SCORES)


def axes(study: ParsedStudy) -> list[str]:
    judged = [request.target for request in study.requests if request.mode == "judged"]
    if not judged:
        return []
    needs = trace(study, *map(or_else, judged), sampled=True)
    read = {*needs.names, *trace(study, *map(or_else, study.results)).names}
    if not read & _loads_of_the_model(study):
        return []
    mesh = thinned_mesh(study, study.grid, _CELLS)
    shape = np.broadcast_shapes((1,), *(values.shape for values in mesh.values()))
    with Scope(study, mesh) as scope:
        targets = _may_be_loads(study, read)
        loads = [np.broadcast_to(scope.evaluate(or_else(target)), shape) for target in targets]
    return [
        axis
        for place, axis in enumerate(study.grid)
        if all(np.allclose(load, load.take([0], axis=place), rtol=1e-9, atol=0) for load in loads)
    ]
