"""Ferrocement against its reference example, a fibre model and quadrature."""

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from model_support import BARS, MORTAR, PLAIN, WIRE, bound, cracked_by_hand
from pytest import approx
from scipy.optimize import brentq
from support import expect, flagged, value

import ferromodel as fm
from ferromodel.mechanics import cracks, layered, mesh, plate_deflection, trilinear


def inside(inputs):
    return bound("ferrocement", inputs)


def check(inputs, **expected):
    expect("ferrocement", inputs, 1e-4, **expected)


def test_the_strains_of_the_trilinear_law():
    p = inside(PLAIN).plate
    assert [p.crack_strain, p.yield_strain, p.plastic_strain] == approx([1.3536e-4, 1.5190e-3, 9.8995e-4], rel=1e-4)


def test_the_two_validity_tests_fail_where_the_reference_says():
    def plate(along):
        return inside(MORTAR | WIRE | {"v_f": 2 * along}).plate

    assert brentq(lambda v: plate(v).yield_stress - plate(v).crack_stress, 0.002, 0.02) == approx(0.0085247, rel=1e-4)
    assert brentq(lambda v: plate(v).yield_strain - plate(v).crack_strain, 0.002, 0.02) == approx(0.0034921, rel=1e-4)
    assert plate(0.003).brittle and plate(0.003).cracked_modulus == 0


@pytest.mark.parametrize(
    ("inputs", "strain", "case", "k", "moment", "curvature"),
    [
        (PLAIN, "crack", 0, 0.5, 41521, 1.0829e-5), (BARS, "crack", 0, 0.51332, 43339, 1.1125e-5),
        (PLAIN, 0.001, 1, 0.33868, 93009, 6.0485e-5), (BARS, 0.001, 1, 0.39709, 1.3037e5, 6.6345e-5),
        (PLAIN, "yield", 1, 0.29860, 1.0174e5, 8.6625e-5), (BARS, "yield", 1, 0.37446, 1.6593e5, 9.7129e-5),
        (BARS | {"depth": 20}, 0.0014, 2, 0.42450, 2.5519e5, 9.7306e-5),
        (PLAIN, "plastic", 3, 0.22823, 1.1505e5, 1.7350e-4), (BARS, "plastic", 3, 0.36934, 1.7732e5, 1.0721e-4),
        (PLAIN, 0.003, 3, 0.23751, 1.1357e5, 1.5738e-4), (BARS, 0.003, 4, 0.36805, 2.3821e5, 1.8989e-4),
        (PLAIN, 0.01, 4, 0.16821, 1.2143e5, 4.8089e-4), (BARS, 0.01, 4, 0.32956, 2.5666e5, 5.9663e-4),
        (PLAIN, "end", 4, 0.15161, 1.2213e5, 9.4297e-4), (BARS, "end", 4, 0.32427, 2.5688e5, 7.4013e-4),
    ],
)  # fmt: skip
def test_flexure_states(inputs, strain, case, k, moment, curvature):
    m = inside(inputs)
    named = {"crack": m.plate.crack_strain, "yield": m.plate.yield_strain, "end": m.ultimate_strain}
    strain = (named | {"plastic": trilinear.strain_at_compression(m.plate, m.plate.plastic_strain, 0.02)}).get(
        strain, strain
    )
    check(inputs | {"tension_strain": float(strain)}, state_case=case, state_moment=moment, state_curvature=curvature)
    assert m.state_at(strain).axis / 25 == approx(k, rel=1e-4)


