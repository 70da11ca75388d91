"""What stands above a column: the names by which it can be asked for, and every text that may be its unit."""

import re
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property, lru_cache
from typing import Literal, NamedTuple

from ferromodel.reading import units

from .cells import tidy

_BRACKET = re.compile(r"\s*[(\[]\s*([^()\[\]]*?)\s*[)\]]")
_SEPARATOR = re.compile(r"\s*[,/]\s*|\s+(?:in|dalam)\s+|[\s_]+")
_COMMENT_MARK = re.compile(r"^#+\s*(?=[^\d\s#])")
NAMES_UNITS = re.compile(r"(?i)(units?|satuan|einheit|unités?|unidad(es)?)\W*")
_NO_UNIT = ("", "-", "–", "—")


class UnitText(NamedTuple):
    text: str
    place: Literal["row", "bracket", "suffix", "above"]


def folded(text: str) -> str:
    """Without case or spacing."""
    return re.sub(r"[\s_]+", "_", tidy(text)).lower()


def position(header: str) -> int | None:
    """The column, counted from 0, that a name such as "#2" stands for."""
    return int(header[1:]) - 1 if re.fullmatch(r"#[1-9]\d{0,3}", header) else None


def unwrapped(text: str) -> str:
    """A cell of a row of units, without its brackets or a # before it."""
    return text.lstrip("#").strip("()[] ")


def is_unit(text: str) -> bool:
    """Whether a text is a unit, perhaps in brackets or with a power of ten."""
    return units.is_unit(units.scaled(unwrapped(text))[1])


def _without_suffix(text: str) -> tuple[str, str]:
    """The name and the unit of "Load kN" or "load_kN". A single letter is more often a subscript, as in d_m."""
    for separator in _SEPARATOR.finditer(text):
        name, rest = text[: separator.start()], text[separator.end() :].replace("_", " ")
        is_letter = len(rest) == 1 and rest != "%" and (rest not in "mN" or "_" in separator[0])
        if name and not is_letter and is_unit(rest):
            return name, rest
    return text, ""


class HeaderText(NamedTuple):
    """One cell of a header."""

    text: str
    bare: str  # without its brackets, or a # before it
    stem: str  # nor anything after them, nor a unit at its end
    brackets: tuple[str, ...]
    suffix: str

    @property
    def names(self) -> set[str]:
        return {folded(name) for name in (self.text, self.bare, self.stem)}


@lru_cache(maxsize=4096)
def label(text: str) -> HeaderText:
    plain = _COMMENT_MARK.sub("", text)
    bare = " ".join(_BRACKET.sub(" ", plain).split()) or text
    stem, suffix = _without_suffix(bare) if len(text) < 100 else (bare, "")
    before_brackets = _BRACKET.split(plain)[0]
    if not suffix and before_brackets:
        stem = before_brackets
    return HeaderText(text, bare, stem, tuple(_BRACKET.findall(text)), suffix)


@dataclass(frozen=True)
class Heading:
    own: HeaderText
    above: tuple[HeaderText, ...] = ()  # the nearest first
    below: tuple[HeaderText, ...] = ()
    unit_cells: tuple[UnitText, ...] = ()  # from rows of units

    @property
    def text(self) -> str:
        return self.own.text

    @cached_property
    def unit_texts(self) -> list[UnitText]:
        """The nearest to the numbers first."""
        texts = [unit for unit in self.unit_cells if unit.place == "row"]
        for own in (*reversed(self.below), self.own):
            texts += [UnitText(bracket, "bracket") for bracket in reversed(own.brackets)]
            texts.append(UnitText(own.suffix, "suffix"))
        texts += [unit for unit in self.unit_cells if unit.place == "above"]
        texts += [UnitText(text, "above") for parent in self.above for text in (*parent.brackets, parent.suffix)]
        return [unit for unit in texts if unit.text not in _NO_UNIT]

    @property
    def full_name(self) -> str:
        """With the name above it, which tells specimens side by side apart."""
        return " ".join([*(parent.bare for parent in self.above[:1]), self.own.bare])

    def ways_to_name(self) -> Sequence[set[str]]:
        """Its names, from the most exact. After the first two, they are `folded`."""
        others = (*self.above, *self.below)
        paired = [f"{parent.bare} {name}" for parent in self.above for name in (self.own.bare, self.own.stem)]
        paired += [f"{self.own.bare} {child.bare}" for child in self.below]
        return (
            {self.own.text},
            {self.own.bare},
            {folded(self.own.text), folded(self.own.bare)},
            {folded(self.own.stem)},
            {folded(name) for name in paired},
            {name for other in others for name in other.names},
        )
