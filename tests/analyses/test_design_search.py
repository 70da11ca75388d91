"""What a design tries, and what it tells when nothing passes."""

import numpy as np
import pytest
from pytest import approx
from support import faults, warnings_of

import ferromodel as fm
from ferromodel.report import findings

BEAM = dict(width=250, height=450, depth=400, fc=30, fy=420)


def sized(cost, check, bounds=(0, 12)):
    study = {"inputs": {"x": 1}, "outputs": {"y": "x"}, "design": {"vary": {"x": bounds}, "minimize": cost}}
    study["design"]["checks"] = {"c": check}
    return fm.run(study)


@pytest.mark.parametrize(
    ("cost", "check", "expected"),
    [
        ("x", "x >= 3.3", 3.3),
        ("1 / (1 + x)", "x <= 7.7", 7.7),
        ("-x", "2.5 <= x <= 7.7", 7.7),
        ("x", "2.5 <= x <= 7.7", 2.5),
        ("(x - 5.4)^2", "x >= 2", 5.4),  # the cheapest lies inside the passing range
        ("0 * x", "x >= 3.3", 3.3),
    ],
)
def test_the_cheapest_passing_value_is_found(cost, check, expected):
    assert sized(cost, check)["design"]["x"].item() == approx(expected, abs=1e-4)


def test_a_value_that_only_its_bound_stops_is_reported():
    assert 'minimize = "-x"' in warnings_of(sized(None, "x <= 7", (1, 12)))
    assert "bound" not in warnings_of(sized("-x", "x <= 7", (1, 12)))


def test_bars_are_spaced_as_widely_as_strength_allows():
    slab = dict(width=1000, height=200, depth=170, bar_diameter=12, bar_spacing=150, fy=420, fc=30)
    design = {"vary": {"bar_spacing": [75, 300]}, "minimize": "steel_area"}
    design["checks"] = {"strength": "0.9 * moment_capacity >= 40e6"}
    area = min(np.roots([1 / (1.7 * 30 * 1000), -170, 40e6 / 0.9])) / 420
    found = fm.run({"model": "member", "inputs": slab, "sweep": {"outputs": "moment_capacity"}, "design": design})
    assert found["design"]["bar_spacing"].item() == approx(1000 * 36 * np.pi / area, rel=1e-4)


def varied_area(entry):
    random = {"steel_area": entry, "fy": {"dist": "lognormal", "cov": 0.08}}
    random["live"] = {"dist": "gumbel", "mean": "60 kN*m", "cov": 0.2}
    study = {"model": "member", "inputs": BEAM | {"steel_area": 1000}, "random": random}
    study |= {"limit_states": {"g": "moment_capacity - live"}, "sweep": {"outputs": "moment_capacity"}}
    return study | {"design": {"vary": {"steel_area": [200, 1500]}, "target_beta": 3.5}}


def test_the_samples_follow_the_value_that_is_tried():
    """892 mm² is from quadrature over the area and fy, with the exact Gumbel tail."""
    results = fm.run(varied_area({"dist": "lognormal", "mean": 1000, "cov": 0.03}))
    assert results["design"]["steel_area"].item() == approx(892, rel=0.005)
    assert "would not change its samples" in faults(varied_area({"dist": "uniform", "lower": 900, "upper": 1100}))


def test_the_nearest_miss_has_the_least_total_shortfall_and_names_all_that_it_fails():
    """One check fails by half whatever is chosen, so the worst margin cannot tell the candidates apart."""
    checks = {"hopeless": "1 >= 2 + 0 * n", "strength": "6 + n >= 10", "stress": "n <= 20", "slender": "2.9 >= n"}
    results = fm.run({"grid": {"n": [0, 1, 3]}, "outputs": {"y": "n"}, "design": {"choose": "n", "checks": checks}})
    assert results["design"]["nearest_n"] == 3
    assert findings.read(results)[0][0] == (
        "No design is feasible. The nearest miss is n = 3. "
        "It fails hopeless by 50.0 %, strength by 10.0 % and slender by 3.3 %."
    )


def test_a_design_by_checks_alone_gives_its_beta_against_the_target_beside_it():
    study = {"grid": {"r": [11, 12, 14]}, "random": {"s": {"dist": "normal", "mean": 10, "std": 1}}}
    study |= {"limit_states": {"g": "r - s"}, "reliability": {"target_beta": 3.5}}
    results = fm.run(study | {"design": {"choose": "r", "checks": {"c": "r >= 1.15 * s"}}})
    assert results["design"]["other_beta"].item() == approx(2, abs=1e-3) and "misses the target β" in warnings_of(
        results
    )
    assert "Its β for g is 2.00, below the target of 3.5 under [reliability]" in findings.read(results)[0][0]
