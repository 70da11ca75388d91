"""A results folder holds the files that its study read, so it works wherever it is sent."""

import hashlib
import shutil
import tomllib
from pathlib import Path

import pytest
import tomli_w
from support import ROOT, write

import ferromodel as fm

pytestmark = pytest.mark.usefixtures("command")  # for its empty folder
SAMPLES = ROOT / "tests/formats"
NAMES = ["a/t.csv", "b/t.csv", "c/T.CSV", "a/t-2.csv", "a/uji..é β.csv", "a/" + "long" * 40 + ".csv"]


def table(mean):
    return f"\ufeffv\r\n{mean - 1}\r\n{mean}\r\n{mean + 1}\r\n".encode()


def study_of(names):
    """Each table has a mean of its own: 10, 20 and so on."""
    for i, name in enumerate(names, 1):
        Path("lab", name).parent.mkdir(parents=True, exist_ok=True)
        Path("lab", name).write_bytes(table(10 * i))
    random = {f"x{i}": {"dist": "normal", "file": name, "column": "v"} for i, name in enumerate(names)}
    return write(Path("lab/s.toml"), {"random": random, "outputs": {"y": " + ".join(random)}})


def copies(folder):
    return {path.name: path.read_bytes() for path in Path(folder, "study-files").iterdir()}


def send(folder):
    """Leaves nothing but the results, in another place and without their hidden folder."""
    shutil.copytree(folder, "sent", ignore=shutil.ignore_patterns(".ferromodel"))
    shutil.rmtree(folder)
    shutil.rmtree("lab")


@pytest.mark.slow
def test_tables_with_alike_and_awkward_names_stay_apart_through_runs_in_the_same_folder():
    fm.run(study_of(NAMES), "out", report=False)
    send("out")
    kept = copies("sent")
    assert set(kept.values()) == {table(10 * i) for i in range(1, 7)}
    assert len({name.casefold() for name in kept}) == 6 and all(name.isascii() and len(name) < 60 for name in kept)
    for _ in range(2):
        assert "= 210" in fm.explain("sent")
        means = fm.run("sent/study.toml", "sent", report=False)["materials"]["mean"]
        assert means.values == pytest.approx([10, 20, 30, 40, 50, 60]) and copies("sent") == kept


def test_a_folder_given_as_a_study_points_to_the_study_in_it():
    fm.run(study_of(["t.csv"]), "out", report=False)
    with pytest.raises(fm.StudyError, match=r"is a folder\. For the study in it, write out.study\.toml"):
        fm.load_study("out")


def test_the_copy_is_what_was_read_though_the_file_has_changed_since():
    study = fm.load_study(study_of(["t.csv"]))
    Path("lab/t.csv").write_bytes(table(99))
    fm.run(study, "out", report=False)
    assert copies("out") == {"t.csv": table(10)}


def test_copies_that_changed_places_are_refused():
    fm.run(study_of(NAMES[:2]), "out", report=False)
    for name, mean in (("t.csv", 20), ("t-2.csv", 10)):
        Path("out/study-files", name).write_bytes(table(mean))
    with pytest.raises(fm.StudyError, match="has changed since the run"):
        fm.explain("out")


def test_a_model_runs_beside_its_own_files_and_still_needs_leave_to_run(command):
    Path("lab").mkdir()
    Path("lab/fy.txt").write_text("400")
    code = "import pathlib\nFY = int(pathlib.Path(__file__).with_name('fy.txt').read_text())\n"
    Path("lab/My Model.py").write_text(code + "def Force(area):\n    return FY * area\n")
    write(Path("lab/s.toml"), {"model": "My Model.py:Force", "inputs": {"area": 2}})
    assert command("run", "lab/s.toml", "--out", "out", "--allow-code")[0] == 0
    for line, shown in (("explain out", "Force = 800"), ("run out/study.toml --out again", "study-files/")):
        status, text = command(*line.split())
        assert status == 2 and "--allow-code" in text
        status, text = command(*line.split(), "--allow-code")
        assert status == 0 and shown in text


def test_the_copy_of_a_model_serves_once_the_study_names_it(command):
    Path("lab").mkdir()
    Path("lab/model.py").write_text("def force(area):\n    return 400 * area\n")
    write(Path("lab/s.toml"), {"model": "model.py:force", "inputs": {"area": 2}})
    assert command("run", "lab/s.toml", "--out", "out", "--allow-code")[0] == 0
    send("out")
    status, text = command("explain", "sent", "--allow-code")
    assert status == 2 and "model.py" in text
    study = tomllib.loads(Path("sent/study.toml").read_text("utf-8"))
    write(Path("sent/study.toml"), study | {"model": "study-files/model.py:force"})
    assert "force = 800" in command("explain", "sent", "--allow-code")[1]


def test_a_chain_of_factor_files_with_one_name_is_kept():
    def factor_file(path, factors, data):
        origin = {"study": path, "study_hash": "", "model": "", "version": "0.1.0", "data": data}
        text = tomli_w.dumps({"format": 1, "origin": origin, "factors": factors}).encode()
        Path("lab", path).parent.mkdir(parents=True)
        Path("lab", path).write_bytes(text)
        return {path: hashlib.sha256(text).hexdigest()}

    first = factor_file("a/factors.toml", {"p": 2}, {})
    factor_file("c/factors.toml", {"r": 5}, factor_file("b/factors.toml", {"q": 3}, first))
    fm.run(write(Path("lab/s.toml"), {"factors": "c/factors.toml", "outputs": {"y": "p * q * r"}}), "out", report=False)
    send("out")
    kept = copies("sent")
    assert len(kept) == 3 and "= 30" in fm.explain("sent")
    assert fm.run("sent/study.toml", "sent", report=False)["sweep"]["y"] == 30 and copies("sent") == kept


def test_a_file_of_the_user_s_is_never_replaced_or_removed():
    mine = Path("out/study-files/t.csv")
    mine.parent.mkdir(parents=True)
    mine.write_bytes(table(99))
    with pytest.raises(fm.StudyError, match="did not write this"):
        fm.run(study_of(["t.csv"]), "out", report=False)
    assert mine.read_bytes() == table(99) and not any(Path("out").rglob("*.npz"))
    mine.write_bytes(table(10))  # it now serves as the copy, and stays the user's
    fm.run(study_of(["t.csv"]), "out", report=False)
    fm.run(study_of(["u.csv"]), "out", report=False)
    fm.run(study_of(["w.csv"]), "out", report=False)
    assert set(copies("out")) == {"t.csv", "w.csv"}


def test_results_that_name_their_files_by_whole_paths_are_explained():
    """Earlier releases wrote them so."""
    fm.run(study_of(["t.csv"]), "out", report=False)
    shutil.rmtree("out/study-files")
    study = tomllib.loads(Path("out/study.toml").read_text("utf-8"))
    study["random"]["x0"]["file"] = Path("lab/t.csv").absolute().as_posix()
    write(Path("out/study.toml"), study)
    assert "= 10" in fm.explain("out")


def test_a_released_folder_with_copies_is_explained():
    """This sample is never regenerated. Its two tables, both named t.csv, have means of 10 and 20."""
    shutil.unpack_archive(SAMPLES / "2/results-with-files.zip", "sent")
    assert "= 30" in fm.explain("sent")
