"""Axes of the user's own words, listed cases, and the notation of drawings in a study."""

import csv

import numpy as np
import pytest
from pytest import approx
from support import faults, warnings_of

import ferromodel as fm

BEAMS = [
    {"name": "B1", "width": 200, "height": 400, "depth": 350, "steel_area": 600},
    {"name": "B2", "width": "0.3 m", "height": 500, "depth": 450, "steel_area": 900},
]
MEMBER = {"format": 2, "model": "member", "sweep": {"outputs": "aci_moment"}}
SECTION = {"width": 250, "height": 500, "depth": 440}


def block_moment(width, depth, area, fc, fy):
    """With the rectangular stress block and yielding bars."""
    return area * fy * (depth - area * fy / (1.7 * fc * width))


def moments(study):
    return fm.run(MEMBER | study, strict=True)["sweep"]["aci_moment"].values.ravel()


def test_an_axis_of_words_is_compared_and_labels_the_results():
    results = fm.run({"grid": {"use": ["office", "storage, heavy"]}, "outputs": {"y": "where(use == 'office', 1, 2)"}})
    assert results["sweep"]["y"].sel(use=["storage, heavy", "office"]).values.tolist() == [2, 1]


@pytest.mark.slow
def test_listed_cases_are_one_axis_and_not_a_product(command, tmp_path):
    study = {"inputs": {"fy": 500}, "grid": {"beam": BEAMS, "fc": [30, 40]}}
    expected = [block_moment(*beam, fc, 500) for beam in [(200, 350, 600), (300, 450, 900)] for fc in (30, 40)]
    assert moments(study) == approx(expected)
    fm.run(MEMBER | study, out=tmp_path / "r")
    command("export", "r", "--to", "t.csv")
    with (tmp_path / "t.csv").open(encoding="utf-8-sig") as file:
        assert [(row["beam"], float(row["width (mm)"])) for row in csv.DictReader(file)][1:3] == [
            ("B1", 200),
            ("B2", 300),
        ]
    assert command("plot", "r", "--output", "aci_moment", "--at", "beam=B2", "--to", "f.png")[0] == 0


def test_a_case_takes_what_it_leaves_out_from_the_inputs_or_the_default():
    cases = [{"fc": 40, "steel_loss": 0.1}, {"steel_area": 900}]
    found = moments({"inputs": SECTION | {"fc": 30, "fy": 400, "steel_area": 600}, "grid": {"state": cases}})
    assert found == approx([block_moment(250, 440, 540, 40, 400), block_moment(250, 440, 900, 30, 400)])


def test_a_name_that_cases_set_is_scattered_about_each_and_keeps_its_unit():
    cases = [{"name": "a", "r": "10 kN", "use": "roof"}, {"name": "b", "r": "20 kN", "use": "floor"}]
    study = {"grid": {"case": cases}, "inputs": {"s": "4 kN"}, "random": {"r": {"dist": "normal", "cov": 0.2}}}
    study |= {"limit_states": {"g": "r - where(use == 'roof', 1, 2.5) * s"}, "reliability": {}}
    results = fm.run(study, strict=True)
    assert results["reliability"]["beta"].values.ravel() == approx([3, 2.5], abs=0.02)
    assert results["sweep"]["r"].attrs["units"] == "N"


def test_cases_may_set_a_choice_of_the_model():
    def capacities(grid):
        inputs = SECTION | {"fc": 30, "fy": 400, "steel_area": 600, "frp_layers": 2}
        return fm.run({"model": "member", "inputs": inputs, "grid": grid})["sweep"]["moment_capacity"].values

    listed = capacities({"case": [{"debonding": "aci"}, {"debonding": "said_wu"}]})
    assert listed == approx(capacities({"debonding": ["aci", "said_wu"]})) and listed[0] != approx(listed[1])


def test_grades_and_bars_in_inputs_on_axes_and_in_cases_and_the_run_says_what_they_became():
    """K-250 is 0.83 × 250 kgf/cm²."""
    fc = 0.83 * 250 * 0.0980665
    three, four = (block_moment(250, 440, count * np.pi * 19**2 / 4, fc, 420) for count in (3, 4))
    grades = SECTION | {"fc": "K-250", "fy": "BjTS 420B"}
    assert moments({"inputs": grades | {"bars": "4D19"}}) == approx([four])
    assert moments({"inputs": grades, "grid": {"bars": ["3D19", "4D19"]}}) == approx([three, four])
    assert moments({"inputs": grades | {"bars": "4D19"}, "grid": {"b": [{"bars": "3D19"}, {"fy": 420}]}}) == approx(
        [three, four]
    )
    said = warnings_of(fm.run(MEMBER | {"inputs": grades | {"bars": "4D19"}}))
    assert '"K-250" is read as 20.35 MPa' in said and "steel_area = 1134 mm² and bar_diameter = 19 mm" in said
    found = fm.evaluate("member", "aci_moment", **SECTION, fc=["K-250", "K250"], fy="BjTS 420B", bars=["3D19", "4D19"])
    assert found["aci_moment"].values == approx([three, four])


