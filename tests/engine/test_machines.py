"""Disks that ignore case, damaged and locked files, awkward paths, old code pages and too little memory."""

import os
import shutil
import subprocess
import sys
from pathlib import Path

import h5netcdf
import numpy as np
import pytest
import xarray as xr
from support import ROOT, SERVICE, STANDARD, faults, write

import ferromodel as fm
from ferromodel.engine import paths, renaming, store
from ferromodel.engine.checkpoints import Checkpoints
from ferromodel.engine.jobs import Field, Job

SMALL = {"grid": {"x": [1, 2, 3]}, "outputs": {"y": "2 * x"}}
CHANGED = SMALL | {"outputs": {"y": "3 * x"}}


def files(folder):
    shown = (path for path in folder.rglob("*") if path.is_file() and ".ferromodel" not in path.parts)
    return {path.relative_to(folder).as_posix(): path.read_bytes() for path in shown}


@pytest.mark.slow
def test_names_that_windows_or_macos_would_confuse_or_refuse(tmp_path):
    long = "a_name_that_goes_on_" * 4
    outputs = {"M": "D * d", "m": "D / d", "con": "D", "AUX": "d", long: "D + d"}
    study = {"grid": {"D": [10, 20], "d": [1, 2, 4]}, "outputs": outputs}
    results = fm.run(study, tmp_path)
    xr.testing.assert_identical(results, fm.run(study))
    assert results["sweep"]["m"].sel(D=20, d=4) == 5
    names = [path.relative_to(tmp_path).as_posix().lower() for path in tmp_path.rglob("*")]
    assert len(set(names)) == len(names) and not any(Path(name).stem in ("con", "aux") for name in names)
    while_written = len(".ferromodel/staging/") + max(map(len, (name for name in names if "zarr" in name))) + 41
    assert while_written <= paths.LONGEST_INSIDE
    plain = xr.open_zarr(tmp_path / "results.zarr", group="sweep")
    assert (
        plain["M"].dims == ("D", "d") and plain["m~2"].values[1, 2] == 5 and plain["d~2"].values.tolist() == [1, 2, 4]
    )


def test_no_flipped_bit_in_a_store_gives_another_result(tmp_path):
    expected = fm.run(SMALL, tmp_path, report=False)
    generator = np.random.default_rng(1)
    refused = 0
    for name in ("sweep/y/0", "sweep/x/0", ".zmetadata", ".zattrs"):
        path = tmp_path / "results.zarr" / name
        whole = path.read_bytes()
        for bit in generator.integers(8 * len(whole), size=40):
            path.write_bytes((int.from_bytes(whole) ^ 1 << int(bit)).to_bytes(len(whole)))
            try:
                xr.testing.assert_identical(fm.open_results(tmp_path), expected)
            except fm.StudyError:
                refused += 1
        path.write_bytes(whole)
    assert refused > 140


def test_a_cut_chunk_is_named_even_in_a_store_of_the_first_release(tmp_path):
    shutil.unpack_archive(ROOT / "tests/formats/1/results.zip", tmp_path / "old")
    fm.run(SMALL, tmp_path / "new", report=False)
    for chunk in (next(tmp_path.glob("old/results.zarr/reliability/beta/0*")), tmp_path / "new/results.zarr/sweep/y/0"):
        chunk.write_bytes(chunk.read_bytes()[:-8])
        with pytest.raises(fm.StudyError, match=f"damaged, in {chunk.parent.parent.name}/{chunk.parent.name}"):
            fm.open_results(chunk.parents[3])


@pytest.mark.slow
def test_every_flipped_bit_makes_a_checkpoint_count_as_absent(tmp_path):
    job = Job(label="", key="", sizes={"x": 2}, fields={"y": Field()}, work=print, block_cells=2)
    (block,) = job.blocks()
    saved = Checkpoints(tmp_path, job)
    saved.save(block, {"y": np.array([1.0, 2.0])})
    assert saved.load(block)["y"].tolist() == [1, 2]
    (path,) = saved.folder.iterdir()
    whole = path.read_bytes()
    for bit in range(8 * len(whole)):
        path.write_bytes((int.from_bytes(whole) ^ 1 << bit).to_bytes(len(whole)))
        assert saved.load(block) is None


