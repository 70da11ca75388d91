"""Members that once gave a wrong number, and the promise that strengthening never does harm under one load."""

import numpy as np
import pytest
from model_support import bound, cracked_by_hand
from pytest import approx

BEAM = dict(width=250, height=450, depth=400, fc=30, fy=420, steel_area=942.5)
PLATED = BEAM | dict(
    span=5000, loading="uniform", service_moment=100e6, frp_layers=1, frp_modulus=165000, frp_thickness=1.4,
    frp_width=200, frp_strength=2800,
)  # fmt: skip


def branson(moment, *layers):
    """Deflection of that beam over 5 m under a uniform load."""
    modulus = 4700 * 30**0.5
    gross = modulus * 250 * 450**3 / 12
    share = min(1, 0.62 * 30**0.5 * 250 * 450**2 / 6 / moment) ** 3
    stiffness = share * gross + (1 - share) * cracked_by_hand(250, modulus, (2e5 * 942.5, 400), *layers)[1]
    return 5 / 48 * moment * 5000**2 / stiffness


def test_frp_does_not_take_back_the_sag_at_bonding():
    plate = (165000 * 1.4 * 200, 450)
    middle = branson(80e6) + branson(100e6, plate) - branson(80e6, plate)
    expected = [branson(100e6, plate), middle, branson(100e6), branson(100e6)]
    assert expected == approx([11.00, 12.9, 13.59, 13.59], abs=0.05)
    member = bound("member", PLATED | dict(initial_moment=[0, 80e6, 100e6, 120e6]))
    assert member.value("deflection") == approx(expected)
    assert member.value("applied_deflection") == approx(np.array(expected) - branson(2.7 * 5000**2 / 8))


@pytest.mark.parametrize("loading", ["two_point", "central"])
def test_deflection_has_no_jump_as_the_load_at_bonding_vanishes(loading):
    inputs = PLATED | dict(loading=loading, uncracked_section="transformed")
    unloaded = bound("member", inputs).value("deflection")
    assert bound("member", inputs | dict(initial_moment=[0, 1])).value("deflection") == approx(unloaded, rel=1e-8)


def test_frp_bonded_under_the_whole_load_changes_nothing_in_service():
    inputs = PLATED | dict(bar_diameter=20, uncracked_section="transformed", cycles=1e5)
    member = bound("member", inputs | dict(frp_layers=[0, 3], initial_moment=100e6))
    for name in ("deflection", "applied_deflection", "crack_width"):
        bare, plated = member.value(name)
        assert plated == approx(bare), name
    assert member.value("frp_stress") == approx(0, abs=1e-9)


@pytest.mark.parametrize("fy", [280, 420, 550])
def test_at_the_most_steel_of_aci_318_the_bars_reach_a_strain_of_0_004(fy):
    inputs = BEAM | dict(fy=fy, fc=40)
    most = bound("member", inputs).value("maximum_ratio")
    axis = bound("member", inputs | dict(steel_area=most * 250 * 400)).value("neutral_axis")
    assert 0.003 * (400 - axis) / axis == approx(0.004)


@pytest.mark.parametrize("model", ["member", "ferrocement"])
def test_a_kind_of_mesh_has_one_efficiency_in_every_model(model):
    kinds = bound(model, dict(mesh_type=["welded", "woven", "hexagonal", "expanded"]))
    # Half of a regular hexagon's wire lies at 60°, in a third of its length.
    assert kinds.value("mesh_efficiency") == approx([0.5, 0.5, 0.5 * 3 * 0.5**2, 0.65])


STRIP = dict(width=100, height=25, span=600, fc=35, wire_diameter=1, v_f=0.02, service_moment=8e4)


