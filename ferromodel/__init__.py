"""Parametric and probabilistic studies of ferrocement, reinforced-concrete and GFRP-strengthened members.

The names in `__all__` are the public interface. They load on first use, so that the command starts fast.
"""

from importlib import import_module
from typing import TYPE_CHECKING, Any

from ._version import __version__
from .errors import RunError, StudyError

if TYPE_CHECKING:
    from . import plot
    from .api import Study, compare, evaluate, explain, load_study, open_results, run

__all__ = [
    "RunError",
    "Study",
    "StudyError",
    "__version__",
    "compare",
    "evaluate",
    "explain",
    "load_study",
    "open_results",
    "plot",
    "run",
]


def __getattr__(name: str) -> Any:
    if name not in __all__:
        raise AttributeError(f"module 'ferromodel' has no attribute {name!r}")
    return import_module(".plot", __name__) if name == "plot" else getattr(import_module(".api", __name__), name)


def __dir__() -> list[str]:
    return __all__
