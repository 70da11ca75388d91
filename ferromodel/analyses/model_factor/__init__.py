"""[tests]: measured against predicted, the model factor, and inputs fitted to the tests."""

from .analysis import ModelFactorTests

__all__ = ["ModelFactorTests"]
