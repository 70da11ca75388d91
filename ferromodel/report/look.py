"""How figures look and in which language they speak: the study's [figures], or the command line's changes to it."""

import json
from collections.abc import Callable, Iterator, Mapping
from contextlib import AbstractContextManager, contextmanager
from contextvars import ContextVar
from dataclasses import dataclass, field, replace
from functools import wraps
from typing import Any, Concatenate, ParamSpec, TypeVar

import xarray as xr

P = ParamSpec("P")
T = TypeVar("T")


@dataclass(frozen=True)
class Look:
    language: str = "en"
    labels: Mapping[str, str] = field(default_factory=dict)  # the user's own, by name
    size: tuple[float, float] = (162.56, 106.68)  # mm
    dpi: int = 150
    flags: bool = True
    titles: bool = True
    together: tuple[tuple[str, ...], ...] = ()  # outputs that share a figure
    meanings: Mapping[str, str] = field(default_factory=dict)  # of the model's names

    @property
    def inches(self) -> tuple[float, float]:
        return self.size[0] / 25.4, self.size[1] / 25.4

    @property
    def points(self) -> float:
        """The size of the text: 10 points from 140 by 90 mm up, and down to 7 in a smaller figure."""
        return max(7.0, 10 * min(self.size[0] / 140, self.size[1] / 90, 1))


_CURRENT: ContextVar[Look | None] = ContextVar("look", default=None)


def current() -> Look:
    return _CURRENT.get() or Look()


def from_results(results: xr.DataTree, changes: Mapping[str, Any] | None = None) -> Look:
    stored = json.loads(results.attrs.get("look", "{}"))
    look = Look(**stored, meanings=json.loads(results.attrs.get("meanings", "{}")))
    changes = dict(changes or {})
    return replace(look, labels={**look.labels, **changes.pop("labels", {})}, **changes)


@contextmanager
def using(look: Look) -> Iterator[None]:
    token = _CURRENT.set(look)
    try:
        yield
    finally:
        _CURRENT.reset(token)


def in_english(results: xr.DataTree) -> AbstractContextManager[None]:
    """For findings and captions, which are in English in any language of figures, with the user's own labels."""
    return using(from_results(results, {"language": "en"}))


def in_its_look(draw: Callable[Concatenate[xr.DataTree, P], T]) -> Callable[Concatenate[xr.DataTree, P], T]:
    """A function of results, which runs in the look that they were stored with, unless another is in use."""

    @wraps(draw)
    def drawn(results: xr.DataTree, *arguments: P.args, **options: P.kwargs) -> T:
        with using(_CURRENT.get() or from_results(results)):
            return draw(results, *arguments, **options)

    return drawn
