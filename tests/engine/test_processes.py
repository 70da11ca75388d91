"""Interruptions, crashes and clusters, with real processes on this machine."""

import errno
import os
import shutil
import signal
import socket
import subprocess
import sys
from unittest import mock

import cloudpickle
import pytest
import xarray as xr
from distributed import Client
from support import ROOT, STANDARD, everything, wait_for, write

import ferromodel as fm
from ferromodel.engine.checkpoints import Checkpoints

pytestmark = pytest.mark.skipif(sys.platform == "win32", reason="uses POSIX signals")
# A model that notes each block it is given, and waits at x = 5 for as long as the file `hold` exists.
MODEL = """
import os, time
import numpy as np

def y(x, noise, k):
    if np.size(noise) == 2**14:
        with open("log", "a") as log:
            log.write(f"{np.ravel(x)[0]:.0f} {os.getpid()}\\n")
        while np.any(x == 5) and os.path.exists("hold"):
            time.sleep(0.02)
    return k * x + noise
"""
STUDY = {
    "model": "model.py:y",
    "inputs": {"k": 1},
    "grid": {"x": list(range(1, 9))},
    "random": {"noise": STANDARD},
    "uncertainty": {"sampler": "random"},
}


@pytest.fixture
def start(tmp_path, monkeypatch):
    """Starts Python processes in a folder that holds the study, and ends them after the test."""
    monkeypatch.chdir(tmp_path)
    (tmp_path / "model.py").write_text(MODEL)
    write(tmp_path / "s.toml", STUDY)
    started = []

    def launch(*arguments, cwd=tmp_path):
        # A shell that starts the tests in the background has SIGINT ignored, and children inherit that.
        handler = signal.signal(signal.SIGINT, signal.default_int_handler)
        output = {"stdout": subprocess.PIPE, "stderr": subprocess.STDOUT, "text": True}
        started.append(subprocess.Popen([sys.executable, *arguments], cwd=cwd, **output))
        signal.signal(signal.SIGINT, handler)
        return started[-1]

    yield launch
    for process in started:
        with process:
            process.kill()


def blocks(folder):
    return [line.split() for line in (folder / "log").read_text().splitlines()] if (folder / "log").exists() else []


def held_run(start, folder, *options):
    (folder / "hold").touch()
    process = start("-m", "ferromodel", "run", "s.toml", "--allow-code", "--out", "out", "--block-size", "1", *options)
    wait_for(lambda: "5" in dict(blocks(folder)))
    return process


def here(out=None, **changes):
    return fm.run(
        fm.load_study(STUDY | changes if changes else "s.toml", allow_code=True), out, block_size=1, report=False
    )


@pytest.mark.slow
@pytest.mark.parametrize("sent", [signal.SIGINT, getattr(signal, "SIGKILL", None)])
def test_an_interrupted_run_resumes_to_the_same_result(start, tmp_path, sent):
    process = held_run(start, tmp_path, "--workers", "1")
    with pytest.raises(fm.StudyError, match="another run"):
        here("out")
    process.send_signal(sent)
    output = process.communicate(timeout=60)[0]
    (tmp_path / "hold").unlink()
    assert process.returncode != 0 and "Traceback" not in output and (sent != signal.SIGINT or "resume" in output)
    with pytest.raises(fm.StudyError, match="unfinished"):
        fm.open_results("out")
    finished = {x for x, _ in blocks(tmp_path)} - {"5"}
    saved = sorted((tmp_path / "out").rglob("*.npz"), key=lambda path: path.stat().st_mtime)
    saved[0].write_bytes(saved[0].read_bytes()[:50])  # as after a power cut
    (tmp_path / "log").unlink()
    resumed = here("out")
    assert finished and not finished & {x for x, _ in blocks(tmp_path)}
    xr.testing.assert_identical(resumed, here())


@pytest.mark.slow
def test_a_changed_file_never_mixes_with_old_blocks_and_old_results_outlive_a_crash(start, tmp_path):
    old = here("out", inputs={"k": 3})
    (tmp_path / "log").unlink()
    with held_run(start, tmp_path, "--workers", "1") as process:
        process.kill()
    (tmp_path / "hold").unlink()
    xr.testing.assert_identical(old, fm.open_results("out"))
    (tmp_path / "model.py").write_text(MODEL.replace("k * x", "-k * x"))
    xr.testing.assert_identical(here("out"), here())