@pytest.mark.parametrize(
    ("inputs", "curve", "methods", "stiffness", "deflections", "estimates", "cracking"),
    [
        (
            PLAIN, (1.2213e5, 1.1601e5, 1.0460e-4), ((3.6881, 1.1653e5), (4.7700, 1.3982e5)),
            (3.9322e9, 5.1599, 7.3123e8),
            {30000: (0.29992, 0.23472, 0.29340), 80000: (2.0700, 1.3238, 1.9648), 117000: (7.1880, 2.6826, 4.3939)},
            (2.5451, 2.7176), (368.48, 0.027133, 0.026070),
        ),
        (
            BARS, (2.5688e5, 2.2960e5, 1.4180e-4), ((8.2509, 2.5723e5), (9.6484, 2.4996e5)),
            (3.9860e9, 8.3453, 1.4571e9),
            {30000: (0.29520, 0.23103, 0.28879), 150000: (3.1771, 2.3136, 3.0855), 240000: (11.301, 4.6177, 7.9925)},
            (3.7053, 3.6372), (281.14, 0.021432, 0.017806),
        ),
    ],
)  # fmt: skip
def test_capacity_deflection_and_cracks(inputs, curve, methods, stiffness, deflections, estimates, cracking):
    check(
        inputs,
        moment_capacity=curve[0],
        yield_moment=curve[1],
        uncracked_stiffness=stiffness[0],
        cracked_stiffness=stiffness[2],
    )
    assert [inside(inputs).curve.phi_y, inside(inputs).cracked.axis] == approx([curve[2], stiffness[1]], rel=1e-4)
    for method, (axis, moment) in zip(("surya_kumar", "mansur"), methods, strict=True):
        check(inputs | {"ultimate_method": method}, neutral_axis=axis, moment_capacity=moment)
    for moment, expected in deflections.items():
        found = value(
            "deflection", "ferrocement", **inputs, service_moment=moment, loading=["two_point", "central", "uniform"]
        )
        assert found == approx(expected, rel=1e-4)
    cracked = inputs | {"service_moment": list(deflections)[1], "loading": "uniform"}
    assert value("deflection", "ferrocement", **cracked, deflection_method=["aci", "ceb"]) == approx(
        estimates, rel=1e-4
    )
    check(cracked, mesh_stress=cracking[0])
    assert value("crack_width", "ferrocement", **cracked, crack_method=["balaguru", "naaman"]) == approx(
        cracking[1:], rel=1e-4
    )


def test_the_steps_behind_the_band_the_cracks_and_hexagonal_mesh():
    assert layered.mansur_band(100, 25, 35, 2 * 6.2832 * 550, 8) == approx((2.9473, 1.3496e5), rel=1e-4)
    assert cracks.mortar_per_wire(1.0, 0.010053) == approx(77.340, rel=1e-4)
    assert mesh.hexagonal(0.02, 28000, 2e5, 1, 60).segment_moduli == approx((30580, 27535), rel=1e-4)


def test_formulas_for_cut_and_turned_wires():
    critical = 550 / (2 * 4.8)
    assert mesh.length_efficiency(critical * np.array([0.5, 1, 2]), 550, 1, 4.8) == approx([0.25, 0.5, 0.75])
    assert mesh.orientation_factor(1e3, 1e3, 20) == approx(0.25) and mesh.orientation_factor(1e3, 1e-4, 20) == approx(
        0.5
    )
    square, turned = [(0.01, 0), (0.01, 90)], [(0.01, 45), (0.01, -45)]
    assert mesh.fraction_along(square) == approx(0.01) == mesh.fraction_along(turned)
    assert mesh.composite_stress(2, [300, 0], square) == approx(2 * 0.98 + 3)
    assert mesh.shear_stress(2, [300, 300], square) == approx(1.96) and mesh.shear_stress(
        2, [300, -300], turned
    ) == approx(4.96)
    assert mesh.mixed_modulus([3e4, 2e4], [1, 3]) == 22500


