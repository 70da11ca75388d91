"""[calibration]: partial factors fitted to a target β over the grid's design situations."""

from .analysis import Calibration

__all__ = ["Calibration"]
