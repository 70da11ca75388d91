"""Studies side by side. y = k x + c, so every change is known by eye."""

import csv
import json

import pytest
from matplotlib.figure import Figure
from pytest import approx
from support import BEAM, STANDARD

import ferromodel as fm


def run(title, out=None, **tables):
    study = {"title": title, "random": {"s": STANDARD}, "outputs": {"y": "k * x + c"}, "limit_states": {"g": "y - s"}}
    return fm.run(study | {"reliability": {"method": "form"}} | tables, out, report=False)


def differences(joined):
    return {key: values for key, *values in json.loads(joined.attrs["differences"])}


def test_only_shared_cells_are_compared_in_whatever_order_the_axes_have_them():
    first = run("a", inputs={"k": 1, "c": 0}, grid={"x": [1, 2, 3]})
    second = run("b", inputs={"k": "1", "c": 0.5}, grid={"x": [4, 3, 2]})
    joined = fm.compare(first, second)
    assert joined["sweep"]["x"].values.tolist() == [2, 3] and joined["sweep"]["y"].values.tolist() == [
        [2, 3],
        [2.5, 3.5],
    ]
    assert joined["reliability"]["beta"].sel(study="b").values.ravel() == approx([2.5, 3.5])
    assert differences(joined) == {"[inputs] c": ["0", "0.5"], "[grid] x": ["1, 2, 3", "4, 3, 2"]}
    ax = fm.plot.response(joined, "y", color="study", ax=Figure().subplots())
    assert {line.get_label(): line.get_ydata().tolist() for line in ax.lines} == {"a": [2, 3], "b": [2.5, 3.5]}


def test_an_input_held_at_a_value_of_the_other_s_axis_shares_that_cell_alone():
    swept = run("a", inputs={"c": 0}, grid={"x": [1, 2], "k": [1, 2]})
    joined = fm.compare(swept, run("b", inputs={"k": 2, "c": 1}, grid={"x": [1, 2]}))
    assert joined["sweep"]["y"].sel(k=2).values.tolist() == [[2, 4], [3, 5]] and joined["sweep"].sizes["k"] == 1
    beside_all = fm.compare(swept, run("b", inputs={"k": 5, "c": 0}, grid={"x": [1, 2]}))
    assert beside_all["sweep"]["y"].sel(study="b", x=1).values.tolist() == [5, 5] and "[inputs] k" in differences(
        beside_all
    )


def test_a_default_is_compared_with_a_given_value_and_units_do_not_count():
    def beam(**inputs):
        return fm.run({"model": "member", "inputs": BEAM | inputs, "sweep": {"outputs": "moment_capacity"}})

    joined = fm.compare(beam(), beam(width="15 cm", steel_modulus="210 GPa"))
    assert differences(joined) == {"[inputs] steel_modulus": ["200000 MPa", "210000 MPa"]}
    assert joined["sweep"]["study"].values.tolist() == ["1: study", "2: study"]


@pytest.mark.slow
def test_the_command_prints_the_changes_and_writes_tables_and_figures(command, tmp_path):
    run("a", "old", inputs={"k": 1, "c": 0}, grid={"x": [1, 2]}, outputs={"y": "k * x + c", "z": "x", "w": "c"})
    run("a", "new", inputs={"k": 1.5, "c": 0}, grid={"x": [1, 2]}, outputs={"y": "k * x + c", "z": "x"})
    status, text = command("compare", "old", "new")
    lines = {" ".join(line.split()) for line in text.splitlines()}
    assert status == 0 and lines >= {"[inputs] k 1 1.5", "y 1 to 2 1.5 to 3 +0.5 to +1", "The same in all z"}
    assert {"Not in all, or in other units w", "β for g (FORM, unchecked) 1 to 2 1.5 to 3 +0.5 to +1"} <= lines
    with (tmp_path / "comparison/cells.csv").open(encoding="utf-8-sig") as file:
        assert [(row["study"], row["x (N-mm system)"], row["y (N-mm system)"]) for row in csv.DictReader(file)][-1] == (
            "new",
            "2",
            "3.0",
        )
    assert {path.stem for path in tmp_path.glob("comparison/figures/*")} == {
        "response-y",
        "response-z",
        "beta_curves-g",
    }
    assert command("compare", "old", "new", "--to", "old")[0] == 2 and command("compare", "old")[0] == 2


def test_studies_that_share_no_cell_are_refused():
    first, second = (run("a", inputs={"k": 1, "c": 0}, grid={"x": values}) for values in ([1, 2], [3, 4]))
    with pytest.raises(fm.StudyError, match="share no value of x"):
        fm.compare(first, second)
