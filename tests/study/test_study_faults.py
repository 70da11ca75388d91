import contextlib
import copy
import json
import tomllib

import jsonschema
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from support import BEAM, ROOT, STANDARD, everything, faults, write

import ferromodel as fm
from ferromodel.analyses.registry import DOCUMENT
from ferromodel.study.file.editor_schema import json_schema
from ferromodel.study.random import variables

BASE = {"model": "member", "inputs": BEAM}


def with_inputs(**changes):
    return BASE | {"inputs": BEAM | changes}


def test_all_faults_come_at_once_with_file_key_and_way_out(tmp_path):
    study = with_inputs(fcc=30, v_f=2, width="1,200 mm", fy=None) | {
        "grid": {"frp_layers": [1, 1]},
        "reliability": {"methd": "form"},
    }
    study |= {"random": {"fc": {"dist": "lognorm", "cov": 0.1}}, "limit_states": {"g": "moment_capasity - 1"}}
    study["inputs"].pop("fy")
    lines = faults(write(tmp_path / "beam.toml", study)).splitlines()
    expected = [
        "[inputs] fcc is used by nothing. Did you mean fc?",
        'write 0.02 or "2 %"',
        "ambiguous",
        "repeats the value 1",
    ]
    for text in [*expected, "Did you mean method?", "Did you mean lognormal?", "Did you mean moment_capacity?"]:
        assert sum(text in line for line in lines) == 1, text
    assert all("beam.toml: [" in line for line in lines)


def test_a_misspelt_table_is_one_fault():
    assert faults({"model": "member", "input": BEAM}) == "study: input is not a known key. Did you mean inputs?"


def test_all_missing_inputs_come_at_once():
    text = faults(
        {"model": "member", "inputs": {"width": 150, "steel_area": 200}, "sweep": {"outputs": ["deflection"]}}
    )
    assert all(f"[inputs] {name} is missing" in text for name in ("height", "span", "fc", "depth", "service_moment"))


@pytest.mark.parametrize(
    ("study", "message"),
    [
        (with_inputs(depth=250), "depth = 250 is not less than the height"),
        (with_inputs(width=-1), "above 0"),
        (with_inputs(unit_weight=24), "kN/m3"),
        (with_inputs(shear_span="span/3"), "[derived]"),
        (with_inputs(stress_ratio=0.5, service_load=1e4), "Keep one"),
        (with_inputs(moment_capacity=5), "is an output"),
        (with_inputs(seed=1), "top of the file"),
        (with_inputs(pyrophyllite_series=[[5, 1], [10, 2]]), "dosage of 0"),
        (BASE | {"grid": {"fc": [20, 30]}}, "also under [inputs]"),
        (BASE | {"grid": {"unused": [1, 2]}}, "used by nothing"),
        (BASE | {"grid": {"cycles": {"start": 0, "stop": 1e6, "num": 3, "scale": "log"}}}, "above 0 on a log scale"),
        (BASE | {"grid": {"span": [900, 3000]}, "derived": {"shear_span": "1000"}}, "more than half the span"),
        (BASE | {"grid": {"k": [1, -1]}, "derived": {"frp_layers": "k"}}, "[derived] frp_layers = -1 is impossible"),
        (BASE | {"derived": {"a": "b", "b": "a"}}, "depends on itself"),
        (BASE | {"derived": {"frp_layers": "nominal.moment_capacity / 1e7"}}, "depends on itself"),
        (BASE | {"derived": {"a": "9**9**9"}}, "too large"),
        (BASE | {"outputs": {"a": "failure_mode == 'debond'"}}, "Did you mean debonding?"),
        (BASE | {"limit_states": {"g": "moment_capacity > 5"}}, "is a condition"),
        (BASE | {"limit_states": {"g": "moment_capacity - 5"}, "reliability": {}}, "no random variable"),
        (BASE | {"reliability": {}}, "Add [limit_states]"),
        (BASE | {"random": {"fc": {"dist": "normal", "cov": 12}}}, '"12 %"'),
        (BASE | {"random": {"fc": {"dist": "normal", "bias": 1}}}, "no spread"),
        (BASE | {"random": {"fc": {"dist": "normal", "cov": 0.1, "lower": 200}}}, "almost no probability"),
        (BASE | {"random": {"load": {"dist": "normal", "bias": 1, "cov": 0.1}}}, "has none"),
        (BASE | {"random": {"theta": {"model_factor": "moment_capacity"}}}, "needs tests"),
        (
            BASE | {"grid": dict.fromkeys(["span", "cycles", "overhang"], {"start": 1, "stop": 2, "num": 10**5})},
            "1.00e+15 cells",
        ),
        (BASE | {"grid": {"span": {"start": 1, "stop": 2, "num": 10**15}}}, "over the limit"),
        (
            {
                "random": {"x": STANDARD},
                "limit_states": {"g": "x"},
                "reliability": {"method": "monte_carlo", "samples": 10**15},
            },
            "over the limit",
        ),
        (
            {"grid": {"beta": [1]}, "random": {"x": STANDARD}, "limit_states": {"g": "beta - x"}, "reliability": {}},
            "Rename it",
        ),
        (BASE | {"format": 99}, "upgrade"),
        (BASE | {"model": "membr"}, "Did you mean member?"),
        (BASE | {"fc": 30}, "Move it under [inputs]"),
        ({"inputs": BEAM}, 'add model = "member"'),
        ({}, "nothing to compute"),
    ],
)
def test_faults(study, message):
    assert message in faults(study)


