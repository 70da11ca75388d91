"""Each doubt is raised where a study may not say what was meant, and each spelling that it offers ends it."""

import copy
import json
import tomllib

import pytest
from pytest import approx
from support import ROOT, SERVICE, write

import ferromodel as fm

BEAM = dict(width=250, height=450, depth=400, fc=30, fy=420, steel_area=942.5)
SOUND = {
    "format": 2,
    "model": "member",
    "inputs": BEAM | {"dead": "40 kN*m", "live": "35 kN*m"},
    "random": {
        "fy": {"dist": "lognormal", "cov": 0.08},
        "dead": {"dist": "normal", "cov": 0.1},
        "live": {"dist": "gumbel", "cov": 0.3},
    },
    "limit_states": {"flexure": "moment_capacity - dead - live"},
    "sweep": {"outputs": ["moment_capacity"]},
    "reliability": {},
}


def changed(*changes):
    """SOUND with some entries set, as `table.key = value`. None removes one."""
    study = copy.deepcopy(SOUND)
    for change in changes:
        for path, value in change.items():
            *tables, key = path.split(".")
            holder = study
            for table in tables:
                holder = holder.setdefault(table, {})
            holder[key] = copy.deepcopy(value)
    return study


def doubts(*changes):
    return fm.load_study(changed(*changes)).warnings


SAG = {"inputs.span": 5000, "limit_states.sagging": "span / 360 - deflection"}
STRESSED = {"inputs.stress_ratio": 0.6}
PLIES = {"grid.frp_layers": [0, 1]}
DESIGN = PLIES | {"design": {"choose": "frp_layers", "checks": {"strong": "moment_capacity >= dead + live"}}}
CRACKS = {"limit_states.cracking": "cracking_moment - live", "random.fc": {"dist": "lognormal", "cov": 0.15}}

