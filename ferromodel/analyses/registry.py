"""The analyses, and the shape of a study file that follows from them."""

from typing import Any

from pydantic import create_model

from ferromodel.study.file import schema

from .calibration import Calibration
from .curves import Curves
from .design import Design
from .model_factor import ModelFactorTests
from .reliability import Reliability
from .sensitivity import Sensitivity
from .shared.analysis import Analysis
from .sweep import Sweep
from .uncertainty import Uncertainty

# In the order in which they run.
ANALYSES: tuple[type[Analysis], ...] = (
    ModelFactorTests,
    Sweep,
    Curves,
    Uncertainty,
    Reliability,
    Sensitivity,
    Calibration,
    Design,
)


def _field(kind: type[Analysis]) -> Any:
    """The type and the default of an analysis's table."""
    return (kind.table_type, kind.table_type()) if kind.always_runs else (kind.table_type | None, None)


DOCUMENT: type[schema.Document] = create_model(
    "Document",
    __base__=schema.Document,
    __doc__=schema.Document.__doc__,
    **{kind.name: _field(kind) for kind in ANALYSES},
)
# So that pickle finds the class, for a cluster's workers.
DOCUMENT.__module__ = __name__
DOCUMENT.__qualname__ = "DOCUMENT"
