"""Each sentence of the findings and each row of the summary, against studies that are solved by hand."""

import csv
import re

import closed_forms as forms
import numpy as np
import pytest
from pytest import approx
from scipy import stats
from support import STANDARD, write

import ferromodel as fm
from ferromodel.report import findings, labels

NUMBER = r"(-?[\d.]+(?:e-?\d+)?)"


def told(study, analysis):
    """All the sentences, and one analysis's rows without their first column."""
    sentences, rows = findings.read(fm.run(study))
    return sentences, [row[1:] for row in rows if row.analysis == analysis]


def numbers_in(sentence, pattern):
    """The numbers of a sentence that must otherwise read as `pattern`, where each is a #."""
    match = re.fullmatch(re.escape(pattern).replace(r"\#", NUMBER), sentence)
    assert match, sentence
    return [float(text) for text in match.groups()]


def with_limit_states(states, **reliability):
    return {"random": forms.PAIR, "limit_states": states, "reliability": reliability}


@pytest.mark.parametrize(
    ("value", "text"),
    [
        (1.23456, "1.235"),
        (-9999.4, "-9999"),
        (10_000, "10000"),
        (-123456.7, "-123457"),
        (1e6, "1e6"),
        (2.5e-5, "2.5e-5"),
        (np.inf, "∞"),
        (-np.inf, "−∞"),
        (np.nan, "none"),
    ],
)
def test_how_a_number_is_written(value, text):
    assert labels.number(value) == text


def test_the_range_of_a_sweep():
    study = {"grid": {"p": [2, -1, 3], "q": [5, 7]}, "outputs": {"y": "p * q", "one": "4", "flat": "2 + 0 * q"}}
    rows = told(study, "sweep")[1]
    assert rows[:3] == [
        ("y", "lowest", -7, "", "p = -1, q = 7"),
        ("y", "highest", 21, "", "p = 3, q = 7"),
        ("one", "value", 4, "", ""),
    ]


def test_undefined_cells_are_neither_lowest_nor_highest():
    rows = told({"grid": {"p": [-1, 9, 4]}, "outputs": {"y": "sqrt(p)"}}, "sweep")[1]
    assert rows == [("y", "lowest", 2, "", "p = 4"), ("y", "highest", 3, "", "p = 9")]


def test_a_moment_is_told_in_kilonewton_metres():
    sentences, rows = told(forms.BEAMS, "sweep")
    low, high = forms.block_moment(600), forms.block_moment(900)
    assert sentences == [
        "The capacity is ended by crushing.",
    ]
    assert rows == [
        ("moment_capacity", "lowest", approx(low), "kN·m", "steel_area = 600 mm²"),
        ("moment_capacity", "highest", approx(high), "kN·m", "steel_area = 900 mm²"),
    ]


def test_the_shares_of_the_failure_modes():
    """A bare beam crushes. With so little steel, FRP debonds long before the concrete does."""
    study = forms.BEAMS | {"grid": {"frp_layers": [0, 2, 3]}, "inputs": forms.BEAMS["inputs"] | {"steel_area": 200}}
    sentence = told(study, "sweep")[0][-1]
    assert sentence == "The capacity is ended by crushing (33.3 % of cells), debonding (66.7 % of cells)."


def test_the_lowest_beta_and_the_cells_that_meet_the_target():
    sentences, rows = told(forms.PLANE | {"reliability": {"target_beta": 3.5}}, "reliability")
    assert sentences == [
        "The lowest β for g is 1.00 (pf = 0.16), at k = 1, m = 0. There, b matters most (64 %). "
        "The target of 3.5 is met in 2 of 6 cells.",
    ]
    assert rows == [
        ("beta g", "lowest", approx(1), "", "k = 1, m = 0"),
        ("beta g", "highest", approx(4.25), "", "k = 4, m = 0.25"),
        ("pf g", "highest", approx(stats.norm.sf(1)), "", "k = 1, m = 0"),
    ]


@pytest.mark.parametrize(("target", "verdict"), [(1.9, "met"), (2.1, "not met")])
def test_one_cell_meets_its_target_or_not(target, verdict):
    sentences, rows = told(with_limit_states({"g": "2 - 0.8*a - 0.6*b"}, target_beta=target), "reliability")
    assert sentences[0] == (
        f"β for g is 2.00 (pf = 0.023). There, a matters most (64 %). The target of {target} is {verdict}."
    )
    assert rows == [("beta g", "value", approx(2), "", ""), ("pf g", "value", approx(stats.norm.sf(2)), "", "")]


