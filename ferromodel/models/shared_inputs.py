"""Declarations that the slab shares with the beams, so that one name means one thing in all of them."""

from .declare import NOT_NEGATIVE, Follows, Input, Rule, amount_up_to
from .grades import concrete_grade, steel_grade, surface_of_grade


def cylinder_strength(meaning: str, since: int = 1) -> Input:
    return Input("MPa", meaning, usual=(8, 120), grades=concrete_grade, cylinder=True, since=since)


def steel_yield(meaning: str, since: int = 1, default_rule: str = "") -> Input:
    return Input(
        "MPa",
        meaning,
        usual=(180, 900),
        grades=steel_grade,
        mark=surface_of_grade,
        copied=bool(default_rule),
        since=since,
        default_rule=default_rule,
    )


def area_follows(diameter: str, *others: str) -> Follows:
    """An axis of diameters or spacings at one area is a usual study of cracks."""
    way = f'For the area to follow, write it under [outputs], as "N * pi * {diameter}^2 / 4" with N bars or legs.'
    return Follows((diameter, *others), way, on_an_axis_too=False)


def control_strength() -> Input:
    return cylinder_strength("28-day cylinder strength of the control mix")


def bar_yield() -> Input:
    return steel_yield("Yield stress of the tension bars")


def bar_modulus() -> Input:
    return Input("MPa", "Modulus of the bars", default=200000, usual=(150e3, 230e3))


def stress_level(default_rule: str) -> Input:
    return Input(
        "1",
        "Service steel stress over yield",
        limits=amount_up_to(3),
        usual=(0.01, 1),
        reported=True,
        default_rule=default_rule,
    )


def load_cycles() -> Input:
    return Input("1", "Load cycles", default=0, limits=NOT_NEGATIVE, part="repeated load", drawn=False)


def depth_rule() -> Rule:
    problem = "is not less than the height. Measure it from the compression face to the centre of the bars"
    return Rule("depth", problem)
