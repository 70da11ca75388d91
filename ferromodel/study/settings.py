"""Reads the tables that turn analyses on, and settles which outputs each reports."""

from dataclasses import replace
from typing import Any

import numpy as np

from ..errors import suggest
from ..faults import Bad, Faults, Reported
from ..models.declare import MissingInput, Model
from ..reading.quantities import quantity
from . import expressions, values
from .factors import FactorFile
from .scope import trace
from .study import LIMIT_STATE, Study

WEIGHTS, COST, CHECK = "[calibration] weights", "[design] minimize", "[design] checks."


def target_betas(study: Study, targets: float | dict[str, float] | None) -> dict[str, float]:
    """A target for each limit state that has one."""
    return dict.fromkeys(study.limit_states, targets) if isinstance(targets, float | int) else dict(targets or {})


def _known_limit_states(study: Study, names: Any) -> None:
    for name in names:
        if name not in study.settings.limit_states:
            raise Bad(f"names {name}, which is not under [limit_states]. {suggest(name, study.settings.limit_states)}")


def _read_bounds(study: Study, table: str, entries: dict[str, list[Any]], faults: Faults) -> None:
    """Bounds of inputs that an analysis sets. One with no value of its own starts in the middle."""
    for name, entry in entries.items():
        with faults.at(f"{table}.{name}"):
            spec, doc = study.model.inputs.get(name), study.settings
            if name in (*doc.grid, *doc.derived, *doc.outputs, *study.bounds) or study.describe(name).choices:
                raise Bad("must be a plain number, under [inputs] or left out there, and be set by one analysis only.")
            if not name.isidentifier() or (spec is not None and spec.whole):
                raise Bad("must name an input that can take any value in its range.")
            (low, unit), (high, _) = (quantity(value, study.describe(name).unit) for value in entry)
            if low >= high:
                raise Bad("needs [lower, upper], with lower below upper.")
            if spec is not None:
                values.check(np.array([low, high]), spec)
            study.bounds[name], study.units[name] = (low, high), unit
            has_default = spec is not None and spec.default_text and table != "[design] vary"
            if not has_default and name not in (*doc.inputs, *study.inputs):
                study.inputs[name] = np.float64((low + high) / 2)
                if table != "[tests] fit":
                    faults.warn(
                        f"{table}.{name}",
                        f"is not under [inputs], so other analyses take it as {study.inputs[name]:g}.",
                    )


def _read_formula(study: Study, key: str, entry: Any, faults: Faults) -> None:
    with faults.at(key):
        found = expressions.parse(entry)
        if key.startswith(CHECK) and not found.is_condition:
            raise Bad('is not a condition. Write a comparison, as in "phi * moment_capacity >= demand".')
        study.formulas[key] = found


def _read_design(study: Study, faults: Faults) -> None:
    design = study.settings.design
    assert design is not None
    _read_bounds(study, "[design] vary", design.vary, faults)
    for name in design.choose:
        if name not in study.settings.grid:
            way = f"To size a continuous input, write vary = {{ {name} = [LOWER, UPPER] }}."
            faults.add(
                "[design] choose",
                f"names {name}, which is not an axis. {suggest(name, study.settings.grid)} {way}",
            )
    free = list(dict.fromkeys([*design.choose, *design.vary]))
    if not free or not (design.checks or design.target_beta):
        faults.add("[design]", "needs choose or vary, and checks or a target_beta.")
    elif design.minimize is None and (len(free) > 1 or study.describe(free[0]).choices):
        faults.add(COST, "is missing. Give the cost as an expression.")
    else:
        _read_formula(study, COST, free[0] if design.minimize is None else design.minimize, faults)
    for name, entry in design.checks.items():
        _read_formula(study, CHECK + name, entry, faults)
    with faults.at("[design] target_beta"):
        _known_limit_states(study, target_betas(study, design.target_beta))
        if design.target_beta and not study.settings.limit_states:
            raise Bad("needs a limit state. Add one under [limit_states].")


