"""The limits on a member's strength in bending, on each side, by ACI 318, SNI and ACI 440.2R worked here."""

import numpy as np
import pytest
from cap_support import Limits, around, check
from model_support import ACI, D19, PLATE, TEE, WEB, bound

limit = Limits("member")

BD = 250 * 450
FORCE = 3 * D19 * 420


def whitney(force, depth=450):
    return force * (depth - force / (1.7 * 25 * 250))


def block_at(strain):
    """The force in the block when the bars reach `strain`."""
    return 0.85 * 25 * 250 * 0.85 * 450 * 0.003 / (0.003 + strain)


# Bars that reach strains of 0.002 (400 MPa), 0.0048 and 0.0053. They yield at 0.0021.
BLOCKS = [block_at(0.002), block_at(0.0048), block_at(0.0053)]
STRAINED = WEB | dict(steel_area=[BLOCKS[0] / 400, BLOCKS[1] / 420, BLOCKS[2] / 420])

for code, strengths, betas in (
    ("aci318", [27, 35, 57], [0.85, 0.80, 0.65]),
    ("sni2002", [29, 35, 57], [0.85, 0.81, 0.65]),
):
    expected = [FORCE / (0.85 * fc * 250 * beta) for fc, beta in zip(strengths, betas, strict=True)]
    limit(f"beta_1 from 0.65 to 0.85 in {code}", "neutral_axis", WEB, expected, code=code, fc=strengths)
limit("peak strain not below 0.0015", "peak_strain", WEB, [1.7 * 18**0.5 / 4700, 0.0015], fc=[18, 16])
limit("modulus of rupture", "rupture_modulus", WEB, [0.62 * 5, 0.7 * 5], code=["aci318", "sni2002"])

limit("phi of ACI 440.2R", "aci_phi", STRAINED, [0.65, 0.65 + 0.25 * 27 / 29, 0.9])
for code, factors in dict(
    aci318=(0.65, 0.65 + 0.25 * 27 / 29, 0.9), aci318_19=(0.65, 0.65 + 0.25 * 27 / 30, 0.9), sni2002=(0.8, 0.8, 0.8)
).items():
    expected = [phi * whitney(force) for phi, force in zip(factors, BLOCKS, strict=True)]
    limit(f"phi of {code}", "design_moment", STRAINED, expected, code=code)
GLASS = WEB | dict(frp_layers=1, code=["aci318", "sni2002", "sni2002"], steel_area=[600, 600, 5000])
limit("phi with FRP up to 0.8 in sni2002", "strengthened_phi", GLASS, [0.9, 0.8, 0.65])

# The guide's beam has M_ns = 396.29 and M_nf = 112.64 kN·m, and φM_n = 361.44 without its FRP.
BRITTLE = ACI | dict(frp_rupture_strain=[0.015, 0.001])
limit("capacity not below that without FRP", "moment_capacity", BRITTLE, [508.93e6, 361.44e6 / 0.9], rel=1e-4)
limit("design not below that without FRP", "design_moment", BRITTLE, [442.83e6, 361.44e6], rel=1e-4)
PLIES = 2 * 1.02 * 37000
DEBONDS = 0.41 * (34.5 / PLIES) ** 0.5
expected = [DEBONDS, 0.9 * 0.95 * 0.01]
limit("debonding up to 0.9 of rupture", "aci_frp_strain", ACI, expected, frp_rupture_strain=[0.0105, 0.01])
limit("debonding up to rupture", "frp_strain_limit", ACI, [DEBONDS, 0.0085], frp_rupture_strain=[0.009, 0.0085])
limit("debonding or rupture", "failure_mode", ACI, ["debonding", "rupture"], frp_rupture_strain=[0.009, 0.0085])
limit("no FRP has no strain", "frp_strain_limit", ACI, [DEBONDS, 0], frp_layers=[2, 0])
expected = [DEBONDS, 0.41 * (50 / PLIES) ** 0.5]
limit("debonding from a repair", "frp_strain_limit", ACI, expected, repair_fc=50, repair_thickness=[0, 0.5])
OLD_RULE = ACI | dict(debonding="aci2002", frp_layers=1, frp_thickness=1, frp_modulus=170e3)
expected = [(1 - 170 / 360) / 60, 90 / 190 / 60]
limit("kappa_m turns at 180000", "frp_strain_limit", OLD_RULE, expected, frp_modulus=[170e3, 190e3])
for name, c_e in (("frp_strain_limit", 1), ("aci_frp_strain", 0.95)):
    expected = [(1 - 170 / 360) / 60, 0.9 * c_e * 0.0095]
    limit(f"kappa_m up to 0.9 in {name}", name, OLD_RULE, expected, frp_rupture_strain=[0.0105, 0.0095])