CRASHES = """
import os, pathlib, signal, sys, warnings
import ferromodel as fm
warnings.simplefilter("ignore")
study = lambda k: {"grid": {"x": [1, 2]}, "outputs": {"y": f"{k} * x"}}
rename = pathlib.Path.replace
for crash_at in range(30):
    fm.run(study(1), "out", report=False)
    if not (child := os.fork()):
        def counted(self, target, count=iter(range(99))):
            if next(count) == crash_at:
                os.kill(os.getpid(), signal.SIGKILL)
            return rename(self, target)
        pathlib.Path.replace = counted
        fm.run(study(2), "out", report=False)
        os._exit(0)
    status = os.waitpid(child, 0)[1]
    seen, resumed = fm.open_results("out"), fm.run(study(2), "out", report=False)
    print(seen["sweep"]["y"].values[0], resumed["sweep"]["y"].values[0], *sorted(os.listdir("out")))
    if status == 0:
        break
"""


@pytest.mark.slow
def test_a_kill_at_each_step_of_publishing_leaves_whole_results(start):
    lines = start("-c", CRASHES).communicate(timeout=120)[0].splitlines()
    assert len(lines) > 5 and lines == sorted(lines)
    assert set(lines) == {f"{seen} 2.0 .ferromodel results.zarr study.toml" for seen in (1.0, 2.0)}


@pytest.mark.slow
def test_a_full_disk_leaves_the_old_results(start):
    old = here("out")
    limited = (
        "import resource, sys; from ferromodel.cli import main; "
        "resource.setrlimit(resource.RLIMIT_FSIZE, (9000, 9000)); sys.exit(main())"
    )
    process = start("-c", limited, "run", "s.toml", "--allow-code", "--out", "out", "--set", "k=2")
    output = process.communicate()[0]
    assert process.returncode == 1 and "intact" in output and "Traceback" not in output
    xr.testing.assert_identical(old, fm.open_results("out"))


@pytest.mark.slow
def test_a_cluster_gives_the_same_bits_with_no_shared_files_and_a_worker_killed(start, tmp_path):
    elsewhere = tmp_path / "elsewhere"
    elsewhere.mkdir()
    address, options = scheduler(start, elsewhere)
    for _ in range(2):
        start("-m", "distributed.cli.dask_worker", address, *options, cwd=elsewhere)
    # The workers run in another folder, where the study's relative paths lead nowhere.
    study = everything(tmp_path)
    study = fm.load_study(study | {"tests": study["tests"] | {"file": "tests.csv"}})
    expected = fm.run(study)
    with Client(address, timeout=60) as client:
        client.wait_for_workers(2, timeout=60)
        xr.testing.assert_identical(expected, fm.run(study, "all", report=False))
        assert all(client.run(lambda dask_worker: dask_worker.state.executed_count).values())
    assert list(elsewhere.iterdir()) == []
    (elsewhere / "hold").touch()
    process = start(
        "-m", "ferromodel", "run", "s.toml", "--allow-code", "--out", "out", "--block-size", "1", "--scheduler", address
    )
    wait_for(lambda: "5" in dict(blocks(elsewhere)))
    os.kill(int(dict(blocks(elsewhere))["5"]), signal.SIGKILL)
    (elsewhere / "hold").unlink()
    assert process.wait(90) == 0
    xr.testing.assert_identical(fm.open_results("out"), here())


def scheduler(start, folder):
    """The address of a new scheduler, and the options that keep its workers on this machine."""
    with socket.socket() as probe:
        probe.bind(("127.0.0.1", 0))
        port = probe.getsockname()[1]
    local = ("--host", "127.0.0.1", "--no-dashboard", "--dashboard-address", "127.0.0.1:0")
    start("-m", "distributed.cli.dask_scheduler", "--port", str(port), *local, cwd=folder)
    return f"tcp://127.0.0.1:{port}", ("--no-nanny", "--nthreads", "1", *local)


WITHOUT_THE_PACKAGE = (
    "import sys; sys.modules['ferromodel'] = None; from distributed.cli.dask_worker import main; main()"
)


@pytest.mark.slow
def test_a_cluster_with_no_worker_says_so_and_one_without_the_package_ends_the_run(start, tmp_path):
    address, options = scheduler(start, tmp_path)
    Client(address, timeout=60, set_as_default=False).close()
    process = start("-m", "ferromodel", "run", "s.toml", "--allow-code", "--scheduler", address)
    assert any("warning: The cluster has no workers" in line for line in iter(process.stdout.readline, ""))
    start("-c", WITHOUT_THE_PACKAGE, address, *options)
    output = process.communicate(timeout=90)[0]
    assert process.returncode == 1 and "ferromodel" in output.split("error: ")[1] and "Traceback" not in output


