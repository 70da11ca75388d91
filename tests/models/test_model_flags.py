"""Every flag and rule of every model, just either side of a threshold that is published or worked here."""

import numpy as np
import pytest
from model_support import (
    BARS,
    COUPON,
    D19,
    JACKETED,
    LAMINATED,
    MORTAR,
    PLAIN,
    PLATE,
    SINGLY,
    SLAB,
    STIRRUPS,
    TEE,
    WEB,
    WIRE,
    bound,
)

from ferromodel.models import MODELS

THRESHOLDS = []


def turns(model, name, inputs, **change):
    """The flag or rule `name` is off at the first of one input's two values, and on at the second."""
    THRESHOLDS.append(pytest.param(model, name, inputs | change, id=f"{model}-{name}"))


def above(value):
    return [0.998 * value, 1.002 * value]


def below(value):
    return [1.002 * value, 0.998 * value]


for model, inputs in (("concrete", dict(fc=20)), ("member", SINGLY), ("ferrocement", PLAIN)):
    turns(model, "pyrophyllite_out_of_range", inputs, pyrophyllite_pct=[20, 20.1])
    turns(model, "young_concrete", inputs, age_days=[3, 2.9])
    turns(model, "no_strength", inputs | dict(pyrophyllite_pct=15), pyrophyllite_efficacy=above(-1 / 0.42))
turns("concrete", "water_cement_out_of_range", {}, water_cement_ratio=[0.35, 0.349])
turns("concrete", "water_cement_out_of_range", {}, water_cement_ratio=[0.8, 0.801])
turns("concrete", "crushed", {}, strain=above(0.0038))

# The singly reinforced example has 184.08 MPa in its bars under 6.288 kN·m.
BEAM = SINGLY | dict(service_load=None)
YIELD_MOMENT = 6.288e6 * 400 / 184.08
STRIP = MORTAR | WIRE
for model, inputs, cracking, yielding, capacity, self_weight in (
    ("member", BEAM, 3.1305e6, YIELD_MOMENT, 1.3776e7, 2.88e5),
    ("ferrocement", PLAIN, 41521, 80000 * 450 / 368.48, 1.2213e5, 2700),
):
    turns(model, "below_cracking", inputs, service_moment=below(cracking))
    turns(model, "steel_yielded", inputs, service_moment=above(yielding))
    turns(model, "above_capacity", inputs, service_moment=above(capacity))
    turns(model, "below_self_weight", inputs, service_moment=below(self_weight))
    layers = dict(width=100, height=25, mesh_layers=4, wire_diameter=1, wire_spacing=12.5)
    turns(model, "mesh_amounts_disagree", layers, v_f=above(0.020106 / 0.95))
    turns(model, "mesh_does_not_fit", layers, mesh_layers=[49, 50])
    turns(model, "bars_outside", dict(height=200), depth=[199, 200])
    turns(model, "bars_do_not_fit", dict(width=100, height=200), steel_area=above(5000))
    turns(model, "bars_disagree", dict(bar_count=2, bar_diameter=12), steel_area=above(226.19 / 0.97))
    turns(model, "loads_cross", dict(span=1800), shear_span=[900, 901])