def test_a_checkpoint_of_a_grid_that_was_cut_otherwise_counts_as_absent(tmp_path):
    """Both first blocks start at cell 0, but one has two cells and the other has four."""
    halves, whole = (
        Job(label="", key="", sizes={"x": 4}, fields={"y": Field()}, work=print, block_cells=cells) for cells in (2, 4)
    )
    Checkpoints(tmp_path, halves).save(next(halves.blocks()), {"y": np.array([1.0, 2.0])})
    assert Checkpoints(tmp_path, halves).load(next(halves.blocks()))["y"].tolist() == [1, 2]
    assert Checkpoints(tmp_path, whole).load(next(whole.blocks())) is None


def test_a_store_that_does_not_read_back_replaces_nothing(tmp_path, monkeypatch):
    fm.run(SMALL, tmp_path, report=False)
    before = files(tmp_path)
    other = fm.run(SMALL | {"outputs": {"y": "0 * x"}})
    monkeypatch.setattr(store, "write", lambda tree, path, write=store.write: write(other, path))
    with pytest.raises(fm.RunError, match="sweep/y did not read back"):
        fm.run(CHANGED, tmp_path, report=False)
    assert files(tmp_path) == before


@pytest.fixture
def lock(monkeypatch):
    """Makes a file behave as on Windows while Excel has it open, for as long as `held()` is true."""

    def hold(locked, held):
        def replace(path, target, replace=Path.replace):
            if locked in (path, target) and held():
                raise PermissionError(13, "The process cannot access the file", str(path))
            return replace(path, target)

        monkeypatch.setattr(Path, "replace", replace)
        monkeypatch.setattr(renaming.time, "sleep", lambda seconds: None)

    return hold


@pytest.mark.slow
@pytest.mark.parametrize("opened_during_the_run", [False, True])
def test_a_locked_file_is_named_and_leaves_the_folder_as_it_was(tmp_path, lock, opened_during_the_run):
    fm.run(SMALL, tmp_path)
    before = files(tmp_path)
    is_open = True
    lock(
        tmp_path / "summary.csv",
        lambda: is_open and (not opened_during_the_run or any(tmp_path.glob(".ferromodel/ready"))),
    )
    with pytest.raises(fm.RunError, match="summary.csv is open in another program"):
        fm.run(CHANGED, tmp_path)
    assert files(tmp_path) == before and fm.open_results(tmp_path)["sweep"]["y"][0] == 2
    assert any(tmp_path.rglob("*.npz")) == opened_during_the_run
    is_open = False
    assert fm.run(CHANGED, tmp_path, report=False)["sweep"]["y"][0] == 3


def test_a_file_held_for_a_moment_and_stray_files_stop_nothing(tmp_path, lock):
    fm.run(SMALL, tmp_path, report=False)
    for folder in (".", "results.zarr", "results.zarr/sweep/y", ".ferromodel/blocks"):
        (tmp_path / folder).mkdir(exist_ok=True)
        (tmp_path / folder / ".DS_Store").write_text("Finder")
    assert fm.open_results(tmp_path)["sweep"]["y"][0] == 2
    refusals = iter([True, True, False, True, True])
    lock(tmp_path / "study.toml", lambda: next(refusals, False))
    assert fm.run(CHANGED, tmp_path, report=False)["sweep"]["y"][0] == 3


def test_the_home_folder_and_a_folder_named_like_a_store(command, tmp_path, monkeypatch):
    for variable in ("HOME", "USERPROFILE"):
        monkeypatch.setenv(variable, str(tmp_path / "home"))
    fm.run(SMALL, "~/res", report=False)
    assert command("export", "~/res", "--to", "~/t.csv")[0] == 0 and (tmp_path / "home/t.csv").is_file()
    assert not (tmp_path / "~").exists()
    assert fm.run(SMALL, "results.zarr", report=False)["sweep"]["y"][0] == 2
    assert command("plot", "results.zarr")[0] == 0 and (tmp_path / "results.zarr/figures/response-y.png").is_file()
    with pytest.raises(fm.StudyError, match="is a result store"):
        fm.run(SMALL, "results.zarr/results.zarr")