# Each case: what raises the doubt, a part of its text, and then a spelling for each meaning.
CASES = {
    "a derived sum of random loads": (
        {"derived.total": "dead + live", "limit_states.second": "moment_capacity - total"},
        "[derived] total stays nominal in every sample, although it follows from the random dead and live",
        {"derived.total": None, "outputs.total": "dead + live"},
        {"derived.total": "nominal.dead + nominal.live"},
        {"limit_states.second": "moment_capacity - nominal.total"},
    ),
    "a chain of derived values into the model": (
        SAG
        | {
            "derived.total": "dead + live",
            "derived.service_moment": "total",
            "limit_states.sagging": "fy / 30 - deflection",
        },
        "move total and service_moment to [outputs]",
        {"derived": {}, "outputs": {"total": "dead + live", "service_moment": "total"}},
        {"derived.service_moment": "nominal.total"},
    ),
    "a derived output of the model": (
        {"derived.resistance": "0.9 * moment_capacity", "limit_states.second": "resistance - live"},
        "follows from the random fy",
        {"derived.resistance": "0.9 * nominal.moment_capacity"},
    ),
    "a frozen value behind a sampled output": (
        {"derived.total": "dead + live", "outputs.use": "total / moment_capacity", "uncertainty": {"outputs": "use"}},
        "[derived] total stays nominal",
        {"derived": {}, "outputs.total": "dead + live"},
    ),
    "scatter on a derived sum, which hides that of its parts": (
        {"derived.total": "dead + live", "random.total": {"dist": "normal", "cov": 0.05}}
        | {"limit_states.second": "moment_capacity - total"},
        "[derived] total is scattered about its nominal value",
        {"derived.total": "nominal.dead + nominal.live"},
    ),
    "scatter on a derived input of the model": (
        CRACKS
        | {"derived.rupture_modulus": "0.7 * sqrt(fc)", "random.rupture_modulus": {"dist": "normal", "cov": 0.05}},
        "[derived] rupture_modulus is scattered about its nominal value",
        {"derived.rupture_modulus": "0.7 * sqrt(nominal.fc)"},
    ),
    "a parameter that names a random variable": (
        {"random.extra": {"dist": "normal", "mean": "0.1 * live", "cov": 0.1}, "limit_states.second": "dead - extra"},
        "[random] extra mean is worked out at the nominal live",
        {"random.extra.mean": "0.1 * nominal.live"},
    ),
    "stress_ratio in a limit state": (
        STRESSED | {"limit_states.second": "0.8 - stress_ratio * live / nominal.live"},
        "[inputs] stress_ratio only sets the service_moment on the nominal member",
        {"limit_states.second": "0.8 - steel_stress / fy"},
        {"limit_states.second": "0.8 - nominal.stress_ratio * live / nominal.live"},
    ),
    "options judged under different loads": (
        STRESSED | PLIES | {"limit_states.second": "moment_capacity - service_moment"},
        "sets a larger load where there is more FRP",
        {"inputs.stress_ratio_of": "original"},
        {"inputs.stress_ratio_of": "member"},
    ),
    "a mean beside another nominal value": (
        {"random.fy.mean": 500},
        "has a mean of 500 MPa, and the samples take no notice of the nominal 420 MPa",
        {"random.fy.mean": None, "random.fy.bias": 1.19},
        {"inputs.fy": None},
        {"random.fy.mean": "1.19 * fy"},
    ),
    "bounds that leave out the nominal value": (
        {"random.depth": {"dist": "uniform", "lower": 300, "upper": 350}},
        "lies between 300 and 350 mm, but its nominal value is 400 mm",
        {"inputs.depth": 325},
    ),
    "a truncation that leaves out the nominal value": (
        {"random.depth": {"dist": "normal", "std": 5, "lower": 133, "upper": 183}, "random.depth.std": 40},
        "is centred on 400 mm but truncated to 133 to 183 mm",
        {"random.depth.lower": "0.9 * depth", "random.depth.upper": "1.1 * depth"},
    ),
    "a truncation that one cell of an axis leaves": (
        {"inputs.depth": None, "grid.depth": [380, 400], "random.depth": {"dist": "normal", "std": 5, "lower": 385}},
        "is centred on 380 mm",
        {"random.depth.lower": "depth - 15"},
    ),
    "a truncation that the sized values leave": (
        {"random.steel_area": {"dist": "normal", "cov": 0.03, "lower": 900}}
        | {"design": {"vary": {"steel_area": [500, 1500]}, "target_beta": 3}},
        "is centred on 500 mm²",
        {"random.steel_area.lower": "0.9 * steel_area"},
    ),
    "a bare std beside a mean with a unit": (
        {"random.live": {"dist": "gumbel", "mean": "35 kN*m", "std": 7}},
        'Write std = "7 kN*m", or "7 N*mm"',
        {"random.live.std": "7 kN*m"},
        {"random.live.std": "7 N*mm"},
    ),
    "a bare std beside a nominal value with a unit": (
        {"inputs.fy": "4200 kg/cm2", "random.fy": {"dist": "normal", "std": 300}},
        '"300 kg/cm2", or "300 MPa"',
        {"random.fy.std": "300 kg/cm2"},
    ),
    "a std that is next to nothing": (
        {"inputs.live": 35e6, "random.live": {"dist": "gumbel", "std": 7}},
        "next to no scatter",
        {"random.live.std": "7 kN*m"},
        {"random.live.std": None, "random.live.cov": 2e-7},
    ),
    "a std in per cent": (
        {"inputs.live": 35e6, "random.live": {"dist": "gumbel", "std": "20 %"}},
        'write cov = "20 %"',
        {"random.live.std": None, "random.live.cov": "20 %"},
    ),
    "a bias in per cent": ({"random.live.bias": 105}, 'write bias = "105 %"', {"random.live.bias": "105 %"}),
    "a bare number on an axis of moments": (
        {"inputs.live": None, "grid.live": ["20 kN*m", 30]},
        'Write "30 kN*m", or "30 N*mm"',
        {"grid.live": ["20 kN*m", "30 kN*m"]},
        {"grid.live": ["20 kN*m", 30e6]},
    ),
    "a bare start of a range": (
        {"inputs.live": None, "grid.live": {"start": 10, "stop": "50 kN*m", "num": 3}},
        "holds a plain 10",
        {"grid.live.start": "10 kN*m"},
    ),
    "a bare load beside a moment": (
        {"inputs.live": 35},
        '"35 kN*m", or "35 N*mm"',
        {"inputs.live": "35 kN*m"},
        {"inputs.live": "35 N*mm"},
    ),
    "an unusual value": (
        {"inputs.fc": 225},
        "kg/cm2",
        {"inputs.fc": 22.065},
        {"inputs.fc": "225 MPa"},
    ),
    "an input that nothing reads": ({"inputs.frp_thickness": 2}, "Unused: frp_thickness", PLIES),
    "a derived input that nothing reads": ({"derived.initial_moment": "nominal.dead"}, "Unused: initial_moment", PLIES),
    "scatter that nothing samples": (
        {"reliability": None, "limit_states": {}, "sweep.outputs": ["moment_capacity", "dead", "live"]},
        "no analysis samples these",
        {"uncertainty": {}},
    ),
    "a correlation on top of a formula": (
        CRACKS
        | {"random.rupture_modulus": {"dist": "lognormal", "cov": 0.1}}
        | {"correlation": [{"between": ["fc", "rupture_modulus"], "rho": 0.5}]},
        "acts on top of the formula by which rupture_modulus follows fc",
        {"inputs.rupture_modulus": 3.4},
        {"correlation": []},
    ),
    "a doubt of the model": (
        PLIES | {"inputs.dead_moment": "40 kN*m", "sweep.outputs": ["aci_moment", "dead_moment"]},
        "[inputs] dead_moment was not taken to act while the FRP is bonded",
        {"inputs.initial_moment": 0},
        {"derived.initial_moment": "dead_moment"},
    ),
    "a design beside a target": (
        DESIGN | {"reliability.target_beta": 3.5},
        "[design] has no target_beta of its own",
        {"design.target_beta": {"flexure": 3.5}},
        {"design.target_beta": {}},
    ),
    "a cost that the choice does not change": (
        DESIGN | {"design.minimize": "width * height"},
        "does not depend on frp_layers",
        {"design.minimize": "frp_layers * width"},
    ),
    "a sized input whose mean differs from its value": (
        {"random.steel_area": {"dist": "normal", "mean": 1000, "cov": 0.03}}
        | {"design": {"vary": {"steel_area": [500, 1500]}, "target_beta": 3}},
        "as bias = 1.061 would",
        {"random.steel_area.mean": None, "random.steel_area.bias": 1.06},
    ),
}


