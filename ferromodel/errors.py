"""The two ways a run ends early: bad input, and work that could not be finished."""

import re
from collections.abc import Iterable
from difflib import SequenceMatcher, get_close_matches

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
    """The input has faults, which the user can correct.

    Parameters
    ----------
    *faults : str
        One message for each fault. It says where the fault is, what is wrong, and the way out.

    Attributes
    ----------
    faults : tuple of str
        Those messages. The text of the error has one on each line.
    """

    def __init__(self, *faults: str) -> None:
        super().__init__(*faults)
        self.faults = faults

    def __str__(self) -> str:
        return "\n".join(self.faults)


class RunError(RuntimeError):
    """The input was accepted, but the run could not be finished.

    Parameters
    ----------
    *args : str
        The message, which gives the cause and the way out.
    """


class RunWarning(UserWarning):
    """Something that the user should know while a run goes on, such as that a cluster has no workers.

    Parameters
    ----------
    *args : str
        The message.
    """


def same_word(word: object, known: Iterable[str]) -> str | None:
    """The known word that differs from `word` in no more than case, spaces and hyphens."""

    def plain(text: str) -> str:
        return re.sub(r"[-–\s_]", "", text).lower()

    return next((other for other in known if plain(other) == plain(str(word))), None)


def _is_a_slip(word: str, name: str) -> bool:
    """Names that share a word look alike, as shear_capacity and load_capacity do. The rest must be alike too."""
    typed, meant = (re.split(r"[\s_]+", text) for text in (word, name))
    rest_typed = "".join(part for part in typed if part not in meant)
    rest_meant = "".join(part for part in meant if part not in typed)
    if not (rest_typed and rest_meant) or rest_meant.startswith(rest_typed) or rest_typed.startswith(rest_meant):
        return True
    return SequenceMatcher(None, rest_typed, rest_meant).ratio() >= (0.7 if len(rest_meant) > 3 else 0.6)


def nearest(word: object, known: Iterable[str]) -> str | None:
    """The known name that `word` was probably meant for."""
    by_lower = {name.lower(): name for name in known}
    meant = [name for name in _SYNONYMS.get(str(word).lower(), "").split() if name in by_lower]
    alike = get_close_matches(str(word).lower(), by_lower, n=5, cutoff=0.7)
    near = meant or [name for name in alike if _is_a_slip(str(word).lower(), name)]
    return by_lower[near[0]] if near else None


def suggest(word: object, known: Iterable[str]) -> str:
    """The way out of an unknown name: the nearest known one, or a short list."""
    names = list(dict.fromkeys(known))
    if meant := nearest(word, names):
        return f"Did you mean {meant}?"
    if not names:
        return "There is none to choose from."
    return f"Choose from: {', '.join(names[:16])}{', ...' if len(names) > 16 else '.'}"
