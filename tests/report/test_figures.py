"""The data that each kind of figure draws, against studies that are solved by hand. Nothing is rendered."""

import closed_forms as forms
import numpy as np
import pytest
from matplotlib.container import BarContainer
from matplotlib.figure import Figure
from matplotlib.patches import Circle
from pytest import approx
from scipy import stats
from support import STANDARD

import ferromodel as fm
from ferromodel.report import findings


def draw(kind, results, *subject, **options):
    return getattr(fm.plot, kind)(results, *subject, ax=Figure(figsize=(12, 4)).subplots(), **options)


def curves(ax):
    """The x and the y of each line, by its label."""
    return {line.get_label(): np.array(line.get_data(), dtype=float) for line in ax.lines}


def near(*rows, **tolerance):
    return approx(np.array(rows, dtype=float), nan_ok=True, **tolerance)


def bar_lengths(ax):
    return [[bar.get_width() for bar in bars] for bars in ax.containers if isinstance(bars, BarContainer)]


def ticks(axis):
    return [label.get_text() for label in axis.get_ticklabels()]


def tiles(ax):
    return {text.get_position(): text.get_text() for text in ax.texts}


def slice_named(ax):
    return ax.get_title("left").partition("\nat ")[2]


@pytest.fixture(scope="module")
def plane():
    return fm.run(forms.PLANE)


@pytest.fixture(scope="module")
def sized():
    return fm.run(forms.SIZED)


@pytest.fixture(scope="module")
def additive():
    return fm.run(forms.ADDITIVE)


def test_a_response_runs_along_the_strongest_axes_through_the_middle_of_the_rest():
    grid = {"weak": [0, 1, 2], "strong": [2, 1], "long": [3, 1, 2]}
    ax = draw("response", fm.run({"grid": grid, "outputs": {"y": "weak + 100 * strong + 10 * long"}}))
    assert curves(ax) == {"1": near([1, 2, 3], [111, 121, 131]), "2": near([1, 2, 3], [211, 221, 231])}
    assert (ax.get_xlabel(), slice_named(ax), ax.get_xscale()) == ("long", "weak = 1", "linear")


def test_an_infinite_value_is_an_arrowhead_and_no_point():
    ax = draw("response", fm.run({"grid": {"p": [0, 1, 2]}, "outputs": {"y": "1 / p"}}))
    finite, infinite = ax.lines
    assert finite.get_ydata() == approx([np.nan, 1, 0.5], nan_ok=True)
    assert (infinite.get_label(), infinite.get_marker(), list(infinite.get_xdata())) == ("at ∞", "^", [0])


@pytest.mark.parametrize(
    ("values", "scale"), [([1, 10, 1000], "log"), ([1, 500, 1000], "linear"), ([1, 5, 90], "linear")]
)
def test_only_a_wide_and_crowded_axis_is_logarithmic(values, scale):
    assert draw("response", fm.run({"grid": {"p": values}, "outputs": {"y": "p"}})).get_xscale() == scale


def test_points_are_joined_only_where_values_lie_between_them():
    results = fm.run(forms.BEAMS | {"grid": {"steel_area": [600, 900], "code": ["aci318", "sni2002"]}})
    for output, x, line in (
        ("moment_capacity", "steel_area", "-"),
        ("moment_capacity", "code", "None"),
        ("failure_mode", "steel_area", "None"),
    ):
        assert draw("response", results, output, x=x).lines[0].get_linestyle() == line


def test_flagged_cells_are_ringed_and_starred():
    """9000 mm² is far past the balanced area, so that steel does not yield."""
    results = fm.run(forms.BEAMS | {"grid": {"steel_area": [600, 9000], "span": [4000]}})
    ax = draw("response", results, "moment_capacity", x="steel_area")
    response, rings = ax.lines
    assert response.get_ydata()[0] == approx(forms.block_moment(600))
    assert rings.get_label().startswith("flagged:\n") and rings.get_xydata() == approx(response.get_xydata()[1:])
    ax = draw("response_map", results, "failure_mode", x="steel_area", y="span")
    assert tiles(ax) == {(0, 0): "crushing", (1, 0): "crushing\nbefore\nyield*"}


