"""The study stays within what its factors were calibrated for."""

from collections.abc import Collection, Iterable, Mapping, Sequence
from contextlib import suppress

import numpy as np

from ferromodel.errors import suggest
from ferromodel.faults import Faults, Reported, joined
from ferromodel.models.declare import MissingInput
from ferromodel.study.building.free_inputs import with_stand_ins
from ferromodel.study.evaluation.tracing import extent, trace
from ferromodel.study.formulas.expressions import Expression
from ferromodel.study.random.factors import Equation, FactorFile, Ranges
from ferromodel.study.study import ParsedStudy

from . import equations
from .names import expressions
from .requests import Traced


def model_factors_have_tests(study: ParsedStudy, measured: Collection[str], faults: Faults) -> None:
    """`measured` are the outputs that the study's own tests measure."""
    held = study.factor_file.model_factors if study.factor_file else {}
    for name, variable in study.random.items():
        output = variable.model_factor
        if output is not None and output not in (*measured, *held):
            way = "Measure it under [tests], or load factors that hold it."
            faults.add(f"[random] {name}", f"needs tests of {output}. {way}")


def extrapolated_names_exist(study: ParsedStudy, faults: Faults) -> None:
    known = [*study.written_names(), *study.inputs, *study.model.inputs]
    for name in study.settings.extrapolate:
        if name not in known:
            faults.add("extrapolate", f"names {name}, which is no input or factor. {suggest(name, known)}")


def report_extrapolation(
    study: ParsedStudy, key: str, lead: str, departures: Mapping[str, str], faults: Faults
) -> None:
    """A doubt for those of the `departures`, by name, that the study does not own up to, and a note for the rest."""
    accepted = study.settings.extrapolate
    if known := [text for name, text in departures.items() if name in accepted]:
        faults.note(key, f"{lead}: {'; '.join(known)}.")
    if names := [name for name in departures if name not in accepted]:
        listed = ", ".join(f'"{name}"' for name in (*accepted, *names))
        way = (
            f"Stay within what was tested and calibrated, or accept the risk with extrapolate = [{listed}] at the top."
        )
        faults.doubt(key, f"{lead}: {'; '.join(departures[name] for name in names)}. {way}")


def values_here(study: ParsedStudy, name: str) -> np.ndarray | None:
    """The numbers or codes that a name takes in the study, if it has any."""
    if name in study.bounds:
        return np.array(study.bounds[name])
    try:
        values = np.ravel(extent(study, name))
    except (MissingInput, Reported):
        return None
    return values if values.dtype.kind in "fi" else None


def parts_in(study: ParsedStudy, outputs: Iterable[str]) -> list[str]:
    """The parts that the study's members have, and that act on some of these outputs."""
    searched = with_stand_ins(study, study.bounds)
    read: set[str] = set()
    for output in outputs:
        with suppress(MissingInput, Reported):
            read |= trace(searched, output).names
    present = {part: values_here(study, part) for part in study.model.parts if part in read}
    return [part for part, values in present.items() if values is not None and np.any(values)]


def _span(low: float, high: float) -> str:
    return f"{low:g}" if low == high else f"{low:g} to {high:g}"


def outside(study: ParsedStudy, ranges: Ranges, read: Collection[str]) -> dict[str, str]:
    departures = {}
    for name, (low, high) in ranges.items():
        here = values_here(study, name) if name in (*read, *study.model.parts) else None
        if here is not None and (here.min() < low - 1e-9 * abs(low) or here.max() > high + 1e-9 * abs(high)):
            departures[name] = f"{name} is {_span(here.min(), here.max())} (there {_span(low, high)})"
    # A default that follows from an input which is named here already would only repeat it.
    defaults = [name for name in departures if name in study.model.inputs and name not in study.nominal_names()]
    repeats = [name for name in defaults if (trace(study, name).names - {name}) & departures.keys()]
    return {name: text for name, text in departures.items() if name not in repeats}