@pytest.mark.slow
@pytest.mark.parametrize("name", CASES)
def test_a_doubt_is_raised_and_each_spelling_ends_it(name):
    cause, text, *spellings = CASES[name]
    (doubt,) = doubts(cause)
    assert text in doubt
    assert [doubts(cause, spelling) for spelling in spellings] == [()] * len(spellings)


@pytest.mark.parametrize(
    "change",
    [
        {},
        {"inputs.live": None, "derived.live": "0.8 * dead"},  # a load as a share of another
        {"random.fy.mean": 420},
        {"inputs.frp_layers": 0},
        {"random.depth": {"dist": "triangular", "lower": 380, "mode": 400, "upper": 410}},
        {"random.depth": {"dist": "normal", "std": 10, "lower": 370}},
        {"inputs.width": "0.25 m", "random.width": {"dist": "normal", "std": 5}},
        {"random.live": {"dist": "gumbel", "std": "0.25 * live"}},
        {"grid.steel_loss": [0, "10 %", 0.2]},
        {"inputs.height": None, "grid.height": [450, "0.5 m", 600]},
        {"inputs.depth": None, "derived.depth": "height - 50"},
        STRESSED | PLIES | {"sweep.outputs": ["moment_capacity", "steel_stress"]},
    ],
)
def test_a_sound_study_raises_no_doubt(change):
    assert doubts(change) == ()


