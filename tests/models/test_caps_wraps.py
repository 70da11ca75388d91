"""The limits on wraps, on mesh in shear and on the ends of FRP, on each side, by ACI 440.2R and statics."""

import pytest
from cap_support import Limits, check
from model_support import CARBON_WRAP, CHANNEL, D13, D19, JACKETED, PLATE, WEB

limit = Limits("member")

# ACI 440.2R, 11.4.
U = WEB | CARBON_WRAP | dict(wrap="u")
FULL = U | dict(wrap="full")
STIFFNESS = 0.1651 * 227530
L_E = 23300 / STIFFNESS**0.58


def bond(depth=450, free_ends=1, fc=25):
    """κ_v ε_fu."""
    return (fc / 27) ** (2 / 3) * (1 - free_ends * L_E / depth) * L_E / 11900


def v_f(strain, depth=450):
    return 2 * STIFFNESS * strain * depth


limit("d_fv up to d", "wrap_shear", U, [v_f(bond(430), 430), v_f(bond(450), 450)], wrap_depth=[430, 470])
limit("a U up to 0.004", "wrap_shear", U, [v_f(bond(fc=28)), v_f(0.004)], fc=[28, 30])
limit("kappa_v up to 0.75", "wrap_shear", U, [v_f(bond()), v_f(0.75 * 0.0047)], wrap_rupture_strain=[0.005, 0.0047])
limit("a full wrap up to 0.004", "wrap_shear", FULL, [v_f(0.75 * 0.005), v_f(0.004)], wrap_rupture_strain=[5e-3, 6e-3])
expected = [v_f(0.75 * 0.95 * 0.005), v_f(0.004)]
limit("C_E acts before the cap", "wrap_design_shear", FULL, expected, wrap_rupture_strain=[0.005, 0.006])
limit("k_2 not below 0", "wrap_shear", U, [v_f(bond(110, 2), 110), 0], wrap="sides", wrap_depth=[110, 100])
# At 45° a strip 141 mm wide covers 200 mm of the span.
expected = [v_f(0.004) * 2**0.5 * cover for cover in (130 / 200, 0.5**0.5)]
limit("strips up to a sheet", "wrap_shear", FULL, expected, wrap_angle=45, wrap_spacing=200, wrap_width=[130, 150])
limit("no wrap in EN 1992", "wrap_shear", FULL, [v_f(0.004), 0], shear_method=["code", "eurocode"])
limit("no wrap", "wrap_shear", U, [v_f(0.004), 0], wrap=["full", "none"])
limit("d_fv ends at a flange", "wrap_depth", U, [450, 440], bottom_flange_width=500, bottom_flange_thickness=[40, 60])
limit("d_fv not below 0", "wrap_depth", U, [10, 0], flange_width=500, flange_thickness=[440, 460])
limit("a wrap is drawn within the web", "wrap_height", U, [480, 500], wrap_depth=[430, 470])

# Mesh carries the least of its yield stress, 420 MPa and 0.004 E. The channel's web is 50 × 160.
ACROSS = 0.5 * 0.03 * 50 * 160
limit("mesh up to 420", "mesh_shear", CHANNEL, [ACROSS * 410, ACROSS * 420], mesh_fy=[410, 430])
limit("mesh up to 0.004", "mesh_shear", CHANNEL, [ACROSS * 420, ACROSS * 400], mesh_modulus=[110e3, 100e3])
expected = [ACROSS * 420, ACROSS * 420 * 0.4 / 0.5]
limit("mesh across is what is not along", "mesh_shear", CHANNEL, expected, mesh_efficiency=[0.4, 0.6])
limit("only mesh all through", "mesh_shear", CHANNEL, [ACROSS * 420, 0], mesh_thickness=[200, 199])
limit("no mesh in EN 1992", "mesh_shear", CHANNEL, [ACROSS * 420, 0], shear_method=["code", "eurocode"])

# A side of the jacket gives 0.5 v_f × 420 × 25 N/mm, over the 205 mm that it rises past the bars.
FLOW = 0.5 * 420 * 25
expected = [2 * 205 * 0.01 * FLOW, 2 * 205 * 0.55 * 205 / 2]
limit("a jacket up to its bond", "mesh_shear", JACKETED, expected, v_f=[0.01, 0.012])
expected = [2 * 205 * 0.55 * 205 / 2, 2 * 205 * 0.03 * FLOW]
limit("an anchored jacket is exempt", "mesh_shear", JACKETED, expected, jacket_anchored=["no", "yes"])
ANCHORED = JACKETED | dict(jacket_anchored="yes")
limit("a jacket must pass the bars", "mesh_shear", ANCHORED, [2 * 5 * 0.03 * FLOW, 0], jacket_height=[50, 40])
FIXED = ANCHORED | dict(support="fixed", top_steel_area=3 * D13)
expected = [2 * depth * 0.03 * FLOW for depth in (290, 305)]
limit("a jacket at a fixed end up to d", "mesh_shear", FIXED, expected, jacket_height=[290, 320])
expected = [24e-6 * (200 * 375 + 2 * 25 * height + 2 * 25 * corner) for height, corner in ((20, 20), (30, 25))]
limit("a jacket's corners", "weight_per_length", JACKETED, expected, jacket_height=[20, 30])