def test_a_limit_state_is_placed_only_on_its_own_axes():
    study = forms.PLANE | {"limit_states": {"g": "k - a", "h": "2 + m - b"}}
    sentences = told(study, "reliability")[0]
    assert sentences[1].startswith("The lowest β for g is 1.00 (pf = 0.16), at k = 1. ")
    assert sentences[1].endswith("is met in 2 of 6 cells.")
    assert sentences[2].startswith("The lowest β for h is 2.00 (pf = 0.023), at m = 0. ")


@pytest.mark.parametrize(
    ("targets", "governs"),
    [
        ({}, "weak governs: it has the lowest β."),
        ({"strong": 5}, "weak governs: it has the lowest β."),
        ({"middle": 2.5, "weak": 1, "strong": 5}, "strong governs: its lowest β stands worst against its target."),
        ({"middle": 4.5, "weak": 3, "strong": 5}, "middle governs: its lowest β stands worst against its target."),
    ],
)
def test_the_governing_limit_state(targets, governs):
    study = with_limit_states({"middle": "3 - a", "weak": "2 - b", "strong": "4 - a"}, target_beta=targets)
    assert told(study, "reliability")[0][0] == f"The limit state {governs}"


def test_no_failure_among_the_samples_is_told_as_a_bound():
    study = with_limit_states({"g": "k - a"}, method="monte_carlo", samples=1000) | {"grid": {"k": [9]}}
    sentences, rows = told(study, "reliability")
    bound = 1 - 0.05 ** (1 / 1000)
    assert sentences[0] == "The lowest β for g is at least 2.75 (pf ≤ 0.003; status no_failure), at k = 9."
    assert rows[0] == ("beta g", "lowest", approx(stats.norm.isf(bound)), "", "k = 9; no_failure")
    assert rows[-1] == ("pf g", "highest", approx(bound), "", "k = 9; no_failure")


def test_a_limit_state_that_always_fails():
    sentences, rows = told(with_limit_states({"g": "a - 9"}, method="monte_carlo", samples=1000), "reliability")
    assert sentences[0] == "β for g is −∞ (pf = 1; status always_fails)."
    assert rows[1] == ("pf g", "value", 1, "", "always_fails")


def test_a_limit_state_without_a_beta_does_not_govern():
    study = with_limit_states({"g": "9 - exp(a)"}, method="form", max_iterations=1)
    study["limit_states"]["h"] = "-a"
    sentences = told(study, "reliability")[0]
    assert sentences[0] == "No β was found for g; see the warnings."
    assert not any("governs" in sentence for sentence in sentences)


def test_means_and_deviations():
    sentences, rows = told(forms.SCATTERED, "uncertainty")
    quoted = numbers_in(sentences[-1], "y has a mean of # to # and a standard deviation of # to #.")
    assert quoted == approx([10, 30, 2, 6], rel=5e-3)
    assert rows == [
        ("mean y", "lowest", approx(10, rel=5e-3), "", "k = 1"),
        ("mean y", "highest", approx(30, rel=5e-3), "", "k = 3"),
        ("std y", "lowest", approx(2, rel=5e-3), "", "k = 1"),
        ("std y", "highest", approx(6, rel=5e-3), "", "k = 3"),
    ]


def test_random_variables_are_ranked_from_the_strongest():
    sentences, rows = told(forms.ADDITIVE, "sensitivity")
    shares = np.mean([np.array([k * k, 4, 1, 0]) / (5 + k * k) for k in (3, 4, 5)], axis=0)
    pattern = "Of the random variables, y depends most on c (#), then b (#), then a (#), by ST averaged over the cells."
    pattern += " Not named: 1 more, at next to nothing."
    assert numbers_in(sentences[-1], pattern) == approx(shares[:3], abs=0.01)
    assert rows == [
        ("ST y", name, approx(share, abs=0.005), "", "mean over the cells")
        for name, share in zip("cbad", shares, strict=True)
    ]


def test_axes_are_ranked_and_one_that_does_nothing_is_not_named():
    grid = {name: [0, 1] for name in "pqr"}
    study = {"grid": grid, "outputs": {"y": "p + 2*q + 0*r"}, "sensitivity": {"samples": 2**10}}
    sentences, rows = told(study, "grid_sensitivity")
    assert (
        sentences[-1]
        == "Of the axes, y depends most on q (0.8), then p (0.2), by ST. Not named: 1 more, at next to nothing."
    )
    assert rows == [
        ("ST y", name, approx(share, abs=0.005), "", "") for name, share in (("q", 0.8), ("p", 0.2), ("r", 0))
    ]


