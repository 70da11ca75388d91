"""[design]: the cheapest choice that passes every check and target β, verified with other samples."""

from .analysis import Design

__all__ = ["Design"]
