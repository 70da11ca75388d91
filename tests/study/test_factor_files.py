"""Factors go from study to study whole, and their use is held against what they were calibrated for."""

import hashlib
import tomllib

import numpy as np
import pytest
import tomli_w
from pytest import approx
from support import ROOT, faults, warnings_of

import ferromodel as fm

BEAM = dict(width=250, height=450, depth=400, fy=420, fc=30, steel_area=400, frp_layers=2)
SWEEP = {"outputs": "moment_capacity"}
THETA = {"theta": {"model_factor": "moment_capacity"}}
SAMPLES = ROOT / "tests" / "formats"


def member(inputs=BEAM, **tables):
    return {"format": 2, "model": "member", "inputs": inputs, "sweep": SWEEP} | tables


@pytest.fixture(scope="module")
def chain(tmp_path_factory):
    """Tests that fit a debonding coefficient of 0.25, and then a calibration that loads that fit."""
    folder = tmp_path_factory.mktemp("chain")
    plies, scatter = np.tile([1, 2, 3], 8), np.repeat(np.exp([0.05, -0.05] * 4), 3)
    moments = fm.evaluate("member", "moment_capacity", **BEAM | {"frp_layers": plies}, debonding_coefficient=0.25)
    rows = zip(plies, moments["moment_capacity"].values * scatter, strict=True)
    (folder / "t.csv").write_text("frp_layers,M\n" + "".join(f"{n},{m}\n" for n, m in rows))
    tests = {"file": folder / "t.csv", "measured": {"moment_capacity": "M"}, "fit": {"debonding_coefficient": [0.1, 1]}}
    fm.run(member(tests=tests), folder / "fit", report=False)
    calibration = member(
        BEAM | {"phi": 0.9},
        factors=folder / "fit/factors.toml",
        derived={"live": "phi * nominal.moment_capacity / 1.6"},
        random=THETA | {"live": {"dist": "gumbel", "cov": 0.2}},
        limit_states={"flexure": "theta * moment_capacity - live"},
        reliability={"method": "form"},
        calibration={"factors": {"phi": [0.3, 1.2]}, "target_beta": 3.5},
    )
    fm.run(calibration, folder / "calibrate", report=False)
    return folder


def using(chain, inputs=BEAM, **tables):
    return member(inputs, factors=chain / "calibrate/factors.toml", **tables)


def design(check):
    return {"design": {"vary": {"frp_width": [249, 250]}, "checks": {"c": check}}, "extrapolate": ["frp_width"]}


def doubts(study):
    return [text for text in fm.load_study(study).warnings if "not under [inputs]" not in text]


@pytest.mark.slow
def test_a_second_factor_file_holds_all_of_the_first(chain):
    first, second = (tomllib.loads((chain / name / "factors.toml").read_text("utf-8")) for name in ("fit", "calibrate"))
    assert (
        all(second[key] == first[key] for key in ("inputs", "model_factors"))
        and second["range"]["tests"] == first["range"]["tests"]
    )
    assert second["equations"]["phi"] == {
        "limit_state": "theta * moment_capacity - live",
        "formulas": {"live": "phi * nominal.moment_capacity / 1.6"},
        "resistances": ["moment_capacity"],
        "load_factors": [1.6],
    }
    results = fm.run(using(chain, outputs={"allowed": "phi * moment_capacity / 1.6"}, sweep={}), strict=True)
    assert results["sweep"]["frp_strain_limit"] == approx(0.25 * (30 / (2 * 1.3 * 26100)) ** 0.5, rel=0.01)
    assert "calibrated for live = phi * nominal.moment_capacity / 1.6" in warnings_of(results)