def test_equal_variables_are_not_told_apart_and_a_constant_is_not_ranked():
    study = {"random": forms.PAIR, "outputs": {"y": "a + b", "z": "0 * a"}, "sensitivity": {"samples": 2**10}}
    sentences, rows = told(study, "sensitivity")
    assert sentences[-1].endswith("by ST. The first two cannot be told apart.")
    assert [row[0] for row in rows] == ["ST y", "ST y"]


def test_measured_over_predicted(tmp_path):
    sentences, rows = told(forms.specimens(tmp_path), "tests")
    mean = forms.RATIOS.mean()
    cov = stats.variation(forms.RATIOS, ddof=1)
    low, high = stats.ttest_1samp(forms.RATIOS, 1).confidence_interval()
    logs = np.log(forms.RATIOS)
    cov_low, cov_high = cov * np.sqrt(3 / stats.chi2(3).ppf([0.975, 0.025]))
    assert sentences == [
        f"Over 4 test(s), measured over predicted y has a mean of 1.125 (95 % interval {low:.3f} to {high:.3f}) "
        f"and a cov of {cov:.3f} ({cov_low:.3f} to {cov_high:.3f}).",
        f"Its model factor uses a median of {stats.gmean(forms.RATIOS):.4g} and a cov of "
        f"{np.expm1(logs.var(ddof=1)) ** 0.5:.2f}, from 4 test(s). With the uncertainty of both, its logarithm has a "
        f"scale of {logs.std(ddof=1) * 1.25**0.5:.3g} and 3 degrees of freedom.",
    ]
    next_log = stats.t(3, logs.mean(), logs.std(ddof=1) * np.sqrt(1 + 1 / 4))
    expected = {"count": 4, "bias": mean, "cov": cov, "count_screened": 4, "bias_screened": mean, "cov_screened": cov}
    expected["characteristic"] = np.exp(next_log.ppf(0.05))
    expected["design_value"] = np.exp(next_log.ppf(stats.norm.cdf(-0.8 * 3.8)))
    assert rows == [("y", statistic, approx(value), "", "") for statistic, value in expected.items()]


def test_a_duplicate_row_is_screened(tmp_path):
    sentences, rows = told(forms.specimens(tmp_path, np.append(forms.RATIOS, 0.9), x=[1, 2, 3, 4, 2]), "tests")
    assert sentences[0].startswith("Over 5 test(s), measured over predicted y has a mean of 1.08 (")
    assert sentences[0].endswith("; without flagged rows, 1.125 and 0.152 over 4.")
    assert [row[2] for row in rows[3:6]] == approx([4, 1.125, stats.variation(forms.RATIOS, ddof=1)])


def test_one_specimen_has_no_interval(tmp_path):
    sentences = told(forms.specimens(tmp_path, np.array([1.25])), "tests")[0]
    assert sentences[0] == "Over 1 test(s), measured over predicted y has a mean of 1.25."


def test_a_falling_ratio_is_told_as_a_drift(tmp_path):
    sentences = told(forms.specimens(tmp_path, np.array([1.5, 1.41, 1.3, 1.19, 1.1, 1.01])), "tests")[0]
    assert sentences[1] == "That ratio drifts with x, so one factor does not suit all its values."


def test_a_fit_is_judged_on_held_out_tests(tmp_path):
    sentences, rows = told(forms.fitted(tmp_path), "fit")
    held_out = stats.variation(forms.HELD_OUT, ddof=1)
    before = stats.variation([1, 1, 2, 2, 4, 4], ddof=1)
    assert sentences[-2:] == [
        "The tests give k = 2.",
        f"On tests held out of the fit, the cov of y is {held_out:.3g}, against {before:.3g} before it.",
    ]
    assert rows == [("k", "value", approx(2), "", "")]


def test_a_fitted_material(tmp_path):
    sentences, rows = told(forms.material(tmp_path), "materials")
    assert sentences[0] == "fc is fitted as normal to 5 values, with a mean of 30 MPa and a deviation of 3.162 MPa."
    assert rows == [("fc", "mean", approx(30), "MPa", ""), ("fc", "std", approx(10**0.5), "MPa", "")]


def test_a_calibration():
    sentences, rows = told(forms.FACTORED, "calibration")
    assert (
        sentences[0]
        == "For a target β of 3 for g, calibration gives phi = 1. β was 1.00 to 3.00 and is now 2.00 to 4.00."
    )
    assert not sentences[1].startswith("A design uses")
    assert rows == [
        ("phi", "value", approx(1, abs=1e-4), "", ""),
        ("beta before", "lowest", approx(1), "", "shift = 0"),
        ("beta before", "highest", approx(3), "", "shift = 2"),
        ("beta after", "lowest", approx(2, abs=1e-3), "", "shift = 0"),
        ("beta after", "highest", approx(4, abs=1e-3), "", "shift = 2"),
    ]


