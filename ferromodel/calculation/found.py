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

_PATHS = ("file", "factors", "model")  # keys that name a file, which the stored study does in its own way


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


def _by_content(entry: Any, hashes: Mapping[str, str], key: str = "") -> Any:
    """A study with the hash of each file in place of its name."""
    if isinstance(entry, Mapping):
        return {name: _by_content(value, hashes, name) for name, value in entry.items()}
    if isinstance(entry, list):
        return [_by_content(value, hashes) for value in entry]
    if key not in _PATHS or not isinstance(entry, str):
        return entry
    file, _, function = entry.rpartition(":")  # as in "model.py:function"
    return hashes.get(entry) or (f"{hashes[file]}:{function}" if file in hashes else entry)


def stored_plan(folder: Path, results: xr.DataTree, allow_code: bool) -> Plan:
    """The study that gave the results. It is refused if it, or a file that it reads, is not as it was."""
    way = "Put it back as it was, or run the study again with another --out, which keeps these results."
    path = folder / "study.toml"
    try:
        plan = load(path, (), allow_code)
    except StudyError as error:
        raise StudyError(f"{folder}: the study of these results cannot be read as it was run.", *error.faults) from None
    then, now = json.loads(results.attrs["files"]), plan.origin.files
    if missing := [name for name in then if then[name] not in now.values()]:
        name = next((name for name in now if now[name] not in then.values()), missing[0])
        raise StudyError(f"{folder}: {name} has changed since the run, so the sheet would not be theirs. {way}")
    as_run = {"format": 1, "seed": 0} | parse_toml(results.attrs["study"])
    if _by_content(parse_toml(plan.origin.text), now) != _by_content(as_run, then):
        raise StudyError(f"{path}: has changed since the run, so the sheet would not be that of the results. {way}")
    title = results.attrs["title"]
    origin = plan.origin._replace(title=title, hash=results.attrs["study_hash"])
    return Plan(plan.study, origin, plan.steps, plan.doubts, plan.notes)
