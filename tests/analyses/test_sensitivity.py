import warnings

import numpy as np
import pytest
from pytest import approx
from SALib.analyze import delta, morris, pawn, sobol
from scipy.special import ndtri
from support import STANDARD, faults, warnings_of, word

import ferromodel as fm
from ferromodel.probability import sensitivity as estimators
from ferromodel.probability.streams import Stream, derived_seed, unit_cube

ANGLES = dict.fromkeys(["x1", "x2", "x3"], {"dist": "uniform", "lower": -np.pi, "upper": np.pi})
ISHIGAMI = "sin(x1) + 7*sin(x2)**2 + 0.1*x3**4*sin(x1)"
G = "*".join(f"(abs(4*x{i} - 2) + {a})/{1 + a}" for i, a in enumerate([0, 1, 4.5, 9, 99, 99, 99, 99]))
BEAM = {
    name: {"dist": dist, "mean": mean, "std": std}
    for name, dist, mean, std in [
        ("theta", "lognormal", 1, 0.1),
        ("w", "gumbel", 10, 3),
        ("L", "normal", 4000, 20),
        ("E", "lognormal", 30000, 4500),
        ("b", "uniform", 300, 40 / 12**0.5),
        ("h", "lognormal", 400, 16),
    ]
}


def run(y, random, **options):
    return fm.run({"random": random, "outputs": {"y": y}, "sensitivity": options})


def indices(y, random, **options):
    return run(y, random, **options)["sensitivity"].dataset.sel(output="y")


def ishigami(cube):
    x = 2 * np.pi * cube - np.pi
    return np.sin(x[0]) + 7 * np.sin(x[1]) ** 2 + 0.1 * x[2] ** 4 * np.sin(x[0])


@pytest.mark.parametrize(
    ("y", "random", "first", "total"),
    [
        (ISHIGAMI, ANGLES, [0.313905, 0.442411, 0], [0.557589, 0.442411, 0.243684]),
        (
            G,
            {f"x{i}": {"dist": "uniform", "lower": 0, "upper": 1} for i in range(8)},
            [0.716192, 0.179048, 0.023676, 0.007162, *[7.2e-5] * 4],
            [0.787144, 0.242198, 0.034317, 0.01046, *[1.05e-4] * 4],
        ),
        (
            "theta*5*w*L**4/(32*E*b*h**3)",
            BEAM,
            [0.069377, 0.624396, 0.002775, 0.156099, 0.010315, 0.100545],
            [0.078591, 0.655409, 0.003174, 0.174669, 0.011784, 0.113394],
        ),
    ],
)
def test_closed_form_indices(y, random, first, total):
    found = indices(y, random)
    assert found["S1"].values == approx(first, abs=0.01) and found["ST"].values == approx(total, abs=0.01)


def test_second_order_and_groups():
    assert indices(ISHIGAMI, ANGLES, second_order=True)["S2"].sel(parameter="x3", other="x1") == approx(
        0.243684, abs=0.01
    )
    found = indices(ISHIGAMI, ANGLES, groups={"outer": ["x1", "x3"]})
    assert found["parameter"].values.tolist() == ["outer", "x2"] and found["S1"].values == approx(
        [0.557589, 0.442411], abs=0.01
    )


@pytest.mark.parametrize("groups", [(0, 1, 2), (0, 1, 0)])
def test_batched_sobol_equals_salib_with_its_intervals(groups):
    design = estimators.SamplingDesign("sobol", groups, 256, 0, second_order=True)
    y = ishigami(estimators.draw(design))
    ours = estimators.analyse(design, None, np.array([y, 1e9 + 1e6 * y]))
    theirs = sobol.analyze(unit_cube(3, groups), y.reshape(-1, 256).T.ravel(), seed=derived_seed(0, Stream.BOOTSTRAP))
    for name in design.names:
        known = np.isfinite(theirs[name])
        assert ours[name][0][known] == approx(theirs[name][known], abs=1e-10) == ours[name][1][known]


def test_batched_morris_equals_salib():
    levels = 4
    design = estimators.SamplingDesign("morris", (0, 1, 2), 200, 0, levels=levels)
    cube = estimators.draw(design)
    ours = estimators.analyse(design, cube, ishigami(cube)[None])
    theirs = morris.analyze(unit_cube(3), np.ascontiguousarray(cube.T), ishigami(cube), num_levels=levels, seed=1)
    for name in ("mu", "mu_star", "sigma"):
        assert ours[name][0] == approx(np.asarray(theirs[name]), abs=1e-9)
    assert ours["mu_star_conf"][0] == approx(np.asarray(theirs["mu_star_conf"]), rel=0.3, abs=1e-9)


