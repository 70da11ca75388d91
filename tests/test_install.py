"""The package as users install it, run from an empty folder outside the checkout."""

import os
import subprocess
import sys

import pytest
from support import ROOT

EXAMPLES = sorted(path.stem for path in (ROOT / "configs").glob("*.toml"))
RUN_ELSEWHERE = ("calibrate", "retrofit", "floor-beam", "slab-fatigue")  # by the tutorials, and from a git URL
# One process runs them all, to save its start-up.
RUN = """
import sys, ferromodel
from ferromodel.cli import main
assert ferromodel.__file__.startswith(sys.argv[1])
lighter = {"five-axis": ["--set", "pyrophyllite_pct=[15]"]}
for name in sys.argv[2].split():
    assert main(["init", name]) == 0
    ferromodel.load_study(f"{name}.toml")
sys.exit(max(main(["run", f"{name}.toml", *lighter.get(name, [])]) for name in sys.argv[3].split()))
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


def test_every_example_loads_from_the_wheel_and_runs(tmp_path):
    call(sys.executable, "-m", "build", "--no-isolation", "--wheel", "--outdir", tmp_path, ROOT)
    run = [name for name in EXAMPLES if name not in RUN_ELSEWHERE]
    place = install(next(tmp_path.glob("*.whl")), tmp_path)
    call(sys.executable, "-c", RUN, tmp_path / "site", " ".join(EXAMPLES), " ".join(run), **place)
    assert sorted(path.parent.name for path in tmp_path.glob("work/results/*/report.html")) == run
    assert (tmp_path / "site" / "ferromodel" / "py.typed").is_file()


@pytest.mark.skipif(not (ROOT / ".git").exists(), reason="needs a git checkout")
def test_an_example_runs_from_a_git_url(tmp_path):
    place, script = install(f"git+{ROOT.as_uri()}", tmp_path), tmp_path / "site" / "bin" / "ferromodel"
    listing = call(script, "init", **place)
    call(script, "init", "slab-fatigue", **place)
    assert all(name in listing for name in EXAMPLES) and "report.html" in call(
        script, "run", "slab-fatigue.toml", **place
    )
