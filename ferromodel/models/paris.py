"""The Paris law of the fracture model, for the slab and the member."""

from ferromodel.mechanics import fracture

from .declare import Input, Limits, Subject

WEAKNESSES = (
    "The fracture model is a numerical study of one slab, with no tests behind it. It ignores cover and bond, "
    "and adds under 1 % to a crack in a million cycles where tests show widths 2.5 to 4 times Gergely-Lutz. "
    "Do not design with its crack width or its life."
)


class Paris(Subject):
    paris_coefficient = Input("1", "C of the Paris law, in N and mm", default=fracture.PARIS_COEFFICIENT)
    paris_exponent = Input("1", "m of the Paris law", default=fracture.PARIS_EXPONENT, limits=Limits(0.5, 12))