@pytest.mark.slow
@pytest.mark.parametrize("path", sorted((ROOT / "configs").glob("*.toml")), ids=lambda path: path.stem)
def test_no_example_raises_a_doubt(path):
    assert fm.load_study(path, strict=True).warnings == ()
    assert tomllib.loads(path.read_text(encoding="utf-8"))["format"] == 2


def test_the_spelling_for_samples_gives_the_right_beta():
    """By quadrature over fy and the dead load, with the exact Gumbel tail."""
    cause, _, sampled, *_ = CASES["a derived sum of random loads"]
    assert fm.run(changed(cause, sampled))["reliability"]["beta"].values == approx(3.49, abs=0.02)


DOUBTFUL = {"inputs": {"m": "30 kN*m"}, "outputs": {"y": "m - 36"}}


def test_strict_makes_doubts_errors(command, tmp_path):
    for call in (fm.load_study, fm.run):
        with pytest.raises(fm.StudyError, match="36 kN"):
            call(DOUBTFUL, strict=True)
    with pytest.raises(fm.StudyError, match="36 kN"):
        fm.run(fm.load_study(DOUBTFUL), strict=True)
    write(tmp_path / "s.toml", DOUBTFUL)
    assert [command(verb, "s.toml", "--strict")[0] for verb in ("check", "run")] == [2, 2]
    assert not (tmp_path / "results").exists() and "1 doubt" in command("check", "s.toml")[1]


def test_doubts_come_before_the_work_after_the_findings_and_first_in_the_report(command, tmp_path):
    write(tmp_path / "s.toml", DOUBTFUL)
    status, text = command("run", "s.toml")
    assert status == 0 and text.count("36 kN*m") == 2 and text.index("- y is") < text.index("36 kN*m")
    page = (tmp_path / "results/s/report.html").read_text(encoding="utf-8")
    assert page.count("36 kN*m") == 1 and page.index("36 kN*m") < page.index("<h2>Findings")
    assert len(json.loads(fm.open_results("results/s").attrs["doubts"])) == 1


def test_evaluate_warns_of_the_model_s_doubts():
    with pytest.warns(UserWarning, match="frp_modulus is not given"):
        fm.evaluate("member", "aci_moment", **SERVICE, frp_layers=[1, 2], frp_type="carbon")


@pytest.mark.slow
def test_check_and_the_report_show_how_the_study_was_read(command, tmp_path):
    """A half-normal of σ has a mean of σ √(2/π) and a deviation of σ √(1 − 2/π)."""
    extra = {
        "random.extra": {"dist": "normal", "mean": "0 kN*m", "std": "10 kN*m", "lower": 0},
        "random.live.bias": 1.1,
    }
    write(tmp_path / "s.toml", changed(extra, {"limit_states.second": "nominal.moment_capacity - extra - 2 * dead"}))
    lines = [" ".join(line.split()) for line in command("check", "s.toml")[1].splitlines()]
    assert "live gumbel 35 kN·m 38.5 kN·m 11.55 kN·m" in lines
    assert "extra normal, truncated 0 kN·m 7.979 kN·m 6.028 kN·m" in lines
    assert "flexure fy, dead, live width, height, depth, fc, steel_area" in lines
    assert "second dead, extra nominal.moment_capacity" in lines
    command("run", "s.toml", "--set", "reliability.method=form")
    page = (tmp_path / "results/s/report.html").read_text(encoding="utf-8")
    assert "<td>38.5 kN·m</td><td>11.55 kN·m</td>" in page and "<td>dead, extra</td>" in page
