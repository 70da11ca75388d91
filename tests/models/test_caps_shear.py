"""The limits on shear in concrete and stirrups, on each side, by ACI 318 and EN 1992-1-1 worked here."""

import pytest
from cap_support import Limits, around, check
from model_support import CARBON_WRAP, CHANNEL, D19, STIRRUPS, WEB, bound

limit = Limits("member")

BD = 250 * 450
RHO = 3 * D19 / BD
V_C = 0.17 * 5 * BD
CAP = 0.66 * 5 * BD


def stirrups(*flows):
    """Those whose A_v f_yt/s is each of `flows`."""
    return dict(stirrup_area=[flow / 4 for flow in flows], stirrup_fy=400, stirrup_spacing=100)


# EN 1992-1-1, 6.2. The struts carry 0.6 (1 − 25/250) × 250 × 25 = 3375 N/mm.
EN = WEB | dict(shear_method="eurocode")
K = 1 + (200 / 450) ** 0.5
Z = 0.9 * 450


def v_rd_c(rho, k=K, depth=450):
    return 0.18 * k * (100 * rho * 25) ** (1 / 3) * 250 * depth


limit("EN rho up to 0.02", "concrete_shear", EN, [v_rd_c(0.019), v_rd_c(0.02)], steel_area=[0.019 * BD, 0.021 * BD])
expected = [v_rd_c(4 / 210, 1 + (200 / 210) ** 0.5, 210), v_rd_c(0.02, 2, 190)]
limit("EN k up to 2", "concrete_shear", EN, expected, depth=[210, 190], steel_area=[1000, 950])
expected = [v_rd_c(0.0009), 0.035 * K**1.5 * 5 * BD]
limit("EN v_min", "concrete_shear", EN, expected, steel_area=[0.0009 * BD, 0.0007 * BD])
expected = [Z * 450 * 2.5, Z * 500 * (3375 / 500 - 1) ** 0.5, Z * 1600 * (3375 / 1600 - 1) ** 0.5, Z * 3375 / 2]
limit("EN cot from 1 to 2.5", "stirrup_shear", EN | stirrups(450, 500, 1600, 1800), expected)
expected = [Z * 0.6 * 0.04 * 250 * 240 / 2, 0]
limit("EN struts not below 0", "stirrup_shear", EN | stirrups(1000), expected, fc=[240, 260])
limit("EN has no cap on f_yt", "stirrup_shear", EN | stirrups(200), [Z * 500, Z * 625], stirrup_fy=[400, 500])
limit("EN concrete or stirrups", "shear_capacity", EN | stirrups(50, 200), [v_rd_c(RHO), Z * 500])
limit("EN either in design", "design_shear", EN | stirrups(50, 200), [v_rd_c(RHO) / 1.5, Z * 500 / 1.15])

# ACI 318-14, table 22.5.5.1.
DETAILED = WEB | dict(shear_method="detailed")


def detailed(vd_over_m, rho=RHO):
    return (0.16 * 5 + 17 * rho * vd_over_m) * BD


limit("V d/M up to 1", "concrete_shear", DETAILED, [detailed(450 / 470), detailed(1)], shear_span=[470, 430])
expected = [detailed(1, 0.037), 0.29 * 5 * BD]
limit("detailed V_c up to 0.29", "concrete_shear", DETAILED, expected, shear_span=450, steel_area=[0.037 * BD, 4500])
# Loads at the third points have M/V = L/3 on simple supports, and 2 L/9 at a fixed end.
SPAN = DETAILED | dict(span=6000, top_steel_area=3 * D19)
expected = [detailed(450 / 2000), detailed(450 / (2 * 6000 / 9))]
limit("V d/M by the greater moment", "concrete_shear", SPAN, expected, support=["simple", "fixed"])

limit("least stirrups", "least_flow", WEB, [0.35 * 250, 0.062 * 6 * 250], fc=[25, 36])
limit("root of f up to 8.3", "concrete_shear", WEB, [0.17 * 8 * BD, 0.17 * 8.3 * BD], fc=[64, 81])
LEAST = stirrups(*around(0.062 * 9 * 250))
limit("the least stirrups lift 8.3", "concrete_shear", WEB | LEAST, [0.17 * 8.3 * BD, 0.17 * 9 * BD], fc=81)

# ACI 318-19, table 22.5.5.1.
NEW = WEB | dict(code="aci318_19")
expected = [0.66 * size * 0.01 ** (1 / 3) * 5 * 250 * d for size, d in ((1, 240), ((2 / 2.04) ** 0.5, 260))]
limit("size factor up to 1", "concrete_shear", NEW, expected, depth=[240, 260], steel_area=[600, 650])
expected = [V_C, 0.66 * 0.018 ** (1 / 3) * 5 * BD]
limit("the greater of (a) and (b)", "concrete_shear", NEW | STIRRUPS, expected, steel_area=[0.016 * BD, 0.018 * BD])
expected = [0.66 * 0.24 ** (1 / 3) * 5 * BD, 0.42 * 5 * BD]
limit("V_c up to 0.42", "concrete_shear", NEW | STIRRUPS, expected, steel_area=[0.24 * BD, 0.27 * BD])
expected = [0.66 * (2 / 2.8) ** 0.5 * RHO ** (1 / 3) * 5 * BD, V_C]
limit("(c) below the least stirrups", "concrete_shear", NEW | stirrups(*around(0.35 * 250)), expected)

