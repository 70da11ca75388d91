"""Figures from a stored run, with no new run."""

import re
from collections.abc import Sequence
from pathlib import Path
from typing import Any, NamedTuple

import xarray as xr

from ferromodel.engine import paths, renaming, store
from ferromodel.engine.folder import ResultsFolder, find_store
from ferromodel.errors import StudyError
from ferromodel.faults import Bad
from ferromodel.study.building.figure_settings import require_drawable, size_in_mm

from . import gallery, look
from .publish import write_figures


class FigureRequest(NamedTuple):
    """As the command line describes it. With nothing set, it stands for every default figure."""

    kind: str | None
    subject: str | None
    options: dict[str, Any]
    facet: str | None


def parse_slice(assignments: Sequence[str]) -> dict[str, str]:
    pairs = [text.partition("=") for text in assignments]
    if not all(axis and value for axis, _, value in pairs):
        raise StudyError("--at takes AXIS=VALUE, as in --at cycles=1e6. Repeat it for each axis.")
    return {axis.strip(): value.strip() for axis, _, value in pairs}


def parse_look(
    language: str | None, labels: Sequence[str], size: str | None, dpi: int | None, hidden: Sequence[str]
) -> dict[str, Any]:
    """The command line's changes to [figures]. `hidden` names what is turned off."""
    changes: dict[str, Any] = dict.fromkeys(hidden, False)
    pairs = [text.partition("=") for text in labels]
    if not all(name and text for name, _, text in pairs):
        raise StudyError('--label takes NAME=TEXT, as in --label "v_f=Volume fraction". Repeat it for each name.')
    changes["labels"] = {name.strip(): text.strip() for name, _, text in pairs}
    if dpi is not None and not 30 <= dpi <= 1200:
        raise StudyError(f"--dpi {dpi} is not usable. Give 30 to 1200.")
    if size is not None:
        sides = re.fullmatch(r"([\d.,]+) *([a-z]*) *[x×] *([\d.,]+) *([a-z]*)", size.strip().lower())
        if sides is None:
            raise StudyError(f"--size {size} is not a size. Write it as in 16x10cm.")
        try:
            changes["size"] = size_in_mm([f"{sides[1]} {sides[2] or sides[4]}", f"{sides[3]} {sides[4]}"])
        except Bad as fault:
            raise StudyError(f"--size {fault}") from None
    return changes | {key: value for key, value in (("language", language), ("dpi", dpi)) if value is not None}


def changed_look(results: xr.DataTree, changes: dict[str, Any]) -> look.Look:
    changed = look.from_results(results, changes)
    try:
        require_drawable(changed.size, changed.dpi)
    except Bad as fault:
        raise StudyError(f"That size and dpi {fault}") from None
    return changed


def redraw(
    path: Path,
    figure: FigureRequest,
    formats: Sequence[str],
    to: Path | None,
    look_changes: dict[str, Any],
) -> list[Path]:
    """The figure described, or every default figure if none is. Returns the files written."""
    path = paths.given(path)
    results = store.expand(store.read(find_store(path)))
    with look.using(changed_look(results, look_changes)):
        return _write(results, path, figure, formats, to)


def _write(
    results: xr.DataTree, path: Path, figure: FigureRequest, formats: Sequence[str], to: Path | None
) -> list[Path]:
    kind, subject, options, facet = figure
    if to is not None:
        to = paths.given(to)
        suffix = to.suffix.lower().removeprefix(".")
        if suffix not in gallery.FORMATS or set(formats) - {suffix}:
            raise StudyError(f"--to {to} must end in .png, .svg or .pdf, which sets the format.")
        _, drawn = gallery.chosen(results, kind, subject, options, facet, [suffix])
        with renaming.whole(to) as partial:
            partial.write_bytes(drawn[suffix])
        return [to]
    formats = formats or ["png"]
    if kind or subject or facet or any(options.values()):
        name, drawn = gallery.chosen(results, kind, subject, options, facet, formats)
        figures = {name: drawn}
    else:
        figures = gallery.defaults(results, formats)
    with ResultsFolder(path.parent if (path / ".zgroup").is_file() else path).locked() as folder:
        names = write_figures(folder.staging, figures)
        folder.commit(replace_all=False)
    return [folder.path / name for name in names]