def test_a_calibration_that_stops_at_its_bound():
    calibration = {"factors": {"phi": [1.0625, 1.5]}, "target_beta": 3}
    sentences = told(forms.FACTORED | {"calibration": calibration, "reliability": {}}, "calibration")[0]
    assert sentences[:3] == [
        "The target β of 3 for g cannot be reached within the bounds. The nearest is phi = 1.062. "
        "β was 1.00 to 3.00 and is now 1.50 to 3.50.",
        "No model factor from tests enters it, so it has no interval: the statistics are taken as exact.",
        "A design uses the calibrated factors. The sweep and the reliability results use the factors as written.",
    ]
    assert sentences[3].startswith("The lowest β for g is 1.00 ")


def test_the_design_of_each_case():
    sentences, rows = told(forms.SIZED, "design")
    assert sentences[:3] == [
        "For load = 1, choose size = 4. beta_g governs, with a margin of 20.0 %. "
        "An independent run confirms it (β: g 3).",
        "For load = 2, choose size = 5. fits governs, with a margin of 10.0 %. "
        "An independent run confirms it (β: g 3).",
        "For load = 5, no design is feasible. The nearest miss is size = 6. "
        "It fails beta_g by 60.0 % and fits by 8.3 %.",
    ]
    assert rows == [
        ("size", "chosen", 4, "", "load = 1"),
        ("size", "chosen", 5, "", "load = 2"),
        ("size", "chosen", approx(np.nan, nan_ok=True), "", "load = 5"),
    ]


def by_checks(grid):
    design = {"choose": ["size"], "minimize": "size", "checks": {"strong": "size >= load"}}
    return {"grid": grid, "outputs": {"y": "size"}, "design": design}


def test_a_single_design_without_a_target():
    sentences = told(by_checks({"size": [4, 5, 6]}) | {"inputs": {"load": 4.5}}, "design")[0]
    assert sentences[0] == "Choose size = 5. strong governs, with a margin of 11.1 %."


@pytest.mark.parametrize("cases", [8, 10])
def test_eight_cases_are_listed_and_more_are_counted(cases):
    sentences, rows = told(by_checks({"size": [3, 7], "load": list(range(1, cases + 1))}), "design")
    assert [sentence.split(",")[0] for sentence in sentences[:8]] == [f"For load = {load}" for load in range(1, 9)]
    counted = ["In all, 7 of 10 cases have a feasible design; the design table lists them."] if cases == 10 else []
    assert sentences[8:] == counted
    assert len(rows) == cases


def test_the_terminal_table_and_the_summary_file(command, tmp_path):
    study = {"grid": {"k": [3, 1, 2]}, "random": {"a": STANDARD}, "limit_states": {"g": "2 * (k - a)"}}
    status, text = command(
        "run", write(tmp_path / "s.toml", study | {"reliability": {"method": "form"}}), "--out", "out"
    )
    lines = [line.split() for line in text.splitlines()]
    header = lines.index(["Quantity", "Lowest", "Highest", "Unit"])
    assert status == 0 and lines[header + 2 : header + 5] == [
        ["Margin", "of", "g", "2", "6"],
        ["β", "for", "g", "(FORM,", "unchecked)", "1", "3"],
        [],
    ]
    assert "- k: going from 1 to 2 adds 2 to the nominal margin of g and 1.00 to β for g" in text
    with (tmp_path / "out" / "summary.csv").open(encoding="utf-8-sig") as file:
        header, *rows = csv.reader(file)
    assert header == ["analysis", "quantity", "statistic", "value", "unit", "where"]
    assert [(*row[:3], float(row[3]), *row[4:]) for row in rows] == [
        ("reliability", "beta g", "lowest", approx(1), "", "k = 1; unchecked"),
        ("reliability", "beta g", "highest", approx(3), "", "k = 3; unchecked"),
        ("reliability", "pf g", "highest", approx(stats.norm.sf(1)), "", "k = 1; unchecked"),
        ("sweep", "g", "lowest", 2, "", "k = 1"),
        ("sweep", "g", "highest", 6, "", "k = 3"),
    ]


def test_the_terminal_table_gives_units():
    results = fm.run(forms.BEAMS)
    table = findings.ranges(results, findings.read(results)[1])
    assert table[1:] == [
        [
            "Moment capacity (moment_capacity)",
            f"{forms.block_moment(600):.4g}",
            f"{forms.block_moment(900):.4g}",
            "kN·m",
        ]
    ]
