"""Which of the texts above a column is its unit. It is one only if it is of the kind that is wanted."""

import math
import re
from collections.abc import Iterable
from typing import NamedTuple

from ferromodel.faults import Bad
from ferromodel.reading import units
from ferromodel.unit_names import UNKNOWN_UNIT

from .headings import Heading, UnitText, label

_NAMED_UNIT = re.compile(r"(?i)\b(?:satuan|units?|dalam|in)\b[\s:=]+([^\s,;()]+)")
_AGE = re.compile(r"(?i)\d+[ -]?(d|days?|hari)")
_SYMBOL = re.compile(r"[^\W\d_](?:['’\d]|_\w+)?")
_ALSO_SYMBOLS = ("t", "d", "g")


class ColumnUnit(NamedTuple):
    text: str  # as written; empty if the column has none
    factor: float
    target: str
    unsure: str = ""  # a bracket that was not understood, and may be a unit
    doubt: str = ""


def _conversion(text: str, target: str) -> tuple[float, str]:
    scale, unit = units.scaled(text)
    factor, target = units.conversion("" if unit == "1" else unit, target)
    return scale * factor, target


def _fitting(texts: list[UnitText], target: str) -> list[tuple[UnitText, ColumnUnit]]:
    found = []
    for text in texts:
        try:
            found.append((text, ColumnUnit(text.text, *_conversion(text.text, target))))
        except Bad:
            continue
    return found


def _without_unit(heading: Heading, target: str) -> ColumnUnit:
    own = [text for text, place in heading.unit_texts if place in ("row", "bracket") and not _SYMBOL.fullmatch(text)]
    for text in own:
        if units.is_unit(units.scaled(text)[1]):
            try:
                _conversion(text, target)
            except Bad as fault:
                raise Bad(f'reads the column {heading.text!r}, which {fault} Set it with unit = "...".') from None
    unknown = [text for text in own if not _AGE.fullmatch(text)]
    return ColumnUnit("", 1.0, target, unsure=unknown[0] if unknown else "")


def _as_stated(heading: Heading, stated: str, target: str) -> ColumnUnit:
    try:
        unit = ColumnUnit(stated, *_conversion(stated, target))
    except Bad as fault:
        raise Bad(f"reads the column {heading.text!r}, whose unit = {stated!r} {fault}") from None
    for text, written in _fitting(heading.unit_texts, unit.target)[:1]:
        if math.isclose(written.factor, unit.factor):
            break
        disagrees = f"gives the unit {stated}, but the column {heading.text!r} says {text.text}. Correct one of them."
        if text.place in ("row", "bracket"):
            raise Bad(disagrees)
        return unit._replace(doubt=disagrees)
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
    if not fitting:
        return _without_unit(heading, target)
    _, unit = fitting[0]
    way = f'Say which with {{ column = "{heading.own.bare}", unit = "..." }}.'
    for text, other in fitting[1:]:
        if text.place != "above" and other.target == unit.target and not math.isclose(other.factor, unit.factor):
            return unit._replace(
                doubt=f"reads {heading.text!r} in {unit.text}, though it also says {text.text}. Correct the header."
            )
    if target == UNKNOWN_UNIT and unit.text in _ALSO_SYMBOLS:
        return unit._replace(
            doubt=f"reads the {unit.text} of {heading.text!r} as a unit, but it may be a symbol. {way}"
        )
    return unit
