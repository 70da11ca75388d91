"""Model factors, fits, partial factors and the factor file."""

import tomllib

import closed_forms as forms
import numpy as np
import pytest
from pytest import approx
from scipy import stats
from support import BEAM, ROOT, SERVICE, faults, value, warnings_of

import ferromodel as fm
from ferromodel.probability import model_factor


def with_ratios(tmp_path, ratios, **tests):
    path = forms.table(tmp_path, x=np.arange(1, len(ratios) + 1), m=np.arange(1, len(ratios) + 1) * ratios)
    study = {"inputs": {"x": 1}, "outputs": {"y": "x"}, "tests": {"file": path, "measured": {"y": "m"}, **tests}}
    return study | {
        "random": {"theta": {"model_factor": "y"}},
        "limit_states": {"g": "theta * y - 0.7"},
        "reliability": {},
    }


@pytest.mark.parametrize(("n", "k"), [(3, 3.37), (5, 2.33), (10, 1.92), (30, 1.73)])
def test_characteristic_values_have_the_factors_of_annex_d(n, k):
    """EN 1990, table D1, V_X unknown."""
    logs = np.random.default_rng(n).normal(0, 0.1, n)
    characteristic = model_factor.annex_d_values(model_factor.predictive(np.exp(logs), np.zeros(n)))[0]
    assert (logs.mean() - np.log(characteristic)) / logs.std(ddof=1) == approx(k, abs=0.007)


def test_three_specimens_carry_their_uncertainty_into_beta(tmp_path):
    logs = np.log([1.06, 1.11, 1.05])
    results = fm.run(with_ratios(tmp_path, np.exp(logs)))
    exact = stats.t(2, logs.mean(), logs.std(ddof=1) * np.sqrt(4 / 3))
    assert results["reliability"]["pf"].item() == approx(exact.cdf(np.log(0.7)), rel=1e-3)
    assert results["tests"]["design_value"].item() == approx(np.exp(exact.ppf(stats.norm.cdf(-3.04))))
    assert results["tests"]["bias_upper"].item() == approx(
        stats.ttest_1samp(np.exp(logs), 1).confidence_interval().high
    )
    assert "few tests" in warnings_of(results)


def test_one_specimen_gives_no_scatter_without_a_prior(tmp_path):
    study = with_ratios(tmp_path, [1.1])
    with pytest.raises(fm.StudyError, match="no scatter"):
        fm.run(study)
    results = fm.run(with_ratios(tmp_path, [1.1], prior={"cov": 0.1, "count": 10**6}))
    assert np.isnan(results["tests"]["cov"]) and "no scatter can be estimated" in warnings_of(results)
    assert results["reliability"]["beta"].item() == approx(np.log(1.1 / 0.7) / np.sqrt(2 * np.log(1.01)), abs=2e-3)


def test_intervals_hold_when_specimens_come_in_groups():
    rng, groups, held = np.random.default_rng(2), np.repeat(np.arange(25), 6), []
    bias, cov = np.exp(0.05 / 2), np.sqrt(np.expm1(0.05))
    for _ in range(400):
        ratios = np.exp(rng.normal(0, 0.2, 25)[groups] + rng.normal(0, 0.1, 150))
        s, naive = model_factor.statistics(ratios, groups), model_factor.statistics(ratios, 0 * groups)
        held.append(
            [
                s.bias_lower < bias < s.bias_upper,
                s.cov_lower < cov < s.cov_upper,
                naive.bias_lower < bias < naive.bias_upper,
            ]
        )
    grouped_bias, grouped_cov, ungrouped = np.mean(held, axis=0)
    assert 0.92 < grouped_bias < 0.98 and grouped_cov > 0.92 and ungrouped < 0.75


