"""The member against published figures and worked examples."""

import numpy as np
import pytest
from model_support import ACI, SINGLY, bound, one
from pytest import approx
from reproduce import BEAMS
from support import expect, value, word

import ferromodel as fm
from ferromodel.mechanics import beam, concrete, cracks, frp

NOMINAL = BEAMS | dict(
    fc=20, fy=280, top_fy=280, rupture_modulus=0.7 * 20**0.5, frp_modulus=20900, frp_rupture_strain=0.015
)


def inside(inputs):
    """The model itself, for the intermediate values that the references also give."""
    return bound("member", inputs)


def test_the_steps_of_the_aci_440_example():
    m = inside(ACI)
    s = m.aci_state
    assert [m.environment * 621, m.environment * 0.015] == approx([589.95, 0.01425], rel=1e-4)
    assert [*m.bare_cracked, m.initial_strain, m.cracked.axis] == approx(
        [182.76, 2.4713e9, 6.1314e-4, 187.75], rel=1e-4
    )
    assert [s.curvature * s.axis, m.steel_strain(s), s.frp_moment] == approx([2.5861e-3, 8.1323e-3, 112.64e6], rel=1e-4)
    assert concrete.parabola_block(s.curvature * s.axis, m.peak_strain) == approx((0.92682, 0.78047), rel=1e-4)
    assert 0.9 * m.aci_moment == approx(443e6, rel=0.03)  # the guide's own rounded figure


@pytest.mark.parametrize(
    ("beams", "i", "moments", "axis", "loads", "deflections"),
    [
        (NOMINAL, 0, (3.6789, 14.522, 14.902), 47.974, (4.7950, 22.866, 23.500), (1.0742, 12.928)),
        (NOMINAL, 1, (3.3814, 5.9948, 6.8094), 30.267, (4.2991, 8.6547, 10.012), (1.0133, 6.3587)),
        (NOMINAL, 2, (3.4620, 7.1864, 14.075), 41.382, (4.4335, 10.641, 22.122), (1.0268, 8.0098)),
        (BEAMS, 0, (4.7776, 16.348, 16.714), 48.572, (6.6262, 25.910, 26.521), (1.4167, 14.152)),
        (BEAMS, 1, (4.4096, 8.0485, 8.7541), 31.675, (6.0129, 12.078, 13.254), (1.3492, 8.6882)),
        (BEAMS, 2, (4.5347, 10.121, 17.289), 43.993, (6.2214, 15.532, 27.479), (1.3672, 11.398)),
    ],
)
def test_three_beams(beams, i, moments, axis, loads, deflections):
    found = fm.evaluate("member", **one(beams, i))
    assert [found[k] / 1e6 for k in ("cracking_moment", "yield_moment", "moment_capacity")] == approx(moments, rel=1e-3)
    assert [found[k] / 1e3 for k in ("cracking_load", "yield_load", "load_capacity")] == approx(loads, rel=1e-3)
    assert found["neutral_axis"] == approx(axis, rel=1e-3)
    assert value("applied_deflection", **one(beams, i), service_load=1e3 * np.array(loads[:2])) == approx(
        deflections, rel=1e-3
    )


def test_strengthened_beam_details():
    nominal, measured = one(NOMINAL, 2), one(BEAMS, 2)
    expect(
        "member",
        nominal | {"frp_rupture_strain": 0.02},
        1e-3,
        aci_moment=12.846e6,
        aci_phi=0.9,
        frp_strain_limit=0.011124,
    )
    assert [inside(nominal).initial_strain, inside(measured).initial_strain] == approx([2.5705e-4, 2.5572e-4], rel=1e-3)
    assert [word(fm.evaluate("member", **b)["failure_mode"]) for b in (nominal, measured)] == ["debonding", "crushing"]
    expect("member", measured | {"frp_modulus": 20900}, 1e-3, moment_capacity=16.040e6)
    expect("member", nominal | {"debonding": "aci2002"}, 1e-9, frp_strain_limit=0.0135)
    ratios = np.array([28.12e3, 14.73e3, 28.92e3]) / value("load_capacity", **BEAMS)
    assert np.all((ratios > 1) & (ratios < 1.15))


def test_figures_printed_in_the_thesis():
    printed = NOMINAL | dict(fc=20.99, rupture_modulus=0.7 * 20.99**0.5)
    for i, expected in enumerate([(112435956.7, 96.05, 3754168.6, 4920.4), (106989086.3, 99.25, 3457219.6, 4425.5)]):
        m = inside(one(printed, i))
        assert [m.uncracked.inertia, 200 - m.uncracked.axis, m.cracking_moment, m.cracking_load] == approx(
            expected, rel=1e-4
        )
    m = inside(one(printed, 0))
    assert [m.moment_capacity, m.load_capacity, m.concrete_modulus * m.cracked.inertia] == approx(
        [15006733.09, 23674.7, 9.574295e11], rel=1e-5
    )
    assert frp.debonding_strain(20.99, 20900 * 1.3) == approx(0.011396, rel=1e-4)
    assert concrete.parabola_block(0.003, m.peak_strain) == approx((0.780069, 0.920294), rel=1e-5)


