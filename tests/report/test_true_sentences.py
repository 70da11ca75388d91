"""Every number, direction and claim of a finding follows from the stored results."""

import re

import numpy as np
import pytest
from hypothesis import assume, given, settings
from hypothesis import strategies as st
from whole_studies import UNSHRUNK, alone, is_refused, members, outcome

import ferromodel as fm
from ferromodel.report.comparison import joining, showing
from ferromodel.report.findings import effect_sentences, effects, lead

BEAM = {"width": 250, "height": 500, "fc": 25, "fy": 420, "cover": 40, "span": 5000, "bars": "4D19"}
LOADED = BEAM | {"dead_load": 22, "live_load": 30}
LIVE_LOAD = {"dist": "gumbel", "bias": 1, "cov": 0.25}
AXES = {
    "frp_layers": [0, 1, 2],
    "fc": [20, 30],
    "span": [3000, 4000],
    "cycles": [0, 1e6],
    "stirrup_fy": [240, 400],
    "unit_weight": [22e-6, 25e-6],
    "years": [10, 50],
    "factor": [1.2, 1.6],
}
IN_SHOWN_UNITS = {"N": 1e-3, "N*mm": 1e-6}


def findings(study):
    return "\n".join(lead.sentences(fm.run(study)))


def check_effect(results, effect):
    text = effect_sentences.sentence(results, effect, in_brief=True)
    others = {axis: place for axis, place in effect.cell.items() if axis != effect.axis}
    amounts = re.findall(r"(?:adds|takes|and) (\d[\d.e+-]*)\b[^;]*? (to|from) ", text.split(" to ", 1)[-1])
    assert len(amounts) == len(effect.lines), text
    for (amount, direction), (measure, _) in zip(amounts, effect.lines, strict=True):
        stored = (
            results["reliability"]["beta"].isel(limit_state=0)
            if measure.is_beta
            else results["sweep"][measure.array.name]
        )
        line = stored.isel(others).values[effect.positions]
        change = (line[effect.turning_point or -1] - line[0]) * IN_SHOWN_UNITS.get(stored.attrs["units"], 1)
        assert float(amount) == pytest.approx(abs(change), rel=6e-3, abs=0.0051 * measure.is_beta), text
        assert direction == ("to" if change >= 0 else "from")


@pytest.mark.slow
@settings(UNSHRUNK, max_examples=40)
@given(members(), st.lists(st.sampled_from(sorted(AXES)), min_size=2, max_size=2, unique=True))
def test_the_effects_of_the_axes_of_generated_studies(member, axes):
    inputs = {name: value for name, value in (member | {"years": 50, "factor": 1.2}).items() if name not in axes}
    study = alone(
        inputs,
        grid={axis: AXES[axis] for axis in axes},
        random={"theta": {"dist": "gumbel", "mean": 1, "cov": 0.2, "maximum_of": "years / 50"}},
        limit_states={"flexure": "moment_capacity - factor * theta * service_moment"},
        reliability={"method": "form"},
    )
    results = outcome(study)
    assume(not is_refused(results))
    sweep = results["sweep"].dataset
    moment = sweep.get("service_moment")
    for effect in effects.of_every_axis(results):
        axis = effect.axis
        if effect.lines:
            check_effect(results, effect)
        else:
            outputs = [array for array in sweep.data_vars.values() if array.dtype.kind == "f"]
            assert all(
                np.allclose(array, array.isel({axis: [0]}).values, rtol=2e-3, equal_nan=True) for array in outputs
            )
            beta = results["reliability"]["beta"]
            assert np.allclose(beta, beta.isel({axis: [0]}).values, atol=0.005, equal_nan=True)
        if effect.same_load:
            assert axis not in ("years", "factor", "cycles")
            assert moment is None or np.allclose(moment, moment.isel({axis: [0]}).values)


def test_an_axis_that_moves_only_shear_is_not_said_to_have_no_effect():
    stirrups = {"stirrup_fy": 240, "stirrup_area": 100, "stirrup_diameter": 8}
    study = alone(LOADED | stirrups, grid={"stirrup_spacing": [100, 400]}, random={"live_load": LIVE_LOAD})
    study |= {"limit_states": {"shear": "shear_capacity - 4 * service_moment / span"}, "reliability": {}}
    results = fm.run(study)
    fall = -np.diff(results["reliability"]["beta"].values.ravel()).item()
    assert fall > 2 and f"{fall:.2f} from β for shear" in "".join(lead.sentences(results))


def test_an_effect_in_one_corner_of_the_grid_is_found_and_none_is_told_as_none():
    grid = {"x": [1, 2], "y": [1, 2, 3, 4, 5], "z": [1, 2]}
    text = findings({"grid": grid, "outputs": {"w": "y + where(y == 5, x, 0) + 0 * z"}})
    assert "x: at y = 5 and z = 1, going from 1 to 2 adds 1 to w" in text and "z: no effect of note" in text