def test_the_model_factor_counts_a_laboratory_as_less_than_its_specimens(tmp_path):
    """Kish's design effect, 1 + (m − 1) ρ, with the intraclass correlation of a one-way analysis of variance."""
    logs = np.array([[0.0, 0.1, 0.05], [0.2, 0.15, 0.3], [-0.1, 0.05, -0.05], [0.1, 0.2, 0.1]])
    f = stats.f_oneway(*logs).statistic
    effective = 12 / (1 + 2 * (f - 1) / (f + 2))
    study = forms.specimens(tmp_path, np.exp(logs.ravel()), lab=np.repeat(list("ABCD"), 3))
    study |= {"random": {"theta": {"model_factor": "y"}}, "limit_states": {"g": "theta - 0.7"}, "reliability": {}}
    results = fm.run(study)
    # The next ratio, with each of the two mean squares drawn from its own chi-squared distribution.
    rng = np.random.default_rng(0)
    between = (1 + 1 / 4) * logs.mean(axis=1).var(ddof=1) * 3 / rng.chisquare(3, 10**6)
    within = (1 - 1 / 3) * logs.var(axis=1, ddof=1).mean() * 8 / rng.chisquare(8, 10**6)

    def chance_below(ratio):
        return stats.norm.cdf(np.log(ratio), logs.mean(), np.sqrt(between + within)).mean()

    assert results["tests"]["effective_count"].item() == approx(effective)
    assert chance_below(results["tests"]["characteristic"].item()) == approx(0.05, rel=0.005)
    assert chance_below(results["tests"]["design_value"].item()) == approx(stats.norm.cdf(-3.04), rel=0.05)
    dof, median, scale = (results["tests"][key].item() for key in ("dof", "median", "scale"))
    next_log = stats.t(dof, np.log(median), scale)
    assert results["reliability"]["pf"].item() == approx(next_log.cdf(np.log(0.7)), rel=1e-3)
    # With equal groups, leaving one out at a time gives Student's interval of the groups' means.
    interval = stats.ttest_1samp(np.exp(logs).mean(axis=1), 1).confidence_interval()
    assert [results["tests"][end].item() for end in ("bias_lower", "bias_upper")] == approx(list(interval))


def test_the_model_factor_of_a_fit_comes_from_the_held_out_ratios(tmp_path):
    """The specimens of a laboratory agree, so the six count as three."""
    results = fm.run(forms.fitted(tmp_path))
    next_log = stats.t(2, 0, np.log(forms.HELD_OUT[::2]).std(ddof=1) * np.sqrt(1 + 1 / 3))
    assert results["tests"]["ratio"].values[0] == approx([0.5, 0.5, 1, 1, 2, 2])
    assert results["tests"]["characteristic"].item() == approx(np.exp(next_log.ppf(0.05)), rel=1e-5)


def test_a_trend_is_found(tmp_path):
    x = np.arange(1, 21)
    found = fm.run(with_ratios(tmp_path, np.exp(0.02 * x + 0.01 * (-1) ** x)))["tests"]
    assert (
        found["trend"].item() == approx(0.02 * x.std(ddof=1), abs=found["trend_conf"].item())
        and found["trend_conf"] < 0.01
    )


@pytest.mark.slow
@pytest.mark.parametrize(
    ("name", "truth", "bounds", "output", "column", "values"),
    [
        ("debonding_coefficient", 0.3, [0.1, 2], "moment_capacity", "frp_layers", [1, 2, 3, 4]),
        ("slip_exponent", 0.15, [0, 0.5], "crack_width", "cycles", [10, 1e3, 1e5, 1e7]),
        ("pyrophyllite_efficacy", 0.4, [0, 1.5], "concrete_strength", "pyrophyllite_pct", [5, 10, 15, 20]),
    ],
)
def test_known_parameters_are_recovered(tmp_path, name, truth, bounds, output, column, values):
    values, rng = np.tile(values, 12), np.random.default_rng(1)
    measured = value(output, **SERVICE, **{name: truth, column: values}) * rng.lognormal(0, 0.01, 48)
    path = forms.table(tmp_path, lab=np.repeat(np.arange(12), 4), **{column: values}, m=measured)
    tests = {"file": path, "group": "lab", "measured": {output: "m"}, "fit": {name: bounds}}
    results = fm.run({"model": "member", "inputs": SERVICE | {column: values[1]}, "tests": tests})
    fit = results["fit"]
    assert fit["value"].item() == approx(truth, rel=0.03) and fit["cov_held_out"].item() == approx(0.01, rel=0.25)
    assert results["sweep"][output].item() == approx(
        value(output, **SERVICE, **{name: fit["value"].item(), column: values[1]})
    )


