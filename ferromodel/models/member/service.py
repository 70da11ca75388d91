"""Stresses of the cracked elastic section under the service moment.

FRP that was bonded under load enters by the formula of ACI 440.2R. A jacket is first taken as there from the start,
and then given back what it did not carry of `initial_moment`. Without FRP that is plain superposition.
"""

from collections.abc import Callable

import numpy as np

from ferromodel.mechanics import elastic
from ferromodel.mechanics.arrays import Array, Mask, ratio
from ferromodel.mechanics.elastic import Elastic
from ferromodel.mechanics.section import Band, Layer, Section
from ferromodel.models.declare import Flag, Output, Step, Subject, node, over_parts


class ServiceStresses(Subject):
    # From MemberMix
    concrete_modulus: Array
    # From Shape
    height: Array
    # From MemberBars
    main_steel_modulus: Array
    net_steel_area: Array
    # From MemberMesh
    has_mesh: bool
    jacket_mesh: tuple[Band, ...]
    mesh_fy: Array
    mesh_modulus: Array
    meshed: Mask
    # From Jacket
    outer_face: Array
    # From CrossSection
    bare_carrying: Elastic
    bare_cracked: Elastic
    compliance: Callable[[Elastic], Array]
    cracked: Elastic
    has_preload: bool
    initial_moment: Array
    initial_strain: Array
    original_carrying: Elastic
    steel_depth: Array
    strain_per_moment: Callable[[Elastic, Array], Array]
    whole_section: Section
    # From MemberLoads
    service_moment: Array
    # From Frp
    bonded: Mask
    frp_modulus: Array
    frp_sheet: tuple[Layer, ...]
    frp_sides: tuple[Band, ...]
    has_frp: bool

    @node
    def has_slack_frp(self) -> bool:
        return self.has_frp and self.has_preload

    @node
    def has_late_jacket(self) -> bool:
        return bool(self.jacket_mesh) and self.has_preload

    @over_parts
    @Step(
        "N*mm", "What is added to the service moment for the strain that the FRP missed", source="ACI 440.2R, 10.2.10.1"
    )
    def preload(self) -> Array:
        if not self.has_slack_frp:
            return np.float64(0)
        section = self.whole_section._replace(layers=self.frp_sheet, bands=self.frp_sides)
        centre = elastic.compression_centre(section, self.cracked.axis)
        before = self.bare_carrying
        unstrained = sum(
            one.area * ((one.depth - before.axis) * (one.depth - centre) + one.thickness**2 / 12)
            for one in elastic.reinforcement_below(section, self.concrete_modulus, self.cracked.axis)
        )
        return self.initial_moment * unstrained / before.inertia

    def curvature_at(self, moment: Array) -> Array:
        """Curvature of the cracked section. Below the moment at bonding the FRP is slack, and does not push."""
        curvature = ratio(moment + self.preload, self.concrete_modulus * self.cracked.inertia, np.inf)
        if self.has_slack_frp:
            bare_steel_strain = moment * self.compliance(self.bare_cracked)
            lever = self.steel_depth - self.cracked.axis
            curvature = np.where(lever > 0, np.minimum(curvature, bare_steel_strain / lever), curvature)
        return np.where(moment <= 0, 0.0, curvature)

    def _lag(self, depth: Array, of_old_parts: Mask) -> Array:
        """What a unit of the moment before jacketing adds to the strain at `depth`, of an old part or an added one."""
        unaided = of_old_parts * self.strain_per_moment(self.original_carrying, depth)
        return unaided - self.strain_per_moment(self.bare_carrying, depth)

    def before_jacket(self, moment: Array, depth: Array, of_old_parts: Mask = True) -> Array:
        """The strain at `depth` that the jacket did not prevent."""
        if not self.has_late_jacket:
            return 0.0
        return np.clip(moment, 0.0, self.initial_moment) * self._lag(depth, of_old_parts)

    @node
    def main_steel_is_old(self) -> Mask:
        return self.net_steel_area > 0

    def _moment_at_strain(self, strain: Array) -> Array:
        moment = strain / self.compliance(self.cracked) - self.preload
        return np.maximum(moment, strain / self.compliance(self.bare_cracked)) if self.has_frp else moment

    def moment_at_stress(self, stress: Array) -> Array:
        """The service moment under which `steel_stress` is `stress`."""
        strain = stress / self.main_steel_modulus
        if not self.has_late_jacket:
            return self._moment_at_strain(strain)
        lag = self._lag(self.steel_depth, self.main_steel_is_old)
        unaided = ratio(strain, self.compliance(self.bare_carrying) + lag, np.inf)
        return np.where(
            unaided < self.initial_moment, unaided, self._moment_at_strain(strain - self.initial_moment * lag)
        )

    @node
    def service_curvature(self) -> Array:
        return self.curvature_at(self.service_moment)

    def _strain_as_if_jacketed(self, depth: Array) -> Array:
        strain = self.service_curvature * (depth - self.cracked.axis)
        if not self.has_slack_frp:
            return strain
        # Slack FRP does not move the axis, so it cannot leave the face more strained than it is without.
        bare = self.service_moment * self.strain_per_moment(self.bare_cracked, depth)
        return np.where(bare < strain, bare, strain)

    @Step("1", "Service strain at the tension face, since the member was unloaded")
    def face_strain(self) -> Array:
        return self._strain_as_if_jacketed(self.outer_face) + self.before_jacket(self.service_moment, self.outer_face)

    @Step("MPa", "Service stress of the outermost mesh")
    def mesh_stress(self) -> Array:
        lag = self.before_jacket(self.service_moment, self.outer_face, of_old_parts=False)
        return self.mesh_modulus * (self._strain_as_if_jacketed(self.outer_face) + lag)

    @Output("MPa", "Service stress of the outermost tension bars, or of the outermost mesh where there are none")
    def steel_stress(self) -> Array:
        strain = self.service_curvature * (self.steel_depth - self.cracked.axis)
        lag = self.before_jacket(self.service_moment, self.steel_depth, self.main_steel_is_old)
        return self.main_steel_modulus * (strain + lag)

    @Output("MPa", "Service stress of the FRP")
    def frp_stress(self) -> Array:
        strain = self._strain_as_if_jacketed(self.height) + self.before_jacket(self.service_moment, self.height)
        return np.where(self.bonded, self.frp_modulus * np.maximum(strain - self.initial_strain, 0.0), 0.0)

    @Output("MPa", "Service stress of the concrete at the compression face")
    def concrete_stress(self) -> Array:
        strain = np.where(self.cracked.axis == 0, np.inf, self.service_curvature * self.cracked.axis)
        return self.concrete_modulus * (strain - self.before_jacket(self.service_moment, 0.0))

    @Flag("The outermost mesh is past yield in service; elastic stress and crack width are too small", bit=15)
    def mesh_yielded(self) -> Mask:
        return self.has_mesh and self.meshed & (self.mesh_stress > self.mesh_fy * (1 + 1e-9))
