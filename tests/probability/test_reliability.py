import numpy as np
import openturns as ot
import peers
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from problems import FURTHER, PUBLIC
from pytest import approx
from scipy import stats
from support import BEAM, SCATTER, SERVICE, STANDARD, reliability, value, warnings_of, word

import ferromodel as fm
from ferromodel.probability import monte_carlo
from ferromodel.probability.limit_state import Options

X, XY = {"x": STANDARD}, {"x1": STANDARD, "x2": STANDARD}
MEMBER = {
    "model": "member",
    "inputs": BEAM | {"frp_layers": 1},
    "random": SCATTER,
    "limit_states": {"g": "moment_capacity - load"},
}


def solved(study, seed=0, **options):
    return reliability(study["limit_states"]["g"], study["random"], seed, study["correlation"], **options)


@pytest.mark.slow
@pytest.mark.parametrize("name", PUBLIC | FURTHER)
def test_auto_is_within_15_percent(name):
    study, truth = (PUBLIC | FURTHER)[name]
    for seed in range(1 if name == "RP63" else 3):
        found = solved(study, seed)
        assert (
            found["pf"] == approx(truth, rel=0.15)
            and word(found["status"]) == "ok"
            and found["pf_error"] <= 0.05 * found["pf"]
        )


@pytest.mark.slow
@pytest.mark.parametrize(
    "options",
    [
        {},
        {"method": "subset", "target_cov": 0.2, "samples": 500},
        *({"method": "monte_carlo", "sampler": s, "samples": 2**15} for s in ("random", "sobol", "latin")),
    ],
)
def test_error_bars_hold_the_truth(options):
    """60 runs of a true 95 % interval hold it at least 52 times, with a probability of 0.997."""
    study, truth = PUBLIC["four branch"]
    runs = [solved(study, seed, **options) for seed in range(60)]
    scores = np.array([(run["pf"] - truth) / run["pf_error"] for run in runs])
    assert np.count_nonzero(np.abs(scores) <= 1.96) >= 52 and scores.std() > 0.6


@pytest.mark.parametrize("name", ["RP8", "RP14", "RP22", "correlated R-S", "correlated column"])
def test_form_and_sorm_match_openturns(name):
    study = PUBLIC[name][0]
    theirs = peers.openturns_form(
        peers.symbolic(list(study["random"]), study["limit_states"]["g"]), peers.openturns_distribution(study), True
    )
    form = solved(study, method="form")
    assert form["beta"] == approx(theirs.getHasoferReliabilityIndex(), abs=1e-3)
    # For the column OpenTURNS stops short of the point, so it is the benchmark's, found by multistart SLSQP.
    point = [340.726, 170.363, 3222.41, 31769.2] if "column" in name else list(theirs.getPhysicalSpaceDesignPoint())
    assert form["design_point"].values == approx(point, rel=1e-3)
    assert solved(study, method="sorm")["pf"] == approx(theirs.getEventProbabilityHohenbichler(), rel=2e-3)


@pytest.mark.slow
@pytest.mark.parametrize("plies", [0, 1, 3])  # with three, the design point lies on a kink
def test_form_on_the_member_matches_openturns(plies):
    def margins(x):
        fc, fy, load = np.array(x).T
        return (value("moment_capacity", **BEAM | dict(fc=fc, fy=fy), frp_layers=plies) / 1e6 - load)[:, None]

    random = {
        k: {"dist": v["dist"], "mean": m, "std": m * v["cov"]}
        for (k, v), m in zip(SCATTER.items(), (22.24, 375.9, 10), strict=True)
    }
    theirs = peers.openturns_form(
        ot.PythonFunction(3, 1, func_sample=margins),
        peers.openturns_distribution({"random": random}),
        kinked=plies == 3,
    )
    ours = fm.run(MEMBER | {"inputs": BEAM | {"frp_layers": plies}, "reliability": {"method": "form"}})["reliability"]
    assert ours["beta"].item() == approx(theirs.getGeneralisedReliabilityIndex(), abs=1e-3)


