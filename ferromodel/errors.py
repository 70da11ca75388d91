"""The two ways a run ends early: bad input, and work that could not be finished."""

from collections.abc import Iterable
from difflib import get_close_matches

# What people write for a name that is spelt quite differently.
_SYNONYMS = {"thickness": "height", "h": "height", "b": "width", "d": "depth", "l": "span", "length": "span"}
_SYNONYMS |= {
    "as": "steel_area",
    "distribution": "dist",
    "sd": "std",
    "sigma": "std",
    "n": "samples num",
    "end": "stop",
}


class StudyError(ValueError):
    """Bad input. `faults` holds one message per fault: where, what, and the way out."""

    def __init__(self, *faults: str) -> None:
        super().__init__(*faults)
        self.faults = faults

    def __str__(self) -> str:
        return "\n".join(self.faults)


class RunError(RuntimeError):
    """The input was accepted, but the run could not be finished."""


def nearest(word: object, known: Iterable[str]) -> str | None:
    """The known name that `word` was probably meant for."""
    by_lower = {name.lower(): name for name in known}
    meant = [name for name in _SYNONYMS.get(str(word).lower(), "").split() if name in by_lower]
    near = meant or get_close_matches(str(word).lower(), by_lower, n=1, cutoff=0.7)
    return by_lower[near[0]] if near else None


def suggest(word: object, known: Iterable[str]) -> str:
    """The way out of an unknown name: the nearest known one, or a short list."""
    names = list(dict.fromkeys(known))
    if meant := nearest(word, names):
        return f"Did you mean {meant}?"
    if not names:
        return "There is none to choose from."
    return f"Choose from: {', '.join(names[:16])}{', ...' if len(names) > 16 else '.'}"