@pytest.mark.parametrize(
    ("model", "still"),
    [
        ("member", dict(min_load_ratio=1)),
        ("member", dict(min_load_ratio=1, crack_growth="paris")),
        ("member", dict(crack_growth="none")),
        ("ferrocement", dict(min_load_ratio=1)),
    ],
)
@pytest.mark.parametrize("name", ["crack_width", "deflection"])
def test_nothing_grows_with_no_stress_range_or_no_growth(model, still, name):
    first, cycled = bound(model, STRIP | dict(cycles=[0, 1e6])).value(name)
    assert cycled > 1.1 * first
    assert bound(model, STRIP | still | dict(cycles=1e6)).value(name) == approx(first)


def test_a_light_mesh_narrows_cracks_alike_however_its_band_is_declared():
    inputs = BEAM | dict(bar_diameter=20, service_moment=90e6)
    light = dict(mesh_layers=1, wire_diameter=0.7, wire_spacing=25, mesh_thickness=[2, 25, 50, 450])
    heavy = dict(mesh_layers=4, wire_diameter=1, wire_spacing=12.5, mesh_thickness=25)
    assert bound("member", inputs).value("crack_width") == approx(0.25935, rel=1e-4)
    assert bound("member", inputs | light).value("crack_width") == approx(
        [0.23800, 0.23808, 0.23816, 0.25389], rel=1e-4
    )
    assert bound("member", inputs | heavy).value("crack_width") == approx(0.12198, rel=1e-4)


def test_cells_with_no_bars_keep_the_mean_width_of_the_mesh():
    inputs = STRIP | dict(service_moment=None, stress_ratio=0.5, steel_area=[0], bar_diameter=6, depth=15, fy=250)
    assert bound("member", inputs).value("crack_width") == approx(225 / 2e5 * 1.5 / (1.6 * 0.04))


# A corroded beam, repaired with mortar that holds the mesh and the pyrophyllite, and then with GFRP.
RETROFIT = dict(
    width=150, height=200, span=3000, shear_span=1200, overhang=150, fc=22.24, steel_area=150.8, bar_diameter=8,
    depth=158, fy=375.9, top_steel_area=100.53, mesh_thickness=25, wire_diameter=1, initial_moment=801900,
    repair_thickness=25, repair_fc=33.27, stress_ratio=0.6, stress_ratio_of="original", pyrophyllite_in="mortar",
)  # fmt: skip


def test_under_one_load_more_mesh_or_frp_never_does_harm():
    rng, count = np.random.default_rng(0), 2000
    ranges = dict(
        fc=(12, 45), fy=(280, 500), depth=(133, 183), steel_area=(100, 400), repair_fc=(20, 60),
        frp_modulus=(18e3, 36e3), stress_ratio=(0.2, 1.2), initial_moment=(0, 5e6), pyrophyllite_pct=(0, 20),
    )  # fmt: skip
    beams = {name: rng.uniform(low, high, count) for name, (low, high) in ranges.items()}
    beams["cycles"] = rng.choice([0, 100, 1e6], count)
    options = dict(v_f=np.linspace(0, 0.04, 9)[:, None, None], frp_layers=np.arange(5)[:, None])
    member = bound("member", RETROFIT | beams | options)
    assert member.value("service_moment").shape == (count,)
    for name, better in (("moment_capacity", 1), ("crack_width", -1), ("deflection", -1)):
        merit = better * np.log(member.value(name))
        for axis in (0, 1):
            assert np.diff(merit, axis=axis).min() >= -1e-9, (name, axis)


def test_mesh_frp_and_pyrophyllite_in_the_mortar_each_act():
    inputs = RETROFIT | dict(v_f=0.01, frp_layers=1)
    for more in (dict(v_f=[0.01, 0.02]), dict(frp_layers=[1, 2])):
        member = bound("member", inputs | more)
        capacity, width, sag = (member.value(name) for name in ("moment_capacity", "crack_width", "deflection"))
        assert capacity[1] > 1.01 * capacity[0] and width[1] < 0.99 * width[0] and sag[1] < 0.99 * sag[0]
    plain, dosed = bound("member", inputs | dict(pyrophyllite_pct=[0, 15])).value("deflection")
    assert dosed < 0.95 * plain
