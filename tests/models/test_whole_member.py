"""Flanges, layers, jackets, wraps and supports: against another program, closed forms and their own invariants."""

import numpy as np
import peers
import pytest
from hypothesis import Phase, given, settings
from hypothesis import strategies as st
from model_support import CHANNEL, D19, JACKETED, LAMINATED, OLD, PLATE, STIRRUPS, TEE, WEB, bound, cracked_by_hand
from pytest import approx
from scipy.optimize import brentq

import ferromodel as fm
from ferromodel.mechanics import beam, supports
from ferromodel.models import MODELS

MEMBER = MODELS["member"]
SERVICE = dict(span=5000, dead_load=6, live_load=5, bar_diameter=19, wire_diameter=1, cycles=1e5)


def member(inputs, **changes):
    return bound("member", inputs | changes)


def cracked_by_fibres(s):
    """Depth of the axis and EI of the bare section, from thin slices of its concrete."""
    h, modulus = s["height"], 4700 * s["fc"] ** 0.5
    y = (np.arange(20000) + 0.5) * h / 20000
    widths = np.where(y < s["flange_thickness"], s["flange_width"], s["width"])
    widths = np.where(y > h - s.get("bottom_flange_thickness", 0), s.get("bottom_flange_width", 0), widths)
    areas = np.array([s[name] for name in ("steel_area", "steel_area_2", "steel_area_3", "top_steel_area")])
    depths = np.array([s[name] for name in ("depth", "depth_2", "depth_3", "top_depth")])
    if s["bending"] == "hogging":
        y, depths = h - y, h - depths

    def moment(axis, power):
        concrete = modulus * widths * h / 20000 * np.minimum(y - axis, 0) ** power
        return concrete.sum() + ((2e5 - modulus * (depths < axis)) * areas * (depths - axis) ** power).sum()

    axis = brentq(moment, 0, h, args=(1,))
    return axis, moment(axis, 2)


