"""Doubts where a sampled result reads a value that stays nominal, although it follows from random ones."""

from collections.abc import Iterator, Sequence
from contextlib import suppress
from dataclasses import replace
from functools import partial

from ferromodel.faults import Bad, Faults, Reported, joined
from ferromodel.mechanics.arrays import Array
from ferromodel.models.declare import MissingInput
from ferromodel.study.evaluation.nominal import Resolver
from ferromodel.study.evaluation.tracing import trace
from ferromodel.study.formulas.expressions import Expression
from ferromodel.study.study import ParsedStudy, Target

from .requests import Traced


def _thawed(study: ParsedStudy) -> ParsedStudy:
    """The study as it would be if every derived value followed the samples."""
    frozen = {name: formula for name, formula in study.derived.items() if name not in study.random}
    derived = {name: formula for name, formula in study.derived.items() if name in study.random}
    return replace(study, derived=derived, outputs={**study.outputs, **frozen})


def _scatter_in(study: ParsedStudy, target: Target) -> tuple[str, ...]:
    with suppress(MissingInput, Bad, Reported):
        return trace(study, target, sampled=True).random
    return ()


def _links(thawed: ParsedStudy, formula: Expression, owner: str) -> dict[str, tuple[str, ...]]:
    """The names in a formula that would bring scatter into it, each with the variables that it would bring."""
    links = {name: _scatter_in(thawed, name) for name in formula.names if name != owner}
    return {name: variables for name, variables in links.items() if variables}


def _to_hold(links: dict[str, tuple[str, ...]]) -> str:
    return f"To hold it, write {joined(f'nominal.{name}' for name in links)} in it."


def _sources(links: dict[str, tuple[str, ...]]) -> list[str]:
    return list(dict.fromkeys(variable for variables in links.values() for variable in variables))


def _derived_values(study: ParsedStudy, thawed: ParsedStudy, traced: Traced) -> Iterator[tuple[str, str]]:
    for name, formula in study.derived.items():
        if name not in study.random and name in study.model.inputs and study.model.inputs[name].may_stay_nominal:
            continue
        if name not in traced.needs.direct or not (links := _links(thawed, formula, name)):
            continue
        follows = f"although it follows from the random {joined(_sources(links))}"
        if name not in study.random:
            chain = [other for other in study.derived if other in trace(thawed, name, sampled=True).direct]
            moved = joined(other for other in chain if other not in study.random and _scatter_in(thawed, other))
            way = f"To follow each sample, move {moved} to [outputs]."
            yield name, f"stays nominal in every sample, {follows}. {way} {_to_hold(links)}"
        # A load that is a share of another, beside that other in the limit state, is how calibrations are written.
        elif name in traced.needs.inputs or not set(_sources(links)) <= set(traced.needs.random):
            way = "To follow each sample, move it to [outputs] and multiply it there by a variable with a mean of 1."
            yield name, f"is scattered about its nominal value, {follows}. {way} {_to_hold(links)}"


def _parameters(study: ParsedStudy, thawed: ParsedStudy, traced: Traced) -> Iterator[tuple[str, str]]:
    for name in traced.needs.random:
        for key, parameter in study.random[name].parameters.items():
            if isinstance(parameter, Expression) and (links := _links(thawed, parameter, name)):
                way = f"To follow each sample, define {name} under [outputs], from a variable with scatter of its own."
                yield (
                    f"{name} {key}",
                    f"is worked out at the nominal {joined(links)}, so the scatter of {joined(_sources(links))} does "
                    f"not reach {name}. {way} {_to_hold(links)}",
                )


def _by_its_formula(name: str, scope: Resolver) -> Array:
    formula = scope.study.model.inputs[name].formula
    return formula(scope.model) if formula else 0.0


def _anchors(study: ParsedStudy, traced: Traced) -> Iterator[tuple[str, str]]:
    for anchor, fixed in study.model.anchors.items():
        given = anchor in study.nominal_names() and anchor not in study.random
        if (
            given
            and anchor in traced.needs.direct
            and (sources := _scatter_in(study, partial(_by_its_formula, anchor)))
        ):
            yield (
                anchor,
                f"only sets the {fixed} on the nominal member, and stays as written in every sample of "
                f"{traced.request.label}, although the stress follows the random {joined(sources)}. For each sample's "
                f"ratio, divide steel_stress by the yield stress there. To hold it, write nominal.{anchor}.",
            )


def doubt_frozen_values(study: ParsedStudy, traces: Sequence[Traced], faults: Faults) -> None:
    thawed = _thawed(study)
    for traced in (traced for traced in traces if traced.request.sampled):
        for name, text in _derived_values(study, thawed, traced):
            faults.doubt(f"[derived] {name}", text)
        for name, text in _parameters(study, thawed, traced):
            faults.doubt(f"[random] {name}", text)
        for name, text in _anchors(study, traced):
            faults.doubt(study.key(name), text)
