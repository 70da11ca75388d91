"""The kind and amount of wire mesh."""

import numpy as np

from ferromodel.mechanics import mesh
from ferromodel.mechanics.arrays import Array, Mask
from ferromodel.models.declare import Doubt, Flag, Input, Rule, Subject, amount_up_to, choice, node

JOINED = "Crack widths of bars and of mesh are joined by 1/w = 1/w_bars + 1/w_mesh, an untested assumption."


class Mesh(Subject):
    # From the model's own subjects
    band: Array

    mesh_type = choice("Kind of mesh", *mesh.TYPES)
    wire_diameter = Input("mm", "Diameter of the mesh wire", usual=(0.3, 8))
    wire_spacing = Input("mm", "Spacing of the mesh wires", usual=(4, 200))
    mesh_layers = Input("1", "Layers of mesh", limits=amount_up_to(100), whole=True)

    @node
    def has_mesh(self) -> bool:
        return self.has("v_f" if "v_f" in self.given else "mesh_layers")

    @node
    def counted_fraction(self) -> Array:
        self.assume("v_f from mesh_layers takes two sets of wires at wire_spacing, as in square mesh.")
        return mesh.volume_fraction(self.mesh_layers, self.wire_diameter, self.wire_spacing, self.band)

    @Input(
        "1",
        "Mesh volume fraction",
        limits=amount_up_to(0.25),
        usual=(0.0005, 0.1),
        reported=True,
        part="mesh",
        default_rule="0, or from mesh_layers, wire_diameter and wire_spacing",
    )
    def v_f(self) -> Array:
        return self.counted_fraction if self.has_mesh else np.float64(0)

    @Input("MPa", "Yield stress of the mesh", usual=(150, 1500), default_rule="450; 310 for hexagonal and expanded [M]")
    def mesh_fy(self) -> Array:
        self.assume("The mesh's yield stress is a typical value recalled from ACI 549.1R. Test your own mesh.")
        return mesh.typical_yield(self.mesh_type)

    @Rule("mesh_layers", "gives a volume fraction over 25 %. Check it, wire_diameter and wire_spacing")
    def mesh_does_not_fit(self) -> Mask:
        return self.v_f > 0.25

    @Doubt(
        "mesh_layers",
        "was counted as square mesh, with two sets of straight wires at wire_spacing, which hexagonal and expanded "
        "mesh are not. Give v_f from the mesh's weight, or to keep this count, as "
        "2 × mesh_layers × wire area/(wire_spacing × thickness).",
    )
    def layers_not_square(self) -> Mask:
        if "v_f" in self.given or not self.has_mesh:
            return False
        return (self.mesh_layers > 0) & (self.chosen("mesh_type", "hexagonal") | self.chosen("mesh_type", "expanded"))

    @Doubt(
        "v_f",
        "differs by over 5 % from what mesh_layers and the wires give, and was used in their place. "
        "To use them, leave v_f out. To keep it, correct wire_diameter or wire_spacing, or leave mesh_layers out.",
        since=2,
    )
    def two_amounts_of_mesh(self) -> Mask:
        is_square = ~(self.chosen("mesh_type", "hexagonal") | self.chosen("mesh_type", "expanded"))
        return is_square & self.mesh_amounts_disagree

    @Flag("v_f differs by over 5 % from what mesh_layers and the wires give; v_f was used", bit=7)
    def mesh_amounts_disagree(self) -> Mask:
        if "v_f" not in self.given or "mesh_layers" not in self.given:
            return False
        return np.abs(self.counted_fraction - self.v_f) > 0.05 * self.v_f
