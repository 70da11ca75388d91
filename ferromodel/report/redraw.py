"""Figures from a stored run, with no new run."""

from collections.abc import Sequence
from pathlib import Path
from typing import Any

from ..engine import paths, renaming, store
from ..engine.folder import Folder, find_store
from ..errors import StudyError
from . import gallery
from .publish import write_figures


def parse_slice(assignments: Sequence[str]) -> dict[str, str]:
    pairs = [text.partition("=") for text in assignments]
    if not all(axis and value for axis, _, value in pairs):
        raise StudyError("--at takes AXIS=VALUE, as in --at cycles=1e6. Repeat it for each axis.")
    return {axis.strip(): value.strip() for axis, _, value in pairs}


def redraw(
    path: Path,
    kind: str | None,
    subject: str | None,
    options: dict[str, Any],
    facet: str | None,
    formats: Sequence[str],
    to: Path | None,
) -> list[Path]:
    """The figure described, or every default figure if none is. Returns the files written."""
    path = paths.given(path)
    results = store.expand(store.read(find_store(path)))
    if to is not None:
        to = paths.given(to)
        suffix = to.suffix.lower().removeprefix(".")
        if suffix not in gallery.FORMATS or set(formats) - {suffix}:
            raise StudyError(f"--to {to} must end in .png, .svg or .pdf, which sets the format.")
        _, drawn = gallery.chosen(results, kind, subject, options, facet, [suffix])
        to.parent.mkdir(parents=True, exist_ok=True)
        renaming.probe([to])
        to.write_bytes(drawn[suffix])
        return [to]
    formats = formats or ["png"]
    if kind or subject or facet or any(options.values()):
        name, drawn = gallery.chosen(results, kind, subject, options, facet, formats)
        figures = {name: drawn}
    else:
        figures = gallery.defaults(results, formats)
    with Folder(path.parent if (path / ".zgroup").is_file() else path).locked() as folder:
        names = write_figures(folder.staging, figures)
        folder.commit(replace_all=False)
    return [folder.path / name for name in names]
