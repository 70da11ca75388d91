"""Each doubt is raised by the slip that it describes, is ended by each of its spellings, and by nothing else."""

import numpy as np
import pytest
from model_support import ACI, BARS, CARBON_WRAP, CHANNEL, JACKETED, PLAIN, SINGLY, STIRRUPS, TEE, WEB, bound, one
from reproduce import BEAMS

from ferromodel.models import MODELS, model_of_format
from ferromodel.models.declare import MissingInput

SLIPS = []
BEAM = SINGLY | dict(bar_count=2)


def raised(model, inputs, *outputs):
    member = bound(model, inputs)
    for output in outputs:
        member.value(output)
    return member.doubts_raised(member.read)


def slip(model, name, inputs, output, *cures):
    """With `inputs` and `output` the doubt `name` is the only one. Each cure changes the inputs, or the output."""
    SLIPS.append(pytest.param(model, name, inputs, output, cures, id=f"{model}-{name}"))


SHEET = dict(frp_layers=[0, 1], frp_modulus=165e3, frp_strength=2800, frp_thickness=1.4)
for name, key, default in [
    ("modulus_of_glass", "frp_modulus", 26100),
    ("strength_of_glass", "frp_strength", 575),
    ("thickness_of_glass", "frp_thickness", 1.3),
]:
    slip("member", name, BEAM | SHEET | {key: None}, "moment_capacity", {key: default}, dict(frp_layers=[0, 0]))
    for fibre in ("carbon", "aramid"):
        soft = BEAM | dict(frp_layers=1, frp_type=fibre, frp_modulus=37e3, frp_strength=621, frp_thickness=1)
        slip("member", name, soft | {key: None}, "moment_capacity", {key: default}, dict(frp_type="glass"))
