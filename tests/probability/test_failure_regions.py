"""Limit states with several parts, whose probability has a closed form."""

import numpy as np
import pytest
from pytest import approx
from scipy import stats
from support import STANDARD, reliability, word

import ferromodel as fm


def test_many_far_regions_that_add_next_to_nothing_raise_no_status():
    far = [f"x{i}" for i in range(12)]
    g = f"min(2 - near, {', '.join(f'4 - {name}' for name in far)})"
    result = reliability(g, dict.fromkeys(["near", *far], STANDARD), method="form")
    exact = 1 - stats.norm.cdf(2) * stats.norm.cdf(4) ** 12
    assert result["pf"] == approx(exact, rel=0.02) and word(result["status"]) == "ok"


@pytest.mark.parametrize(
    ("kind", "constant", "beta"), [("series", 1e-9, 2), ("parallel", 0, 2), ("series", 0, -np.inf)]
)
def test_a_constant_part_of_a_system_counts_by_its_sign_alone(kind, constant, beta):
    states = {"varying": "2 - a", "constant": f"{constant} + 0 * a", "system": {kind: ["varying", "constant"]}}
    results = fm.run({"random": {"a": STANDARD}, "limit_states": states, "reliability": {}})
    system = results["reliability"].dataset.sel(limit_state="system")
    assert system["beta"] == approx(beta, abs=0.03) and system["undefined"] == 0
