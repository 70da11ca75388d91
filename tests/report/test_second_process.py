"""The process that shares the drawing changes no figure, and nothing depends on it."""

import sys

import pytest
from support import everything, wait_for, write

import ferromodel as fm
from ferromodel import cli
from ferromodel.engine import store
from ferromodel.engine.runner import Runner
from ferromodel.report import gallery
from ferromodel.report.figure_names import named_defaults
from ferromodel.report.second_process import SecondProcess
from ferromodel.workflow import run as analyses
from ferromodel.workflow.load import load

pytestmark = pytest.mark.slow

SMALL = {"grid": {"x": [1, 2, 3]}, "outputs": {"y": "2 * x", "z": "x * x"}}


def test_figures_drawn_during_a_run_are_those_of_the_whole_results(tmp_path, monkeypatch):
    (tmp_path / "xarray.py").write_text("open('was run', 'w')")
    monkeypatch.chdir(tmp_path)
    study = everything(tmp_path) | {"language": "id", "figures": {"dpi": 50}}
    plan = load(study, (), False)
    with SecondProcess(wanted=True) as second:
        tree = analyses.run(plan, Runner(), second.draw)
        second.draw(tree)
        results = store.expand(tree)
        expected = {one: gallery.default(results, one, ["png"])["png"] for one in named_defaults(results).values()}
        wait_for(lambda: len(second.drawn) == len(expected))
    assert len(expected) > 20 and second.drawn == expected
    assert not (tmp_path / "was run").exists()


def test_a_figure_that_has_come_is_not_drawn_again(command, tmp_path, monkeypatch):
    sent = {named_defaults(fm.run(SMALL))["response-z"]: b"sent"}
    monkeypatch.setattr(SecondProcess, "draw", lambda self, _: self.drawn.update(sent))
    assert command("run", write(tmp_path / "s.toml", SMALL), "--out", "out")[0] == 0
    assert (tmp_path / "out/figures/response-z.png").read_bytes() == b"sent"
    assert (tmp_path / "out/figures/response-y.png").read_bytes().startswith(b"\x89PNG")


@pytest.mark.skipif(sys.platform == "win32", reason="uses shell scripts")
@pytest.mark.parametrize("script", [None, "exit 1", "echo nonsense", "exec sleep 600"])
def test_a_run_is_whole_though_the_second_process_fails_or_hangs(tmp_path, monkeypatch, script):
    python = tmp_path / "python"
    if script:
        python.write_text(f"#!/bin/sh\n{script}\n")
        python.chmod(0o755)
    monkeypatch.setattr(sys, "executable", str(python))
    monkeypatch.setattr("ferromodel.engine.schedulers.available_cores", lambda: 2)
    assert cli.main(["run", str(write(tmp_path / "s.toml", SMALL)), "--out", str(tmp_path / "out")]) == 0
    expected = gallery.defaults(fm.open_results(tmp_path / "out"), ["png"])
    found = {file.stem: {"png": file.read_bytes()} for file in (tmp_path / "out/figures").iterdir()}
    assert len(found) == 2 and found == expected


def test_it_ends_when_the_first_process_is_gone():
    with SecondProcess(wanted=True) as second:
        second.process.stdin.close()
        wait_for(lambda: second.process.poll() is not None)
        assert not second.drawn
