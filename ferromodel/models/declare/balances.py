"""How a calculation sheet can confirm a neutral axis that was solved numerically. See `Model.confirmed`."""

from collections.abc import Callable, Sequence
from typing import NamedTuple

from ferromodel.mechanics.arrays import Array
from ferromodel.mechanics.equilibrium import ConcreteLaw, Force, Limit
from ferromodel.mechanics.section import Section
from ferromodel.mechanics.trilinear import PlateState


class Equilibrium(NamedTuple):
    """For a `State`: what `equilibrium.solve` was given."""

    section: Section
    law: ConcreteLaw
    limits: Sequence[Limit]


class CrackedSection(NamedTuple):
    """For an `Elastic`: what `cracked.solve` was given."""

    section: Section
    modulus: Array


class CrushedBlock(NamedTuple):
    """For an `Ultimate`: the forces as the face crushes, for a depth of the axis."""

    height: Array
    forces: Callable[[Array], list[Force]]


class ClosedForm(NamedTuple):
    """For a `PlateState`, whose numbers have formulas of their own: the forces that go with them."""

    height: Array
    forces: Callable[[PlateState], list[Force]]


Confirmation = Equilibrium | CrackedSection | CrushedBlock | ClosedForm
