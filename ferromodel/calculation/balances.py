"""The balance of forces that confirms a neutral axis.

The axis itself is solved. All that follows from it is worked out, and is used only where it agrees with the model.
"""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field, replace
from typing import Any, NamedTuple

import numpy as np

from ferromodel.mechanics import elastic, equilibrium
from ferromodel.mechanics.arrays import Array
from ferromodel.mechanics.concrete import CRUSHING_STRAIN
from ferromodel.mechanics.elastic import Elastic, Piece
from ferromodel.mechanics.equilibrium import ConcreteLaw, Force, Limit, State
from ferromodel.mechanics.layered import Ultimate
from ferromodel.mechanics.section import Section
from ferromodel.mechanics.trilinear import PlateState
from ferromodel.models.declare.balances import ClosedForm, Confirmation, CrackedSection, CrushedBlock, Equilibrium

from . import symbols
from .terms import Book, Term, plain


def _tag(part: str, place: int) -> str:
    return symbols.table()["parts"].get(part, f"m{place}")


class BalancePart(NamedTuple):
    """In a cracked elastic section `force` is the transformed area, and there is no strain."""

    name: str
    force: Any
    depth: Any
    strain: Any = None


@dataclass
class Balance:
    book: Book
    state: str  # a key of [states] in symbols.toml
    section: tuple[str, ...]  # which section, if it is not the member's own
    height: float
    axis: Any = None
    curvature: Any = None
    parts: list[BalancePart] = field(default_factory=list)
    members: list[Term] = field(default_factory=list)

    def joined(self, term: Any) -> Any:
        """A term stands in for a number in the formulas of the mechanics, which mypy cannot follow."""
        term.balance = self
        self.members.append(term)
        return term

    def named(self, quantity: str, formula: Any, value: Any = None, part: str = "", tag: str = "") -> Any:
        """With `value`, which is the model's, a formula that does not give it is left out."""
        label = symbols.undeclared(f"balance.{quantity}")
        assert label is not None
        if value is not None and not (isinstance(formula, Term) and _agree(formula, value)):
            formula = plain(value)
            label = replace(label, origin="solved")
        symbol = symbols.subscripted(label.symbol, tag, symbols.table()["states"][self.state][0])
        term = Term(self.book, "named", (formula,) if isinstance(formula, Term) else (), plain(formula))
        term.value = np.float64(term.value if value is None else plain(value))
        term.label = replace(label, symbol=symbol, of=(*filter(None, [part]), self.state, *self.section))
        self.book.names[id(term)] = term
        return self.joined(term)

    def add(self, forces: Iterable[Force]) -> None:
        for place, (name, strain, force, depth) in enumerate(forces, 1):
            if force == 0:
                continue
            tag = _tag(name, place)
            strain = self.named("strain", strain, part=name, tag=tag)
            force = self.named("force", force, part=name, tag=tag)
            if not (isinstance(depth, Term) and depth.label):
                depth = self.named("depth", depth, part=name, tag=tag)
            self.parts.append(BalancePart(name, force, depth, strain))


def _agree(one: Any, other: Any) -> bool:
    return bool(np.isclose(plain(one), plain(other), rtol=1e-7, atol=0))


def _of_state(balance: Balance, state: State, section: Section, law: ConcreteLaw, limits: Sequence[Limit]) -> State:
    """`state` with its numbers named and worked out."""
    axis = balance.axis = balance.named("axis", None, state.axis)
    reached = [CRUSHING_STRAIN / axis, *(limit.strain / (limit.depth - axis) for limit in limits)]
    formula = next((curvature for curvature in reached if _agree(curvature, state.curvature)), None)
    balance.curvature = balance.named("curvature", formula, state.curvature)
    state = state._replace(axis=axis, curvature=balance.curvature)
    balance.add(equilibrium.forces(section, law, state))
    moment = balance.named("moment", sum(part.force * part.depth for part in balance.parts), state.moment)
    if state.frp_moment == 0:
        return state._replace(moment=moment)
    concrete = [part for part in balance.parts if part.name in {strip.name for strip in section.strips}]
    centre = sum(part.force * part.depth for part in concrete) / sum(part.force for part in concrete)
    of_frp = {layer.name for layer in section.layers if layer.frp} | {band.name for band in section.bands if band.frp}
    turning = sum(part.force * (part.depth - centre) for part in balance.parts if part.name in of_frp)
    return state._replace(moment=moment, frp_moment=balance.named("frp_moment", turning, state.frp_moment))


def _acting(section: Section, modulus: Any, axis: Array) -> Iterable[tuple[str, Piece]]:
    for strip in section.strips:
        yield strip.name, elastic.piece(strip.between(0.0, axis))
    for layer in section.layers:
        compressed = layer.depth <= axis
        if not (layer.frp and compressed):
            yield layer.name, Piece((layer.modulus / modulus - compressed) * layer.area, layer.depth)
    for band in section.bands:
        top = np.clip(axis, band.top, band.bottom) if band.frp else band.top
        yield band.name, elastic.piece(band._replace(top=top), band.modulus / modulus)


def _of_cracked(balance: Balance, state: Elastic, section: Section, modulus: Any) -> Elastic:
    axis = balance.axis = balance.named("axis", None, state.axis)
    pieces = []
    for place, (name, piece) in enumerate(_acting(section, modulus, axis), 1):
        if piece.area != 0:
            pieces.append(piece._replace(area=balance.named("area", piece.area, part=name, tag=_tag(name, place))))
            balance.parts.append(BalancePart(name, pieces[-1].area, piece.depth))
    return Elastic(axis, balance.named("inertia", elastic.inertia_about(axis, pieces), state.inertia))


def _of_closed_form(balance: Balance, state: PlateState, by: ClosedForm) -> PlateState:
    balance.axis = balance.joined(state.axis)
    balance.curvature = balance.joined(state.curvature)
    balance.add(by.forces(state))
    balance.joined(state.moment)
    return state


def _of_block(balance: Balance, state: Ultimate, by: CrushedBlock) -> Ultimate:
    axis = balance.axis = balance.named("axis", None, state.axis)
    balance.curvature = balance.named("curvature", CRUSHING_STRAIN / axis)
    balance.add(by.forces(axis))
    return Ultimate(axis, balance.named("moment", sum(part.force * part.depth for part in balance.parts), state.moment))


def worked_out(book: Book, state: str, section: tuple[str, ...], solved: Any, by: Confirmation) -> Any:
    """`solved` with its numbers named, and joined to the balance that confirms them."""
    height = by.height if isinstance(by, ClosedForm | CrushedBlock) else by.section.height
    balance = Balance(book, state, section, float(plain(height)))
    if isinstance(by, Equilibrium):
        return _of_state(balance, solved, *by)
    if isinstance(by, CrackedSection):
        return _of_cracked(balance, solved, *by)
    return _of_block(balance, solved, by) if isinstance(by, CrushedBlock) else _of_closed_form(balance, solved, by)