# ACI 318, 20.2.2.4 and 22.5.1.2. The cap is a flow of 825 N/mm, and the wrap gives 2 × 37565 × 0.004 = 300.5.
limit("f_yt up to 420", "stirrup_shear", WEB | stirrups(200), [205 * 450, 210 * 450], stirrup_fy=[410, 430])
limit("V_s up to 0.66", "stirrup_shear", WEB | stirrups(800, 850), [800 * 450, CAP])
WRAPPED = WEB | CARBON_WRAP | dict(wrap="full")
V_F = 2 * 0.1651 * 227530 * 0.004 * 450
limit("V_s + V_f up to 0.66", "shear_capacity", WRAPPED | stirrups(500, 550), [V_C + 500 * 450 + V_F, V_C + CAP])
expected = [0.75 * (V_C + 500 * 450 + 0.95 * V_F), 0.75 * (V_C + 550 * 450 + 0.95 * (CAP - 550 * 450))]
limit("V_f is cut before psi", "design_shear", WRAPPED | stirrups(500, 550), expected)
# The channel's web is 50 × 160, and its mesh carries 0.5 v_f × 420 MPa on that.
expected = [0.75 * (0.17 * 35**0.5 + stress) * 8000 for stress in (0.5 * 0.018 * 420, 0.66 * 35**0.5)]
limit("web mesh up to 0.66", "design_shear", CHANNEL, expected, v_f=[0.018, 0.02])
expected = [0.5 * 0.03 * 50 * band for band in (90, 100)]
limit("mesh of the tension half", "shear_steel", CHANNEL, expected, mesh_thickness=[90, 110])
limit("bars before mesh", "shear_steel", CHANNEL | dict(depth=180, fy=400), [75, 20], steel_area=[0, 20])
limit("d is 0.8 h without bars", "shear_depth", CHANNEL | dict(depth=180, fy=400), [160, 180], steel_area=[0, 20])


# ACI 318, 9.6.3.1.
def needs_stirrups_from(name, share, width, height, **inputs):
    """The least stirrups are needed once V_u passes `share` × φ √f b d."""
    beam = WEB | dict(width=width, height=height, depth=height - 50) | inputs
    onset = share * 0.75 * 5 * width * (height - 50)
    limit(name, "needs_least_stirrups", beam, [False, True], factored_shear=around(onset))


needs_stirrups_from("a beam from half of V_c", 0.17 / 2, 250, 500)
needs_stirrups_from("a beam from 0.083 in 2019", 0.083, 250, 500, code="aci318_19")
needs_stirrups_from("250 mm high is exempt", 0.17, 300, 250)
needs_stirrups_from("251 mm high is not", 0.17 / 2, 300, 251)
needs_stirrups_from("three times as wide is exempt", 0.17, 900, 300)
needs_stirrups_from("a little narrower is not", 0.17 / 2, 899, 300)
needs_stirrups_from("three times as high is not", 0.17 / 2, 200, 600)

# ACI 318, table 9.7.6.2.2. The spacing halves past a flow of 0.33 × 5 × 250 = 412.5 N/mm.
DEEP = WEB | STIRRUPS | dict(height=1400, factored_shear=0)
limit("spacing up to 600", "spacing_limit", DEEP, [575, 600], depth=[1150, 1250])
demands = [0.75 * (V_C + flow * 450) for flow in around(412.5)]
limit("halved by the V_s needed", "spacing_limit", WEB | stirrups(800), [225, 112.5], factored_shear=demands)
limit("halved by the V_s given", "spacing_limit", WEB | stirrups(*around(412.5)), [225, 112.5], factored_shear=1e6)

STRIPS = WRAPPED | STIRRUPS | dict(wrap_width=50, wrap_spacing=200)
limit("the closer of stirrups and strips", "closest_spacing", STRIPS, [150, 100], wrap_spacing=[200, 100])
limit("strips without stirrups", "closest_spacing", STRIPS, [150, 200], stirrup_area=[100, 0])
limit("strips that touch have no gap", "closest_spacing", STRIPS, [150, 0], wrap_width=[199, 200])
limit("stirrups without strips", "closest_spacing", STRIPS, [100, 150], wrap_spacing=100, wrap=["u", "none"])
limit("no stirrups have no gap", "closest_spacing", WEB | STIRRUPS, [150, 0], stirrup_area=[100, 0])
limit("mesh has no gap", "closest_spacing", WEB | STIRRUPS, [150, 0], v_f=[0, 0.01])


@pytest.mark.parametrize("row", limit)
def test_limit(row):
    check(row)


def test_a_sample_keeps_its_whole_yield_stress_within_the_cap():
    sample = bound("member", WEB | stirrups(200, 700) | dict(stirrup_fy=500))
    sample.nominal = bound("member", WEB | stirrups(200, 700)).value
    assert sample.value("stirrup_shear") == pytest.approx([250 * 450, CAP])