@pytest.mark.slow
@pytest.mark.parametrize("seed", range(12))
def test_built_up_sections_match_structuralcodes(seed):
    rng = np.random.default_rng(seed)
    b, h = rng.uniform(200, 350), rng.uniform(400, 700)
    area = b * h * (0.002, 0.012)[seed % 2]
    s = dict(width=b, height=h, flange_width=b * rng.uniform(1.3, 4), flange_thickness=h * rng.uniform(0.08, 0.25))
    s |= dict(
        steel_area=area, depth=h - 50, steel_area_2=area / 2, depth_2=h - 95, steel_area_3=area / 3, depth_3=h - 140
    )
    s |= dict(top_steel_area=area, top_depth=45, fy=rng.uniform(280, 500), fc=rng.uniform(22, 50), bending="sagging")
    s |= [
        dict(bottom_flange_width=1.6 * b, bottom_flange_thickness=70),
        dict(bending="hogging", frp_layers=2),
        dict(jacket_thickness=rng.uniform(15, 40), jacket_height=rng.uniform(0.3, 0.7) * h, v_f=0.04),
        dict(frp_layers=2, frp_height=rng.uniform(0.3, 0.7) * h),
        dict(bending="hogging", bottom_flange_width=1.6 * b, bottom_flange_thickness=40),
        dict(jacket_thickness=25, jacket_height=0.5 * h, v_f=0.03, frp_layers=1),
    ][seed // 2]
    axis, stiffness = cracked_by_fibres(s)
    preload = 0.4 * area * s["fy"] * h
    before = dict(axis=axis, curvature=preload / stiffness)
    expected = max(peers.structuralcodes_built_up(s | before, with_frp) for with_frp in {False, "frp_layers" in s})
    ours = member(s, initial_moment=preload)
    assert ours.value("moment_capacity") == approx(expected, rel=2e-3)
    assert list(ours.value("original_cracked")) == approx([axis, stiffness / ours.concrete_modulus], rel=5e-4)


def any_members(seed, size=150):
    rng = np.random.default_rng(seed)

    def spread(low, high, absent=0.0):
        return np.exp(rng.uniform(np.log(low), np.log(high), size)) * (rng.random(size) >= absent)

    def words(name):
        return rng.choice(MEMBER.quantities[name].choices, size)

    b, h, support = spread(50, 1000), spread(60, 1200), words("support")
    hogging = (support == "cantilever") | (rng.random(size) < 0.3)
    top, bottom = h * spread(1e-3, 0.4, 0.3), h * spread(1e-3, 0.4, 0.7)
    free = np.where(np.where(hogging, top, bottom) > 0, 0, h - top - bottom)
    s = dict(width=b, height=h, fc=spread(5, 110), fy=spread(200, 800), span=h * spread(3, 25), bar_diameter=10)
    s |= dict(support=support, bending=np.where(hogging, "hogging", "sagging"), code=words("code"))
    s |= dict(flange_thickness=top, flange_width=b * spread(1, 12))
    s |= dict(bottom_flange_thickness=bottom, bottom_flange_width=b * spread(1, 4))
    s |= dict(steel_area=b * h * spread(1e-4, 0.06), depth=h * spread(0.55, 0.95), steel_loss=spread(0.01, 0.95, 0.5))
    s |= dict(steel_area_2=b * h * spread(1e-4, 0.03, 0.5), depth_2=h * spread(0.2, 0.95))
    s |= dict(top_steel_area=b * h * spread(1e-4, 0.04, 0.2), top_depth=h * spread(0.05, 0.4))
    s |= dict(jacket_thickness=spread(1, 50, 0.4), jacket_height=free * spread(0.01, 1, 0.3), jacket_fc=spread(15, 70))
    s |= dict(v_f=spread(1e-5, 0.1, 0.2), wire_diameter=1, cycles=spread(1, 1e8, 0.2))
    s |= dict(mesh_rupture_strain=spread(0.003, 0.1)) if seed % 2 else {}
    s |= dict(
        frp_layers=np.rint(spread(1, 8, 0.4)), frp_modulus=spread(1e4, 3e5), frp_height=free * spread(0.01, 1, 0.4)
    )
    s |= dict(stirrup_area=spread(10, 800, 0.3), stirrup_spacing=spread(50, 500), shear_method=words("shear_method"))
    s |= dict(
        wrap=words("wrap"), wrap_layers=spread(1e-3, 5, 0.1), wrap_angle=spread(30, 90), frp_end=h * spread(0.1, 1)
    )
    scale = b * h * h / s["span"] ** 2
    s |= dict(dead_load=scale * spread(0.1, 20, 0.1), live_load=scale * spread(0.1, 20, 0.1))
    return s | dict(initial_moment=b * h * h * spread(0.001, 0.5, 0.4), sustained_share=0.5)


@pytest.mark.slow
@settings(max_examples=8, phases=[Phase.generate])
@given(st.integers(0, 2**32))
def test_every_possible_member_has_finite_results_in_equilibrium(seed):
    ours = member(any_members(seed))
    checked = {name for check in MEMBER.checks for name in (check.demand, check.capacity)}
    names = {*MEMBER.outputs, *checked} - {"frp_anchor_area"}  # which is infinite where no wrap can bond
    assert [name for name in names if not np.isfinite(ours.value(name)).all()] == []
    assert not np.isnan(ours.value("frp_anchor_area")).any()
    forces = ours.value("forces_at_capacity")
    scale = sum(abs(part.force) for part in forces)
    assert sum(part.force for part in forces) / scale == approx(0, abs=1e-6)
    assert sum(part.force * part.depth for part in forces) == approx(ours.moment_capacity, rel=1e-5)
    assert (ours.design_shear <= ours.shear_capacity).all() and (ours.yield_moment <= ours.moment_capacity).all()


@settings(max_examples=3, phases=[Phase.generate])
@given(st.integers(0, 2**32))
def test_a_cell_does_not_depend_on_its_neighbours(seed):
    members = any_members(seed, size=6)
    together = member(members)
    for i in range(6):
        alone = member({name: v[i] if np.ndim(v) else v for name, v in members.items()})
        for name in set(MEMBER.usual_outputs()) - {"flange_width"}:
            assert alone.value(name) == approx(np.broadcast_to(together.value(name), 6)[i], rel=1e-7), name


@pytest.mark.slow
@pytest.mark.parametrize("plies", [0, 2])
@pytest.mark.parametrize(
    ("others", "vanishing"),
    [
        (dict(flange_width=1500), "flange_thickness"),
        (dict(bottom_flange_width=500), "bottom_flange_thickness"),
        (dict(depth_2=400), "steel_area_2"),
        (dict(v_f=0.03, jacket_fc=35, jacket_height=300), "jacket_thickness"),
        (dict(v_f=0.03, jacket_fc=35, jacket_thickness=25), "jacket_height"),
        ({}, "frp_height"),
        (dict(wrap="u"), "wrap_layers"),
        (dict(wrap="full", wrap_spacing=200), "wrap_width"),
    ],
)
def test_no_jump_as_a_part_vanishes(others, vanishing, plies):
    inputs = WEB | STIRRUPS | SERVICE | others | dict(top_steel_area=400, frp_layers=plies, initial_moment=25e6)
    none, trace = (member(inputs | {vanishing: amount}) for amount in (0, 1e-9))
    # The code's least steel does not know a flange's thickness, and a trace of mesh is fatigued as much as any.
    for name in set(MEMBER.usual_outputs()) - {"flange_width", "flags", "minimum_ratio", "fatigue_damage"}:
        assert trace.value(name) == approx(none.value(name), rel=1e-6, abs=1e-3 * name.endswith("shear")), name


def test_mesh_that_breaks_leaves_what_the_bars_carry():
    light = member(LAMINATED, v_f=1e-3, mesh_rupture_strain=0.002)
    assert light.value("moment_capacity") == approx(46.896e6, rel=1e-4)
    assert light.value("failure_mode") == MEMBER.quantities["failure_mode"].choices.index("crushing")


def test_hogging_is_sagging_upside_down():
    added = dict(jacket_thickness=25, jacket_fc=35, v_f=0.03, frp_layers=1, initial_moment=20e6, service_moment=60e6)
    added |= dict(wire_diameter=1, cycles=1e5, steel_loss=0.1, bar_diameter=19, top_bar_diameter=19) | STIRRUPS
    upright = member(WEB | added, flange_width=800, flange_thickness=90, top_steel_area=300, top_depth=45)
    turned = member(
        WEB | added, bending="hogging", bottom_flange_width=800, bottom_flange_thickness=90,
        top_steel_area=3 * D19, top_depth=50, steel_area=300, depth=455,
    )  # fmt: skip
    names = "design_moment steel_stress frp_stress crack_width fatigue_damage cracking_moment ductility design_shear"
    for name in names.split():
        assert turned.value(name) == approx(upright.value(name), rel=1e-9), name


def test_service_stresses_under_a_jacket_and_frp_are_near_superposition():
    ours = member(LAMINATED | PLATE, service_moment=45e6)
    modulus, bars = 4700 * 20**0.5, (2e5 * OLD["steel_area"], 305)
    wires = [(2e5 * 0.015 * 200 * 0.25, depth) for depth in np.arange(350.125, 375, 0.25)]
    old_axis, old = cracked_by_hand(200, modulus, bars)
    axis, new = cracked_by_hand(200, modulus, bars, (165e3 * 240, 350), *wires)
    assert ours.value("steel_stress") == approx(
        2e5 * (20e6 * (305 - old_axis) / old + 25e6 * (305 - axis) / new), rel=0.01
    )
    assert ours.value("frp_stress") == approx(165e3 * 25e6 * (350 - axis) / new, rel=0.03)


def test_below_the_load_at_jacketing_the_bars_are_fatigued_as_in_the_old_section():
    """The range is that of the bare cracked section, by hand, on the S-N curve of EN 1992-1-1."""
    axis, stiffness = cracked_by_hand(200, 4700 * 20**0.5, (2e5 * OLD["steel_area"], 305))
    stress_range = 2e5 * 0.75 * 19e6 * (305 - axis) / stiffness
    cycled = member(LAMINATED, service_moment=19e6, min_load_ratio=0.25, cycles=1e6)
    assert cycled.value("fatigue_damage") == approx((stress_range / 162.5) ** 9)


def test_a_jacket_does_not_take_back_what_had_sagged():
    span = dict(span=4000, loading="uniform", unit_weight=0)
    old = member(OLD | span, service_moment=[10e6, 20e6]).value("deflection")
    new = member(JACKETED | span, initial_moment=0, service_moment=[20e6, 35e6]).value("deflection")
    found = member(JACKETED | span, service_moment=[10e6, 35e6])
    assert found.value("deflection") == approx([old[0], old[1] + new[1] - new[0]])
    assert found.value("steel_stress")[0] == approx(2e5 * 10e6 * (305 - 90.212) / (21019 * 2.2374e8), rel=1e-4)


def test_the_original_member_has_no_jacket():
    ratio = 2e5 * 35e6 * (305 - 90.212) / (21019 * 2.2374e8) / 420
    original = JACKETED | dict(stress_ratio_of="original", jacket_thickness=[0, 25])
    assert member(original, stress_ratio=ratio).value("service_moment") == approx(35e6, rel=1e-4)
    assert member(original, service_moment=35e6).value("stress_ratio") == approx(ratio, rel=1e-4)


def by_beam_elements(support, position, count=120):
    """Hogging, sagging, shear and deflection of a unit span and load, which is spread if `position` is None."""
    a = 1 / count
    element = np.array([[12, 6, -12, 6], [6, 4, -6, 2], [-12, -6, 12, -6], [6, 2, -6, 4]]) / a**3  # on w and a θ
    stiffness, loads = np.zeros((2 * count + 2,) * 2), np.zeros(2 * count + 2)
    spread = np.array([1 / 2, 1 / 12, 1 / 2, -1 / 12]) * a * (position is None)
    for i in range(0, 2 * count, 2):
        stiffness[i : i + 4, i : i + 4] += element
        loads[i : i + 4] += spread
    places = [] if position is None else [position] if support == "cantilever" else [position, 1 - position]
    for place in places:
        loads[2 * round(place * count)] += 1 / len(places)
    held = {"simple": [0, -2], "cantilever": [0, 1], "fixed": [0, 1, -2, -1], "propped": [0, 1, -2]}[support]
    free = np.delete(np.arange(len(loads)), held)
    moved = np.zeros(len(loads))
    moved[free] = np.linalg.solve(stiffness[np.ix_(free, free)], loads[free])
    ends = np.array([element @ moved[i : i + 4] - spread for i in range(0, 2 * count, 2)])
    moments = a * ends[:, 1]
    return (
        max(-moments.min(), 0),
        max(moments.max(), 0),
        abs(ends[:, 0]).max(),
        moved[-2 if support == "cantilever" else count],
    )


@pytest.mark.parametrize("position", [None, 0.3, 0.5])
@pytest.mark.parametrize("support", supports.SUPPORTS)
def test_supports_match_beam_elements(support, position):
    span = beam.Span(1.0, position or 0.2, position is None, support=np.array([supports.SUPPORTS.index(support)]))
    assert np.ravel(span.load_effects) == approx(by_beam_elements(support, position), rel=1e-4, abs=1e-7)


def test_a_fixed_span_weighs_its_two_sections_and_gains_nothing_at_its_ends_from_frp():
    fixed = TEE | dict(support="fixed", span=6000, loading="uniform", unit_weight=0)
    middle, end = (
        share * 4.5417e9 + (1 - share) * cracked
        for share, cracked in (((43.321 / 50) ** 3, 1.6649e9), ((80.452 / 100) ** 3, 5.1462e8))
    )
    both = member(fixed, service_load=2e5, bending=["sagging", "hogging"])
    assert both.value("deflection") == approx([2e5 * 6000**3 / 384 / 23500 / (0.7 * middle + 0.3 * end)] * 2, rel=1e-3)
    assert member(fixed, frp_layers=[0, 3]).value("load_capacity") == approx([82.9e6 / 500] * 2, rel=1e-4)
    assert member(fixed, frp_layers=3, bending="hogging").value("load_capacity") > 1.5 * 82.9e6 / 500


@pytest.mark.parametrize("uniform", [False, True])
def test_a_cantilevers_curve_integration_matches_direct_quadrature(uniform):
    span = beam.Span(2000, 1500, uniform, 0, 3, supports.CANTILEVER, True)
    moments = np.linspace(0, 2e7, 81)
    curvatures = moments / 1e12 + np.maximum(moments - 1e7, 0) / 1e11
    load, x = beam.load(span, 1.8e7), np.linspace(0, 2000, 20001)
    applied = load * x**2 / 4000 if uniform else load * np.maximum(x - 500, 0)
    expected = np.trapezoid(np.interp(applied + 3 * x**2 / 2, moments, curvatures) * x, x)
    assert beam.deflection_from_curve(span, load, curvatures, moments) == approx(expected, rel=5e-4)


@pytest.mark.parametrize(
    "inputs",
    [
        TEE | PLATE,
        JACKETED,
        CHANNEL | dict(mesh_rupture_strain=0.02),
        TEE | dict(support="cantilever", span=2000),
        TEE | dict(support="fixed"),
        WEB | dict(stirrup_area=0, shear_span=1000),
    ],
)
def test_curves_follow_the_section_and_stop_at_the_load_capacity(inputs):
    ours = member({"span": 5000} | inputs)
    with np.errstate(all="ignore"):
        curves = ours.curves(60)
    assert curves["moment"].max() == approx(ours.value("moment_capacity"), rel=0.015)
    assert curves["load"].max() == approx(ours.value("load_capacity"), rel=0.015)
    assert curves["deflection"][-1] == approx(ours.value("peak_deflection"))
    assert all((np.diff(curves[name]) >= 0).all() for name in ("curvature", "load", "deflection"))


def shear_study(**tables):
    random = {name: {"dist": "lognormal", "bias": 1.1, "cov": 0.1} for name in ("fc", "fy", "stirrup_fy")}
    inputs = {name: v for name, v in (WEB | STIRRUPS).items() if name not in tables.get("grid", ())}
    return {"format": 2, "model": "member", "inputs": inputs | tables.pop("inputs"), "random": random} | tables


def test_samples_keep_the_nominal_form_of_concrete_shear_and_all_their_yield_stress():
    least = 0.35 * 250 * 150 / 420
    study = shear_study(
        inputs=dict(code="aci318_19", stirrup_fy=420),
        grid={"stirrup_area": [0.99 * least, 1.01 * least]},
        uncertainty={"outputs": ["concrete_shear", "stirrup_shear"], "samples": 4096},
    )
    means = fm.run(study)["uncertainty"]["mean"]
    assert means.sel(output="concrete_shear").values == approx(np.array([61583, 95625]) * 1.1**0.5, rel=3e-3)
    assert means.sel(output="stirrup_shear").values == approx(np.array([0.99, 1.01]) * least * 1.1 * 420 * 3, rel=3e-3)


@pytest.mark.slow
def test_auto_settles_in_every_cell_of_a_flexure_and_shear_system():
    study = shear_study(
        inputs=dict(code="aci318_19", span=4000, flange_width=900, flange_thickness=100, dead_load=15, live_load=15),
        grid={"stirrup_area": [0, 45, 48, 157], "frp_layers": [0, 2], "wrap": ["none", "u"]},
        limit_states={
            "flexure": "moment_capacity - dead_moment - live_moment",
            "shear": "shear_capacity - 4 * (dead_moment + live_moment) / span",
            "either": {"series": ["flexure", "shear"]},
        },
        sweep={"outputs": ["load_capacity"]},
        reliability={},
    )
    study["random"]["live_load"] = {"dist": "gumbel", "bias": 1, "cov": 0.25}
    found = fm.run(study)["reliability"]
    assert (found["status"] == 0).all() and np.isfinite(found["beta"]).all()
    pf = {state: found["pf"].sel(limit_state=state) for state in ("flexure", "shear", "either")}
    assert (pf["either"] > 0.85 * np.maximum(pf["flexure"], pf["shear"])).all()
    assert (pf["either"] < 1.15 * (pf["flexure"] + pf["shear"])).all()
