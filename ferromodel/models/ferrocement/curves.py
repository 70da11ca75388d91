"""The strip's idealised moment-curvature curve and its load-deflection curve, as points."""

from collections.abc import Callable

import numpy as np

from ferromodel.mechanics import beam
from ferromodel.mechanics.arrays import Array, Mask
from ferromodel.mechanics.beam import Span
from ferromodel.mechanics.plate_deflection import Curve
from ferromodel.models.declare import Output, Subject, node, shown_as_solved


def _polyline(corners: list[Array], points: int) -> Array:
    """Points along a last axis from the origin through three corners, about a third of them to each."""
    third = points // 3
    start: Array = np.zeros(np.shape(corners[0]))
    stretches = [start]
    for end, count in zip(corners, (third, third, points - 1 - 2 * third), strict=True):
        stretches.append(start + (end - start) * np.linspace(0, 1, count + 1)[1:])
        start = end
    return np.concatenate(stretches, axis=-1)


class StripCurves(Subject):
    # From Loads
    layout: Span
    self_weight_moment: Array
    # From StripFlexure
    curve: Curve
    fails_at_cracking: Mask
    # From StripDeflection
    deflection_on: Callable[..., Array]

    @node
    def curve_to_failure(self) -> Curve:
        """A strip that fails as it cracks has no plateau."""
        end = np.where(self.fails_at_cracking, self.curve.phi_cr, self.curve.phi_u)
        return self.curve._replace(phi_y=np.minimum(self.curve.phi_y, end), phi_u=end)

    @shown_as_solved
    @Output("mm", "Deflection from the self-weight position at the peak of the curve", since=2)
    def peak_deflection(self) -> Array:
        curve = self.curve_to_failure
        at_peak = self.deflection_on(curve, np.maximum(curve.m_u, self.self_weight_moment))
        return at_peak - self.deflection_on(curve, self.self_weight_moment)

    def curves(self, points: int) -> dict[str, Array]:
        curve = Curve(*np.atleast_1d(*np.broadcast_arrays(*self.curve_to_failure)))
        moment = np.minimum(_polyline([curve.m_cr, curve.m_y, curve.m_u], points), curve.m_u)
        curves = {"curvature": _polyline([curve.phi_cr, curve.phi_y, curve.phi_u], points), "moment": moment}
        if "span" in self.given:
            carried = np.maximum(moment, self.self_weight_moment)
            total = np.asarray(self.deflection_on(curve, carried))
            curves |= {"load": beam.load(self.layout, carried), "deflection": total - total[..., :1]}
        return curves
