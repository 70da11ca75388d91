"""The names of format 2: what they do, and that a model of format 1 knows nothing of them."""

import json
import pickle

import numpy as np
import pytest
from model_support import SINGLY, bound
from pytest import approx
from support import ROOT, value

import ferromodel as fm
from ferromodel.models import MODELS, model_of_format
from ferromodel.report import catalogue

RELEASED = json.loads((ROOT / "tests" / "formats" / "1" / "names.json").read_text(encoding="utf-8"))["models"]
# The singly reinforced example has 184.08 MPa in its bars under 6.288 kN·m.
AT_RATIO = SINGLY | dict(service_load=None, stress_ratio=184.08 / 400)
ADDED = dict(
    v_f=[0, 0.04], mesh_thickness=25, frp_layers=[0, 2], initial_moment=1e6, pyrophyllite_pct=[0, 15],
    repair_thickness=[0, 25], repair_fc=30,
)  # fmt: skip


@pytest.mark.parametrize("name", RELEASED)
def test_format_1_has_the_released_names_and_no_more(name):
    model = model_of_format(name, 1)
    assert set(model.inputs) == set(RELEASED[name]["inputs"])
    assert list(model.outputs) == list(RELEASED[name]["outputs"])
    assert {rule.key for rule in model.rules.values()} <= set(model.inputs)
    assert pickle.loads(pickle.dumps(model)).inputs == model.inputs
    assert model_of_format(name, 2).inputs == MODELS[name].inputs


def test_format_1_neither_reads_nor_obeys_a_newer_name():
    model = model_of_format("member", 1)
    assert model.newer_names.items() >= {"pyrophyllite_in": 2, "stress_ratio_of": 2, "bars": 2}.items()
    assert model.notations == {}
    member = bound(model, AT_RATIO | ADDED | dict(stress_ratio_of="original", pyrophyllite_in="mortar"))
    assert member.value("concrete_strength") == approx([20, 28.4])
    assert member.value("steel_stress") == approx([184.08, 184.08])
    assert not member.read & set(model.newer_names)


def test_the_tables_say_which_names_need_format_2():
    rows = catalogue.tables(MODELS["member"])["Inputs"]
    assert {row[0] for row in rows[1:] if "format = 2" in row[-1]} == {row[0] for row in rows[1:]} - set(
        RELEASED["member"]["inputs"]
    )


@pytest.mark.parametrize("mesh", [{}, dict(v_f=None, mesh_layers=[0, 4], wire_diameter=1, wire_spacing=12.5)])
def test_the_original_member_sets_one_load_for_every_option(mesh):
    member = bound("member", AT_RATIO | ADDED | mesh | dict(stress_ratio_of="original"))
    assert member.value("service_moment") == approx(6.288e6, rel=1e-4)
    assert not member.read & {"v_f", "mesh_layers", "frp_layers", "pyrophyllite_pct", "repair_thickness"}
    assert member.value("steel_stress")[1] < 0.75 * 184.08


def test_the_ratio_under_a_given_load_is_the_original_members_too():
    member = bound("member", SINGLY | ADDED | dict(stress_ratio_of="original"))
    assert member.value("stress_ratio") == approx(184.08 / 400, rel=1e-4)


def test_a_sample_keeps_the_original_members_nominal_load():
    inputs = {name: v for name, v in AT_RATIO.items() if v is not None}
    study = {
        "format": 2,
        "model": "member",
        "inputs": inputs | dict(frp_layers=2, stress_ratio_of="original"),
        "random": {"fy": {"dist": "lognormal", "cov": 0.1}},
        "outputs": {"moment": "service_moment + 0 * fy"},
        "uncertainty": {"outputs": ["moment"], "samples": 64},
    }
    spread = fm.run(study)["uncertainty"]
    assert spread["mean"].item() == approx(6.288e6, rel=1e-4)
    assert spread["std"].item() == approx(0, abs=1e-3)


def test_pyrophyllite_in_the_mortar_acts_on_the_repair_layer_alone():
    repaired = SINGLY | dict(frp_layers=2, repair_thickness=200, repair_fc=30, pyrophyllite_pct=15)
    member = bound("member", repaired | dict(pyrophyllite_in=["concrete", "mortar"]))
    mortar = np.array([30, 30 * 1.42])
    assert member.value("concrete_strength") == approx([28.4, 20])
    assert member.value("cracking_moment") == approx(0.7 * mortar**0.5 * 150 * 200**2 / 6)
    assert member.value("frp_strain_limit") == approx(0.41 * (mortar / (2 * 1.3 * 26100)) ** 0.5)


def test_pyrophyllite_in_a_mortar_that_is_not_there_is_an_error():
    with pytest.raises(fm.StudyError, match='pyrophyllite_in = "mortar" puts .* Give repair_thickness'):
        value("moment_capacity", **SINGLY, pyrophyllite_pct=15, pyrophyllite_in="mortar")
