"""From a file or a dict to a checked study with its plan. Every fault is reported at once."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import Any

from ferromodel.analyses.registry import ANALYSES, DOCUMENT
from ferromodel.analyses.shared.analysis import Analysis, Reading
from ferromodel.errors import StudyError
from ferromodel.faults import Faults
from ferromodel.reading.files import InputFolder
from ferromodel.study.building import correlation, definitions, free_inputs
from ferromodel.study.building.model_choice import named_model
from ferromodel.study.building.unit_inference import Inference
from ferromodel.study.checks import (
    cells,
    factor_use,
    following,
    frozen,
    held,
    member,
    names,
    requests,
    scatter,
    typed_numbers,
    unused,
)
from ferromodel.study.file import source, validation
from ferromodel.study.file.schema import Document
from ferromodel.study.file.source import PathOrDict, WrittenStudy
from ferromodel.study.study import NAME_TABLES, ParsedStudy

from . import plan
from .plan import Plan

Analyses = dict[str, Analysis]


def _tables(document: Document) -> dict[type[Analysis], Any]:
    """The analyses that the study turns on, each with its table."""
    return {kind: table for kind in ANALYSES if (table := getattr(document, kind.name)) is not None}


def _definitions(document: Document, folder: InputFolder, allow_code: bool, faults: Faults) -> ParsedStudy:
    model = None
    with faults.at("model"):
        model = named_model(document, folder, allow_code)
    if model is None:
        raise StudyError(*faults.errors)
    study = definitions.read(document, model, folder, faults)
    for kind, table in _tables(document).items():
        if free := kind.free_inputs(table):
            study = free_inputs.read(study, free, faults)
    return study


def _read_analyses(reading: Reading) -> Analyses:
    analyses: Analyses = {}
    for kind, table in _tables(reading.study.settings).items():
        analyses[kind.name] = kind.read(table, reading._replace(earlier=dict(analyses)))
    return analyses


def _with_requests(study: ParsedStudy, analyses: Mapping[str, Analysis]) -> ParsedStudy:
    return replace(
        study, requests=tuple(request for analysis in analyses.values() for request in analysis.requests(study))
    )


def _check_names(study: ParsedStudy, analyses: Analyses, cut: set[str], written: WrittenStudy, faults: Faults) -> None:
    if "factors" not in cut:
        measured = [output for analysis in analyses.values() for output in analysis.measured_outputs()]
        factor_use.model_factors_have_tests(study, measured, faults)
    factor_use.extrapolated_names_exist(study, faults)
    unread_text = written.text if faults.errors else ""
    names.all_are_defined(study, cut, faults)
    names.words_are_compared(study, faults)
    named_axes = [axis for analysis in analyses.values() for axis in analysis.named_axes()]
    names.all_are_used(study, named_axes, cut, unread_text, faults)
    for analysis in analyses.values():
        for axis in set(analysis.result_names()) & set(study.grid):
            faults.add(f"[grid] {axis}", f"is also a name in the results of [{analysis.name}]. Rename it.")


def _found_first(study: ParsedStudy) -> list[str]:
    free = [kind.free_inputs(table) for kind, table in _tables(study.settings).items()]
    return [name for inputs in free if inputs and inputs.found_first for name in inputs.bounds]


def _check_each_kind(study: ParsedStudy, traces: list[requests.Traced], faults: Faults) -> None:
    """Each listed case and each specimen raises the doubts that it would raise alone."""
    own = [one for one in traces if one.request.rows is None]
    for kind in study.kinds:
        of_kind = own if kind is study else [requests.traced(kind, one.request) for one in own]
        frozen.doubt_frozen_values(kind, of_kind, faults)
        scatter.doubt_entries(kind, faults)
        following.doubt(kind, faults)
        member.doubt_inputs(kind, of_kind, faults)
        member.doubt_sampled_loads(kind, faults)
    for request in study.requests:
        for kind in study.of_rows(request.rows).kinds if request.rows else ():
            member.doubt_inputs(kind, [requests.traced(kind, request)], faults)


def _check_meaning(study: ParsedStudy, traces: list[requests.Traced], faults: Faults) -> None:
    """A study that can be run may still not say what its author meant."""
    _check_each_kind(study, traces, faults)
    member.doubt_moving_loads(study, traces, faults)
    factor_use.doubt_use(study, traces, faults)
    unused.scatter_is_used(study, traces, faults)
    unused.all_is_read(study, traces, _found_first(study), faults)


def load(study_file: PathOrDict, changes: Sequence[str], allow_code: bool) -> Plan:
    faults = Faults(source.label(study_file))
    written = source.read(study_file, changes, DOCUMENT.model_fields, faults)
    document, cut = validation.document(DOCUMENT, written.data, faults)
    study = _definitions(document, written.folder, allow_code, faults)
    if document.factors is not None and study.factor_file is None:
        cut.add("factors")
    units = Inference(study, faults)
    study = units.study_with_units()
    analyses = _read_analyses(Reading(study, written.folder, faults, {}, units))
    study = _with_requests(study, analyses)
    complete = not faults.errors
    _check_names(study, analyses, cut, written, faults)
    if cut & set(NAME_TABLES):
        faults.raise_any()

    traces = requests.all_evaluate(study, complete, faults)
    cells.members_are_possible(study, faults)
    faulty = cells.faulty_variables(study, faults) | {key.removeprefix("random.") for key in cut}
    study = correlation.read(study, faulty, faults)
    reading = Reading(study, written.folder, faults, analyses, units)
    analyses = {name: analysis.checked(reading) for name, analysis in analyses.items()}
    faults.raise_any()

    study = _with_requests(study, analyses)
    held.check(study, [axis for analysis in analyses.values() for axis in analysis.named_axes()], faults)
    typed_numbers.doubt(study, written.typed, written.data, faults)
    _check_meaning(study, traces + requests.of_tables(study), faults)
    faults.raise_any()
    steps = plan.steps(study, list(analyses.values()))
    return Plan(study, source.origin(written, document), steps, tuple(faults.doubts), tuple(faults.notes))
