"""Rankings against closed forms: Morris's effects, the floor of δ and PAWN, Sobol's limits, and stepped inputs."""

from itertools import combinations

import numpy as np
import pytest
from pytest import approx
from SALib.analyze import delta, pawn
from scipy import integrate, stats
from support import STANDARD, faults, warnings_of, word

import ferromodel as fm
from ferromodel.probability import sensitivity as estimators
from ferromodel.probability import slicing
from ferromodel.probability.streams import unit_cube
from ferromodel.report.chapters.sensitivity.chapter import RandomVariablesChapter

UNIT = {"dist": "uniform", "lower": 0, "upper": 1}
ANGLE = {"dist": "uniform", "lower": -np.pi, "upper": np.pi}
NORMALS = dict.fromkeys("abc", STANDARD)
METHODS = ["sobol", "morris", "delta", "pawn"]


def run(y, tables, **options):
    return fm.run(tables | {"outputs": {"y": y}, "sensitivity": options})


def indices(y, tables, **options):
    group = "sensitivity" if "random" in tables else "grid_sensitivity"
    return run(y, tables, **options)[group].dataset.sel(output="y")


def told(results):
    return " ".join(RandomVariablesChapter(results).sentences())


def normal_delta(rho):
    """δ of a normal input that has the correlation rho with a normal output."""
    x = stats.norm.ppf((np.arange(400) + 0.5) / 400)[:, None]
    y = np.linspace(-7, 7, 1401)
    return integrate.simpson(abs(stats.norm.pdf(y) - stats.norm.pdf(y, rho * x, (1 - rho**2) ** 0.5)), x=y).mean() / 2


@pytest.mark.parametrize("levels", [2, 4, 8, 16])
def test_morris_gives_the_slopes_of_a_plane(levels):
    found = indices("a - 2*b + 3*c", {"random": dict.fromkeys("abc", UNIT)}, method="morris", levels=levels)
    assert found["mu"].values == approx([1, -2, 3]) and found["sigma"].values == approx(0, abs=1e-9)


def test_morris_divides_by_the_step_between_interior_quantiles():
    found = indices("a", {"random": {"a": STANDARD}}, method="morris")
    assert found["mu_star"].item() == approx((stats.norm.ppf(5 / 8) - stats.norm.ppf(1 / 8)) / 0.5)


@pytest.mark.parametrize("levels", [4, 6, 8, 16])
def test_morris_sees_an_effect_that_repeats_at_half_the_range(levels):
    tables = {"random": dict.fromkeys("abc", ANGLE)}
    found = indices("sin(a) + 7*sin(b)^2 + 0.1*c^4*sin(a)", tables, method="morris", levels=levels, samples=1024)
    y = 7 * np.sin(np.linspace(-np.pi, np.pi, levels)) ** 2
    pairs = [(0, 2), (1, 3)] if levels == 4 else combinations(range(levels), 2)
    exact = np.mean([abs(y[j] - y[i]) * (levels - 1) / (j - i) for i, j in pairs])
    b = found.sel(parameter="b")
    assert b["mu_star"] == approx(exact, abs=1.5 * b["mu_star_conf"].item() + 1e-9) and b["rank"] < 3


@pytest.mark.parametrize("odd_one", [0, 3, 7])
def test_morris_visits_every_value_of_an_axis(odd_one):
    grid = {"grid": {"k": list(range(8)), "x": [29, 30, 31], "fixed": [5]}}
    found = indices(f"x + fixed + where(k == {odd_one}, 17, 0)", grid, method="morris", samples=1024)
    exact = sum(17 * 7 / abs(k - odd_one) for k in range(8) if k != odd_one) / 28
    assert found["mu_star"][0] == approx(exact, abs=1.5 * found["mu_star_conf"][0].item())
    assert found["mu_star"].values[1:] == approx([2, 0])