@pytest.mark.slow
@given(st.floats(0.002, 0.08), st.floats(5e-5, 0.02), st.floats(0, 120), st.floats(4, 21))
def test_states_match_a_fibre_model(v_f, strain, area, depth):
    m = inside(MORTAR | WIRE | dict(v_f=v_f, steel_area=area, depth=depth, fy=250))
    p, y = m.plate, (np.arange(20000) + 0.5) / 20000 * 25

    def forces(c):
        e = strain * (y - c) / (25 - c)
        cracked = (
            p.yield_stress
            if p.brittle
            else np.interp(e, [p.crack_strain, p.yield_strain], [p.crack_stress, p.yield_stress])
        )
        fibres = (
            np.where(e > p.crack_strain, cracked, np.maximum(p.modulus * e, -p.compressive_strength)) * 100 * 25 / 20000
        )
        bars = area * np.clip(2e5 * strain * (depth - c) / (25 - c), -250, 250)
        return fibres.sum() + bars, fibres @ (y - c) + bars * (depth - c)

    assert m.state_at(strain).moment == approx(forces(brentq(lambda c: forces(c)[0], 1e-3, 24.9))[1], rel=2e-3)


@given(st.floats(1e3, 1.2e5), st.floats(0.1, 0.5), st.booleans())
def test_deflection_matches_quadrature(moment, position, uniform):
    c, x = inside(PLAIN).curve, np.linspace(0, 300, 30001)
    along = moment * (x * (600 - x) / 300**2 if uniform else np.minimum(x / (600 * position), 1))
    expected = np.trapezoid(np.interp(along, [0, c.m_cr, c.m_y, c.m_u], [0, c.phi_cr, c.phi_y, c.phi_u]) * x, x)
    assert plate_deflection.deflection(c, moment, 600, position, uniform) == approx(expected, rel=1e-5)


@pytest.mark.slow
@pytest.mark.parametrize("method", ["trilinear", "surya_kumar", "mansur"])
@pytest.mark.parametrize("kind", mesh.TYPES)
def test_a_sweep_through_the_brittle_range_is_continuous(method, kind):
    v_f = np.linspace(0.005, 0.08, 1501)
    found = fm.evaluate(
        "ferrocement", **MORTAR, wire_diameter=1, v_f=v_f, stress_ratio=0.6, ultimate_method=method, mesh_type=kind
    )
    for name in ("moment_capacity", "crack_width", "deflection"):
        assert (found[name] > 0).all() and np.abs(np.diff(np.log(found[name]))).max() < 0.05
    assert (np.diff(found["moment_capacity"]) > 0).all() and (np.diff(found["crack_width"]) < 0).all()
    if kind == "welded":
        assert np.array_equal(flagged(found["flags"], "brittle"), v_f < 2 * 0.0085247)


@pytest.mark.slow
def test_reliability_crosses_the_brittle_boundary():
    random = {
        "v_f": {"dist": "lognormal", "mean": 0.018, "cov": 0.2},
        "load": {"dist": "gumbel", "mean": 6e4, "cov": 0.15},
    }
    study = {
        "model": "ferrocement",
        "inputs": MORTAR | WIRE,
        "random": random,
        "limit_states": {"g": "moment_capacity - load"},
    }
    auto, plain = (
        fm.run(study | {"reliability": r})["reliability"] for r in ({}, {"method": "monte_carlo", "samples": 200_000})
    )
    assert auto["status"] == 0 and abs(auto["pf"] - plain["pf"]) < 3 * np.hypot(auto["pf_error"], plain["pf_error"])


SKELETAL = dict(
    width=1000, height=40, span=1500, fc=35, wire_diameter=1, steel_area=283, depth=28, fy=400, service_moment=1.8e6
)


def deflection_of_states(inputs, moments_along):
    """The moment-area theorem on a fine grid of the span, each section at the first state that carries its moment."""
    states = bound("ferrocement", inputs | dict(tension_strain=np.geomspace(1e-7, 0.012, 20000)))
    x = np.linspace(0, 750, 5001)
    first = np.searchsorted(np.maximum.accumulate(states.value("state_moment")), moments_along(x))
    return np.trapezoid(states.value("state_curvature")[first] * x, x)


