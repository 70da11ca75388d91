"""A member is the same however it is reached. The expected values are those of that member written alone."""

import csv

import numpy as np
import pytest
from hypothesis import assume, given, settings
from hypothesis import strategies as st
from whole_studies import MEMBER, SCATTER, UNSHRUNK, alone, differences, doubts_of, is_refused, listed, members, outcome

import ferromodel as fm
from ferromodel.models import MODELS

pytestmark = pytest.mark.slow
SEVERAL = st.lists(members(), min_size=2, max_size=3, unique_by=repr)
MODEL_DOUBTS = [doubt.message for doubt in MODELS["member"].doubts.values()]

IN_EVERY_CELL = {MODELS["member"].doubts["mesh_without_jacket"].message}
VARIED = {"height": [400, 700], "fc": [15, 60], "frp_height": [0, 700], "jacket_height": [0, 700], "span": [2e3, 6e3]}


def model_doubts(*results):
    return {text for text in MODEL_DOUBTS for one in results for doubt in doubts_of(one) if text in doubt}


@settings(UNSHRUNK, max_examples=60)
@given(SEVERAL)
def test_a_listed_case(several):
    each = [outcome(alone(member)) for member in several]
    together = outcome(listed(several))
    assert is_refused(together) == any(map(is_refused, each)), together
    if not is_refused(together):
        for i, expected in enumerate(each):
            assert differences(together["sweep"].dataset.isel(member=i), expected["sweep"].dataset) == []
        if len({frozenset(member) for member in several}) > 1:
            assert model_doubts(together) == model_doubts(*each)


@settings(UNSHRUNK, max_examples=60)
@given(members(), members(), st.data())
def test_a_cell(member, other, data):
    names = [name for name in member if name in other and other[name] != member[name]]
    assume(names)
    axis = data.draw(st.sampled_from(names))
    each = [outcome(alone(member | {axis: value})) for value in (member[axis], other[axis])]
    others = {name: value for name, value in member.items() if name != axis}
    together = outcome(alone(others, grid={axis: [member[axis], other[axis]]}))
    assert is_refused(together) == any(map(is_refused, each)), together
    if not is_refused(together):
        for i, expected in enumerate(each):
            assert differences(together["sweep"].dataset.isel({axis: i}), expected["sweep"].dataset) == []


@settings(UNSHRUNK, max_examples=20)
@given(SEVERAL, SCATTER)
def test_the_samples_and_beta_of_a_listed_case(several, random):
    tables = {
        "random": random,
        "limit_states": {"flexure": "moment_capacity - 1.5 * nominal.service_moment"},
        "uncertainty": {"outputs": ["moment_capacity", "crack_width"], "samples": 64},
        "reliability": {"method": "form"},
        "curves": {"points": 9},
    }
    each = [outcome(alone(member, **tables)) for member in several]
    assume(not any(map(is_refused, each)))
    together = fm.run(listed(several, **tables), workers=1)
    for i, expected in enumerate(each):
        for group, names in (("uncertainty", ["mean", "std"]), ("curves", ["moment", "curvature"])):
            assert differences(together[group].dataset[names].isel(member=i), expected[group].dataset) == []
        beta = together["reliability"]["beta"].isel(member=i)
        np.testing.assert_allclose(beta, expected["reliability"]["beta"], atol=0.01)


@settings(UNSHRUNK, max_examples=30)
@given(st.lists(members(), min_size=3, max_size=3), st.data())
def test_a_specimen_beside_the_study_s_own_member(tmp_path_factory, several, data):
    """Each row has the first specimen's columns. A dash stands for bars or stirrups that it does not have."""
    own, first, second = several
    loads = ("dead_load", "live_load", "service_load", "service_moment", "stress_ratio")
    first = {name: value for name, value in first.items() if name not in loads}
    optional = [name for name in ("stirrups", "top_bars", "bars_2") if name in first]
    dashed = data.draw(st.sets(st.sampled_from(optional))) if optional else set()
    rows = [first, {name: "-" if name in dashed else second.get(name, value) for name, value in first.items()}]
    none = {"stirrups": "stirrup_area", "top_bars": "top_steel_area", "bars_2": "steel_area_2"}
    specimens = [first, {name: value for name, value in rows[1].items() if name not in dashed}]
    specimens[1] |= {none[name]: 0 for name in dashed}
    each = [outcome(alone(one, sweep={"outputs": ["load_capacity"]})) for one in specimens]
    assume(not any(map(is_refused, each)))
    expected = [one["sweep"]["load_capacity"].item() for one in each]
    assume(min(expected) > 0)
    path = tmp_path_factory.mktemp("tests") / "tests.csv"
    with path.open("w", encoding="utf-8", newline="") as file:
        csv.writer(file).writerows(
            [[*first, "P (N)"], *([*row.values(), p] for row, p in zip(rows, expected, strict=True))]
        )
    building = {name: own[name] for name in ("width", "height", "fc", "fy", "span")}
    building |= {"steel_area": 600, "depth": 385} if "depth" in first else {"bar_diameter": 16, "cover": 40}
    building |= {"dead_load": 10, "live_load": 5, "support": data.draw(st.sampled_from(["simple", "fixed"]))}
    results = fm.run(MEMBER | {"inputs": building, "tests": {"file": str(path), "measured": {"load_capacity": "P"}}})
    assert results["tests"]["predicted"].values.ravel() == pytest.approx(expected)
    assert results["tests"]["member_flags"].values.tolist() == [one["sweep"]["flags"].item() for one in each]


@settings(UNSHRUNK, max_examples=40)
@given(members(), st.sampled_from(sorted(VARIED)), st.sampled_from([1.0, 1.1, 1.3]))
def test_a_chosen_design(member, name, gain):
    written = outcome(alone(member))
    assume(not is_refused(written))
    check = f"moment_capacity >= {gain * written['sweep']['moment_capacity'].item()!r}"
    results = outcome(alone(member, design={"vary": {name: VARIED[name]}, "checks": {"strong": check}}))
    assume(not is_refused(results))
    assume(results["design"]["margin"].notnull().all())  # or no value gives a possible member
    expected = fm.run(alone(member | {name: results["design"][f"nearest_{name}"].item()}))
    assert differences(results["design_member"].dataset, expected["sweep"].dataset) == []
    assert model_doubts(expected) - IN_EVERY_CELL <= model_doubts(results)