def _within_range(study: ParsedStudy, file: FactorFile, read: Collection[str], faults: Faults) -> None:
    calibrated_on = [name for equation in file.equations.values() for name in equation.resistances]
    used = [variable.model_factor for variable in study.random.values() if variable.model_factor in file.model_factors]
    outputs = {
        "tests": [output for output in used or file.model_factors if output is not None],
        "calibration": calibrated_on or study.model.headline[:1],
    }
    for purpose, ranges in file.range.items():
        # A part that was absent throughout was never read, so the file has no range for it.
        absent = {part: (0.0, 0.0) for part in parts_in(study, outputs[purpose]) if part not in ranges}
        departures = outside(study, ranges | absent, read)
        report_extrapolation(study, "factors", f"are used outside the range of their {purpose}", departures, faults)
    departures = {}
    for name, words in file.choices.items():
        codes = values_here(study, name) if name in read and study.describe(name).choices else None
        if codes is not None and (others := {study.describe(name).choices[code] for code in codes} - set(words)):
            departures[name] = (
                f"they were calibrated with {name} = {', '.join(words)}, and this study uses {min(others)}"
            )
    report_extrapolation(study, "factors", "are used with other choices", departures, faults)


def _departure_from(study: ParsedStudy, factor: str, equation: Equation, key: str, formula: Expression) -> str | None:
    """How a formula that uses `factor` differs from the equation that the factor was calibrated in."""
    used = equations.resistances(study, [formula])
    if used and equation.resistances and not set(used) & set(equation.resistances):
        return f"{factor} belongs to {joined(equation.resistances)}, and {key} uses it with {joined(used)}"
    numbers = equations.load_factors(study, [formula])
    if equation.load_factors and numbers and not set(equation.load_factors) & set(numbers):
        theirs, ours = (joined(f"{number:g}" for number in one) for one in (equation.load_factors, numbers))
        return f"{factor} belongs to load factors of {theirs}, and {key} has {ours}"
    return None


def _in_their_equations(study: ParsedStudy, file: FactorFile, read: Collection[str], faults: Faults) -> None:
    has_checks = any(
        isinstance(request.target, Expression) and request.target.is_condition for request in study.requests
    )
    for factor, value in file.factors.items():
        if factor not in read and has_checks and factor not in study.settings.extrapolate:
            way = f'Use it there, or write extrapolate = ["{factor}"] at the top to design without it.'
            faults.doubt("factors", f"hold {factor} = {value:.4g}, which no check of the design reads. {way}")
        equation = file.equations.get(factor)
        if equation is None or factor not in read or factor in study.bounds:
            continue
        formulas = "; ".join(f"{name} = {text}" for name, text in equation.formulas.items()) or equation.limit_state
        faults.note("factors", f"hold {factor} = {value:.4g}, which was calibrated for {formulas}.")
        for key, formula in expressions(study):
            uses_it = factor in equations.names_in(study, [formula])
            if uses_it and (text := _departure_from(study, factor, equation, key, formula)):
                report_extrapolation(study, "factors", "are used in another design equation", {factor: text}, faults)


def _on_their_outputs(study: ParsedStudy, traces: Sequence[Traced], faults: Faults) -> None:
    """A model factor belongs to the output that it was measured on."""
    for request, needs, _ in traces:
        scaled = needs.direct & {*study.model.outputs} - study.nominal_names() - {*study.random}
        for name in needs.random if request.is_limit_state and scaled else ():
            output = study.random[name].model_factor
            if output is None or output not in study.model.outputs or output in needs.computed:
                continue
            with suppress(MissingInput):
                if scaled & trace(study, output).computed & {*study.model.headline}:
                    continue  # as a factor on load_capacity suits moment_capacity
            departure = f"it was measured on {output}, and {request.label} reads {joined(sorted(scaled))}"
            report_extrapolation(study, f"[random] {name}", "is used on another output", {name: departure}, faults)


def doubt_use(study: ParsedStudy, traces: Sequence[Traced], faults: Faults) -> None:
    _on_their_outputs(study, traces, faults)
    file = study.factor_file
    if file is None:
        return
    if file.target is not None and not file.target.reached:
        shortfall = f"did not reach their target β of {file.target.target_beta:g} when they were calibrated."
        faults.doubt("factors", f"{shortfall} Calibrate them again with wider bounds, or for a target within reach.")
    read = {name for traced in traces if traced.request.rows is None for name in traced.needs.names}
    _within_range(study, file, read, faults)
    _in_their_equations(study, file, read, faults)
