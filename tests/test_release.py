"""Each release's names and numbers hold. A recorded value changes only when a wrong result is corrected."""

import json
import shutil
from collections import Counter

import pytest
import release
from pytest import approx
from support import ROOT

import ferromodel as fm

RELEASES = ROOT / "tests" / "formats"  # a folder for each, named for the newest study format that it read
EXAMPLE_COUNTS = {"1": 8, "2": 10}
EXAMPLES = sorted(RELEASES.glob("*/examples/*.toml"))


def broken_promises(promised, current, path=""):
    """Where `current` lacks or changes something that was promised. It may hold more."""
    if not isinstance(promised, dict):
        return [] if promised == current else [f"{path} was {promised}, and is {current}"]
    broken = [f"{path}/{key} is gone" for key in promised if key not in current]
    for key in promised.keys() & current.keys():
        broken += broken_promises(promised[key], current[key], f"{path}/{key}")
    return broken


@pytest.mark.parametrize("number", EXAMPLE_COUNTS)
def test_every_released_name_still_stands_for_the_same(number, command):
    promised = json.loads((RELEASES / number / "names.json").read_text(encoding="utf-8"))
    current = release.public_names(json.loads(command("schema")[1]))
    assert broken_promises(promised, current) == []


def test_every_released_example_is_kept():
    assert Counter(path.parents[1].name for path in EXAMPLES) == EXAMPLE_COUNTS


@pytest.mark.slow
@pytest.mark.parametrize("study", EXAMPLES, ids=lambda path: f"{path.parents[1].name}-{path.stem}")
def test_a_released_example_gives_its_released_numbers(study):
    promised = json.loads(study.with_suffix(".json").read_text(encoding="utf-8"))
    current = release.sampled_results(fm.run(study))
    for variable, record in promised.items():
        values = record.pop("values")
        assert broken_promises(record, current[variable], variable) == []
        if not any(isinstance(value, str) for value in values):
            values = approx(values, rel=1e-6, abs=0 if "pf" in variable else 1e-9, nan_ok=True)
        assert current[variable]["values"] == values, variable


def test_a_loaded_study_keeps_its_public_attributes():
    study = fm.load_study(RELEASES / "1" / "examples" / "aci-440.toml")
    assert isinstance(study, fm.Study)
    assert (study.name, study.shape, study.warnings) == ("aci-440", {"frp_layers": 4}, ())
    assert study.title.startswith("ACI 440.2R") and "4 cells" in repr(study)


@pytest.mark.slow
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


@pytest.mark.slow
def test_the_options_of_the_second_release_work(command, tmp_path):
    shutil.copy(RELEASES / "2" / "examples" / "pyrophyllite.toml", tmp_path / "s.toml")
    for line in (
        "check s.toml --strict",
        "run s.toml --out a --strict",
        "run s.toml --out b --set fc=30",
        "explain s.toml --at pyrophyllite_pct=10 --set fc=30 --language id --to sheet.html --allow-code",
        "plot a --language id --label fc=Mutu --size 16x10cm --dpi 60 --no-flags --no-titles --to figure.png",
        "export a --to cells.csv --units kN",
        "compare a b --to both",
    ):
        status, printed = command(*line.split())
        assert status == 0, printed
    assert {"sheet.html", "figure.png", "cells.csv", "both"} <= {path.name for path in tmp_path.iterdir()}
