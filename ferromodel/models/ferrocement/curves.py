"""The strip's idealised moment-curvature curve and its load-deflection curve, as points."""

import numpy as np

from ...mechanics import beam
from ...mechanics.arrays import Array
from ..declare import Subject


def _polyline(corners: list[Array], points: int) -> Array:
    """Points along a last axis from the origin through three corners, about a third of them to each."""
    third = points // 3
    start = np.zeros(corners[0].shape)
    stretches = [start]
    for end, count in zip(corners, (third, third, points - 1 - 2 * third), strict=True):
        stretches.append(start + (end - start) * np.linspace(0, 1, count + 1)[1:])
        start = end
    return np.concatenate(stretches, axis=-1)


class Curves(Subject):
    def curves(self, points: int) -> dict[str, Array]:
        # A strip that fails as it cracks has no plateau.
        end = np.where(self.fails_at_cracking, self.curve.phi_cr, self.curve.phi_u)
        curve = self.curve._replace(phi_y=np.minimum(self.curve.phi_y, end), phi_u=end)
        curve = curve._make(np.atleast_1d(*np.broadcast_arrays(*curve)))
        moment = np.minimum(_polyline([curve.m_cr, curve.m_y, curve.m_u], points), curve.m_u)
        curves = {"curvature": _polyline([curve.phi_cr, curve.phi_y, curve.phi_u], points), "moment": moment}
        if "span" in self.given:
            carried = np.maximum(moment, self.self_weight_moment)
            total = self.deflection_on(curve, carried)
            curves |= {"load": beam.load(self.layout, carried), "deflection": total - total[..., :1]}
        return curves
