"""A study's file or dict as it was written, and what identifies it in the results."""

import copy
import hashlib
import os
from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np

from ferromodel.errors import StudyError
from ferromodel.faults import Bad, Faults, Listing, shown
from ferromodel.models.declare import LATEST_FORMAT
from ferromodel.reading.files import InputFolder, decode, read_bytes
from ferromodel.reading.limits import TOML_BYTES
from ferromodel.reading.toml import dump_toml, parse_toml

from . import overrides, schema

PathOrDict = str | os.PathLike[str] | Mapping[str, Any]


@dataclass(frozen=True)
class WrittenStudy:
    name: str
    text: str
    data: dict[str, Any]
    folder: InputFolder
    typed: str  # the file before any change; nothing for a dict


class Origin(NamedTuple):
    """What a run records of its study, so that it can be told from others and repeated."""

    name: str
    title: str
    text: str
    resolved: str  # with its seed, its format and the names of the copies, so that it runs from the results folder
    files: dict[str, str]  # hash of each file read
    hash: str
    tables: list[Listing]  # how each table was read
    copies: dict[str, bytes]  # each file as it was read, by its place in the results folder


def label(study: PathOrDict) -> str:
    """What messages call the study."""
    return "study" if isinstance(study, Mapping) else str(Path(study))


def _plain(value: Any, depth: int = 0) -> Any:
    """A dict's values as TOML would give them."""
    if depth > 12:
        raise Bad("is nested too deeply. Follow the shape of a study file.")
    if isinstance(value, Mapping):
        return {str(key): _plain(item, depth + 1) for key, item in value.items() if item is not None}
    if isinstance(value, list | tuple | range):
        return [_plain(item, depth + 1) for item in value]
    if hasattr(value, "__array__"):
        return np.asarray(value).tolist()
    return os.fspath(value) if isinstance(value, os.PathLike) else value


def _as_text(data: dict[str, Any]) -> str:
    if callable(data.get("model")):
        data = data | {"model": f"<Python function {getattr(data['model'], '__name__', '')}>"}
    try:
        return dump_toml(data)
    except TypeError:
        return repr(data)  # of a study with faults, which is never run


def _text_of(path: Path, faults: Faults) -> str:
    text, code_page_assumed = decode(read_bytes(path, TOML_BYTES))
    if code_page_assumed:
        faults.note("The file", "is not UTF-8, and was read as Windows-1252. Save it as UTF-8 if its text looks wrong.")
    return text


def read(study: PathOrDict, changes: Sequence[str], top_level: Collection[str], faults: Faults) -> WrittenStudy:
    """The study with `changes` applied. Raises StudyError where nothing more could be checked."""
    path = None if isinstance(study, Mapping) else Path(os.path.expanduser(study))  # noqa: PTH111 - it never raises
    if path and os.path.isfile(path / "study.toml"):  # noqa: PTH113 - it never raises
        raise StudyError(f"{faults.source} is a folder. For the study in it, write {path / 'study.toml'}.")
    try:
        text = _text_of(path, faults) if path else ""
        data = _plain(parse_toml(text) if path else study)
    except Bad as fault:
        raise StudyError(f"{faults.source} {fault}") from None
    for change in changes:
        with faults.at(f"--set {change}"):
            overrides.apply(data, change, top_level)
    if data.get("format", 1) not in range(1, LATEST_FORMAT + 1):
        way = f"Write format = {LATEST_FORMAT}, or upgrade ferromodel if a newer release wrote this file."
        raise StudyError(f"{faults.source}: format = {shown(data['format'])} is not known. {way}")
    current = _as_text(data) if changes or not text else text
    return WrittenStudy(
        path.stem if path else "study", current, data, InputFolder(path.parent if path else Path()), text
    )


def _tables_with_a_file(checked: Any, written: Any) -> list[dict[str, Any]]:
    """The written tables that name a file, found by walking the checked document beside them."""
    if isinstance(checked, schema.Source):
        return [written] if checked.file is not None else []
    if isinstance(checked, schema.Table):
        children = [(getattr(checked, key), item) for key, item in written.items()]
    elif isinstance(checked, dict):
        children = [(checked[key], item) for key, item in written.items()]
    elif isinstance(checked, list) and isinstance(written, list):
        children = list(zip(checked, written, strict=True))
    else:
        children = []
    return [table for pair in children for table in _tables_with_a_file(*pair)]


def _resolved(source: WrittenStudy, document: schema.Document, places: Mapping[str, str]) -> str:
    data = {"format": document.format, "seed": document.seed} | copy.deepcopy(source.data)
    entries = [(table, "file") for table in _tables_with_a_file(document, data)]
    for table, key in [*entries, (data, "factors")]:
        if key in table:
            table[key] = places.get(table[key], table[key])
    # A model's code may open the files beside it, so it runs from its own place and not from its copy.
    if isinstance(document.model, str) and ":" in document.model:
        data["model"] = source.folder.locate(document.model).absolute().as_posix()
    return _as_text(data)


def origin(source: WrittenStudy, document: schema.Document) -> Origin:
    """For a study that has no faults, once all its files have been read."""
    folder = source.folder
    files, places = folder.hashes, folder.names_of_copies()
    content = repr((_as_text(source.data), sorted(files.items())))
    return Origin(
        name=source.name,
        title=document.title or source.name,
        text=source.text,
        resolved=_resolved(source, document, places),
        files=files,
        hash=hashlib.sha256(content.encode()).hexdigest(),
        tables=list(folder.listings.values()),
        copies={place: folder.contents[name] for name, place in places.items()},
    )
