"""Where a formula comes from. The calculation sheet prints that beside the arithmetic which the formula does."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from functools import wraps
from typing import ParamSpec, TypeVar

P = ParamSpec("P")
T = TypeVar("T")
MARKS = ("[M]", "[A]")  # recalled from the literature and not checked against it, and assumed

_AT_WORK: ContextVar[tuple[str, ...] | None] = ContextVar("sources", default=None)  # None unless a sheet is recorded


def at_work() -> tuple[str, ...]:
    """The sources of the formulas that are running, the innermost first."""
    return _AT_WORK.get() or ()


@contextmanager
def citing(*texts: str) -> Iterator[None]:
    """Keep track of the sources inside this block, starting from `texts`."""
    token = _AT_WORK.set(texts)
    try:
        yield
    finally:
        _AT_WORK.reset(token)


def source(*texts: str) -> Callable[[Callable[P, T]], Callable[P, T]]:
    """Declares what a formula gives and where it comes from, in sentences that a checker reads."""

    def declare(formula: Callable[P, T]) -> Callable[P, T]:
        @wraps(formula)
        def cited(*arguments: P.args, **options: P.kwargs) -> T:
            outer = _AT_WORK.get()
            if outer is None:
                return formula(*arguments, **options)
            with citing(*texts, *outer):
                return formula(*arguments, **options)

        return cited

    return declare
