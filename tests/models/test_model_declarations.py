"""What declaring a model promises: fixed bits, a fixed order of outputs, and one owner for each name."""

import json
import pickle

import numpy as np
import pytest
import xarray as xr
from support import BEAM, ROOT, warnings_of

import ferromodel as fm
from ferromodel.models import MODELS, model_of_format
from ferromodel.models.declare import Flag, Input, Limits, Model, ModelSpec, Output, Subject

RELEASED = json.loads((ROOT / "tests" / "formats" / "1" / "names.json").read_text(encoding="utf-8"))["models"]


def flag(bit, value=True):
    return Flag("A cause", bit=bit, formula=lambda model: value)


def test_bits_do_not_follow_the_order_of_the_source():
    model = ModelSpec(type("Tie", (Model,), {"second": flag(1), "first": flag(0, False)}))
    assert list(model.flag_bits) == ["first", "second"]
    assert model({}).value("flags") == 2


@pytest.mark.parametrize(("bit", "complaint"), [(0, "first and second both take bit 0"), (2, "no gap")])
def test_a_repeated_or_skipped_bit_is_an_error(bit, complaint):
    with pytest.raises(TypeError, match=complaint):
        ModelSpec(type("Tie", (Model,), {"first": flag(0), "second": flag(bit)}))


def model_with_flags(count):
    """Flag n is raised where x is n."""
    flags = {f"is_{n}": Flag("A cause", bit=n, formula=lambda model, n=n: model.x == n) for n in range(count)}
    twice = Output("1", "Twice x", formula=lambda model: 2 * model.x)
    declared = {"name": "many", "headline": ("twice",), "x": Input("1", "A number", limits=Limits()), "twice": twice}
    return ModelSpec(type("Many", (Model,), declared | flags))


@pytest.mark.slow
@pytest.mark.parametrize(("count", "dtype"), [(32, "uint32"), (33, "uint64"), (64, "uint64")])
def test_every_flag_of_many_reaches_the_store_the_report_and_the_exports(count, dtype, tmp_path, monkeypatch, command):
    monkeypatch.setitem(MODELS, "many", model_with_flags(count))
    last = count - 1
    fm.run({"model": "many", "grid": {"x": [0, last, 99]}}, "out")
    results = fm.open_results("out")
    for flags in (results["sweep"]["flags"], fm.evaluate("many", "flags", x=[0, last, 99])["flags"]):
        assert flags.dtype == dtype and flags.values.tolist() == [1, 2**last, 0]
    assert f"Flag is_{last} in 1 of 3 cells" in warnings_of(results)
    assert f'"is_{last}"' in (tmp_path / "out" / "report.html").read_text(encoding="utf-8")
    assert command("export", "out", "--to", "cells.csv")[0] == command("export", "out", "--to", "all.nc")[0] == 0
    assert f"{last},{2.0 * last},is_{last}" in (tmp_path / "cells.csv").read_text(encoding="utf-8")
    with xr.open_dataset(tmp_path / "all.nc", group="sweep") as exported:
        assert exported["flags"].attrs["flag_masks"].tolist()[-1] == 2**last


def test_a_flag_too_many_is_an_error():
    with pytest.raises(TypeError, match="at most 63"):
        model_with_flags(65)


def test_a_loaded_study_of_an_older_format_can_be_pickled():
    study = pickle.loads(
        pickle.dumps(fm.load_study({"model": "member", "inputs": BEAM | {"cover": 7}, "outputs": {"y": "cover"}}))
    )
    assert fm.run(study)["sweep"]["y"] == 7


def test_two_subjects_cannot_declare_one_name():
    subjects = tuple(type(name, (Subject,), {"cover": Input("mm", "Cover")}) for name in ("Bars", "Jacket"))
    with pytest.raises(TypeError, match="Bars and Jacket both declare cover"):
        ModelSpec(type("Joined", subjects, {}))


def test_the_function_that_python_keeps_annotations_in_is_no_declaration():
    subjects = tuple(type(name, (Subject,), {"__annotate_func__": lambda format: {}}) for name in ("Bars", "Jacket"))
    assert list(ModelSpec(type("Joined", subjects, {"cover": Input("mm", "Cover")})).inputs) == ["cover"]


@pytest.mark.parametrize("name", RELEASED)
def test_released_outputs_keep_their_order(name):
    released = list(RELEASED[name]["outputs"])
    assert [output for output in MODELS[name].outputs if output in released] == released


@pytest.mark.parametrize(
    ("name", "samples", "held"),
    [
        ("steel_loss", [-0.1, 0.3, 1.2], [0, 0.3, 1]),
        ("pyrophyllite_pct", [-1, 120], [0, 120]),
        ("v_f", [-0.01, 0.3], [0, 0.3]),
        ("initial_moment", [-1, 5], [0, 5]),
        ("cycles", [-1, 5], [0, 5]),
        ("steel_area", [-1, 5], [0, 5]),
        ("mesh_efficiency", [-0.1, 1.1], [-0.1, 1]),
        ("fc", [-1, 0], [-1, 0]),
        ("pyrophyllite_efficacy", [-11, 11], [-11, 11]),
        ("steel_loss", [np.nan], [np.nan]),
    ],
)
def test_a_sample_is_held_at_harmless_limits_only(name, samples, held):
    np.testing.assert_array_equal(MODELS["member"].inputs[name].held(np.array(samples)), held)


@pytest.mark.parametrize("name", MODELS)
def test_an_absent_part_is_zero(name):
    model = MODELS[name]
    assert [model({}).value(part) for part in model.parts] == [0] * len(model.parts)


@pytest.mark.parametrize("name", MODELS)
def test_a_default_formula_is_also_given_in_words(name):
    inputs = MODELS[name].inputs
    assert [key for key, spec in inputs.items() if bool(spec.formula) != bool(spec.default_rule)] == []


def test_the_members_parts():
    added = {"frp_layers", "v_f", "repair_thickness", "pyrophyllite_pct"}
    released = added | {"steel_area", "top_steel_area", "steel_loss", "cycles"}
    assert set(model_of_format("member", 1).parts) == released
    built = {"flange_thickness", "bottom_flange_thickness", "steel_area_2", "steel_area_3", "stirrup_area"}
    assert set(MODELS["member"].parts) == released | built | {"jacket_thickness", "frp_height", "wrap"}
    assert set(MODELS["member"].added_parts) == added | {"jacket_thickness", "frp_height"}


def test_each_check_compares_two_quantities_of_one_unit():
    member = MODELS["member"]
    for check in member.checks:
        assert member.quantities[check.demand].unit == member.quantities[check.capacity].unit, check.name
