"""Figures in Indonesian, and with the user's own labels, size and marks."""

import ast
import re
import string

import numpy as np
import pytest
from matplotlib.figure import Figure
from matplotlib.image import imread
from matplotlib.text import Text
from pytest import approx
from support import BEAM, ROOT, SERVICE, faults

import ferromodel as fm
from ferromodel.analyses.shared.labelling import words
from ferromodel.models import MODELS
from ferromodel.models.curve_outputs import CURVE_OUTPUTS
from ferromodel.probability.limit_state import Status
from ferromodel.report import wording

CATALOGUE = wording.catalogue()
# Meanings of result variables, which reach `tr` by way of their arrays.
OF_RESULTS = {*(spec.meaning for spec in CURVE_OUTPUTS.values()), "Study", "Mean", "Standard deviation"}


def phrases_in_the_source():
    for path in (ROOT / "ferromodel").rglob("*.py"):
        for node in ast.walk(ast.parse(path.read_text(encoding="utf-8"))):
            is_tr = isinstance(node, ast.Call) and ast.unparse(node.func) in ("tr", "wording.tr")
            if is_tr and isinstance(node.args[0], ast.Constant):
                yield node.args[0].value


@pytest.mark.slow
def test_the_catalogue_has_every_phrase_with_its_fields_and_no_other():
    def fields(text):
        return sorted((name, spec) for _, name, spec, _ in string.Formatter().parse(text) if name)

    assert set(CATALOGUE["phrases"]) == {*phrases_in_the_source(), *OF_RESULTS}
    assert [text for text, other in CATALOGUE["phrases"].items() if fields(text) != fields(other)] == []


def test_the_catalogue_has_every_quantity_flag_and_category():
    assert set(CATALOGUE["quantities"]) >= {
        name for model in MODELS.values() for name in (*model.inputs, *model.outputs)
    }
    categories = {word for model in MODELS.values() for spec in model.outputs.values() for word in spec.choices}
    assert set(CATALOGUE["words"]) >= {
        *categories,
        *words(Status),
        *(flag for m in MODELS.values() for flag in m.flag_bits),
    }


def texts(draw, results, *arguments, **options):
    figure = Figure(layout="constrained")
    draw(results, *arguments, ax=figure.subplots(), **options)
    figure.draw_without_rendering()
    return [text.get_text() for text in figure.findobj(Text) if text.get_text()]


@pytest.fixture(scope="module")
def study():
    inputs = {name: value for name, value in SERVICE.items() if name != "stress_ratio"} | {"mesh_thickness": 25}
    return {
        "model": "member",
        "inputs": inputs | {"wire_diameter": 1},
        "grid": {"v_f": ["1 %", "2.5 %"], "stress_ratio": [0.55, 0.85], "cycles": [1, 1e7]},
        "random": {"fc": {"dist": "normal", "cov": 0.1}, "fy": {"dist": "normal", "cov": 0.1}},
        "limit_states": {"lentur": "moment_capacity - 0.7 * nominal.moment_capacity"},
        "sweep": {"outputs": ["moment_capacity", "yield_moment", "crack_width", "failure_mode"]},
        "reliability": {"method": "form", "target_beta": 3.5},
        "sensitivity": {"outputs": "moment_capacity", "samples": 32},
        "uncertainty": {"outputs": "moment_capacity", "samples": 2000},
        "curves": {"points": 9},
    }


@pytest.fixture(scope="module")
def results(study):
    return fm.run(study)


@pytest.mark.slow
def test_indonesian_figures_hold_no_english_and_no_decimal_point(study):
    results = fm.run(study | {"language": "id"})
    kinds = ["section", "response", "response_map", "beta_curves", "beta_map", "importance", "histogram"]
    kinds += ["sensitivity", "ranking_shift", "moment_curvature", "load_deflection"]
    shown = [text for kind in kinds for text in texts(getattr(fm.plot, kind), results)]
    shown += texts(fm.plot.response, results, "crack_width") + texts(fm.plot.response_map, results, "failure_mode")
    english = re.compile(r"\b(the|of|at|with|and|over|bars|mesh|index|samples|flagged|unchecked)\b|_|\d\.\d(?!\d\d)")
    assert [text for text in shown if english.search(text)] == []
    assert {"Kapasitas momen (kN·m)", "Fraksi volume kawat anyam (%)", "target β = 3,5", "0,55"} <= set(shown)


