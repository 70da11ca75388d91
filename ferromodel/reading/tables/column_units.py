"""Which of the texts above a column is its unit. It is one only if it is of the kind that is wanted."""

import math
import re
from collections.abc import Iterable
from contextlib import suppress
from typing import NamedTuple

from ferromodel.faults import Bad
from ferromodel.reading import units
from ferromodel.unit_names import UNKNOWN_UNIT

from . import unit_words
from .headings import Heading, UnitText, is_unit, label

_NAMED_UNIT = re.compile(r"(?i)\b(?:satuan|units?|dalam|in)\b[\s:=]+([^\s,;()]+)")
_AGE = re.compile(r"(?i)\d+[ -]?(d|days?|hari)")
_SYMBOL = re.compile(r"[^\W\d_](?:['’\d]|_\w+)?")
_ALSO_SYMBOLS = ("t", "d", "g")
_PLAIN_UNIT = re.compile(r"(?i)kn|kg|mpa|mm|cm|kip|lb|ton")  # never a symbol, as Mn and ft may be
_INCH_FIRST = re.compile(r"(?i)in (lb|kip|pound)\w*")


class ColumnUnit(NamedTuple):
    text: str  # as written; empty if the column has none
    factor: float
    target: str
    unsure: str = ""  # a text that was not understood, and may be a unit or a remark
    doubt: str = ""


def _conversion(text: str, target: str) -> tuple[float, str]:
    scale, unit = units.scaled(text)
    factor, target = units.conversion("" if unit == "1" else unit, target)
    return scale * factor, target


def _spellings(text: UnitText, target: str) -> list[str]:
    """The text, and the unit among its words. "in" is an inch only in a moment such as "in lb"."""
    among_words = [] if text.place == "suffix" else [unit_words.in_bracket(text.text)]
    if target == UNKNOWN_UNIT:
        among_words = list(filter(_PLAIN_UNIT.match, among_words))
    in_is_a_word = text.text.lower().startswith("in ") and not _INCH_FIRST.fullmatch(text.text)
    if _INCH_FIRST.fullmatch(text.text) and target == UNKNOWN_UNIT:
        return []
    return [spelling for spelling in ([] if in_is_a_word else [text.text]) + among_words if spelling]


def _fitting(texts: list[UnitText], target: str) -> list[tuple[UnitText, ColumnUnit]]:
    found = []
    for text in texts:
        for spelling in _spellings(text, target):
            with suppress(Bad):
                found.append((text, ColumnUnit(spelling, *_conversion(spelling, target))))
                break
    return sorted(found, key=lambda pair: _is_a_mere_factor(pair[1].text))


def _is_a_mere_factor(text: str) -> bool:
    return text != "1" and units.scaled(text)[1] == "1"


def not_understood(heading: Heading, text: str, target: str) -> Bad:
    as_they_stand = "1" if target == UNKNOWN_UNIT else target
    return Bad(
        f"does not know {text!r} as a unit of the column {heading.text!r}. Correct the header, or write "
        f'{{ column = "{heading.own.bare}", unit = "..." }}. '
        f'With unit = "{as_they_stand}" its numbers stay as they are.'
    )


def _is_surely_a_unit(text: str, target: str) -> bool:
    """Whether a text that cannot be read is no mere remark: it has a part of a unit, or one of the right kind."""
    words = re.findall(r"[^\W\d]{2,}\d?", text)
    plurals = [word.removesuffix("s") for word in words if len(word) > 2]
    fitting = _fitting([UnitText(word, "suffix") for word in words + plurals if word != "in"], target)
    return unit_words.looks_like_a_unit(text) or (bool(fitting) and target != "1")


def _without_unit(heading: Heading, target: str, by_suffix: bool) -> ColumnUnit:
    """A column with no unit of the right kind. Whatever is surely a unit all the same is an error."""
    own = [
        text
        for text, place in heading.unit_texts
        if place in ("row", "bracket") and not _AGE.fullmatch(text)
        if not _SYMBOL.fullmatch(text) or text == "k" or (place == "row" and text in "Vv")
    ]
    for text in own:
        if is_unit(text):
            try:
                _conversion(text, target)
            except Bad as fault:
                raise Bad(f'reads the column {heading.text!r}, which {fault} Set it with unit = "...".') from None
        if _is_surely_a_unit(text, target):
            raise not_understood(heading, text, target)
    if by_suffix and target != "1":
        further = [text for text, place in heading.unit_texts if place == "above" and len(text.split()) < 4]
        further += [child.text for child in heading.below] + re.split(r"[\s_,]+", heading.own.bare)[1:][-1:]
        for text in further:
            if unit_words.looks_like_a_unit(text) and not (is_unit(text) or re.search(r"\d ?\w", text)):
                raise not_understood(heading, text, target)
        if _PLAIN_UNIT.match(heading.own.suffix) and not heading.own.stem[-1].isdigit():
            own.append(heading.own.suffix)
    return ColumnUnit("", 1.0, target, unsure=own[0] if own else "")


