"""Each formula that a sheet prints, worked with its printed numbers, gives its printed result."""

import math
import re
from contextlib import suppress
from xml.etree.ElementTree import fromstring

import numpy as np
import pytest
from hypothesis import Phase, given, settings
from hypothesis import strategies as st
from model_support import ACI, BARS, COUPON, PLAIN, SINGLY, SLAB
from pytest import approx

import ferromodel as fm
from ferromodel.calculation import symbols
from ferromodel.calculation.lines import Forces, Formula, Layout, Line
from ferromodel.calculation.recording import RecordingScope
from ferromodel.models import MODELS
from ferromodel.models.declare import MissingInput
from ferromodel.report import wording
from ferromodel.report.sheet import formulas
from ferromodel.study.file.schema import Document
from ferromodel.study.study import ParsedStudy

pytestmark = pytest.mark.filterwarnings("ignore::UserWarning")  # random members raise doubts
FUNCTIONS = {name: getattr(math, name) for name in ("sqrt", "cbrt", "exp", "log10", "sin", "cos", "tan", "hypot", "pi")}
FUNCTIONS |= {"ln": math.log, "arcsin": math.asin, "min": min, "max": max, "abs": abs, "inf": math.inf}
FUNCTIONS |= {"mod": lambda a, b: a % b, "floor_divide": lambda a, b: a // b, "__builtins__": {}}
KEYS = {"×": "*", "−": "-", "^": "**", "√": "sqrt", "∛": "cbrt", "π": "pi", "∞": "inf"}
# What the manual says is solved, by the name that was being worked out.
SOLVED = {"balance.axis", "ultimate_strain", "at_yield", "state_at.strain", "pyrophyllite_factor"}


def calculator(text):
    return eval(text.translate(str.maketrans(KEYS)), FUNCTIONS)


def from_mathml(node):
    """Typeset mathematics as a reader would key it in."""
    parts = [from_mathml(child) for child in node]
    shapes = {"mfrac": "(({})/({}))", "msup": "(({})**({}))", "mroot": "(({})**(1/{}))"}
    if node.tag in shapes:
        return shapes[node.tag].format(*parts)
    return f"sqrt({''.join(parts)})" if node.tag == "msqrt" else (node.text or "").replace("·", "*") + "".join(parts)


def lines_in(formula):
    if isinstance(formula, Formula):
        return [line for operand in formula.operands for line in lines_in(operand)]
    return [formula] if isinstance(formula, Line) else []


def worked(model, inputs):
    """Every output and step that the inputs allow, and all the entries that lead to them."""
    kind = MODELS[model]
    coded = {
        name: np.int64(kind.quantities[name].choices.index(value)) if isinstance(value, str) else np.float64(value)
        for name, value in inputs.items()
    }
    terms = {}
    with np.errstate(all="ignore"), RecordingScope(ParsedStudy("", Document(), kind, coded), {}, {}) as scope:
        for name in (kind.outputs | kind.steps).keys() - {"flags", "peak_deflection"}:
            if not name.startswith("opposite") or inputs.get("support") in ("fixed", "propped"):
                with suppress(MissingInput):
                    terms[name] = scope.term(name, of_the_model=True)
        terms = dict(sorted(terms.items()))
        layout = Layout(scope.book, list(terms.values()))
        return {name: layout.line(term) for name, term in terms.items()}, layout.taken()


def check(model, inputs, also_solved=()):
    results, entries = worked(model, inputs)
    outputs = [name for name in results if name in MODELS[model].outputs and not results[name].label.word]
    expected = fm.evaluate(model, outputs, **inputs)
    assert {name: results[name].value for name in outputs} == approx(
        {name: expected[name].item() for name in outputs}, rel=1e-8, abs=1e-12, nan_ok=True
    )
    above = []
    for entry in entries:
        if isinstance(entry, Forces):
            levers = [1 if entry.curvature else row.depth - entry.axis for row in entry.rows]
            terms = [row.force * lever for row, lever in zip(entry.rows, levers, strict=True)]
            assert abs(sum(terms)) <= 1e-6 * max(map(abs, terms))
            continue
        assert all(used in above for used in lines_in(entry.formula))
        above.append(entry)
        if isinstance(entry.formula, Line):
            assert entry.value == approx(entry.formula.value, rel=1e-7)
        elif entry.formula is not None and math.isfinite(entry.value):
            printed = formulas.in_numbers(entry)
            result = approx(calculator(formulas.number(entry.value).text), rel=1.6e-4, abs=1e-12)
            assert calculator(printed.text) == result, (entry.label, printed.text)
            assert calculator(from_mathml(fromstring(f"<math>{printed.math}</math>"))) == result, printed.math
    assert len({line.label.symbol for line in above}) == len(above)
    solved = {line.label.name for line in above if line.label.origin == "solved"}
    assert solved <= {*SOLVED, *also_solved}, solved - SOLVED
    return results, entries


def between(low, high):
    return st.integers(0, 997).map(lambda i: float(f"{low + (high - low) * i / 997:.4g}"))


def group(**inputs):
    def strategy(values):
        return between(*values) if isinstance(values, tuple) else st.sampled_from(values)

    return st.fixed_dictionaries({name: strategy(values) for name, values in inputs.items()})


def maybe(**inputs):
    return st.one_of(group(**inputs), st.just({}))


def joined(*groups):
    return st.tuples(*groups).map(lambda parts: {name: value for part in parts for name, value in part.items()})


def words(model, name):
    return list(MODELS[model].inputs[name].choices)


MEMBERS = joined(
    group(width=(200, 400), height=(450, 700), fc=(18, 50), fy=(280, 550), steel_area=(400, 3500), span=(4000, 7000)),
    group(cover=(25, 40), bar_diameter=[16, 22], dead_load=(3, 20), live_load=(3, 30), top_steel_area=(200, 900)),
    group(code=words("member", "code"), support=words("member", "support"), age_days=[28, 10]),
    group(crack_method=words("member", "crack_method"), uncracked_section=["gross", "transformed"]),
    maybe(flange_thickness=(60, 130), web_clear_spacing=(1000, 3000)),
    maybe(steel_area_2=(200, 900), mass_loss=(0, 0.1), steel_hardening=[0, 0.02], pyrophyllite_pct=(1, 14)),
    maybe(frp_layers=[1, 3], debonding=words("member", "debonding"), frp_end=(50, 400), initial_moment=(0, 4e7)),
    st.one_of(
        maybe(jacket_thickness=(15, 40), jacket_fc=(25, 50), v_f=(0.01, 0.04), mesh_fy=(300, 500), wire_diameter=[1]),
        group(jacket_thickness=[25], jacket_fc=[35], v_f=[0.02], mesh_fy=[400], mesh_rupture_strain=(0.005, 0.05)),
        group(mesh_thickness=(20, 50), v_f=(0.01, 0.04), mesh_fy=[400], repair_thickness=[50], repair_fc=(25, 50)),
    ),
    maybe(stirrup_area=(60, 220), stirrup_spacing=(80, 300), shear_method=words("member", "shear_method")),
    maybe(wrap=["full", "u", "sides"], wrap_width=(50, 100), wrap_spacing=(120, 250), wrap_angle=[45, 90]),
    maybe(cycles=(1e3, 2e6), min_load_ratio=(0, 0.5), crack_growth=words("member", "crack_growth")),
)
STRIPS = joined(
    group(width=(80, 400), height=(20, 45), span=(500, 1200), fc=(25, 55), wire_diameter=(0.6, 1.4)),
    group(mesh_fy=(300, 500), wire_spacing=(10, 25), stress_ratio=(0.2, 0.9), tension_strain=(1e-4, 8e-3)),
    group(**{name: words("ferrocement", name) for name in ("mesh_type", "loading", "ultimate_method", "crack_method")}),
    group(deflection_method=words("ferrocement", "deflection_method"), mesh_angle=[0, 30], shear_strain=[1e-4]),
    st.one_of(group(mesh_layers=[2, 3, 6]), group(v_f=(0.005, 0.05))),
    maybe(steel_area=(20, 90), depth=(10, 15), fy=(240, 420)),
    maybe(cycles=(1e3, 1e6), wire_length=(60, 200), band_thickness=(5, 10), other_modulus=[3e4], other_share=[0.3]),
)


@pytest.mark.slow
@settings(max_examples=14, phases=[Phase.generate])
@given(MEMBERS, st.booleans())
def test_random_members(inputs, up_the_sides):
    if up_the_sides and inputs["support"] == "simple":
        inputs |= {f"{part}_height": 200 for part in ("frp", "jacket") if any(key.startswith(part) for key in inputs)}
    also_solved = ["bar_crack_width"] if inputs["crack_method"] == "eurocode" else []
    check("member", inputs, [*also_solved, "crack_width"] if inputs.get("crack_growth") == "paris" else also_solved)


@pytest.mark.slow
@settings(max_examples=8, phases=[Phase.generate])
@given(STRIPS)
def test_random_ferrocement(inputs):
    check("ferrocement", inputs, ["deflection"] if "steel_area" in inputs else [])


@pytest.mark.slow
@pytest.mark.parametrize("inputs", [PLAIN | COUPON, BARS | {"exposure_years": 5, "corrosion_rate": 0.01}])
def test_corroded_ferrocement(inputs):
    check("ferrocement", inputs | {"stress_ratio": 0.5}, ["deflection"] if "steel_area" in inputs else [])


def test_the_other_models_are_worked_too():
    check("concrete", {"fc": 30, "age_days": 10, "water_cement_ratio": 0.5, "strain": 0.001})
    searched = MODELS["slab_fatigue"].outputs.keys() | {"xi", "cracked.axis", "cracked.inertia"}
    check("slab_fatigue", SLAB | {"stress_ratio": 0.5, "cycles": 1e4}, searched)


def test_the_forces_of_a_singly_reinforced_beam_are_those_worked_by_hand():
    _, entries = check("member", SINGLY)
    (forces,) = [entry for entry in entries if isinstance(entry, Forces) and entry.state == ("without_frp",)]
    tension = 226.19 * 400
    block = tension / (0.85 * 20 * 150)
    assert [row[:3] for row in forces.rows] == [
        ("web", approx(-tension), approx(block / 2)),
        ("bars", approx(tension), 170),
    ]
    assert forces.axis == approx(block / 0.85)


def test_a_formula_in_symbols_is_the_guides():
    results, _ = check("member", ACI)
    assert formulas.in_symbols(results["aci_frp_strain"]).text == "min(0.41 × √(f_c/K_f), 0.9 × C_E × ε*_fu)"
    assert results["aci_frp_strain"].value == approx(0.009, abs=3e-4)


def test_the_users_own_expressions():
    written = {
        "p": "-a ** 2 - (b - a) / (a * b) / 3 - -b",
        "q": "(b - a) ** 2 ** b + (-a) ** 3 + 2 ** -a",
        "r": "where(a > b, 0, exp(a) - log(b) * sqrt(abs(p))) + max(a, b, 1) % 0.7 + b // a",
        "t": "(a + 1e7) - 1e7 + sin(pi * a / 8) * log10(b) / tan(a) - cos(b)",
    }
    text = fm.explain({"inputs": {"a": 1.2345678, "b": 2.5}, "outputs": written})
    results = fm.run({"inputs": {"a": 1.2345678, "b": 2.5}, "outputs": written})["sweep"]
    steps = dict(re.findall(r"^    (\w+) = (.*(?:\n +=.*)*)", text, re.M))
    for name, stages in steps.items():
        *_, numbers, result = re.split(r"\s+= ", stages)
        assert calculator(numbers) == approx(calculator(result), rel=1.6e-4)
        assert name.startswith("u_") or calculator(result) == approx(results[name].item(), rel=1e-4)
    assert set(written) <= set(steps)


def test_every_quantity_has_a_symbol_and_an_indonesian_name():
    table = symbols.table()
    kinds = [MODELS["member"], MODELS["ferrocement"]]
    declared = {name: spec for kind in kinds for name, spec in (kind.inputs | kind.outputs | kind.steps).items()}
    numbers = {name for name, spec in declared.items() if not getattr(spec, "choices", ())} - {"flags"}
    assert set(table["symbols"]) == numbers
    assert len(set(table["symbols"].values())) == len(numbers)
    others = {name.partition(".")[0] for name in table["others"]} - {"balance"}
    assert [name for name in others if not any(hasattr(kind.formulas, name) for kind in kinds)] == []
    states = {f"state.{name}" for name in table["states"]}
    assert numbers | set(table["others"]) | states <= set(wording.catalogue()["quantities"])
    assert {check.name for check in MODELS["member"].checks} <= set(wording.catalogue()["words"])


def test_a_strip_has_its_balance_and_each_formula_its_own_source():
    study = {"model": "ferrocement", "inputs": PLAIN, "sweep": {"outputs": ["moment_capacity"]}}
    text = fm.explain(study)
    assert "Balance of forces" in text
    assert re.search(r"Compressive strength of the composite\n  \| σ_cu [^\n]*Pama\)\.\n    σ_cu =", text)
    _, entries = worked("ferrocement", BARS)
    (forces,) = [entry for entry in entries if isinstance(entry, Forces)]
    moment = fm.evaluate("ferrocement", "moment_capacity", **BARS)["moment_capacity"].item()
    assert sum(row.force * row.depth for row in forces.rows) == approx(moment)
