"""The calculation sheet as a user meets it: which cell it takes, what it says, its page, and what it refuses."""

import json
import math
import re
import subprocess
import sys
from unittest import mock

import pytest
from pytest import approx
from support import BEAM, value, write

import ferromodel as fm

# A tie whose area is chosen. R and S are normal, so β and the design point have closed forms.
TIE = {
    "title": "A <b>tie</b>",
    "inputs": {"fy": "400 MPa"},
    "grid": {"area": ["100 mm2", "200 mm2", "300 mm2"], "load": ["30 kN", "60 kN"]},
    "random": {"fy": {"dist": "normal", "cov": 0.1}, "load": {"dist": "normal", "cov": 0.1}},
    "limit_states": {"yielding": "area * fy - load"},
    "reliability": {"method": "form"},
    "design": {"choose": ["area"], "checks": {"strong": "0.9 * area * fy >= load"}},
}
STRENGTHENED = {
    "format": 2,
    "model": "member",
    "inputs": BEAM | {"span": 3000, "dead_load": 1.5, "live_load": 4, "initial_moment": 0},
    "grid": {"frp_layers": [0, 1, 2]},
    "sweep": {"outputs": ["design_moment"]},
    "design": {"choose": ["frp_layers"], "checks": {"strong": "design_moment >= aci_factored_moment"}},
}


def test_the_chosen_design_of_the_costliest_case_is_taken_and_named():
    text = fm.explain(TIE)
    assert "- area = 200 mm²: the chosen design\n- load = 60 kN: the case whose design costs most" in text
    assert re.search(r"strong +60 kN +72 kN +0.8333 +met", text)
    assert "R = 0.9 × area × fy = 0.9 × 200 × 400 = 72000 N = 72 kN" in text
    assert "- area = 100 mm²: the chosen design" in fm.explain(TIE, {"load": "30 kN"})


def test_another_cell_is_said_not_to_be_the_design():
    text = fm.explain(TIE, {"area": 100})
    assert "area = 100 mm²: as asked for" in text and "This is not the design that the study chose." in text
    assert re.search(r"strong +60 kN +36 kN +1.667 +NOT MET", text)


def test_a_nearest_miss_and_a_study_with_no_design():
    impossible = TIE | {"design": {"choose": ["area"], "checks": {"strong": "0.1 * area * fy >= load"}}}
    assert "area = 300 mm²: the nearest miss" in fm.explain(impossible)
    assert "area = 300 mm²: the last value on its axis" in fm.explain(TIE | {"design": None})


def test_the_design_point_is_the_closed_forms():
    text = fm.explain(TIE | {"design": None}, {"area": 200})
    beta = (80 - 60) / math.hypot(8, 6)
    assert f"β = {beta:g};" in text
    fy, importance = map(float, re.search(r"^  fy +([\d.]+) MPa +([\d.]+)$", text, re.M).groups())
    assert (fy, importance) == approx((400 - 0.8 * beta * 40, 0.8**2))


def test_a_checker_sees_the_random_variables_an_unchecked_beta_and_a_default_of_zero():
    study = {"grid": {"r": [10, 20]}, "random": {"r": {"dist": "normal", "bias": 1.1, "cov": 0.1}}}
    text = fm.explain(study | {"limit_states": {"g": "r - 15"}, "reliability": {"method": "form"}})
    assert "r normal 20 22 2.2" in " ".join(text.split()) and "unchecked by sampling" in text
    beam = dict(width=250, height=500, depth=440, steel_area=1100, fy=400, fc=25, span=5000, dead_load=10, live_load=10)
    text = fm.explain({"format": 2, "model": "member", "inputs": beam, "sweep": {"outputs": "long_term_deflection"}})
    assert "sustained_share" in text and "flange_thickness" not in text


def test_a_sized_input_is_the_designs():
    study = TIE | {"inputs": {"fy": "400 MPa", "area": "100 mm2"}, "grid": {"load": ["36 kN", "72 kN"]}}
    study["design"] = {"vary": {"area": [50, 500]}, "checks": TIE["design"]["checks"]}
    assert float(re.search(r"area = ([\d.]+) mm²: the chosen", fm.explain(study))[1]) == approx(200, rel=2e-3)
    assert "0.9 × 150 × 400 = 54000 N" in fm.explain(study, {"area": "1.5 cm2"})


