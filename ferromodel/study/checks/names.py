"""No unknown name is used, and no name of the user's own goes unused."""

from collections.abc import Collection, Iterator

from ferromodel.errors import nearest
from ferromodel.faults import Faults, joined
from ferromodel.study.axes import cases
from ferromodel.study.formulas.expressions import Expression
from ferromodel.study.study import NAME_TABLES, NOMINAL, ParsedStudy

_TOP_LEVEL = ("seed", "model", "title", "format", "factors", "language")


def expressions(study: ParsedStudy) -> Iterator[tuple[str, Expression]]:
    """Every expression of the study, with its key."""
    for table in ("derived", "outputs", "limit_states"):
        for name, entry in getattr(study, table).items():
            if isinstance(entry, Expression):
                yield f"[{table}] {name}", entry
    for name, variable in study.random.items():
        for parameter in variable.parameters.values():
            if isinstance(parameter, Expression):
                yield f"[random] {name}", parameter
    for request in study.requests:
        if isinstance(request.target, Expression):
            yield request.key, request.target


def _known(study: ParsedStudy, cut: Collection[str]) -> list[str]:
    of_cut_entries = [key.split(".")[-1] for key in cut]
    return [*study.written_names(), *study.nominal_names(), *study.model.inputs, *study.model.outputs, *of_cut_entries]


def all_are_defined(study: ParsedStudy, cut: set[str], faults: Faults) -> None:
    """`cut` holds the keys that could not be read. A whole table among them might define any name."""
    if cut & {*NAME_TABLES, "factors"}:
        return
    known = _known(study, cut)
    for key, expression in expressions(study):
        for name in (name.removeprefix(NOMINAL) for name in expression.names):
            if name not in known:
                faults.add(key, f"uses {name}, which is not defined. {study.way_out_of_unknown(name, known)}")


def words_are_compared(study: ParsedStudy, faults: Faults) -> None:
    """A word is kept as its place in a list, which would pass for a number in arithmetic."""
    for key, expression in expressions(study):
        compared = [step[1][0] for step in expression.steps if step[0] == "word"]
        read = [step[1] for step in expression.steps if step[0] == "name"]
        for name in dict.fromkeys(read):
            words = study.words.get(name.removeprefix(NOMINAL))
            if words and read.count(name) > compared.count(name):
                way = f"Compare it, as in where({name} == {words[0]!r}, 1, 2), or list cases that set a number."
                faults.add(key, f"uses {name} as a number, but its values are words. {way}")
            if name.removeprefix(NOMINAL) in study.model.notations and not words:
                sets = joined(study.model.notations[name.removeprefix(NOMINAL)].sets)
                faults.add(key, f"uses {name} as a number, but it is a notation. Use what it sets: {sets}.")


def _report_unused(study: ParsedStudy, name: str, cut: set[str], faults: Faults) -> None:
    model = study.model
    others = [other for other in _known(study, cut) if other != name and other not in model.outputs]
    candidates = [*others, *model.inputs, *model.notations]
    if name in model.newer_names or nearest(name, candidates):
        way = study.way_out_of_unknown(name, candidates)
    else:
        way = "Use it in an expression, or remove it."
    if not model.name:
        way += ' If it is a model\'s input, add model = "member" or another at the top.'
    # With no model there is no input to misspell, and an inert variable or axis may be meant.
    if not model.name and name not in (*study.settings.inputs, *study.bounds):
        faults.doubt(study.key(name), f"is used by nothing. {way}")
    else:
        faults.add(study.key(name), f"is used by nothing. {way}")


def all_are_used(
    study: ParsedStudy, also_used: Collection[str], cut: set[str], unread_text: str, faults: Faults
) -> None:
    """Where parts of the study could not be read, `unread_text` is its text, and a use is looked for there too."""
    document, model = study.settings, study.model
    in_expressions = {name.removeprefix(NOMINAL) for _, expression in expressions(study) for name in expression.names}
    requested = {request.target for request in study.requests if isinstance(request.target, str)}
    used = {*in_expressions, *requested, *model.inputs, *model.notations, *study.set_by.values(), *also_used}
    for name in dict.fromkeys([*document.inputs, *document.grid, *study.listed, *document.random, *study.bounds]):
        if name in used or cases.are_listed(document.grid.get(name)):
            continue
        maybe_used = unread_text.count(name) > study.written_names().count(name)
        if name in _TOP_LEVEL:
            faults.add(study.key(name), "belongs at the top of the file, before the first table.")
        elif not maybe_used and name.isidentifier() and name not in model.outputs:
            _report_unused(study, name, cut, faults)
    for name in study.derived:
        if name not in (*model.inputs, *in_expressions) and (name in model.newer_names or nearest(name, model.inputs)):
            way = study.way_out_of_unknown(name, model.inputs)
            faults.doubt(study.key(name), f"is not an input of the model, and feeds nothing. {way}")
