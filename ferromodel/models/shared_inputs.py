"""Declarations that the slab shares with the beams, so that one name means one thing in all of them."""

from .declare import NOT_NEGATIVE, Input, Rule, amount_up_to


def control_strength() -> Input:
    return Input("MPa", "28-day cylinder strength of the control mix", usual=(8, 120))


def bar_yield() -> Input:
    return Input("MPa", "Yield stress of the tension bars", usual=(180, 900))


def bar_modulus() -> Input:
    return Input("MPa", "Modulus of the bars", default=200000, usual=(150e3, 230e3))


def stress_level() -> Input:
    return Input("1", "Service steel stress over yield", limits=amount_up_to(3), usual=(0.01, 1), reported=True)


def load_cycles() -> Input:
    return Input("1", "Load cycles", default=0, limits=NOT_NEGATIVE, part="repeated load")


def bars_outside() -> Rule:
    problem = "is not less than the height. Measure it from the compression face to the centre of the bars"
    return Rule("depth", problem, formula=lambda model: model.depth >= model.height)
