"""Prints text and tables, readably in any code page, and with nothing that would steer a terminal."""

import codecs
import re
import sys
import unicodedata
import warnings
from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import contextmanager
from typing import Any

from .errors import RunWarning

_PLAIN = {"≤": "<=", "≥": ">=", "≈": "~", "√": "sqrt", "∞": "inf", "−": "-", "→": "->", "×": "x", "·": "*", "±": "+/-"}
_PLAIN |= {"…": "...", "–": "-", "—": "-", "°": " deg", "²": "^2", "³": "^3", "⁴": "^4", "Ø": "O", "′": "'", "∑": "sum"}


def _spelt(character: str) -> str:
    if character in _PLAIN:
        return _PLAIN[character]
    if greek := re.fullmatch(r"GREEK (SMALL|CAPITAL) LETTER (\w+)", unicodedata.name(character, "")):
        return greek[2].lower() if greek[1] == "SMALL" else greek[2].capitalize()
    unaccented = unicodedata.normalize("NFKD", character).encode("ascii", "ignore").decode()
    return unaccented or character.encode("ascii", "backslashreplace").decode()


def _spell_out(error: UnicodeError) -> tuple[str, int]:
    assert isinstance(error, UnicodeEncodeError)
    return "".join(map(_spelt, error.object[error.start : error.end])), error.end


def spell_out_what_cannot_be_encoded() -> None:
    """So that β comes out as beta, and not as a question mark."""
    codecs.register_error("ferromodel", _spell_out)
    for stream in (sys.stdout, sys.stderr):
        if hasattr(stream, "reconfigure"):
            stream.reconfigure(errors="ferromodel")


def _harmless(text: str) -> str:
    return re.sub(r"[\x00-\x08\x0b-\x1f\x7f-\x9f]", "?", text)


def say(lines: Iterable[str], prefix: str = "", error: bool = False) -> None:
    for line in lines:
        print(prefix + _harmless(line), file=sys.stderr if error else sys.stdout, flush=error)


def print_table(rows: Sequence[Sequence[str]]) -> None:
    from rich import box
    from rich.console import Console
    from rich.table import Table

    table = Table(box=box.SIMPLE_HEAD, pad_edge=False, show_edge=False)
    for i, header in enumerate(rows[0]):
        table.add_column(_harmless(header), overflow="fold", no_wrap=i == 0)
    for row in rows[1:]:
        table.add_row(*map(_harmless, row))
    Console(markup=False, emoji=False, highlight=False, width=None if sys.stdout.isatty() else 200).print(table)
    print()


@contextmanager
def showing_progress() -> Iterator[Callable[[str, int, int], None]]:
    """Gives the function that moves each label's bar. A run's warnings are printed as they come."""
    from rich.console import Console
    from rich.progress import Progress

    tasks: dict[str, Any] = {}
    with Progress(console=Console(stderr=True)) as bar, warnings.catch_warnings():
        warnings.simplefilter("always", RunWarning)
        warnings.showwarning = lambda message, *_: say([str(message)], "warning: ", error=True)

        def advance(label: str, done: int, total: int) -> None:
            if label not in tasks:
                tasks[label] = bar.add_task(label)
            bar.update(tasks[label], completed=done, total=total)

        yield advance