# Smith and Teng (2002).
expected = [1.5 * size * 250 * d * (3 * D19 / 250 / d * 25) ** (1 / 3) for size, d in ((1.125, 550), (1.1, 650))]
limit("depth factor not below 1.1", "plate_end_shear", WEB, expected, height=700, depth=[550, 650])

# The FRP is anchored over the length that the factored load leaves uncracked.
PLATED = WEB | PLATE | dict(span=6000, frp_end=100)
M_CR = 0.62 * 5 * 250 * 500**2 / 6
limit("no FRP to develop", "development_length", PLATED, [(1.2 * 165e3 / 5) ** 0.5, 0], frp_layers=[1, 0])
limit(
    "two sides anchor no end", "has_free_ends", PLATED | CARBON_WRAP, [1, 1, 0, 0], wrap=["none", "sides", "u", "full"]
)


def first_reaches(moment, shear, spread):
    """The least x at which shear × x − spread × x²/2 is `moment`."""
    return (shear - (shear**2 - 2 * spread * moment) ** 0.5) / spread


SPREAD = PLATED | dict(unit_weight=0, dead_load=20, live_load=[2, 3])
FACTORED = (1.4 * 20, 1.2 * 20 + 1.6 * 3)
expected = [first_reaches(M_CR, 3000 * load, load) - 100 for load in FACTORED]
limit("cracked by the worse combination", "anchored_length", SPREAD, expected)
limit("end shear by the worse combination", "end_shear", SPREAD, [2900 * load for load in FACTORED])
expected = [first_reaches(M_CR, 3000 * 7.28, 7.28) - 100, 2900]
limit("uncracked up to midspan", "anchored_length", SPREAD, expected, dead_load=[5.2, 5], live_load=0)
# Self-weight is 3 N/mm and gives 13.5 kN·m. Two loads of 20, 5 or 4 kN, at 2000 mm, give the rest.
POINTS = PLATED | dict(loading="two_point", live_moment=0)
expected = [first_reaches(M_CR / 1.4, 29000, 3) - 100, first_reaches(M_CR / 1.4 - 10e6, 9000, 3) - 100, 2900]
limit("cracked before or past the load", "anchored_length", POINTS, expected, dead_moment=[53.5e6, 23.5e6, 21.5e6])
expected = [1.4 * (20000 + 3 * 1100), 1.4 * 3 * 900]
limit("end shear past the load", "end_shear", POINTS, expected, dead_moment=53.5e6, frp_end=[1900, 2100])

CANTILEVER = PLATED | dict(support="cantilever", top_steel_area=3 * D19, frp_end=5900)
expected = [(2 * M_CR / 1.4 / 2) ** 0.5 - 100, 5900]
limit("uncracked up to the root", "anchored_length", CANTILEVER, expected, unit_weight=0, dead_load=[2, 1])
# Self-weight gives 54 kN·m at the root, and alone would crack it 3921 mm from the tip. The load is 10 kN.
LOADED = CANTILEVER | dict(live_moment=0, shear_span=[2000, 2200], dead_moment=[74e6, 76e6])
expected = [(2 * M_CR / 1.4 / 3) ** 0.5 - 100, first_reaches(M_CR / 1.4 + 10000 * 3800, 10000, -3) - 100]
limit("a cantilever cracked before or past its load", "anchored_length", LOADED, expected)
limit("end shear past a cantilever's load", "end_shear", LOADED, [1.4 * 11700, 1.4 * 21700], frp_end=2100)

# ACI 440.2R, 14.1.2. The plate debonds, with a strain of 0.41 √(f/K). A wrap 40 mm deep has no bond.
PULL = 250 * 1.2 * 165e3 * 0.41 * (25 / (1.2 * 165e3)) ** 0.5
sides = dict(frp_layers=[1, 1, 0], wrap_depth=[450, 40, 40])
expected = [PULL / (227530 * bond()), float("inf"), 0]
limit("no force needs no anchor", "frp_anchor_area", U | PLATE, expected, 1e-7, frp_width=250, **sides)
expected = [400, 0]
FLANGED = WEB | dict(flange_width=500, flange_thickness=100, bottom_flange_width=500)
limit("nothing runs past a stretched flange", "free_web_height", FLANGED, expected, bottom_flange_thickness=[0, 0.5])
expected = [first_reaches(M_CR, 3000 * 28, 28) - 100, (2 * M_CR / 28) ** 0.5 + 100 - 6000]
sides = dict(support=["simple", "cantilever"], live_load=0, top_steel_area=3 * D19)
limit("cracked from a support or a tip", "anchored_length", SPREAD, expected, **sides)


@pytest.mark.parametrize("row", limit)
def test_limit(row):
    check(row)