turns("member", "fatigue_life_exceeded", SINGLY, cycles=above(1e6 * (162.5 / 184.08) ** 5))
LEAST_STEEL = min(np.roots([-(400**2) / (2 * 0.85 * 20 * 150), 400 * 170, -3.1305e6]))  # whose M_n is M_cr
turns("member", "brittle", BEAM, steel_area=below(LEAST_STEEL))
turns("member", "fails_before_yield", BEAM, steel_area=above(0.021675 * 150 * 170))
# FRP that breaks at a strain of 0.001 is gone at about half the bars' yield moment.
turns("member", "frp_ineffective", BEAM | dict(frp_layers=1), frp_rupture_strain=[0.01, 0.001])
turns("member", "weak_substrate", BEAM | dict(frp_layers=1), fc=[17, 16.9])
turns("member", "weak_substrate", BEAM | dict(frp_layers=1, repair_thickness=20), repair_fc=[17, 16.9])
turns("member", "weak_substrate", BEAM | dict(fc=12), frp_layers=[0, 1])
turns("member", "frp_wider_than_member", BEAM | dict(frp_layers=1), frp_width=[150, 151])
turns("member", "preload_above_yield", BEAM | dict(frp_layers=1), initial_moment=above(YIELD_MOMENT))
turns("member", "repair_interface_unchecked", BEAM, repair_thickness=[0, 0.5])
FACE_STRESS = 184.08 * (200 - 56.956) / (170 - 56.956)
turns("member", "mesh_yielded", SINGLY | dict(v_f=1e-6), mesh_fy=below(FACE_STRESS))
turns("member", "mesh_yielded", SINGLY | dict(mesh_fy=200), v_f=[0, 1e-6])
FRACTURE = SINGLY | dict(crack_method="fracture")
turns("member", "fracture_model_out_of_range", FRACTURE, steel_area=above(0.0098 * 150 * 200))
turns("member", "fracture_model_out_of_range", FRACTURE, steel_area=below(0.0028 * 150 * 200))
SLAB_STRIP = SLAB | dict(width=235, steel_area=283.64, stress_ratio=0.6, crack_growth="paris")
turns("member", "fracture_model_out_of_range", SLAB_STRIP, cycles=above(4.8764e6))
# A face strain of 0.02 puts the axis at 3/23 of the height, where the block carries 0.85² × 20 MPa.
STEEL_AT_2_PERCENT = 0.85**2 * 20 * 150 * 200 * 3 / 23 / 400
turns("member", "mesh_overstrained", BEAM | dict(v_f=1e-7), steel_area=below(STEEL_AT_2_PERCENT))
turns("member", "mesh_overstrained", BEAM | dict(steel_area=100), v_f=[0, 1e-7])
IN_MORTAR = BEAM | dict(pyrophyllite_in="mortar", pyrophyllite_pct=5, repair_fc=30, repair_thickness=[0, 0])
turns("member", "pyrophyllite_without_mortar", IN_MORTAR, repair_thickness=[0.5, 0])
turns("member", "pyrophyllite_without_mortar", IN_MORTAR, pyrophyllite_pct=[0, 0.5])
turns("member", "pyrophyllite_without_mortar", IN_MORTAR, pyrophyllite_in=["concrete", "mortar"])
turns("member", "no_mortar", BEAM | dict(pyrophyllite_in="mortar"), pyrophyllite_pct=[0, 1])
turns("member", "no_mortar", BEAM | dict(pyrophyllite_pct=5), pyrophyllite_in=["concrete", "mortar"])
turns("member", "no_original_bars", BEAM | dict(stress_ratio_of="original"), steel_area=[1, 0])
turns("member", "no_original_bars", BEAM | dict(steel_area=0), stress_ratio_of=["member", "original"])
turns("member", "top_bars_outside", BEAM, top_depth=[199, 200])
turns("member", "band_outside", BEAM, mesh_thickness=[200, 201])
turns("member", "repair_outside", BEAM, repair_thickness=[200, 201])

LOADED = PLAIN | dict(service_moment=80000)
turns("ferrocement", "fatigue_life_exceeded", LOADED, cycles=above(1e7 * (58.5 / 368.48) ** 3))
turns("ferrocement", "mesh_yielded", LOADED, mesh_fy=below(368.48))
# 550 v_L = 3 + 24.52 × 4 v_L, and the same with 450.
turns("ferrocement", "below_minimum_mesh", STRIP, v_f=below(2 * 3 / (550 - 98.08)))
turns("ferrocement", "brittle", STRIP, v_f=below(2 * 0.0085247))
turns("ferrocement", "mesh_consumed", PLAIN | dict(corrosion_rate=0.01), exposure_years=above(50))
# At rupture the mesh pulls with 225 v_f over 0.93 D, on an arm of 0.51 D. Cracking takes (3 + 49 v_f) D²/6.
turns("ferrocement", "fails_at_cracking", STRIP, v_f=[0.0052, 0.0049])
# Below this the mesh's yield strain is less than the cracking strain, so no branch rises between them.
turns("ferrocement", "curve_out_of_order", STRIP, v_f=[0.02, 2 * 0.0034])
turns("ferrocement", "plastic_zone_too_deep", BARS | dict(ultimate_method="mansur"), depth=below(9.6484))
turns("ferrocement", "plastic_zone_too_deep", PLAIN | dict(mesh_layers=2), band_thickness=above(25 - 2.9473))
turns("ferrocement", "estimate_past_yield", PLAIN | dict(deflection_method="aci"), service_moment=above(1.1601e5))
turns("ferrocement", "estimate_past_yield", PLAIN | dict(service_moment=1.2e5), deflection_method=["trilinear", "ceb"])
BLOCK = PLAIN | dict(ultimate_method="surya_kumar")
turns("ferrocement", "mesh_overstrained", BLOCK, mesh_rupture_strain=below(0.003 * (22 - 3.6881) / 3.6881))
turns("ferrocement", "mesh_overstrained", PLAIN | dict(mesh_layers=2), ultimate_method=["trilinear", "surya_kumar"])
turns("ferrocement", "weaker_than_yield", PLAIN, mesh_fu=[450, 449])
turns("ferrocement", "coupon_grew", COUPON, coupon_diameter=[1, 1.01])
turns("ferrocement", "cover_too_deep", PLAIN, mesh_cover=[12.4, 12.5])
turns("ferrocement", "layers_cross", PLAIN, layer_spacing=[9.5, 9.6])

