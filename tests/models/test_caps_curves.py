"""Where the curves to failure, and the deflections read from them, are held."""

import numpy as np
import pytest
from model_support import BARS, D19, MORTAR, PLAIN, WEB, WIRE, bound, cracked_by_hand
from pytest import approx

M_CR = 0.62 * 5 * 250 * 500**2 / 6
EI = 4700 * 5 * 250 * 500**3 / 12
# Self-weight is 3 N/mm, which gives 13.5 kN·m and 9 kN at a support.
BEAM = WEB | dict(span=6000)
LIGHT = MORTAR | WIRE | dict(v_f=0.002)


def curves(model, inputs):
    with np.errstate(all="ignore"):
        return bound(model, inputs).curves(30)


def test_the_moment_holds_at_cracking_until_the_cracked_section_catches_up():
    curve = curves("member", BEAM | dict(steel_area=400))
    assert curve["curvature"][:2] == approx([0, M_CR / EI])
    assert curve["moment"][:3] == approx([0, M_CR, M_CR])
    assert curve["moment"][-1] == approx(400 * 420 * (450 - 400 * 420 / (1.7 * 25 * 250)), rel=0.01)


def test_the_moment_of_a_brittle_member_falls_after_cracking():
    moment = curves("member", BEAM | dict(steel_area=100))["moment"]
    assert moment[1] == approx(M_CR)
    assert moment[2:].max() < 100 * 420 * 450 < M_CR


@pytest.mark.parametrize(
    "inputs",
    [
        pytest.param(dict(steel_area=3 * D19), id="in order"),
        pytest.param(dict(steel_area=9000), id="crushes before yield"),
        pytest.param(dict(fy=10), id="yields before cracking"),
        pytest.param(dict(steel_area=0, frp_layers=1, frp_rupture_strain=5e-5), id="breaks before cracking"),
    ],
)
def test_the_curvature_never_turns_back(inputs):
    curvature = curves("member", BEAM | inputs)["curvature"]
    assert curvature[1] == approx(M_CR / EI)
    assert np.diff(curvature).min() >= 0


def test_the_load_runs_from_self_weight_until_shear_fails():
    free = curves("member", BEAM | dict(shear_span=1000))
    held = curves("member", BEAM | dict(shear_span=1000, stirrup_area=0))
    assert held["load"][:2] == approx([0, (M_CR - 13.5e6) / 500])
    assert held["load"][-1] == approx(2 * (0.17 * 5 * 250 * 450 - 9000))
    assert free["load"][-1] == approx((free["moment"].max() - 13.5e6) / 500)


def test_a_strip_that_fails_as_it_cracks_has_no_plateau():
    """The example's curvatures are those of its yield and ultimate corners."""
    assert curves("ferrocement", PLAIN)["curvature"][[20, -1]] == approx([1.0460e-4, 9.4297e-4], rel=1e-4)
    cracking = (3 + 24.52 * 4 * 0.001) / (28000 * 0.998 + 200e3 * 0.001) / 12.5
    assert curves("ferrocement", LIGHT)["curvature"][[20, -1]] == approx([cracking, cracking])


def test_the_load_on_a_strip_starts_from_self_weight():
    """Self-weight gives 2700 N·mm, and the example's capacity is 1.2213e5."""
    assert curves("ferrocement", PLAIN)["load"][[0, -1]] == approx([0, (1.2213e5 - 2700) / 100], rel=1e-4)


def test_a_strip_that_cannot_carry_itself_has_no_deflection_to_give():
    cracking = (3 + 24.52 * 4 * 0.001) * 100 * 25**2 / 6
    stiffness = (28000 * 0.998 + 200e3 * 0.001) * 100 * 25**3 / 12
    found = bound("ferrocement", LIGHT | dict(span=[600, 3000])).value("peak_deflection")
    assert found == approx([23 / 216 * 600**2 * (cracking - 2700) / stiffness, 0])


def test_past_capacity_a_strip_is_no_stiffer_than_its_cracked_section():
    """One wire at mid-depth fails at 32 kN·mm. The example's cracked section is far stiffer than its curve's end."""
    share = np.pi / 4 / 2500
    stiffness = [(28000 * (1 - 2 * share) + 200e3 * share) * 100 * 25**3 / 12]
    stiffness.append(cracked_by_hand(100, 28000, (200e3 * np.pi / 4, 12.5))[1])
    moments = np.array([30000, 35000])
    strip = bound("ferrocement", PLAIN | dict(mesh_layers=1, wire_spacing=100, service_moment=moments))
    assert strip.value("deflection") == approx(23 / 216 * 600**2 * moments / stiffness)
    example = bound("ferrocement", PLAIN | dict(service_moment=1.3e5))
    assert example.value("deflection") > 2 * 23 / 216 * 600**2 * 1.3e5 / 7.3123e8


def test_a_strip_on_its_bars_is_elastic_below_cracking_and_sags_in_proportion_past_capacity():
    """Its bars lie at mid-depth, where they add no stiffness before cracking."""
    on_bars = BARS | dict(mesh_layers=None, v_f=0.002, depth=12.5)
    capacity = bound("ferrocement", on_bars).value("moment_capacity")
    moments = [20e3, 1.01 * capacity, 2.02 * capacity]
    elastic, failed, twice = bound("ferrocement", on_bars | dict(service_moment=moments)).value("deflection")
    assert elastic == approx(23 / 216 * 600**2 * 20e3 / ((28000 * 0.998 + 200e3 * 0.001) * 100 * 25**3 / 12))
    assert twice == approx(2 * failed)