@pytest.mark.parametrize("v_f", [1e-4, 0.005, 0.007, 0.01])
@pytest.mark.parametrize("moment", [5e5, 1.8e6, 2.6e6])
def test_bars_with_light_mesh_deflect_as_their_states_do(v_f, moment):
    inputs = SKELETAL | dict(v_f=v_f, service_moment=moment)
    expected = [
        deflection_of_states(inputs, lambda x: moment * np.minimum(x / 500, 1)),
        deflection_of_states(inputs, lambda x: moment * x * (1500 - x) / 750**2),
    ]
    found = bound("ferrocement", inputs | dict(loading=["two_point", "uniform"])).value("deflection")
    assert found == approx(expected, rel=0.01)


def test_bars_with_light_mesh_have_their_reference_values():
    assert bound("ferrocement", SKELETAL | dict(v_f=[0.005, 0.01])).value("deflection") == approx([10.2, 6.0], abs=0.05)
    bare = bound("ferrocement", SKELETAL | dict(v_f=0))
    axis, stiffness = cracked_by_hand(1000, 4700 * 35**0.5, (2e5 * 283, 28))
    face_stress = 2e5 * 1.8e6 * (40 - axis) / stiffness
    assert bare.value("crack_width") == approx(11e-6 * face_stress * (2 * 12**2 * 100) ** (1 / 3), rel=1e-3)
    assert bare.value("crack_width") == approx(0.14, abs=0.005)
    # The bars yield at 0.002, and the face fails at 0.02 with the axis at about 4.3 mm. The uncracked start and the
    # 0.7 of the idealised curve move its corner a little past first yield.
    assert bare.value("ductility") == approx(0.02 / (40 - 4.3) / (0.002 / (28 - axis)), rel=0.1)
    assert not bare.value("curve_out_of_order")


def test_cracks_are_held_by_bars_and_mesh_together():
    # At 150,000 N·mm the reference strip has 281.14 MPa in its outer mesh, and 1.2197 times that at the face.
    strain = 281.14 * 1.2197 / 2e5
    bars = 11e-6 * 2e5 * strain * (2 * 10**2 * np.array([50, 100])) ** (1 / 3)
    found = bound("ferrocement", BARS | dict(service_moment=150000, bar_count=[2, 1])).value("crack_width")
    assert found == approx(1 / (1 / bars + 1 / (strain * 23.314)), rel=1e-4)


def test_a_strip_with_bars_has_no_jump_along_v_f():
    strip = bound("ferrocement", SKELETAL | dict(v_f=np.linspace(0, 0.04, 801)))
    for name in ("deflection", "ductility", "crack_width", "yield_moment", "moment_capacity"):
        assert np.abs(np.diff(np.log(strip.value(name)))).max() < 0.015, name
    for name in ("deflection", "crack_width"):
        assert (np.diff(strip.value(name)) < 0).all(), name


def test_a_strip_has_no_jump_as_its_bars_vanish():
    inputs = SKELETAL | dict(v_f=0.01, service_moment=1.2e6)
    for name in ("deflection", "ductility", "crack_width"):
        none = bound("ferrocement", inputs | dict(steel_area=None)).value(name).item()
        assert bound("ferrocement", inputs | dict(steel_area=[0, 1e-15])).value(name) == approx(none, rel=1e-4), name


@pytest.mark.parametrize("inputs", [PLAIN, SKELETAL | dict(v_f=0.005)])
def test_the_load_deflection_curve_passes_through_the_service_deflections(inputs):
    strip = bound("ferrocement", {name: [value] for name, value in inputs.items()})
    with np.errstate(all="ignore"):
        curves = strip.curves(13)
    loads = curves["load"][1:]
    along = bound("ferrocement", inputs | dict(service_moment=None, service_load=[0, *loads * (1 - 1e-12)]))
    assert curves["deflection"][1:] == approx(along.value("deflection")[1:] - along.value("deflection")[0], rel=1e-6)
    assert loads[-1] == approx(strip.value("load_capacity")[0])