@pytest.mark.slow
def test_own_labels_and_no_flags_or_titles(study, results):
    figures = {"labels": {"v_f": "Vf", "crack_width": "w $max$"}, "flags": False, "titles": False}
    plain = fm.run(study | {"figures": figures})
    shown, usual = (texts(fm.plot.response, tree, "crack_width", x="v_f", color="cycles") for tree in (plain, results))
    assert {"Vf (%)", r"w \$max\$ (mm)"} <= set(shown) and not any("flagged" in t or "at " in t for t in shown)
    assert any("flagged" in text for text in usual) and any("at stress_ratio" in text for text in usual)


@pytest.mark.slow
def test_only_the_flags_that_bear_on_an_output_are_drawn(results):
    options = {"x": "cycles", "at": {"stress_ratio": 0.85}}
    assert "fatigue_life_exceeded" in " ".join(texts(fm.plot.response, results, "crack_width", **options))
    assert "fatigue" not in " ".join(texts(fm.plot.response, results, "moment_capacity", **options))


def test_several_outputs_share_an_axes_if_they_share_a_unit(results):
    names = ["moment_capacity", "yield_moment"]
    ax = fm.plot.response(results, names, x="v_f", ax=Figure().subplots())
    for line, name in zip(ax.lines, names, strict=False):
        assert line.get_ydata() == approx(results["sweep"][name].values[:, 0, 0] / 1e6)
        assert line.get_xdata().tolist() == [1, 2.5]
    with pytest.raises(fm.StudyError, match="of one unit"):
        fm.plot.response(results, ["moment_capacity", "crack_width"])


def test_the_command_line_sets_size_dpi_language_and_labels(command, tmp_path):
    fm.run({"model": "member", "inputs": BEAM, "grid": {"frp_layers": [0, 1]}}, "r", report=False)
    assert command("plot", "r", "--size", "4x3in", "--dpi", "50", "--to", "f.png")[0] == 0
    assert imread(tmp_path / "f.png").shape[:2] == (150, 200)
    options = ["--language", "id", "--label", "frp_layers=Lapis GFRP", "--output", "moment_capacity,yield_moment"]
    assert command("plot", "r", *options, "--no-titles", "--no-flags", "--to", "f.svg")[0] == 0
    assert all(text in (tmp_path / "f.svg").read_text("utf-8") for text in ("Lapis GFRP", "Momen leleh"))
    assert "16 cm" in command("plot", "r", "--size", "6x4")[1]


def test_faulty_settings():
    study = {"grid": {"x": ["1 kN", "2 kN"]}, "outputs": {"y": "2 * x", "z": "x * x / x / x"}}
    assert "40 to 1000 mm" in faults(study | {"figures": {"size": [6, 4]}})
    assert "Give each unit a list" in faults(study | {"figures": {"together": [["y", "z"]]}})
    assert "labels no name" in fm.load_study(study | {"figures": {"labels": {"yy": "Y"}}}).warnings[0]


def test_tests_lie_over_the_study_s_curve_with_their_own_predictions(tmp_path):
    (tmp_path / "t.csv").write_text("x,k,m\n1,2,2.5\n2,3,5.5\n4,2,9\n")
    study = {"inputs": {"k": 2}, "grid": {"x": [0, 5]}, "outputs": {"y": "k * x"}}
    results = fm.run(study | {"tests": {"file": tmp_path / "t.csv", "measured": {"y": "m"}}})
    lines = fm.plot.tests_over_curve(results, ax=Figure().subplots()).lines
    assert [line.get_xydata().tolist() for line in lines] == [
        [[0, 0], [5, 10]],
        [[1, 2], [2, 6], [4, 8]],
        [[1, 2.5], [2, 5.5], [4, 9]],
    ]
    off_the_grid = fm.plot.tests_over_curve(results, x="k", ax=Figure().subplots()).lines
    assert np.array_equal(off_the_grid[-1].get_xydata(), [[2, 2.5], [3, 5.5], [2, 9]]) and len(off_the_grid) == 2


def test_an_overlaid_figure_keeps_the_x_of_the_first_or_is_refused():
    def run(formula, **grid):
        return fm.run({"grid": grid, "outputs": {"y": formula}})

    ax = fm.plot.response(run("10 * a + b", a=[1, 2, 3], b=[5, 6]), ax=Figure().subplots())
    fm.plot.response(run("a + 10 * b", a=[1, 2], b=[5, 6, 7]), ax=ax)
    assert ax.get_xlabel() == "a" and ax.lines[-1].get_xdata().tolist() == [1, 2]
    with pytest.raises(fm.StudyError, match="have a along x"):
        fm.plot.response(run("b", b=[5, 6]), ax=ax)
