"""The member's dead and live loads, their factored effects, and whose stress `stress_ratio` is."""

from typing import ClassVar

import numpy as np

from ferromodel.mechanics import beam
from ferromodel.mechanics.arrays import Array, Mask, as_code
from ferromodel.models.declare import NOT_NEGATIVE, Doubt, Input, MissingInput, Rule, Situation, Step, choice, node

from .supports import Supports

_LOADINGS = Supports.loading.choices


def _line_load(meaning: str) -> Input:
    return Input("N/mm", meaning, default=0, limits=NOT_NEGATIVE, usual=(0.05, 300), since=2)


class MemberLoads(Supports):
    # From MemberBars
    net_steel_area: Array
    outer_fy: Array

    added_parts: ClassVar[tuple[str, ...]] = (
        "pyrophyllite_pct",
        "v_f",
        "frp_layers",
        "frp_height",
        "repair_thickness",
        "jacket_thickness",
    )
    situation = Situation(
        building_loads=("dead_load", "live_load", "dead_moment", "live_moment", "factored_shear"),
        supports=("support", "bending"),
        loading=(*Supports.situation.loading, "initial_moment"),
    )

    dead_load = _line_load("Dead load per length, without the member's own weight")
    live_load = _line_load("Live load per length")
    stress_ratio_of = choice(
        "Whose steel stress_ratio describes: the member's, or its bars' before mesh, FRP, mortar and pyrophyllite",
        "member",
        "original",
        since=2,
    )

    @node
    def has_line_loads(self) -> bool:
        return "dead_load" in self.given or "live_load" in self.given

    @Input(
        "1",
        "Arrangement of the load",
        _LOADINGS,
        default=0,
        default_rule="two_point; uniform with dead_load or live_load",
    )
    def loading(self) -> Array:
        return as_code(_LOADINGS.index("uniform" if self.has_line_loads else "two_point"))

    def _line_loads_for(self, name: str, way: str) -> None:
        if not self.has_line_loads:
            raise MissingInput(name, *([way] if way in self.spec.inputs else []))

    @Input(
        "N*mm",
        "Dead-load moment, self-weight included",
        limits=NOT_NEGATIVE,
        usual=(2e3, 2e10),
        default_rule="from dead_load and self-weight",
    )
    def dead_moment(self) -> Array:
        self._line_loads_for("dead_moment", "dead_load")
        return beam.moment(self.layout, self.dead_load * self.span)

    @Input("N*mm", "Live-load moment", limits=NOT_NEGATIVE, usual=(2e3, 2e10), default_rule="from live_load")
    def live_moment(self) -> Array:
        self._line_loads_for("live_moment", "live_load")
        return beam.moment(self.layout._replace(weight=0.0), self.live_load * self.span)

    @Input(
        "N*mm",
        "Service moment, self-weight included",
        limits=NOT_NEGATIVE,
        usual=(2e3, 2e10),
        reported=True,
        default_rule="from service_load or stress_ratio; in format 2, else dead_moment + live_moment",
    )
    def service_moment(self) -> Array:
        if "service_load" in self.given:
            return beam.moment(self.layout, self.service_load)
        if "stress_ratio" in self.given:
            return self.moment_from_ratio()
        if self.has_line_loads or (
            self.spec.format > 1 and "dead_moment" in self.given and "live_moment" in self.given
        ):
            return self.dead_moment + self.live_moment
        raise MissingInput("service_moment", "service_load", "stress_ratio")

    @node
    def dead_force(self) -> Array:
        """The total applied load that goes with `dead_moment`. Moments alone do not say how it is arranged."""
        if "loading" not in self.given and "shear_span" not in self.given and not self.has_line_loads:
            raise MissingInput("loading", "dead_load")
        return beam.load(self.layout, self.dead_moment)

    @node
    def live_force(self) -> Array:
        return beam.load(self.layout._replace(weight=0.0), self.live_moment)

    @Step("N", "Shear at the support under dead load and self-weight")
    def dead_shear(self) -> Array:
        return beam.shear(self.layout, self.dead_force)

    @Step("N", "Shear at the support under live load")
    def live_shear(self) -> Array:
        return beam.shear(self.layout._replace(weight=0.0), self.live_force)

    @Input(
        "N",
        "Factored shear V_u, at the support [A]",
        limits=NOT_NEGATIVE,
        usual=(500, 2e7),
        reported=True,
        since=2,
        source="ACI 318, table 5.3.1 [M]",
        default_rule="the greater of 1.4 D and 1.2 D + 1.6 L",
    )
    def factored_shear(self) -> Array:
        arranged = "loading" in self.given or "shear_span" in self.given
        if not (self.has_line_loads or (arranged and "dead_moment" in self.given)):
            raise MissingInput("factored_shear", "dead_load")
        return beam.factored(self.dead_shear, self.live_shear)

    @Step("N*mm", "Factored moment at the other section of a continuous span")
    def opposite_factored_moment(self) -> Array:
        dead = beam.moment(self.opposite_layout, self.dead_force)
        return beam.factored(dead, beam.moment(self.opposite_layout._replace(weight=0.0), self.live_force))

    @node
    def original(self) -> "MemberLoads":
        return self.variant("original", (*self.added_parts, "mesh_layers"))

    def moment_from_ratio(self) -> Array:
        return self.pick(
            "stress_ratio_of",
            member=super().moment_from_ratio,
            original=lambda: self.original.moment_at_stress(self.stress_ratio * self.outer_fy),
        )

    def ratio_from_moment(self) -> Array:
        return self.pick("stress_ratio_of", member=super().ratio_from_moment, original=self._ratio_of_original)

    def _ratio_of_original(self) -> Array:
        # Under this member's moment, which has the weight of its jacket.
        original = self.variant("original", (*self.added_parts, "mesh_layers"), service_moment=self.service_moment)
        return original.steel_stress / self.outer_fy

    @Rule(
        "stress_ratio_of",
        "needs tension bars, and this member has none. Give the bars, or give the load as service_moment",
        sampled=False,
        since=2,
    )
    def no_original_bars(self) -> Mask:
        return self.chosen("stress_ratio_of", "original") & (self.net_steel_area == 0)

    @Rule(
        "loading",
        "cannot be, as dead_load and live_load are spread along the span. Leave loading out. For point loads, give "
        "dead_moment and live_moment, or service_load, in their place",
        sampled=False,
        since=2,
    )
    def line_loads_at_points(self) -> Mask:
        return self.has_line_loads and ~self.chosen("loading", "uniform")

    @Doubt(
        "service_load",
        "was read as the whole applied load in service, so dead_load and live_load were not added to it. "
        "Leave it out to use them, or leave them out and give dead_moment and live_moment for the factored loads.",
        since=2,
    )
    def service_load_beside_line_loads(self) -> Mask:
        if "service_load" not in self.given or not self.has_line_loads:
            return False
        return ~np.isclose(self.service_load, (self.dead_load + self.live_load) * self.span, rtol=0.01)
