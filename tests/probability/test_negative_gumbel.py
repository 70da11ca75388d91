"""A Gumbel variable whose mean is negative is still one of largest values."""

import numpy as np
import pytest
from pytest import approx
from scipy import special, stats

from ferromodel.study.evaluation.nominal import Nominal
from ferromodel.workflow.load import load

SKEW = 12 * 6**0.5 * special.zeta(3) / np.pi**3


@pytest.mark.parametrize("spread", [{"cov": 0.25}, {"std": 10}], ids=["cov", "std"])
@pytest.mark.parametrize("mean", [-40, 40])
def test_samples_have_the_mean_the_deviation_and_a_long_upper_tail(mean, spread):
    study = {"random": {"x": {"dist": "gumbel", "mean": mean, **spread}}, "outputs": {"y": "x"}, "uncertainty": {}}
    marginal = Nominal(load(study, (), False).study, {}).marginal("x")
    scores, weights = np.polynomial.hermite_e.hermegauss(60)
    samples = marginal(scores)
    moments = [np.average(((samples - mean) / 10) ** power, weights=weights) for power in (1, 2, 3)]
    assert moments == approx([0, 1, SKEW], abs=1e-8)
    scale = 10 * 6**0.5 / np.pi
    assert marginal(np.array(2.0)) == approx(
        stats.gumbel_r.ppf(stats.norm.cdf(2), mean - np.euler_gamma * scale, scale)
    )
