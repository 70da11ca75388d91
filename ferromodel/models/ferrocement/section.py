"""The strip's section in two forms: as discrete layers of steel, and as a plate of smeared mesh."""

from typing import Any

import numpy as np

from ferromodel.mechanics import mesh, trilinear
from ferromodel.mechanics.arrays import Array, Mask
from ferromodel.mechanics.layered import SteelLayer
from ferromodel.models.declare import Input, Rule, Subject, node

_SMEARED_LAYERS = 16  # stand for mesh that is given by v_f alone
_MOST_LAYERS = 100


class StripSection(Subject):
    # From Rectangle
    height: Array
    width: Array
    # From Bars
    bar_count: Array
    depth: Array
    fy: Array
    has_bars: bool
    net_steel_area: Array
    steel_modulus: Array
    # From Mesh
    mesh_fy: Array
    mesh_layers: Array
    # From Corrosion
    fraction: Array
    # From Composite
    composite_compressive_strength: Array
    composite_modulus: Array
    composite_yield_stress: Array
    first_crack_stress: Array
    length_efficiency: Array
    longitudinal_fraction: Array
    mesh_modulus: Array
    tensile_strength: Array

    @Input(
        "mm",
        "Distance from each face to the centre of its outer mesh layer",
        usual=(1, 30),
        default_rule="3, or height/4 if that is less [A]",
    )
    def mesh_cover(self) -> Array:
        return np.minimum(3.0, self.height / 4)

    @Input("mm", "Pitch of the layers, which are stacked inward from both faces", default_rule="evenly spread")
    def layer_spacing(self) -> Array:
        return (self.height - 2 * self.mesh_cover) / np.maximum(self.mesh_layers - 1, 1)

    def _layer_depth(self, index: int, count: Array) -> Array:
        """Layers lie at the tension and the compression face in turn. An odd one left over lies at mid-depth."""
        inward = self.mesh_cover + index // 2 * self.layer_spacing
        if index % 2:
            return inward
        return np.where(index == count - 1, self.height / 2, self.height - inward)

    @node
    def wires(self) -> list[SteelLayer]:
        """The layers of mesh. Every cell has as many as the cell with most; the spare ones have no area."""
        area = self.length_efficiency * self.longitudinal_fraction * self.width * self.height
        if "mesh_layers" not in self.given:
            centres = (np.arange(_SMEARED_LAYERS) + 0.5) / _SMEARED_LAYERS
            return [
                SteelLayer(area / _SMEARED_LAYERS, y * self.height, self.mesh_modulus, self.mesh_fy) for y in centres
            ]
        count = np.maximum(np.rint(self.mesh_layers), 1)
        most = int(min(np.nan_to_num(count, nan=1).max(initial=1), _MOST_LAYERS))
        return [
            SteelLayer((index < count) * area / count, self._layer_depth(index, count), self.mesh_modulus, self.mesh_fy)
            for index in range(most)
        ]

    @node
    def layers(self) -> list[SteelLayer]:
        if not self.has_bars:
            return self.wires
        return [SteelLayer(self.net_steel_area, self.depth, self.steel_modulus, self.fy), *self.wires]

    @node
    def outer_depth(self) -> Array:
        """Depth of the mesh nearest the tension face."""
        return self.wires[0].depth if "mesh_layers" in self.given else self.height - self.mesh_cover

    @node
    def plate(self) -> trilinear.Plate:
        yield_strain = mesh.yield_strain(
            self.mesh_fy, self.mesh_modulus, self.tensile_strength, self.fraction, self.longitudinal_fraction
        )
        plate = trilinear.Plate(
            modulus=self.composite_modulus,
            crack_stress=self.first_crack_stress,
            yield_stress=self.composite_yield_stress,
            yield_strain=np.maximum(yield_strain, 0),
            compressive_strength=self.composite_compressive_strength,
        )
        if not self.has_bars:
            return plate
        return plate._replace(
            steel_ratio=self.net_steel_area / (self.width * self.height),
            steel_depth=self.depth / self.height,
            steel_modulus=self.steel_modulus,
            fy=self.fy,
        )

    @Rule("mesh_cover", "is not less than half the height. Measure it to the centre of the outer layer")
    def cover_too_deep(self) -> Mask:
        return self.mesh_cover >= self.height / 2

    @Rule("layer_spacing", "stacks the layers past mid-depth. Reduce it, or leave it out for an even spread")
    def layers_cross(self) -> Mask:
        return self.mesh_cover + (self.mesh_layers // 2 - 1) * self.layer_spacing > self.height / 2

    def drawing(self) -> dict[str, Any]:
        drawing: dict[str, Any] = {"width": self.width, "height": self.height}
        if self.has_bars:
            count = self.bar_count if "bar_diameter" in self.given else 0
            drawing["bars"] = [self.depth, self.net_steel_area, count]
        if "mesh_layers" in self.given:
            drawing["mesh_depths"] = [layer.depth for layer in self.wires]
        else:
            drawing["mesh_band"] = self.height
        return drawing
