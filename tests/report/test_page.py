"""Each table of report.html and the values behind its controls, against studies that are solved by hand."""

import hashlib
import html
import json
import re

import closed_forms as forms
import numpy as np
from pytest import approx
from scipy import stats

import ferromodel as fm
from ferromodel.report import findings, page
from ferromodel.report.findings import lead


def page_of(study):
    results = fm.run(study)
    return page.html(results, lead.sentences(results), *findings.read(results), figures={})


def tables_of(text):
    """Each table's rows, header first, under the heading that stands above it."""
    tables = {}
    for heading, body in re.findall(r"<h[23]>(.*?)</h[23]>(.*?)(?=<h[23]>|\Z)", text, re.DOTALL):
        for row in re.findall(r"<tr>(.*?)</tr>", body):
            cells = re.findall(r"<t[hd][^>]*>(.*?)</t[hd]>", row)
            tables.setdefault(heading, []).append([html.unescape(cell) for cell in cells])
    return tables


def explorer_of(study):
    return json.loads(re.search(r'<script id="data" type="application/json">(.*?)</script>', page_of(study))[1])


def test_the_tables_of_a_design():
    tables = tables_of(page_of(forms.SIZED))
    assert tables["Design"] == [
        ["load", "feasible", "cost", "size", "nearest_size", "governing", "verified"],
        ["1", "1", "40", "4", "4", "beta_g", "1"],
        ["2", "1", "50", "5", "5", "fits", "1"],
        ["5", "0", "60", "none", "6", "beta_g", "0"],
    ]
    # The margins are 5.5 / size − 1 and (size − load) / 2.5 − 1.
    assert tables["Design: check"] == [
        ["load", "check", "margin"],
        ["1", "fits", "0.375"],
        ["1", "beta_g", "0.2"],
        ["2", "fits", "0.1"],
        ["2", "beta_g", "0.2"],
        ["5", "fits", "-0.08333"],
        ["5", "beta_g", "-0.6"],
    ]
    assert tables["Summary"] == [
        ["Analysis", "Quantity", "Statistic", "Value", "Unit", "Where"],
        ["sweep", "g", "lowest", "-2", "", "size = 3, load = 5"],
        ["sweep", "g", "highest", "5", "", "size = 6, load = 1"],
    ]
    assert tables["Axes"][1:] == [["size", "3, 4, 5, 6"], ["load", "1, 2, 5"]]
    assert tables["Random variables"][1:] == [["a", "dist = normal, mean = 0, std = 1"]]
    assert tables["Limit states"][1:] == [["g", "size - load - a"]]


def test_the_tables_of_a_calibration():
    text = page_of(forms.FACTORED)
    tables = tables_of(text)
    assert tables["Calibration"] == [["factor", "value", "start"], ["phi", "1", "1.125"]]
    assert [row[3] for row in tables["Summary"] if row[0] == "calibration"] == ["1", "1", "3", "2", "4"]
    assert "<li>For a target β of 3 for g, calibration gives phi = 1. " in text and "more rows" not in text


def test_the_tables_of_tests_and_their_fit(tmp_path):
    tables = tables_of(page_of(forms.fitted(tmp_path)))
    jackknife_error = np.sqrt(2 * np.var([8**0.5, 2, 2**0.5]))
    assert tables["Fit"] == [
        ["parameter", "value", "error", "start", "identified"],
        ["k", "2", f"{jackknife_error:.4g}", "1", "1"],
    ]
    assert tables["Tests"][0] == [
        "output",
        "specimen",
        "label",
        "group",
        "specimen_mode",
        "measured",
        "predicted",
        "ratio",
    ]
    assert tables["Tests"][1::2] == [
        ["y", "2", "row 2", "A", "unknown", "10", "20", "0.5"],
        ["y", "4", "row 4", "B", "unknown", "60", "60", "1"],
        ["y", "6", "row 6", "C", "unknown", "200", "100", "2"],
    ]
    digest = hashlib.sha256((tmp_path / "t.csv").read_bytes()).hexdigest()
    assert tables["To repeat this run"][-1] == [str(tmp_path / "t.csv"), digest]


def test_the_tables_of_failure_modes_and_of_unused_rows(tmp_path):
    study = forms.specimens(tmp_path, np.array([1.1, 0.9, 1.3, 1.2, 7]), seen=["slip", "snap", "slip", "snap", "slip"])
    study["tests"] |= {"mode": "seen", "filter": "x < 5"}
    tables = tables_of(page_of(study))
    assert tables["Tests: mode"][1:] == [
        ["y", "slip", "2", "1.2", f"{stats.variation([1.1, 1.3], ddof=1):.4g}"],
        ["y", "snap", "2", "1.05", f"{stats.variation([0.9, 1.2], ddof=1):.4g}"],
    ]
    assert tables["Tests: unused"][1:] == [["6", "left out by the filter"]]