def test_beta_curves_and_their_target(plane):
    assert curves(draw("beta_curves", plane)) == {
        "0": near([1, 3, 4], [1, 3, 4]),
        "0.25": near([1, 3, 4], [1.25, 3.25, 4.25]),
        "target β = 3.1": near([0, 1], [3.1, 3.1]),
    }


def test_beta_curves_run_through_the_lowest_beta():
    study = forms.PLANE | {"limit_states": {"g": "k + m + n - a"}}
    study["grid"] = study["grid"] | {"n": [2, 1, 0.5]}
    ax = draw("beta_curves", fm.run(study), x="k", color="m")
    assert curves(ax)["0"][1] == approx([1.5, 3.5, 4.5]) and slice_named(ax) == "n = 0.5"


def test_a_beta_map_draws_the_line_between_cells_that_pass_and_fail(plane):
    ax = draw("beta_map", plane, x="k", y="m")
    assert tiles(ax) == {(0, 0): "1", (1, 0): "3", (2, 0): "4", (0, 1): "1.25", (1, 1): "3.25", (2, 1): "4.25"}
    assert (ticks(ax.xaxis), ticks(ax.yaxis)) == (["1", "3", "4"], ["0", "0.25"])
    edges = [segment.tolist() for lines in ax.collections for segment in lines.get_segments()]
    assert edges == [[[0.5, 0.5], [0.5, 1.5]], [[1.5, -0.5], [1.5, 0.5]], [[0.5, 0.5], [1.5, 0.5]]]
    assert ax.images[0].get_clim() == approx((1, 5.2))  # centred on the target


def test_a_response_map(plane):
    image = draw("response_map", plane, "g", x="m", y="k").images[0]
    assert np.asarray(image.get_array()) == near([1, 1.25], [3, 3.25], [4, 4.25]) and image.origin == "lower"


def test_importance_factors_of_the_least_reliable_cell(plane):
    ax = draw("importance", plane)
    assert ticks(ax.yaxis) == ["b", "a"] and bar_lengths(ax) == near([0.64, 0.36]) and ax.yaxis_inverted()
    assert ax.get_title("left") == "Importance factors: g, β = 1\nat k = 1, m = 0"
    assert "β = 4\n" in draw("importance", plane, at={"k": 4}).get_title("left")


def test_convergence_has_the_binomial_interval():
    ax = draw("convergence", fm.run(forms.PLANE | {"reliability": {"method": "monte_carlo", "samples": 2**14}}))
    estimates, _, (intervals,) = ax.containers[0]
    n, pf = np.array(estimates.get_data(), dtype=float)
    error = np.sqrt(pf * (1 - pf) / n)
    assert n[-1] == 2**14 and n[1:] == approx(2 * n[:-1]) and np.all(abs(pf - stats.norm.sf(1)) < 4 * error)
    assert near(pf - 1.96 * error, pf + 1.96 * error) == np.array(intervals.get_segments())[..., 1].T
    assert slice_named(ax).startswith("k = 1, m = 0")


def test_convergence_of_the_default_method_doubles_its_samples_up_to_16384(plane):
    """On a plane every step is exact. The search for the design point costs the same at each."""
    n, pf = np.array(draw("convergence", plane).containers[0][0].get_data(), dtype=float)
    assert np.diff(n)[-3:].tolist() == [2048, 4096, 8192] and pf == approx(stats.norm.sf(1))


def test_a_histogram_of_a_normal_output():
    ax = draw("histogram", fm.run(forms.SCATTERED), at={"k": 2})
    exact = stats.norm(20, 4)
    shares, edges, _ = ax.patches[0].get_data()
    assert shares == approx(np.diff(exact.cdf(edges)), abs=2e-3)
    assert [line.get_label().split(":")[0] for line in ax.lines] == ["mean", "5 %", "50 %", "95 %"]
    assert [line.get_xdata()[0] for line in ax.lines] == approx([20, *exact.ppf([0.05, 0.5, 0.95])], rel=2e-3)


