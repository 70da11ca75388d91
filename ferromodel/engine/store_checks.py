"""Checksums of a store's files. Zarr itself fills a missing chunk with zeros, and may decode a cut one."""

import json
import re
import zlib
from collections.abc import Iterator
from pathlib import Path
from typing import Any

KEY = "checksums"
_CHUNK = re.compile(r"\d+(\.\d+)*")
_METADATA = (".zarray", ".zattrs")
_BLOSC_LENGTH = slice(12, 16)  # where a chunk's header holds the length of the whole


class Damaged(Exception):
    """The text says which part of a store is not as it was written."""


def _chunks(folder: Path) -> list[Path]:
    return sorted(item for item in folder.iterdir() if _CHUNK.fullmatch(item.name))


def _folders(path: Path) -> Iterator[Path]:
    """Of each group and each variable."""
    yield from (marker.parent for marker in path.glob("*/.zgroup"))
    yield from (marker.parent for marker in path.glob("*/*/.zarray"))


def chunk_count(path: Path) -> int:
    return sum(len(_chunks(folder)) for folder in _folders(path))


def _of_json(content: Any, checksum: int = 0) -> int:
    return zlib.crc32(json.dumps(content, sort_keys=True).encode(), checksum)


def _of_folder(folder: Path, name: str, metadata: dict[str, Any]) -> int:
    """Readers take a folder's metadata from the store's consolidated copy, so that is what counts."""
    checksum = _of_json([metadata.get(f"{name}/{kind}") for kind in _METADATA])
    for chunk in _chunks(folder):
        checksum = zlib.crc32(chunk.read_bytes(), zlib.crc32(chunk.name.encode(), checksum))
    return checksum


def _of_root(attrs: dict[str, Any]) -> int:
    return _of_json({key: value for key, value in attrs.items() if key != KEY})


def _consolidated(path: Path) -> dict[str, Any]:
    return json.loads((path / ".zmetadata").read_text(encoding="utf-8"))["metadata"]


def checksums(path: Path, attrs: dict[str, Any]) -> dict[str, int]:
    """Of a consolidated store that is to have the root attributes `attrs`."""
    metadata = _consolidated(path)
    names = {folder.relative_to(path).as_posix(): folder for folder in _folders(path)}
    return {"/": _of_root(attrs)} | {name: _of_folder(folder, name, metadata) for name, folder in names.items()}


def _verify_without_checksums(path: Path) -> None:
    """A store of the first release has none, but a cut chunk still shows."""
    for folder in _folders(path):
        for chunk in _chunks(folder):
            with chunk.open("rb") as file:
                length = int.from_bytes(file.read(16)[_BLOSC_LENGTH], "little")
            if length != chunk.stat().st_size or not length:
                raise Damaged(folder.relative_to(path).as_posix())


def verify(path: Path, attrs: dict[str, Any]) -> None:
    metadata = _consolidated(path)
    if _of_json(metadata[".zattrs"]) != _of_json(attrs):
        raise Damaged("the list of its contents")
    if KEY not in attrs:
        return _verify_without_checksums(path)
    for name, checksum in attrs[KEY].items():
        if checksum != (_of_root(attrs) if name == "/" else _of_folder(path / name, name, metadata)):
            raise Damaged("the list of its contents" if name == "/" else name)
