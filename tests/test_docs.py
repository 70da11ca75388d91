"""The manual's commands and snippets run, and its generated parts are current."""

import inspect
import re
import runpy
import shlex
import subprocess
import sys
import tomllib
from functools import partial

import pytest
from support import ROOT

import ferromodel as fm
from ferromodel.analyses.registry import DOCUMENT
from ferromodel.models import MODELS
from ferromodel.study.file.schema import Column, Range, Stated

PAGES = sorted([ROOT / "README.md", *(ROOT / "docs").rglob("*.md")])


def blocks(page):
    return re.findall(r"^```(\w+) ?(\S*)\n(.*?)^```", page.read_text(encoding="utf-8"), re.M | re.S)


@pytest.mark.slow
@pytest.mark.parametrize(
    "page", [page for page in PAGES if {"sh", "python", "toml"} & {b[0] for b in blocks(page)}], ids=lambda p: p.stem
)
def test_commands_and_snippets_run(page, command, tmp_path, monkeypatch):
    """Blocks marked `console` are not run here: they install the package, take minutes or need public data.

    No study may raise a doubt.
    """
    names = {}
    monkeypatch.setattr(fm, "load_study", partial(fm.load_study, strict=True))
    monkeypatch.setattr(fm, "run", partial(fm.run, strict=True))
    for language, option, text in blocks(page):
        if language == "toml":
            DOCUMENT.model_validate(tomllib.loads(text))
            with (tmp_path / (option.partition("=")[2] or "fragments")).open("a", encoding="utf-8") as file:
                file.write(text)
        elif language == "python":
            code = compile(text, str(page), "exec")
            exec(code if option != "untested" else "", names)
        for line in text.splitlines() if language == "sh" else ():
            status, output = command(*shlex.split(line)[1:])
            assert status == 0, output
    for name in {option.partition("=")[2] for language, option, _ in blocks(page) if language == "toml"} - {""}:
        assert fm.load_study(name).warnings == ()


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.stem)
def test_links_lead_somewhere(page):
    for path, anchor in re.findall(r"\]\(([^)#:]*)#?([\w-]*)\)", page.read_text(encoding="utf-8")):
        target = page.parent / path if path else page
        assert target.is_file(), path
        if anchor:
            headings = re.findall(r"^#+ (.*)", target.read_text(encoding="utf-8"), re.M)
            assert anchor in [re.sub(r"[^\w -]", "", heading.lower()).replace(" ", "-") for heading in headings]


@pytest.mark.parametrize("name", MODELS)
def test_model_tables_are_current(name):
    page = runpy.run_path(ROOT / "docs" / "generate.py")["page"]
    assert page(name) == (ROOT / "docs" / "models" / f"{name}.md").read_text(encoding="utf-8"), "run docs/generate.py"


def test_the_reference_names_every_key():
    text = "".join((ROOT / "docs" / f"{name}.md").read_text("utf-8") for name in ("study-file", "tables", "figures"))
    schema = DOCUMENT.model_json_schema()
    tables = [
        schema,
        *schema["$defs"].values(),
        Range.model_json_schema(),
        Column.model_json_schema(),
        Stated.model_json_schema(),
    ]
    keys = {key for table in tables for key in table["properties"]}
    assert [key for key in keys if not re.search(rf"\b{key}\b", text)] == []


@pytest.mark.slow
def test_the_sources_are_reproduced_without_the_public_data():
    done = subprocess.run(
        [sys.executable, ROOT / "studies" / "reproduce.py"], capture_output=True, text=True, check=True
    )
    assert "2.18 / 2.183" in done.stdout and "28.92 / 27.48" in done.stdout


PUBLIC = [getattr(module, name) for module in (fm, fm.plot) for name in module.__all__]


@pytest.mark.parametrize("function", filter(inspect.isfunction, PUBLIC), ids=lambda function: function.__name__)
def test_a_public_function_says_what_each_argument_is(function):
    described = " ".join(re.findall(r"^([*\w, ]+?)(?: : .*)?\n    \S", inspect.getdoc(function), re.M))
    assert set(inspect.signature(function).parameters) <= set(re.findall(r"\w+", described))