def test_sobol_bars_and_interactions():
    """The variances of a, 2 b and 3 a c are 1, 4 and 9."""
    study = {"random": dict.fromkeys("abc", STANDARD), "outputs": {"y": "a + 2*b + 3*a*c"}}
    results = fm.run(study | {"sensitivity": {"samples": 2**12, "second_order": True}})
    ax = draw("sensitivity", results)
    assert [name.strip(" ≈") for name in ticks(ax.yaxis)] == ["a", "c", "b"] and ticks(ax.yaxis)[2] == "b"
    assert bar_lengths(ax) == near([10 / 14, 9 / 14, 4 / 14], [1 / 14, 0, 4 / 14], abs=0.02)
    assert [text.get_text() for text in ax.get_legend().texts] == ["total", "first order"]
    ax = draw("interactions", results)
    pairs = ax.images[0].get_array().filled(np.nan)
    assert pairs == near([np.nan, 9 / 14, 0], [9 / 14, np.nan, 0], [0, 0, np.nan], abs=0.02)
    assert {place for place, text in tiles(ax).items() if "*" in text} == {(0, 1), (1, 0)}


def test_the_morris_plane_of_a_linear_output():
    """Over the range of a uniform variable, each elementary effect of a linear output is its slope."""
    uniform = {"dist": "uniform", "lower": 0, "upper": 1}
    study = {"random": {"a": uniform, "b": uniform}, "outputs": {"y": "4*a - 8*b"}}
    ax = draw("morris", fm.run(study | {"sensitivity": {"method": "morris", "samples": 8}}))
    points = {bars.get_label(): bars[0].get_xydata()[0].tolist() for bars in ax.containers}
    assert points == {"b": approx([8, 0]), "a": approx([4, 0])}


def test_the_ranking_along_an_axis(additive):
    k = np.array([3, 4, 5])
    drawn = curves(draw("ranking_shift", additive))
    assert list(drawn) == ["c", "b", "a", "d"]
    for name, variance in (("c", k * k), ("b", 4), ("a", 1), ("d", 0)):
        assert drawn[name] == near(k, variance / (5 + k * k), abs=0.005)


def test_specimens_against_their_predictions(tmp_path):
    study = forms.specimens(tmp_path, np.append(forms.RATIOS, 0.9), x=[1, 2, 3, 4, 2], seen=list("ppqqp"))
    study["tests"]["mode"] = "seen"
    results = fm.run(study)
    ax = draw("measured_predicted", results)
    drawn = curves(ax)
    x, y = drawn.pop("equal")
    assert x == approx(y) and x[0] < 10 and x[1] > 48
    assert drawn == {"p": near([10, 20], [11, 18]), "q": near([30, 40], [39, 48]), "flagged": near([20], [18])}
    assert ax.get_title("left") == f"y: n = 5, bias 1.080, cov {stats.variation([*forms.RATIOS, 0.9], ddof=1):.3g}"
    drawn = curves(draw("residuals", results))
    assert drawn["q"] == near([30, 40], [1.3, 1.2]) and drawn["bias"][1] == approx(1.08)
    assert curves(draw("residuals", results, x="x"))["q"] == near([3, 4], [1.3, 1.2])


def test_beta_before_and_after_a_calibration():
    assert curves(draw("calibration", fm.run(forms.FACTORED))) == {
        "before\nphi = 1.12": near([0, 2], [1, 3]),
        "after\nphi = 1": near([0, 2], [2, 4], abs=1e-3),
        "target β = 3": near([0, 1], [3, 3]),
    }


def test_the_feasible_region_shows_the_least_margin(sized):
    size = np.array([3, 4, 5, 6])
    least = [np.minimum(5.5 / size - 1, (size - load) / 2.5 - 1) for load in (1, 2, 5)]
    assert np.asarray(draw("feasible_region", sized).images[0].get_array()) == near(*least)
    assert near(size, least[1]) == draw("feasible_region", sized, at={"load": 2}).lines[0].get_xydata().T


def test_cost_against_beta(sized):
    assert curves(draw("cost_beta", sized, at={"load": 1})) == {
        "passes all": near([40, 50], [3, 4]),
        "fails a check": near([30, 60], [2, 5]),
        "chosen": near([40], [3]),
        "target β = 2.5": near([0, 1], [2.5, 2.5]),
    }
    assert curves(draw("cost_beta", sized, at={"load": 5}))["nearest miss"] == near([60], [1])


