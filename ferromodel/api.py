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
    """Compute a model's outputs for the given inputs, without a study.

    Parameters
    ----------
    model : str or callable
        The name of a model, such as "member", or an elementwise NumPy function of your own.
    outputs : str or sequence of str, optional
        The names of the outputs. By default, all that the given inputs allow.
    **inputs : float, str, array or xarray.DataArray
        The model's inputs, by name. Plain numbers are in N, mm and MPa, so a moment is in N·mm. The command
        `ferromodel models NAME` lists the unit of each. Text may state a unit, as in "6 kN*m", and so may a
        DataArray, in its attribute `units`. DataArrays broadcast by dimension name. None counts as not given.

    Returns
    -------
    xarray.Dataset
        One variable for each output, with its unit in the attribute `units`. It is lazy if an input is a dask array.

    Raises
    ------
    StudyError
        If a name is not known, a needed input is missing, a value is impossible, or the arrays do not fit together.

    Warns
    -----
    UserWarning
        If a value may not be the one that you meant.
    """
    return evaluation.evaluate(model, outputs, inputs)


def load_study(source: PathLike | Mapping[str, Any], *, allow_code: bool = False, strict: bool = False) -> Study:
    """Read a study and check it, without running it.

    Parameters
    ----------
    source : str, path or dict
        A study file, or a dict of the same shape. Plain numbers are in N, mm and MPa. The files that it names are
        looked for from the study file's folder, or for a dict from the current folder.
    allow_code : bool, default False
        Whether a model given as "file.py:name" may be loaded. That runs the file with your rights.
    strict : bool, default False
        Whether to refuse a study that raises a doubt. A doubt says that a number may not be the one that you meant.

    Returns
    -------
    Study
        The checked study, for `run` or `explain`.

    Raises
    ------
    StudyError
        If the study or a file that it reads has faults. The error lists all that were found.

    Warns
    -----
    UserWarning
        Once for each doubt.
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
    """Run every analysis of a study.

    `workers`, `scheduler` and `block_size` change no result. With neither `workers` nor `scheduler`, the run uses
    the active dask client, or else every core.

    Parameters
    ----------
    study : Study, str, path or dict
        A loaded study, a study file, or a dict of the same shape. For a model in a Python file, first call
        `load_study` with `allow_code=True`.
    out : str or path, optional
        The folder for the results. A run that was interrupted there is resumed. By default no results are written.
    workers : int, optional
        The number of threads on this machine, from 1 to 1024.
    scheduler : str, optional
        The address of a dask.distributed scheduler. It cannot be given together with `workers`.
    block_size : int, optional
        The largest number of cells in one task. A cell is one combination of the values of the axes.
    report : bool, default True
        Whether to write the report, the figures and the summary too. It counts only with `out`.
    strict : bool, default False
        Whether to refuse a study that raises a doubt.

    Returns
    -------
    xarray.DataTree
        The results, in groups such as "sweep" and "reliability". Values are in N, mm and MPa, and each variable has
        its unit in the attribute `units`.

    Raises
    ------
    StudyError
        If the study or an option has a fault, or `out` is used by another run or has other files in the way.
    RunError
        If the run cannot be finished, as when the disk has too little room or the cluster fails.
    OSError
        If a file cannot be written. Earlier results in `out` stay as they were.

    Warns
    -----
    UserWarning
        For all that needs attention. Warnings about the results are also kept in their attribute `warnings`.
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
    """Open the results of a finished run.

    Parameters
    ----------
    path : str or path
        The folder that the run wrote, or the store `results.zarr` in it.

    Returns
    -------
    xarray.DataTree
        The results as `run` returned them, in N, mm and MPa. Large variables are dask arrays, which are read on use.

    Raises
    ------
    StudyError
        If there are no results, or they are unfinished, damaged or of a newer format.
    """
    return stored_results(paths.given(path))


def _names(results: Sequence[PathLike | xr.DataTree]) -> list[str]:
    """The folders' names or the studies' titles, numbered if two are alike."""
    names = [
        one.attrs["title"] if isinstance(one, xr.DataTree) else paths.given(one).absolute().name for one in results
    ]
    return names if len(set(names)) == len(names) else [f"{number}: {name}" for number, name in enumerate(names, 1)]


def compare(*results: PathLike | xr.DataTree, to: PathLike | None = None) -> xr.DataTree:
    """Put the results of several studies side by side, on the cells that they share.

    Parameters
    ----------
    *results : str, path or xarray.DataTree
        Two or more results, or the folders that hold them.
    to : str or path, optional
        A folder for tables and overlaid figures. By default nothing is written.

    Returns
    -------
    xarray.DataTree
        The results along a new axis, `study`, in N, mm and MPa. The attribute `differences` lists what differs in
        their studies.

    Raises
    ------
    StudyError
        If fewer than two results are given, they cannot be opened or joined, or `to` cannot be used.
    RunError
        If a file in `to` is open in another program.
    OSError
        If a file cannot be written.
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
    """Work one cell through, as a calculation sheet for a checker.

    Parameters
    ----------
    source : Study, str, path or dict
        A loaded study, a study file, a dict of the same shape, or a folder of results.
    at : dict, optional
        The cell, as values by the names of axes. Plain numbers are in N, mm and MPa, and text may state a unit, as
        in "30 kN". Any other axis has the value of the chosen design, or else its last value.
    to : str or path, optional
        An .html file to which the sheet is also written.
    language : {"en", "id"}, optional
        English or Indonesian. By default, the language of the study.
    allow_code : bool, default False
        Whether a model given as "file.py:name" may be loaded. That runs the file with your rights.

    Returns
    -------
    str
        The sheet as text.

    Raises
    ------
    StudyError
        If the study or an option has a fault, or if stored results no longer agree with their study and its files.
    RunError
        If `to` is open in another program.
    OSError
        If `to` cannot be written. An earlier file of that name stays as it was.
    """
    from . import explanation

    study = source._plan if isinstance(source, Study) else source
    page = None if to is None else paths.given(to)
    return explanation.explain(study, at or {}, page, language, (), allow_code)[0]