turns("member", "weak_concrete", BEAM, fc=[17, 16.9])
turns("member", "cracks_of_plain_bars", BEAM, plain_bars=[0, 1])
turns("member", "flange_too_wide", TEE, flange_width=[1850, 1851])
turns("member", "flange_too_wide", TEE, span=[3000, 2990])
turns("member", "flange_too_wide", TEE | dict(flange_width=2000), bending=["hogging", "sagging"])
turns("member", "flange_narrower_than_web", TEE, flange_width=[250, 249])
turns("member", "bottom_flange_narrower_than_web", TEE, bottom_flange_width=[250, 249])
turns("member", "flange_outside", TEE, flange_thickness=[500, 501])
turns("member", "flanges_overlap", TEE, bottom_flange_thickness=[400, 401])
turns("member", "second_layer_outside", TEE, depth_2=[499, 500])
turns("member", "third_layer_outside", TEE, depth_3=[499, 500])
turns("member", "layers_do_not_fit", dict(cover=40, bar_count=2, bar_diameter=20, steel_area_2=600), height=[96, 95])
turns("member", "jacket_too_high", TEE, jacket_height=[400, 401])
turns("member", "frp_too_high", TEE | dict(frp_height=100), bending=["sagging", "hogging"])
turns("member", "mesh_in_two_places", LAMINATED | dict(mesh_thickness=25), jacket_thickness=[0, 25])
turns("member", "jacket_may_slip", LAMINATED, shear_span=below(0.015 * 25 * 450 / 0.55))
turns("member", "mesh_yielded", JACKETED | dict(service_moment=35e6), mesh_fy=below(117.90))
turns("member", "overhang_not_simple", dict(overhang=100), support=["simple", "fixed"])
turns("member", "sagging_cantilever", dict(support="cantilever"), bending=["hogging", "sagging"])
turns("member", "loads_cross", dict(support="cantilever", span=1800), shear_span=[1800, 1801])
turns("member", "line_loads_at_points", dict(dead_load=5), loading=["uniform", "central"])
turns("member", "strips_overlap", dict(wrap_spacing=200), wrap_width=[200, 201])
turns("member", "wrap_outside", WEB, wrap_depth=[500, 501])
turns("member", "wrap_on_sides_only", WEB, wrap=["u", "sides"])
turns("member", "deep_without_stirrups", WEB | dict(height=700, stirrup_area=0), depth=[600, 601])
DEEP = WEB | STIRRUPS | dict(height=800, depth=740)
turns("member", "deep_without_stirrups", DEEP, stirrup_area=below(0.35 * 250 * 150 / 280))
turns("member", "deep_without_stirrups", DEEP | dict(stirrup_area=0), code=["aci318_19", "sni2019"])
turns("member", "shear_reinforcement_too_sparse", WEB | STIRRUPS, stirrup_spacing=[225, 226])
turns("member", "shear_reinforcement_too_sparse", WEB | dict(wrap="u", wrap_width=50), wrap_spacing=[225, 226])
turns("member", "short_shear_span", WEB | STIRRUPS, shear_span=[900, 899])
WEB_MOMENT = 3 * D19 * 420 * (450 - 3 * D19 * 420 / (1.7 * 25 * 250))
UNTIED = WEB | dict(stirrup_area=0, span=6000, unit_weight=0)
turns("member", "shear_governs", UNTIED, shear_span=below(WEB_MOMENT / 95625))
turns("member", "above_capacity", UNTIED | dict(shear_span=1000), service_load=above(2 * 95625))
# With the same bars at the top, the ends of a fixed span yield at half the midspan's moment.
FIXED = WEB | dict(support="fixed", span=6000, loading="uniform", top_steel_area=3 * D19)
turns("member", "steel_yielded", FIXED, stress_ratio=above(0.5))
PLATED = WEB | PLATE | dict(span=6000, unit_weight=0, dead_load=0, frp_end=0)
turns("member", "frp_end_unsafe", PLATED, live_load=above(0.67 * 95625 / 3000 / 1.6))
CRACKED_FROM = min(np.roots([16, -32 * 3000, 3.1 * 250 * 500**2 / 6]))
turns("member", "frp_end_unsafe", PLATED | dict(live_load=20, wrap="u"), frp_end=above(CRACKED_FROM - 199.0))
turns("member", "frp_ends_cross", PLATED, frp_end=[2999, 3000])
turns("member", "two_losses", dict(steel_loss=0.1), mass_loss=[0, 0.1])
for model in ("member", "ferrocement"):
    turns(model, "spacing_disagrees", dict(width=1000, height=100, bar_count=10), bar_spacing=above(1000 / 9))
