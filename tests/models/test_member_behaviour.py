"""The member against another program, closed forms and its own invariants."""

import numpy as np
import peers
import pytest
from hypothesis import given
from hypothesis import strategies as st
from pytest import approx
from reproduce import BEAMS
from support import BEAM, SERVICE, flagged, value

import ferromodel as fm
from ferromodel.mechanics import beam


@pytest.mark.slow
@pytest.mark.parametrize("seed", range(16))
def test_capacity_matches_structuralcodes(seed):
    rng = np.random.default_rng(seed)
    b, h = rng.uniform(150, 400), rng.uniform(200, 600)
    # In turn: top bars in tension, ordinary, over-reinforced, ordinary.
    share = (0.002, 0.01, 0.06, 0.015)[seed % 4]
    s = dict(
        width=b,
        height=h,
        depth=h - 50,
        steel_area=share * b * h,
        top_steel_area=0.002 * b * h,
        fy=rng.uniform(280, 550),
        fc=rng.uniform(20, 60),
    )
    s |= dict(v_f=rng.uniform(0.01, 0.05), mesh_thickness=rng.choice([30, h])) if seed & 4 else {}
    s |= dict(frp_layers=int(rng.integers(1, 5))) if seed & 8 else {}
    expected = max(peers.structuralcodes_capacity(s, with_frp) for with_frp in {False, bool(seed & 8)})
    assert value("moment_capacity", **s) == approx(expected, rel=2e-3)


@pytest.mark.slow
@given(st.integers(0, 2**32))
def test_every_possible_member_has_finite_outputs(seed):
    rng = np.random.default_rng(seed)

    def spread(low, high, absent=0.0):
        return np.exp(rng.uniform(np.log(low), np.log(high), 200)) * (rng.random(200) >= absent)

    b, h = spread(50, 1000), spread(30, 1000)
    s = dict(
        width=b,
        height=h,
        depth=h * spread(0.55, 0.95),
        steel_area=b * h * spread(1e-4, 0.08),
        fc=spread(5, 110),
        fy=spread(200, 800),
    )
    s |= dict(
        top_steel_area=b * h * spread(1e-4, 0.04, 0.5),
        v_f=spread(1e-6, 0.1, 0.4),
        mesh_thickness=h * spread(0.05, 1),
        wire_diameter=1,
    )
    s |= dict(
        frp_layers=np.rint(spread(1, 8, 0.4)),
        frp_modulus=spread(1e4, 3e5),
        steel_loss=spread(0.01, 0.95, 0.5),
        bar_diameter=10,
    )
    s |= dict(
        span=12 * h,
        service_moment=b * h * h * spread(0.01, 5, 0.1),
        initial_moment=b * h * h * spread(0.001, 0.3, 0.5),
        cycles=spread(1, 1e8, 0.2),
    )
    found = fm.evaluate("member", **s, pyrophyllite_pct=spread(1, 30, 0.5))
    assert [name for name, v in found.items() if not np.isfinite(v).all()] == []
    assert (found["moment_capacity"] > 0).all()
    assert (found["yield_moment"] <= found["moment_capacity"]).all() and (found["ductility"] >= 1 - 1e-9).all()
    assert (found["crack_width"] >= 0).all()


@given(st.floats(10, 80), st.floats(50, 2500), st.integers(1, 6))
def test_frp_never_lowers_the_capacity(fc, area, plies):
    with_frp, without = value("moment_capacity", **BEAM | dict(fc=fc, steel_area=area), frp_layers=[plies, 0])
    assert with_frp >= without


@pytest.mark.parametrize("plies", [0, 2])
def test_no_jump_as_the_mesh_vanishes(plies):
    inputs = SERVICE | dict(frp_layers=plies, cycles=1e5, wire_diameter=1, mesh_thickness=25)
    none, trace = (fm.evaluate("member", **inputs, v_f=v).drop_vars("v_f", errors="ignore") for v in (0, 1e-10))
    for name in ("moment_capacity", "crack_width", "deflection", "yield_moment", "steel_stress"):
        assert trace[name] == approx(none[name].item(), rel=1e-6)


def test_capacity_is_continuous_in_weak_concrete():
    capacity = value("moment_capacity", **BEAM | {"fc": np.linspace(8, 30, 4000)}, frp_layers=1)
    assert np.abs(np.diff(capacity) / capacity[1:]).max() < 1e-3


def test_in_weak_concrete_the_first_state_to_be_reached_counts():
    """At 12 MPa the parabola softens, so the FRP's limit can be met at two depths of the axis before crushing."""
    area, limit = np.linspace(5, 120, 2000), 0.41 * (12 / (1.3 * 26100)) ** 0.5
    axis = np.linspace(1, 200 * 0.003 / (0.003 + limit), 2000)[:, None]
    top = limit * axis / (200 - axis) / 0.0015
    excess = 12 * 150 * axis * (top - top**2 / 3) - area * 375.9 - 150 * 1.3 * 26100 * limit
    twice = (excess.max(axis=0) > 1) & (excess[-1] < 0)
    assert twice.sum() > 20
    first = axis[(excess > 0).argmax(axis=0), 0]
    found = value("neutral_axis", **BEAM | dict(fc=12, steel_area=area[twice]), frp_layers=1)
    assert found == approx(first[twice], abs=0.03)


