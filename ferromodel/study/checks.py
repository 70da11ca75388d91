"""Checks that need the whole study: every name is known and used, and every result can be computed."""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from ..errors import suggest
from ..faults import Faults
from ..mechanics.arrays import Array
from ..models.declare import MissingInput
from .expressions import Expression
from .names import TABLES
from .scope import CURVES, Needs, trace
from .settings import sensitivity_over, target_betas
from .study import LIMIT_STATE, Study


def _expressions(study: Study) -> Iterator[tuple[str, Expression]]:
    for table in ("derived", "outputs", "limit_states"):
        yield from ((f"[{table}] {name}", e) for name, e in getattr(study, table).items() if isinstance(e, Expression))
    for name, variable in study.random.items():
        yield from ((f"[random] {name}", p) for p in variable.parameters.values() if isinstance(p, Expression))
    yield from study.formulas.items()


def place(study: Study, name: str) -> str:
    return f"[{next((t for t in (*TABLES, 'random') if name in getattr(study.settings, t)), 'inputs')}] {name}"


def names_resolve(study: Study, cut: set[str], faults: Faults, complete: bool) -> None:
    """No unknown name is used, and no name of the user's own goes unused.

    Unless the study is `complete`, a use may lie in a part that could not be read, so the raw text is searched.
    """
    doc, model = study.settings, study.model
    own = [name for table in (*TABLES, "random") for name in getattr(doc, table)]
    known = [
        *own,
        *study.nominal_names(),
        *model.inputs,
        *model.outputs,
        *(key.split(".")[-1] for key in cut),
    ]
    used = {name for names in study.reports.values() for name in names}
    for key, expression in _expressions(study):
        for name in (name.removeprefix("nominal.") for name in expression.names):
            used.add(name)
            if name not in known and not cut & {*TABLES, "random", "factors"}:
                faults.add(key, f"uses {name}, which is not defined. {suggest(name, known)}")
    used |= {*model.inputs, *(doc.design.choose if doc.design else ())}
    for name in dict.fromkeys([*doc.inputs, *doc.grid, *doc.random, *study.bounds]):
        elsewhere = not complete and study.text.count(name) > sum(name in getattr(doc, t) for t in (*TABLES, "random"))
        if name in ("seed", "model", "title", "format", "factors") and name not in used:
            faults.add(place(study, name), "belongs at the top of the file, before the first table.")
        elif name not in used and not elsewhere and name.isidentifier() and name not in model.outputs:
            way = suggest(name, [n for n in known if n != name and n not in model.outputs] + list(model.inputs))
            way = way if way.startswith("Did") else "Use it in an expression, or remove it."
            way += "" if model.name else ' If it is a model\'s input, add model = "member" or another at the top.'
            # With no model there is no input to misspell, and an inert variable or axis may be meant.
            inert = not model.name and name not in (*doc.inputs, *study.bounds)
            (faults.warn if inert else faults.add)(place(study, name), f"is used by nothing. {way}")
    for name in (*study.derived, *study.outputs):
        way = suggest(name, model.inputs)
        referenced = any(name in e.names for _, e in _expressions(study))
        if name not in model.inputs and not referenced and name in study.derived and way.startswith("Did"):
            faults.warn(place(study, name), f"is not an input of the model, and feeds nothing. {way}")


def _traced(
    study: Study, key: str, name: str, sampled: bool, missing: dict[MissingInput, str], faults: Faults
) -> Needs | None:
    """The needs of `name`. Each missing input is noted and stood in for, so that all are found at once."""
    with faults.at(key):
        stand_ins: dict[str, Array] = {}
        while True:
            try:
                return trace(replace(study, inputs=study.inputs | stand_ins), name, sampled=sampled)
            except MissingInput as error:
                missing[error] = name.replace(LIMIT_STATE, "the limit state ").rstrip(".")
                stand_ins[error.name] = np.ones((1, 1))
    return None


