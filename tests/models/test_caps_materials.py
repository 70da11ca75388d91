"""The limits on plain concrete and on the ferrocement strip, on each side, by their sources' formulas and example."""

import numpy as np
import pytest
from cap_support import Limits, around, check
from model_support import BARS, MORTAR, PLAIN, WIRE, bound, cracked_by_hand

concrete = Limits("concrete")

expected = [0, 20 * 0.95 * 1.05, 20 * (1 - 0.15 / 18), 20 * 0.85, 0]
concrete("Hognestad's branches", "stress", dict(fc=20), expected, strain=[-0.001, 0.0019, 0.0021, 0.0038, 0.0039])
concrete("no gain past 28 days", "age_factor", {}, [0.46 / 2, 0.98, 1, 1], age_days=[1.5, 24.5, 28, 90])
expected = [20, 20 * 1.42, 20 * 1.24, 20 * 1.24]
concrete("a series ends", "concrete_strength", dict(fc=20), expected, pyrophyllite_pct=[-1, 15, 20, 25])

limit = Limits("ferrocement")
STRIP = MORTAR | WIRE

expected = [0.65 - 0.35 * 43 / 45, 0.3 - 0.1 * 2 / 45]
limit("efficiency turns at 45°", "mesh_efficiency", {}, expected, mesh_type="expanded", mesh_angle=[43, 47])
# Regular hexagons have 1.5 v_f in their diagonals, of which cos² 60° acts.
HEXAGONS = STRIP | dict(mesh_type="hexagonal", v_f=0.02)
limit("hexagons up to their weaker segment", "mesh_efficiency", HEXAGONS, [0.45, 0.375], diagonal_angle=[30, 60])
limit("square mesh is exempt", "mesh_efficiency", HEXAGONS, [0.5, 0.375], mesh_type=["welded", "hexagonal"])
expected = [0.85 * 35 * (1 - 0.02), 0.85 * 35 * (1 - 1.5 * 0.02)]
kinds = ["welded", "hexagonal"]
limit("the segment with least mortar", "composite_compressive_strength", HEXAGONS, expected, mesh_type=kinds)
CRITICAL = 550 / (2 * 4.8)
limit("critical length", "length_efficiency", PLAIN, [55 / 2 / CRITICAL, 1 - CRITICAL / 120], wire_length=[55, 60])


def confined(angle):
    return (2 * angle + np.sin(2 * angle)) / (4 * angle)


expected = [1 / 4, confined(np.pi / 6) / 2, confined(np.pi / 6) * confined(np.arcsin(1 / 8))]
limit("fibres longer than a side", "fibre_orientation", PLAIN, expected, wire_length=[20, 50, 200])
rates = [0.13, 0.131, 1.3, 1.31]
limit("classes of corrosion", "corrosion_class", {}, ["good", "acceptable", "acceptable", "poor"], corrosion_rate=rates)
limit("a wire is consumed", "remaining_diameter", PLAIN, [0.1, 0], corrosion_rate=0.01, exposure_years=[45, 55])

limit("cover up to 3 mm", "mesh_cover", {}, [2.75, 3], height=[11, 13])
limit("one layer has no pitch", "layer_spacing", dict(height=25), [19, 19, 9.5], mesh_layers=[1, 2, 3])
# Each layer has 2π mm² along the span. The outer ones lie 9.5 mm from the centre.
expected = [28000 * 100 * 25**3 / 12 + outer * 172000 * 2 * np.pi * 9.5**2 for outer in (0, 0, 2, 2)]
limit("an odd layer lies at mid-depth", "uncracked_stiffness", PLAIN, expected, mesh_layers=[0, 1, 2, 3])

# The example's S_L is 0.0128 π, its A_mm is 78.125 − π/4, and its largest crack spacing 3 A_mm/4.8.
SURFACE = 0.0128 * np.pi
A_MM = 78.125 - np.pi / 4
SPACING = 3 * A_MM / 4.8
FORMED = 4.8 * SPACING * (4 / np.pi + 200 / 28 / A_MM) / 2


def stressed(*stresses):
    return PLAIN | dict(stress_ratio=[stress / 450 for stress in stresses])


limit("Huq and Pama not below 0", "tension_crack_width", stressed(*around(FORMED)), [0, SPACING * FORMED / 1e8], 1e-7)
expected = [175e-4, (175 + 3.69 * (145 - 3450 * SURFACE)) * 1e-4]
limit("Naaman in tension", "tension_crack_width_naaman", stressed(135, 145), expected)
expected = [0, 15.85 * (1.194 * 95 - 111) / 200e3]
limit("Naaman in bending", "crack_width", stressed(90, 95), expected, crack_method="naaman")
limit("no stress under uplift", "mesh_stress", PLAIN, [368.48, 0], 1e-4, service_moment=[80000, -100])
expected = [(57 / 58.5) ** 5, (60 / 58.5) ** 3]
limit("the knee of mesh", "fatigue_damage", stressed(57, 60), expected, cycles=1e7)

