"""The lists of outputs that several analyses take, as names of the scope."""

from collections.abc import Sequence

from ferromodel.faults import Faults
from ferromodel.study.study import LIMIT_STATE, ParsedStudy


def resolve(study: ParsedStudy, key: str, listed: Sequence[str], faults: Faults) -> tuple[str, ...]:
    """A limit state that shares an output's name is listed as limit_state.NAME."""
    states = {prefix + name: LIMIT_STATE + name for prefix in ("", LIMIT_STATE) for name in study.settings.limit_states}
    plain = [
        *study.model.outputs,
        *study.written_names(("outputs", "derived", "random")),
        *study.model.inputs,
        *study.inputs,
        *study.listed,
        *study.settings.inputs,
    ]
    known = states | {name: name for name in plain}
    for name in listed:
        if name not in known:
            faults.add(key, f"names {name}, which is not an output. {study.way_out_of_unknown(name, known)}")
    return tuple(dict.fromkeys(known[name] for name in listed if name in known))


def is_category(study: ParsedStudy, name: str) -> bool:
    return bool(study.describe(name).choices) or name == "flags"


def numeric(
    study: ParsedStudy, table: str, listed: Sequence[str] | None, main: tuple[str, ...], faults: Faults
) -> tuple[str, ...]:
    """The outputs of an analysis that takes numbers only. With none listed, the `main` ones or the limit states."""
    key = f"[{table}] outputs"
    if not listed:
        default = main or tuple(LIMIT_STATE + name for name in study.limit_states)
        if not default:
            faults.add(key, "is missing, and there is no default. List the outputs.")
        return default
    names = resolve(study, key, listed, faults)
    for name in names:
        if is_category(study, name):
            way = f"Define an output such as \"{name} == 'WORD'\" and list that."
            faults.add(key, f"names {name}, which is a category. {way}")
    return names
