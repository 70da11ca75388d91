"""A subject lists what it reads from the others, and no misspelt name gets past the checks, in code or in quotes."""

import ast
import inspect
import shutil
import subprocess
import sys

import pytest
from support import ROOT

from ferromodel.models import MODELS
from ferromodel.models.declare import Input, Model, ModelSpec, Subject

SUBJECTS = [
    pytest.param(model, subject, id=f"{name}-{subject.__name__}")
    for name, model in MODELS.items()
    for subject in model.formulas.__mro__
    if subject not in (Subject, Model, object)
]
TAKE_A_NAME = ("has", "nominal", "at_support", "at_midspan", "least_load", "_opposite_load")
TAKE_A_CHOICE = ("chosen", "may_be", "ever")


def nodes_of(source, kind):
    return [node for node in ast.walk(ast.parse(source)) if isinstance(node, kind)]


def texts(*nodes):
    return [node.value for node in nodes if isinstance(node, ast.Constant) and isinstance(node.value, str)]


def misspelt(model, source):
    """The names and words in quotes that the model does not have."""
    unknown = []
    for test in nodes_of(source, ast.Compare):
        if ast.unparse(test.comparators[0]) in ("self.given", "self.results_read", "read"):
            unknown += [name for name in texts(test.left) if name not in model.inputs]
    for call in nodes_of(source, ast.Call):
        method = getattr(call.func, "attr", "")
        names = texts(*call.args)
        if method in TAKE_A_NAME:
            unknown += [name for name in names if not hasattr(model.formulas, name)]
        elif method in (*TAKE_A_CHOICE, "pick") and names:
            name, *words = [*names, *(keyword.arg for keyword in call.keywords if keyword.arg)]
            choices = model.inputs[name].choices if name in model.inputs else ()
            unknown += [f"{name} {word}" for word in words if word not in choices]
    return unknown


@pytest.mark.parametrize(("model", "subject"), SUBJECTS)
def test_every_name_in_quotes_is_the_models(model, subject):
    assert misspelt(model, inspect.getsource(subject)) == []


def test_a_misspelt_name_in_quotes_is_found():
    source = """self.has("widht") or "spam" in self.given or self.chosen("code", "sni2020")"""
    assert sorted(misspelt(MODELS["member"], source)) == ["code sni2020", "spam", "widht"]


@pytest.mark.parametrize("name", MODELS)
def test_rules_doubts_and_checks_name_what_the_model_has(name):
    model = MODELS[name]
    keys = [declared.key for declared in (*model.rules.values(), *model.doubts.values())]
    keys += [needed for check in model.checks for needed in check.needs]
    assert [key for key in keys if key not in model.inputs] == []
    assert [
        check.applies for check in model.checks if check.applies and not hasattr(model.formulas, check.applies)
    ] == []


@pytest.mark.parametrize(("model", "subject"), SUBJECTS)
def test_a_subject_lists_no_name_that_it_does_not_read(model, subject):
    used = {node.attr for node in nodes_of(inspect.getsource(inspect.getmodule(subject)), ast.Attribute)}
    assert [name for name in inspect.get_annotations(subject) if name not in {*used, *vars(subject)}] == []


def test_a_listed_name_that_no_subject_declares_is_an_error():
    reader = type("Shear", (Subject,), {"__annotations__": {"widht": float}})
    with pytest.raises(TypeError, match="Shear reads widht"):
        ModelSpec(type("Joined", (reader,), {"width": Input("mm", "Width")}))


@pytest.mark.slow
def test_misspelt_names_fail_the_type_check(tmp_path):
    shutil.copytree(ROOT / "ferromodel", tmp_path / "ferromodel", ignore=shutil.ignore_patterns("__pycache__"))
    if (ROOT / ".mypy_cache").is_dir():  # which spares mypy a minute of reading the libraries
        shutil.copytree(ROOT / ".mypy_cache", tmp_path / ".mypy_cache")
    slips = {
        "member/shear.py": ("self.width * self.shear_depth", "self.widht * self.shear_depth"),
        "member/flexure.py": ("return self.ultimate.axis", "return self.ultimate.axsi"),
        "member/codes.py": ("self.opposite.design_moment", "self.opposite.design_momnet"),
        "ferrocement/curves.py": ("np.shape(corners[0])", "corners[0].shpae"),
    }
    for name, (right, wrong) in slips.items():
        file = tmp_path / "ferromodel" / "models" / name
        file.write_text(file.read_text(encoding="utf-8").replace(right, wrong), encoding="utf-8")
    arguments = [sys.executable, "-m", "mypy", "--config-file", ROOT / "pyproject.toml", "ferromodel/models"]
    printed = subprocess.run(arguments, cwd=tmp_path, capture_output=True, text=True, check=False).stdout
    assert [slip for slip in ("widht", "axsi", "design_momnet", "shpae") if f'attribute "{slip}"' not in printed] == []


def test_a_misspelt_input_in_a_variant_or_a_list_of_parts_is_refused():
    member = MODELS["member"]({})
    with pytest.raises(TypeError, match="repair_thicknes is no input"):
        member.variant("opposite", ["repair_thicknes"])
    with pytest.raises(TypeError, match="bendng is no input"):
        member.variant("opposite", [], bendng=1)
    with pytest.raises(TypeError, match="aera is no input"):
        ModelSpec(type("Tie", (Model,), {"area": Input("mm^2", "Area"), "basic_parts": ("aera",)}))