# The rest is the example of the thesis chapter, to five figures.
limit("brittle mesh has no modulus", "cracked_modulus", STRIP, [388.76, 0, 0], 1e-4, v_f=[0.0064 * np.pi, 0.016, 0.004])
expected = [1.2213e5, (3 + 24.52 * 4 * 0.001) * 100 * 25**2 / 6]
limit("capacity not below cracking", "moment_capacity", STRIP, expected, 1e-4, v_f=[0.0064 * np.pi, 0.002])
EITHER = BARS | dict(steel_area=[0, 18 * np.pi])
limit("rupture or crushing", "moment_capacity", EITHER, [1.2213e5, 2.5688e5], 1e-4)
sides = dict(steel_area=[0, 18 * np.pi, 0], v_f=[0.02, 0.02, 0.002])
limit("what ends the capacity", "failure_mode", BARS, ["rupture", "crushing", "first_crack"], **sides)
limit("layers up to yield", "moment_capacity", EITHER, [1.1653e5, 2.5723e5], 1e-4, ultimate_method="surya_kumar")
limit("yield of the idealised curve", "yield_moment", EITHER, [1.1601e5, 2.2960e5], 1e-4)
STRAINS = dict(tension_strain=[1e-4, 0.001, 0.003, 0.01])
expected = [41521 * 1e-4 / 1.3536e-4, 93009, 1.1357e5, 1.2143e5]
limit("branches of the law", "state_moment", PLAIN | STRAINS, expected, 1e-4)
expected = [43339 * 1e-4 / 1.3536e-4, 1.3037e5, 2.3821e5, 2.5666e5]
limit("branches of the law with bars", "state_moment", BARS | STRAINS, expected, 1e-4)
expected = ["1_uncracked", "2_cracked", "3b_tension_yielded", "4_both_plastic"]
limit("cases of the law", "state_case", PLAIN | STRAINS, expected)
MOMENTS = PLAIN | dict(service_moment=[30000, 80000, 117000])
limit("corners under two loads", "deflection", MOMENTS, [0.29992, 2.0700, 7.1880], 1e-4)
limit("corners under a spread load", "deflection", MOMENTS, [0.29340, 1.9648, 4.3939], 1e-4, loading="uniform")
ESTIMATE = PLAIN | dict(service_moment=[30000, 80000], loading="uniform")
for method, cracked in dict(aci=2.5451, ceb=2.7176).items():
    expected = [5 / 48 * 600**2 * 30000 / 3.9322e9, cracked]
    limit(f"{method} from cracking", "deflection", ESTIMATE, expected, 1e-4, deflection_method=method)

# Bars count only in the cells that have them. The example's mesh has 368.48 MPa under 80 kN·mm.
NO_BARS = BARS | dict(steel_area=[0], service_moment=80000)
limit("the mesh is the main steel", "steel_stress", NO_BARS, [368.48], 1e-4)
expected = [368.48 / 200e3 * 1.1781 * 23.314]
limit("absent bars hold no crack", "crack_width", NO_BARS, expected, 1e-4, bar_spacing=50)
X, EI = cracked_by_hand(100, 28000, (200e3 * 18 * np.pi, 15))
STRESS = 200e3 * 1e5 * (15 - X) / EI
NO_MESH = BARS | dict(mesh_layers=None, v_f=[0], service_moment=1e5)
limit("the bars are the main steel", "steel_stress", NO_MESH | dict(v_f=[1e-12]), [STRESS], 1e-7)
limit("absent mesh takes no damage", "fatigue_damage", NO_MESH, [(STRESS / 162.5) ** 9], cycles=1e6)
# Mesh that breaks at 0.001 never yields.
limit("yield not past rupture", "yield_moment", PLAIN, [1.1601e5, 93009], 1e-4, mesh_rupture_strain=[0.02, 0.001])

# The example's bars, beside no mesh, by Gergely and Lutz.
expected = [11e-6 * STRESS * (25 - X) / (15 - X) * (2 * 10**2 * 50) ** (1 / 3)]
limit("bars alone hold the crack", "crack_width", NO_MESH, expected, bar_spacing=50)

limit("absent bars take no damage", "fatigue_damage", NO_BARS, [(368.48 / 58.5) ** 3 / 10], 1e-4, cycles=1e6)


@pytest.mark.parametrize("row", concrete + limit)
def test_limit(row):
    check(row)


@pytest.mark.parametrize(("v_f", "depth", "strain"), [(0.004, 22, 100 / 200e3), (0.012, 25, (450 - 247) / 200e3)])
def test_light_mesh_yields_with_the_bars_but_not_before_its_own_strain(v_f, depth, strain):
    """The heavier mesh has a tension stiffening of 3 (1 − v_f)/v_f = 247 MPa (5.35)."""
    state = bound("ferrocement", BARS | dict(mesh_layers=None, v_f=v_f, depth=22, fy=100)).value("at_yield")
    assert state.curvature * (depth - state.axis) == pytest.approx(strain)


@pytest.mark.parametrize(("depth", "fy"), [(15, 250), (15, 1000), (1, 100)], ids=["yielded", "elastic", "compressed"])
def test_the_forces_at_capacity_balance_with_the_bars_held_at_yield(depth, fy):
    strip = bound("ferrocement", BARS | dict(depth=depth, fy=fy))
    mortar, composite, bars = strip._forces_in(strip.value("at_ultimate"))
    assert bars.force == pytest.approx(-mortar.force - composite.force)
