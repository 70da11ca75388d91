"""Study files as people type them."""

import tomllib

import pint
import pytest
from hypothesis import given
from hypothesis import strategies as st
from pytest import approx
from support import faults

import ferromodel as fm
from ferromodel.errors import nearest
from ferromodel.faults import Bad
from ferromodel.models import MODELS
from ferromodel.reading import units
from ferromodel.reading.quantities import quantity
from ferromodel.reading.toml import parse_toml
from ferromodel.unit_names import UNKNOWN_UNIT

STUDY = """model = "member"
[inputs]
width = 150
height = 200
depth = 158.500
steel_area = 150.8
fy = 375.9
[grid]
fc = [22.24, 25.35]
[random]
live = { dist = "gumbel", mean = "6.125 kN*m", cov = 0.200 }
[limit_states]
g = "moment_capacity - max(1.4 * live, 5e6) * max(0,1)"
[reliability]
method = "monte_carlo"
samples = 1000
target_beta = 3.5
"""


def loaded(tmp_path, *changes):
    text = STUDY
    for old, new in changes:
        assert old in text
        text = text.replace(old, new)
    (tmp_path / "s.toml").write_text(text, encoding="utf-8")
    return fm.load_study(tmp_path / "s.toml")


def test_choices_ignore_case_spaces_and_hyphens_and_a_number_may_be_text(tmp_path):
    changes = [('"member"', '"Member"'), ("gumbel", "Gumbel"), ("monte_carlo", "Monte-Carlo"), ("= 3.5", '= "3,5"')]
    typed, clean = (fm.run(loaded(tmp_path, *some), strict=True) for some in ([*changes, ("150\n", "150\u200b\n")], []))
    assert typed["reliability"].to_dataset().identical(clean["reliability"].to_dataset())


@pytest.mark.slow
@pytest.mark.parametrize(
    ("old", "typed", "meant", "as_read"),
    [
        ("6.125 kN*m", "1.200 kg.m", "1200 kg.m", "1.2 kg.m"),
        ("6.125 kN*m", "1.275 kg.m", "1275 kg.m", "1.2750 kg.m"),
        ("= 1000", "= 100.000", "= 100000", "= 100"),
        ("22.24, 25.35", "22,24, 25,35", "22.24, 25.35", "22, 24, 25, 35"),
        ("1.4", "1,4", "1.4", "1, 4"),
        ("5e6", "5.000 * 1e3", "5000 * 1e3", "5 * 1e3"),
    ],
)
def test_a_mark_with_two_readings_is_doubted_and_either_spelling_ends_that(tmp_path, old, typed, meant, as_read):
    (doubt,) = loaded(tmp_path, (old, typed)).warnings
    for spelling in (meant, as_read):
        assert spelling.strip("= ").removesuffix(" * 1e3") in doubt
        assert not loaded(tmp_path, (old, spelling)).warnings


@pytest.mark.parametrize(
    ("text", "unit", "value"),
    [
        ("2x10^5 MPa", "MPa", 2e5),
        ("2,1 × 10⁶ kg/cm²", "MPa", 2.1e6 * 0.0980665),
        ("10^6", "1", 1e6),
        ("1.5*10^-3", "1", 0.0015),
        ("3/16 in", "mm", 4.7625),
        ('1 1/8"', "mm", 28.575),
        ("½ inch", "mm", 12.7),
        ("3 kN–m", "N*mm", 3e6),
        ("1000 kg/m'", "N/mm", 9.80665),
        ("100 lbs", "N", 444.82216),
    ],
)
def test_powers_of_ten_inches_and_spellings_of_units(text, unit, value):
    assert quantity(text, unit)[0] == approx(value)


@pytest.mark.parametrize("text", ["15-18 MPa", "10/12", "10/12 mm", "3 - 1", "2 x 150", "2.10^5", "5 mm 3"])
def test_text_is_never_half_read(text):
    with pytest.raises(Bad):
        quantity(text)


