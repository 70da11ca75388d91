"""[sensitivity]: rankings of the random variables in each cell, and of the grid's axes."""

from .analysis import Sensitivity

__all__ = ["Sensitivity"]
