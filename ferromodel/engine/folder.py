"""The output folder: one run at a time, and finished results replaced only by whole ones.

A run builds its files in `.ferromodel/staging`. Renaming that to `ready` is the moment at which the run has finished.
All the old files are then moved aside before any new one comes in, so that one which is open in another program
leaves the folder as it was. After a crash the moves are repeated until they are done.
`manifest.json` lists the files that are ours, and no other file is overwritten or removed.
"""

import hashlib
import itertools
import json
import os
import shutil
from collections.abc import Iterable, Iterator, Mapping
from contextlib import contextmanager
from pathlib import Path

from ferromodel.errors import StudyError

from . import locking, paths, renaming, store

_PRIVATE = ".ferromodel"
_MANIFEST = "manifest.json"
_UNKNOWN = "?"  # in place of a digest
_COPY_OF_MANIFEST = ".manifest.json"  # in the store, for a folder that was copied without its hidden one


def _digest(path: Path) -> str:
    return hashlib.sha256(path.read_bytes()).hexdigest() if path.is_file() else ""


def _write_whole(path: Path, text: str) -> None:
    with renaming.whole(path) as partial:
        partial.write_text(text, encoding="utf-8")


def _listed(manifest: Path) -> dict[str, str]:
    try:
        listed = json.loads(manifest.read_text(encoding="utf-8"))
    except (OSError, ValueError):
        return {}
    names = listed if isinstance(listed, dict) else ()
    return {name: listed[name] for name in names if ".." not in name and not Path(name).is_absolute()}


def find_store(path: Path) -> Path:
    """The finished store in a results folder, or `path` if it is itself a store."""
    holds_results = (path / _PRIVATE).is_dir() or (path / store.NAME).is_dir()
    folder = path.parent if path.name == store.NAME and not holds_results else path
    for place in (folder / _PRIVATE / "ready" / store.NAME, folder / store.NAME):
        if place.is_dir():
            return place
    if (path / ".zgroup").is_file():
        return path
    if (folder / _PRIVATE).is_dir():
        raise StudyError(f"{path}: the run is unfinished. Run the same command again to resume it.")
    raise StudyError(f"{path}: no results are here. Name the folder that `ferromodel run` wrote, such as results/NAME.")