@pytest.mark.parametrize(
    ("mix", "expected", "cracked"),
    [
        (
            {},
            (21019, 3.1305, 3.1305e6, 9475.0, 4.4548e7, 184.08, 2.3142, 41.743, 0.021675, 1.3776e7, 44960),
            (56.956, 3.6742e7),
        ),
        (
            {"pyrophyllite_pct": 15},
            (25047, 3.7304, 3.7304e6, 11475, 4.6332e7, 182.52, 1.8673, 29.397, 0.030779, 1.4251e7, 46543),
            (53.066, 3.2168e7),
        ),
    ],
)
def test_singly_reinforced_example(mix, expected, cracked):
    inputs = SINGLY | mix
    names = [
        "concrete_modulus",
        "rupture_modulus",
        "cracking_moment",
        "cracking_load",
        "effective_inertia",
        "steel_stress",
        "deflection",
    ]
    names += ["neutral_axis", "balanced_ratio", "moment_capacity", "load_capacity"]
    expect("member", inputs, 1e-4, **dict(zip(names, expected, strict=True)))
    expect(
        "member",
        inputs,
        1e-4,
        steel_ratio=8.8704e-3,
        minimum_ratio=0.0035,
        self_weight_moment=2.88e5,
        service_moment=6.288e6,
    )
    assert inside(inputs).cracked == approx(cracked, rel=1e-4)


def test_limits_of_the_stress_block_and_of_balanced_failure():
    assert concrete.block_depth_sni(np.array([20, 30, 55, 80])) == approx([0.85, 0.85, 0.65, 0.65], abs=1e-12)
    assert concrete.block_depth_aci(np.array([20, 28, 56, 80])) == approx([0.85, 0.85, 0.65, 0.65], abs=1e-12)
    assert concrete.failure_type(np.array([0.9985, 0.9995, 1.0005, 1.0015]), 1).tolist() == [0, 1, 1, 2]


@pytest.mark.parametrize(
    ("series", "doses", "ratios"),
    [
        ("anggraini", [0, 5, 10, 15, 20], [1, 1.05, 1.17, 1.42, 1.24]),
        ("akselerasi", [0, 7, 12, 17, 25], [1, 1.111, 1.267, 1.133, 0.956]),
        ([[0, 25], [10, 30], [20, 20]], [0, 10, 20], [1, 1.2, 0.8]),
    ],
)
def test_pyrophyllite_series_are_met_and_never_overshot_or_extrapolated(series, doses, ratios):
    mix = dict(fc=1, pyrophyllite_series=series)
    assert value("concrete_strength", "concrete", pyrophyllite_pct=doses, **mix) == approx(ratios)
    dense = fm.evaluate("concrete", pyrophyllite_pct=np.arange(0, 40, 0.25), **mix)
    assert dense["concrete_strength"].max() == approx(max(ratios)) and dense["concrete_strength"][-1] == approx(
        ratios[-1]
    )
    assert np.array_equal(dense["flags"] != 0, np.arange(0, 40, 0.25) > doses[-1])
    assert value("concrete_strength", "concrete", pyrophyllite_pct=doses, pyrophyllite_efficacy=0, **mix) == approx(1)


def test_deflection_formulas_reduce_to_the_textbook():
    assert beam.self_weight_deflection(beam.Span(3000, 0, weight=2), 1e12) == approx(
        5 * 2 * 3000**4 / 384e12, rel=1e-12
    )
    assert beam.load_deflection(beam.Span(3000, 1500), 1e4, 1e12) == approx(1e4 * 3000**3 / 48e12, rel=1e-12)
    assert beam.load_deflection(beam.Span(3000, 0, True), 6000, 1e12) == approx(5 * 2 * 3000**4 / 384e12, rel=1e-12)
    u = 200 / 3400
    source = 2 * 3400**4 / 24e12 * (5 / 16 - 5 * u / 2 + 6 * u**2 - 4 * u**3 - u**4)
    assert beam.self_weight_deflection(beam.Span(3000, 0, False, 200, 2), 1e12) == approx(source, rel=1e-12)


def test_eurocode_crack_width_with_close_bars_matches_structuralcodes():
    from structuralcodes.codes import ec2_2004 as ec2

    rho = 2.0 / ec2.hc_eff(300, 260, 70)
    strain = ec2.eps_sm_eps_cm(250, 2e5 / ec2.Ecm(ec2.fcm(30)), rho, 0.4, ec2.fctm(30), 2e5)
    assert cracks.eurocode(250, 2e5, 30, 300, 40, 70, 16, 100, 2.0) == approx(
        ec2.sr_max_close(32, 16, rho, 0.8, 0.5) * strain, rel=1e-4
    )


def test_slab_crack_widths_through_the_member():
    slab = dict(
        width=235,
        height=200,
        depth=170,
        steel_area=283.64,
        bar_diameter=19,
        fc=35,
        fy=390,
        steel_modulus=210000,
        concrete_modulus=25025,
    )
    methods = ["fracture", "gergely_lutz", "frosch", "eurocode"]
    assert value("crack_width", **slab, stress_ratio=0.6, crack_method=methods) == approx(
        [0.2008, 0.2413, 0.3375, 0.1653], abs=2e-4
    )
    widths = value(
        "crack_width", **slab, stress_ratio=0.6, crack_method="fracture", crack_growth="paris", cycles=[1e6, 3e6]
    )
    assert widths == approx([0.20156, 0.20483], rel=1e-4)