slip("member", "strength_of_glass", BEAM | SHEET | dict(frp_strength=None), "ductility", dict(frp_rupture_strain=0.01))
slip("member", "strength_of_glass", BEAM | SHEET | dict(frp_strength=None), "ductility", "steel_stress")
slip(
    "member", "factors_of_glass", BEAM | SHEET, "aci_moment",
    dict(frp_type="carbon"), dict(frp_type="glass"), dict(frp_modulus=72400), "moment_capacity",
)  # fmt: skip
slip(
    "member", "preload_forgotten", ACI | dict(initial_moment=None), ("aci_moment", "aci_factored_moment"),
    dict(initial_moment=0), dict(initial_moment=98e6), dict(frp_layers=[0, 0]), dict(dead_moment=0),
    ("aci_existing_strength", "aci_strengthening_limit"),
)  # fmt: skip
slip(
    "member", "one_coefficient_for_several_rules",
    BEAM | dict(frp_layers=1, debonding=["aci", "said_wu"], debonding_coefficient=0.35), "moment_capacity",
    dict(debonding_coefficient=None), dict(debonding_coefficient=[0.39, 0.21]), dict(debonding="said_wu"),
    dict(debonding=["aci", "none"]), dict(debonding=["said_wu", "moment_gradient"]),
)  # fmt: skip
slip(
    "member", "rule_unused_by_the_guide", ACI | dict(debonding="said_wu"), "aci_moment",
    dict(debonding=None), dict(debonding="aci2002"), ("aci_moment", "moment_capacity"),
)  # fmt: skip
slip(
    "member", "hogging_without_top_bars", WEB | dict(support="cantilever"), "moment_capacity",
    dict(top_steel_area=600), dict(top_steel_area=0), dict(depth=50), dict(support="simple"),
)  # fmt: skip
slip(
    "member",
    "hogging_without_top_bars",
    WEB | dict(support="fixed", span=5000),
    "load_capacity",
    dict(top_steel_area=600),
)
slip(
    "member", "hogging_on_simple_supports", TEE | dict(bending="hogging", span=5000), "load_capacity",
    dict(support="fixed"), dict(support="simple"), "moment_capacity",
)  # fmt: skip
slip(
    "member", "central_load_on_cantilever", TEE | dict(support="cantilever", span=2000, loading="central"),
    "load_capacity", dict(loading="two_point"), dict(shear_span=1000),
)  # fmt: skip
slip(
    "member", "service_load_beside_line_loads", WEB | dict(span=5000, dead_load=10, service_load=2e4), "deflection",
    dict(service_load=None), dict(service_load=5e4), dict(dead_load=None),
)  # fmt: skip
slip(
    "member", "mesh_without_jacket", JACKETED | dict(jacket_thickness=0), "moment_capacity",
    dict(jacket_thickness=[0, 25]), dict(mesh_thickness=25),
)  # fmt: skip
slip(
    "member", "preload_of_jacket_forgotten", JACKETED | dict(initial_moment=None, span=4000, dead_load=8), "deflection",
    dict(initial_moment=0), dict(initial_moment=20e6),
)  # fmt: skip
slip(
    "member", "layers_not_in_the_walls", CHANNEL | dict(v_f=None, mesh_layers=4, wire_diameter=1, wire_spacing=12.5),
    "moment_capacity", dict(v_f=0.02, mesh_layers=None), dict(mesh_thickness=25),
)  # fmt: skip
slip(
    "member", "sides_counted_twice", WEB | dict(frp_layers=1, frp_width=450, frp_height=100), "moment_capacity",
    dict(frp_width=250), dict(frp_height=None),
)  # fmt: skip
slip(
    "member", "stirrups_forgotten", WEB | dict(height=1000, depth=930), "shear_capacity",
    STIRRUPS, dict(stirrup_area=0), dict(code="aci318_19"), dict(depth=600), "moment_capacity",
)  # fmt: skip
slip(
    "member", "stirrups_as_strong_as_bars", WEB | STIRRUPS | dict(stirrup_fy=None), "shear_capacity",
    dict(stirrup_fy=420), dict(fy=280), "moment_capacity",
)  # fmt: skip
WRAPPED = WEB | CARBON_WRAP | dict(wrap="u")
slip("member", "wrap_thickness_of_frp", WRAPPED | dict(wrap_thickness=None), "wrap_shear", dict(wrap_thickness=1.3))
slip("member", "wrap_modulus_of_frp", WRAPPED | dict(wrap_modulus=None), "wrap_shear", dict(wrap_type="glass"))
slip(
    "member", "wrap_strain_of_frp", WRAPPED | dict(wrap_modulus=640e3, wrap_rupture_strain=None), "wrap_shear",
    dict(wrap_rupture_strain=0.004), dict(wrap_modulus=230e3),
)  # fmt: skip
slip(
    "member", "thickness_of_glass", WEB | dict(wrap="u", frp_modulus=230e3, frp_strength=3500), "wrap_shear",
    dict(frp_thickness=0.17), dict(wrap_thickness=0.17),
)  # fmt: skip
slip(
    "member", "eurocode_beside_wraps", WRAPPED | dict(shear_method="eurocode"), "shear_capacity",
    dict(shear_method="code"), dict(wrap="none"),
)  # fmt: skip
REPAIRED = BEAM | dict(repair_thickness=25, repair_fc=40)
slip(
    "member", "mesh_outside_repair", REPAIRED | dict(mesh_layers=[0, 2], wire_diameter=1, wire_spacing=12.5),
    "moment_capacity", dict(mesh_thickness=25), dict(mesh_thickness=200), dict(mesh_layers=[0, 0]),
    dict(repair_thickness=200),
)  # fmt: skip
slip(
    "member", "mesh_all_through_a_beam", BEAM | dict(v_f=0.02), "moment_capacity",
    dict(mesh_thickness=25), dict(mesh_thickness=200), dict(height=60, depth=40), dict(steel_area=0, bar_count=None),
    dict(v_f=[0, 0]),
)  # fmt: skip
slip(
    "member", "pyrophyllite_outside_repair", REPAIRED | dict(pyrophyllite_pct=[0, 15]), "deflection",
    dict(pyrophyllite_in="mortar"), dict(pyrophyllite_in="concrete"), dict(repair_thickness=[25, 0]),
    "self_weight_moment",
)  # fmt: skip
STRIP = dict(width=100, height=25, span=600, fc=35, wire_diameter=1, v_f=0.02, service_moment=6e4)
for model in ("member", "ferrocement"):
    slip(
        model, "shear_span_unused", STRIP | dict(shear_span=150, loading=["central", "uniform"]), "deflection",
        dict(shear_span=None), dict(loading=["two_point", "uniform"]), dict(loading="central", shear_span=300),
        "moment_capacity",
    )  # fmt: skip
    slip(
        model, "range_without_cycles", STRIP | dict(min_load_ratio=0.3), "fatigue_damage",
        dict(cycles=0), dict(cycles=1e6), dict(min_load_ratio=None),
    )  # fmt: skip
    slip(
        model, "loss_without_bars", STRIP | dict(steel_loss=[0, 0.2]), ("ductility", "fatigue_damage"),
        dict(steel_loss=None), dict(steel_area=50, depth=15, fy=250),
    )  # fmt: skip
    counted = STRIP | dict(v_f=None, mesh_layers=4, wire_spacing=12.5)
    for kind in ("hexagonal", "expanded"):
        cures = (dict(v_f=0.02), dict(mesh_type="woven"))
        slip(model, "layers_not_square", counted | dict(mesh_type=kind), "moment_capacity", *cures)
for name, key in (("twist_without_hexagons", "twist_ratio"), ("diagonal_without_hexagons", "diagonal_angle")):
    cures = ({key: None}, dict(mesh_type=["welded", "hexagonal"]))
    slip("ferrocement", name, STRIP | {key: 45}, "moment_capacity", *cures)
