"""The digest follows the code, and nothing else about an installation."""

import os
import shutil
import subprocess
import sys

import pytest
from support import ROOT

from ferromodel.engine.release import code_digest


@pytest.fixture
def package(tmp_path):
    return shutil.copytree(ROOT / "ferromodel", tmp_path / "ferromodel", ignore=shutil.ignore_patterns("__pycache__"))


def test_a_wheel_with_windows_line_ends_has_the_digest_of_the_checkout(package):
    shutil.copytree(ROOT / "configs", package / "configs")
    (package / "._api.py").write_text("left by macOS")
    for path in [*package.rglob("*.py"), *package.rglob("*.toml")]:
        path.write_bytes(path.read_bytes().replace(b"\n", b"\r\n"))
    assert code_digest(package) == code_digest(ROOT / "ferromodel")


def test_each_kind_of_file_counts_except_the_layout_of_pages(package):
    files = {path.suffix: path for path in package.rglob("*.*") if not {"templates", "py.typed"} & {*path.parts}}
    digests = {code_digest(package)}
    for path in files.values():
        path.write_bytes(path.read_bytes() + b"#")
        digests.add(code_digest(package))
    assert len(digests) == len(files) + 1 > 2


@pytest.mark.slow
def test_the_digest_is_of_the_code_that_was_loaded_and_help_does_without_it(package):
    code = """
import pathlib, sys, ferromodel.cli
ferromodel.cli.main(["--help"])
assert "ferromodel.engine.release" not in sys.modules
ferromodel.run
pathlib.Path("ferromodel/mechanics/frp.py").write_text("upgraded")
from ferromodel.engine.release import RELEASE
print(RELEASE)
"""
    environment = os.environ | {"PYTHONPATH": str(package.parent)}
    printed = subprocess.check_output([sys.executable, "-c", code], cwd=package.parent, env=environment)
    assert code_digest(package) != code_digest(ROOT / "ferromodel")
    assert code_digest(ROOT / "ferromodel").encode() in printed