def _factor_apart(heading: Heading, unit: ColumnUnit) -> str:
    """A power of ten in the header that is no part of the unit, as in "Load x10 (kN)"."""
    if units.scaled(unit.text)[1] != unit.text:
        return ""
    texts = [heading.own.bare, *(text for text, place in heading.unit_texts if place != "above")]
    return next(filter(None, map(unit_words.factor_in, texts)), "")


def _refuse_factor_apart(heading: Heading, unit: ColumnUnit) -> None:
    if factor := _factor_apart(heading, unit):
        name = unit.text or ("" if unit.target in ("1", UNKNOWN_UNIT) else unit.target)
        raise Bad(
            f"finds the factor {factor} in the header {heading.text!r}, apart from a unit. Say what one of its numbers "
            f'stands for, as in {{ column = "{heading.own.bare}", unit = "{f"x10 {name}".strip()}" }}. '
            f'For no factor, write unit = "{f"x1 {name}".strip()}".'
        )


def _as_stated(heading: Heading, stated: str, target: str) -> ColumnUnit:
    try:
        unit = ColumnUnit(stated, *_conversion(stated, target))
    except Bad as fault:
        raise Bad(f"reads the column {heading.text!r}, whose unit = {stated!r} {fault}") from None
    for text, written in _fitting(heading.unit_texts, unit.target)[:1]:
        if math.isclose(written.factor, unit.factor) and not _factor_apart(heading, written):
            return unit
        if _factor_apart(heading, written) or (_is_a_mere_factor(written.text) and unit.target != "1"):
            break
        disagrees = f"gives the unit {stated}, but the column {heading.text!r} says {text.text}. Correct one of them."
        if text.place in ("row", "bracket"):
            raise Bad(disagrees)
        return unit._replace(doubt=disagrees)
    if any(_is_a_mere_factor(text) for text, _ in heading.unit_texts) or unit_words.factor_in(heading.own.bare):
        _refuse_factor_apart(heading, unit)
    return unit


def in_notes(notes: Iterable[str], target: str) -> str:
    """A unit of the right kind in a title or a note, as in "Satuan: kg/cm2", if it is not the one assumed."""
    for note in notes:
        texts = [*label(note).brackets, *_NAMED_UNIT.findall(note)]
        for text, unit in _fitting([UnitText(text, "above") for text in texts if len(text) > 1], target):
            if unit.factor != 1:
                return text.text
    return ""


def from_heading(heading: Heading, stated: str | None, target: str, by_suffix: bool = True) -> ColumnUnit:
    """`stated` is the user's word on it. Without `by_suffix`, the numbers of a column such as P_kN stay as they are."""
    if stated:
        return _as_stated(heading, stated, target)
    texts = [text for text in heading.unit_texts if by_suffix or text.place != "suffix"]
    if target == UNKNOWN_UNIT:  # then a letter above a group of columns is no evidence
        texts = [text for text in texts if text.place != "above" or len(text.text) > 1]
    fitting = _fitting(texts, target)
    if not fitting and target not in ("1", UNKNOWN_UNIT):
        fitting = _fitting([UnitText(unit_words.in_name(heading.own.bare), "suffix")], target)
    unit = fitting[0][1] if fitting else _without_unit(heading, target, by_suffix)
    if by_suffix:
        _refuse_factor_apart(heading, unit)
    way = f'Say which with {{ column = "{heading.own.bare}", unit = "..." }}.'
    for text, other in fitting[1:]:
        is_rival = text.place != "above" and other.target == unit.target
        if is_rival and not math.isclose(other.factor, unit.factor):
            return unit._replace(
                doubt=f"reads {heading.text!r} in {unit.text}, though it also says {text.text}. Correct the header."
            )
    if target == UNKNOWN_UNIT and unit.text in _ALSO_SYMBOLS:
        return unit._replace(
            doubt=f"reads the {unit.text} of {heading.text!r} as a unit, but it may be a symbol. {way}"
        )
    return unit
