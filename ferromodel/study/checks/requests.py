"""All that the analyses ask for can be computed, and all that the study gives is read."""

from collections.abc import Collection, Sequence
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from ferromodel.faults import Faults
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
        stand_ins = {error.name: np.ones((1, 1)) for error in missing}
        completed = replace(study, inputs={**study.inputs, **stand_ins}) if missing else study
        try:
            needs = trace(completed, request.target, sampled=request.sampled, where_possible=request.rows is not None)
        except MissingInput as error:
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


def _as_typed(study: ParsedStudy, name: str) -> str:
    """The notation that set a name, or else the name. A notation is used if any input that it sets is."""
    if name in study.set_by and not study.written_value(name):
        return next((key for key, notation in study.model.notations.items() if name in notation.sets), name)
    return name


def _unread(study: ParsedStudy, traces: Sequence[Traced]) -> list[str]:
    read = {name for one in traces for name in one.needs.names}
    loaded = study.factor_file.inputs | study.factor_file.factors if study.factor_file else {}
    formulas = [name for name in (*study.derived, *study.outputs) if name in study.model.inputs]
    axes = [name for name, axis in study.grid.items() if not axis.is_mixed]
    given = [_as_typed(study, name) for name in (*study.inputs, *axes, *study.listed, *formulas)]
    used = {_as_typed(study, name) for name in (*read, *loaded)}
    return [name for name in dict.fromkeys(given) if name not in used]


def scatter_is_used(study: ParsedStudy, traces: Sequence[Traced], faults: Faults) -> None:
    sampled = [request for request in study.requests if request.sampled]
    drawn = {name for one in traces for name in one.needs.random}
    idle = [name for name in study.settings.random if name not in drawn]
    if study.limit_states and study.random and not any(request.is_limit_state for request in sampled):
        faults.doubt("[limit_states]", "are not analysed. Add an empty [reliability] table to get β, or remove them.")
    elif sampled and idle:
        way = "Use each in an analysed output or limit state, or remove it."
        faults.doubt("[random]", f"{', '.join(idle)}: no analysed output depends on the scatter of these. {way}")
    elif scattered := [name for name in idle if not study.random[name].stands_alone]:
        way = "Add [reliability], [uncertainty] or [sensitivity], or remove them."
        faults.doubt("[random]", f"{', '.join(scattered)}: no analysis samples these, so results are nominal. {way}")


def all_is_read(study: ParsedStudy, traces: Sequence[Traced], fitted: Collection[str], faults: Faults) -> None:
    """Say which given inputs and tables changed nothing, since their author expected them to."""
    if unread := _unread(study, traces):
        way = "Check that the part they describe is present and that its outputs are asked for, or remove them."
        faults.doubt("Unused:", f"{', '.join(unread)}. No output depends on these. {way}")
    read = {name for one in traces for name in one.needs.names}
    for name in study.bounds:
        if name not in read and name not in fitted:
            problem = "is to be calibrated or sized, but changes nothing that is analysed."
            faults.add(study.key(name), f"{problem} Use it in an expression.")
    if unreported := [name for name in study.outputs if name not in (*read, *study.model.inputs)]:
        faults.note("[outputs]", f"{', '.join(unreported)}: these are not reported. List them under [sweep] outputs.")
    if not (study.requests or study.limit_states or study.materials):
        faults.add("The study", "has nothing to compute. Name a model and give its inputs, or add [outputs].")


def of_tables(study: ParsedStudy) -> list[Traced]:
    """The requests for the rows of a table, whose inputs were checked as it was read."""
    return [traced(study.of_rows(request.rows), request) for request in study.requests if request.rows is not None]