def test_the_study_is_sent_once_and_not_with_each_block(monkeypatch):
    study = fm.load_study({"grid": {"x": {"start": 0, "stop": 1, "num": 20000}}, "outputs": {"y": "2 * x"}})
    with Client(processes=False, n_workers=1, dashboard_address=None) as client:
        sizes = []

        def submit(function, *arguments, submit=client.submit, **options):
            sizes.append(len(cloudpickle.dumps(function)))
            return submit(function, *arguments, **options)

        monkeypatch.setattr(client, "submit", submit)
        assert fm.run(study, block_size=2000)["sweep"]["y"][-1] == 2
    assert len(sizes) == 11 and sum(sizes) < 1.2 * 8 * 20000


def other_code(folder, has_digest):
    """The start of a program that imports a copy of the package, with the same version number and other code."""
    package = shutil.copytree(ROOT / "ferromodel", folder / "other/ferromodel", ignore=shutil.ignore_patterns("*.nb?"))
    with (package / "mechanics/frp.py").open("a") as file:
        file.write("CORRECTED = True\n")
    if not has_digest:
        (package / "engine/release.py").unlink(missing_ok=True)
        (package / "engine/cluster.py").write_text("def _same(x): return x\ndef _remote(f, block): return f(block)\n")
    return f"import sys; sys.path.insert(0, {str(package.parent)!r}); "


@pytest.mark.slow
def test_blocks_of_other_code_are_not_resumed(start, tmp_path):
    upgraded = other_code(tmp_path, has_digest=True) + "from ferromodel.cli import main; sys.exit(main())"
    with held_run(start, tmp_path, "--workers", "1") as process:
        process.kill()
    (tmp_path / "hold").unlink()
    assert any(tmp_path.rglob("*.npz"))
    process = start("-c", upgraded, "run", "s.toml", "--allow-code", "--out", "out", "--block-size", "1")
    assert "Resumed" not in process.communicate(timeout=90)[0] and process.returncode == 0


@pytest.mark.slow
@pytest.mark.parametrize(("has_digest", "is_late"), [(True, True), (False, True), (False, False)])
def test_a_worker_with_other_code_ends_the_run(start, tmp_path, has_digest, is_late):
    address, options = scheduler(start, tmp_path)
    if is_late:
        first = start("-m", "distributed.cli.dask_worker", address, *options)
        process = held_run(start, tmp_path, "--scheduler", address)
        first.kill()
        (tmp_path / "hold").unlink()
    worker = other_code(tmp_path, has_digest) + "from distributed.cli.dask_worker import main; main()"
    other = start("-c", worker, address, *options)
    if not is_late:
        process = start("-m", "ferromodel", "run", "s.toml", "--allow-code", "--scheduler", address)
    output = process.communicate(timeout=90)[0]
    assert process.returncode == 1 and "Install the same code" in output and "Traceback" not in output
    assert str(other.pid) not in {pid for _, pid in blocks(tmp_path)}


@pytest.mark.slow
def test_a_lost_scheduler_is_named(start, tmp_path):
    started = []
    address, options = scheduler(lambda *given, cwd: started.append(start(*given, cwd=cwd)), tmp_path)
    start("-m", "distributed.cli.dask_worker", address, *options)
    process = held_run(start, tmp_path, "--scheduler", address)
    started[0].kill()
    output = process.communicate(timeout=90)[0]
    assert process.returncode == 1 and "scheduler was lost" in output, output
    assert "Traceback" not in output and "disk" not in output, output


def test_a_full_disk_is_not_blamed_on_the_cluster(tmp_path, monkeypatch):
    monkeypatch.setattr(Checkpoints, "save", mock.Mock(side_effect=OSError(errno.ENOSPC, "No space")))
    with Client(processes=False, n_workers=1, dashboard_address=None), pytest.raises(OSError, match="No space"):
        fm.run({"grid": {"x": [1, 2]}, "outputs": {"y": "x"}}, tmp_path)


@pytest.mark.slow
@pytest.mark.parametrize("line", ["plot out --to a.png", "export out --to a.csv", "explain out --to a.html"])
def test_a_full_disk_leaves_the_old_file(start, tmp_path, line):
    fm.run({"grid": {"x": list(range(300))}, "outputs": {"y": "2 * x"}}, "out", report=False)
    old = tmp_path / line.split()[-1]
    old.write_text("old")
    limited = (
        "import resource, sys, matplotlib.font_manager; from ferromodel.cli import main; "
        "resource.setrlimit(resource.RLIMIT_FSIZE, (900, 900)); sys.exit(main())"
    )
    output = start("-c", limited, *line.split()).communicate(timeout=90)[0]
    assert "disk space" in output and "Traceback" not in output
    assert old.read_bytes() == b"old" and not list(tmp_path.glob(".a*"))