def test_delta_holds_its_closed_form_and_ranks_nothing_under_the_floor():
    results = run("3*a + b + 0*c + 0*d", {"random": NORMALS | {"d": STANDARD}}, method="delta")
    found = results["sensitivity"].dataset.sel(output="y")
    exact = [normal_delta(3 / 10**0.5), normal_delta(1 / 10**0.5), 0, 0]
    assert found["delta"].values == approx(exact, abs=0.02) and np.all(
        abs(found["delta"] - exact) <= found["delta_conf"]
    )
    assert found["rank"].values.tolist() == [1, 2, 3, 3] and found["tied"].values.tolist() == [0, 0, 1, 1]
    assert "then c" not in told(results) and "2 cannot be told from a dummy" in told(results)


def test_pawn_draws_its_floor_and_its_interval_reaches_zero_under_it():
    results = run("3*a + b + 0*c", {"random": NORMALS}, method="pawn")
    found = results["sensitivity"].dataset.sel(output="y")
    assert (found["median"] > found["dummy_floor"]).values.tolist() == [True, True, False]
    assert found["median"][2] <= found["median_conf"][2] and "then c" not in told(results)
    assert "dummy" in " ".join(text.get_text() for text in fm.plot.sensitivity(results).get_legend().get_texts())


def test_batched_delta_and_pawn_equal_salib_in_every_cell():
    design = estimators.SamplingDesign("pawn", (0, 1), 1000, 0)
    cube = estimators.draw(design)
    y = np.array([np.sin(6 * cube[0]) + cube[1], np.round(3 * cube[0] + cube[1])])
    ours = estimators.analyse(design, cube, y)
    mapped = slicing.normal_scores(y)
    slices = slicing.delta_slices(cube[0])
    for cell in range(2):
        theirs = pawn.analyze(unit_cube(2), cube.T, y[cell])
        for name in ("minimum", "mean", "median", "maximum", "CV"):
            assert ours[name][cell] == approx(theirs[name], abs=1e-12)
        grid = np.linspace(mapped.min(), mapped.max(), 100)
        theirs = delta.calc_delta(mapped[cell], grid, cube[0], np.linspace(0, 1000, slices.max() + 2))
        assert slicing.plischke(mapped, slices)[cell] == approx(theirs, abs=1e-12)


@pytest.mark.parametrize("method", ["delta", "pawn", "morris"])
def test_a_cell_has_the_same_indices_in_any_block(method):
    study = {"grid": {"k": [1, 2, 3]}, "random": NORMALS, "outputs": {"y": "k*a + b + c*c"}}
    study["sensitivity"] = {"method": method, "samples": 256}
    assert fm.run(study, block_size=1)["sensitivity"].identical(fm.run(study, block_size=3)["sensitivity"])


@pytest.mark.parametrize("second_order", [False, True])
def test_one_group_holds_all_the_variance(second_order):
    options = {"samples": 1024, "groups": {"all": list("abc")}, "second_order": second_order}
    found = indices("a + 3*b + 3*c", {"random": NORMALS}, **options)
    assert [found["S1"].item(), found["ST"].item()] == approx([1, 1], abs=0.02)


def test_one_group_under_morris_moves_all_its_members():
    found = indices("a + 3*b", {"random": dict.fromkeys("ab", UNIT)}, method="morris", groups={"all": ["a", "b"]})
    assert found["mu_star"].item() == approx((4 + 2) / 2, abs=0.2)


@pytest.mark.parametrize("y", ["a + b > 5.3", "a + b < 5.3", "exp(4*a + b)"])
def test_sobol_gives_no_indices_that_a_few_samples_carry(y):
    results = run(y, {"random": dict.fromkeys("ab", STANDARD)})
    assert word(results["sensitivity"]["status"]) == "too_few_differ" and results["sensitivity"]["ST"].isnull().all()
    assert "too few samples" in warnings_of(results)