def test_curves_end_at_the_capacity_and_a_measurement_takes_its_curves_colour():
    measured = {"label": "B1", "at": {"steel_area": 900}, "load": [0, "50 kN"], "deflection": [0, 7]}
    study = forms.BEAMS | {"inputs": forms.BEAMS["inputs"] | {"span": 4000}, "curves": {"measured": [measured]}}
    results = fm.run(study)
    drawn = curves(draw("moment_curvature", results))
    assert list(drawn) == ["600", "900"]
    for area in (600, 900):
        stored = results["curves"].dataset.sel(steel_area=area)
        assert drawn[str(area)] == near(stored["curvature"], stored["moment"] / 1e6)
        assert drawn[str(area)][1].max() == approx(forms.block_moment(area), rel=0.02)
    ax = draw("load_deflection", results)
    light, heavy, readings = ax.lines
    assert near(stored["deflection"], stored["load"] / 1e3) == heavy.get_xydata().T
    assert readings.get_xydata() == near([0, 0], [7, 50]) and readings.get_label() == "B1"
    assert readings.get_color() == heavy.get_color() != light.get_color()
    assert (ax.get_xlabel()[-4:], ax.get_ylabel()[-4:]) == ("(mm)", "(kN)")


def test_the_section_is_drawn_to_scale():
    inputs = forms.BEAMS["inputs"] | {
        "bar_count": 4,
        "frp_layers": 2,
        "frp_width": 120,
        "repair_thickness": 30,
        "repair_fc": 40,
    }
    ax = draw("section", fm.run(forms.BEAMS | {"inputs": inputs}))
    outline, repair, *bars = ax.patches
    assert outline.get_bbox().bounds == (0, 0, 200, 400) and repair.get_bbox().bounds == (0, 370, 200, 30)
    assert [bar.center for bar in bars] == [(25, 350), (75, 350), (125, 350), (175, 350)]
    assert sum(np.pi * bar.radius**2 for bar in bars) == approx(600) and ax.yaxis_inverted()
    assert curves(ax)["FRP, 2 × 120 mm"][0] == approx([40, 160])


def test_flanges_and_added_parts_are_drawn_where_they_lie():
    beam = dict(width=200, height=400, depth=350, steel_area=600, fc=25, fy=400, top_steel_area=300, frp_layers=1)
    beam |= dict(flange_width=800, flange_thickness=100, jacket_thickness=25, v_f=0.02)
    study = {"format": 2, "model": "member", "sweep": {"outputs": ["moment_capacity"]}}

    def extents(**inputs):
        ax = draw("section", fm.run(study | {"inputs": beam | inputs}))
        outline, *_, jacket = (patch.get_path().get_extents().extents.tolist() for patch in ax.patches)
        return outline, jacket, curves(ax)["FRP, 1 × 200 mm"][1][0]

    assert extents(jacket_height=250) == ([-300, 0, 500, 400], [-25, 150, 225, 425], approx(400, abs=5))
    assert extents(bending="hogging", flange_sides=1) == ([0, 0, 800, 400], [0, -25, 200, 0], approx(0, abs=5))


def test_bars_of_unknown_number_are_a_strip_of_their_area():
    _, strip = draw("section", fm.run(forms.BEAMS)).patches
    assert not isinstance(strip, Circle) and strip.get_center() == approx([100, 350])
    assert strip.get_width() * strip.get_height() == approx(600)


def test_a_run_asks_for_the_figures_that_its_axes_and_method_allow(plane, sized, additive):
    def kinds(results):
        return [drawing.kind for drawing in findings.default_figures(results)]

    assert kinds(plane)[:4] == ["response", "beta_curves", "beta_map", "importance"]
    assert kinds(sized) == ["response", "feasible_region", "cost_beta"]
    assert kinds(additive) == ["response", "sensitivity", "ranking_shift"]
    sampled = {"limit_states": {"g": "k - a"}, "reliability": {"method": "monte_carlo", "samples": 1000}}
    assert kinds(fm.run(forms.PLANE | sampled)) == ["response", "beta_curves", "convergence"]
