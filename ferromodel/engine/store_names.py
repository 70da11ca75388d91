"""Each variable of a store is a folder, so its name must suit every file system.

Windows and macOS ignore case, and Windows keeps some names for devices. A name that would not do is stored under
another, and the root attribute `stored_as` says which. Dimensions keep their names.
"""

import itertools
import os
import re
from collections.abc import Iterable

_DEVICES = re.compile(r"(?i)(con|prn|aux|nul|com\d|lpt\d)(\..*)?")
_LONGEST = 40


def _can_be_written(name: str) -> bool:
    try:
        os.fsencode(name)
    except UnicodeEncodeError:
        return False
    return len(name) <= _LONGEST and not _DEVICES.fullmatch(name)


def replacements(names: Iterable[str]) -> dict[str, str]:
    """The name to store under, for each that needs another. No name of a study holds a ~."""
    taken: set[str] = set()
    replaced = {}
    for name in names:
        stored = name
        if name.casefold() in taken or name.upper().casefold() in taken or not _can_be_written(name):
            stem = re.sub(r"[^A-Za-z0-9_]", "_", name)[: _LONGEST - 4]
            numbered = (f"{stem}~{number}" for number in itertools.count(2))
            stored = replaced[name] = next(other for other in numbered if other.casefold() not in taken)
        taken |= {stored.casefold(), stored.upper().casefold()}
    return replaced
