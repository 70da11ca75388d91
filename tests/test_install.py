"""The package as users install it, run from an empty folder outside the checkout."""

import os
import shutil
import subprocess
import sys

import pytest
from support import ROOT

pytestmark = pytest.mark.slow

EXAMPLES = sorted(path.stem for path in (ROOT / "configs").glob("*.toml"))
# One process runs them all, to save its start-up.
RUN = """
import sys, ferromodel
from ferromodel.cli import main
assert ferromodel.__file__.startswith(sys.argv[1])
for name in sys.argv[2:]:
    assert main(["init", name]) == 0
    assert main(["run", f"{name}.toml"]) == 0
"""


def call(*arguments, **options):
    done = subprocess.run(arguments, capture_output=True, text=True, check=False, **options)
    assert done.returncode == 0, done.stdout + done.stderr
    return done.stdout


def install(source, folder):
    """The dependencies are those of this environment."""
    call(
        sys.executable, "-m", "pip", "install", "--no-deps", "--no-build-isolation", "--target", folder / "site", source
    )
    (folder / "work").mkdir()
    return {"cwd": folder / "work", "env": os.environ | {"PYTHONPATH": str(folder / "site")}}


def test_every_example_runs_from_the_wheel(tmp_path):
    call(sys.executable, "-m", "build", "--no-isolation", "--wheel", "--outdir", tmp_path, ROOT)
    place = install(next(tmp_path.glob("*.whl")), tmp_path)
    call(sys.executable, "-c", RUN, tmp_path / "site", *EXAMPLES, **place)
    assert sorted(path.parent.name for path in tmp_path.glob("work/results/*/report.html")) == EXAMPLES
    assert (tmp_path / "site" / "ferromodel" / "py.typed").is_file()


@pytest.mark.skipif(not (ROOT / ".git").exists(), reason="needs a git checkout")
def test_an_example_runs_from_a_git_url(tmp_path):
    place = install(f"git+{ROOT.as_uri()}", tmp_path)
    script = shutil.which("ferromodel", path=tmp_path / "site" / "bin")
    listing = call(script, "init", **place)
    call(script, "init", "slab-fatigue", **place)
    assert all(name in listing for name in EXAMPLES) and "report.html" in call(
        script, "run", "slab-fatigue.toml", **place
    )
