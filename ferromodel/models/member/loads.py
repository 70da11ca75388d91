"""Whose stress `stress_ratio` is: that of the member as it is, or as it stood before it was strengthened."""

from ...mechanics.arrays import Array
from ..beam import Loads
from ..declare import Rule, choice, node

# The inputs that bring in what the original member lacked.
_ADDED = ("v_f", "mesh_layers", "frp_layers", "repair_thickness", "pyrophyllite_pct")


class MemberLoads(Loads):
    stress_ratio_of = choice(
        "Whose steel stress_ratio describes: the member's, or its bars' before mesh, FRP, repair and pyrophyllite",
        "member",
        "original",
        since=2,
    )

    @node
    def original(self) -> "MemberLoads":
        return self.without(_ADDED)

    def moment_from_ratio(self) -> Array:
        return self.pick(
            "stress_ratio_of",
            member=super().moment_from_ratio,
            original=lambda: self.original.moment_at_stress(self.stress_ratio * self.fy),
        )

    def ratio_from_moment(self) -> Array:
        return self.pick(
            "stress_ratio_of", member=super().ratio_from_moment, original=lambda: self.original.steel_stress / self.fy
        )

    @Rule(
        "stress_ratio_of",
        "needs tension bars, and this member has none. Give the bars, or give the load as service_moment",
        sampled=False,
        since=2,
    )
    def no_original_bars(self) -> Array:
        return self.chosen("stress_ratio_of", "original") & (self.net_steel_area == 0)
