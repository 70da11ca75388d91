"""Faults are gathered, so that one reading of a study reports them all."""

from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from typing import NamedTuple

from .errors import StudyError


class Bad(ValueError):
    """A fault that does not yet know its place. The text continues a sentence that starts with the key."""


class Reported(Exception):
    """A consequence of a fault that has been reported already."""


class Listing(NamedTuple):
    """A table that shows how a part of a study was read."""

    title: str
    rows: list[list[str]]  # the first is the header


class Faults:
    """Errors stop a study. Doubts and notes do not.

    A doubt says that a number may not be the one that the user meant. It names the key, says how it was read, and
    gives the spelling for each meaning, either of which ends it. A correct study raises none.
    A note says what a reader should know of a study that was read as it was meant.
    """

    def __init__(self, source: str) -> None:
        self.source = source
        self.errors: dict[str, None] = {}
        self.doubts: dict[str, None] = {}
        self.notes: dict[str, None] = {}

    def add(self, key: str, text: str) -> None:
        self.errors[f"{self.source}: {key} {text}"] = None

    def doubt(self, key: str, text: str) -> None:
        self.doubts[f"{key} {text}"] = None

    def note(self, key: str, text: str) -> None:
        self.notes[f"{key} {text}"] = None

    @contextmanager
    def at(self, key: str) -> Iterator[None]:
        """Record a fault raised inside against `key`, and go on."""
        try:
            yield
        except Bad as fault:
            self.add(key, str(fault))
        except StudyError as fault:
            self.add(f"{key}:", str(fault))
        except Reported:
            pass

    def raise_any(self) -> None:
        if self.errors:
            raise StudyError(*self.errors)


def shown(value: object) -> str:
    """A value as the user would have typed it, cut short."""
    text = f'"{value}"' if isinstance(value, str) else f"{value:g}" if isinstance(value, float) else str(value)
    text = text.lower() if isinstance(value, bool) else text
    return text if len(text) <= 70 else text[:66] + " ..."


def joined(names: Iterable[str]) -> str:
    """Such as "a, b and c"."""
    *others, last = names
    return f"{', '.join(others)} and {last}" if others else last