@pytest.mark.slow
def test_pawn_and_delta_agree_with_salib():
    design = estimators.SamplingDesign("pawn", (0, 1, 2), 2048, 0)
    cube = estimators.draw(design)
    assert estimators.analyse(design, cube, ishigami(cube)[None])["median"][0] == approx(
        pawn.analyze(unit_cube(3), cube.T, ishigami(cube))["median"]
    )
    y = np.array([2, 1, 0.3]) @ ndtri(cube)
    with warnings.catch_warnings():
        theirs = delta.analyze(unit_cube(3), cube.T, y, num_resamples=5, seed=1, method="delta")["delta_raw"]
    assert estimators.analyse(estimators.SamplingDesign("delta", (0, 1, 2), 2048, 0), cube, y[None])["delta"][
        0
    ] == approx(theirs, abs=0.05)


@pytest.mark.slow
@pytest.mark.parametrize("method", estimators.RANKED_BY)
def test_every_method_ranks_unbounded_inputs_repeatably_and_leaves_global_state_alone(method):
    before = np.random.get_state()[1].copy(), warnings.formatwarning  # noqa: NPY002
    random = {"a": STANDARD, "b": {"dist": "gumbel", "mean": 0, "std": 1}, "c": STANDARD}
    first, second = (indices("a + 4*b + 0*c", random, method=method, samples=2048) for _ in range(2))
    assert first.identical(second) and first["rank"].values.tolist() == [2, 1, 3]
    assert np.array_equal(before[0], np.random.get_state()[1]) and before[1] is warnings.formatwarning  # noqa: NPY002


def test_ties_are_reported():
    assert indices("3*a + b + c", dict.fromkeys("abc", STANDARD), samples=1024)["tied"].values.tolist() == [0, 1, 1]


def test_an_undefined_output_names_its_inputs():
    results = run("sqrt(a + 3) + b", dict.fromkeys("ab", STANDARD))
    found = results["sensitivity"].dataset.sel(output="y")
    assert word(found["status"]) == "undefined" and found["ST"].isnull().all() and found["undefined_at"][0] < -3
    assert "a = -3" in warnings_of(results)


def test_round_off_is_a_constant():
    results = run("(a + 0.1) - a", {"a": STANDARD})
    assert word(results["sensitivity"]["status"]) == "constant" and "is constant" in warnings_of(results)


@pytest.mark.parametrize("method", ["sobol", "morris"])
def test_correlated_inputs_point_to_delta_and_pawn(method):
    study = {
        "random": dict.fromkeys("abc", STANDARD),
        "outputs": {"y": "a + 0*b + 0*c"},
        "correlation": [{"between": ["a", "b"], "rho": 0.8}],
    }
    assert '"delta" or "pawn"' in faults(study | {"sensitivity": {"method": method}})
    assert fm.run(study | {"sensitivity": {"method": "pawn", "samples": 1000}})["sensitivity"][
        "rank"
    ].values.tolist() == [[1, 2, 3]]


def test_samples_are_rounded_up_aloud():
    assert "rounded up from 1,000 to 1,024" in warnings_of(run("a", {"a": STANDARD}, samples=1000))


def test_axes_are_sampled_from_their_own_values():
    study = {
        "grid": {"layers": [0, 1, 4], "v": [0.0, 2.0]},
        "outputs": {"y": "layers + v + 100 * abs(sin(pi * layers))"},
    }
    found = fm.run(study | {"sensitivity": {"over": "grid"}})["grid_sensitivity"]
    assert found["S1"].values[0] == approx(np.array([26 / 9, 1]) / (35 / 9), abs=0.005)


def test_a_limit_state_is_ranked_in_each_cell():
    study = {
        "grid": {"k": [1, 3]},
        "random": dict.fromkeys("ab", STANDARD),
        "limit_states": {"g": "5 - k*a - b"},
        "sensitivity": {"outputs": "g"},
    }
    assert fm.run(study)["sensitivity"]["ST"].sel(parameter="a", output="g").values == approx([0.5, 0.9], abs=0.005)
