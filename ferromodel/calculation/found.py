"""What a sheet takes from a run: the fitted and calibrated values and the design, found afresh or read from results."""

import json
from collections.abc import Mapping
from pathlib import Path
from typing import Any, NamedTuple

import xarray as xr

from ferromodel.analyses.shared.learned_factors import Learned
from ferromodel.engine.runner import Runner
from ferromodel.errors import StudyError
from ferromodel.reading.toml import parse_toml
from ferromodel.study.random.factors import FactorFile
from ferromodel.workflow.load import load
from ferromodel.workflow.plan import Plan

_PATHS = ("file", "factors", "model")  # keys that the stored study gives as whole paths


class Found(NamedTuple):
    learned: Learned
    design: xr.Dataset | None
    doubts: tuple[str, ...]
    warnings: tuple[str, ...]  # of the analyses that were run, about any cell
    sweep: xr.Dataset | None = None  # stored results, which the sheet must agree with


def afresh(plan: Plan, runner: Runner) -> Found:
    """Runs only the analyses that set a value."""
    study = plan.study
    learned = Learned()
    groups: dict[str, xr.Dataset] = {}
    warnings: list[str] = []
    for step in plan.steps:
        if step.analysis.writes_factors or step.analysis.name == "design":
            outcome = step.analysis.run(study.with_inputs(learned.factors), step.jobs, runner)
            groups |= outcome.groups
            warnings += outcome.warnings
            learned = learned.joined(outcome.learned)
            study = outcome.learned.taught_to(study)
    return Found(learned, groups.get("design"), plan.doubts, tuple(warnings))


def in_results(plan: Plan, results: xr.DataTree) -> Found:
    groups = {name: results[name].to_dataset() for name in ("design", "sweep") if name in results.children}
    learned = Learned()
    if text := results.attrs.get("factors"):
        # The file also carries on what an earlier study found, which the study has read already.
        file = FactorFile.model_validate(parse_toml(text))
        design = getattr(plan.study.settings, "design", None)
        free = set(plan.study.bounds) - set(design.vary if design else ())
        measured = {output for step in plan.steps for output in step.analysis.measured_outputs()}
        learned = Learned(
            inputs={name: value for name, value in file.inputs.items() if name in free},
            model_factors={name: factor for name, factor in file.model_factors.items() if name in measured},
            factors={name: value for name, value in file.factors.items() if name in free},
        )
    doubts = tuple(json.loads(results.attrs.get("doubts", "[]")))
    told = (*doubts, *json.loads(results.attrs.get("notes", "[]")))
    warnings = tuple(text for text in json.loads(results.attrs["warnings"]) if text not in told)
    return Found(
        learned, groups["design"].compute() if "design" in groups else None, doubts, warnings, groups.get("sweep")
    )


def _without_paths(entry: Any, key: str = "") -> Any:
    if isinstance(entry, Mapping):
        return {name: _without_paths(value, name) for name, value in entry.items()}
    if isinstance(entry, list):
        return [_without_paths(value) for value in entry]
    return entry.replace("\\", "/").split("/")[-1] if key in _PATHS and isinstance(entry, str) else entry


def stored_plan(folder: Path, results: xr.DataTree, allow_code: bool) -> Plan:
    """The study that gave the results. It is refused if it, or a file that it reads, is not as it was."""
    way = "Put it back as it was, or run the study again."
    path = folder / "study.toml"
    try:
        plan = load(path, (), allow_code)
    except StudyError as error:
        raise StudyError(f"{folder}: the study of these results cannot be read as it was run.", *error.faults) from None
    as_run = {"format": 1, "seed": 0} | parse_toml(results.attrs["study"])
    if _without_paths(parse_toml(plan.origin.text)) != _without_paths(as_run):
        raise StudyError(f"{path}: has changed since the run, so the sheet would not be that of the results. {way}")
    for name, digest in json.loads(results.attrs["files"]).items():
        if digest not in plan.origin.files.values():
            raise StudyError(f"{folder}: {name} has changed since the run, so the sheet would not be theirs. {way}")
    title = results.attrs["title"]
    origin = plan.origin._replace(title=title, hash=results.attrs["study_hash"])
    return Plan(plan.study, origin, plan.steps, plan.doubts, plan.notes)
