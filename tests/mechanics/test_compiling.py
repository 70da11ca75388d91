"""numba's cache never stops a run."""

import runpy

import pytest
from numba.core import caching

from ferromodel.mechanics import compiling

KERNEL = "from ferromodel.mechanics.compiling import kernel\n\n@kernel\ndef twice(x):\n    return 2 * x\n"


@pytest.fixture
def twice(tmp_path):
    (tmp_path / "small.py").write_text(KERNEL)
    return lambda: runpy.run_path(str(tmp_path / "small.py"), run_name="__main__")["twice"]


@pytest.mark.parametrize("damaged", ["*.nbi", "*.nbc"])
def test_a_damaged_cache_is_compiled_again_and_mended(twice, tmp_path, damaged):
    twice()(1.0)
    (file,) = tmp_path.rglob(damaged)
    file.write_bytes(file.read_bytes()[:40])
    assert twice()(2.0) == 4
    again = twice()
    assert again(3.0) == 6 and sum(again.stats.cache_hits.values()) == 1


def test_with_no_folder_to_write_to(twice, tmp_path, monkeypatch):
    def refuse(locator):
        raise PermissionError

    monkeypatch.setattr(caching._CacheLocator, "ensure_cache_path", refuse)
    assert twice()(2.0) == 4 and not any(tmp_path.rglob("*.nbi"))


def test_a_change_to_another_file_of_the_mechanics_is_compiled(twice, monkeypatch):
    twice()(1.0)
    monkeypatch.setattr(compiling, "_sources", lambda: 0)
    again = twice()
    assert again(3.0) == 6 and not sum(again.stats.cache_hits.values())
