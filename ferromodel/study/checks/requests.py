"""All that the analyses ask for can be computed."""

from collections.abc import Sequence
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from ferromodel.faults import Faults, Reported
from ferromodel.models.declare import MissingInput
from ferromodel.study.axes import cases
from ferromodel.study.evaluation.tracing import Needs, trace
from ferromodel.study.study import VALUE_TABLES, ParsedStudy, Request


class Traced(NamedTuple):
    request: Request
    needs: Needs
    missing: list[MissingInput]


def traced(study: ParsedStudy, request: Request) -> Traced:
    """Each missing input is noted and stood in for, so that all are found at once."""
    missing: list[MissingInput] = []
    while True:
        stand_ins = {
            error.name: np.ones((1, 1), int if study.describe(error.name).choices else float) for error in missing
        }
        completed = replace(study, inputs={**study.inputs, **stand_ins}) if missing else study
        try:
            needs = trace(completed, request.target, sampled=request.sampled, where_possible=request.rows is not None)
        except MissingInput as error:
            if error.name in stand_ins:  # a name of a later format, which no study of this one can give
                raise Reported from None
            missing.append(error)
        else:
            return Traced(request, needs, missing)


def _report_missing(study: ParsedStudy, traces: Sequence[Traced], complete: bool, faults: Faults) -> None:
    # An input that was written, but is faulty, has been reported already.
    written = set(study.written_names(VALUE_TABLES))
    written = written - set(study.settings.random) if complete else written | set(study.settings.random)
    missing = [(error, one.request.label) for one in traces for error in one.missing]
    for name, ways in dict.fromkeys((error.name, error.ways) for error, _ in missing):
        for axis in study.mixed_axes:
            for gap, lacking in study.grid[axis].gaps.items():
                if gap in (name, *ways):
                    faults.add(f"[grid] {axis}", cases.in_some_only(gap, study.grid[axis].coordinate[lacking]))
        if written & {name, *ways}:
            continue
        users = list(dict.fromkeys(label for error, label in missing if error.name == name))
        spec = study.model.inputs[name]
        meaning = spec.meaning if spec.unit == "1" else f"{spec.meaning}, in {spec.unit}"
        other_ways = f", or {' or '.join(ways)}" if ways else ""
        needed = f"is missing, and is needed for {', '.join(users[:3])}."
        faults.add(f"[inputs] {name}", f"{needed} Add it ({meaning}){other_ways}.")


def all_evaluate(study: ParsedStudy, complete: bool, faults: Faults) -> list[Traced]:
    """Evaluate every request in one cell. The study is `complete` if no part of it was left out as faulty."""
    traces = []
    for request in study.requests:
        with faults.at(request.key):
            traces.append(traced(study, request))
    for request, needs, _ in traces:
        needs_scatter = request.mode == "judged" or (request.sampled and not study.random)
        if complete and needs_scatter and not needs.random:
            way = "Add one under [random]; values of [derived] stay nominal."
            faults.add(request.key, f"depends on no random variable. {way}")
    _report_missing(study, traces, complete, faults)
    return traces


def of_tables(study: ParsedStudy) -> list[Traced]:
    """The requests for the rows of a table, whose inputs were checked as it was read."""
    return [traced(study.of_rows(request.rows), request) for request in study.requests if request.rows is not None]