def test_cross_validation_leaves_whole_studies_out(tmp_path):
    path = forms.table(tmp_path, lab=list("AABB"), x=[1, 2, 3, 4], m=[1, 2, 12, 16])
    tests = {"file": path, "group": "lab", "measured": {"y": "m"}, "fit": {"k": [0.1, 9], "idle": [0, 1]}}
    results = fm.run({"inputs": {"x": 1}, "outputs": {"y": "k * x + 0 * idle"}, "tests": tests})
    assert results["fit"]["value"][0] == approx(2) and results["fit"]["held_out_ratio"].values[0] == approx(
        [0.25, 0.25, 4, 4], rel=1e-4
    )
    assert "do not fix idle" in warnings_of(results)


def test_a_material_distribution_is_recovered(tmp_path):
    true = stats.weibull_min(8, scale=30)
    entry = {"dist": "weibull", "file": forms.table(tmp_path, f=true.rvs(2000, random_state=1)), "column": "f"}
    found = fm.run({"model": "concrete", "random": {"fc": entry}})["materials"].dataset
    assert [found["mean"].item(), found["std"].item()] == approx([true.mean(), true.std()], rel=0.03)
    assert found["score"].idxmax("family").item() == "weibull"


def lognormal(**calibration):
    random = {"r": {"dist": "lognormal", "bias": 1.1, "cov": 0.15}, "s": {"dist": "lognormal", "bias": "b", "cov": 0.2}}
    study = {"inputs": {"r": 100, "phi": 0.9}, "grid": {"b": [0.9, 1.2]}, "derived": {"s": "phi * r"}, "random": random}
    return study | {
        "limit_states": {"g": "r - s"},
        "calibration": {"factors": {"phi": [0.1, 1.5]}, "target_beta": 3.5} | calibration,
    }


def exact_phi(load_bias):
    return 1.1 / load_bias * np.sqrt(1.04 / 1.0225) * np.exp(-3.5 * np.sqrt(np.log(1.04 * 1.0225)))


@pytest.mark.parametrize(
    ("options", "bias"),
    [
        ({}, (0.9 * 1.2) ** 0.5),
        ({"weights": "where(b > 1, 3, 1)"}, 0.9**0.25 * 1.2**0.75),
        ({"objective": "minimum"}, 1.2),
        ({"objective": "minimum", "weights": "b < 1"}, 0.9),
    ],
)
def test_phi_matches_the_closed_form(options, bias):
    found = fm.run(lognormal(**options))["calibration"]
    assert found["value"].item() == approx(exact_phi(bias), rel=5e-4) and found["reached"] == 1
    spread = np.sqrt(np.log(1.04 * 1.0225))
    assert found["beta_before"].values == approx(
        [3.5 + np.log(exact_phi(b) / 0.9) / spread for b in (0.9, 1.2)], abs=1e-3
    )


@pytest.mark.parametrize("objective", ["least_squares", "minimum"])
def test_several_factors(objective):
    study = lognormal(factors={"phi": [0.1, 1.5], "psi": [0.1, 1.5]}, objective=objective) | {
        "derived": {"s": "where(b < 1, phi, psi) * r"}
    }
    assert fm.run(study)["calibration"]["value"].values == approx([exact_phi(0.9), exact_phi(1.2)], rel=1e-3)


