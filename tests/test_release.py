"""The first release's names and numbers hold. A recorded value changes only when a wrong result is corrected."""

import json

import pytest
import release
from pytest import approx
from support import ROOT

import ferromodel as fm

RELEASE = ROOT / "tests" / "formats" / "1"
EXAMPLES = sorted(path.stem for path in (RELEASE / "examples").glob("*.toml"))


def broken_promises(promised, current, path=""):
    """Where `current` lacks or changes something that was promised. It may hold more."""
    if not isinstance(promised, dict):
        return [] if promised == current else [f"{path} was {promised}, and is {current}"]
    broken = [f"{path}/{key} is gone" for key in promised if key not in current]
    for key in promised.keys() & current.keys():
        broken += broken_promises(promised[key], current[key], f"{path}/{key}")
    return broken


def test_every_released_name_still_stands_for_the_same(command):
    promised = json.loads((RELEASE / "names.json").read_text(encoding="utf-8"))
    current = release.public_names(json.loads(command("schema")[1]))
    assert broken_promises(promised, current) == []


def test_all_eight_examples_are_kept():
    assert len(EXAMPLES) == 8


@pytest.mark.parametrize("name", EXAMPLES)
def test_a_released_example_gives_its_released_numbers(name):
    promised = json.loads((RELEASE / "examples" / f"{name}.json").read_text(encoding="utf-8"))
    current = release.sampled_results(fm.run(RELEASE / "examples" / f"{name}.toml"))
    for variable, record in promised.items():
        values = record.pop("values")
        assert broken_promises(record, current[variable], variable) == []
        if not any(isinstance(value, str) for value in values):
            values = approx(values, rel=1e-6, abs=0 if "pf" in variable else 1e-9, nan_ok=True)
        assert current[variable]["values"] == values, variable


def test_a_loaded_study_keeps_its_public_attributes():
    study = fm.load_study(RELEASE / "examples" / "aci-440.toml")
    assert isinstance(study, fm.Study)
    assert (study.name, study.shape, study.warnings) == ("aci-440", {"frp_layers": 4}, ())
    assert study.title.startswith("ACI 440.2R") and "4 cells" in repr(study)


def test_the_released_options_work(command, tmp_path):
    assert command("init", "slab-fatigue", "--to", "s.toml")[0] == 0
    assert command("check", "s.toml", "--set", "fc=30", "--allow-code")[0] == 0
    run = "run s.toml --out out --set fc=30 --workers 1 --block-size 8 --allow-code"
    assert command(*run.split())[0] == 0
    for options in (
        "--output life -x cycles --colour stress_ratio",
        "--limit-state life --x cycles --y stress_ratio",
        "--kind response --facet stress_ratio",
        "--kind response --at cycles=100 --format svg",
        "--kind sensitivity --over grid",
    ):
        assert command("plot", "out", *options.split(), "--to", "figure.svg")[0] == 0, options
    assert command("export", "out", "--to", "cells.csv", "--table", "cells")[0] == 0
    assert "crack_width (mm)" in (tmp_path / "cells.csv").read_text(encoding="utf-8")