COVERED = dict(height=500, cover=40, bar_diameter=20)  # which puts the bars 50 mm from each face
turns("member", "depth_against_cover", COVERED, depth=[455, 455.1])
turns("member", "depth_against_cover", COVERED, depth=[375, 374.9])
turns("member", "second_layer_in_the_cover", COVERED, depth_2=[455, 455.1])
turns("member", "third_layer_in_the_cover", COVERED, depth_3=[455, 455.1])
turns("member", "top_bars_in_the_cover", COVERED, top_depth=[45, 44.9])
turns("member", "grade_of_the_first_layer", dict(marks={"fy": "ribbed"}), plain_bars=[0, 1])
BY_MARKS = {
    "grade_of_the_second_layer": ("steel_area_2", "fy_2"),
    "grade_of_the_third_layer": ("steel_area_3", "fy_3"),
    "grade_of_the_top_bars": ("top_steel_area", "top_fy"),
    "grade_of_the_stirrups": ("stirrup_area", "stirrup_fy"),
}

CYCLED = SLAB | dict(stress_ratio=0.6)
turns("slab_fatigue", "life_exceeded", CYCLED, cycles=above(4.8764e6))
turns("slab_fatigue", "steel_yielded", SLAB, stress_ratio=[1, 1.001])
turns("slab_fatigue", "steel_ratio_out_of_range", CYCLED, bar_spacing=above(283.64 / 200 / 0.0028))
turns("slab_fatigue", "below_cracking", SLAB, service_moment=below(0.7 * 35**0.5 * 1000 * 200**2 / 6))
for name, papers in dict(bar_diameter=19, bar_spacing=235, height=200, fc=35, fy=390).items():
    turns("slab_fatigue", "other_slab", CYCLED, **{name: above(1.01 * papers)})
turns("slab_fatigue", "bars_outside", SLAB, depth=[199, 200])
turns("slab_fatigue", "bars_overlap", SLAB | dict(bar_diameter=19), bar_spacing=[19, 18.9])


@pytest.mark.parametrize(("model", "name", "inputs"), THRESHOLDS)
def test_threshold(model, name, inputs):
    member = bound(model, inputs)
    assert member.value(name).tolist() == [False, True]
    if flag := member.spec.flag_bits.get(name):
        assert (member.value("flags") >> flag.bit & 1).tolist() == [0, 1]


@pytest.mark.parametrize("model", MODELS)
def test_every_flag_and_rule_has_a_threshold(model):
    held = {threshold.values[1] for threshold in THRESHOLDS if threshold.values[0] == model}
    assert {*MODELS[model].flag_bits, *MODELS[model].rules} - BY_MARKS.keys() == held


@pytest.mark.parametrize("name", BY_MARKS)
def test_a_rule_on_marks_needs_both(name):
    area, fy = BY_MARKS[name]
    every = ({area: "plain"}, {fy: "ribbed"}, {area: "plain", fy: "ribbed"})
    assert [bound("member", dict(marks=marks)).value(name) for marks in every] == [False, False, True]


@pytest.mark.parametrize(("model", "inputs"), [("member", SINGLY), ("ferrocement", LOADED), ("slab_fatigue", CYCLED)])
def test_the_worked_examples_raise_no_flag(model, inputs):
    assert bound(model, inputs).value("flags") == 0
