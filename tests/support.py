"""Beams and shorthands that several tests use."""

import json
import time
from pathlib import Path

import pytest
import tomli_w

import ferromodel as fm

ROOT = Path(__file__).parents[1]
BEAM = dict(width=150, height=200, depth=158, steel_area=150.8, fy=375.9, fc=22.24)
SERVICE = BEAM | dict(span=3000, bar_diameter=8, stress_ratio=0.6)
STANDARD = {"dist": "normal", "mean": 0, "std": 1}
SCATTER = {
    "fc": {"dist": "lognormal", "bias": 1, "cov": 0.15},
    "fy": {"dist": "lognormal", "bias": 1, "cov": 0.07},
    "load": {"dist": "gumbel", "mean": 10e6, "cov": 0.15},
}


def value(output, model="member", **inputs):
    return fm.evaluate(model, output, **inputs)[output].values[()]


def expect(model, inputs, rel, **expected):
    found = fm.evaluate(model, list(expected), **inputs)
    assert {name: found[name].item() for name in expected} == pytest.approx(expected, rel=rel)


def word(array):
    """What a category's one value stands for."""
    return array.attrs["flag_meanings"].split()[array.item()]


def flagged(flags, name):
    return flags.values & flags.attrs["flag_masks"][flags.attrs["flag_meanings"].split().index(name)] != 0


def warnings_of(results):
    return "\n".join(json.loads(results.attrs["warnings"]))


def faults(study):
    with pytest.raises(fm.StudyError) as error:
        fm.load_study(study)
    return str(error.value)


def write(path, study):
    path.write_text(tomli_w.dumps(study), encoding="utf-8")
    return path


def wait_for(condition):
    deadline = time.monotonic() + 90
    while not condition():
        assert time.monotonic() < deadline
        time.sleep(0.02)


def reliability(g, random, seed=0, correlation=(), **options):
    study = {"seed": seed, "random": random, "correlation": correlation, "limit_states": {"g": g}}
    return fm.run(study | {"reliability": options})["reliability"].to_dataset().isel(limit_state=0)


def everything(folder):
    """A small study that turns every analysis on."""
    rows = "".join(f"{'AABBCC'[i]},{20 + 2 * i},{i % 3},{m}\n" for i, m in enumerate([9.1, 17.2, 23.5, 9.6, 20.1, 25]))
    (folder / "tests.csv").write_text("lab,fc,frp_layers,M (kNm)\n" + rows, encoding="utf-8")
    return {
        "title": "Every analysis",
        "model": "member",
        "seed": 3,
        "inputs": BEAM | dict(span=3000, bar_diameter=8, service_moment=5e6, phi=0.9),
        "grid": {"frp_layers": [0, 1, 2], "cycles": [0, 1000, 10**6], "live_ratio": [0.5, 2]},
        "derived": {"load": "phi * nominal.moment_capacity / (1.2 + 0.2 * live_ratio)"},
        "random": SCATTER
        | {"load": {"dist": "gumbel", "bias": 1, "cov": 0.15}, "theta": {"model_factor": "moment_capacity"}},
        "limit_states": {"flexure": "theta * moment_capacity - load", "crack_width": "0.4 - theta * crack_width"},
        "sweep": {"outputs": ["moment_capacity", "crack_width", "failure_mode"]},
        "curves": {"points": 12, "measured": [{"at": {"frp_layers": 1}, "load": [0, "9 kN"], "deflection": [0, 7]}]},
        "tests": {
            "file": str(folder / "tests.csv"),
            "group": "lab",
            "measured": {"moment_capacity": "M"},
            "prior": {"cov": 0.12, "count": 50},
            "fit": {"debonding_coefficient": [0.2, 0.8]},
        },
        "uncertainty": {"outputs": ["moment_capacity"], "samples": 256},
        "reliability": {"target_beta": 2.5, "target_cov": 0.2},
        "sensitivity": {
            "outputs": ["moment_capacity"],
            "over": ["random", "grid"],
            "samples": 64,
            "second_order": True,
        },
        "calibration": {"factors": {"phi": [0.3, 1.2]}, "limit_state": "flexure", "target_beta": 3},
        "design": {
            "choose": ["frp_layers"],
            "checks": {"strong": "phi * moment_capacity >= 9e6"},
            "target_beta": {"crack_width": 1},
        },
    }
