"""Finished blocks on disk, so that an interrupted run loses only the blocks in flight."""

import hashlib
import io
import zlib
from pathlib import Path
from typing import Any

import numpy as np

from . import renaming
from .jobs import Arrays, Block, Job

_CHECKSUM_BYTES = 4


class Checkpoints:
    """One file per block, which ends with its checksum. The folder belongs to one study's content."""

    def __init__(self, folder: Path, job: Job) -> None:
        self.job = job
        self.folder = (
            folder / hashlib.sha256(repr((job.key, job.steps, job.parts, job.fields)).encode()).hexdigest()[:16]
        )
        self.folder.mkdir(parents=True, exist_ok=True)

    def _path(self, block: Block) -> Path:
        return self.folder / f"{block.key}.npz"

    def _checksum(self, block: Block, content: bytes | memoryview) -> bytes:
        return zlib.crc32(content, zlib.crc32(block.key.encode())).to_bytes(_CHECKSUM_BYTES, "big")

    def save(self, block: Block, arrays: Arrays) -> None:
        content = io.BytesIO()
        np.savez(content, *(arrays[name] for name in block.wanted))
        with renaming.whole(self._path(block)) as partial, partial.open("wb") as file:
            file.write(content.getbuffer())
            file.write(self._checksum(block, content.getbuffer()))

    def load(self, block: Block) -> Arrays | None:
        """None for a block that is absent, or that fails its checksum."""
        try:
            whole = self._path(block).read_bytes()
        except OSError:
            return None
        content = whole[:-_CHECKSUM_BYTES]
        if not content or whole[-_CHECKSUM_BYTES:] != self._checksum(block, content):
            return None
        with np.load(io.BytesIO(content)) as saved:
            return {name: saved[f"arr_{i}"] for i, name in enumerate(block.wanted)}

    def _read(self, block: Block, name: str) -> Any:
        with np.load(self._path(block)) as saved:
            return saved[f"arr_{block.wanted.index(name)}"]

    def lazy(self, name: str) -> Any:
        """A field as a dask array with one chunk per block, for results too large to hold."""
        from functools import partial

        import dask.array

        job, axes = self.job, self.job.axes(name)
        steps, extra = job.steps, job.fields[name].extra
        label = f"{name}-{hashlib.sha256(str(self.folder).encode()).hexdigest()[:16]}"
        graph = {
            (label, *(b.slices[a].start // steps[a] for a in axes), *(0 for _ in extra)): (
                partial(self._read, b, name),
            )
            for b in job.blocks()
            if name in b.wanted
        }
        chunks = dask.array.core.normalize_chunks((*(steps[a] for a in axes), *extra), job.shape(name))
        return dask.array.Array(graph, label, chunks, dtype=job.fields[name].dtype)
