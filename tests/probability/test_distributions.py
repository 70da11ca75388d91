import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from pytest import approx
from scipy import stats
from support import STANDARD, faults, reliability

import ferromodel as fm
from ferromodel.probability import distributions as dist
from ferromodel.probability import nataf, streams

NODES, WEIGHTS = np.polynomial.hermite_e.hermegauss(150)
WEIGHTS /= WEIGHTS.sum()
PAIRS = {
    "normal": (dist.from_moments("normal", 5.0, 2.0), stats.norm(5, 2)),
    "lognormal": (
        dist.from_moments("lognormal", *stats.lognorm(0.4).stats()[:1], stats.lognorm(0.4).std()),
        stats.lognorm(0.4),
    ),
    "gumbel": (
        dist.from_moments("gumbel", stats.gumbel_r(9, 2).mean(), stats.gumbel_r(9, 2).std()),
        stats.gumbel_r(9, 2),
    ),
    "weibull": (
        dist.from_moments("weibull", stats.weibull_min(3).mean(), stats.weibull_min(3).std()),
        stats.weibull_min(3),
    ),
    "gamma": (dist.from_moments("gamma", 4.0, 2.0), stats.gamma(4)),
    "exponential": (dist.from_moments("exponential", 2.0, 2.0), stats.expon(0, 2)),
    "uniform": (dist.from_bounds("uniform", 0.0, 4.0), stats.uniform(0, 4)),
    "triangular": (dist.from_bounds("triangular", 0.0, 4.0, 1.0), stats.triang(0.25, 0, 4)),
    "beta": (dist.from_bounds("beta", 0.0, 1.0, 0.4, 0.2), stats.beta(2, 3)),
}


@pytest.mark.parametrize("kind", dist.KINDS)
def test_both_tails_match_scipy(kind):
    (ours, theirs), u = PAIRS[kind], np.array([0.3, 2, 5, 8])
    assert ours(-u) == approx(theirs.ppf(stats.norm.sf(u)), rel=1e-8, abs=0)
    assert ours(u) == approx(theirs.isf(stats.norm.sf(u)), rel=1e-8, abs=0)


@pytest.mark.parametrize("kind", sorted(set(dist.KINDS) - set(dist.BOUNDED)))
def test_truncation_matches_the_conditional_distribution(kind):
    (ours, theirs), u = PAIRS[kind], np.array([-3, 0, 1, 4])
    for above_low, above_high in ((0.7, 0.1), (1e-9, 1e-11)):
        low, high = theirs.isf([above_low, above_high])
        expected = theirs.isf(above_high + stats.norm.sf(u) * (above_low - above_high))
        assert dist.truncated(ours, low, high)(u) == approx(expected, rel=1e-7)


@given(
    st.sampled_from(["lognormal", "gumbel", "weibull", "gamma", "normal", "exponential"]),
    st.floats(1e-3, 1e9),
    st.floats(0.01, 1),
)
def test_mean_and_cov_are_those_asked_for(kind, mean, cov):
    x = dist.from_moments(kind, mean, cov * mean)(NODES)
    assert WEIGHTS @ x == approx(mean, rel=1e-6) and np.sqrt(WEIGHTS @ (x - mean) ** 2) == approx(cov * mean, rel=1e-5)


@given(st.floats(0.05, 0.8), st.floats(0.05, 0.8), st.floats(-0.4, 0.8))
def test_nataf_matches_the_closed_form_for_lognormals(a, b, rho):
    found = nataf.gaussian_correlation(
        dist.from_moments("lognormal", 1.0, a), dist.from_moments("lognormal", 1.0, b), rho
    )
    assert found == approx(np.log1p(rho * a * b) / np.sqrt(np.log1p(a * a) * np.log1p(b * b)), abs=1e-7)


def test_extreme_correlations():
    pair = {"a": STANDARD, "b": STANDARD}
    found = reliability("0.1 + a - b", pair, correlation=[{"between": ["a", "b"], "rho": 0.999}])
    assert found["beta"] == approx(0.1 / np.sqrt(0.002), abs=1e-4) and found["importance"].values == approx([0.5, 0.5])
    skewed = dict.fromkeys("ab", {"dist": "lognormal", "mean": 1, "cov": 1})
    study = {"random": skewed, "outputs": {"y": "a + b"}, "correlation": [{"between": ["a", "b"], "rho": -0.9}]}
    assert "between -0.500 and 1.000" in faults(study)
    pairs = [{"between": list(names), "rho": rho} for names, rho in (("ab", 0.9), ("bc", 0.9), ("ac", -0.9))]
    assert "positive definite" in faults(
        {"random": dict.fromkeys("abc", STANDARD), "outputs": {"y": "a + b + c"}, "correlation": pairs}
    )


@pytest.mark.parametrize("again", ["ab", "ba"])
def test_a_pair_is_correlated_once_in_either_order(again):
    pairs = [{"between": ["a", "b"], "rho": 0.3}, {"between": list(again), "rho": 0.6}]
    study = {"random": dict.fromkeys("ab", STANDARD), "outputs": {"y": "a + b"}, "correlation": pairs}
    assert "each pair once" in faults(study)


@given(st.integers(0, 40000), st.integers(1, 20000))
def test_a_sample_depends_on_its_index_alone(start, count):
    whole = streams.normals(7, streams.Stream.MONTE_CARLO, 3, 0, start + count)
    assert np.array_equal(streams.normals(7, streams.Stream.MONTE_CARLO, 2, start, start + count), whole[:2, start:])


@pytest.mark.parametrize(("sampler", "samples"), [("random", 2**21 + 5), ("latin", 2**16), ("sobol", 2**16)])
def test_uncertainty_matches_the_lognormal(sampler, samples):
    study = {
        "grid": {"x": [0, 2]},
        "random": {"x": {"dist": "lognormal", "bias": 1, "cov": 0.2}},
        "outputs": {"y": "3 * x"},
    }
    found = fm.run(study | {"uncertainty": {"sampler": sampler, "samples": samples}})["uncertainty"].dataset.sel(
        output="y"
    )
    exact = stats.lognorm(np.sqrt(np.log(1.04)), scale=6 / np.sqrt(1.04))
    assert found["mean"].values == approx([0, 6], rel=1e-3) and found["std"].values == approx([0, 1.2], rel=3e-3)
    assert found["quantiles"].sel(x=2).values == approx(exact.ppf([0.05, 0.5, 0.95]), rel=2e-3)
    assert found["histogram"].sel(x=2).values / samples == approx(
        np.diff(exact.cdf(found["bin_edges"].sel(x=2))), abs=2e-3
    )


def test_impossible_samples_are_counted_and_left_out():
    study = {"model": "concrete", "random": {"fc": {"dist": "normal", "mean": 20, "std": 10}}}
    found = fm.run(study | {"uncertainty": {"outputs": ["concrete_strength"]}})["uncertainty"]
    assert found["undefined"].item() / 2**14 == approx(stats.norm.cdf(-2), abs=1e-3)
    assert found["mean"].item() == approx(stats.truncnorm(-2, np.inf, 20, 10).mean(), rel=1e-3)