@pytest.mark.parametrize(
    ("line", "corrected"),
    [
        ("fc = 22,5 MPa", 'fc = "22.5 MPa"'),
        ("f'c = 22.24", "fc = 22.24"),
        ("fc: 30", "fc = 30"),
        ("x = [0,5; 1,5]", "x = [0.5, 1.5]"),
        ("x = 1, 2, 3", "x = [1, 2, 3]"),
        ("x = [1, 2", "x = [1, 2]"),
        ("n = 1.000.000", "n = 1000000"),
        ('a = { dist = "normal" cov = .1 }', 'a = { dist = "normal", cov = 0.1 }'),
        ("a = {\n  dist = 'normal', # mine\n  cov = 0.1,\n}", "a = { dist = 'normal', cov = 0.1 }"),
        ('file = "C:\\Users\\a.csv"', 'file = "C:/Users/a.csv"'),
        ("title = “Balok”", 'title = "Balok"'),
        ("g = max(a, b) - 2", 'g = "max(a, b) - 2"'),
    ],
)
def test_a_slip_in_toml_comes_back_corrected(line, corrected):
    with pytest.raises(Bad) as error:
        parse_toml(f"first = 1\n{line}\nlast = 2\n")
    assert "line 2" in str(error.value) and str(error.value).endswith(f"Write: {corrected}")


@given(st.text(alphabet="ab1,.;:= \"'[]{}#\\\n", max_size=25))
def test_any_correction_that_is_offered_is_valid_toml(text):
    try:
        parse_toml(text)
    except Bad as fault:
        assert isinstance(tomllib.loads(str(fault).partition("Write: ")[2]), dict)


def test_every_unit_is_as_pint_s_own_definitions_have_it():
    whole = pint.UnitRegistry()
    for typed, name in units._WORDS.items():
        factor, kept_in = units.conversion(typed, UNKNOWN_UNIT)
        base = {"1": "", "deg": "degree", "g": "gram"}.get(kept_in, kept_in)
        assert factor == approx(whole.Quantity(1.0, name).to(base).magnitude, rel=1e-14), typed


@pytest.mark.parametrize(
    ("formula", "value"),
    [("x*30% + 1", 61), ("x * (100 % - 0.25)", 150), ("10 % * x", 20), ("x % 7", 4), ("207 % x", 7)],
)
def test_a_per_cent_sign_after_a_number_is_no_remainder(formula, value):
    assert fm.run({"inputs": {"x": 200}, "outputs": {"y": formula}})["sweep"]["y"] == approx(value)


@pytest.mark.parametrize(
    ("dosage", "formula", "is_doubted"),
    [
        ("10 %", "fc * pyrophyllite_pct", True),
        (10, "pyrophyllite_pct > 15 %", True),
        ("10 %", "fc * pyrophyllite_pct / 100", False),
        (10, "fc * pyrophyllite_pct", False),
        ("10 %", "pyrophyllite_pct > 15", False),
    ],
)
def test_a_dosage_in_per_cent_is_not_a_share(dosage, formula, is_doubted):
    study = {"model": "concrete", "inputs": {"fc": 20, "pyrophyllite_pct": dosage}, "outputs": {"y": formula}}
    assert any("is 0.1" in doubt for doubt in fm.load_study(study).warnings) == is_doubted


def test_a_point_load_with_no_unit_is_doubted_when_it_has_an_arm():
    def doubts(load):
        inputs = {"m": "145 kN*m", "span": "6 m", "p": load}
        return fm.load_study({"inputs": inputs, "outputs": {"y": "m - p * span / 4"}}).warnings

    assert "A plain number is in N" in doubts(70)[0] and not any(map(doubts, ("70 kN", "70 N", 70_000)))


def test_a_windows_path_that_toml_takes_for_a_tab(tmp_path):
    (tmp_path / "data").mkdir()
    (tmp_path / "data/tarik.csv").write_text("y\n400\n420\n")
    (tmp_path / "s.toml").write_text('[random]\nf = { dist = "normal", file = "data\\tarik.csv", column = "y" }\n')
    assert fm.run(tmp_path / "s.toml")["materials"]["mean"].item() == 410


def test_a_suggestion_is_a_slip_and_not_another_quantity():
    names = ["load_capacity", "moment_capacity", *MODELS["member"].inputs]
    typed = ["shear_capacity", "moment_capcity", "frp_layer", "widht", "steel_are", "crack_modulus"]
    assert [nearest(word, names) for word in typed] == [
        None,
        "moment_capacity",
        "frp_layers",
        "width",
        "steel_area",
        None,
    ]
    assert "Did you mean" not in faults({"model": "ferrocement", "sweep": {"outputs": "shear_capacity"}})