def test_sobol_ranks_an_event_that_is_common_enough():
    found = indices("a + b > 3.5", {"random": dict.fromkeys("ab", STANDARD)})
    p = stats.norm.sf(3.5 / 2**0.5)
    both = integrate.quad(lambda a: stats.norm.pdf(a) * stats.norm.sf(3.5 - a) ** 2, -9, 9)[0]
    assert np.all(abs(found["ST"] - (p - both) / (p - p * p)) <= found["ST_conf"])


def test_correlation_may_lie_inside_a_group_but_not_across_groups():
    tables = {"random": NORMALS, "correlation": [{"between": ["a", "b"], "rho": 0.5}]}
    assert indices("a + b + c", tables, groups={"ab": ["a", "b"]})["S1"].values == approx([0.75, 0.25], abs=0.01)
    assert indices("a + b + c", tables, groups={"ab": ["a", "b"]}, method="morris")["rank"].values.tolist() == [1, 2]
    across = tables | {"outputs": {"y": "a + b + c"}, "sensitivity": {"groups": {"ac": ["a", "c"]}}}
    assert "a and b are correlated" in faults(across)


def test_sentences_and_figures_say_what_they_leave_out():
    tables = {"grid": {"k": [1, 2]}, "random": {f"x{i}": STANDARD for i in range(17)}}
    y = "k*x0 + " + " + ".join(f"x{i}" for i in range(1, 17))
    results = fm.run(
        tables | {"limit_states": {"g": f"9 + {y}"}, "sensitivity": {"samples": 64}, "reliability": {"method": "form"}}
    )
    assert "14 more" in told(results)
    for figure, shown in ((fm.plot.sensitivity, 15), (fm.plot.ranking_shift, 6), (fm.plot.importance, 15)):
        assert f"top {shown} of 17" in " ".join(figure(results).get_title("left").split())


# y is 0 or 10 by a stepped input, plus a uniform one of range 1: the two halves of y never overlap.
STEPPED = {
    "discrete": (
        "10*n + x",
        {"random": {"n": {"dist": "discrete", "values": [0, 1], "weights": [2, 1]}, "x": UNIT}},
    ),
    "words": (
        "where(n == 'store', 10, 0) + x",
        {"grid": {"n": ["office", "store", "home"], "x": {"start": 0, "stop": 1, "num": 101}}},
    ),
    "cases": (
        "p * q + x",
        {
            "grid": {
                "n": [{"name": "A", "p": 0, "q": 1}, {"name": "B", "p": 2, "q": 5}, {"name": "C", "p": 3, "q": 0}],
                "x": {"start": 0, "stop": 1, "num": 101},
            }
        },
    ),
}


@pytest.mark.slow
@pytest.mark.parametrize("kind", STEPPED)
@pytest.mark.parametrize("method", METHODS)
def test_stepped_inputs_rank_beside_continuous_ones(kind, method):
    found = indices(*STEPPED[kind], method=method)
    exact = {
        "sobol": (200 / 9) / (200 / 9 + 1 / 12),
        # The mean change between two draws, over the mean move: 1/3 for any two draws, 2/3 between three words.
        "morris": 10 * (4 / 9) * 3 if kind == "discrete" else 10 * (2 / 3) / (2 / 3),
        "delta": 2 * (1 / 3) * (2 / 3),
        "pawn": 1 / 3,
    }[method]
    key = found.attrs["ranked_by"]
    assert found[key][0] == approx(exact, abs=max(found[f"{key}_conf"][0].item(), 0.005))
    assert found[key][0] == approx(exact, rel=0.12)
    if method in ("sobol", "morris"):  # by δ and PAWN, x tells much too: it narrows y to two points
        assert found["rank"].values.tolist() == [1, 2]


@pytest.mark.parametrize("method", METHODS)
def test_a_weak_discrete_variable_ranks_under_a_strong_continuous_one(method):
    step = {"dist": "discrete", "values": [1, 2, 3], "weights": [1, 2, 1]}
    found = indices("n + 2*a + 0*idle", {"random": {"n": step, "a": STANDARD, "idle": step}}, method=method)
    assert found["rank"].values.tolist() == [2, 1, 3]
