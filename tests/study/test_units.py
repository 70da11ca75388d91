"""Units through expressions: what is inferred, what is doubted, and what is left alone."""

import math

import pytest
from hypothesis import given
from hypothesis import strategies as st
from pytest import approx
from support import SERVICE, faults

import ferromodel as fm
from ferromodel.study.formulas import dimensions

NONE = "N-mm system"
OWN = dict(
    dead="4 kN*m", live="3 kN*m", w="2 kN/m", force="5 kN", angle="30 deg", life="50 year", rate="0.005 mm/year",
    phi=0.9, t=1.3, bw=250, demand=36, turn=45,
)  # fmt: skip


def study_of(formula, **tables):
    text = str(formula) + str(tables)
    inputs = SERVICE | {
        name: value for name, value in OWN.items() if name in text.replace("_", "x").translate(MARKS).split()
    }
    return {"model": "member", "inputs": inputs, "outputs": {"y": formula}, "sweep": {"outputs": "y"}} | tables


MARKS = str.maketrans(dict.fromkeys("()+-*/^,<>='\"{}[]:", " "))


def doubts(formula, **tables):
    return [text for text in fm.load_study(study_of(formula, **tables)).warnings if not text.startswith("Unused")]


def result(formula, **tables):
    return fm.run(study_of(formula, **tables))["sweep"]["y"]


@pytest.mark.slow
@pytest.mark.parametrize(
    ("formula", "unit"),
    [
        ("dead + live", "N*mm"),
        ("1.2 * dead + 1.6 * live", "N*mm"),
        ("max(1.4 * dead, 1.2 * dead + 1.6 * live)", "N*mm"),
        ("w * span^2 / 8", "N*mm"),
        ("phi * moment_capacity", "N*mm"),
        ("phi * moment_capacity - dead", "N*mm"),
        ("moment_capacity - 8e6", "N*mm"),
        ("801900 + 600 * force + dead", "N*mm"),
        ("where(fc > 20, dead, 0)", "N*mm"),
        ("steel_area * fy", "N"),
        ("force / (width * depth)", "MPa"),
        ("moment_capacity / span^2", "N/mm"),
        ("sqrt(steel_area)", "mm"),
        ("span / 250 - deflection", "mm"),
        ("0.3 - crack_width", "mm"),
        ("5 * w * span^4 / (384 * concrete_modulus * effective_inertia)", "mm"),
        ("(1 - steel_loss) * steel_area", "mm^2"),
        ("(dead + live) / moment_capacity", "1"),
        ("dead < moment_capacity", "1"),
        ("sin(angle)", "1"),
        ("90 - angle", "deg"),
        # Each of these hides a unit in a number, so that any guess could be wrong.
        ("moment_capacity / 1e6", NONE),
        ("load_capacity / 1000", NONE),
        ("load_capacity / 9.81", NONE),
        ("0.001 * load_capacity", NONE),
        ("width / 10", NONE),
        ("600 * force", NONE),
        ("t * width", NONE),
        ("fy * width * t", NONE),
        ("bw * depth * fc", NONE),
        ("0.17 * sqrt(fc) * width * depth", NONE),
        ("moment_capacity / 1e6 - 8", NONE),
    ],
)
def test_the_unit_is_inferred_where_the_arithmetic_allows_and_with_no_doubt(formula, unit):
    assert result(formula).attrs["units"] == unit and doubts(formula) == []


@pytest.mark.parametrize(
    ("formula", "doubt"),
    [
        ("dead + w", "sets dead, which is in N*mm, against w, which is in N/mm"),
        ("phi * moment_capacity - 1.6 * force", "against 1.6 * force, which is in N"),
        ("min(deflection, steel_stress)", "which is in MPa"),
        ("moment_capacity > load_capacity", "which is in N"),
        ("moment_capacity - 36", '"36 kN*m", or "36 N*mm"'),
        ("moment_capacity >= 1.2 * demand", "takes 1.2 * demand as 43.2 N*mm"),
        ("moment_capacity / 1e6 - dead", "takes moment_capacity / 1e+06 as"),
        ("load_capacity - 10", '"10 kN"'),
        ("deflection < 0.012", '"0.012 m"'),
        ("bar_diameter - 2 * rate * life", "days with years"),
        ("1e5 * life", "kept in days"),
        ("sqrt(life)", "kept in days"),
        ("sin(turn)", '"45 deg"'),
        ("cos(45) * force", '"45 deg"'),
        ("sin(pi / 2 - angle)", "looks like radians"),
        ("tan(span)", "no angle"),
    ],
)
def test_a_clash_of_units_raises_one_doubt(formula, doubt):
    (text,) = doubts(formula)
    assert text.startswith("[outputs] y") and doubt in text