def test_factors_that_trade_off_are_reported():
    results = fm.run(lognormal(factors={"phi": [0.1, 1.5], "psi": [0.5, 1.5]}) | {"derived": {"s": "phi * psi * r"}})
    assert results["calibration"]["value"].prod() == approx(
        exact_phi(1.08**0.5), rel=2e-3
    ) and "trade off" in warnings_of(results)


@pytest.mark.parametrize("objective", ["least_squares", "minimum"])
def test_an_unreachable_target_says_so(objective, tmp_path):
    results = fm.run(lognormal(factors={"phi": [0.8, 1.0]}, objective=objective), tmp_path, report=False)
    assert (
        results["calibration"]["reached"] == 0
        and results["calibration"]["value"] == 0.8
        and "cannot be reached" in warnings_of(results)
    )
    with pytest.warns(UserWarning, match="did not reach"):
        fm.load_study({"factors": tmp_path / "factors.toml", "outputs": {"y": "phi"}})


def test_monte_carlo_bounds_do_not_trap_the_search():
    reliability = {"method": "monte_carlo", "target_cov": 0.1}
    found = fm.run(lognormal(target_beta=3) | {"grid": {"b": [1]}, "reliability": reliability})["calibration"]
    assert found["reached"] == 1 and found["value"].item() == approx(
        exact_phi(1) * np.exp(0.5 * np.log(1.0634) ** 0.5), rel=0.02
    )


def test_no_calibration_rests_on_an_unconverged_search():
    study = lognormal() | {"reliability": {"method": "form", "max_iterations": 1}}
    with pytest.raises(fm.RunError, match="did not converge"):
        fm.run(study)


@pytest.mark.slow
def test_the_examples_chain_and_the_shipped_factors_are_current(tmp_path):
    results = fm.run(ROOT / "configs" / "calibrate.toml", tmp_path, report=False)
    assert results["tests"]["ratio"].values[0] == approx(
        (801900 + 600 * np.array([28120, 14730, 28920])) / [16.714e6, 8.7541e6, 17.289e6], rel=1e-3
    )
    fresh, shipped = (
        tomllib.loads(p.read_text(encoding="utf-8"))
        for p in (tmp_path / "factors.toml", ROOT / "configs/factors/calibrate.toml")
    )
    assert (
        fresh["factors"] == approx(shipped["factors"], rel=1e-3)
        and fresh["origin"]["data"] == shipped["origin"]["data"]
    )
    assert fresh["model_factors"]["moment_capacity"] == approx(shipped["model_factors"]["moment_capacity"])
    study = tomllib.loads((ROOT / "configs" / "retrofit.toml").read_text(encoding="utf-8")) | {
        "factors": tmp_path / "factors.toml"
    }
    with pytest.warns(UserWarning, match=r"frp_layers is 1 to 3 \(there 0 to 1\)"):
        design = fm.run(study)["design"]
    assert design["feasible"] == 1 and design["verified"] == 1 and design["beta"] >= 3.5


def test_a_factor_file_is_checked_against_the_study(tmp_path):
    path = ROOT / "configs/factors/calibrate.toml"
    study = {
        "model": "member",
        "factors": path,
        "inputs": BEAM | dict(frp_layers=1, phi=0.9, debonding="said_wu"),
        "outputs": {"y": "phi"},
    }
    results = fm.run(study)
    assert (
        results["sweep"]["y"] < 0.5
        and "is replaced by" in warnings_of(results)
        and "debonding = aci" in warnings_of(results)
    )
    assert "was calibrated for member" in faults(study | {"model": "ferrocement"})
    (tmp_path / "new.toml").write_text(
        path.read_text(encoding="utf-8").replace("format = 2", "format = 9"), encoding="utf-8"
    )
    assert "Upgrade" in faults(study | {"factors": tmp_path / "new.toml"})
