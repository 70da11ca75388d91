"""[reliability]: the reliability index of each limit state, in every cell."""

from .analysis import Reliability

__all__ = ["Reliability"]