def _sampled_names(study: Study) -> dict[str, str]:
    """What is evaluated in samples, and the key that asks for it."""
    doc = study.settings
    states = list(study.limit_states) if doc.reliability else []
    states += [doc.calibration.limit_state or next(iter(doc.limit_states), "")] if doc.calibration else []
    states += list(target_betas(study, doc.design.target_beta)) if doc.design else []
    out = dict.fromkeys(study.reports.get("uncertainty", ()), "[uncertainty] outputs")
    if "random" in sensitivity_over(study):
        out |= dict.fromkeys(study.reports["sensitivity"], "[sensitivity] outputs")
    return out | {LIMIT_STATE + name: f"[limit_states] {name}" for name in states if name in study.limit_states}


def everything_evaluates(study: Study, faults: Faults, complete: bool) -> set[str]:
    """Evaluate all that the run will, in one cell. Returns every name that was read."""
    doc, missing, read, drawn = study.settings, dict[MissingInput, str](), set[str](), set[str]()
    nominal = {
        name: place(study, name) if name in study.nominal_names() else f"[sweep] {name}"
        for name in study.reports["sweep"]
    }
    nominal |= {key: key for key in study.formulas} | ({CURVES: "[curves]"} if doc.curves and complete else {})
    if "grid" in sensitivity_over(study):
        nominal |= dict.fromkeys(study.reports["sensitivity"], "[sensitivity] outputs")
    for sampled, names in ((False, nominal), (True, _sampled_names(study))):
        for name, key in names.items():
            needs = _traced(study, key, name, sampled, missing, faults)
            if needs is None:
                continue
            read, drawn = read | needs.names, drawn | set(needs.random)
            if sampled and complete and not needs.random and (key.startswith("[limit") or not study.random):
                faults.add(
                    key,
                    "depends on no random variable. Add one under [random]; values of [derived] stay nominal.",
                )
    declared = {name for table in (*TABLES, "random") for name in getattr(doc, table)} - set(
        doc.random if complete else ()
    )
    for name, ways in dict.fromkeys((error.name, error.ways) for error in missing):
        if not declared & {name, *ways}:
            users = ", ".join(list(dict.fromkeys(user for error, user in missing.items() if error.name == name))[:3])
            spec, other = study.model.inputs[name], f", or {' or '.join(ways)}" if ways else ""
            faults.add(
                f"[inputs] {name}",
                f"is missing, and is needed for {users}. Add it "
                f"({spec.meaning}{f', in {spec.unit}' * (spec.unit != '1')}){other}.",
            )
    if _sampled_names(study) and (idle := [name for name in study.random if name not in drawn]):
        faults.warn("[random]", f"{', '.join(idle)}: no analysed output depends on the scatter of these.")
    for name in (name for name in study.derived if name in study.model.inputs and name not in study.random):
        if random := [n for n in study.derived[name].names if n in study.random]:
            faults.warn(
                f"[derived] {name}",
                f"stays nominal although {random[0]} is random. Move it to [outputs] to follow each sample.",
            )
    return read


def all_is_read(study: Study, read: set[str], faults: Faults) -> None:
    """Say which given inputs and tables changed nothing, since their author expected them to."""
    doc = study.settings
    if idle := [name for name in (*study.inputs, *study.grid) if name not in read and doc.tests is None]:
        faults.warn(
            "Unused:",
            f"{', '.join(idle)}. No output depends on these; check that the part they describe is present.",
        )
    if doc.limit_states and not any(name.startswith(LIMIT_STATE) for name in _sampled_names(study)) and study.random:
        faults.warn("[limit_states]", "are not analysed. Add an empty [reliability] table to get β.")
    for name in (n for n in study.bounds if n not in read and n not in (doc.tests.fit if doc.tests else ())):
        faults.add(
            place(study, name),
            "is to be calibrated or sized, but changes nothing that is analysed. Use it in an expression.",
        )
    if not any(study.reports.values()) and not (
        doc.tests or doc.limit_states or doc.design or doc.curves or study.materials
    ):
        faults.add("The study", "has nothing to compute. Name a model and give its inputs, or add [outputs].")
