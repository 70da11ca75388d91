"""The corners of the ferrocement plate's law and curve, on each side, against sums over fibres and quadrature."""

import numpy as np
import pytest
from cap_support import around
from pytest import approx
from scipy import integrate, optimize

from ferromodel.mechanics import layered, plate_deflection, trilinear

# It cracks at a strain of 1e-4, yields at 0.002, and is plastic in compression from 0.001.
PLATE = trilinear.Plate(modulus=30000, crack_stress=3, yield_stress=6, yield_strain=0.002, compressive_strength=30)
BARRED = PLATE._replace(steel_ratio=0.02, steel_depth=0.8, fy=300)
TOP_BARS = BARRED._replace(steel_ratio=0.002, steel_depth=0.03, fy=150)
DEPTHS = (np.arange(20000) + 0.5) / 20000


def fibres(plate, top, bottom):
    """Force and moment of a unit plate with those strains at its faces. Light mesh drops to its own stress."""
    strain = top + (bottom - top) * DEPTHS
    rises = plate.yield_stress > 3
    cracked = np.interp(strain, [1e-4, plate.yield_strain], [3, plate.yield_stress]) if rises else plate.yield_stress
    stress = np.where(strain > 1e-4, cracked, np.interp(strain, [-0.001, 1e-4], [-30, 3]))
    bars = plate.steel_ratio * np.clip(200e3 * (top + (bottom - top) * plate.steel_depth), -plate.fy, plate.fy)
    return stress.mean() + bars, (stress * DEPTHS).mean() + bars * plate.steel_depth


def top_strain(plate, bottom):
    return optimize.brentq(lambda top: fibres(plate, top, bottom)[0], -0.1, 0)


def bottom_strain(plate, top):
    return optimize.brentq(lambda bottom: fibres(plate, top, bottom)[0], 0, 0.5)


@pytest.mark.parametrize(
    ("plate", "strain"),
    [
        pytest.param(PLATE._replace(yield_stress=2), 0.001, id="light mesh drops"),
        pytest.param(PLATE._replace(yield_stress=2, yield_strain=0), 5e-5, id="light mesh before cracking"),
        pytest.param(PLATE._replace(yield_strain=0), 5e-5, id="mesh that yields early, before cracking"),
        pytest.param(BARRED, 0.0015, id="bars elastic"),
        pytest.param(BARRED, 0.003, id="bars yield in tension"),
        pytest.param(TOP_BARS, 0.001, id="compressed bars elastic"),
        pytest.param(TOP_BARS, 0.01, id="compressed bars yield"),
    ],
)
def test_a_state_is_that_of_the_fibres(plate, strain):
    top = top_strain(plate, strain)
    state = trilinear.state(plate, np.float64(strain))
    assert (state.curvature, state.moment) == approx((strain - top, fibres(plate, top, strain)[1]), rel=1e-4)


@pytest.mark.parametrize(("top", "case"), [(-0.00096, "3b_tension_yielded"), (-0.00104, "4_both_plastic")])
def test_compression_turns_plastic_at_its_strength(top, case):
    strain = bottom_strain(PLATE, top)
    state = trilinear.state(PLATE, np.float64(strain))
    assert trilinear.CASES[state.case] == case
    assert state.curvature == approx(strain - top, rel=1e-6)
    mortar, composite = trilinear.forces(PLATE, state, strain, 1.0)
    assert mortar.force == approx(-composite.force, rel=1e-6)


@pytest.mark.parametrize("plate", [PLATE, TOP_BARS], ids=["no bars", "compressed bars"])
@pytest.mark.parametrize("compression", [0.0005, 0.002])
def test_the_strain_at_a_compression_stops_at_rupture(plate, compression):
    strain = bottom_strain(plate, -compression)
    found = trilinear.strain_at_compression(plate, compression, np.array(around(strain)))
    assert found == approx([0.998 * strain, strain], rel=1e-5)