def test_a_case_may_lack_a_layer_of_bars_that_another_has():
    inputs = {"width": 250, "height": 500, "cover": 40, "fc": 30, "fy": 400, "bars": "3D19"}
    both = moments({"inputs": inputs, "grid": {"b": [{"bars_2": "2D19"}, {"fy": 400}]}})
    assert both == approx([*moments({"inputs": inputs | {"bars_2": "2D19"}}), *moments({"inputs": inputs})])


def test_a_diameter_cannot_change_under_an_area_that_stays():
    study = MEMBER | {"random": {"bar_diameter": {"dist": "normal", "cov": 0.05}}, "uncertainty": {"samples": 512}}
    inputs = {"width": 250, "height": 500, "cover": 40, "fc": 30, "fy": 400}
    assert "the area that bars sets would not" in faults(study | {"inputs": inputs | {"bars": "3D19"}})
    sized = {
        "inputs": inputs | {"bars": "3D19"},
        "design": {"vary": {"bar_diameter": [10, 25]}, "checks": {"c": "aci_moment > 1e8"}},
    }
    assert "the area that bars sets would not" in faults(MEMBER | sized)
    inputs |= {"bar_diameter": 19}
    assert "stays as it is given" in fm.load_study(study | {"inputs": inputs | {"steel_area": 850}}).warnings[0]
    assert not fm.load_study(study | {"inputs": inputs, "derived": {"steel_area": 850}}).warnings
    found = fm.run(study | {"inputs": inputs, "outputs": {"steel_area": "3 * pi * bar_diameter^2 / 4"}}, strict=True)
    assert (found["uncertainty"]["std"] / found["uncertainty"]["mean"]).sel(output="aci_moment") == approx(
        0.095, abs=0.005
    )


def test_a_concrete_strength_in_kilograms_may_be_a_cube_s():
    study = fm.load_study(MEMBER | {"inputs": SECTION | {"fc": "250 kg/cm2", "fy": 400, "steel_area": 600}})
    assert len(study.warnings) == 1 and '"K-250"' in study.warnings[0] and '"24.52 MPa"' in study.warnings[0]


@pytest.mark.parametrize(
    ("change", "message"),
    [
        ({"grid": {"beam": [BEAMS[0], BEAMS[0]]}}, 'repeats "B1"'),
        ({"grid": {"beam": [BEAMS[0], {"width": 300}]}}, "but not in case 2"),
        ({"grid": {"beam": [BEAMS[0], 3]}}, "every case to be a table"),
        ({"grid": {"beam": BEAMS, "width": [1, 2]}}, "also set elsewhere"),
        ({"grid": {"beam": BEAMS}, "inputs": {"fc": 30, "fy": 400, "width": 250}}, "would be ignored"),
        ({"grid": {"beam": [BEAMS[0] | {"width": -1}]}}, "beam: width = -1 mm is impossible"),
        ({"grid": {"beam": [BEAMS[0] | {"frp_layer": 1}]}}, "Did you mean frp_layers?"),
        ({"grid": {"beam": [BEAMS[0] | {"bars": "4D19"}]}}, "which bars sets too"),
        ({"grid": {"beam": BEAMS}, "outputs": {"y": "2 * beam"}}, "its values are words"),
        ({"grid": {"beam": BEAMS}, "outputs": {"y": "beam == 'B3'"}, "sweep": {}}, "can never be"),
        ({"grid": {"beam": BEAMS}, "random": {"width": {"dist": "normal", "mean": 200, "std": 5}}}, "stands alone"),
        ({"inputs": SECTION | {"fc": 30, "fy": 400, "bars": "4D19", "steel_area": 600}}, "also given"),
        ({"inputs": SECTION | {"fc": 30, "fy": 400, "bars": "4D19"}, "outputs": {"y": "2 * bars"}}, "is a notation"),
        ({"inputs": SECTION | {"fc": 30, "fy": 400, "bars": "4D19"}, "format": 1}, "format = 2"),
    ],
)
def test_faults(change, message):
    assert message in faults(MEMBER | {"inputs": {"fc": 30, "fy": 400}} | change)
