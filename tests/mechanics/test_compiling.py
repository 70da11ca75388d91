"""The cache of compiled kernels never gives old code, and never stops a run."""

import os
import shutil
import subprocess
import sys

import pytest

from ferromodel.mechanics import compiling

pytestmark = pytest.mark.slow

LAW = """
from .compiling import inlined

@inlined
def law(x):
    return 2 * x
"""
KERNEL = """
from .compiling import kernel
from .law import law

@kernel
def solve(x):
    return 2 * law(x)
"""
SOLVE = "from ferromodel.mechanics.small import solve; print(solve(1))"
# There is room for numba's index of the cache, but not for the machine code.
FULL_DISK = "import resource; resource.setrlimit(resource.RLIMIT_FSIZE, (4000, 4000)); "


@pytest.fixture
def package(tmp_path):
    """A package with one small kernel, which is compiled from two files."""
    folder = tmp_path / "ferromodel" / "mechanics"
    folder.mkdir(parents=True)
    for name, text in {"../__init__.py": "", "__init__.py": "", "law.py": LAW, "small.py": KERNEL}.items():
        (folder / name).write_text(text)
    shutil.copy(compiling.__file__, folder)
    return folder


def run(package, code=SOLVE, **settings):
    """The last line that a new process prints, and whether it took the kernel from the cache."""
    environment = {name: value for name, value in os.environ.items() if not name.startswith("NUMBA_")}
    environment |= {"NUMBA_DEBUG_CACHE": "1", **settings}
    done = subprocess.run(
        [sys.executable, "-B", "-c", code], cwd=package.parents[1], env=environment, capture_output=True, text=True
    )
    assert (done.returncode, done.stderr) == (0, "")
    return done.stdout.splitlines()[-1], "data loaded" in done.stdout


@pytest.mark.parametrize("changed", ["small.py", "law.py"])
def test_an_upgrade_on_a_full_disk_never_brings_back_the_old_code(package, changed):
    pytest.importorskip("resource")
    assert run(package) == ("4", False)
    (package / changed).write_text((package / changed).read_text().replace("2 *", "30 *"))
    assert run(package, FULL_DISK + SOLVE) == ("60", False)
    assert run(package) == ("60", False)
    assert run(package) == ("60", True)


@pytest.mark.parametrize(
    ("pattern", "damage"),
    [
        ("*.nbi", lambda data: data[:40]),
        ("*.nbc", lambda data: data[:40]),
        ("*.nbc", lambda data: data[:100] + bytes(1000) + data[1100:]),
    ],
    ids=["index cut short", "code cut short", "zeros within the code"],
)
def test_a_damaged_cache_is_compiled_again_and_mended(package, pattern, damage):
    run(package)
    (file,) = package.rglob(pattern)
    file.write_bytes(damage(file.read_bytes()))
    assert run(package) == ("4", False)
    assert run(package) == ("4", True)


def test_with_a_cache_that_cannot_be_read(package):
    run(package)
    (index,) = package.rglob("*.nbi")
    index.unlink()
    index.mkdir()
    assert run(package) == ("4", False)


@pytest.mark.skipif(sys.platform == "win32", reason="The user's cache folder is not set by a variable")
def test_with_no_folder_to_write_to(package):
    (blocked := package / "__pycache__").write_text("A file, where the folder would be.")
    assert run(package, HOME=str(blocked), XDG_CACHE_HOME=str(blocked)) == ("4", False)
    assert not any(package.rglob("*.nbi"))


def test_the_users_settings_and_cache_are_left_as_found(package, tmp_path):
    (tmp_path / "own.py").write_text("import numba\n\n@numba.njit(cache=True)\ndef solve(x):\n    return x\n")
    folder = tmp_path / "cache [1]"
    own = "import own; print(own.solve(7))"
    run(package, own, NUMBA_CACHE_DIR=str(folder))
    settings = "(dict(os.environ), dict(vars(numba.config)))"
    both = f"import os, numba; before = {settings}; {SOLVE}; assert before == {settings}; {own}"
    assert run(package, both, NUMBA_CACHE_DIR=str(folder)) == ("7", True)
    assert run(package, NUMBA_CACHE_DIR=str(folder)) == ("4", True)
    assert not any(package.rglob("*.nbi"))