@pytest.mark.parametrize(
    ("change", "message"),
    [
        ({"service_moment": 15}, "kN\\*m"),
        ({"frp_layers": 1, "frp_modulus": 26.1}, "GPa"),
        ({"fc": 225}, "kg/cm2"),
        ({"pyrophyllite_pct": 0.15}, "write 15"),
        ({"frp_thickness": 2}, "Unused"),
    ],
)
def test_likely_slips_are_warned_of(change, message):
    with pytest.warns(UserWarning, match=message):
        fm.load_study(with_inputs(**change))


@pytest.mark.parametrize(
    ("content", "message"),
    [
        (b"fc = 22,5", "Write: fc = 22.5"),
        (b"fc = 30 MPa", "quotes"),
        ("title = “x”".encode(), "straight quotes"),
        (b"a = 1\na = 2", "once"),
        (b"\x89PNG\0\0\x01\x81", "not a text"),
        pytest.param(b"#" * 3_000_000, "limit", id="large"),
        pytest.param(b"a = " + b"[" * 5000, "deeply", id="deep"),
    ],
)
def test_unreadable_files(tmp_path, content, message):
    (tmp_path / "s.toml").write_bytes(content)
    assert message in faults(tmp_path / "s.toml")


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "utf-16-le", "cp1252"])
def test_files_as_windows_saves_them(tmp_path, encoding):
    text = 'title = "Béton"\r\n[inputs]\r\na = "398 mm²"\r\n[outputs]\r\ny = "a"\r\n'
    (tmp_path / "s.toml").write_bytes(text.encode(encoding))
    results = fm.run(tmp_path / "s.toml")
    assert results.attrs["title"] == "Béton" and results["sweep"]["y"] == 398


def paths(value, path=()):
    children = value.items() if isinstance(value, dict) else enumerate(value) if isinstance(value, list) else ()
    return [found for key, child in children for found in [(*path, key), *paths(child, (*path, key))]]


JUNK = [None, "", "x", -1, 0, 1e308, float("nan"), True, [], [[]], ["x", 2], {}, {"x": {}}, "2 kN", "fc", "flexure"]


@pytest.mark.slow
@settings(max_examples=150)
@given(st.data())
def test_any_damaged_study_loads_or_gives_faults(tmp_path_factory, data):
    study = copy.deepcopy(everything(tmp_path_factory.mktemp("s")))
    *parents, last = data.draw(st.sampled_from(paths(study)))
    holder = study
    for key in parents:
        holder = holder[key]
    holder[last] = data.draw(st.sampled_from(JUNK))
    with contextlib.suppress(fm.StudyError):
        assert fm.load_study(study).hash


@pytest.mark.slow
def test_the_editor_schema_takes_the_examples_and_refuses_a_misspelling(tmp_path):
    shipped = json.loads((ROOT / "docs" / "study.schema.json").read_text(encoding="utf-8"))
    assert shipped["properties"]["inputs"] == json_schema(DOCUMENT)["properties"]["inputs"]
    assert {k: set(v["properties"]) for k, v in shipped["$defs"].items()} == {
        k: set(v["properties"]) for k, v in json_schema(DOCUMENT)["$defs"].items()
    }
    for path in (ROOT / "configs").glob("*.toml"):
        jsonschema.validate(tomllib.loads(path.read_text(encoding="utf-8")), shipped)
    jsonschema.validate(everything(tmp_path), shipped)
    with pytest.raises(jsonschema.ValidationError):
        jsonschema.validate({"reliability": {"methd": "form"}}, shipped)


@pytest.mark.slow
def test_too_many_random_variables_are_refused_before_any_is_built(monkeypatch):
    def study(count):
        return {"random": {f"x{i}": STANDARD for i in range(count)}, "outputs": {"y": "x0"}}

    assert fm.load_study(study(500)).shape == {}
    monkeypatch.delattr(variables, "variable")
    assert "more than the limit of 500 variables" in faults(study(501))
