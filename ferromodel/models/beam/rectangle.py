"""The outline of the section."""

from ferromodel.mechanics.arrays import Array
from ferromodel.models.declare import Input, Subject, amount_up_to, node


class Rectangle(Subject):
    width = Input("mm", "Width", usual=(40, 3000))
    height = Input("mm", "Overall depth", usual=(8, 3000))
    unit_weight = Input("N/mm^3", "Unit weight", default=24e-6, limits=amount_up_to(1e-4), usual=(12e-6, 30e-6))

    @node
    def weight_per_length(self) -> Array:
        return self.unit_weight * self.width * self.height