@pytest.mark.slow
def test_auto_matches_brute_force_across_the_switch_from_crushing_to_debonding():
    strengths, rng, n = [18, 21, 24, 28, 34], np.random.default_rng(5), 400_000
    results = fm.run(
        MEMBER | {"inputs": BEAM | {"frp_layers": 1, "fc": None}, "grid": {"fc": strengths}, "reliability": {}}
    )
    assert {word(mode) for mode in results["sweep"]["failure_mode"]} == {"crushing", "debonding"}
    fc, fy = (rng.lognormal(-np.log1p(c * c) / 2, np.log1p(c * c) ** 0.5, n) for c in (0.15, 0.07))
    scale = 1.5e6 * 6**0.5 / np.pi
    for strength, pf, error in zip(
        strengths, *(results["reliability"][k].values[:, 0] for k in ("pf", "pf_error")), strict=True
    ):
        capacity = value("moment_capacity", **BEAM | dict(fc=strength * fc, fy=375.9 * fy), frp_layers=1)
        assert pf == approx(stats.gumbel_r.sf(capacity, 10e6 - np.euler_gamma * scale, scale).mean(), abs=3 * error)


@pytest.mark.parametrize("method", ["auto", "form", "sorm", "monte_carlo", "importance", "subset"])
@pytest.mark.slow
class TestEveryMethod:
    def test_a_failing_mean_gives_a_negative_beta(self, method):
        assert reliability("x - 1", X, method=method)["beta"] == approx(-1, abs=0.02)

    def test_what_cannot_fail_gets_a_bound(self, method):
        found = reliability("1 + x**2", X, method=method)
        assert word(found["status"]) == "no_failure" and 0 < found["pf"] < 2e-4 and found["design_point"].isnull().all()

    def test_what_always_fails(self, method):
        found = reliability("x - 5000", X, method=method)
        assert found["pf"] == 1 and word(found["status"]) == "always_fails"

    def test_undefined_samples_are_never_safe(self, method):
        found = reliability("sqrt(x) - 0.5", {"x": {"dist": "normal", "mean": 1, "std": 0.5}}, method=method)
        assert found["pf"] == approx(stats.norm.cdf(-1.5), rel=0.08)
        assert method in ("form", "sorm") or (word(found["status"]) == "undefined_samples" and found["undefined"] > 0)

    def test_a_second_region_is_found(self, method):
        assert solved(PUBLIC["RP89"][0], method=method)["beta"] == approx(2.54, abs=0.03)

    def test_a_nominal_zero_is_a_constant(self, method):
        random = {
            "live": {"dist": "gumbel", "bias": 1, "cov": 0.3},
            "more": {"dist": "weibull", "bias": 1, "cov": 0.3},
        } | X
        states = {"g": "2 - x - live - more", "h": "2 - live"}
        study = {
            "grid": {"live": [0, 1]},
            "inputs": {"more": 0},
            "random": random,
            "limit_states": states,
            "reliability": {"method": method},
        }
        found = fm.run(study)["reliability"].dataset.sel(live=0)
        assert found["beta"].values == approx([2, np.inf], abs=0.03) and word(found["status"][1]) == "constant"


def test_no_failure_among_the_samples():
    found = reliability("6 - x", X, method="monte_carlo", samples=1000)
    assert word(found["status"]) == "no_failure" and found["pf"] == approx(1 - 0.05**0.001) and found["beta"] > 2.7


@pytest.mark.parametrize("method", ["form", "sorm"])
def test_an_unconverged_search_gives_no_beta(method):
    found = solved(PUBLIC["RP14"][0], method=method, max_iterations=1)
    assert word(found["status"]) == "not_converged" and np.isnan(found["beta"])


def test_an_undefined_condition_is_not_taken_as_safe():
    found = reliability("where(log(x + 2) > 5, -1, 1)", X, method="monte_carlo")
    assert found["pf"] == approx(stats.norm.cdf(-2), rel=0.05)


@pytest.mark.slow
@settings(max_examples=12)
@given(st.sampled_from([1e-200, 1e-9, 1e12, 1e200]), st.sampled_from([1e-8, 1e9]), st.sampled_from(["auto", "sorm"]))
def test_scale_changes_nothing(of_g, of_r, method):
    def beta(a, b):
        random = {"r": {"dist": "weibull", "mean": 10 * b, "cov": 0.1}, "s": {"dist": "gumbel", "mean": 4, "cov": 0.2}}
        return reliability(f"{a} * (r / {b} - s)", random, method=method)["beta"].item()

    assert beta(of_g, of_r) == approx(beta(1, 1), abs=1e-4)


