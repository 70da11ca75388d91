import numpy as np
import pytest
from pytest import approx
from scipy import stats
from support import BEAM, STANDARD, warnings_of

import ferromodel as fm
from ferromodel.report import findings

RANDOM = {"theta": {"dist": "lognormal", "mean": 1, "cov": 0.15}, "load": {"dist": "lognormal", "bias": 1, "cov": 0.2}}
# Strength over load that gives β = 3.
NEEDED = np.exp(3 * np.sqrt(np.log(1.04 * 1.0225))) / np.sqrt(1.04 / 1.0225)


def run(grid, **design):
    study = {
        "grid": grid,
        "random": RANDOM,
        "outputs": {"strength": "a * b"},
        "limit_states": {"g": "theta * strength - load"},
    }
    return fm.run(study | {"design": {"target_beta": 3} | design})


def test_the_cheapest_passing_choice_for_each_load():
    results = run(
        {"a": [1, 2, 3], "load": [1, 2, 9], "b": [1, 2, 3]},
        choose=["a", "b"],
        minimize="3*a + b",
        checks={"slender": "b <= 2*a"},
    )
    found = results["design"]
    # 2.09 and 4.17 are needed. a = 1 allows b = 2 at most, and a strength of 2.
    assert found["feasible"].values.tolist() == [1, 1, 0] == found["verified"].values.tolist()
    assert (
        found["a"].values[:2].tolist() == [2, 2]
        and found["b"].values[:2].tolist() == [2, 3]
        and found["cost"].values[:2].tolist() == [8, 9]
    )
    assert (
        np.isnan(found["a"][2])
        and (found["nearest_a"][2], found["nearest_b"][2]) == (3, 3)
        and found["governing"][2] == "beta_g"
    )
    assert found["margin"].sel(load=2, check="slender") == approx(1 / 3) and "nearest miss" in warnings_of(results)
    assert results["design_space"]["feasible"].sel(load=1, a=3, b=1) == 1


def test_the_least_value_of_a_continuous_input():
    found = run({"load": [1, 5, 100], "b": [2]}, vary={"a": [0.1, 20]})["design"].dataset.isel(b=0)
    assert found["a"].values[:2] == approx(NEEDED * np.array([1, 5]) / 2, rel=1e-4) and found["beta_verified"].values[
        :2
    ] == approx(3, abs=1e-3)
    assert found["feasible"].values.tolist() == [1, 1, 0] and found["nearest_a"][2] == 20


def test_a_continuous_input_together_with_a_choice():
    found = run({"load": [10], "b": [1, 2, 4, 8]}, vary={"a": [0.1, 50]}, choose="b", minimize="a + b")["design"]
    assert found["b"].item() == 4 and found["a"].item() == approx(10 * NEEDED / 4, rel=1e-4)


def test_checks_alone_size_the_steel_and_choose_a_word():
    design = {
        "vary": {"steel_area": [50, 800]},
        "choose": ["code"],
        "minimize": "steel_area",
        "checks": {"strong": "0.9 * moment_capacity >= 12e6"},
    }
    found = fm.run({"model": "member", "inputs": BEAM, "grid": {"code": ["sni2002"]}, "design": design})["design"]
    force = min(np.roots([1 / (1.7 * 22.24 * 150), -158, 12e6 / 0.9]))
    assert found["steel_area"].item() == approx(force / 375.9, rel=1e-4) and found["code"].item() == "sni2002"


def test_a_design_uses_the_factor_calibrated_in_the_same_file():
    study = {
        "inputs": {"phi": 1, "size": 1},
        "derived": {"load": "phi * size"},
        "random": RANDOM,
        "limit_states": {"g": "theta * size - load"},
    }
    study |= {
        "calibration": {"factors": {"phi": [0.1, 1]}, "target_beta": 3},
        "design": {"vary": {"size": [1, 50]}, "checks": {"c": "phi * size >= 10"}},
    }
    assert fm.run(study)["design"]["size"].item() == approx(10 * NEEDED, rel=1e-3)


@pytest.mark.slow
def test_verification_refuses_a_design_that_lucky_samples_let_through():
    """β is the size. A hundred samples miss it by about 0.15, and verification allows a shortfall of 0.1."""
    study = {
        "grid": {"size": (0.43 + 0.05 * np.arange(24)).tolist()},
        "random": {"a": STANDARD},
        "limit_states": {"g": "size - a", "ample": "size + 5 - a"},
        "reliability": {"method": "monte_carlo", "samples": 100, "target_cov": 0.5},
        "design": {"choose": ["size"], "minimize": "size", "target_beta": 1},
    }
    outcomes = set()
    for seed in range(12):
        results = fm.run(study | {"seed": seed})
        design = results["design"]
        size = design["size"].item()
        confirmed = size > 0.9
        assert design["beta"].values[0] >= 1 and design["beta_verified"].values == approx([size, size + 5])
        assert design["verified"] == confirmed
        assert ("does not confirm 1 chosen design" in warnings_of(results)) != confirmed
        assert ("does not confirm it" in findings.read(results)[0][0]) != confirmed
        outcomes.add("safe" if size > 1 else "within the allowance" if confirmed else "refused")
    assert outcomes == {"safe", "within the allowance", "refused"}


def test_verification_draws_samples_of_its_own():
    """The sum of two unit exponentials is a gamma variable. Its surface is curved, so β has to be sampled."""
    exponential = {"dist": "exponential", "mean": 1, "std": 1}
    study = {
        "grid": {"size": [9]},
        "random": {"a": exponential, "b": exponential},
        "limit_states": {"g": "size - a - b"},
        "design": {"choose": ["size"], "minimize": "size", "target_beta": 2},
    }
    design = fm.run(study)["design"]
    first, second, error = (design[name].item() for name in ("beta", "beta_verified", "beta_error"))
    exact = stats.norm.isf(stats.gamma(2).sf(9))
    assert 0 < error < 0.02 and [first, second] == approx([exact, exact], abs=4 * error)
    assert first != second


def test_with_no_feasible_design_the_check_that_stops_the_stronger_candidates_is_named():
    checks = {"strength": "x >= 1.1", "weight": "x <= 1.2"}
    results = fm.run({"grid": {"x": [1, 2, 3]}, "design": {"choose": ["x"], "checks": checks}})
    sentence = findings.read(results)[0][0]
    assert "nearest miss is x = 1" in sentence
    assert sentence.endswith("Of the candidates that pass strength, the best fails weight.")
