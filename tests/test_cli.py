import errno
import subprocess
import sys
from unittest import mock

import pytest
from support import BEAM, write

import ferromodel as fm


def test_help_loads_no_numerical_library():
    code = "import sys; from ferromodel.cli import main; main(['--help']); sys.exit('numpy' in sys.modules)"
    done = subprocess.run([sys.executable, "-c", code], capture_output=True, text=True, check=False)
    assert done.returncode == 0 and all(
        name in done.stdout for name in ("init", "check", "run", "plot", "export", "models")
    )


def test_init_writes_what_the_example_reads_and_replaces_nothing(command, tmp_path):
    assert "five-axis" in command("init")[1]
    assert (
        command("init", "calibrate", "--to", "lab/mine.toml")[0] == 0
        and (tmp_path / "lab" / "tested-beams.csv").is_file()
    )
    status, text = command("check", "lab/mine.toml")
    assert status == 0 and "12 cells" in text and "Estimated time" in text
    (tmp_path / "lab" / "tested-beams.csv").write_text("mine")
    assert [command("init", "calibrate", "--to", f"lab/{name}.toml")[0] for name in ("mine", "other")] == [2, 2]
    assert (tmp_path / "lab" / "tested-beams.csv").read_text() == "mine"


def test_set_changes_inputs_axes_and_settings(command, tmp_path):
    write(tmp_path / "s.toml", {"model": "member", "inputs": BEAM, "grid": {"frp_layers": [0, 1]}, "title": "[bold]x"})
    changes = [
        "fc=30,5 MPa",
        "inputs.fy=400",
        "frp_layers=2",
        "width=[150, 200]",
        "sweep.outputs=['concrete_strength']",
        "seed=4",
    ]
    status, text = command("run", "s.toml", *(part for change in changes for part in ("--set", change)))
    results = fm.open_results("results/s")
    assert status == 0 and "[bold]x" in text and "report.html" in text
    assert results["sweep"]["concrete_strength"].values.tolist() == [[30.5, 30.5]] and results.attrs["seed"] == 4
    assert "fy = 400" in (tmp_path / "results/s/study.toml").read_text(encoding="utf-8")


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ("run absent.toml", "is not a file"),
        ("run s.toml --set fc", "KEY=VALUE"),
        ("run s.toml --set fcc=1", "Did you mean fc?"),
        ("run s.toml --workers 0", "from 1"),
        ("run s.toml --out s.toml", "cannot be used as a folder"),
        ("run", "--help"),
        ("frob", "--help"),
        ("init nope", "Choose from"),
        ("models beam", "Choose from"),
        ("plot .", "no results"),
        ("export . --to a.csv", "no results"),
    ],
)
def test_bad_input_exits_with_2_and_writes_nothing(command, tmp_path, arguments, message):
    write(tmp_path / "s.toml", {"model": "member", "inputs": BEAM})
    status, text = command(*arguments.split())
    assert status == 2 and message in text and [path.name for path in tmp_path.iterdir()] == ["s.toml"]


def test_models_shows_units_ranges_and_sources(command):
    assert "slab_fatigue" in command("models")[1]
    assert all(
        text in command("models", "member")[1] for text in ("frp_modulus", "26100", "MPa", "usually", "ACI 440.2R")
    )


@pytest.mark.parametrize("name", ["ENOSPC", "EACCES", "ECONNRESET", "EMFILE"])
def test_only_a_full_disk_is_blamed_on_disk_space(command, monkeypatch, name):
    monkeypatch.delenv("FERROMODEL_DEBUG")
    monkeypatch.setattr("ferromodel.examples.titles", mock.Mock(side_effect=OSError(getattr(errno, name), "Cause")))
    status, text = command("init")
    assert status == 1 and "Cause" in text
    assert ("disk space" in text, "permissions" in text) == (name == "ENOSPC", name == "EACCES")


@pytest.mark.skipif(sys.platform == "win32", reason="links need a privilege there")
def test_a_file_is_written_through_a_link(command, tmp_path):
    fm.run({"grid": {"x": [1, 2]}, "outputs": {"y": "2 * x"}}, "out", report=False)
    (tmp_path / "link.png").symlink_to(tmp_path / "real.png")
    assert command("plot", "out", "--output", "y", "--to", "link.png")[0] == 0
    assert (tmp_path / "link.png").is_symlink() and (tmp_path / "real.png").read_bytes().startswith(b"\x89PNG")
