"""What is decided about a file does not depend on the words of any message."""

import tomllib

import pytest

from ferromodel.faults import Faults
from ferromodel.reading import toml_slips
from ferromodel.reading.files import InputFolder
from ferromodel.reading.tables.columns import NoValue
from ferromodel.study.file.schema import Source
from ferromodel.study.tables import readings


@pytest.mark.parametrize("load", ["p", "1 * p"])
def test_blanks_and_dashes_are_told_apart_in_any_wording(tmp_path, monkeypatch, load):
    monkeypatch.setattr(NoValue, "__str__", lambda self: "kosong")
    (tmp_path / "t.csv").write_text("n,p,d\na,-,0\nb,2,1\nc,,\nd,-,3\ne,7,4\nf,9,6\n")
    wanted = {"load": readings.WantedColumn(load, "1"), "deflection": readings.WantedColumn("d", "1")}
    faults = Faults("")
    found = readings.read(Source(file="t.csv"), wanted, True, InputFolder(tmp_path), faults, "curve")
    assert found.columns["load"].numbers[found.used].tolist() == [0, 2, 7, 9]
    assert not faults.doubts and list(faults.notes) == ["curve leaves out 1 row(s) of t.csv: row 5: p kosong."]


@pytest.mark.parametrize(
    ("text", "is_repeated"),
    [
        ("a = 1\na = 2\n", True),
        ("[t]\na = 1\n[t]\n", True),
        ("a = 1\na = [\n1,\n2]\n", True),
        ("a = [1,\nb = 2\n", False),
        ("a = 1\nb = two\n", False),
    ],
)
def test_a_repeated_key_is_found_in_any_wording(text, is_repeated):
    with pytest.raises(tomllib.TOMLDecodeError):
        tomllib.loads(text)
    assert ("is there already" in toml_slips.explained(text, "salah")) == is_repeated