expected = [0.23 * 34.5**0.2 / PLIES**0.35 * (held / 4) ** 0.5 for held in (2, 2.1, 7.6, 8)]
spans = [546.1 * slenderness for slenderness in (1.9, 2.1, 7.6, 8.4)]
limit("a/d from 2 to 8", "frp_strain_limit", ACI, expected, debonding="moment_gradient", shear_span=spans)
limit("1.4 D or 1.2 D + 1.6 L", "aci_factored_moment", ACI, [140, 140.8], dead_moment=100, live_moment=[12, 13])
expected = [1.1 * 98e6 + 0.75 * 176e6, 1.1 * 98e6 + 176e6]
limit("all of a sustained load", "aci_strengthening_limit", ACI, expected, live_duration=["transient", "sustained"])


def at_first_yield(face_strain):
    """The force and moment of the guide's parabola, where the bars yield as the concrete reaches `face_strain`."""
    share = face_strain / (1.7 * 25 / 23500)
    axis = 450 * face_strain / (face_strain + 0.0021)
    force = 25 * 250 * axis * (share - share**2 / 3)
    return force, force * (450 - axis / 2 * (4 - share) / (6 - 2 * share))


(LIGHT, YIELDS), (HEAVY, _) = at_first_yield(0.001), at_first_yield(0.0026)
areas = [LIGHT / 420, HEAVY / 420, BLOCKS[0] / 400]
limit("yield up to capacity", "yield_moment", WEB, [YIELDS, whitney(HEAVY), whitney(BLOCKS[0])], 1e-7, steel_area=areas)
expected = [0.003 / (LIGHT / (0.85**2 * 25 * 250)) / (0.0031 / 450), 1, 1]
limit("no ductility without yield", "ductility", WEB, expected, 1e-7, steel_area=[LIGHT / 420, BLOCKS[0] / 400, 0])

# ACI 318, 9.6.1.2 and 9.3.3.1.
limit("least steel", "minimum_ratio", WEB, [1.4 / 420, 0.25 * 6 / 420], fc=[30, 36])
HOGGING = TEE | dict(bending="hogging")
limit("a stretched flange up to 2 b", "minimum_ratio", HOGGING, [1.9 / 300, 2 / 300], flange_width=[475, 525])
limit("a continuous span is exempt", "minimum_ratio", HOGGING, [2 / 300, 1 / 300], support=["cantilever", "fixed"])
limit("a compressed flange is exempt", "minimum_ratio", TEE, [2 / 300, 1 / 300], bending=["hogging", "sagging"])
BALANCED = block_at(0.0021) / 420
expected = [block_at(strain) / 420 / BD for strain in (0.004, 0.004, 0.0051)] + [0.75 * BALANCED / BD]
limit("most steel", "maximum_ratio", WEB, expected, code=["aci318", "sni2019", "aci318_19", "sni2002"])
limit("least strain in sni2002", "least_strain", WEB, [0.004, 0.0051 / 0.75 - 0.003], code=["aci318", "sni2002"])
expected = ["under_reinforced", "balanced", "balanced", "over_reinforced"]
areas = [share * BALANCED for share in (0.9989, 0.9991, 1.0009, 1.0011)]
limit("balanced within 0.1 %", "failure_type", WEB, expected, steel_area=areas)
expected = ["crushing", "crushing_before_yield"]
limit("yield up to the balanced steel", "failure_mode", WEB, expected, steel_area=around(BALANCED))
# The balanced block is 225 mm deep.
expected = [0.85 * 25 * (250 * 225 + 250 * depth) / 420 / BD for depth in (200, 225)]
limit("a flange down to the block", "balanced_ratio", WEB, expected, flange_width=500, flange_thickness=[200, 250])

# ACI 318-19, table 6.3.2.1.
SLAB = WEB | dict(flange_thickness=100, web_clear_spacing=[3000, 1100, 3000], span=[9000, 9000, 6000])
limit("a T's flange", "flange_width", SLAB, [250 + 16 * 100, 250 + 1100, 250 + 6000 / 4])
limit("an L's flange", "flange_width", SLAB, [250 + 6 * 100, 250 + 1100 / 2, 250 + 6000 / 12], flange_sides=1)
expected = [24e-6 * (250 * 500 + 10 * 100), 24e-6 * 250 * 500]
limit("a flange takes nothing from the web", "weight_per_length", TEE, expected, flange_width=[260, 240])

