"""The values that an analysis tries between bounds describe members too, which may be impossible."""

from collections.abc import Iterable
from contextlib import suppress
from dataclasses import replace

import numpy as np

from ferromodel.mechanics.arrays import Mask
from ferromodel.models.declare import MissingInput
from ferromodel.study.axes.grid import Axis
from ferromodel.study.evaluation.nominal import Nominal
from ferromodel.study.study import ParsedStudy

VALUES = 13


def as_axes(study: ParsedStudy, names: Iterable[str]) -> ParsedStudy:
    """The study in which each of these inputs is one more axis, from one of its bounds to the other."""
    axes = {name: Axis(np.linspace(*study.bounds[name], VALUES), study.describe(name).unit) for name in names}
    inputs = {name: value for name, value in study.inputs.items() if name not in axes}
    return replace(study, grid={**study.grid, **axes}, inputs=inputs)


def impossible(nominal: Nominal) -> Mask:
    """The cells whose member would be refused if it were written under [inputs]."""
    study = nominal.study
    refused: Mask = np.False_
    for name in (*study.derived, *study.outputs):
        if name in study.model.inputs:
            with suppress(MissingInput):
                refused = refused | np.logical_not(study.model.inputs[name].limits.hold(nominal[name]))
    for rule in study.model.rules.values():
        if rule.key in nominal.given_names:
            refused = refused | nominal.model.breaks(rule)
    return refused
