"""A unit among other words, and the signs that a text is a unit although it cannot be read."""

import re

from ferromodel.reading import units

# A word before a unit may scale it, as in "thousand lb" or "short ton". These do not.
_BEFORE = re.compile(
    r"(?i)(in|en|dalam|dlm|units?|satuan|values?|total|net|avg|average|mean|rata-rata|max|maks|peak|ultimate"
    r"|measured|exp|test|uji|approx|load|force|beban|metric)\W*"
)
_PART_OF_A_UNIT = re.compile(
    r"(?i)\b(kilo|mega|giga|mill?i|[cs][eé]nti[mn]|[dz][ée][cz]i[mn]|mi[ck]ro[mnsi]|newton|pascal|m[eè]t(er|re|ro)"
    r"|ton(s?\b|n|el)|pound|libra|inch|zoll|pulg|pouce|thousand|hundred|tenth|ribu|juta|(mils?|div|tsd)\b)"
    r"|(?<![^\W\d])(k?N|kgf?|lbf?|kips?|[kMG]Pa)\s*[-/·*.]\s*[^\W\d]|\b[kM]N[a-z]{1,3}\b|\b[кМм]?(Н|Па|гс?|[мс]м)\b"
)
_ALSO_WORDS = re.compile(r"(?i:in|um)|[Dd]an|DAN|Mn")  # which among other words are no units
_FACTOR = re.compile(r"(?<![\w.,])(?<!\d )(?:[x×*]\s*(?:10|0[.,]0*1)\S*|10(?:\^|[⁻²³⁴-⁹])\S*|1/10+\b)")


def _is_unit(text: str) -> bool:
    return units.scaled(text)[1] != "1" and units.is_unit(units.scaled(text)[1])


def looks_like_a_unit(text: str) -> bool:
    """Whether a text holds a part of a unit's name, or a word that scales one."""
    return bool(_PART_OF_A_UNIT.search(text))


def factor_in(text: str) -> str:
    """A power of ten such as x10 that stands in a text, or nothing."""
    found = _FACTOR.search(text)
    return found[0] if found else ""


def _without_words(text: str, is_name: bool) -> str:
    words = text.split()
    for start in range(int(is_name), len(words)):
        for end in range(len(words), start, -1):
            unit, before, after = " ".join(words[start:end]), words[:start], " ".join(words[end:])
            if _ALSO_WORDS.fullmatch(words[start]) or not (_is_unit(unit) and (len(unit) > 1 or unit in "N%")):
                continue
            may_precede = not before[-1][-1].isdigit() if is_name else all(map(_BEFORE.fullmatch, before))
            changes_it = re.search(r"(?i)^(per\b|[x×*/])", after) or looks_like_a_unit(" ".join([*before, after]))
            return unit if may_precede and not changes_it else ""
    return "in" if [word.lower() for word in words] in (["in"], ["in", "in"]) and not is_name else ""


def in_bracket(text: str) -> str:
    """The one unit in a text such as "in kN", "kN total" or "Pu, kN". Nothing if the other words may change it."""
    parts = re.split(r"\s*(?:,(?!\d)|[;:=])\s*", text)
    found = [_without_words(part, is_name=False) for part in parts]
    others = " ".join(part for part, unit in zip(parts, found, strict=True) if not unit)
    known = [unit for unit in found if unit]
    return known[0] if len(known) == 1 and not (looks_like_a_unit(others) or factor_in(others)) else ""


def in_name(text: str) -> str:
    """The unit inside a name such as "Load kN avg" or "load_kN_1"."""
    return _without_words(re.sub(r"[_{}<>]|,(?!\d)", " ", text), is_name=True) if len(text) < 100 else ""