class ResultsFolder:
    def __init__(self, path: Path) -> None:
        self.path, self.private = path, path / _PRIVATE
        self.staging, self.ready = self.private / "staging", self.private / "ready"
        self.old = self.private / "old"
        self.kept: list[Path] = []  # our files that the user had edited, under their new names

    @contextmanager
    def locked(self) -> Iterator["ResultsFolder"]:
        if (self.path / ".zgroup").is_file():
            raise StudyError(f"{self.path}: is a result store. Give --out the folder that holds it, or another.")
        try:
            self.private.mkdir(parents=True, exist_ok=True)
            (self.private / "lock").touch()
        except OSError as error:
            raise StudyError(
                f"{self.path}: cannot be used as a folder ({error.strerror}). Choose another --out."
            ) from None
        with locking.alone_in(self.path, self.private):
            try:
                paths.require_room(self.path, self.private)
                self._finish_an_earlier_commit()
                shutil.rmtree(self.staging, ignore_errors=True)
                self.staging.mkdir()
                yield self
            finally:
                shutil.rmtree(self.staging, ignore_errors=True)

    def _manifest(self) -> dict[str, str]:
        """The files that are ours. A store with no copy of the list vouches for the usual ones."""
        listed = _listed(self.private / _MANIFEST) or _listed(self.path / store.NAME / _COPY_OF_MANIFEST)
        if listed or not store.is_ours(self.path / store.NAME):
            return listed
        figures = (f"figures/{figure.name}" for figure in self.path.glob("figures/*.*"))
        return dict.fromkeys(
            [store.NAME, "report.html", "summary.csv", "study.toml", "factors.toml", *figures], _UNKNOWN
        )

    def require_unlocked(self) -> None:
        renaming.probe(self.path / name for name in self._manifest())

    def require_free(self, names: Iterable[str]) -> None:
        ours = self._manifest()
        for name in names:
            target = self.path / name
            if (name not in ours and os.path.lexists(target)) or target.parent.is_file():
                raise StudyError(
                    f"{target}: ferromodel did not write this, and will not replace it. "
                    "Move it, or choose another --out."
                )

    def stage(self, files: Mapping[str, bytes]) -> None:
        """A file of the user's that is in the place of one, with the same content, serves for it and stays theirs."""
        ours = self._manifest()
        for name, content in files.items():
            if name in ours or _digest(self.path / name) != hashlib.sha256(content).hexdigest():
                self.require_free([name])
                (self.staging / name).parent.mkdir(exist_ok=True)
                (self.staging / name).write_bytes(content)

    def checkpoints(self, key: str) -> Path:
        """Where this study's blocks are kept. Those of any other content are discarded."""
        blocks = self.private / "blocks"
        for other in blocks.glob("*"):
            if other.name != key:
                shutil.rmtree(other, ignore_errors=True)
        return blocks / key

    def commit(self, replace_all: bool) -> None:
        """Publish the staged files. With `replace_all`, our files that they do not replace are removed."""
        staged = [item for item in self.staging.rglob("*") if item.is_file()]
        for item in staged:
            with item.open("r+b") as file:
                os.fsync(file.fileno())
        names = {
            store.NAME if (relative := item.relative_to(self.staging)).parts[0] == store.NAME else relative.as_posix()
            for item in staged
        }
        self.require_free(names)
        manifest = ({} if replace_all else self._manifest()) | {
            name: _digest(self.staging / name) for name in sorted(names)
        }
        text = json.dumps(manifest, indent=1)
        _write_whole(self.staging / _MANIFEST, text)
        if store.NAME in names:
            _write_whole(self.staging / store.NAME / _COPY_OF_MANIFEST, text)
        renaming.move(self.staging, self.ready)
        try:
            self._move_old_aside()
        except renaming.InUse as error:
            renaming.move(self.ready, self.staging)
            raise renaming.InUse(error.path, "The earlier results are intact, and the work done is kept") from None
        self._move_new_in()
        if replace_all:
            shutil.rmtree(self.private / "blocks", ignore_errors=True)
        elif store.is_ours(self.path / store.NAME):
            _write_whole(self.path / store.NAME / _COPY_OF_MANIFEST, text)

    def _aside(self, name: str, digests: tuple[str | None, ...]) -> Path:
        """Where one of our files goes: away if it has one of the `digests`, and otherwise under a new name."""
        target = self.path / name
        if name == store.NAME or _digest(target) in digests:
            places = (self.old / str(n) for n in itertools.count())
        else:
            places = (target.with_stem(f"{target.stem}.edited-{n}") for n in itertools.count(1))
        return next(place for place in places if not place.exists())

    def _move_old_aside(self) -> None:
        """All of them, or none."""
        old, new = self._manifest(), _listed(self.ready / _MANIFEST)
        replaced = [name for name in new if (self.ready / name).exists()]
        dropped = [name for name in old if name not in new and (old[name] != _UNKNOWN or "/" not in name)]
        self.old.mkdir(exist_ok=True)
        moved: dict[Path, Path] = {}
        for path, name in ((self.path / name, name) for name in (*dropped, *replaced)):
            try:
                if path.exists():
                    moved[path] = renaming.move(path, self._aside(name, (old.get(name), new.get(name))))
            except (renaming.InUse, PermissionError):
                for home, place in moved.items():
                    renaming.move(place, home)
                raise renaming.InUse(path) from None
        self.kept += [place for place in moved.values() if place.parent != self.old]

    def _move_new_in(self) -> None:
        # The store goes last: until then, readers find the new one in `ready`.
        for name in sorted(_listed(self.ready / _MANIFEST), key=lambda name: name == store.NAME):
            if (self.ready / name).exists():
                (self.path / name).parent.mkdir(exist_ok=True)
                try:
                    renaming.move(self.ready / name, self.path / name)
                except renaming.InUse:
                    raise renaming.InUse(
                        self.path / name, "The new results are finished, but not all in place"
                    ) from None
        renaming.move(self.ready / _MANIFEST, self.private / _MANIFEST)
        self._tidy()

    def _tidy(self) -> None:
        for leftover in (self.ready, self.old):
            shutil.rmtree(leftover, ignore_errors=True)

    def _finish_an_earlier_commit(self) -> None:
        if (self.ready / _MANIFEST).is_file():
            self._move_old_aside()
            self._move_new_in()
        self._tidy()