def test_a_long_table_is_cut_and_says_so(tmp_path):
    text = page_of(forms.specimens(tmp_path, np.resize(forms.RATIOS, 43)))
    tables = tables_of(text)
    assert len(tables["Tests"]) == 1 + 40 and "3 more rows" in text


def test_one_wide_row_is_turned_on_its_side():
    design = {"choose": list("pqrs"), "minimize": "p + q + r + s", "checks": {"enough": "p * q * r * s >= 16"}}
    tables = tables_of(page_of({"grid": {name: [1, 2] for name in "pqrs"}, "outputs": {"y": "p"}, "design": design}))
    assert tables["Design"][:4] == [["feasible", "1"], ["cost", "8"], ["p", "2"], ["nearest_p", "2"]]


def test_the_table_of_materials(tmp_path):
    assert tables_of(page_of(forms.material(tmp_path)))["Materials"] == [
        ["parameter", "dist", "count", "mean (MPa)", "std (MPa)"],
        ["fc", "normal", "5", "30", "3.162"],
    ]


def test_moments_in_the_tables_are_in_kilonewton_metres(tmp_path):
    study = forms.BEAMS | {"inputs": forms.BEAMS["inputs"] | {"service_moment": "45 kN*m"}}
    measured = {"moment_capacity": {"column": "m", "unit": "kN*m"}}
    study["tests"] = {"file": forms.table(tmp_path, steel_area=[600, 900], m=[80, 120]), "measured": measured}
    tables = tables_of(page_of(study))
    assert tables["Tests"][0][-3:] == ["measured (kN·m)", "predicted (kN·m)", "ratio"]
    assert tables["Tests"][1][-3:] == ["80", f"{forms.block_moment(600):.4g}", f"{80 / forms.block_moment(600):.4g}"]
    inputs = {name: (value, unit, origin) for name, value, unit, _, origin in tables["Inputs"][1:]}
    assert inputs["service_moment"] == ("45", "kN·m", "given")
    assert inputs["steel_modulus"] == ("200000", "MPa", "default")
    assert inputs["code"] == ("aci318", "", "default") and "steel_area" not in inputs


def test_formulas_are_shown_as_written_and_a_long_axis_is_cut():
    grid = {"p": list(range(31)), "q": list(range(30))}
    tables = tables_of(page_of({"grid": grid, "derived": {"d": "p +  1"}, "outputs": {"y": "2 * d"}}))
    thirty = ", ".join(map(str, range(30)))
    assert tables["Axes"][1:] == [["p", f"{thirty}, …"], ["q", thirty]]
    assert tables["Derived values"][1:] == [["d", "p +  1"]] and tables["Outputs"][1:] == [["y", "2 * d"]]


def test_the_controls_offer_beta_first_on_sorted_axes():
    explorer = explorer_of(forms.PLANE)
    assert [(axis["name"], axis["numbers"], axis["texts"]) for axis in explorer["axes"]] == [
        ("k", [1, 3, 4], ["1", "3", "4"]),
        ("m", [0, 0.25], ["0", "0.25"]),
    ]
    beta, margin = explorer["quantities"]
    assert (beta["label"], beta["target"], beta["dims"]) == ("β: g", 3.1, ["k", "m"])
    assert beta["values"] == margin["values"] == [1, 1.25, 3, 3.25, 4, 4.25]
    assert explorer["notes"][beta["notes"]]["words"] == [""] and not explorer["thinned"]


def test_the_controls_mark_a_bound_and_name_an_infinity():
    study = forms.PLANE | {"grid": {"k": [-9, 0, 9], "m": [0]}, "reliability": {"method": "monte_carlo", "samples": 64}}
    explorer = explorer_of(study)
    beta = explorer["quantities"][0]
    notes = explorer["notes"][beta["notes"]]
    assert [notes["words"][i] for i in notes["values"]] == ["always_fails", "imprecise", "no_failure"]
    assert beta["values"][0] == "−∞" and beta["target"] is None


def test_the_controls_thin_a_large_grid_and_keep_its_ends():
    explorer = explorer_of({"grid": {name: list(range(150)) for name in "pq"}, "outputs": {"y": "p + q / 7"}})
    p, q = (np.array(axis["numbers"]) for axis in explorer["axes"])
    assert explorer["thinned"] and (len(p), p[0], p[-1]) == (141, 0, 149)  # 141² is the last square under 20,000
    assert explorer["quantities"][0]["values"] == approx((p[:, None] + q / 7).ravel(), rel=1e-4)