limit("loss up to the whole bar", "net_steel_area", WEB, [3 * D19 * (1 - 1.35 * 0.7), 0], mass_loss=[0.7, 0.8])
TWO_LAYERS = WEB | dict(steel_area=900, steel_area_2=400)
limit("bars of the tension half", "net_steel_area", TWO_LAYERS, [1300, 900], depth_2=[251, 250])
limit("the outermost bars anywhere", "net_steel_area", TWO_LAYERS, [900, 400], depth=200, depth_2=[190, 210])
limit("the outermost bars have an area", "outer_depth", TWO_LAYERS, [450, 400], depth_2=400, steel_area=[0.5, 0])
CORRODED = TWO_LAYERS | dict(bending="hogging", top_steel_area=600, steel_loss=0.5)
limit("hogging corrodes the top half", "net_steel_area", CORRODED, [500, 300], depth_2=[249, 250])
limit("hogging spares the bottom half", "compression_steel_area", CORRODED, [900, 1300], depth_2=[249, 250])

# Under a spread load a fixed span has P L/12 at its ends and P L/24 at midspan. V_c is 95625 N.
WEIGHTLESS = WEB | dict(span=6000, unit_weight=0)
UNTIED = WEIGHTLESS | dict(stirrup_area=0, shear_span=[1600, 1500])
limit("load by flexure or shear", "load_capacity", UNTIED, [2 * whitney(FORCE) / 1600, 2 * 95625], 1e-7)
limit("flexure or shear governs", "load_limited_by", UNTIED, ["sagging", "shear"])
# The bars near the compression face lie on the axis, 50 mm down, where the block carries 0.85² × 25 × 250 × 50.
ON_AXIS = 0.85**2 * 25 * 250 * 50
FIXED = WEIGHTLESS | dict(support="fixed", loading="uniform", steel_area=ON_AXIS / 420, top_steel_area=ON_AXIS / 420)
expected = [whitney(ON_AXIS) * 8 / 6000, whitney(ON_AXIS) * 12 / 6000]
limit("load by the ends of a fixed span", "load_capacity", FIXED, expected, 1e-7, support=["simple", "fixed"])
limit("which section governs", "load_limited_by", FIXED, ["sagging", "hogging"], top_steel_area=[2000, 600])
M_CR = 0.62 * 5 * 250 * 500**2 / 6
limit("the first section to crack", "cracking_load", FIXED, [M_CR * 12 / 6000] * 2, bending=["sagging", "hogging"])

# The plate debonds at 0.0046. Crushing at the same time needs an axis at 3/7.6 of 500 mm, and so this much steel.
DEBONDING = 0.41 * (25 / 198e3) ** 0.5
PEAK = 0.003 / (1.7 * 25 / 23500)
BOTH = (25 * 250 * 500 * 0.003 / (0.003 + DEBONDING) * (PEAK - PEAK**2 / 3) - 200 * 198e3 * DEBONDING) / 420
limit("debonding or crushing", "failure_mode", WEB | PLATE, ["debonding", "crushing"], steel_area=around(BOTH))

# Bars of 1100 MPa yield at 0.0055, which leaves no transition.
areas = [block_at(0.0053) / 1060, block_at(0.0057) / 1100]
limit("phi steps at a late yield", "aci_phi", WEB, [0.65, 0.9], fy=1100, steel_area=areas)


@pytest.mark.parametrize("row", limit)
def test_limit(row):
    check(row)


PLY = dict(frp_layers=1, frp_width=100, frp_thickness=1, frp_modulus=100e3, frp_rupture_strain=0.01)


@pytest.mark.parametrize(
    ("inputs", "output", "screen", "measured"),
    [
        (WEB, "moment_capacity", "above_bound", around(2 * FORCE * 450)),
        (WEB | PLY, "moment_capacity", "above_bound", around(1.2 * (FORCE * 450 + 1e5 * 500))),
        (WEB | PLY, "moment_capacity", "below_unstrengthened", around(0.9 * whitney(FORCE))[::-1]),
        (UNTIED | PLY | dict(shear_span=2000), "load_capacity", "below_unstrengthened", [135e3, 133e3]),
        (UNTIED | PLY | dict(shear_span=1000), "load_capacity", "below_unstrengthened", around(1.8 * 95625)[::-1]),
    ],
)
def test_a_measurement_is_screened_past_its_bound(inputs, output, screen, measured):
    """With loads 2000 mm from the supports, 0.9 of the bare beam's flexural load is 133.9 kN."""
    assert bound("member", inputs).implausible(output, np.array(measured))[screen].tolist() == [False, True]


@pytest.mark.parametrize(("frp", "force"), [({}, FORCE), (PLY | dict(debonding="none"), FORCE + 1e5)])
def test_the_concrete_balances_the_tension_as_a_block_or_with_frp_as_a_parabola(frp, force):
    concrete, *_ = bound("member", WEB | frp).value("forces_at_capacity")
    assert concrete.force == pytest.approx(-force)
