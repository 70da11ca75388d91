"""Phrases and names in the reader's language. All the Indonesian is in indonesian.toml."""

import re
import string
import tomllib
from functools import cache
from importlib import resources
from typing import Any

from . import look


@cache
def catalogue() -> dict[str, dict[str, str]]:
    """`phrases` by their English, `quantities` by their names, and the `words` of flags and categories."""
    return tomllib.loads(resources.files(__package__).joinpath("indonesian.toml").read_text(encoding="utf-8"))


def _translated(section: str, key: str) -> str | None:
    return catalogue()[section].get(key) if look.current().language == "id" else None


def decimals(text: str) -> str:
    """The text of a number, with the language's decimal mark."""
    return text.replace(".", ",") if look.current().language == "id" else text


def separator() -> str:
    """What parts items that may hold numbers."""
    return "; " if look.current().language == "id" else ", "


class _Formatter(string.Formatter):
    def format_field(self, value: Any, format_spec: str) -> str:
        text = super().format_field(value, format_spec)
        if isinstance(value, str) or look.current().language != "id":
            return text
        return text.translate(str.maketrans(".,", ",."))


def tr(phrase: str, **values: Any) -> str:
    """An English phrase in the reader's language, with `values` put in as by str.format."""
    translated = _translated("phrases", phrase) or phrase
    return _Formatter().format(translated, **values) if values else translated


def word(text: str) -> str:
    """A flag, a status or a category's word, or a word of the user's own."""
    return look.current().labels.get(text) or _translated("words", text) or text


def short(meaning: str) -> str:
    """A meaning up to its first aside."""
    meaning = re.sub(r"^(\w_\w+|For \w+): (.)", lambda found: found[2].upper(), meaning)
    return re.split(r"[,;] |\. | \[| \(", meaning)[0]


def own_name(name: str) -> str | None:
    """What the user or the language calls a name. A name of the user's own is never translated."""
    current = look.current()
    return current.labels.get(name) or (_translated("quantities", name) if name in current.meanings else None)


def name(code: Any) -> str:
    """A name where there is little room, as beside a bar."""
    return own_name(str(code)) or str(code)


def state(code: Any) -> str:
    """A limit state's name is the user's own, even where the model has a quantity of that name."""
    return look.current().labels.get(str(code), str(code))


def meaning(code: Any, long_name: str = "") -> str:
    """A name in words. `long_name` is the meaning that an array of results has."""
    long_name = look.current().meanings.get(str(code), long_name)
    return own_name(str(code)) or (tr(short(long_name)) if long_name else str(code))


def in_a_sentence(code: Any) -> str:
    """The same, starting in lower case unless it is a symbol, an abbreviation or the user's own."""
    text = meaning(code)
    is_ours = text != code and not own_name(str(code))
    return text[0].lower() + text[1:] if is_ours and text[1:2].islower() else text


def named_in_a_sentence(array: Any, first: bool = False) -> str:
    """An output of the sweep, with "the" before a meaning of ours, or "The" if it comes `first`."""
    the = "The" if first else "the"
    if "limit_state" in array.attrs:
        return f"{the} nominal margin of {state(array.attrs['limit_state'])}"
    text = in_a_sentence(array.name)
    return text if text == array.name or own_name(array.name) else f"{the} {text}"
