"""The fracture model against the paper's tables and an independent integration."""

import numpy as np
import pytest
import slab_paper as paper
from hypothesis import given
from hypothesis import strategies as st
from model_support import SLAB
from pytest import approx
from scipy.integrate import quad
from support import expect, flagged, value

import ferromodel as fm
from ferromodel.mechanics import fracture


def test_reference_example():
    inputs = SLAB | {"stress_ratio": 0.6}
    expect(
        "slab_fatigue", inputs, 1e-4, initial_crack_depth=2.4, stress_intensity=828.66, life=4.8764e6, toughness=48.619
    )
    found = fm.evaluate("slab_fatigue", **inputs, cycles=[0, 1e6, 2e6, 3e6, 1e7])
    assert found["crack_depth"].values == approx([2.4, 2.6959, 3.1360, 3.8932, 30], rel=1e-4)
    assert found["crack_width"].values == approx([0.20076, 0.20156, 0.20275, 0.20483, 0.29088], rel=1e-4)
    assert found["crack_width_published"].values[:4] == approx([0.1975, 0.19812, 0.20055, 0.20194], rel=1e-4)
    assert found["opening_factor_published"].values[:2] == approx([1.0328, 0.8222 * 1e6**0.0167])
    assert flagged(found["flags"], "life_exceeded").tolist() == [False] * 4 + [True]
    assert [fracture.bending_shape(0.012), fracture.force_shape(0.012)] == approx([1.2897, 0.21774], rel=1e-4)
    assert fracture.growth_rate(paper.growth(234), 0.012) == approx(2.4929e-7, rel=1e-4)


def test_code_formulas():
    found = fm.evaluate("slab_fatigue", **SLAB, stress_ratio=[0.4, 0.6, 0.8])
    expected = {
        "": [0.1338, 0.2008, 0.2677],
        "_gergely_lutz": [0.1609, 0.2413, 0.3217],
        "_frosch": [0.2250, 0.3375, 0.4500],
    }
    for suffix, widths in (expected | {"_eurocode": [0.0907, 0.1653, 0.2410]}).items():
        assert found["crack_width" + suffix].values == approx(widths, abs=5e-5)


@pytest.mark.parametrize(("stress", "a", "x", "soft", "moment"), paper.TABLE_1)
def test_table_1(stress, a, x, soft, moment):
    assert paper.initiation(stress) == (
        approx(a, abs=0.005),
        approx(x, abs=0.051),
        approx(soft, abs=0.5),
        approx(moment, rel=1e-4),
    )


def test_initiation_with_the_correct_shape_factors():
    depths = value("initiation_depth", "slab_fatigue", **SLAB, stress_ratio=[row[0] / 390 for row in paper.TABLE_1])
    assert [depths.min(), depths.max()] == approx([13.7, 35.3], abs=0.05)


@pytest.mark.parametrize(("stress", "first"), [(39, (1.16, 111, 5.70e-10)), (390, (1.29, 1379, 1.16e-6))])
def test_tables_2_and_3(stress, first):
    g, (depths, end) = paper.growth(stress), paper.TABLES_2_AND_3[stress]
    found = (
        fracture.bending_shape(g.start),
        fracture.stress_intensity(stress, 200, g.start),
        fracture.growth_rate(g, g.start),
    )
    assert found == approx(first, rel=0.01)
    assert [a for _, a, _ in paper.stepped(stress)] == approx(depths, rel=0.01) and paper.stepped(stress)[-1][
        0
    ] == approx(end, rel=0.01)


def test_the_ten_fits():
    lives = [1.6967e9, 1.4269e8, 3.9555e7, 1.6592e7, 8.4571e6, 4.8764e6, 3.0614e6, 2.0454e6, 1.4332e6, 1.0426e6]
    ends = [1.338e9, 8.851e7, 2.748e7, 1.304e7, 5.415e6, 3.294e6, 2.214e6, 1.591e6, 8.891e5, 6.580e5]
    for (ratio, first, _, a, p, b, g), life, end in zip(fracture.PUBLISHED_FITS, lives, ends, strict=True):
        found = paper.fit(390 * ratio)
        assert found[0] == approx(first, abs=1e-4) and fracture.life(paper.growth(390 * ratio)) == approx(
            life, rel=1e-4
        )
        assert paper.stepped(390 * ratio)[-1][0] == approx(end, rel=1e-3)
        if ratio not in (0.1, 0.4, 0.7, 0.8):
            assert found[1:] == (approx(a, rel=0.011), approx(p, rel=0.05), approx(b, rel=0.011), approx(g, rel=0.05))
    assert [paper.width(1, 0.012, rho) for rho in (0.0028, 0.0098)] == approx([0.0009, 0.0008], abs=5e-5)


def test_fits_have_no_value_between_rows_or_for_another_slab():
    assert np.isnan(value("crack_width_published", "slab_fatigue", **SLAB, stress_ratio=0.55))
    assert np.isnan(value("crack_width_published", "slab_fatigue", **SLAB | {"bar_spacing": 150}, stress_ratio=0.5))


@given(st.floats(5, 500), st.floats(1, 6), st.floats(0.05, 0.6), st.floats(0.01, 0.99))
def test_growth_matches_adaptive_quadrature(stress, exponent, end, share):
    g = fracture.Growth(stress, 200.0, float(fracture.initial_depth(stress)), end, 1e-15, exponent)

    def cycles(xi):
        return quad(
            lambda t: 200 / (1e-15 * (fracture.bending_shape(t) * stress * (np.pi * 200 * t) ** 0.5) ** exponent),
            g.start,
            xi,
            epsabs=0,
        )[0]

    assert fracture.life(g) == approx(cycles(end), rel=1e-6)
    assert cycles(fracture.depth_after(g, share * cycles(end))) == approx(share * cycles(end), rel=1e-6)


def test_no_stress_means_no_crack_and_an_endless_life():
    found = fm.evaluate("slab_fatigue", **SLAB, stress_ratio=0, cycles=1e6)
    assert found["crack_width"] == 0 and found["life"] == np.inf
