"""A layer of mortar that replaces the concrete at the tension face."""

import numpy as np

from ferromodel.mechanics import beam, elastic
from ferromodel.mechanics.arrays import Array, Mask
from ferromodel.mechanics.beam import Span
from ferromodel.mechanics.elastic import Elastic
from ferromodel.mechanics.section import Section
from ferromodel.models.declare import NOT_NEGATIVE, Flag, Input, Output, Rule, Step, Subject, node, over_parts
from ferromodel.models.shared_inputs import cylinder_strength


class Repair(Subject):
    # From MemberMix
    concrete_modulus: Array
    concrete_strength: Array
    mortar_factor: Array
    # From Shape
    height: Array
    # From Jacket
    has_jacket: bool
    joint_stress: Array
    # From CrossSection
    cracked: Elastic
    whole_section: Section
    # From MemberLoads
    layout: Span
    service_load: Array

    repair_thickness = Input(
        "mm", "Repair layer at the tension face", default=0, limits=NOT_NEGATIVE, usual=(3, 300), part="a repair layer"
    )
    repair_fc = cylinder_strength("Strength of the repair layer, without pyrophyllite")

    @node
    def face_strength(self) -> Array:
        """Strength of whatever lies at the tension face."""
        if not self.has("repair_thickness"):
            return self.concrete_strength
        return np.where(self.repair_thickness > 0, self.repair_fc * self.mortar_factor, self.concrete_strength)

    @node
    def repair_ratio(self) -> Array:
        """The layer's modulus over the concrete's."""
        return np.sqrt(self.face_strength / self.concrete_strength) if self.has("repair_thickness") else 1.0

    @Step("MPa", "Service shear stress V Q/(I b) between the repair layer and the parent concrete")
    def repair_stress(self) -> Array:
        shear = beam.shear(self.layout, self.service_load)
        plane = self.height - self.repair_thickness
        stress = elastic.shear_stress(self.whole_section, self.cracked, self.concrete_modulus, plane, shear)
        return np.where(self.repair_thickness > 0, stress, 0.0)

    @over_parts
    @Output("MPa", "Shear stress on the joint; a repair layer's in service, or a jacket's at capacity if that is more")
    def interface_shear(self) -> Array:
        if not self.has_jacket:
            return self.repair_stress
        return np.maximum(self.repair_stress, self.joint_stress) if self.has("repair_thickness") else self.joint_stress

    @Rule("repair_thickness", "exceeds the height. The layer lies inside the section")
    def repair_outside(self) -> Mask:
        return self.repair_thickness > self.height

    @Flag(
        "The repair layer may separate from the parent concrete, which no formula here predicts; see interface_shear",
        bit=14,
    )
    def repair_interface_unchecked(self) -> Mask:
        return self.repair_thickness > 0
