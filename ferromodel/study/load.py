"""From a file or a dict to a checked Study."""

import copy
import hashlib
import os
from collections.abc import Mapping, Sequence
from contextlib import suppress
from dataclasses import replace
from pathlib import Path
from typing import Any

import numpy as np

from ..errors import StudyError, suggest
from ..faults import Bad, Faults, shown
from ..models import MODELS, custom
from ..models.declare import Model
from ..reading import files
from ..reading.limits import TOML_BYTES
from ..reading.quantities import quantity
from ..reading.toml import dump_toml, parse_toml
from . import (
    cell_checks,
    checks,
    factors,
    grid,
    limits,
    measurements,
    names,
    overrides,
    schema,
    settings,
    shape,
    specimens,
)
from .study import Study


def _plain(value: Any, depth: int = 0) -> Any:
    """A dict's values as TOML would give them."""
    if depth > 12:
        raise Bad("is nested too deeply. Follow the shape of a study file.")
    if isinstance(value, Mapping):
        return {str(key): _plain(v, depth + 1) for key, v in value.items() if v is not None}
    if isinstance(value, list | tuple | range):
        return [_plain(v, depth + 1) for v in value]
    if hasattr(value, "__array__"):
        return np.asarray(value).tolist()
    return os.fspath(value) if isinstance(value, os.PathLike) else value


def _run_file(folder: files.Folder, file: str, name: str) -> Any:
    import sys
    from types import ModuleType

    source = folder.read(file, TOML_BYTES)
    module = ModuleType(f"ferromodel_user_{hashlib.sha256(source).hexdigest()[:12]}")
    module.__file__ = str(folder.locate(file))
    # The module is listed only while it runs, so that dask sends its functions to workers by value.
    sys.modules[module.__name__] = module
    try:
        exec(compile(source, module.__file__, "exec"), vars(module))
    except (Exception, SystemExit) as error:
        raise Bad(f"failed as it was loaded, with {type(error).__name__}: {error}. Correct {file}.") from None
    finally:
        del sys.modules[module.__name__]
    if not callable(vars(module).get(name)):
        raise Bad(f"names no function. {suggest(name, [key for key, v in vars(module).items() if callable(v)])}")
    return vars(module)[name]


def _trial_values(doc: schema.Document) -> dict[str, float]:
    """Values at which to try a user's function: the study's own, where they are plain to see."""
    out = dict.fromkeys([*doc.derived, *doc.random, *doc.grid, *doc.inputs], 1.0)
    for name in out:
        with suppress(Bad):
            if name in doc.grid:
                out[name] = grid.axis(doc.grid[name], None).values[0]
            elif name in doc.inputs or name in doc.random:
                out[name] = quantity(doc.inputs[name] if name in doc.inputs else doc.random[name].mean)[0]
    return out


def _model(doc: schema.Document, folder: files.Folder, allow_code: bool) -> type[Model]:
    named = doc.model
    if named is None:
        return Model
    if callable(named):
        return custom.from_function(named, _trial_values(doc))
    try:
        if isinstance(named, str) and named in MODELS:
            return MODELS[named]
        file, _, name = str(named).rpartition(":")
        if not file.endswith(".py"):
            raise Bad(f'is not a model. {suggest(named, MODELS)} A function of your own is "file.py:name".')
        if not allow_code:
            raise Bad("would run Python code. If you trust that file, pass --allow-code (allow_code=True in Python).")
        return custom.from_function(_run_file(folder, file, name), _trial_values(doc))
    except Bad as fault:
        raise Bad(f"= {shown(named)} {fault}") from None


def _dumps(data: dict[str, Any]) -> str:
    if callable(data.get("model")):
        data = data | {"model": f"<Python function {getattr(data['model'], '__name__', '')}>"}
    try:
        return dump_toml(data)
    except TypeError:
        return repr(data)  # of a study with faults, which is never run


def _resolved(data: dict[str, Any], folder: files.Folder) -> str:
    """The study with its seed, its format and whole paths, so that it runs from the results folder."""
    data = {"format": schema.FORMAT, "seed": 0} | copy.deepcopy(data)
    holders = [
        data.get("tests", {}),
        *data.get("random", {}).values(),
        *data.get("curves", {}).get("measured", []),
    ]
    for holder, key in [(data, "factors"), *((holder, "file") for holder in holders)]:
        if key in holder:
            holder[key] = folder.locate(holder[key]).absolute().as_posix()
    if isinstance(data.get("model"), str) and ":" in data["model"]:
        data["model"] = folder.locate(data["model"]).absolute().as_posix()
    return _dumps(data)


def _build(study: Study, cut: set[str], folder: files.Folder, faults: Faults) -> Study:
    doc, file = study.settings, None
    if doc.factors is not None:
        with faults.at("factors"):
            file = factors.read(folder, doc.factors, study.model.name)
        cut |= set() if file else {"factors"}
    names.read(study, file, folder, faults)
    settings.read(study, file, faults)
    settings.choose_outputs(study, faults)
    complete = not faults.errors
    checks.names_resolve(study, cut, faults, complete)
    if cut & {*names.TABLES, "random"} or len(study.grid) > limits.AXES:
        return study
    read = checks.everything_evaluates(study, faults, complete)
    cell_checks.cells_are_possible(study, faults)
    if not any("[random]" in fault for fault in faults.errors):
        cell_checks.correlations(study, faults)
    for i, entry in enumerate(doc.curves.measured if doc.curves else (), 1):
        with faults.at(key := f"[curves] measured #{i}"):
            study.measurements.append(measurements.curve(study, entry, folder, faults, key))
    if doc.tests is not None:
        with faults.at("[tests] file"):
            study = replace(study, specimens=specimens.read(study, doc.tests, folder, faults))
    if not faults.errors:
        checks.all_is_read(study, read, faults)
        if file is not None:
            factors.warn_outside(study, file, faults)
    return study


def load(source: str | os.PathLike[str] | Mapping[str, Any], changes: Sequence[str], allow_code: bool) -> Study:
    path = None if isinstance(source, Mapping) else Path(source)
    faults = Faults(str(path) if path else "study")
    try:
        text, assumed = files.decode(files.read_bytes(path, TOML_BYTES)) if path else ("", False)
        data = _plain(parse_toml(text) if path else source)
    except Bad as fault:
        raise StudyError(f"{faults.source} {fault}") from None
    if assumed:
        faults.warn("The file", "is not UTF-8, and was read as Windows-1252. Save it as UTF-8 if its text looks wrong.")
    for change in changes:
        with faults.at(f"--set {change}"):
            overrides.apply(data, change)
    if data.get("format", schema.FORMAT) != schema.FORMAT:
        way = f"Write format = {schema.FORMAT}, or upgrade ferromodel if a newer release wrote this file."
        raise StudyError(f"{faults.source}: format = {shown(data['format'])} is not known. {way}")
    folder = files.Folder(path.parent if path else Path())
    doc, cut = shape.document(data, faults)
    study = None
    with faults.at("model"):
        text = _dumps(data) if changes or not text else text
        study = Study(path.stem if path else "study", faults.source, doc, _model(doc, folder, allow_code), text=text)
    if study is not None:
        study = _build(study, cut, folder, faults)
    faults.raise_any()
    assert study is not None
    content = hashlib.sha256(repr((_dumps(data), sorted(folder.hashes.items()))).encode()).hexdigest()
    return replace(
        study,
        files=folder.hashes,
        resolved=_resolved(data, folder),
        hash=content,
        warnings=tuple(faults.warnings),
    )