def test_the_codes_checks_and_what_is_not_checked():
    text = fm.explain(STRENGTHENED | {"design": {"choose": ["frp_layers"], "code_checks": True}}, {"frp_layers": 0})
    factored = (1.2 * (1.5 + 24e-6 * 150 * 200) + 1.6 * 4) * 3**2 / 8
    tension = 150.8 * 375.9
    strength = 0.9 * tension * (158 - tension / (1.7 * 22.24 * 150)) / 1e6
    row = re.search(r"flexure +([\d.]+) kN·m +([\d.]+) kN·m +([\d.]+) +NOT MET +ACI 318, 9.5.1.1 \[M\]", text)
    assert list(map(float, row.groups())) == approx([factored, strength, factored / strength], rel=5e-4)
    assert re.search("These do not apply to this cell: .*creep_rupture", text)
    unchecked = text.partition("Not checked")[2]
    assert "for want of stirrup_area" in unchecked and "- torsion" in unchecked and "plies" not in unchecked


def test_doubts_come_first():
    study = TIE | {"reliability": {"method": "form", "samples": 100}}
    assert re.match(r"Calculation sheet.*\n\nDoubts.*\n=+\n- \[reliability\] samples has no effect", fm.explain(study))


def test_integrals_and_a_function_of_the_users_are_shown_as_solved():
    def tie(area, fy=400.0):
        return {"force": area * fy}

    assert "Solved numerically.\n    force = 80000" in fm.explain({"model": tie, "inputs": {"area": 200}})
    study = {"format": 2, "model": "member", "inputs": BEAM | {"span": 3000}, "sweep": {"outputs": ["peak_deflection"]}}
    shown = re.search(r"Solved numerically.\n    Δ_peak = ([\d.]+) mm", fm.explain(study))
    assert float(shown[1]) == approx(value("peak_deflection", **BEAM, span=3000), rel=1e-4)


def test_the_page_is_offline_and_keeps_the_users_text_as_text(command, tmp_path):
    study = write(tmp_path / "tie.toml", TIE | {"figures": {"labels": {"area": "<script>"}}})
    status, output = command("explain", study, "--set", "fy=500 MPa", "--to", "new/tie.html")
    page = (tmp_path / "new" / "tie.html").read_text(encoding="utf-8")
    assert status == 0 and "the chosen design" in output and "Wrote" in output
    assert "A &lt;b&gt;tie" in page and "&lt;script&gt;" in page and not re.search("<script|http|src=", page)
    assert all(text in page for text in ("size: A4", "Project", "Author", "Checker", "<mn>500</mn>"))


def test_indonesian():
    text = fm.explain(STRENGTHENED | {"language": "id"})
    assert all(words in text for words in ("Lembar perhitungan", "Keseimbangan gaya", "Luas FRP", "badan"))
    assert "max(1,4 × M_D; 1,2 × M_D + 1,6 × M_L)" in text
    assert not re.search(r"^    .*\d\.\d", text, re.M)
    assert "Calculation sheet" in fm.explain(TIE | {"language": "id"}, language="en")


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (["--at", "aera=100"], "--at aera is not an axis. Did you mean area?"),
        (["--at", "area=150"], "is not on the grid. Choose from"),
        (["--at", "area"], "--at takes AXIS=VALUE"),
        (["--to", "sheet.pdf"], "ends in .html"),
    ],
)
def test_bad_options(command, tmp_path, arguments, message):
    status, output = command("explain", write(tmp_path / "tie.toml", TIE), *arguments)
    assert status == 2 and message in output


def test_a_report_has_the_sheet_and_the_section_of_its_design(tmp_path):
    results = fm.run(STRENGTHENED, tmp_path)
    assert results["design"]["frp_layers"].item() == 1
    assert json.loads(results.attrs["section"])["frp"] == [150, 1]
    report = (tmp_path / "report.html").read_text(encoding="utf-8")
    assert "frp_layers = 1: the chosen design" in report and "<mfrac>" in report and "Balance of forces" in report


@pytest.mark.slow
@pytest.mark.parametrize(
    ("place", "fault"), [("calculation.sheet.work", KeyError), ("report.sheet.content.blocks", fm.StudyError)]
)
def test_a_fault_in_the_sheet_is_told_and_ends_no_run(command, tmp_path, monkeypatch, place, fault):
    monkeypatch.setattr(f"ferromodel.{place}", mock.Mock(side_effect=fault("planted")))
    study = write(tmp_path / "tie.toml", TIE | {"figures": {"dpi": 40}})
    with pytest.raises(fault):
        fm.run(study, "debugged")
    monkeypatch.delenv("FERROMODEL_DEBUG")
    told = f"no calculation sheet.*{fault.__name__}.*planted"
    status, output = command("run", study, "--out", "out")
    assert status == 0 and re.search(f"warning: .*{told}", output)
    assert re.search(told, (tmp_path / "out/report.html").read_text(encoding="utf-8"))
    with pytest.warns(UserWarning, match=told):
        results = fm.run(study, "out")
    assert results["design"]["area"].values.tolist() == [100, 200] and "planted" not in results.attrs["warnings"]


