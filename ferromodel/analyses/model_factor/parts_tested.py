"""Doubts where the study's members and the tested ones are not made of the same parts, or differ in their inputs."""

from collections.abc import Collection
from contextlib import suppress

import numpy as np

from ferromodel.analyses.shared.learned_factors import Coverage
from ferromodel.faults import Faults, joined
from ferromodel.models.declare import MissingInput
from ferromodel.study.building.free_inputs import with_stand_ins
from ferromodel.study.checks.factor_use import outside, parts_in, report_extrapolation
from ferromodel.study.evaluation.tracing import extent, trace
from ferromodel.study.study import ROW, ParsedStudy

from .borrowing import is_another_member
from .specimens import Specimens


def _parts_of_specimens(study: ParsedStudy, specimens: Specimens, output: str) -> tuple[list[str], list[str]]:
    """Of the study's parts that act on an output: those that no specimen had, and those that all took from it."""
    tested = study.of_rows(specimens.members)
    untested, borrowed = [], []
    for part in parts_in(study, [output]):
        with suppress(MissingInput):
            if not np.any(extent(tested, part)):
                untested.append(part)
            elif part not in study.model.basic_parts and ROW not in trace(tested, part).names:
                borrowed.append(part)
    return untested, borrowed


def doubt_parts(study: ParsedStudy, specimens: Specimens, faults: Faults) -> None:
    for output in specimens.measured:
        factors = [name for name, variable in study.random.items() if variable.model_factor == output]
        if not (factors or is_another_member(study, specimens.members.axis)):
            continue
        untested, borrowed = _parts_of_specimens(study, specimens, output)
        departures = {part: f"no specimen had {study.model.parts[part]} ({part})" for part in untested}
        for name in factors:
            report_extrapolation(study, f"[random] {name}", "is used on parts that were not tested", departures, faults)
        if borrowed := [part for part in borrowed if factors or part not in study.bounds]:
            faults.doubt(
                "[tests]",
                f"has no column for {joined(borrowed)}, so every specimen was taken to have what the study's own "
                f"member has. Say what they had under columns, as in columns = {{ {borrowed[0]} = 0 }}.",
            )


def doubt_range(study: ParsedStudy, covered: Coverage, measured: Collection[str], faults: Faults) -> None:
    """As for the factors of a file. A part that no specimen had has its own doubt."""
    ranges = {name: ends for name, ends in covered.ranges.items() if any(ends) or name not in study.model.parts}
    for name, variable in study.random.items():
        if variable.model_factor is not None and variable.model_factor in measured:
            with suppress(MissingInput):
                read = trace(with_stand_ins(study, study.bounds), variable.model_factor).names
                departures = outside(study, ranges, read)
                report_extrapolation(
                    study, f"[random] {name}", "is used outside the range of its tests", departures, faults
                )
