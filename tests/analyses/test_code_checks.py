"""`code_checks` under [design], what a design or a report says it left unchecked, and the two examples of members."""

import json
import tomllib

import numpy as np
import pytest
from model_support import PLATE, STIRRUPS, WEB
from pytest import approx
from support import ROOT, faults, value

import ferromodel as fm
from ferromodel.report import findings

LOADED = WEB | dict(fc=36, span=5000, dead_load=12, live_load=22, initial_moment=45e6)


def study(inputs, grid=None, **design):
    grid = grid or {"frp_layers": [0, 1, 2, 3]}
    design = {"choose": list(grid), "code_checks": True} | design
    tables = {"inputs": inputs, "grid": grid, "design": design, "sweep": {"outputs": ["moment_capacity"]}}
    return {"format": 2, "model": "member"} | tables


def example(name):
    return tomllib.loads((ROOT / "configs" / f"{name}.toml").read_text(encoding="utf-8"))


def test_the_guides_example_has_its_demands_and_capacities():
    results = fm.run(example("aci-440"), strict=True)
    two_plies = results["design_space"].dataset.sel(frp_layers=2)
    expected = {
        "flexure": (399.2e6, 0.9 * 492.03e6),
        "strengthening_limit": (239.8e6, 361.44e6),
        "steel_stress": (279.01, 331.2),
        "concrete_stress": (20.177, 20.7),
        "creep_rupture": (38.076, 324.47),
    }
    for name, (demand, capacity) in expected.items():
        check = two_plies.sel(check=name)
        assert [check["check_demand"], check["check_capacity"]] == approx([demand, capacity], rel=1e-4)
        assert check["margin"] == approx(capacity / demand - 1, abs=1e-3)
    assert two_plies["check_unit"].sel(check="flexure") == "N*mm"
    assert "shear, least_stirrups and stirrup_spacing, for want of stirrup_area" in " ".join(findings.read(results)[0])


def test_plies_that_pass_flexure_do_not_pass_a_beam_that_fails_in_shear():
    weak = LOADED | STIRRUPS | dict(stirrup_area=57, stirrup_spacing=200)
    design = fm.run(study(weak))["design"]
    assert not design["feasible"] and design["governing"] == "shear"
    shear = design.dataset.sel(check="shear")
    assert [shear["check_demand"], shear["check_capacity"]] == approx(
        [133e3, 0.75 * (0.17 * 6 * 250 * 450 + 57 * 280 * 2.25)]
    )
    wrapped = fm.run(
        study(
            weak | dict(wrap="u"), {"frp_layers": [0, 1, 2], "wrap_layers": [0, 1]}, minimize="frp_layers + wrap_layers"
        )
    )
    assert (wrapped["design"]["frp_layers"], wrapped["design"]["wrap_layers"]) == (1, 1)
    assert "shear" not in wrapped["design"].attrs["unchecked"]


def test_a_check_of_the_frp_does_not_bind_a_member_without_it():
    heavy = LOADED | dict(dead_load=30, live_load=0, fy=500, steel_area=1400, fc=17)
    margin = fm.run(study(heavy))["design_space"]["margin"].sel(check="concrete_stress")
    assert margin[0] == np.inf and (margin[1:] < 0).all()


def test_the_ends_of_the_frp_are_checked_where_frp_end_is_given():
    plated = LOADED | STIRRUPS | {name: v for name, v in PLATE.items() if name != "frp_layers"}
    assert "development and end_peeling, for want of frp_end" in fm.run(study(plated))["design"].attrs["unchecked"]
    space = fm.run(study(plated | dict(frp_end=500)))["design_space"].dataset.sel(frp_layers=1)
    assert (space["margin"].sel(check=["development", "end_peeling"]) < 0).all()
    assert space["check_demand"].sel(check="end_peeling") == approx(53.2 * 2000)


def test_a_continuous_span_is_checked_at_both_sections_but_not_at_the_ends_of_its_frp():
    design = fm.run(study(LOADED | dict(support="fixed", top_steel_area=400, frp_end=100)))["design"]
    assert not design["feasible"] and design["governing"] == "other_flexure"
    assert design["check_demand"].sel(check="other_flexure") == approx(53.2 * 5000**2 / 12)
    assert "development" not in design["check"] and "anchorage of the FRP" in design.attrs["unchecked"]


def test_both_codes_of_2019_reject_too_much_steel():
    heavy = dict(width=250, height=400, depth=345, fy=420, fc="K-250", bars="4D22", dead_moment=5e7, live_moment=2e7)
    design = fm.run(study(heavy, {"code": ["aci318_19", "sni2019"], "frp_layers": [0]}, choose=["frp_layers"]))[
        "design"
    ]
    assert design["feasible"].values.tolist() == [0, 0] and design["governing"].values.tolist() == ["ductility"] * 2


