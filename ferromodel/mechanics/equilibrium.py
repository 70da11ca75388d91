"""Force equilibrium of a cracked section at a strain limit: one compiled kernel for every section.

Plane sections, full bond and no concrete in tension. Displaced concrete is ignored.
"""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from . import axis_search, laws
from .arrays import Array, Mask, ratio
from .concrete import CRUSHING_STRAIN
from .records import run
from .section import Band, Layer, Section, Strip


class ConcreteLaw(NamedTuple):
    """A parabola that peaks at `peak_strain`, or the Whitney block where `block_depth` gives its β_1."""

    strength: Array
    peak_strain: Array = 1.0
    block_depth: Array = 0.0


class Limit(NamedTuple):
    """A tensile `strain` at `depth` that ends the section before its concrete crushes."""

    name: str
    depth: Array
    strain: Array


class State(NamedTuple):
    axis: Array
    curvature: Array
    moment: Array
    frp_moment: Array  # the FRP's part of `moment`, about the concrete's resultant
    block_depth: Array  # 0 where the concrete was a parabola
    mesh_lost: Mask = False  # for a caller that solved the section without its mesh

    @property
    def crushed(self) -> Mask:
        return self.axis * self.curvature >= CRUSHING_STRAIN * (1 - 1e-9)

    def strain(self, depth: Array) -> Array:
        return self.curvature * (depth - self.axis)


class Force(NamedTuple):
    """What one part carries. Tension is positive."""

    name: str
    strain: Array  # its own: at the top of a strip, and at the bottom of a band
    force: Array
    depth: Array  # at which the force acts


def solve(
    section: Section,
    concrete: ConcreteLaw,
    limits: Sequence[Limit] = (),
    curvature: Array = np.inf,
    where: Mask = True,
) -> State:
    """The section in equilibrium at the first of crushing, one of `limits`, and `curvature`; NaN outside `where`."""
    trial = axis_search.Trial("", section.height, *concrete, curvature, where)
    lists = {
        axis_search.Trial: [trial],
        Strip: section.strips,
        Layer: section.layers,
        Band: section.bands,
        Limit: limits,
    }
    axis, reached, moment, frp_moment = run(axis_search.search, lists, results=4)
    return State(axis, reached, moment, frp_moment, concrete.block_depth)


def band_force(band: Band, state: State) -> Force:
    force, moment = laws.band(band, state.axis, state.curvature)
    return Force(
        band.name, state.strain(band.bottom) - band.initial_strain_bottom, force, ratio(moment, force, band.bottom)
    )


def forces(section: Section, concrete: ConcreteLaw, state: State) -> list[Force]:
    """The strain and force of each strip, layer and band in a solved state. The forces sum to zero."""
    listed = []
    for strip in section.strips:
        block = laws.block(strip, concrete.strength, state.block_depth, state.axis)
        parabola = laws.parabola(strip, concrete.strength, state.curvature / concrete.peak_strain, state.axis)
        push, moment = (np.where(state.block_depth > 0, a, b) for a, b in zip(block, parabola, strict=True))
        listed.append(Force(strip.name, state.strain(strip.top), push, ratio(moment, push, strip.top)))
    for layer in section.layers:
        force, _ = laws.layer(layer, state.axis, state.curvature)
        listed.append(Force(layer.name, state.strain(layer.depth) - layer.initial_strain, force, layer.depth))
    return listed + [band_force(band, state) for band in section.bands]