def read(study: Study, file: FactorFile | None, faults: Faults) -> None:
    doc = study.settings
    if doc.tests is not None:
        _read_bounds(study, "[tests] fit", doc.tests.fit, faults)
    if doc.calibration is not None:
        _read_bounds(study, "[calibration] factors", doc.calibration.factors, faults)
        with faults.at("[calibration] limit_state"):
            if doc.calibration.limit_state is None and len(doc.limit_states) != 1:
                raise Bad("is missing. Name the entry of [limit_states] to calibrate for.")
            _known_limit_states(study, filter(None, [doc.calibration.limit_state]))
        if doc.calibration.weights is not None:
            _read_formula(study, WEIGHTS, doc.calibration.weights, faults)
    if doc.design is not None:
        _read_design(study, faults)
    if doc.reliability is not None:
        with faults.at("[reliability] target_beta"):
            _known_limit_states(study, target_betas(study, doc.reliability.target_beta))
        if not doc.limit_states:
            faults.add(
                "[reliability]",
                'has nothing to work on. Add [limit_states], as in flexure = "capacity - load".',
            )
        if doc.reliability.samples and doc.reliability.method in ("auto", "form", "sorm"):
            faults.warn(
                "[reliability] samples",
                f"has no effect under {doc.reliability.method}. For auto, set target_cov.",
            )
        if doc.reliability.sampler != "random" and doc.reliability.method != "monte_carlo":
            faults.warn("[reliability] sampler", "has an effect only under monte_carlo.")
        if doc.reliability.method == "subset" and (doc.reliability.samples or 0) > 10**6:
            faults.add(
                "[reliability] samples",
                "is the size of one level under subset, and over the limit of 1,000,000. Use fewer.",
            )
    if doc.curves is not None and study.model.curves is Model.curves:
        faults.add("[curves]", "needs the member or the ferrocement model.")
    for name, variable in study.random.items():
        output = variable.model_factor
        if output is None or (doc.tests is not None and output in doc.tests.measured):
            continue
        if file is not None and output in file.model_factors:
            study.random[name] = replace(variable, predictive=file.model_factors[output].predictive)
        elif file is not None or doc.factors is None:
            faults.add(
                f"[random] {name}",
                f"needs tests of {output}. Measure it under [tests], or load factors that hold it.",
            )


def _available(study: Study, name: str) -> bool:
    try:
        trace(study, name)
    except MissingInput:
        return False
    except (Bad, Reported):
        pass
    return True


def _resolve(study: Study, key: str, names: list[str], faults: Faults) -> tuple[str, ...]:
    """Listed outputs as names of the scope. A limit state that shares an output's name is limit_state.NAME."""
    doc = study.settings
    plain = [
        *study.model.outputs,
        *doc.outputs,
        *doc.derived,
        *doc.random,
        *study.model.inputs,
        *study.inputs,
        *doc.inputs,
    ]
    states = {prefix + name: LIMIT_STATE + name for prefix in ("", LIMIT_STATE) for name in doc.limit_states}
    known = states | {name: name for name in plain}
    for name in names:
        if name not in known:
            faults.add(key, f"names {name}, which is not an output. {suggest(name, known)}")
        elif key != "[sweep] outputs" and (study.describe(known[name]).choices or name == "flags"):
            faults.add(
                key,
                f"names {name}, which is a category. Define an output such as \"{name} == 'WORD'\" and list that.",
            )
    return tuple(dict.fromkeys(known[name] for name in names if name in known))


def _all_outputs(study: Study) -> tuple[str, ...]:
    """The default sweep: all that the inputs allow."""
    model, own = study.model, (*study.outputs, *study.derived)
    # These are swept even if an input is missing, so that it is reported. A test table may hold the inputs instead.
    first = model.headline[:1] if model.flag_bits else tuple(model.outputs)[:1]
    required = (*first, *own) if study.settings.tests is None else ()
    offered = [*(name for name in model.outputs if name not in study.nominal_names()), *own]
    found = tuple(name for name in offered if name in required or _available(study, name))
    return found if found or model.name else tuple(LIMIT_STATE + name for name in study.limit_states)


def choose_outputs(study: Study, faults: Faults) -> None:
    doc, model, listed = study.settings, study.model, study.settings.sweep.outputs
    swept = _all_outputs(study) if listed is None else _resolve(study, "[sweep] outputs", listed, faults)
    study.reports["sweep"] = tuple(name for name in swept if name not in study.grid and name != "flags")
    main = [n for n in swept if n in study.outputs or n in (model.headline or model.outputs) or doc.sweep.outputs]
    main = [name for name in main if not study.describe(name).choices and name != "flags"]
    for table in ("uncertainty", "sensitivity"):
        if (entry := getattr(doc, table)) is not None:
            default = tuple(main) or tuple(LIMIT_STATE + name for name in study.limit_states)
            study.reports[table] = (
                _resolve(study, f"[{table}] outputs", entry.outputs, faults) if entry.outputs else default
            )
            if not study.reports[table] and not entry.outputs:
                faults.add(f"[{table}] outputs", "is missing, and there is no default. List the outputs.")


def sensitivity_over(study: Study) -> list[str]:
    entry = study.settings.sensitivity
    return (
        []
        if entry is None
        else list(dict.fromkeys(entry.over)) or ["random" if study.settings.random or study.random else "grid"]
    )


def label(study: Study, name: str) -> str:
    """What a name of the scope is called in the results."""
    short = name.removeprefix(LIMIT_STATE)
    taken = short in (*study.model.outputs, *study.model.inputs, *study.nominal_names())
    return name if taken else short
