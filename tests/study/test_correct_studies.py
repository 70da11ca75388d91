"""A correct study raises nothing: no doubt and no error. Notes are fine."""

from pathlib import Path

import pytest

import ferromodel as fm

STUDIES = sorted((Path(__file__).parents[1] / "correct_studies").glob("*.toml"))
each_study = pytest.mark.parametrize("path", STUDIES, ids=lambda path: path.stem)


@each_study
def test_a_correct_study_loads_with_no_doubt(path):
    assert list(fm.load_study(path).warnings) == []


@pytest.mark.slow
@each_study
def test_a_correct_study_runs_strictly(path):
    fm.run(path, strict=True)
