"""What declaring a model promises: fixed bits, a fixed order of outputs, and one owner for each name."""

import json

import numpy as np
import pytest
from support import ROOT

from ferromodel.models import MODELS, model_of_format
from ferromodel.models.declare import Flag, Input, Model, Subject

RELEASED = json.loads((ROOT / "tests" / "formats" / "1" / "names.json").read_text(encoding="utf-8"))["models"]


def flag(bit, value=True):
    return Flag("A cause", bit=bit, formula=lambda model: value)


def test_bits_do_not_follow_the_order_of_the_source():
    model = type("Tie", (Model,), {"name": "tie", "second": flag(1), "first": flag(0, False)})
    assert list(model.flag_bits) == ["first", "second"]
    assert model({}).value("flags") == 2


@pytest.mark.parametrize(("bit", "complaint"), [(0, "first and second both take bit 0"), (2, "no gap")])
def test_a_repeated_or_skipped_bit_is_an_error(bit, complaint):
    with pytest.raises(TypeError, match=complaint):
        type("Tie", (Model,), {"name": "tie", "first": flag(0), "second": flag(bit)})


def test_two_subjects_cannot_declare_one_name():
    subjects = tuple(type(name, (Subject,), {"cover": Input("mm", "Cover")}) for name in ("Bars", "Jacket"))
    with pytest.raises(TypeError, match="Bars and Jacket both declare cover"):
        type("Joined", subjects, {})


def test_the_function_that_python_keeps_annotations_in_is_no_declaration():
    subjects = tuple(type(name, (Subject,), {"__annotate_func__": lambda format: {}}) for name in ("Bars", "Jacket"))
    assert list(type("Joined", subjects, {"cover": Input("mm", "Cover")}).inputs) == ["cover"]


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
        assert member.quantity(check.demand).unit == member.quantity(check.capacity).unit, check.name
