"""The chapters, in the order of their findings: the most decisive first."""

import xarray as xr

from .calibration.chapter import CalibrationChapter
from .curves.chapter import CurvesChapter
from .design.chapter import DesignChapter
from .materials.chapter import MaterialsChapter
from .reliability.chapter import ReliabilityChapter
from .sensitivity.chapter import AxesChapter, RandomVariablesChapter
from .shared.chapter import Chapter, ReliabilityIndex, SideBySide
from .specimens.chapter import SpecimensChapter
from .sweep.chapter import SweepChapter
from .uncertainty.chapter import UncertaintyChapter

CHAPTERS: tuple[type[Chapter], ...] = (
    DesignChapter,
    CalibrationChapter,
    ReliabilityChapter,
    SpecimensChapter,
    MaterialsChapter,
    SweepChapter,
    CurvesChapter,
    UncertaintyChapter,
    RandomVariablesChapter,
    AxesChapter,
)
SIDE_BY_SIDE: dict[str, SideBySide] = {kind.group: kind.side_by_side for kind in CHAPTERS if kind.side_by_side}


def chapters_of(results: xr.DataTree) -> list[Chapter]:
    return [kind(results) for kind in CHAPTERS if kind.group in results.children]


def indices_of(results: xr.DataTree) -> list[ReliabilityIndex]:
    return [index for chapter in chapters_of(results) for index in chapter.indices()]
