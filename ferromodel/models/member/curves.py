"""The member's moment-curvature and load-deflection curves, to failure."""

from collections.abc import Callable, Sequence
from itertools import accumulate

import numpy as np

from ferromodel.mechanics import beam, elastic, equilibrium
from ferromodel.mechanics.arrays import Array, Mask
from ferromodel.mechanics.beam import Span
from ferromodel.mechanics.elastic import Elastic
from ferromodel.mechanics.equilibrium import ConcreteLaw, Limit, State
from ferromodel.mechanics.section import Section
from ferromodel.models.curve_outputs import USUAL_POINTS
from ferromodel.models.declare import Output, Subject, node, shown_as_solved


class MemberCurves(Subject):
    # From MemberMix
    concrete_modulus: Array
    rupture_modulus: Array
    # From Shape
    height: Array
    # From MemberMesh
    mesh_may_break: bool
    meshed: Mask
    # From Jacket
    has_jacket: bool
    jacketed: Mask
    # From CrossSection
    has_preload: bool
    initial_moment: Array
    original_carrying: Elastic
    original_uncracked: Elastic
    uncracked: Elastic
    whole_section: Section
    # From MemberLoads
    is_continuous: Mask
    layout: Span
    may_be_continuous: bool
    other_load_limit: Array
    # From Frp
    has_frp: bool
    # From Flexure
    cracking_moment: Array
    failing_section: Section
    first_yield: State
    frp_governs: Mask
    has_no_steel: Mask
    mesh_counts: Mask
    mesh_limit: Limit
    moment_capacity: Array
    parabola: ConcreteLaw
    steel_hardening: Array
    with_frp: State
    # From ServiceStresses
    has_late_jacket: bool
    # From Deflection
    deflection_at: Callable[[Array], Array]

    @node
    def first_crack(self) -> tuple[Array, Array]:
        """Its curvature and moment. They are the original member's where it had cracked before it was jacketed."""
        moment, inertia = self.cracking_moment, self.uncracked.inertia
        if self.has_jacket and self.has_preload:
            original = elastic.cracking_moment(self.original_uncracked, self.height, self.rupture_modulus)
            cracked_before = self.jacketed & (self.initial_moment >= original)
            moment = np.where(cracked_before, original, moment)
            inertia = np.where(cracked_before, self.original_uncracked.inertia, inertia)
        return moment / (self.concrete_modulus * inertia), moment

    @node
    def frp_loss_curvature(self) -> Array:
        return self.with_frp.curvature if self.has_frp else 0.0

    @node
    def mesh_loss_curvature(self) -> Array:
        section = self.whole_section.with_frp_in(self.frp_governs).with_hardening(self.steel_hardening)
        return equilibrium.solve(section, self.parabola, [self.mesh_limit]).curvature

    @node
    def failure_curvature(self) -> Array:
        section = self.failing_section.with_hardening(self.steel_hardening)
        crushing = equilibrium.solve(section, self.parabola).curvature
        if self.mesh_may_break:
            crushing = np.where(self.meshed & self.mesh_counts, self.mesh_loss_curvature, crushing)
        cracking, _ = self.first_crack
        end = np.where(self.frp_governs, self.frp_loss_curvature, np.where(self.has_no_steel, cracking, crushing))
        return np.maximum(end, cracking)

    def _curvatures(self, points: int) -> list[Array]:
        """Zero, a third of the points from first crack to first yield, and the rest on to failure."""
        cracking, _ = self.first_crack
        end = self.failure_curvature
        knee = np.clip(self.first_yield.curvature, cracking, end)
        early = max(2, points // 3)
        to_yield = [cracking + (knee - cracking) * share for share in np.linspace(0, 1, early)]
        to_failure = [knee + (end - knee) * share for share in np.linspace(0, 1, points - early)[1:] ** 1.5]
        return [0 * knee, *to_yield, *to_failure]

    def _moment(self, curvature: Array) -> Array:
        """Uncracked up to M_cr, then the cracked section with the parabola, and no tension stiffening."""
        section = self.whole_section.with_frp_in(self.frp_governs | (curvature <= self.frp_loss_curvature))
        if self.mesh_may_break:
            section = section.with_mesh_in(self.mesh_counts | (curvature <= self.mesh_loss_curvature))
        if self.has_late_jacket:
            at_casting = self.initial_moment / (self.concrete_modulus * self.original_carrying.inertia)
            section = section.with_mesh_in(curvature > at_casting)
        cracking, cracking_moment = self.first_crack
        section = section.with_hardening(self.steel_hardening)
        cracked = equilibrium.solve(section, self.parabola, curvature=np.maximum(curvature, cracking)).moment
        # Once cracked, the moment holds at M_cr until the cracked section catches up, if it ever does.
        held = np.where(self.moment_capacity < cracking_moment, cracked, np.maximum(cracked, cracking_moment))
        return np.where(curvature <= cracking, cracking_moment * curvature / cracking, held)

    def _load_at(self, moment: Array) -> Array:
        """The load stops rising where shear or the other section fails."""
        return np.maximum(np.minimum(beam.load(self.layout, moment), self.other_load_limit), 0.0)

    def _deflection_under(self, load: Array, curvatures: Sequence[Array], moments: Sequence[Array]) -> Array:
        """From the unloaded position. `moments` never fall."""
        integrated = beam.deflection_from_curve(self.layout, load, curvatures, moments)
        if not self.may_be_continuous:
            return integrated
        self.assume("A fixed or propped span's deflection to failure uses its effective inertia, so it omits yielding.")
        return np.where(self.is_continuous, self.deflection_at(beam.moment(self.layout, load)), integrated)

    def _note_limits(self) -> None:
        self.assume(
            "Curves are for first loading, with no tension stiffening or slip. Deflections near failure are indicative."
        )

    @shown_as_solved
    @Output("mm", "Deflection from the self-weight position at the peak of the curve", since=2, on_request=True)
    def peak_deflection(self) -> Array:
        self._note_limits()
        curvatures = self._curvatures(USUAL_POINTS)
        rising = list(accumulate(map(self._moment, curvatures), np.maximum))
        peak = self._deflection_under(self._load_at(rising[-1]), curvatures, rising)
        return peak - self._deflection_under(0.0, curvatures, rising)

    def curves(self, points: int) -> dict[str, Array]:
        self._note_limits()
        curvatures = [np.atleast_1d(curvature) for curvature in self._curvatures(points)]
        curvature = np.concatenate(curvatures, axis=-1)
        moment = self._moment(curvature)
        curves = {"curvature": curvature, "moment": moment}
        if "span" in self.given:
            rising = np.maximum.accumulate(moment, axis=-1)
            load = self._load_at(rising)
            total = np.asarray(self._deflection_under(load, curvatures, np.split(rising, points, axis=-1)))
            curves |= {"load": load, "deflection": total - total[..., :1]}
        return curves