slip(
    "ferrocement", "rupture_modulus_for_cracking", STRIP | dict(rupture_modulus=4),
    ("cracking_moment", "flexural_crack_stress_by_surface"),
    dict(tensile_strength=3), dict(rupture_modulus=None), "flexural_crack_stress_by_surface",
)  # fmt: skip
slip(
    "ferrocement", "bars_spared", BARS | dict(corrosion_rate=0.01, exposure_years=[0, 10]), "moment_capacity",
    dict(steel_loss=0), dict(steel_loss=0.1), dict(steel_area=[50, 0]), "composite_tensile_strength",
)  # fmt: skip
for model in ("member", "ferrocement"):
    # Four layers of 1 mm wire at 12.5 mm are 2.01 % of a 25 mm strip.
    counted = STRIP | dict(v_f=0.06, mesh_layers=4, wire_spacing=12.5)
    slip(
        model, "two_amounts_of_mesh", counted, "moment_capacity", dict(v_f=None), dict(v_f=0.02), dict(mesh_layers=None)
    )
LAYERED = TEE | dict(steel_area_3=200, depth_3=360)
for name, area, fy in [
    ("plain_second_layer", "steel_area_2", "fy_2"),
    ("plain_third_layer", "steel_area_3", "fy_3"),
    ("plain_top_bars", "top_steel_area", "top_fy"),
]:
    plain = LAYERED | dict(marks={area: "plain"})
    slip(
        "member", name, plain, "moment_capacity", {fy: 280}, {fy: 420}, dict(fy=300), dict(plain_bars=1), dict(marks={})
    )


def as_tuple(outputs):
    return (outputs,) if isinstance(outputs, str) else outputs


@pytest.mark.parametrize(("model", "name", "inputs", "outputs", "cures"), SLIPS)
def test_doubt(model, name, inputs, outputs, cures):
    doubt = MODELS[model].doubts[name]
    assert raised(model, inputs, *as_tuple(outputs)) == [(doubt.key, doubt.message)]
    for cure in cures:
        if isinstance(cure, dict):
            assert raised(model, inputs | cure, *as_tuple(outputs)) == [], cure
        else:
            assert raised(model, inputs, *as_tuple(cure)) == [], cure


@pytest.mark.parametrize("model", MODELS)
def test_every_doubt_has_a_slip(model):
    assert {slip.values[1] for slip in SLIPS if slip.values[0] == model} == set(MODELS[model].doubts)


@pytest.mark.parametrize(
    ("model", "inputs"),
    [("member", ACI), ("member", SINGLY), ("member", one(BEAMS, 2)), ("ferrocement", PLAIN), ("ferrocement", BARS)],
)
def test_the_worked_examples_raise_no_doubt(model, inputs):
    assert bound(model, inputs).doubts_raised(MODELS[model].inputs) == []


@pytest.mark.parametrize("key", ["frp_modulus", "frp_strength", "frp_thickness"])
def test_a_doubt_quotes_the_default_that_was_used(key):
    spec = MODELS["member"].inputs[key]
    assert f'{key} = "{spec.default:g} {spec.unit}"' in dict(raised("member", ACI | {key: None}, "flags", key))[key]


def test_a_forgotten_preload_would_pass_a_beam_that_needs_two_plies():
    beam = dict(width=250, height=500, depth=418.5, steel_area=1134, fy=400, fc=28, frp_layers=[1, 2])
    beam |= dict(dead_moment=81e6, live_moment=55e6, service_moment=136e6)
    assert list(dict(raised("member", beam, "aci_moment", "aci_factored_moment"))) == ["dead_moment"]
    for preload, strong_enough in ((None, [True, True]), (81e6, [False, True])):
        member = bound("member", beam | dict(initial_moment=preload))
        strength = member.value("aci_phi") * member.value("aci_moment")
        assert (strength >= 1.2 * 81e6 + 1.6 * 55e6).tolist() == strong_enough


def test_format_1_is_told_that_the_way_out_needs_format_2():
    inputs = REPAIRED | dict(pyrophyllite_pct=15)
    assert "format = 2" in dict(raised(model_of_format("member", 1), inputs, "deflection"))["pyrophyllite_pct"]
    assert "format" not in dict(raised("member", inputs, "deflection"))["pyrophyllite_pct"]


def test_doubts_leave_no_trace_and_need_no_input():
    member = bound("member", dict(shear_span=100, loading="central", v_f=0.02, steel_area=100))
    with pytest.raises(MissingInput):
        bound("member", dict(shear_span=100, loading="central")).value("shear_span_unused")
    assert member.doubts_raised(member.spec.inputs) == []
    assert not member.read


def test_a_block_of_cells_knows_the_choices_of_the_others():
    given = dict(span=600.0, shear_span=150.0, loading=np.array([2]))
    assert MODELS["member"](given, {"loading": np.array([0, 2])}).doubts_raised(["shear_span"]) == []
    assert len(MODELS["member"](given, {"loading": np.array([1, 2])}).doubts_raised(["shear_span"])) == 1