@pytest.mark.parametrize(
    ("formula", "expected"),
    [
        ("sin(angle)", 0.5),
        ("cos(2 * angle)", 0.5),
        ("tan(90 - 1.5 * angle)", 1),
        ("sin(angle / 12)", math.sin(math.radians(2.5))),
        ("sin(angle * pi / 180)", 0.5),
        ("sin(pi / 180 * angle)", 0.5),
        ("sin(angle / 180 * 3.141592654)", 0.5),
        ("sin(2 * pi * angle / 360)", 0.5),
        ("sin(angle / 57.29577951)", 0.5),
        ("cos(2 * angle * pi / 180)", 0.5),
        ("sin(turn * pi / 180)", 0.5**0.5),
        ("sin(5 * pi / 2)", 1),
        ("1 - 2 * rate * life / 365.25", 0.5),
        ("1 - 2 * rate * (life / 365.25)", 0.5),
    ],
)
def test_degrees_work_and_a_conversion_by_hand_keeps_working(formula, expected):
    assert result(formula) == approx(expected) and doubts(formula) == []


def test_degrees_pass_through_names_samples_and_design_checks():
    study = {
        "grid": {"a": ["30 deg", "60 deg"]},
        "derived": {"radians": "a * pi / 180"},
        "outputs": {"half": "a / 2", "y": "sin(2 * half)", "z": "sin(radians)"},
        "random": {"a": {"dist": "normal", "std": "10 deg"}},
        "limit_states": {"g": "sin(a) - sin(pi / 18)"},
        "reliability": {"method": "form"},
        "design": {"choose": "a", "checks": {"steep": "tan(a) > 1"}},
    }
    results = fm.run(study)
    assert results["sweep"]["y"].values == approx([0.5, 0.75**0.5]) == results["sweep"]["z"].values
    assert results["reliability"]["beta"].values.ravel() == approx([2, 5], abs=1e-3) and results["design"]["a"] == 60


def test_an_empirical_formula_states_its_unit():
    shear = {"expression": "0.17 * sqrt(fc) * width * depth / 1000", "unit": "kN"}
    assert result(shear) == approx(0.17 * 22.24**0.5 * 150 * 158) and result(shear).attrs["units"] == "N"
    assert doubts({"expression": "fc + depth", "unit": "mm"}) == []
    assert "which is in N" in doubts("shear - dead", derived={"shear": shear})[0]
    assert "its names make it N*mm" in faults(study_of({"expression": "0.9 * moment_capacity", "unit": "kN*m"}))
    assert "wrong kind" in faults(study_of("fc", derived={"service_load": {"expression": "3", "unit": "mm"}}))


def test_a_formula_must_suit_the_input_that_it_feeds():
    (doubt,) = doubts("moment_capacity", derived={"initial_moment": "force"}, grid={"frp_layers": [1]})
    assert doubt.startswith("[derived] initial_moment is in N, but is taken to be in N*mm")


def test_margins_costs_and_derived_variables_have_units_in_every_analysis():
    study = study_of("dead", derived={"load": "0.5 * dead"}, random={"load": {"dist": "normal", "cov": 0.1}})
    study |= {"limit_states": {"g": "dead - load"}, "uncertainty": {"outputs": ["g", "load"], "samples": 32}}
    study["inputs"].pop("width")
    study |= {
        "grid": {"width": [100, 200]},
        "design": {"choose": "width", "minimize": "width * height", "target_beta": 1},
    }
    results = fm.run(study)
    assert results["uncertainty"]["output_unit"].values.tolist() == ["N*mm", "N*mm"]
    assert results["design"]["cost"].attrs["units"] == "mm^2"


@given(st.lists(st.integers(-4, 4), min_size=7, max_size=7))
def test_a_dimension_reads_back_from_its_unit(powers):
    dimension = dimensions.Dimension(tuple(map(dimensions.Fraction, powers)))
    assert dimensions.from_unit(dimension.unit) == dimension
