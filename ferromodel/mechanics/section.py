"""A section as lists of parts: strips of concrete, layers of bars or sheet, and bands of smeared reinforcement.

Depths run from the compression face. Parts that lie side by side add up, so a flange is one more strip beside the web.
"""

from typing import NamedTuple

import numpy as np

from .arrays import Array, Mask
from .sources import source

NEVER_YIELDS = 1e30  # the `fy` of FRP


class Strip(NamedTuple):
    name: str
    width: Array
    top: Array
    bottom: Array

    def between(self, top: Array, bottom: Array) -> "Strip":
        """What lies between two depths, which may be nothing."""
        upper = np.maximum(self.top, top)
        return self._replace(top=upper, bottom=np.maximum(np.minimum(self.bottom, bottom), upper))

    @property
    def area(self) -> Array:
        return self.width * (self.bottom - self.top)


class Layer(NamedTuple):
    name: str
    area: Array
    depth: Array
    modulus: Array
    fy: Array = NEVER_YIELDS
    frp: bool = False  # which takes no compression
    hardening: Array = 0.0  # the modulus after yield, over the elastic one
    initial_strain: Array = 0.0  # the strain that the member had here when this part was added


class Band(NamedTuple):
    name: str
    width: Array  # its area per unit depth
    top: Array
    bottom: Array
    modulus: Array
    fy: Array = NEVER_YIELDS
    frp: bool = False
    initial_strain_top: Array = 0.0
    initial_strain_bottom: Array = 0.0

    @property
    def area(self) -> Array:
        return self.width * (self.bottom - self.top)


class Section(NamedTuple):
    height: Array  # to the lowest of its parts
    strips: tuple[Strip, ...]
    layers: tuple[Layer, ...] = ()
    bands: tuple[Band, ...] = ()

    def adding(self, layers: tuple[Layer, ...] = (), bands: tuple[Band, ...] = ()) -> "Section":
        return self._replace(layers=self.layers + layers, bands=self.bands + bands)

    def with_frp_in(self, cells: Mask) -> "Section":
        """The section whose FRP is lost outside `cells`."""
        return self._replace(
            layers=tuple(part._replace(area=cells * part.area) if part.frp else part for part in self.layers),
            bands=tuple(part._replace(width=cells * part.width) if part.frp else part for part in self.bands),
        )

    def with_mesh_in(self, cells: Mask) -> "Section":
        """The section whose mesh is lost outside `cells`."""
        return self._replace(
            bands=tuple(part if part.frp else part._replace(width=cells * part.width) for part in self.bands)
        )

    def with_hardening(self, hardening: Array) -> "Section":
        return self._replace(
            layers=tuple(part if part.frp else part._replace(hardening=hardening) for part in self.layers)
        )

    def concrete_above(self, depth: Array) -> Array:
        """The area of concrete between the compression face and `depth`."""
        return sum(strip.between(0.0, depth).area for strip in self.strips)

    @property
    def steel_bound(self) -> Array:
        """A moment that the steel cannot exceed: all of it at yield, about the compression face."""
        bars = sum(part.area * part.fy * part.depth for part in self.layers if not part.frp)
        return bars + sum(part.area * part.fy * part.bottom for part in self.bands if not part.frp)


@source("The slab's effective width beyond the web, for a T with two sides or an L with one (ACI 318-19, 6.3.2.1).")
def flange_overhang(thickness: Array, clear_spacing: Array, span: Array, sides: Array) -> Array:
    of_t = 2 * np.minimum(np.minimum(8 * thickness, clear_spacing / 2), span / 8)
    of_l = np.minimum(np.minimum(6 * thickness, clear_spacing / 2), span / 12)
    return np.where(sides == 1, of_l, of_t)