def test_sizing_meets_the_governing_check_exactly():
    sized = study(LOADED | STIRRUPS | dict(frp_width=100), {"frp_layers": [2]}, vary={"frp_width": [0, 250]}, choose=[])
    design = fm.run(sized)["design"]
    assert 0 < design["frp_width"].item() < 250 and design["margin"].min() == approx(0, abs=1e-5)


def test_a_design_by_its_own_checks_and_any_report_say_what_is_unchecked():
    own = study(WEB, code_checks=False, checks={"strength": "aci_phi * aci_moment >= 1.5e8"})
    results = fm.run(own | {"format": 1, "sweep": {"outputs": ["aci_moment"]}})
    for text in (results["design"].attrs["unchecked"], json.loads(results.attrs["assumptions"])[-1]):
        assert "shear;" in text and "anchorage" in text
    assert "code_checks = true" in results["design"].attrs["unchecked"]


@pytest.mark.parametrize(
    ("changes", "complaint"),
    [
        (study(LOADED, checks={"flexure": "moment_capacity > 0"}), "also the name of one of the code's checks"),
        ({"model": "ferrocement"}, 'needs model = "member"'),
    ],
)
def test_faults(changes, complaint):
    assert complaint in faults(study(LOADED) | changes)


@pytest.mark.slow
def test_the_floor_beam_needs_one_ply_by_the_code_and_two_for_its_target():
    results = fm.run(example("floor-beam"), strict=True)
    design, space = results["design"], results["design_space"]
    assert (design["frp_layers"], design["verified"], design["governing"]) == (2, 1, "beta_flexure")
    # Resistance over load, as one lognormal ratio, is near enough: the model factor is most of the scatter.
    load, load_cov = 1.05 * 58.125e6 + 71.875e6, np.hypot(0.105 * 58.125, 0.25 * 71.875) / (1.05 * 58.125 + 71.875)
    mean_beam = example("floor-beam")["inputs"] | dict(fc=1.2 * 20.35, fy=1.125 * 420)
    capacity = value("moment_capacity", **mean_beam, frp_layers=2, initial_moment=58.125e6)
    variances = np.log1p(np.square([0.29, 0.06, load_cov]))
    beta = (np.log(1.06 * capacity / load) - variances @ [0.5, 0.5, -0.5]) / variances.sum() ** 0.5
    assert design["beta_verified"].sel(limit_state="flexure") == approx(beta, abs=0.06)
    by_the_code = space["margin"].drop_sel(check=["beta_flexure", "beta_shear"]).min("check") >= 0
    assert by_the_code.values.tolist() == [False, True, True, True, True]
    assert (results["reliability"]["status"] == 0).all() and "for want of" not in design.attrs["unchecked"]
    assert results["reliability"]["beta"].sel(limit_state="flexure").max() < 3
    one = results["sweep"].dataset.sel(frp_layers=2)
    assert [one["flange_width"], one["depth"], one["depth_2"]] == approx([1500, 440.5, 396.5])
    assert one["aci_factored_moment"] == approx((1.2 * (12 + 24e-6 * 275000) + 1.6 * 23) * 5000**2 / 8)


def test_the_jacket_closes_cracks_and_adds_shear_which_gfrp_on_the_soffit_does_not():
    sweep = fm.run(example("jacket-or-gfrp"), strict=True)["sweep"].dataset
    built, jacket, plies = (sweep.sel(option=name) for name in ("as built", "U-jacket", "2 plies"))
    assert built["flexure_use"] > 1 > max(jacket["flexure_use"], plies["flexure_use"])
    assert jacket["crack_width"] < 0.6 * plies["crack_width"] < 0.6 * built["crack_width"]
    assert jacket["shear_use"] < plies["shear_use"] == built["shear_use"]


def floor_beam_without(part):
    beam = example("floor-beam")
    inputs = {name: v for name, v in beam["inputs"].items() if name != part}
    return fm.run(study(inputs, beam["grid"]) | {"derived": beam["derived"]})


def test_the_floor_beams_plies_peel_without_the_wrap():
    results = floor_beam_without("wrap")
    assert not results["design"]["feasible"]
    assert (results["design_space"]["margin"].sel(check="end_peeling")[1:] < 0).all()


def test_the_floor_beams_shear_is_unchecked_without_its_stirrups():
    assert "for want of stirrup_area" in floor_beam_without("stirrups")["design"].attrs["unchecked"]
