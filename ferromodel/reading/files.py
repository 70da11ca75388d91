"""The one place where a study's files are read and decoded."""

import codecs
import hashlib
import itertools
import re
from pathlib import Path

from ferromodel.faults import Bad, Listing

from . import limits

COPIES = "study-files"  # the folder, among a run's results, that holds the files which its study read
_DEVICES = r"^(con|prn|aux|nul|com\d|lpt\d)$"  # names that Windows refuses
_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF8, "utf-8-sig"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
# TOML reads the \t of "data\tests.csv" as a tab. No file's name holds one, so it was a Windows path.
_BACKSLASHES = str.maketrans({"\\": "/", "\t": "/t", "\n": "/n", "\r": "/r", "\b": "/b", "\f": "/f"})


class InputFolder:
    """Reads files relative to a study, and remembers what they held."""

    def __init__(self, path: Path) -> None:
        self.path = path
        self.contents: dict[str, bytes] = {}  # by the name that the study gives
        self.listings: dict[str, Listing] = {}  # how each table was read, by its key in the study

    def locate(self, name: str) -> Path:
        return self.path / Path(name.translate(_BACKSLASHES)).expanduser()

    def read(self, name: str, most: int = limits.TABLE_BYTES) -> bytes:
        return self.contents.setdefault(name, read_bytes(self.locate(name), most))

    @property
    def hashes(self) -> dict[str, str]:
        return {name: hashlib.sha256(content).hexdigest() for name, content in self.contents.items()}

    def names_of_copies(self) -> dict[str, str]:
        """Where each file is kept among the results. The names suit any disk, and a copy of a copy keeps its name."""
        places: dict[str, str] = {}
        taken: dict[str, bytes] = {}
        for name, content in self.contents.items():
            path = self.locate(name)
            stem, ending = (re.sub(r"[^a-z0-9_-]", "_", part.lower()) for part in (path.stem, path.suffix[1:]))
            stem = re.sub(_DEVICES, r"\1_", stem[:40])
            stems = itertools.chain([stem], (f"{stem[:36]}-{number}" for number in itertools.count(2)))
            options = (f"{COPIES}/{one}.{ending[:8]}".rstrip(".") for one in stems)
            places[name] = next(place for place in options if taken.setdefault(place, content) == content)
        return places


def read_bytes(path: Path, most: int) -> bytes:
    try:
        if not path.is_file():
            raise Bad(f"is not a file. Check the name and its ending; {path.absolute()} was looked for.")
        with path.open("rb") as file:
            data = file.read(most + 1)
    except Bad:
        raise
    except (OSError, ValueError) as error:
        raise Bad(f"cannot be read ({error}). Check its permissions, and close programs that hold it.") from None
    if len(data) > most:
        raise Bad(f"is larger than the limit of {most // 2**20} MiB. Keep only what the study needs.")
    return data


def decode(data: bytes, encoding: str | None = None) -> tuple[str, bool]:
    """The text with plain line ends, and whether its code page had to be assumed."""
    encoding = encoding or next((name for mark, name in _MARKS if data.startswith(mark)), None)
    if encoding is None and b"\0" in data:
        from charset_normalizer import from_bytes

        best = from_bytes(data, cp_isolation=["utf_16_le", "utf_16_be", "utf_32_le", "utf_32_be"], threshold=1).best()
        if best is None or data.startswith(b"PK") or data.count(0) < len(data) / 4:
            raise Bad("is not a text file. Save it as UTF-8 text.")
        encoding = best.encoding
    for attempt in [encoding] if encoding else ["utf-8", "cp1252"]:
        try:
            text = data.decode(attempt).lstrip("\ufeff").rstrip("\x1a")
        except (UnicodeDecodeError, LookupError):
            continue
        return re.sub(r"\r+\n|\r", "\n", text), encoding is None and attempt != "utf-8"
    raise Bad(f"cannot be read as {encoding or 'UTF-8 or Windows-1252'} text. Save it as UTF-8.")
