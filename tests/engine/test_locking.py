"""Disks that cannot lock files. The lock of an ordinary disk is tested with the interrupted runs."""

import errno
import os
import re
import subprocess
import sys
from pathlib import Path
from unittest import mock

import pytest

import ferromodel as fm
from ferromodel.engine.folder import ResultsFolder

fcntl = pytest.importorskip("fcntl")
SMALL = {"grid": {"x": [1, 2, 3]}, "outputs": {"y": "2 * x"}}
HOLDER = """
import errno, fcntl, pathlib, socket, sys
from ferromodel.engine.folder import ResultsFolder
def flock(*_):
    raise OSError(errno.ENOLCK, "No locks available")
if sys.argv[2] == "no locks":
    fcntl.flock = flock
if sys.argv[3]:
    socket.gethostname = lambda: sys.argv[3]
with ResultsFolder(pathlib.Path(sys.argv[1])).locked():
    print("held", flush=True)
    input()
"""


def without_locks(number=errno.ENOLCK):
    return mock.patch.object(fcntl, "flock", side_effect=OSError(number, os.strerror(number)))


def holder(folder, disk, host=""):
    arguments = [sys.executable, "-c", HOLDER, folder, disk, host]
    process = subprocess.Popen(arguments, stdin=subprocess.PIPE, stdout=subprocess.PIPE, text=True)
    assert process.stdout.readline() == "held\n"
    return process


def runs(folder):
    return fm.run(SMALL, folder, report=False)["sweep"]["y"].values.tolist() == [2, 4, 6]


@pytest.mark.parametrize("name", ["ENOSYS", "ENOLCK", "EOPNOTSUPP"])
def test_runs_work_one_after_another_but_not_at_once(tmp_path, name):
    with without_locks(getattr(errno, name)):
        assert runs(tmp_path) and runs(tmp_path)
        with ResultsFolder(tmp_path).locked():
            for _ in range(2):  # a refused run must leave the mark of the first
                with pytest.raises(fm.StudyError, match="another run"):
                    runs(tmp_path)


@pytest.mark.slow
@pytest.mark.parametrize("disk", ["locks", "no locks"])
def test_a_run_on_this_machine_keeps_others_out_until_it_crashes(tmp_path, disk):
    with without_locks():
        with holder(tmp_path, disk) as process:
            with pytest.raises(fm.StudyError, match="another run"):
                runs(tmp_path)
            process.kill()
        assert runs(tmp_path)


@pytest.mark.slow
def test_a_crash_on_another_machine_names_the_file_to_delete(tmp_path):
    with holder(tmp_path, "no locks", "node7") as process:
        process.kill()
    with pytest.raises(fm.StudyError, match="node7") as refusal:
        runs(tmp_path)
    Path(re.search("delete (.*), whose", str(refusal.value))[1]).unlink()
    assert runs(tmp_path)


def test_with_locks_a_crash_on_another_machine_blocks_nothing(tmp_path):
    with holder(tmp_path, "locks", "node7") as process:
        process.kill()
    assert runs(tmp_path)
