"""The public functions."""

import os
import warnings
from collections.abc import Callable, Mapping, Sequence
from typing import Any

import xarray as xr

from .engine import paths
from .errors import StudyError
from .execution import execute, stored_results
from .public_study import Study
from .workflow import evaluate as evaluation
from .workflow.load import load

PathLike = str | os.PathLike[str]
__all__ = ["Study", "compare", "evaluate", "explain", "load_study", "open_results", "run"]


def evaluate(
    model: str | Callable[..., Any], /, outputs: str | Sequence[str] | None = None, **inputs: Any
) -> xr.Dataset:
    """A model's `outputs` (default: all that the inputs allow) for numbers, NumPy arrays or DataArrays.

    DataArrays broadcast by dimension name, and the result is lazy if any input is a dask array.
    Plain numbers are in N, mm and MPa. `model` is a name or a vectorised function.
    """
    return evaluation.evaluate(model, outputs, inputs)


def load_study(source: PathLike | Mapping[str, Any], *, allow_code: bool = False, strict: bool = False) -> Study:
    """Read and check a study file, or a dict of the same shape. Raises StudyError with every fault found.

    A model given as "file.py:name" is run only with `allow_code`. Each doubt gives a UserWarning,
    or with `strict` is a fault.
    """
    study = Study(load(source, (), allow_code))
    if strict:
        study._plan.refuse_doubts()
    for text in study.warnings:
        warnings.warn(f"{study.source}: {text}", stacklevel=2)
    return study


def run(
    study: Study | PathLike | Mapping[str, Any],
    out: PathLike | None = None,
    *,
    workers: int | None = None,
    scheduler: str | None = None,
    block_size: int | None = None,
    report: bool = True,
    strict: bool = False,
) -> xr.DataTree:
    """Run a study. With `out` it is stored there, with its report unless `report` is false, and can be resumed.

    It runs on `workers` threads, or on the dask scheduler at the address `scheduler`. With neither it uses
    the active dask client, or else every core. `block_size` is the most cells in one task. None of the three
    changes a result. What needs attention gives a UserWarning, and is kept in the attribute `warnings`.
    With `strict`, a study that raises a doubt is refused.
    """
    study = study if isinstance(study, Study) else load_study(study, strict=strict)
    if strict:
        study._plan.refuse_doubts()
    folder = None if out is None else paths.given(out)
    finished = execute(study._plan, folder, workers, scheduler, block_size, report)
    for text in (*study._plan.notes, *finished.warnings):
        warnings.warn(text, stacklevel=2)
    return finished.results


def open_results(path: PathLike) -> xr.DataTree:
    """The finished results in a folder. Large ones are opened lazily. Raises StudyError if there are none."""
    return stored_results(paths.given(path))


def _names(results: Sequence[PathLike | xr.DataTree]) -> list[str]:
    """The folders' names or the studies' titles, numbered if two are alike."""
    names = [
        one.attrs["title"] if isinstance(one, xr.DataTree) else paths.given(one).absolute().name for one in results
    ]
    return names if len(set(names)) == len(names) else [f"{number}: {name}" for number, name in enumerate(names, 1)]


def compare(*results: PathLike | xr.DataTree, to: PathLike | None = None) -> xr.DataTree:
    """Two or more results, or their folders, on the cells that they share and along a new axis, `study`.

    The attribute `differences` lists what differs in their studies. With `to`, tables and overlaid figures are
    written to that folder.
    """
    from .report.comparison import joining, showing

    if len(results) < 2:
        raise StudyError("compare needs two or more results. Name the folder of each.")
    trees = [one if isinstance(one, xr.DataTree) else open_results(one) for one in results]
    joined = joining.join(dict(zip(_names(results), trees, strict=True)))
    if to is not None:
        showing.write(joined, paths.given(to))
    return joined


def explain(
    source: Study | PathLike | Mapping[str, Any],
    at: Mapping[str, Any] | None = None,
    *,
    to: PathLike | None = None,
    language: str | None = None,
    allow_code: bool = False,
) -> str:
    """The calculation sheet of one cell of a study, or of the results in a folder, as text.

    `at` gives values of axes. The others are those of the chosen design, or else their last. With `to`, the sheet is
    also written to that .html file.
    """
    from . import explanation

    study = source._plan if isinstance(source, Study) else source
    page = None if to is None else paths.given(to)
    return explanation.explain(study, at or {}, page, language, (), allow_code)[0]
