"""Discrete variables, nominal values that are fractiles, and maxima over a period, against SciPy and closed forms."""

import numpy as np
import pytest
from pytest import approx
from scipy import stats
from support import BEAM, faults

import ferromodel as fm
from ferromodel.study.evaluation.nominal import Nominal
from ferromodel.workflow.load import load


def marginal(entry, **inputs):
    study = load({"inputs": inputs, "random": {"x": entry}, "outputs": {"y": "x"}, "uncertainty": {}}, (), False).study
    return Nominal(study, {}).marginal("x")


def doubts(study):
    return " ".join(fm.load_study(study).warnings)


def test_a_discrete_variable_takes_each_value_as_often_as_its_weight_says():
    x = marginal({"dist": "discrete", "values": ["3 kN", "1 kN", "2 kN", "9 kN"], "weights": [1, 1, 2, 0]})
    samples = x(stats.norm.ppf((np.arange(400) + 0.5) / 400))
    assert [list(column) for column in np.unique(samples, return_counts=True)] == [[1e3, 2e3, 3e3], [100, 200, 100]]
    assert x.moments() == approx((2000, np.sqrt(0.5) * 1000))


def test_a_rare_value_keeps_its_probability_in_the_tail():
    x = marginal({"dist": "discrete", "values": [0, 1], "weights": [1, 1e-20]})
    assert list(x(stats.norm.isf(1e-20) + np.array([-1e-6, 1e-6]))) == [0, 1]


def test_discrete_plies_have_a_whole_nominal_value_and_mix_the_capacities():
    random = {"frp_layers": {"dist": "discrete", "values": [1, 2], "weights": [3, 1]}}
    results = fm.run(
        {"model": "member", "inputs": BEAM, "random": random, "uncertainty": {"outputs": "moment_capacity"}}
    )
    one, two = fm.evaluate("member", "moment_capacity", **BEAM, frp_layers=[1, 2])["moment_capacity"].values
    assert results["sweep"]["moment_capacity"] == approx(one)
    assert results["uncertainty"]["mean"].item() == approx(0.75 * one + 0.25 * two, rel=2e-3)


def lognormal(mean, std):
    return stats.lognorm(np.sqrt(np.log1p((std / mean) ** 2)), scale=mean / np.sqrt(1 + (std / mean) ** 2))


def gumbel(mean, std):
    scale = std * np.sqrt(6) / np.pi
    return stats.gumbel_r(mean - np.euler_gamma * scale, scale)


@pytest.mark.parametrize("spread", [{"cov": 0.15}, {"std": 4}])
@pytest.mark.parametrize("fractile", [0.05, 0.98])
@pytest.mark.parametrize(("kind", "peer"), [("normal", stats.norm), ("lognormal", lognormal), ("gumbel", gumbel)])
def test_the_nominal_value_is_the_fractile(kind, peer, fractile, spread):
    mean, std = marginal({"dist": kind, "fractile": fractile, **spread}, x=30).moments()
    assert peer(mean, std).cdf(30) == approx(fractile, rel=1e-6)
    assert std == approx(spread.get("std") or 0.15 * mean, rel=1e-6)


def test_the_fractile_is_that_of_the_truncated_distribution():
    x = marginal({"dist": "normal", "fractile": 0.05, "std": 5, "lower": 27}, x=30)
    assert stats.truncnorm((27 - x.location) / 5, np.inf, x.location, 5).cdf(30) == approx(0.05, rel=1e-6)


def test_the_maximum_of_a_gumbel_load_moves_by_the_logarithm_of_the_period():
    study = {
        "grid": {"years": [1, 50, 100]},
        "random": {"live": {"dist": "gumbel", "mean": 40, "std": 10, "maximum_of": "years / 50"}},
        "limit_states": {"g": "100 - live"},
        "reliability": {"method": "form"},
    }
    assert doubts(study) == ""
    exact = 1 - gumbel(40, 10).cdf(100) ** (np.array([1, 50, 100]) / 50)
    assert fm.run(study)["reliability"]["pf"].values.ravel() == approx(exact, rel=1e-3)


def test_the_moments_of_maxima():
    """The greatest of two standard normals has a mean of 1/√π and a variance of 1 − 1/π."""
    normal = marginal({"dist": "normal", "mean": 0, "std": 1, "maximum_of": 2})
    assert normal.moments() == approx((1 / np.sqrt(np.pi), np.sqrt(1 - 1 / np.pi)))
    coin = marginal({"dist": "discrete", "values": [0, 1], "maximum_of": 3})
    assert coin.moments() == approx((7 / 8, np.sqrt(7) / 8))


@pytest.mark.parametrize(
    ("entry", "message"),
    [
        ({"dist": "discrete"}, "takes values"),
        ({"dist": "discrete", "values": [1, 2], "weights": [1]}, "one weight for each"),
        ({"dist": "discrete", "values": [1, 1]}, "repeats a value"),
        ({"dist": "normal", "values": [1, 2]}, 'dist = "discrete"'),
        ({"dist": "normal", "fractile": 5, "cov": 0.1}, "write 0.05"),
        ({"dist": "normal", "fractile": 0.05, "cov": 0.7}, "has no mean"),
        ({"dist": "normal", "fractile": 0.05, "cov": 0.1, "bias": 1.1}, "only cov or std"),
        ({"dist": "normal", "cov": 0.1, "maximum_of": 0}, "above 0"),
    ],
)
def test_faulty_entries(entry, message):
    assert message in faults({"inputs": {"x": 30}, "random": {"x": entry}, "outputs": {"y": "x"}, "uncertainty": {}})


def test_negative_plies_and_a_correlated_discrete_variable_are_refused():
    study = {"model": "member", "inputs": BEAM, "uncertainty": {}}
    assert "is impossible" in faults(study | {"random": {"frp_layers": {"dist": "discrete", "values": [1, -1]}}})
    random = {"frp_layers": {"dist": "discrete", "values": [1, 2]}, "fc": {"dist": "normal", "cov": 0.1}}
    pair = [{"between": ["fc", "frp_layers"], "rho": 0.3}]
    assert "which is discrete" in faults(study | {"random": random, "correlation": pair})


def test_an_upper_fractile_of_a_strength_and_a_period_in_days_are_doubted():
    strength = {"fc": {"dist": "lognormal", "fractile": 0.95, "cov": 0.15}}
    assert "fractile = 0.05" in doubts({"model": "member", "inputs": BEAM, "random": strength, "uncertainty": {}})
    live = {"live": {"dist": "gumbel", "mean": 40, "std": 10, "maximum_of": "life / 50"}}
    assert "maximum_of" in doubts(
        {"inputs": {"life": "100 year"}, "random": live, "outputs": {"y": "live"}, "uncertainty": {}}
    )
