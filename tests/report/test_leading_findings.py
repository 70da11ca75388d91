"""The findings that a report opens with, against studies that are solved by hand."""

import numpy as np
from matplotlib.figure import Figure
from support import BEAM, SERVICE, STANDARD

import ferromodel as fm
from ferromodel.report import findings
from ferromodel.report.findings import lead

PAIR = {"a": STANDARD, "b": STANDARD}


def leading(study):
    return lead.sentences(fm.run(study))


def test_the_answer_then_each_axis_then_what_governs_and_whose_scatter_matters():
    """β is k² for g and 4 − m for h. Only k ≥ 2 with m ≤ 0.5 meets both targets."""
    study = {
        "grid": {"k": [0, 1, 2, 2.5], "m": [0, 0.5, 1.5]},
        "random": PAIR,
        "outputs": {"y": "10 * k"},
        "limit_states": {"g": "k**2 + 0.01 - 0.6 * a - 0.8 * b", "h": "4 - m - a"},
        "reliability": {"method": "form", "target_beta": 3},
    }
    note = " (FORM, unchecked)"
    assert leading(study) == [
        f"Every target β is met at once{note} in 4 of 12 cells, those with k from 2 up and m up to 0.5.",
        f"k: going from 0 to 1 adds 10 to y and 1.00 to β for g{note}; going from 2 to 2.5 adds 5 to it and 2.25 to β.",
        f"m: going from 0 to 0.5 takes 0.50 from β for h{note}; going from 0.5 to 1.5 takes 1.00 from β. "
        "Each axis is varied alone, with the others at k = 0 and m = 0.",
        f"The limit state that governs is g in 50 % and h in 50 % of the cells. The lowest β for g is 0.01{note}, "
        "at k = 0 and m = 0.",
        "The uncertainty most worth reducing is that of b. It has 64 % of the importance for g over the cells, "
        "and a has 36 %.",
    ]


def test_plies_are_counted_and_the_same_load_is_claimed_only_where_it_is_the_same():
    def plies(**load):
        inputs = BEAM | {"span": 3000} | load
        study = {"model": "member", "inputs": inputs, "grid": {"frp_layers": [0, 1, 2, 3]}}
        study |= {"random": {"t": {"dist": "normal", "mean": 1, "std": 0.2}}, "sweep": {"outputs": "moment_capacity"}}
        study |= {"limit_states": {"g": "t * moment_capacity - service_moment"}, "reliability": {}}
        return leading(study)[0]

    gains = np.diff(fm.evaluate("member", "moment_capacity", **BEAM, frp_layers=[0, 1, 2, 3])["moment_capacity"]) / 1e6
    text = plies(service_moment=5e6)
    assert text.startswith(
        f"Plies of FRP: under the same load, the first ply adds {gains[0]:.3g} kN·m to the moment capacity"
    )
    assert f"the third ply adds {gains[2]:.3g} kN·m to it" in text
    assert "same load" not in plies(stress_ratio=0.6)


def test_a_turn_words_and_percentages():
    study = {"grid": {"share": ["0 %", "10 %", "20 %"], "use": ["roof", "floor"]}}
    turn, word = sorted(leading(study | {"outputs": {"y": "100 * share * (0.2 - share) + 3 * (use == 'roof')"}}))
    assert turn.startswith("share: going from 0 % to 10 % adds 1 to y, and beyond that y turns back.")
    assert word.startswith("use: going from floor to roof adds 3 to y.")


def test_a_beta_past_the_fatigue_life_is_no_pass():
    study = {"model": "member", "inputs": SERVICE | {"stress_ratio": 0.9}, "grid": {"cycles": [1, 1e8]}}
    study |= {"random": {"s": STANDARD}, "limit_states": {"g": "5 - s"}, "reliability": {"target_beta": 3}}
    results = fm.run(study)
    assert lead.sentences(results)[0] == (
        "The target β of 3 is met in 1 of 2 cells, those with load cycles = 1. "
        "In 1 more, β reaches the target, but the member is past its fatigue life or capacity."
    )
    rings = fm.plot.beta_curves(results, x="cycles", ax=Figure().subplots()).lines[1]
    assert rings.get_xdata().tolist() == [1e8] and "past its fatigue" in rings.get_label()
    assert "met in 1 of 2 cells. In 1 more, the member is past" in findings.read(results)[0][0]


def test_many_axes_and_outputs_make_six_findings_at_most_and_none_drops_out():
    grid = {name: [0, 1] for name in "pqrstuvw"}
    outputs = {f"y{n}": f"{n} * ({' + '.join(grid)})" for n in range(1, 10)}
    results = fm.run({"grid": grid, "outputs": outputs})
    sentences = lead.sentences(results)
    assert len(sentences) == 6 and all(
        f"{axis}: going from 0 to 1 adds 1 to y1." in " ".join(sentences) for axis in grid
    )
    assert [row[:3] for row in findings.ranges(results, findings.read(results)[1])[1:]] == [
        [f"y{n}", "0", str(8 * n)] for n in range(1, 10)
    ]
    assert [drawing.subject for drawing in findings.default_figures(results)] == list(outputs)


def test_one_cell_gives_its_values():
    assert leading({"inputs": {"f": "2 kN"}, "outputs": {"y": "3 * f", "z": "f / f"}}) == ["y is 6 kN and z is 1."]


def test_the_limit_state_that_governs_stands_worst_against_its_own_target():
    """g has the lower β, 2, but is 1 above its target. h has a β of 4, and is 1 below its own."""
    study = {"random": PAIR, "limit_states": {"g": "2 - a", "h": "4 - b"}}
    study["reliability"] = {"method": "form", "target_beta": {"g": 1, "h": 5}}
    assert "The limit state h governs. β for h is 4.00 (FORM, unchecked)." in leading(study)
