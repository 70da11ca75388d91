"""The keys that take bars and stirrups as a drawing writes them."""

from ferromodel.models import bar_notation
from ferromodel.models.declare import Notation, Subject


class Notations(Subject):
    bars = Notation(
        "The bottom bars, or their lowest layer",
        "4D19",
        ("steel_area", "bar_diameter", "plain_bars"),
        bar_notation.layer_with_surface,
        since=2,
    )
    bars_2 = Notation("The second layer", "2D19", ("steel_area_2", "bar_diameter_2"), bar_notation.layer, since=2)
    bars_3 = Notation("The third layer", "2D16", ("steel_area_3", "bar_diameter_3"), bar_notation.layer, since=2)
    top_bars = Notation(
        "The top bars", "2D19+2D16", ("top_steel_area", "top_bar_diameter"), bar_notation.layer, since=2
    )
    stirrups = Notation(
        "The stirrups at the support, with two legs unless a count is given [A]",
        "D10-150",
        ("stirrup_area", "stirrup_spacing", "stirrup_diameter"),
        bar_notation.stirrups,
        since=2,
    )
