"""The subjects that the member and the ferrocement strip share. Their flags take the bits 2 to 7 in both."""

from .bars import Bars
from .loads import Loads
from .mesh import Mesh
from .rectangle import Rectangle
from .repeated_load import RepeatedLoad

__all__ = ["Bars", "Loads", "Mesh", "Rectangle", "RepeatedLoad"]