def test_the_strain_at_the_yield_of_bars_stops_at_rupture():
    strain = optimize.brentq(lambda bottom: 0.2 * top_strain(BARRED, bottom) + 0.8 * bottom - 0.0015, 0.001, 0.01)
    found = trilinear.strain_at_bar_yield(BARRED, np.array([0.001, *around(strain)]))
    assert found == approx([0.001, 0.998 * strain, strain], rel=1e-5)


@pytest.mark.parametrize(
    ("of_mesh", "of_bars", "reliance"), [(1.1, 1, 0), (0.9, 1, 0.3), (0.6, 1, 1), (0.6, 0.05, 0.5), (0.6, 0.11, 1)]
)
def test_reliance_on_bars_follows_what_mesh_and_bars_carry_of_the_cracking_stress(of_mesh, of_bars, reliance):
    assert BARRED._replace(yield_stress=3 * of_mesh, steel_ratio=of_bars / 100).reliance_on_bars == approx(reliance)


@pytest.mark.parametrize(("fy", "stress"), [(500, 480), (450, 450)])
def test_a_compressed_layer_of_the_block_stops_at_yield(fy, stress):
    """With the axis at 10 mm, the block carries 17 kN and a layer at 2 mm has a strain of 0.0024."""
    layers = [layered.SteelLayer(10, 2, 200e3, fy), layered.SteelLayer((17000 + 10 * stress) / 400, 20, 200e3, 400)]
    assert layered.surya_kumar(100, 25, 30, layers) == approx((10, 17000 * (20 - 4.25) + 10 * stress * 18))


def states(*points):
    return [trilinear.PlateState(0, 0.0, np.float64(moment), np.float64(curvature)) for moment, curvature in points]


@pytest.mark.parametrize(
    ("first_yield", "ultimate", "corners"),
    [
        pytest.param((20, 3), (30, 9), (27, 4.4, 30, 9), id="in order"),
        pytest.param((20, 3), (30, 4), (27, 4, 30, 4), id="yield within the ultimate curvature"),
        pytest.param((35, 3), (30, 9), (30, 3, 30, 9), id="yield up to the ultimate moment"),
        pytest.param((5, 3), (30, 9), (24, 9, 30, 9), id="yield not below cracking"),
        pytest.param((5, 0.4), (8, 0.5), (10, 1, 10, 1), id="ultimate not below cracking"),
    ],
)
def test_each_corner_of_the_idealised_curve_is_held_in_order(first_yield, ultimate, corners):
    assert plate_deflection.idealise(*states((10, 1), first_yield, ultimate)) == approx((10, 1, *corners))


def sag(peak, curvature):
    """Of a unit span loaded at its third points, by the moment-area theorem."""
    corners = [moment / peak / 3 for moment in (1, 2, 3) if moment < peak]
    rising = integrate.quad(lambda x: curvature(3 * x * peak) * x, 0, 1 / 3, points=corners)[0]
    return rising + curvature(peak) * (1 / 8 - 1 / 18)


@pytest.mark.parametrize(("moment", "held"), [(3.9, 3.9), (4.4, 4)])
def test_deflection_grows_in_proportion_past_the_ultimate_moment(moment, held):
    expected = moment / held * sag(held, lambda m: np.interp(m, [0, 1, 3, 4], [0, 1, 5, 20]))
    found = plate_deflection.deflection(plate_deflection.Curve(1, 1, 3, 5, 4, 20), np.float64(moment), 1, 1 / 3, False)
    assert found == approx(expected)


@pytest.mark.parametrize(("moment", "held", "plateau"), [(1.5, 1.5, 0), (3, 3, 0), (5, 4, 2)])
def test_a_section_jumps_over_a_dip_and_ends_with_its_whole_curve(moment, held, plateau):
    curve = states((2, 1), (1, 2), (2, 4), (4, 8), (3, 10))
    expected = sag(held, lambda m: m / 2 if m <= 2 else 2 * m) + plateau * (1 / 8 - 1 / 18)
    assert plate_deflection.integrated(curve, np.float64(moment), 1, 1 / 3, False) == approx(expected)
