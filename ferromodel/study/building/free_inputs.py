"""Inputs that an analysis fits, calibrates or sizes between bounds."""

from collections.abc import Iterable, Mapping
from dataclasses import replace
from typing import Any, NamedTuple

import numpy as np

from ferromodel.faults import Bad, Faults
from ferromodel.reading.quantities import quantity
from ferromodel.study.axes import values
from ferromodel.study.axes.bare_numbers import doubt_mixed
from ferromodel.study.study import ParsedStudy


class FreeInputs(NamedTuple):
    key: str  # the place in the study file
    bounds: Mapping[str, list[Any]]  # as written
    start_at_default: bool = True  # one that is not under [inputs] starts at the model's default, if it has one
    found_first: bool = False  # their values are found before any other analysis uses them


def _with_bounds(study: ParsedStudy, name: str, written: list[Any]) -> ParsedStudy:
    spec = study.model.inputs.get(name)
    if name in (*study.written_names(("grid", "derived", "outputs")), *study.bounds) or study.describe(name).choices:
        raise Bad("must be a plain number, under [inputs] or left out there, and be set by one analysis only.")
    if not name.isidentifier() or (spec is not None and spec.whole):
        raise Bad("must name an input that can take any value in its range.")
    low, unit = quantity(written[0], study.describe(name).unit)
    high, unit = quantity(written[1], unit)
    if low >= high:
        raise Bad("needs [lower, upper], with lower below upper.")
    return replace(study, bounds={**study.bounds, name: (low, high)}, units={**study.units, name: unit})


def _with_following_mean(study: ParsedStudy, name: str, key: str, faults: Faults) -> ParsedStudy:
    """A mean that stood alone would stay where it is whatever value is tried, so it becomes a bias."""
    variable = study.random[name]
    if not variable.stands_alone or name in variable.names:
        return study
    parameters = dict(variable.parameters)
    mean = parameters.pop("mean", None)
    nominal = study.inputs.get(name, mean)
    if not isinstance(mean, float) or not mean * nominal > 0:
        problem = "is random with a distribution of its own, so the values tried would not change its samples."
        raise Bad(f"{problem} Under [random], give it a bias with cov or std.")
    bias = float(mean / nominal)
    read = f"is random with a mean of {mean:g}, which now follows each value tried, as bias = {bias:.4g} would."
    if bias == 1:
        faults.note(key, read)
    else:
        faults.doubt(key, f"{read} Write the bias that you mean in place of mean.")
    following = replace(variable, parameters=parameters | {"bias": bias})
    return replace(study.with_inputs({name: nominal}), random={**study.random, name: following})


def read(study: ParsedStudy, free: FreeInputs, faults: Faults) -> ParsedStudy:
    """The study with the bounds. An input with no value of its own starts in their middle."""
    for name, written in free.bounds.items():
        key = f"{free.key}.{name}"
        with faults.at(key):
            study = _with_bounds(study, name, written)
            doubt_mixed(key, written, study.units[name], faults)
            spec = study.model.inputs.get(name)
            if spec is not None:
                values.report_unusual(np.array(study.bounds[name]), spec, written, key, faults, in_a_search=True)
            if name in study.random:
                study = _with_following_mean(study, name, key, faults)
            takes_default = free.start_at_default and spec is not None and spec.has_default
            if not takes_default and name not in (*study.settings.inputs, *study.inputs):
                middle = sum(study.bounds[name]) / 2
                study = study.with_inputs({name: middle})
                if not free.found_first:
                    way = "Give it a value there."
                    faults.doubt(key, f"is not under [inputs], so other analyses take it as {middle:g}. {way}")
    return study


def with_stand_ins(study: ParsedStudy, names: Iterable[str]) -> ParsedStudy:
    """The study with some value for each input that is yet to be found, to see what will then be read.

    The value is off the middle, which may be zero and would then stand for an absent part.
    """
    return study.with_inputs({name: float(np.dot(study.bounds[name], (0.382, 0.618))) for name in names})
