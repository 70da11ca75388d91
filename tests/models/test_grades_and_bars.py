"""Grades and bar notation, against the standards' tables and areas worked by hand."""

import pytest
from pytest import approx

from ferromodel.models import MODELS

MEMBER = MODELS["member"]


@pytest.mark.parametrize(
    ("name", "grades"),
    [
        ("fc", {"K-175": 14.24, "K225": 18.31, "k 250": 20.35, "K-300": 24.42, "K–350": 28.49}),
        ("fc", {"fc' 25": 25, "f'c = 22,5 MPa": 22.5, "fc30": 30, "25 MPa": None, "BjTS 420B": None, "K-0": None}),
        ("fy", {"BjTS 420B": 420, "bjtp-280": 280, "BjTP 24": 235, "BJTD 40": 392, "BjTP 420": None, "K-250": None}),
    ],
)
def test_grades(name, grades):
    assert {text: MEMBER.inputs[name].grades(text) for text in grades} == approx(grades, abs=0.005)


@pytest.mark.parametrize("model", MODELS.values())
def test_every_strength_of_concrete_or_bars_takes_grades(model):
    for name, spec in model.inputs.items():
        words = name.split("_")
        assert spec.cylinder == ("fc" in words)
        assert (spec.grades is not None) == ("fc" in words or ("fy" in words and "mesh" not in words))


@pytest.mark.parametrize(
    ("key", "text", "values"),
    [
        ("bars", "3D16", [603.19, 16, 0]),
        ("bars", "3 Ø 12", [339.29, 12, 1]),
        ("bars", "2Φ12", [226.19, 12, 1]),
        ("bars", "2D12+1Ø12", [339.29, 12, 1]),
        ("bars_2", "3D16+2D13", [868.65, (1106 / 5) ** 0.5]),
        ("bars_3", "0D16", [0, 16]),
        ("top_bars", "2d16", [402.12, 16]),
        ("stirrups", "Ø8-100", [100.53, 100, 8]),
        ("stirrups", "4D10 - 150", [314.16, 150, 10]),
    ],
)
def test_notation(key, text, values):
    notation = MEMBER.notations[key]
    assert notation.read(text) == approx(dict(zip(notation.sets, values, strict=True)), rel=1e-4)
    assert set(notation.read(notation.example)) <= set(MEMBER.inputs)


@pytest.mark.parametrize(
    ("key", "text", "complaint"),
    [
        ("bars", "D19", "how many"),
        ("bars", "D10-150", "bar_diameter = 10 and bar_spacing = 150"),
        ("bars", "4D19/2D16", "not bar notation"),
        ("bars", "4D1 9", "not bar notation"),
        ("bars", "4D1.9", "in mm"),
        ("stirrups", "D10", "no spacing"),
        ("stirrups", "Ø8-15", "spacing in mm"),
        ("stirrups", "D10-100/200", "at the support"),
    ],
)
def test_faulty_notation(key, text, complaint):
    with pytest.raises(ValueError, match=complaint):
        MEMBER.notations[key].read(text)
