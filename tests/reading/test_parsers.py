"""Numbers, units, expressions and axes as people type them."""

import contextlib
import tomllib

import numpy as np
import pytest
from hypothesis import example, given
from hypothesis import strategies as st
from pytest import approx

import ferromodel as fm
from ferromodel.faults import Bad
from ferromodel.reading import numbers, toml
from ferromodel.reading.quantities import quantity
from ferromodel.study.axes import grid
from ferromodel.study.formulas import expressions


@pytest.mark.parametrize(
    ("text", "unit", "expected"),
    [
        ("22,5 MPa", "MPa", 22.5),
        ("0,125 m", "mm", 125),
        ("1.200,5 mm", "mm", 1200.5),
        ("1,200.5 mm", "mm", 1200.5),
        ("1 200 mm", "mm", 1200),
        ("200.000.000 Pa", "MPa", 200),
        ("2,1e5 N/mm²", "MPa", 2.1e5),
        ("−3", "1", -3),
        *((f"15 {unit}", "N*mm", 15e6) for unit in ("kNm", "kN.m", "kN·m", "kN*m", "kN m", "kN-m", "KNM")),
        ("1.5 t.m", "N*mm", 1.5e6 * 9.80665),
        ("200 kgm", "N*mm", 2e5 * 9.80665),
        ("2 ton", "N", 19613.3),
        ("20 Mpa", "MPa", 20),
        ("398 mm2", "mm^2", 398),
        ("398 mm²", "mm^2", 398),
        ("3.98cm^2", "mm^2", 398),
        ("225 kg/cm2", "MPa", 22.0649625),
        ("4 ksi", "MPa", 27.579029),
        ("2 %", "1", 0.02),
        ("15 %", "%", 15),
        ("24 kN/m³", "N/mm^3", 24e-6),
        ("2400 kg/m3", "N/mm^3", 23.53596e-6),
        ("4 weeks", "day", 28),
        ("12 in", "mm", 304.8),
    ],
)
def test_quantities(text, unit, expected):
    assert quantity(text, unit)[0] == approx(expected, rel=1e-7)


@pytest.mark.parametrize(
    ("typed", "message"),
    [
        ("1,200 mm", "ambiguous"),
        ("20 MPa", "wrong kind"),
        ("3 furlong", "not known"),
        ("1.2.3 mm", "not a number"),
        ("3-5 mm", "is a range"),
        ("2 3 mm", "not known"),
        ("1e999", "too large"),
        (float("nan"), "finite"),
        (True, "finite"),
        ([1], "grid"),
    ],
)
def test_bad_quantities(typed, message):
    with pytest.raises(Bad, match=message):
        quantity(typed, "mm")


@given(st.floats(-1e9, 1e9), st.sampled_from([1, 2, 4, 6]), st.sampled_from([".,", ",.", ", ", ".'"]))
def test_a_number_survives_any_way_of_writing_it(x, places, marks):
    text = f"{x:,.{places}f}".translate(str.maketrans(".,", marks))
    assert numbers.parse(text + " mm") == (round(x, places), "mm")


@pytest.mark.slow
@given(st.text("0123456789.,eE-+ kNmMPa%/*^²()", max_size=14) | st.text(max_size=8))
def test_any_text_is_a_finite_quantity_or_a_fault(text):
    with contextlib.suppress(Bad):
        assert np.isfinite(quantity(text)[0])


TERMS = st.recursive(
    st.sampled_from(["x", "y", "2.5", "pi"]),
    lambda t: (
        st.builds("({} {} {})".format, t, st.sampled_from("+-*"), t)
        | st.builds("{}({}, {})".format, st.sampled_from(["min", "max"]), t, t)
        | st.builds("-abs({})".format, t)
    ),
)


@given(TERMS, st.floats(-9, 9), st.floats(-9, 9))
def test_expressions_agree_with_python(text, x, y):
    assert expressions.parse(text)({"x": x, "y": y}) == eval(text, {"pi": np.pi, "x": x, "y": y})


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("2 * x^2 + 1", 19),
        ("-x^2", -9),
        ("1 < x <= 3", 1),
        ("x > 5 or not x == 3", 0),
        ("where(x > 2 and x < 4, 7, 8)", 7),
        ("max(1, x, 2)", 3),
        ("x < 0 and log(-x) > 1", 0),
    ],
)
def test_operators(text, expected):
    assert expressions.parse(text)({"x": np.float64(3)}) == expected


@pytest.mark.slow
@pytest.mark.parametrize(
    "text",
    [
        "__import__('os').system('true')",
        "x.__class__",
        "(lambda: 1)()",
        "[x for x in y]",
        "x[0]",
        "open('f')",
        "f'{x}'",
        "(x := 1)",
        "'a' * 9",
        "9**9**9",
        "1/0",
        "1,5 * x",
        "x if y else 1",
        "2x",
        "sqrt(x, y)",
        "x # y",
        pytest.param("-" * 5000 + "x", id="deep"),
        pytest.param("(" * 500 + "x" + ")" * 500, id="nested"),
        pytest.param("x + " * 9000 + "x", id="long"),
        pytest.param("9" * 5000, id="digits"),
    ],
)
def test_forbidden_forms(text):
    with pytest.raises(Bad):
        expressions.parse(text)


@given(st.text("xy12.+-*/^()<>=,' andort", max_size=16))
@example("x == 'a'")
def test_any_text_is_an_expression_or_a_fault(text):
    with contextlib.suppress(Bad):
        assert expressions.parse(text).steps


@given(st.integers(-50, 50), st.integers(1, 30), st.integers(1, 40), st.sampled_from([10, 100, 1000]))
def test_generated_axes_hold_the_decimals_that_people_select(start, step, count, scale):
    expected = [(start + i * step) / scale for i in range(count + 1)]
    for spacing in ({"step": step / scale}, {"num": count + 1}):
        assert grid.axis({"start": expected[0], "stop": expected[-1], **spacing}, None).values.tolist() == expected


LEAVES = st.text(max_size=5) | st.integers(-9, 9) | st.floats(allow_nan=False) | st.booleans()
TABLES = st.recursive(LEAVES, lambda v: st.lists(v, max_size=3) | st.dictionaries(st.text(max_size=3), v, max_size=3))


@pytest.mark.slow
@given(st.dictionaries(st.text(max_size=3), TABLES, max_size=4))
def test_written_toml_reads_back_with_its_keys_in_order(table):
    assert repr(tomllib.loads(toml.dump_toml({"grid": table}))) == repr({"grid": table})


def test_axes_can_be_selected_by_value():
    axes = {"v": {"start": 0, "stop": "5 %", "step": "1 %"}, "n": {"start": 1, "stop": 1e7, "num": 8, "scale": "log"}}
    assert fm.run({"grid": axes, "outputs": {"y": "v * n"}})["sweep"]["y"].sel(v=0.03, n=1e5) == approx(3000)
