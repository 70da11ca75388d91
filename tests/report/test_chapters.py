"""Each analysis brings its own findings, figures and captions, and the rest of the report knows none of them."""

import ast

from support import ROOT

import ferromodel as fm
from ferromodel.analyses.registry import ANALYSES
from ferromodel.report import gallery
from ferromodel.report.chapters.registry import CHAPTERS

GROUPS = {chapter.group for chapter in CHAPTERS}


def test_every_analysis_has_a_chapter():
    assert {analysis.name for analysis in ANALYSES} <= GROUPS


def test_the_chapters_bring_every_public_figure():
    assert {name: getattr(fm.plot, name) for name in fm.plot.__all__} == gallery.KINDS


def test_no_file_outside_the_chapters_names_an_analysis_but_the_sweep():
    report = ROOT / "ferromodel" / "report"
    # The sheet says where an input comes from, which may be the design.
    others = [path for path in report.rglob("*.py") if path.relative_to(report).parts[0] not in ("chapters", "sheet")]
    named = [
        (path.name, node.value)
        for path in others
        for node in ast.walk(ast.parse(path.read_text(encoding="utf-8")))
        if isinstance(node, ast.Constant) and node.value in GROUPS - {"sweep"}
    ]
    assert len(others) > 20 and named == []