@pytest.mark.slow
@pytest.mark.parametrize("also_lost", ["", "results.zarr/.manifest.json"])
def test_a_folder_copied_without_its_hidden_one_plots_and_runs(command, tmp_path, also_lost):
    """A store of the first release has no copy of the manifest, so what differs from the new files is kept."""
    fm.run(SMALL, "first")
    shutil.copytree("first", "copy", ignore=shutil.ignore_patterns(".ferromodel", Path(also_lost).name or "-"))
    shutil.rmtree("first")
    assert command("plot", "copy")[0] == 0
    assert fm.run(CHANGED, "copy")["sweep"]["y"][0] == 3
    assert any("edited" in name for name in files(tmp_path / "copy")) == bool(also_lost)


@pytest.mark.slow
def test_an_ascii_locale_and_an_old_code_page(tmp_path):
    study = {"title": "Balok β ≤ 2", "grid": {"k": [1, 2]}, "random": {"s": STANDARD}, "outputs": {"φ": "k"}}
    write(tmp_path / "s.toml", study | {"limit_states": {"g": "k - s"}, "reliability": {"method": "form"}})
    locale = {"LC_ALL": "C", "PYTHONCOERCECLOCALE": "0", "PYTHONUTF8": "0", "PYTHONIOENCODING": "cp1252"}
    arguments = [sys.executable, "-m", "ferromodel", "run", "s.toml", "--out", "hasil-é"]
    done = subprocess.run(arguments, cwd=tmp_path, env=os.environ | locale, capture_output=True, check=False)
    assert done.returncode == 0, done.stderr
    assert b"Balok beta <= 2" in done.stdout and b"?" not in done.stdout
    assert fm.open_results(tmp_path / "hasil-é")["sweep"]["φ"].values.tolist() == [1, 2]


def test_a_grid_over_the_limit_is_refused_before_an_axis_is_built(monkeypatch):
    monkeypatch.setattr(np, "linspace", None)
    grid = {f"x{n}": {"start": 0, "stop": 1, "num": 5e7} for n in range(16)}
    assert "1.53e+123 cells on 16 axes" in faults({"grid": grid, "outputs": {"y": "x0"}})


def test_exports_of_a_huge_grid_are_compact_or_refused(command, tmp_path):
    grid = {name: {"start": 1, "stop": 2, "num": 800} for name in "abc"}
    fm.run({"grid": grid, "outputs": {"u": "2 * a", "v": "2 * b", "w": "2 * c"}}, "r", report=False)
    status, text = command("export", "r", "--to", "r.nc")
    assert status == 0 and "constant_along" in text and (tmp_path / "r.nc").stat().st_size < 1e6
    with xr.open_dataset("r.nc", group="sweep") as sweep:
        assert sweep["v"].dims == ("b",) and sweep["v"][-1] == 4 and sweep["v"].attrs["constant_along"] == "a c"
    status, text = command("export", "r", "--to", "r.csv")
    assert status == 2 and "512,000,000 rows" in text


def test_netcdf_flags_have_their_variable_s_type(command):
    fm.run({"model": "member", "inputs": SERVICE}, "r", report=False)
    command("export", "r", "--to", "r.nc")
    with h5netcdf.File("r.nc") as file:
        for name, key in (("flags", "flag_masks"), ("failure_mode", "flag_values")):
            assert file["sweep"][name].attrs[key].dtype == file["sweep"][name].dtype


@pytest.mark.parametrize(("name", "ending"), [("plot", "png"), ("export", "csv"), ("explain", "html")])
def test_a_file_cannot_replace_a_folder_or_lie_in_a_file(command, tmp_path, name, ending):
    fm.run(SMALL, "r", report=False)
    (tmp_path / f"a.{ending}").mkdir()
    for to, cause in ((f"a.{ending}", "is a folder"), (f"r/study.toml/a.{ending}", "is a file, and not a folder")):
        status, text = command(name, "r", "--to", to)
        assert status == 2 and cause in text
