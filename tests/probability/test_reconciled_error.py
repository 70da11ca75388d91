"""The error that is left when two estimates of one probability become one."""

import numpy as np
import pytest
from pytest import approx

from ferromodel.probability.limit_state import Estimate, Method, Options, Status
from ferromodel.probability.missed_regions import reconciled


def estimate(pf, error, status=Status.IMPRECISE, method=Method.IMPORTANCE):
    return Estimate.from_rare(np.array([pf]), False, error, status, method)


@pytest.mark.parametrize(
    ("first", "second", "pf", "error"),
    [
        pytest.param(estimate(0.010, 0.002), estimate(0.009, 0.003), 0.010, 0.002, id="its own error reaches"),
        pytest.param(estimate(0.010, 0.002), estimate(0.004, 0.003), 0.010, 0.006 / 1.96, id="widened downward"),
        pytest.param(estimate(0.010, 0.001), estimate(0.030, 0.002), 0.030, 0.020 / 1.96, id="the higher, widened"),
        pytest.param(estimate(0.010, 0.002), estimate(np.nan, np.nan), 0.010, 0.002, id="no second estimate"),
        pytest.param(estimate(0.010, 1e-4, Status.OK), estimate(0.004, 0.003), 0.010, 1e-4, id="precise"),
        pytest.param(
            estimate(0.010, 0.002, method=Method.MONTE_CARLO), estimate(0.004, 0.003), 0.010, 0.002, id="Monte Carlo"
        ),
    ],
)
def test_an_imprecise_estimate_leaves_room_for_the_other_in_its_95_percent_interval(first, second, pf, error):
    best = reconciled(first, second, Options())
    assert (best.pf.item(), best.error.item()) == approx((pf, error))
