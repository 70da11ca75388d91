"""All that the study gives is read, since its author expected it to change something."""

from collections.abc import Collection, Sequence
from contextlib import suppress
from functools import partial

from ferromodel.faults import Bad, Faults, Reported
from ferromodel.mechanics.arrays import Array
from ferromodel.study.building.free_inputs import with_stand_ins
from ferromodel.study.evaluation.nominal import Resolver
from ferromodel.study.study import ParsedStudy, Request

from .requests import Traced, traced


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


def _of_the_model(name: str, scope: Resolver) -> Array:
    return scope.model.value(name)


def _describing_the_member(study: ParsedStudy) -> set[str]:
    """The inputs that some output or check of these members would read. An axis is always meant to change a result."""
    model = study.model
    read: set[str] = set()
    for name in [*model.outputs, *(side for check in model.checks for side in (check.demand, check.capacity))]:
        for kind in with_stand_ins(study, study.bounds).kinds:
            with suppress(Bad, Reported):
                read |= traced(kind, Request("", partial(_of_the_model, name))).needs.names
    read |= {name for rule in model.rules.values() if rule.key in read for name in rule.beside}
    drawn = {_as_typed(study, name) for name in read if name in model.inputs and model.inputs[name].drawn}
    return drawn - study.grid.keys()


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
    unread = _unread(study, traces)
    of_the_member = _describing_the_member(study) if unread else set()
    if harmless := [name for name in unread if name in of_the_member]:
        faults.note("Not needed:", f"{', '.join(harmless)}. They describe the member, but no chosen output reads them.")
    if idle := [name for name in unread if name not in of_the_member]:
        way = "Check that the part they describe is present and that its outputs are asked for, or remove them."
        faults.doubt("Unused:", f"{', '.join(idle)}. No output depends on these. {way}")
    read = {name for one in traces for name in one.needs.names}
    for name in study.bounds:
        if name not in read and name not in fitted:
            problem = "is to be calibrated or sized, but changes nothing that is analysed."
            faults.add(study.key(name), f"{problem} Use it in an expression.")
    if unreported := [name for name in study.outputs if name not in (*read, *study.model.inputs)]:
        faults.note("[outputs]", f"{', '.join(unreported)}: these are not reported. List them under [sweep] outputs.")
    if not (study.requests or study.limit_states or study.materials):
        faults.add("The study", "has nothing to compute. Name a model and give its inputs, or add [outputs].")
