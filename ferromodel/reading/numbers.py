"""Numbers as people type them: decimal commas, grouped thousands, and a unit after."""

import math
import re
from typing import Any

from ferromodel.faults import Bad

_NUMBER = re.compile(
    r"([-+]?(?:\d{1,3}(?:[ ']\d{3})+(?!\d)(?:[.,]\d+)?|\d[\d.,]*|[.,]\d+))([eE][-+]?\d+)?\s*(.*)", re.A | re.S
)
SIMPLE = re.compile(r"-?[0-9]+(?:[.,][0-9]+)?")
_POWER_OF_TEN = re.compile(
    r"([-+]?[\d.,]*\d\s*[x×*·]\s*)?10\s*(?:\^|\*\*)\s*\(?([-+]?\d{1,3})\)?(?![\d.,])(.*)", re.I | re.S
)
_INCHES = re.compile(r"(?:(\d{1,3})[ -])?(\d{1,2})/(2|4|8|16|32|64)\s*(?:\"|”|''|in|inch|inches|inci)\.?", re.I)
_RAISED = str.maketrans("⁰¹²³⁴⁵⁶⁷⁸⁹⁻", "0123456789-")
_FRACTIONS = str.maketrans({"¼": " 1/4", "½": " 1/2", "¾": " 3/4", "⅛": " 1/8", "⅜": " 3/8", "⅝": " 5/8", "⅞": " 7/8"})
PLAIN: dict[int, Any] = str.maketrans(
    {"\u2212": "-", "\u00a0": " ", "\u202f": " ", "\u2009": " ", "\u2019": "'", "\u200b": ""}
)
PLAIN |= dict.fromkeys(map(ord, "\u200c\u200d\u200e\u200f\u2060\ufeff\u00ad"), "")  # other invisible marks
PLAIN |= {code: code - 0xFEE0 for code in range(0xFF01, 0xFF5F)}  # full-width digits, letters and brackets


def _grouped(digits: str, mark: str) -> bool:
    return bool(re.fullmatch(rf"[-+]?[1-9]\d{{0,2}}(\{mark}\d{{3}})+", digits))


def _in_e_notation(text: str) -> str:
    """A power of ten, as in 2×10⁵, or a fraction of an inch, in the form of any other number."""
    if inches := _INCHES.fullmatch(" ".join(text.translate(_FRACTIONS).split())):
        return f"{int(inches[1] or 0) + int(inches[2]) / int(inches[3])}e0 in"
    raised = re.sub(r"(?<=10)[⁻⁰¹²³⁴⁵⁶⁷⁸⁹]+", lambda power: "^" + power[0].translate(_RAISED), text)
    if power := _POWER_OF_TEN.fullmatch(raised):
        return f"{(power[1] or '1').rstrip('xX×*· ')}e{power[2]}{power[3]}"
    return text


def split(text: str) -> tuple[str, str, str] | None:
    """Digits, exponent and whatever follows; None if the text does not start with a number."""
    if SIMPLE.fullmatch(text):  # as nearly every cell of a long table is
        return text, "", ""
    found = _NUMBER.fullmatch(_in_e_notation(text.translate(PLAIN).strip()))
    return (re.sub("[ ']", "", found[1]), found[2] or "", found[3]) if found else None


def decimal_mark(text: str) -> str | None:
    """The decimal mark that this number proves; "?," or "?." if its one mark may group thousands."""
    digits, exponent, _ = split(text) or ("", "", "")
    marks = re.findall("[.,]", digits)
    if not marks:
        return None
    if len(set(marks)) == 2:
        return marks[-1]
    if len(marks) > 1:
        return {".": ",", ",": "."}[marks[0]] if _grouped(digits, marks[0]) else None
    return f"?{marks[0]}" if _grouped(digits, marks[0]) and not exponent else marks[0]


def parse(text: str, decimal: str | None = None) -> tuple[float, str]:
    """The number and its unit text. `decimal` settles "1,200" and "1.200"; without it a point is decimal."""
    parts = split(text)
    if parts is None:
        raise Bad("is not a number.")
    digits, exponent, unit = parts
    mark = decimal_mark(text) or "."
    if mark == "?," and decimal is None:
        whole, part = digits.replace(",", ""), digits.replace(",", ".").rstrip("0").rstrip(".")
        raise Bad(f"is ambiguous: the comma may group thousands or mark decimals. Write {whole} or {part}.")
    mark = (decimal or ".") if mark[0] == "?" else mark
    whole, _, fraction = digits.partition(mark)
    group = "," if mark == "." else "."
    if not re.fullmatch(r"\d*", fraction) or (group in whole and not _grouped(whole, group)):
        raise Bad("is not a number. Check its points and commas.")
    value = float(f"{whole.replace(group, '')}.{fraction}{exponent}")
    if not math.isfinite(value):
        raise Bad("is too large. Check the exponent.")
    return value, unit
