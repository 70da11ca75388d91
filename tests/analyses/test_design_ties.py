"""Which candidate a design takes where several are equally good."""

import numpy as np
import pytest
import xarray as xr

from ferromodel.analyses.design import search


def candidates(costs, margins, sizes=None):
    """One row of margins for each candidate, which passes if none of them is negative or undefined."""
    margins = np.array(margins, float)
    data = {
        "cost": ("size", np.array(costs, float)),
        "margin": (("size", "check"), margins),
        "feasible": ("size", (margins >= 0).all(axis=1).astype(int)),
    }
    return xr.Dataset(data, {"size": sizes or range(len(costs))})


@pytest.mark.parametrize(
    ("costs", "margins", "winner"),
    [
        pytest.param([5, 5, 5], [[0.1], [0.3], [0.2]], 1, id="the wider margin"),
        pytest.param([5, 5, 5], [[0.1, 0.9], [0.2, 0.3], [0.8, 0.15]], 1, id="the narrowest check counts"),
        pytest.param([6, 5, 5], [[0.9], [0.1], [0.2]], 2, id="cost before margin"),
        pytest.param([4, 5, 5], [[-0.1], [0.1], [0.2]], 2, id="passing before cost"),
        pytest.param([5, 5, 5], [[0.1], [np.inf], [0.2]], 1, id="an infinite margin"),
        pytest.param([1, 2, 3], [[-0.5, 0], [-0.25, -0.25], [0, -0.5]], 1, id="equal shortfalls"),
    ],
)
def test_between_equal_costs_the_wider_margin_wins(costs, margins, winner):
    assert search.best(candidates(costs, margins), ["size"])["size"] == winner


@pytest.mark.parametrize(
    ("costs", "margins", "start"),
    [
        pytest.param([5, 5, 5], [[0.3], [0.1], [0.2]], 10, id="the least size"),
        pytest.param([5, 5, 5], [[0.1], [-0.1], [0.2]], 20, id="the least that passes"),
        pytest.param([5, 6, 5], [[0.1], [0.1], [0.2]], 20, id="the least of the cheapest"),
        pytest.param([4, 5, 5], [[-0.1], [-0.2], [-0.1]], 20, id="the least of the nearest misses"),
    ],
)
def test_sizing_starts_from_the_least_among_equals(costs, margins, start):
    assert search.starts(candidates(costs, margins, sizes=[20, 10, 30]), "size") == start