@pytest.fixture(scope="module")
def stored(tmp_path_factory):
    """Results with a fitted input, a model factor and a calibrated factor, on which the design rests."""
    tmp_path = tmp_path_factory.mktemp("stored")
    (tmp_path / "tests.csv").write_text("size,force\n1,2.1\n2,3.9\n3,6.3\n4,7.7\n5,10.4\n6,11.8\n", encoding="utf-8")
    study = {
        "inputs": {"k": 1.0, "phi": 0.9},
        "grid": {"size": [1, 2, 3, 4]},
        "derived": {"load": "phi * force"},
        "outputs": {"force": "k * size"},
        "random": {"load": {"dist": "normal", "cov": 0.2}, "theta": {"model_factor": "force"}},
        "limit_states": {"g": "theta * force - load"},
        "tests": {"file": "tests.csv", "measured": {"force": "force"}, "fit": {"k": [1, 3]}},
        "reliability": {"method": "form"},
        "calibration": {"factors": {"phi": [0.3, 1]}, "limit_state": "g", "target_beta": 2},
        "design": {"choose": ["size"], "checks": {"enough": "phi * force >= 3.5"}},
    }
    with pytest.warns(UserWarning):
        fm.run(write(tmp_path / "study.toml", study), tmp_path / "out", report=False)
    return tmp_path / "out"


@pytest.mark.slow
def test_results_give_the_sheet_that_their_study_gives(stored):
    text = fm.explain(stored)
    assert text.partition("\nInputs")[2] == fm.explain(stored.parent / "study.toml").partition("\nInputs")[2] != ""
    calibrated = fm.open_results(stored)["calibration"]["value"].item()
    assert float(re.search(r"phi +([\d.]+) .* calibrated", text)[1]) == approx(calibrated, rel=1e-4)
    assert float(re.search(r"k +([\d.]+) .* fitted to the tests", text)[1]) == approx(2, rel=0.02)
    assert "size = 3: the chosen design" in text


@pytest.mark.slow
def test_results_whose_files_have_changed_or_gone_are_refused(stored, command):
    def refusal(*options):
        status, output = command("explain", stored, *options)
        assert status == 2
        return output

    assert "--set cannot be used on results" in refusal("--set", "phi=0.5")
    study = stored / "study.toml"
    as_run = study.read_text(encoding="utf-8")
    study.write_text(as_run.replace("3.5", "3.6"), encoding="utf-8")
    assert "study.toml: has changed since the run" in refusal()
    study.write_text(as_run, encoding="utf-8")
    table = stored / "study-files" / "tests.csv"
    rows = table.read_bytes()
    table.write_bytes(rows + b"7,14\n")
    assert "study-files/tests.csv has changed since the run" in refusal()
    table.unlink()
    assert "cannot be read as it was run" in refusal()
    table.write_bytes(rows)


@pytest.mark.parametrize("design", [STRENGTHENED["design"], None])
def test_results_that_the_model_no_longer_gives_are_refused(design, tmp_path, monkeypatch):
    fm.run(STRENGTHENED | {"design": design}, tmp_path, report=False)
    monkeypatch.setattr("ferromodel.mechanics.frp.nominal_moment", lambda moment, of_frp: moment - 0.2 * of_frp)
    with pytest.raises(fm.StudyError, match="design_moment is now"):
        fm.explain(tmp_path)


@pytest.mark.slow
def test_importing_the_package_does_not_load_the_recorder():
    code = (
        "import sys, ferromodel.api; print([name for name in sys.modules if name.endswith(('.terms', '.sheet.page'))])"
    )
    assert subprocess.run([sys.executable, "-c", code], capture_output=True, text=True, check=True).stdout == "[]\n"


def test_a_formula_at_the_limit_of_nesting_and_a_limit_state_with_no_beta():
    study = {"inputs": {"a": 2}, "outputs": {"total": " + ".join(["a"] * 590)}, "limit_states": {"big": "total - a"}}
    text = fm.explain(study)
    assert "g = total − a = 1180 − 2 = 1178" in text and "β" not in text


def test_a_bound_on_beta_is_shown_as_one():
    study = TIE | {"design": None, "reliability": {"method": "monte_carlo", "samples": 1000}}
    assert re.search(r"β ≥ [\d.]+; pf ≤ ", fm.explain(study, {"area": 300, "load": "30 kN"}))