def test_sorm_gives_no_answer_on_a_kink():
    assert word(reliability("3 - x1 + 0.1 * abs(x2)", XY, method="sorm")["status"]) == "not_converged"


@pytest.mark.slow
@pytest.mark.parametrize("method", ["auto", "form", "subset"])
def test_systems_of_limit_states_in_unlike_units(method):
    states = {
        "a": "1e9 * (2.5 - x1)",
        "b": "1e-3 * (2 - x2)",
        "any": {"series": ["a", "b"]},
        "all": {"parallel": ["a", "b"]},
    }
    a, b = stats.norm.sf([2.5, 2])
    found = fm.run({"random": XY, "limit_states": states, "reliability": {"method": method}})["reliability"]
    assert found["pf"].values == approx([a, b, a + b - a * b, a * b], rel=0.1)
    assert [word(s) for s in found["status"]] == ["ok", "ok", "several_regions" if method == "form" else "ok", "ok"]


def test_escalation_is_cell_by_cell():
    states = {"g": "where(k == 0, 3 - x1, 16 - x1**2 - x2**2 - x3**2)"}
    found = fm.run({"grid": {"k": [0, 1]}, "random": XY | {"x3": STANDARD}, "limit_states": states, "reliability": {}})[
        "reliability"
    ]
    assert found["pf"].values[:, 0] == approx([stats.norm.sf(3), stats.chi2.sf(16, 3)], rel=0.1)
    assert word(found["method"][0]) == "form" and found["evaluations"][1] > 20 * found["evaluations"][0]


def test_the_target_cov_is_adjustable_and_a_missed_one_is_reported():
    study = PUBLIC["RP24"][0]
    fine = solved(study, target_cov=0.01)
    assert fine["pf_error"] < 0.01 * fine["pf"]
    assert "target precision" in warnings_of(
        fm.run(study | {"reliability": {"method": "monte_carlo", "samples": 5000}})
    )


def test_a_stronger_sample_does_not_get_a_larger_load():
    study = {
        "model": "member",
        "inputs": SERVICE,
        "random": {"fy": {"dist": "normal", "bias": 1, "cov": 0.2, "lower": 1}},
    }
    results = fm.run(study | {"limit_states": {"g": "fy - steel_stress"}, "reliability": {}})
    assert results["reliability"]["beta"].item() == approx(0.4 / 0.2, abs=1e-3)


@pytest.mark.parametrize("name", ["stress_ratio", "service_moment"])
def test_a_random_service_level_scales_the_stress(name):
    study = {"model": "member", "inputs": SERVICE, "random": {name: {"dist": "normal", "bias": 1, "cov": 0.1}}}
    results = fm.run(study | {"limit_states": {"g": "0.75 * fy - steel_stress"}, "reliability": {}})
    assert results["reliability"]["beta"].item() == approx(2.5, abs=1e-3)


def test_an_output_named_as_an_input_feeds_the_model():
    study = {"model": "member", "inputs": BEAM, "random": {"live": {"dist": "normal", "mean": 4e6, "std": 5e5}}}
    study |= {
        "outputs": {"service_moment": "1e6 + live"},
        "limit_states": {"g": "steel_stress / nominal.steel_stress - 0.8"},
    }
    assert fm.run(study | {"reliability": {}})["reliability"]["beta"].item() == approx(2, abs=1e-3)


@pytest.mark.parametrize("sampler", ["latin", "sobol"])
def test_the_error_of_a_design_gives_students_95_percent_interval_over_its_batches(sampler):
    """The failures in 16 batches of 256 samples, against SciPy's interval for a mean."""
    failed = np.arange(30, 46)
    found = monte_carlo.estimate(np.array([[failed.sum()], [failed @ failed]]), 16 * 256, Options(sampler=sampler))
    interval = stats.ttest_1samp(failed / 256, 0).confidence_interval(0.95)
    assert found.pf + np.array([-1.96, 1.96]) * found.error == approx([interval.low, interval.high])
