"""The model factor from few laboratories, and the interval of a factor calibrated on it."""

import tomllib

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from pytest import approx
from scipy import stats
from simulate_labs import BETWEEN, shares_below
from support import ROOT, STANDARD, warnings_of

import ferromodel as fm
from ferromodel.probability import model_factor
from ferromodel.report.chapters.calibration.chapter import CalibrationChapter
from ferromodel.report.chapters.specimens.chapter import SpecimensChapter


@pytest.mark.slow
@pytest.mark.parametrize(("sizes", "prior"), [([10, 10], 0), ([2, 5, 30], 0), ([10, 10], 100)])
def test_few_laboratories_give_fractiles_that_hold(sizes, prior):
    """Nominally 5 % and 0.12 %. The bounds allow for the error of 400 tables."""
    characteristic, design = shares_below(sizes, BETWEEN, 400, prior)
    assert 0.02 < characteristic < 0.07 and design < 0.003


def test_many_laboratories_are_not_held_too_safe():
    characteristic, design = shares_below([5] * 20, BETWEEN, 200)
    assert characteristic == approx(0.05, rel=0.2) and design == approx(stats.norm.cdf(-3.04), rel=0.5)


@settings(max_examples=20)
@given(st.integers(0, 10**6), st.lists(st.integers(1, 6), min_size=2, max_size=6), st.floats(0.1, 10))
def test_a_model_factor_scales_with_its_ratios_and_has_no_more_freedom_than_they(seed, sizes, bias):
    labs = np.repeat(np.arange(len(sizes)), sizes)
    ratios = np.random.default_rng(seed).lognormal(0, 0.2, len(labs))
    plain, scaled = (model_factor.predictive(values, labs) for values in (ratios, bias * ratios))
    assert scaled[:3] == approx((bias * plain.median, plain.scale, plain.dof), rel=1e-6)
    assert 1 <= plain.dof <= len(labs) - 1 + 1e-9


def calibrated(folder, ratios, labs=None, **tests):
    """The model factor is all that scatters, so phi is its fractile at the target β."""
    rows = "".join(f"{lab},1,{ratio}\n" for lab, ratio in zip(labs or "A" * len(ratios), ratios, strict=True))
    (folder / "tests.csv").write_text("lab,size,measured\n" + rows, encoding="utf-8")
    study = {
        "inputs": {"phi": 0.9, "size": 1},
        "outputs": {"strength": "size"},
        "random": {"theta": {"model_factor": "strength"}},
        "limit_states": {"g": "theta * strength - phi"},
        "reliability": {"method": "form"},
        "tests": {"file": str(folder / "tests.csv"), "group": "lab", "measured": {"strength": "measured"}} | tests,
        "calibration": {"factors": {"phi": [0.05, 1.5]}, "target_beta": 2},
    }
    return fm.run(study)


def test_the_interval_and_the_statistics_under_a_prior(tmp_path):
    ratios = np.array([1.04, 1.07, 1.1])
    results = calibrated(tmp_path, ratios, prior={"cov": 0.29, "count": 100})
    variance = (2 * np.log(ratios).var(ddof=1) + 99 * np.log1p(0.29**2)) / 101
    rng = np.random.default_rng(1)
    sigma = np.sqrt(variance * 101 / rng.chisquare(101, 10**5))
    t = stats.t.ppf(stats.norm.cdf(-2), 101)
    phi = stats.gmean(ratios) * np.exp(sigma * (rng.standard_normal(10**5) / 3**0.5 + t * (4 / 3) ** 0.5))
    found = results["calibration"]
    ends = [found["value_lower"].item(), found["value_upper"].item()]
    assert ends == approx(np.quantile(phi, [0.025, 0.975]), rel=0.04)
    assert results["tests"]["cov_used"].item() == approx(np.sqrt(np.expm1(variance)))
    told = [entry for chapter in (SpecimensChapter, CalibrationChapter) for entry in chapter(results).findings()]
    text = " ".join(entry for entry in told if isinstance(entry, str))
    assert "a cov of 0.29" in text and "95 % interval" in text and "unchecked" in text
    assert tomllib.loads(results.attrs["factors"])["intervals"]["phi"] == approx(ends)


def test_the_row_that_moves_a_factor_most_is_named_with_the_factor_without_it(tmp_path):
    logs = 0.1 * stats.norm.ppf((np.arange(20) + 0.5) / 20)
    found = calibrated(tmp_path, [*np.exp(logs), 0.4])["calibration"]
    exact = np.exp(logs.std(ddof=1) * 1.05**0.5 * stats.t.ppf(stats.norm.cdf(-2), 19))
    assert found["tests_left_out"][0] == "row 22" and found["value_without"][0, 0] == approx(exact, abs=0.003)
    assert found["value_lower"] < found["value"] < exact < found["value_upper"] + 0.003


@pytest.mark.slow
def test_laboratories_are_resampled_and_left_out_whole(tmp_path):
    means = np.repeat([1.0, 1.05, 0.95, 1.1, 0.9, 1.02, 0.5], 4)
    found = calibrated(tmp_path, means * np.tile([0.99, 1, 1.01, 1.02], 7), sorted("ABCDEFG" * 4))["calibration"]
    # A third of the resamples of seven laboratories lack the odd one, so the interval reaches that far.
    assert (
        found["tests_left_out"][0] == "group G" and found["value_upper"] > found["value_without"][0, 0] > found["value"]
    )


def test_few_laboratories_and_an_interval_at_its_bound_are_told(tmp_path):
    text = warnings_of(calibrated(tmp_path, [1, 1.1, 0.9, 1.2, 1.15, 1.3], "AAABBB"))
    assert "only 2 groups" in text and "interval of phi stops at a bound" in text


def test_a_factor_that_rests_on_no_tests_has_no_interval():
    study = {"inputs": {"k": 2}, "random": {"x": STANDARD}, "limit_states": {"g": "k - x"}}
    found = fm.run(study | {"calibration": {"factors": {"k": [1, 4]}, "target_beta": 3}})["calibration"]
    assert found["value"].item() == approx(3, abs=0.001) and found["value_lower"].isnull().all()


def test_the_beam_of_the_statistics_page_has_the_beta_of_quadrature():
    page = (ROOT / "docs" / "statistics.md").read_text(encoding="utf-8")
    study = tomllib.loads(page.split("file=sources.toml")[1].split("```")[0])
    assert fm.run(study)["reliability"]["beta"].values[:, 0] == approx([3.858, 2.568], abs=0.02)