def test_a_longer_period_is_not_the_same_load():
    study = alone(LOADED, grid={"years": [10, 50], "frp_layers": [0, 1]}, reliability={})
    study |= {"random": {"live_load": LIVE_LOAD | {"maximum_of": "years / 50"}}}
    text = findings(study | {"limit_states": {"flexure": "moment_capacity - dead_moment - live_moment"}})
    assert "years: going from" in text and "Plies of FRP: under the same load" in text


def test_after_a_design_the_findings_describe_the_chosen_member():
    inputs = {name: value for name, value in BEAM.items() if name != "bars"}
    inputs |= {"steel_area": 600, "bar_diameter": 16, "dead_load": 0.5, "live_load": 0.5}
    design = {"vary": {"steel_area": [50, 2000]}, "checks": {"flexure": "design_moment >= aci_factored_moment"}}
    tables = {"random": {"live_load": LIVE_LOAD}, "uncertainty": {"outputs": ["crack_width"], "samples": 64}}
    results = fm.run(alone(inputs, design=design, **tables))
    chosen = fm.evaluate("member", **inputs | {"steel_area": results["design"]["steel_area"].item()})
    choice, scatter = lead.sentences(results)
    assert f"the moment capacity is {chosen['moment_capacity'].item() / 1e6:.4g} kN·m" in choice and "brittle" in choice
    assert scatter.startswith("Before the design, with steel_area = 600 mm²: crack_width has a mean")


def test_a_cantilever_s_deflection_is_not_said_to_be_at_midspan():
    text = findings(alone(LOADED | {"span": 2000, "support": "cantilever", "top_bars": "4D19"}))
    assert "deflection is" in text and "midspan" not in text


def test_a_mode_of_flexure_is_not_all_that_is_said_where_shear_fails_first():
    spacings = {"stirrups": ["D10-100", "Ø6-400"]}
    assert "shear fails first in 50 % of cells" in findings(alone(BEAM | {"stirrup_fy": 240}, grid=spacings))


def compared(*formulas):
    tables = {"random": {"fy": {"dist": "normal", "cov": 0.05}}, "uncertainty": {"outputs": ["R"], "samples": 64}}
    every = {f"s{i}": fm.run(alone(BEAM, outputs={"R": formula}, **tables)) for i, formula in enumerate(formulas)}
    _, changes, others = showing.listings(joining.join(every))
    return [row[0] for row in changes.rows[1:]], dict(others.rows)


def test_a_comparison_joins_no_unlike_units():
    changed, others = compared("moment_capacity", "moment_capacity / 1e6")
    assert not changed and others["Not in all, or in other units"] == "R, uncertainty of R"


@pytest.mark.parametrize(("factor", "is_a_change"), [("(1 + 1e-12)", False), ("(1 + 1e-6)", True)])
def test_a_comparison_calls_no_rounding_a_change(factor, is_a_change):
    assert bool(compared("moment_capacity", f"moment_capacity * {factor}")[0]) == is_a_change


def test_a_self_weight_in_the_user_s_own_formula_is_a_load():
    inputs = {name: value for name, value in BEAM.items() if name != "height"} | {"live_moment": 6e7}
    study = alone(inputs, grid={"height": [400, 600]}, random={"live_moment": LIVE_LOAD}, reliability={})
    study |= {"outputs": {"own": "24e-6 * width * height * span^2 / 8"}}
    text = findings(study | {"limit_states": {"flexure": "moment_capacity - own - live_moment"}})
    assert "to β for flexure" in text and "same load" not in text


def test_no_effect_is_not_said_of_an_axis_that_changes_a_flag_or_a_bound_on_beta():
    study = alone(BEAM | {"stirrup_fy": 240}, grid={"stirrups": ["D10-100", "D10-600"]})
    assert "no effect" not in findings(study | {"sweep": {"outputs": ["moment_capacity"]}})
    study = {"grid": {"s": [0.5, 1]}, "random": {"x": {"dist": "normal", "mean": 9, "std": "s"}}}
    study |= {"limit_states": {"g": "x"}, "reliability": {"method": "monte_carlo", "samples": 1000}}
    assert "no effect" not in findings(study)


def test_a_comparison_of_designs_compares_the_chosen_members():
    inputs = {"width": 250, "height": 500, "depth": 440, "fc": 25, "fy": 420, "steel_area": 600}

    def designed(moment):
        checks = {"strong": f"moment_capacity >= {moment}e6"}
        return fm.run(alone(inputs, design={"vary": {"steel_area": [200, 2000]}, "checks": checks}))

    _, changes, others = showing.listings(joining.join({"a": designed(90), "b": designed(120)}))
    assert changes.rows[1] == ["moment_capacity as chosen (kN·m)", "90", "120", "+30"]
    assert "moment_capacity before the design" in dict(others.rows)["The same in all"]
