"""A study's values in samples of its random variables."""

from collections.abc import Iterable, Mapping
from typing import Any

import numpy as np

from ferromodel.faults import Reported
from ferromodel.mechanics.arrays import Array, Mask
from ferromodel.study.study import LIMIT_STATE, NOMINAL, ParsedStudy

from .nominal import Nominal, Resolver


def follows_its_formula(study: ParsedStudy, name: str) -> bool:
    """Whether the random input `name` scatters the value that its default formula has in each sample.

    A default that only copies another input is scattered about its nominal value, or a bias would apply twice.
    """
    spec = study.model.inputs.get(name)
    has_formula = spec is not None and spec.formula is not None and not spec.copied
    return has_formula and name not in study.nominal_names() and name not in study.model.anchors


def _of_absent_parts(nominal: Nominal) -> set[str]:
    """The random inputs that have nothing to scatter. The model must not take them as given."""
    study = nominal.study
    absent = set()
    for name in study.random.keys() & study.model.inputs.keys() - nominal.given_names:
        spec = study.model.inputs[name]
        stays_zero = spec.default == 0 and spec.formula is None and "std" not in study.random[name].parameters
        if stays_zero or (not spec.has_default and name in study.set_by):
            absent.add(name)
    return absent


class _Centred:
    """The nominal values in a sample's cells, but for one name, which has the value `centre`."""

    def __init__(self, sample: "Sample", name: str, centre: Array) -> None:
        self.sample = sample
        self.name = name
        self.centre = centre
        self.word = sample.word

    def __getitem__(self, name: str) -> Array:
        return self.centre if name == self.name else self.sample[NOMINAL + name.removeprefix(NOMINAL)]


class Sample(Resolver):
    """Values where the random variables have the normal `scores`, in the rows `cells` of a nominal scope."""

    def __init__(self, nominal: Nominal, scores: Mapping[str, Array], cells: np.ndarray | slice) -> None:
        study = nominal.study
        leading = {*study.random, *study.sampled_loads()} - _of_absent_parts(nominal)
        super().__init__(study, nominal.given_names | leading, leading, nominal.codes)
        self.nominal = nominal
        self.scores = scores
        self.cells = cells
        self.varying = {*study.random, *study.outputs}
        # An anchor describes the nominal member, so the model is given what it fixes there instead.
        given = self.given_names | nominal.given_names
        self.anchor_of = {fixed: name for name, fixed in study.model.anchors.items() if name in given}
        self.model = self._bind(self._without_anchors(self.given_names))
        self.model.nominal = lambda name: self._pick(nominal.model.value(name))

    def _without_anchors(self, names: Iterable[str]) -> set[str]:
        return {self.study.model.anchors.get(name, name) for name in names}

    def _pick(self, value: Any) -> Any:
        return value[self.cells] if np.ndim(value) == 2 and len(value) > 1 else value

    def _for_the_model(self, name: str) -> Array:
        if name in self.varying:
            return self.study.model.inputs[name].held(self[name])
        if name in self.given_names:
            return self[name]
        return self._as_on_the_nominal_member(name)

    def _as_on_the_nominal_member(self, name: str) -> Array:
        """The nominal value of `name`, or where it is fixed by a varying anchor, its value for this sample's anchor."""
        anchor = self.anchor_of.get(name)
        if anchor is None or anchor not in self.varying:
            return self._pick(self.nominal[name])
        value = self._for_the_model(anchor)
        given = {key: self._pick(values) for key, values in self.nominal.given.items()}
        with Nominal(self.study, given | {anchor: value}) as scope:
            fixed = scope[name]
        for key in scope.values:  # so that a trace sees them
            self.nominal[key]
        return np.where(self.study.model.inputs[anchor].limits.hold(value), fixed, np.nan)

    def _by_its_formula(self, name: str) -> Array | None:
        """The value of an input's default formula in this sample. None where that is its nominal value."""
        if name in self.anchor_of:
            return self._as_on_the_nominal_member(name) if self.anchor_of[name] in self.varying else None
        read = self.nominal.read_by_default(name)
        if not read & self.varying:
            return None
        model = self._bind(self._without_anchors(self.nominal.given_names | (read & self.varying)))
        model.read = self.model.read
        return model.value(name)

    def _drawn(self, name: str) -> Array:
        centre = self._by_its_formula(name) if follows_its_formula(self.study, name) else None
        if centre is None:
            return self.nominal.marginal(name).take(self._pick)(self.scores[name])
        with np.errstate(all="ignore"):
            return self.study.random[name].marginal(name, _Centred(self, name, centre))(self.scores[name])

    def _resolve(self, name: str) -> Array:
        study = self.study
        if name.startswith(LIMIT_STATE):
            return self._limit_state(name)
        if name in study.random:
            return self._drawn(name)
        if name in study.outputs:
            return study.outputs[name](self)
        if name in self.given_names or name.startswith(NOMINAL):
            return self._as_on_the_nominal_member(name)
        if name not in study.model.inputs and name not in study.model.outputs:
            raise Reported
        value = self.model.value(name)
        impossible = self._impossible()
        return np.where(impossible, np.nan, value) if np.any(impossible) else value

    def _impossible(self) -> Mask:
        """Samples that no member could have, such as a negative strength or an undefined one."""
        model = self.model
        read = model.read - set(self._open)
        impossible: Mask = np.False_
        for name in read & self.varying:
            impossible = impossible | np.logical_not(model.spec.inputs[name].limits.hold(self._for_the_model(name)))
        for rule in model.spec.rules.values():
            if rule.sampled and rule.key in read:
                impossible = impossible | model.breaks(rule)
        return impossible