def test_repeated_load():
    found = fm.evaluate("member", **SERVICE, cycles=[0, 1e6])
    assert found["crack_width"][1] / found["crack_width"][0] == approx(1.53, abs=0.005)
    assert found["fatigue_damage"][1] == approx((0.6 * 375.9 / 162.5) ** 5) and flagged(
        found["flags"], "fatigue_life_exceeded"
    ).tolist() == [False, True]
    assert value("fatigue_damage", **SERVICE, cycles=1e6, min_load_ratio=0.5) == approx((0.3 * 375.9 / 162.5) ** 9)
    halved = SERVICE | dict(rupture_modulus=0.62 * (22.24 / 2) ** 0.5)
    assert value("deflection", **SERVICE, cycles=1e8) == approx(value("deflection", **halved))


def test_the_three_ways_to_give_the_service_load_agree():
    inputs = SERVICE | dict(frp_layers=2, initial_moment=2e6, stress_ratio=[0.01, 0.3, 0.9])
    first = fm.evaluate("member", **inputs)
    assert (
        first["steel_stress"].values == approx(375.9 * np.array([0.01, 0.3, 0.9]))
        and (first["service_moment"] > 0).all()
    )
    for name in ("service_moment", "service_load"):
        other = fm.evaluate("member", **inputs | {"stress_ratio": None, name: first[name][1:]})
        assert other["deflection"].values == approx(first["deflection"].values[1:])


def test_bars_may_be_given_either_way():
    ways = [
        dict(bar_count=3),
        dict(bar_count=3, bar_diameter=None),
        dict(bar_count=3, steel_area=None),
        dict(bar_spacing=50, steel_area=None),
    ]
    assert [value("crack_width", **SERVICE | way) for way in ways] == approx(
        [value("crack_width", **SERVICE)] * 4, rel=1e-4
    )
    with pytest.raises(fm.StudyError, match="bar_count and bar_diameter"):
        value("moment_capacity", **SERVICE, bar_count=4)


def test_the_other_debonding_rules():
    inputs, said_wu = BEAM | dict(frp_layers=2, span=6000), 0.23 * 22.24**0.2 / (2 * 1.3 * 26100) ** 0.35
    assert value("frp_strain_limit", **inputs, debonding=["said_wu", "none"]) == approx([said_wu, 575 / 26100])
    found = value("frp_strain_limit", **inputs, debonding="moment_gradient", shear_span=158 * np.array([1, 4, 12]))
    assert found == approx(said_wu * np.sqrt([0.5, 1, 2]))


def test_repair_layer():
    whole = fm.evaluate("member", **SERVICE, frp_layers=1, repair_thickness=200, repair_fc=40)
    assert whole["cracking_moment"] == approx(0.62 * 40**0.5 * 150 * 200**2 / 6)
    assert whole["frp_strain_limit"] == approx(0.41 * (40 / (1.3 * 26100)) ** 0.5)
    inputs = SERVICE | dict(stress_ratio=None, service_load=8000, repair_thickness=60, repair_fc=33)
    n_rho = 2e5 / (4700 * 22.24**0.5) * 150.8 / (150 * 158)
    lever = 158 * (1 - (np.sqrt(n_rho**2 + 2 * n_rho) - n_rho) / 3)
    found = fm.evaluate("member", **inputs)
    assert found["interface_shear"] == approx((4000 + 0.72 * 1500) / (150 * lever)) and flagged(
        found["flags"], "repair_interface_unchecked"
    )


@pytest.mark.slow
def test_curves_end_at_capacity_and_near_the_reference_deflections():
    for i, (load, deflection) in enumerate([(26521, 26), (13254, 42), (27479, 50)]):
        inputs = {name: v[i] if isinstance(v, list) else v for name, v in BEAMS.items()}
        curve = fm.run({"model": "member", "inputs": inputs, "curves": {}})["curves"]
        # Without FRP the curve's parabola differs a little from the capacity's stress block.
        assert curve["load"].max() == approx(load, rel=0.015) and curve["deflection"].max() == approx(
            deflection, rel=0.04
        )
        assert all((np.diff(curve[name]) >= 0).all() for name in ("curvature", "load", "deflection"))


@pytest.mark.parametrize(
    "span", [beam.Span(3000, 1000, False, 0, 1), beam.Span(3000, 1500), beam.Span(3000, 0, True, 0, 1)]
)
def test_curve_integration_matches_direct_quadrature(span):
    moments = np.linspace(0, 2e7, 81)
    curvatures = moments / 1e12 + np.maximum(moments - 1e7, 0) / 1e11
    load, x = beam.load(span, 1.8e7), np.linspace(0, 1500, 20001)
    applied = load * x * (3000 - x) / 6000 if span.uniform else load / 2 * np.minimum(x, span.shear_span)
    expected = np.trapezoid(np.interp(applied + span.weight * x * (3000 - x) / 2, moments, curvatures) * x, x)
    assert beam.deflection_from_curve(span, load, curvatures, moments) == approx(expected, rel=5e-4)