@pytest.mark.slow
@pytest.mark.parametrize(
    ("change", "doubt", "accepted"),
    [
        (
            design("phi * aci_moment >= 1.6 * 5e7"),
            "phi belongs to moment_capacity, and [design] checks.c uses it with",
            "phi",
        ),
        (
            design("phi * moment_capacity >= 1.4 * self_weight_moment") | {"inputs": BEAM | {"span": 4000}},
            "load factors of 1.6",
            "phi",
        ),
        (design("0.9 * moment_capacity >= 8e7"), "which no check of the design reads", "phi"),
        ({"inputs": BEAM | {"v_f": 0.01, "mesh_thickness": 25}}, "v_f is 0.01 (there 0)", "v_f"),
        ({"inputs": BEAM | {"pyrophyllite_pct": 10}}, "pyrophyllite_pct is 10 (there 0)", "pyrophyllite_pct"),
        ({"inputs": BEAM | {"frp_layers": 0}}, "frp_layers is 0 (there", "frp_layers"),
        ({"inputs": BEAM | {"debonding": "said_wu"}}, "with debonding = aci", "debonding"),
        (
            {"random": THETA, "limit_states": {"g": "theta * aci_moment - 9e7"}, "reliability": {}},
            "it was measured on moment_capacity, and the limit state g reads aci_moment",
            "theta",
        ),
    ],
)
def test_a_departure_from_the_calibration_is_a_doubt_until_it_is_accepted(chain, change, doubt, accepted):
    study = using(chain) | change
    assert doubt in doubts(study)[0]
    assert doubts(study | {"extrapolate": [*study.get("extrapolate", ()), accepted]}) == []


@pytest.mark.slow
def test_the_equation_that_was_calibrated_raises_no_doubt(chain):
    assert doubts(using(chain, BEAM | {"live": "50 kN*m"}, **design("phi * moment_capacity >= 1.6 * live"))) == []
    assert "Did you mean frp_layers?" in faults(using(chain, extrapolate="frp_layer"))


def test_tests_in_the_same_file_must_have_had_the_member_s_parts(chain):
    tests = {"file": chain / "t.csv", "measured": {"moment_capacity": "M"}}
    study = member(
        BEAM | {"v_f": 0.01, "mesh_thickness": 25},
        random=THETA,
        limit_states={"g": "theta * moment_capacity - 9e7"},
        reliability={},
    )
    assert "has no column for v_f" in doubts(study | {"tests": tests})[0]
    study["tests"] = tests | {"columns": {"v_f": 0}}
    assert "no specimen had mesh" in doubts(study)[0] and doubts(study | {"extrapolate": "v_f"}) == []


def as_format_1(text, loaded=None):
    """What the first release wrote: no equations, and of a loaded file only its name and hash."""
    file = tomllib.loads(text) | {"format": 1}
    file.pop("equations", None)
    file["origin"].pop("loaded", None)
    if loaded:
        file = {key: value for key, value in file.items() if key not in ("inputs", "model_factors")}
        file["origin"]["data"] = {loaded.name: hashlib.sha256(loaded.read_bytes()).hexdigest()}
        del file["range"]["tests"]
    return tomli_w.dumps(file)


@pytest.mark.slow
def test_a_chain_of_format_1_is_joined_again_or_doubted(chain, tmp_path):
    first, second = tmp_path / "first.toml", tmp_path / "second.toml"
    first.write_text(as_format_1((chain / "fit/factors.toml").read_text("utf-8")), "utf-8")
    second.write_text(as_format_1((chain / "calibrate/factors.toml").read_text("utf-8"), first), "utf-8")
    study = member(factors=second, sweep={"outputs": ["debonding_coefficient", "moment_capacity"]})
    assert fm.run(study, strict=True)["sweep"]["debonding_coefficient"] == approx(0.25, rel=0.01)
    first.unlink()
    lost, outside = doubts(study)
    assert "on top of first.toml" in lost and "debonding_coefficient is 0.41 (there 0.2" in outside


@pytest.mark.parametrize("format", [1, 2])
def test_a_factor_file_of_each_format_opens(format):
    path = SAMPLES / str(format) / "factors.toml"
    held = tomllib.loads(path.read_text("utf-8"))
    results = fm.run(member(factors=path, random=THETA, sweep={"outputs": ["phi", "theta"]}))["sweep"]
    assert held["format"] == format and results["phi"] == held["factors"]["phi"]
    assert results["theta"] == held["model_factors"]["moment_capacity"]["bias"]
