"""Regions that a search for design points misses, and what is said of a β that nothing confirmed."""

import numpy as np
import pytest
from problems import HIDDEN
from pytest import approx
from scipy import stats
from support import BEAM, STANDARD, faults, reliability, value, word

import ferromodel as fm
from ferromodel.report.chapters.reliability.chapter import ReliabilityChapter

PLIES = {"dist": "discrete", "values": [0, 1, 2], "weights": [1, 99, 9900]}


def told(results):
    return " ".join(ReliabilityChapter(results).sentences())


def last_state(study, **options):
    return fm.run(study, **options)["reliability"].to_dataset().isel(limit_state=-1)


@pytest.mark.slow
@pytest.mark.parametrize(
    "name",
    [
        *("girder and four hangers", "plane or twelve in parallel", "thin slab", "far thin slab", "hidden ball"),
        *("load mostly absent", "rare impact", "part sometimes missing", "two lobes at β 7", "corner at β 7"),
    ],
)
def test_auto_finds_the_hidden_region(name):
    study, truth = HIDDEN[name]
    found = last_state(study)
    assert found["pf"] == approx(truth, rel=0.15) and word(found["status"]) == "ok"


@pytest.mark.slow
@pytest.mark.parametrize("method", ["auto", "importance"])
def test_a_girder_in_series_with_three_hangers(method):
    """The girder has a closed form, 2.027e-6, and the hangers one integral, 4.601e-6."""
    moments = {"M": (300, 30), "Ms": (150, 17)} | dict.fromkeys(("R0", "R1", "R2"), (100, 20))
    random = {name: {"dist": "lognormal", "mean": mean, "std": std} for name, (mean, std) in moments.items()}
    random["S"] = {"dist": "normal", "mean": 62, "std": 3}
    found = reliability("min(M/Ms - 1, max(R0, R1, R2) - S)", random, method=method)
    assert found["pf"] == approx(6.628e-6, rel=0.12)


@pytest.mark.slow
def test_a_tiny_estimate_in_doubt_does_not_end_the_search():
    parts = {f"p{i}": f"0.6 - x{i}" for i in range(1, 9)}
    systems = {"all": {"parallel": list(parts)}, "plane": "4.5 - x0", "any": {"series": ["plane", "all"]}}
    study = {"random": {f"x{i}": STANDARD for i in range(9)}, "limit_states": parts | systems, "reliability": {}}
    pf = fm.run(study)["reliability"]["pf"].sel(limit_state=["all", "any"]).values
    assert pf == approx(stats.norm.sf(0.6) ** 8 + np.array([0, stats.norm.sf(4.5)]), rel=0.12)


def test_a_member_is_searched_for_a_load_that_is_seldom_there():
    capacity = value("moment_capacity", **BEAM)
    random = {
        "fy": {"dist": "normal", "bias": 1, "cov": 1e-6},
        "x": STANDARD,
        "on": {"dist": "uniform", "lower": 0, "upper": 1},
    }
    g = f"moment_capacity / {capacity} * 4.5 - x - where(on > 0.9999, 4, 0)"
    found = last_state(
        {"model": "member", "inputs": BEAM, "random": random, "limit_states": {"g": g}, "reliability": {}}
    )
    assert found["pf"] == approx(stats.norm.sf(4.5) + 1e-4 * stats.norm.sf(0.5), rel=0.12)


def test_the_search_for_missed_regions_does_not_depend_on_its_block():
    study = {
        "grid": {"k": [1.2, 1.5, 9]},
        "random": dict.fromkeys("abcd", STANDARD),
        "limit_states": {"g": "min(4 - a, 50 * max(k - b, k - c, k - d))"},
        "reliability": {"target_cov": 0.1},
    }
    assert last_state(study, block_size=1).identical(last_state(study, block_size=3))


@pytest.mark.slow
@pytest.mark.parametrize(
    ("name", "options"),
    [
        ("hidden corner", {"method": "importance", "samples": 100}),
        ("thin slab", {"method": "monte_carlo", "samples": 3000}),
    ],
)
def test_an_imprecise_error_bar_holds_the_truth(name, options):
    study, truth = HIDDEN[name]
    runs = [last_state(study | {"seed": seed, "reliability": options}) for seed in range(5)]
    imprecise = [run for run in runs if word(run["status"]) == "imprecise"]
    assert len(imprecise) >= 3 and all(abs(run["pf"] - truth) <= 1.96 * run["pf_error"] for run in imprecise)


def test_an_imprecise_beta_meets_no_target():
    study = {
        "inputs": {"k": 2.5},
        "random": {"x": STANDARD},
        "limit_states": {"g": "k - x"},
        "reliability": {"method": "monte_carlo", "samples": 4000, "target_beta": 2},
    }
    assert "not shown to be met" in told(fm.run(study))
    calibration = {"factors": {"k": [1, 4]}, "target_beta": 2.5}
    assert fm.run(study | {"calibration": calibration})["calibration"]["reached"] == 0
    design = {"vary": {"k": [2.2, 2.6]}, "minimize": "k", "target_beta": 2}
    assert fm.run(study | {"design": design})["design"]["feasible"] == 0


@pytest.mark.parametrize("method", ["form", "sorm", "auto"])
def test_an_unchecked_beta_says_so_where_it_is_shown(method):
    study = {"grid": {"k": [2, 3]}, "random": {"x": STANDARD}, "limit_states": {"g": "k - x"}}
    results = fm.run(study | {"reliability": {"method": method, "target_beta": 2.5}})
    rows = [entry.where for entry in ReliabilityChapter(results).findings() if not isinstance(entry, str)]
    titles = [figure(results).get_title("left") for figure in (fm.plot.beta_curves, fm.plot.importance)]
    assert {"unchecked" in text for text in (told(results), *rows, *titles)} == {method != "auto"}


@pytest.mark.slow
@pytest.mark.parametrize("method", ["auto", "importance"])
def test_a_discrete_variable_is_sampled(method):
    found = reliability("0.5 + 2*n - x", {"n": PLIES, "x": STANDARD}, method=method)
    assert found["pf"] == approx(np.array([1e-4, 99e-4, 0.99]) @ stats.norm.sf([0.5, 2.5, 4.5]), rel=0.12)
    assert word(found["status"]) == "ok" and word(found["method"]) != "form" and found["design_point"].isnull().all()


@pytest.mark.parametrize("method", ["form", "sorm"])
def test_form_refuses_a_discrete_variable_only_where_it_reaches_the_limit_state(method):
    study = {"random": {"n": PLIES, "x": STANDARD}, "outputs": {"y": "n"}, "reliability": {"method": method}}
    assert "reads the discrete n" in faults(study | {"limit_states": {"g": "y - x"}})
    study |= {"limit_states": {"g": "3 - x"}, "uncertainty": {"outputs": ["y"], "samples": 64}}
    assert last_state(study)["beta"] == approx(3)
