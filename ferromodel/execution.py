"""One run of a plan from start to end: its workers, its room on disk, and the files that it leaves."""

import hashlib
import json
import os
import shutil
import uuid
from contextlib import ExitStack
from pathlib import Path
from typing import Any, NamedTuple

import dask
import xarray as xr

from .engine import cluster, schedulers, store
from .engine.folder import ResultsFolder, find_store
from .engine.release import RELEASE
from .engine.runner import Progress, Runner
from .errors import RunError, StudyError
from .report.second_process import SecondProcess
from .workflow.plan import Plan
from .workflow.run import run

_MOST_WORKERS = 1024


class Finished(NamedTuple):
    results: xr.DataTree
    findings: list[str]
    rows: list[Any]
    notes: list[str]  # about the run itself, not its results
    warnings: list[str]  # all that needs attention, other than the study's doubts and notes


def stored_results(path: Path) -> xr.DataTree:
    return store.expand(store.read(find_store(path)))


def _require_memory(plan: Plan) -> None:
    import psutil

    if plan.nbytes > psutil.virtual_memory().total / 2:
        size = f"{plan.nbytes / 1e9:.3g} GB"
        raise StudyError(f"{plan.study.source}: the results take {size}, too much to hold in memory. Pass out=DIR.")


def _require_disk(plan: Plan, out: Path) -> None:
    # Finished blocks are kept until the store is whole, and those of an earlier attempt are reused.
    needed = 2 * plan.nbytes
    free = shutil.disk_usage(out).free + sum(file.stat().st_size for file in out.glob(".ferromodel/blocks/*/*/*"))
    if needed > free:
        raise RunError(
            f"{out}: the run needs up to {needed / 1e9:.3g} GB of disk space, and {free / 1e9:.3g} GB is free. "
            "Free some, or use a smaller grid."
        )


def _file_names(plan: Plan, report: bool) -> list[str]:
    names = [store.NAME, "study.toml"]
    if plan.writes_factors:
        names.append("factors.toml")
    if report:
        names += ["report.html", "summary.csv"]
    return names


def _checkpoint_key(plan: Plan) -> str:
    # A Python function can change unseen between runs, so its blocks are never reused.
    content = uuid.uuid4().hex if callable(plan.study.settings.model) else plan.origin.hash
    return hashlib.sha256(f"{content} {RELEASE}".encode()).hexdigest()[:16]


def _warnings(plan: Plan, tree: xr.DataTree) -> list[str]:
    return [text for text in json.loads(tree.attrs["warnings"]) if text not in (*plan.doubts, *plan.notes)]


def _sheet_of_design(plan: Plan, tree: xr.DataTree) -> tuple[str, list[str]]:
    """The sheet for the report, or a warning in its place. The results do not rest on it, so it ends no run."""
    if "design" not in tree.children:
        return "", []
    try:
        from .calculation import found, sheet
        from .report.sheet import page

        return page.part_of_report(sheet.work(plan, found.in_results(plan, tree), {})), []
    except Exception as error:
        if os.environ.get("FERROMODEL_DEBUG"):
            raise
        return "", [
            f"The report has no calculation sheet, because making it failed ({type(error).__name__}: {error}). "
            "The results are complete. Set FERROMODEL_DEBUG=1 for details, and please report it."
        ]


def _stage(plan: Plan, runner: Runner, staging: Path, report: bool, second: SecondProcess) -> Finished:
    """Run, and write every file into `staging`."""
    tree = run(plan, runner, second.draw if second.process else None)
    second.draw(tree)
    store.write(tree, staging / store.NAME)
    stored = store.expand(store.read_back(tree, staging / store.NAME))
    (staging / "study.toml").write_text(plan.origin.resolved, encoding="utf-8")
    if tree.attrs["factors"]:
        (staging / "factors.toml").write_text(tree.attrs["factors"], encoding="utf-8")
    if not report:
        return Finished(stored, [], [], [], _warnings(plan, tree))
    from .report.publish import write_report

    sheet, sheet_warnings = _sheet_of_design(plan, tree)
    shown = store.expand(tree)
    # They are about this report, so the store does not keep them.
    shown.attrs["warnings"] = json.dumps([*json.loads(tree.attrs["warnings"]), *sheet_warnings])
    findings, rows = write_report(shown, staging, sheet, second.drawn)
    return Finished(stored, findings, rows, [], [*_warnings(plan, tree), *sheet_warnings])


def _stored_run(plan: Plan, runner: Runner, out: Path, report: bool, second: SecondProcess) -> Finished:
    with ResultsFolder(out).locked() as folder:
        folder.require_free(_file_names(plan, report))
        folder.require_unlocked()
        _require_disk(plan, out)
        folder.stage(plan.origin.copies)
        runner.checkpoints = folder.checkpoints(_checkpoint_key(plan))
        finished = _stage(plan, runner, folder.staging, report, second)
        folder.commit(replace_all=True)
        notes = [f"A file that was not as the last run left it was kept as {path}." for path in folder.kept]
        if runner.resumed:
            notes.insert(0, f"Resumed: {runner.resumed:,} block(s) had been finished already.")
        if any(array.chunks for node in finished.results.children.values() for array in node.data_vars.values()):
            finished = finished._replace(results=stored_results(out))  # they were still on disk, and have moved
        return finished._replace(notes=notes)


def _check_options(workers: int | None, scheduler: str | None, block_size: int | None) -> None:
    if workers is not None and not (isinstance(workers, int) and 1 <= workers <= _MOST_WORKERS):
        raise StudyError(f"workers = {workers} is not usable. Give a whole number from 1 up to {_MOST_WORKERS}.")
    if block_size is not None and not (isinstance(block_size, int) and 1 <= block_size <= 2**40):
        raise StudyError(f"block_size = {block_size} is not usable. Give a whole number from 1 up.")
    if workers and scheduler:
        raise StudyError("workers sets local threads, and scheduler a cluster. Give one of the two.")


def execute(
    plan: Plan,
    out: Path | None,
    workers: int | None,
    scheduler: str | None,
    block_size: int | None = None,
    report: bool = True,
    progress: Progress | None = None,
    second: SecondProcess | None = None,
) -> Finished:
    _check_options(workers, scheduler, block_size)
    with ExitStack() as stack:
        if scheduler:
            client = stack.enter_context(cluster.connect(scheduler))
        else:
            client = None if workers else cluster.active_client()
        runner = Runner(workers or schedulers.available_cores(), client, None, block_size, progress)
        # Files are read and written here, never by a cluster's workers.
        stack.enter_context(dask.config.set(scheduler="threads", num_workers=runner.workers))
        stack.enter_context(schedulers.one_blas_thread())
        if out is not None:
            return _stored_run(plan, runner, out, report, second or SecondProcess())
        _require_memory(plan)
        tree = run(plan, runner)
        return Finished(store.expand(tree), [], [], [], _warnings(plan, tree))
