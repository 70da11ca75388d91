"""The strip's strength in bending by three methods, and its idealised moment-curvature curve."""

from collections.abc import Callable

import numpy as np

from ferromodel.mechanics import layered, plate_deflection, trilinear
from ferromodel.mechanics.arrays import Array, Mask
from ferromodel.mechanics.equilibrium import Force
from ferromodel.mechanics.layered import SteelLayer, Ultimate
from ferromodel.mechanics.trilinear import Plate, PlateState
from ferromodel.models.declare import Flag, Input, Output, Subject, choice, node, over_parts
from ferromodel.models.declare.balances import ClosedForm, CrushedBlock

MODES = ("crushing", "rupture", "first_crack")


class StripFlexure(Subject):
    # From Mix
    concrete_strength: Array
    # From Rectangle
    height: Array
    width: Array
    # From Bars
    depth: Array
    fy: Array
    has_bars: bool
    net_steel_area: Array
    steel_modulus: Array
    # From Corrosion
    fraction: Array
    # From Composite
    composite_tensile_strength: Array
    mesh_rupture_strain: Array
    tension_strain: Array
    # From StripSection
    layers: list[SteelLayer]
    outer_depth: Array
    plate: Plate
    wires: list[SteelLayer]

    ultimate_method = choice("Method for moment_capacity", "trilinear", "surya_kumar", "mansur")
    band_thickness = Input("mm", "For band_moment: a band at the tension face that holds all the mesh")

    def state_at(self, strain: Array) -> PlateState:
        """The section, in N and mm, when its tension face is at `strain`."""
        return trilinear.state(self.plate, self.named("state_at.strain", strain)).sized(self.width, self.height)

    @over_parts
    @node
    def at_cracking(self) -> PlateState:
        return self.state_at(self.plate.crack_strain)

    @node
    def ultimate_strain(self) -> Array:
        return trilinear.strain_at_compression(self.plate, trilinear.CRUSHING_STRAIN, self.mesh_rupture_strain)

    @over_parts
    @node
    def at_ultimate(self) -> PlateState:
        return self.confirmed(self.state_at(self.ultimate_strain), lambda: ClosedForm(self.height, self._forces_in))

    def _forces_in(self, ultimate: PlateState) -> list[Force]:
        forces = trilinear.forces(self.plate, ultimate, self.ultimate_strain, self.width)
        if self.has_bars:
            strain = ultimate.curvature * (self.depth - ultimate.axis)
            stress = np.clip(self.steel_modulus * strain, -self.fy, self.fy)
            forces.append(Force("bars", strain, self.net_steel_area * stress, self.depth))
        return forces

    @over_parts
    @node
    def at_yield(self) -> PlateState:
        """The first of yield in tension and plastic compression. Beside light mesh it is the bars that must yield."""
        in_tension = np.minimum(np.maximum(self.plate.yield_strain, self.plate.crack_strain), self.ultimate_strain)
        if self.has_bars:
            of_bars = trilinear.strain_at_bar_yield(self.plate, self.ultimate_strain)
            in_tension = in_tension + self.plate.reliance_on_bars * np.maximum(of_bars - in_tension, 0.0)
        return self.state_at(trilinear.strain_at_compression(self.plate, self.plate.plastic_strain, in_tension))

    @node
    def curve(self) -> plate_deflection.Curve:
        return plate_deflection.idealise(self.at_cracking, self.at_yield, self.at_ultimate)

    @node
    def by_trilinear_law(self) -> Ultimate:
        return Ultimate(self.at_ultimate.axis, np.maximum(self.at_ultimate.moment, self.cracking_moment))

    @node
    def by_block(self) -> Ultimate:
        def forces(axis: Array) -> list[Force]:
            names = ["bars"] * self.has_bars + ["mesh"] * len(self.wires)
            return layered.block_forces(self.width, self.concrete_strength, self.layers, names, axis)

        ultimate = layered.surya_kumar(self.width, self.height, self.concrete_strength, self.layers)
        return self.confirmed(ultimate, lambda: CrushedBlock(self.height, forces))

    @node
    def by_plasticity(self) -> Ultimate:
        plate = (self.width, self.height, self.concrete_strength, self.composite_tensile_strength)
        if not self.has_bars:
            return layered.mansur(*plate)
        return layered.mansur(*plate, steel_force=self.net_steel_area * self.fy, depth=self.depth)

    @node
    def by_band(self) -> Ultimate:
        force = self.composite_tensile_strength * self.width * self.height
        return layered.mansur_band(self.width, self.height, self.concrete_strength, force, self.band_thickness)

    def _by_method(self, read: Callable[[Ultimate], Array]) -> Array:
        return self.pick(
            "ultimate_method",
            trilinear=lambda: read(self.by_trilinear_law),
            surya_kumar=lambda: read(self.by_block),
            mansur=lambda: read(self.by_plasticity),
        )

    @Output("N*mm", "Moment capacity")
    def moment_capacity(self) -> Array:
        return self._by_method(lambda ultimate: ultimate.moment)

    @Output("mm", "Depth of the neutral axis at the ultimate state")
    def neutral_axis(self) -> Array:
        return self._by_method(lambda ultimate: ultimate.axis)

    @Output("N*mm", "Rigid-plastic capacity of the mesh alone, were it all in band_thickness")
    def band_moment(self) -> Array:
        return self.by_band.moment

    @Output("1", "What ends the trilinear capacity", MODES)
    def failure_mode(self) -> Array:
        ruptures = self.ultimate_strain >= self.mesh_rupture_strain
        mode = np.where(ruptures, MODES.index("rupture"), MODES.index("crushing"))
        mode = np.where(self.fails_at_cracking, MODES.index("first_crack"), mode)
        return np.where(np.isnan(self.at_ultimate.moment), np.nan, mode)

    @Output("N*mm", "Cracking moment")
    def cracking_moment(self) -> Array:
        return self.at_cracking.moment

    @Output("N*mm", "Yield moment of the idealised curve")
    def yield_moment(self) -> Array:
        return self.curve.m_y

    @Output("1", "Ultimate over yield curvature of the idealised curve")
    def ductility(self) -> Array:
        return self.curve.phi_u / self.curve.phi_y

    @Output("MPa", "Modulus of the cracked composite, E_cr; zero where brittle")
    def cracked_modulus(self) -> Array:
        return self.plate.cracked_modulus

    @over_parts
    @Output("N*mm", "Moment at tension_strain")
    def state_moment(self) -> Array:
        return self.state_at(self.tension_strain).moment

    @over_parts
    @Output("1/mm", "Curvature at tension_strain")
    def state_curvature(self) -> Array:
        return self.state_at(self.tension_strain).curvature

    @Output("1", "Flexure case at tension_strain", trilinear.CASES)
    def state_case(self) -> Array:
        return self.state_at(self.tension_strain).case

    @Flag(
        "The mesh yields at first crack, so the trilinear law fails; the stress was dropped to the mesh's own", bit=10
    )
    def brittle(self) -> Mask:
        return self.plate.brittle

    @Flag("The cracked section is weaker than the uncracked one, so the strip fails suddenly as it cracks", bit=11)
    def fails_at_cracking(self) -> Mask:
        return self.at_ultimate.moment < self.cracking_moment

    @Flag("The corners of the idealised curve are out of order and were held; deflection is approximate", bit=12)
    def curve_out_of_order(self) -> Mask:
        return self.curve.phi_y >= self.curve.phi_u

    @Flag("The rigid-plastic compression zone reaches the bars or the band, outside that method's range", bit=14)
    def plastic_zone_too_deep(self) -> Mask:
        too_deep: Mask = False
        if self.has_bars:
            too_deep = self.chosen("ultimate_method", "mansur") & (self.by_plasticity.axis >= self.depth)
        if "band_thickness" in self.given:
            too_deep = too_deep | (self.by_band.axis > self.height - self.band_thickness)
        return too_deep

    @Flag("The stress block strains the mesh past mesh_rupture_strain; the capacity counts all of it", bit=16)
    def mesh_overstrained(self) -> Mask:
        if not self.may_be("ultimate_method", "surya_kumar"):
            return False
        broken = layered.strain_at_crushing(self.outer_depth, self.by_block.axis) > self.mesh_rupture_strain
        return self.chosen("ultimate_method", "surya_kumar") & (self.fraction > 0) & broken
