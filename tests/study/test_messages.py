"""Warnings and faults that must come when they are due, with the right numbers in them, and at no other time."""

import re

import closed_forms as forms
import openpyxl
import pytest
from support import BEAM, ROOT, STANDARD, faults, flagged, warnings_of, write

import ferromodel as fm


def said_of(study):
    """The faults of a study, or else its warnings."""
    try:
        return "\n".join(fm.load_study(study).warnings)
    except fm.StudyError as error:
        return str(error)


@pytest.mark.parametrize(
    ("written", "stated", "warned"),
    [("utf-8", None, False), ("utf-16", None, False), ("cp1252", None, True), ("cp1252", "cp1252", False)],
)
def test_only_an_assumed_code_page_is_warned_of(tmp_path, written, stated, warned):
    study = forms.specimens(tmp_path, lab=["Bé", "Bé", "C", "C"])
    path = study["tests"]["file"]
    path.write_text(path.read_text(encoding="utf-8"), encoding=written)
    if stated:
        study["tests"]["encoding"] = stated
    assert ("read as Windows-1252" in warnings_of(fm.run(study))) == warned


def test_two_sheets_that_match_must_be_chosen_between(tmp_path):
    book = openpyxl.Workbook()
    for title, measured in (("First", 11), ("Second", 12)):
        sheet = book.create_sheet(title)
        sheet.append(["x", "m"])
        sheet.append([1, measured])
    book.save(tmp_path / "t.xlsx")
    study = forms.specimens(tmp_path)
    study["tests"]["file"] = tmp_path / "t.xlsx"
    assert "matching tables in sheets 'First' and 'Second'" in faults(study)
    study["tests"]["sheet"] = "Second"
    assert fm.run(study)["tests"]["ratio"].item() == 1.2


@pytest.mark.parametrize(
    ("name", "typed", "advice"),
    [
        ("span", 3, 'write 3000 or "3 m"'),
        ("steel_area", 0.00015, 'write 150 or "0.00015 m2"'),
        ("steel_modulus", 200, 'write 200000 or "200 GPa"'),
        ("fc", 300, '"K-300" for a cube, or 29.42 for a cylinder'),
        ("fc", 4000, 'write 27.579 or "4000 psi"'),
        ("fc", 30_000, 'write 30 or "30000 kPa"'),
        ("fc", 3e7, 'write 30 or "3e+07 Pa"'),
    ],
)
def test_the_advice_on_a_forgotten_unit_converts_rightly(name, typed, advice):
    assert advice in said_of({"model": "member", "inputs": BEAM | {name: typed}})


def test_a_missing_input_names_what_needs_it():
    inputs = {name: value for name, value in BEAM.items() if name != "fy"}
    study = {"model": "member", "inputs": inputs, "sweep": {"outputs": ["concrete_modulus", "moment_capacity"]}}
    assert "fy is missing, and is needed for moment_capacity. " in faults(study)


def test_a_faulty_part_is_reported_once_and_not_again_for_its_table():
    study = {"outputs": {"y": "1"}, "reliability": {"target_beta": "high"}}
    assert faults(study).count("target_beta") == 1


@pytest.mark.parametrize(("plies", "outside"), [(1, False), (2, True)])
def test_factors_are_doubted_only_outside_their_range(plies, outside):
    """The shipped factors were calibrated on up to one ply."""
    study = {"model": "member", "factors": ROOT / "configs/factors/calibrate.toml", "outputs": {"y": "phi"}}
    assert ("frp_layers is" in said_of(study | {"inputs": BEAM | {"frp_layers": plies}})) == outside


@pytest.mark.parametrize("change", ["k", "k=", "=2"])
def test_a_change_needs_both_key_and_value(command, tmp_path, change):
    path = write(tmp_path / "s.toml", {"inputs": {"k": 1}, "outputs": {"y": "k"}})
    status, text = command("check", path, "--set", change)
    assert status == 2 and "is not KEY=VALUE" in text


@pytest.mark.parametrize(
    ("sampler", "samples", "used"), [("sobol", 1000, "1,024"), ("sobol", 1024, None), ("random", 1000, None)]
)
def test_samples_are_rounded_up_aloud_and_only_for_a_design(sampler, samples, used):
    reliability = {"method": "monte_carlo", "sampler": sampler, "samples": samples}
    results = fm.run({"random": {"a": STANDARD}, "limit_states": {"g": "1 - a"}, "reliability": reliability})
    assert re.findall(r"rounded up to ([\d,]+),", warnings_of(results)) == ([used] if used else [])


def test_a_measured_curve_needs_both_values_of_each_point():
    study = forms.BEAMS | {"curves": {"measured": [{"load": [0, 1000, 2000], "deflection": [0, 1]}]}}
    assert "has 2 value(s) of deflection and 3 of load" in faults(study)


def test_only_a_specimen_far_outside_the_usual_range_is_flagged(tmp_path):
    tests = {
        "file": forms.table(tmp_path, fc=[30, 1, 60, 400], f=[30, 1, 60, 400]),
        "measured": {"concrete_strength": "f"},
    }
    results = fm.run({"model": "concrete", "inputs": {"fc": 30}, "tests": tests})
    assert flagged(results["tests"]["flags"], "implausible_input").tolist() == [False, True, False, True]


def test_a_tiny_study_is_estimated_in_seconds(command, tmp_path):
    text = command("check", write(tmp_path / "s.toml", forms.SCATTERED))[1]
    assert re.search(r"Estimated time: about \d\d? s ", text)
