"""One calculation sheet, from a study or from its results, to its text and its page."""

from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import Any

from .calculation import found
from .calculation.sheet import Calculation, work
from .engine import paths, schedulers, store
from .engine.folder import find_store
from .engine.runner import Runner
from .errors import StudyError, suggest
from .report.sheet import page
from .report.sheet.text import text
from .study.file.source import PathOrDict
from .workflow.load import load
from .workflow.plan import Plan

_LANGUAGES = ("en", "id")


def _of_results(folder: Path, at: Mapping[str, Any], changes: Sequence[str], allow_code: bool) -> Calculation:
    if changes:
        way = f"To change an entry, explain {folder / 'study.toml'}."
        raise StudyError(f"{folder}: --set cannot be used on results, as the sheet would not be theirs. {way}")
    results = store.expand(store.read(find_store(folder)))
    plan = found.stored_plan(folder.parent if folder.name == store.NAME else folder, results, allow_code)
    return work(plan, found.in_results(plan, results), at)


def sheet_of(
    source: Plan | PathOrDict, at: Mapping[str, Any], changes: Sequence[str] = (), allow_code: bool = False
) -> Calculation:
    with schedulers.one_blas_thread():
        if not isinstance(source, Plan | Mapping) and paths.given(source).is_dir():
            return _of_results(paths.given(source), at, changes, allow_code)
        plan = source if isinstance(source, Plan) else load(source, changes, allow_code)
        return work(plan, found.afresh(plan, Runner(schedulers.available_cores(), None, None, None, None)), at)


def explain(
    source: Plan | PathOrDict,
    at: Mapping[str, Any],
    to: Path | None,
    language: str | None,
    changes: Sequence[str] = (),
    allow_code: bool = False,
) -> tuple[str, str]:
    """The sheet's text, and its opening: the doubts, the cell and the summary. With `to`, its page is written too."""
    if language not in (None, *_LANGUAGES):
        raise StudyError(f"language = {language!r} is not known. {suggest(language, _LANGUAGES)}")
    if to is not None:
        page.require_usable(to)
    sheet = sheet_of(source, at, changes, allow_code)
    if to is not None:
        page.write(sheet, to, language)
    return text(sheet, language), text(sheet, language, only_opening=True)
