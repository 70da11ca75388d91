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

from .specimens import Specimens


def doubt_parts(study: ParsedStudy, specimens: Specimens, faults: Faults) -> None:
    tested = study.of_rows(specimens.members)
    for name, variable in study.random.items():
        if variable.model_factor not in specimens.measured or variable.model_factor is None:
            continue
        untested = {}
        borrowed = []
        for part in parts_in(study, [variable.model_factor]):
            with suppress(MissingInput):
                if not np.any(extent(tested, part)):
                    untested[part] = f"no specimen had {study.model.parts[part]} ({part})"
                elif part not in study.model.basic_parts and ROW not in trace(tested, part).names:
                    borrowed.append(part)
        report_extrapolation(study, f"[random] {name}", "is used on parts that were not tested", untested, faults)
        if borrowed:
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
