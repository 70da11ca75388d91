"""Blocks, stores and the output folder."""

import shutil

import numpy as np
import pytest
import xarray as xr
from hypothesis import given
from hypothesis import strategies as st
from support import ROOT, SCATTER, SERVICE, everything, value

import ferromodel as fm
from ferromodel.analyses.registry import ANALYSES
from ferromodel.engine import runner, store
from ferromodel.engine.jobs import Block, Field, Job
from ferromodel.mechanics import axis_search, cracked

SMALL = {"grid": {"x": [1, 2, 3]}, "outputs": {"y": "2 * x"}}
SAMPLES = ROOT / "tests" / "formats"


@given(st.lists(st.integers(1, 6), min_size=1, max_size=4), st.integers(1, 50), st.randoms())
def test_blocks_cover_each_field_exactly_once(lengths, most, random):
    sizes = dict(zip("abcd", lengths, strict=False))
    own, order = tuple(axis for axis in sizes if random.random() < 0.5), tuple(random.sample(list(sizes), len(sizes)))
    fields = {"all": Field(), "some": Field(axes=own)}
    job = Job(label="", key="", sizes=sizes, fields=fields, work=dict, block_cells=most, cut_order=order)
    for name in job.fields:
        seen = np.zeros(job.shape(name))
        for block in job.blocks():
            assert block.size <= most
            seen[tuple(block.slices[axis] for axis in job.axes(name))] += name in block.wanted
        assert (seen == 1).all()


@given(st.lists(st.integers(1, 6), min_size=1, max_size=4), st.integers(0, 50))
def test_the_pieces_of_a_block_hold_its_cells_in_order(lengths, most):
    block = Block({axis: slice(2, 2 + n) for axis, n in zip("abcd", lengths, strict=False)}, 0, ())
    numbers = np.arange(8**4).reshape(8, 8, 8, 8)[(0,) * (4 - len(lengths))]
    pieces = [numbers[tuple(piece.slices.values())].ravel() for piece in block.pieces(most)]
    assert np.array_equal(np.concatenate(pieces), numbers[tuple(block.slices.values())].ravel())
    assert max(map(len, pieces)) <= max(most, 1)


def test_a_job_of_one_block_starts_before_one_of_many():
    started = []

    def job(cells):
        def work(context, block):
            started.append(cells)
            return {"y": 0.0}

        return Job(label="", key=str(cells), sizes={"x": cells}, fields={"y": Field()}, work=work)

    runner.Runner(workers=1).run([job(3), job(1), job(2)], None)
    assert started == [1, 2, 2, 3, 3, 3]


def test_a_store_made_in_memory_has_the_files_of_one_written_directly(tmp_path, monkeypatch):
    def files(name):
        fm.run(SMALL, tmp_path / name, report=False)
        root = tmp_path / name / "results.zarr"
        return {file.relative_to(root): file.read_bytes() for file in root.rglob("*") if file.is_file()}

    in_memory = files("a")
    monkeypatch.setattr(store, "_BYTES_IN_MEMORY", 0)
    assert len(in_memory) > 8 and files("b") == in_memory


@pytest.mark.slow
def test_every_analysis_is_identical_for_any_blocks_and_workers_and_from_the_store(tmp_path):
    study = fm.load_study(everything(tmp_path))
    first = fm.run(study, workers=1)
    xr.testing.assert_identical(first, fm.run(study, tmp_path / "out", workers=3, block_size=2, report=False))
    xr.testing.assert_identical(first, fm.open_results(tmp_path / "out" / "results.zarr"))
    assert all(
        {"units", "long_name"} <= set(v.attrs)
        for node in first.children.values()
        for v in node.dataset.variables.values()
    )


@pytest.mark.slow
@pytest.mark.parametrize("method", ["auto", "sorm", "subset", "monte_carlo"])
def test_a_cell_has_the_same_bits_alone_or_among_others(method):
    random = SCATTER | {
        "depth": {"dist": "normal", "std": 4, "upper": 170},
        "slip_exponent": {"dist": "gamma", "cov": "c"},
    }
    random |= {
        name: {"dist": "weibull", "cov": 0.1} for name in ("frp_modulus", "width", "steel_area", "frp_thickness")
    }
    study = {
        "model": "member",
        "inputs": SERVICE | {"cycles": 1e4},
        "grid": {"frp_layers": [0, 2], "c": [0.1, 0.5]},
        "random": random,
    }
    study |= {
        "limit_states": {"g": "min(moment_capacity / load - 1, 0.4 - crack_width)"},
        "sensitivity": {"samples": 32},
    }
    study |= {"reliability": {"method": method, "target_cov": 0.3, "samples": 300}, "uncertainty": {"samples": 64}}
    xr.testing.assert_identical(fm.run(study, block_size=1), fm.run(study, block_size=4))


def test_an_axis_of_exponents_has_the_same_bits_in_any_block():
    study = {
        "grid": {"x": {"start": 0.1, "stop": 9, "num": 60}, "k": [-1, 0.5, 2, 3]},
        "outputs": {"y": "x**k + exp(x) * sin(k)"},
    }
    xr.testing.assert_identical(fm.run(study, block_size=1), fm.run(study))


def test_capacity_is_solved_and_stored_once_for_all_cycles(tmp_path, monkeypatch):
    study = {
        "model": "member",
        "inputs": SERVICE | {"fc": None},
        "grid": {"cycles": list(range(1000)), "fc": list(range(20, 60))},
    }
    study, solved, kernel = (
        fm.load_study(study | {"sweep": {"outputs": ["moment_capacity", "crack_width"]}}),
        [],
        axis_search.search,
    )
    monkeypatch.setattr(
        axis_search, "search", lambda *arguments: (solved.append(arguments[-1].shape[1]), kernel(*arguments))
    )
    results = fm.run(study, tmp_path, report=False)
    assert sum(solved) < 100 and results["sweep"]["moment_capacity"].dims == ("cycles", "fc")
    assert xr.open_zarr(tmp_path / "results.zarr", group="sweep")["moment_capacity"].dims == ("fc",)


def test_a_ranking_solves_each_section_once_for_all_cycles(monkeypatch):
    study = {"model": "member", "inputs": SERVICE, "grid": {"cycles": list(range(40))}, "random": {"fc": SCATTER["fc"]}}
    study = fm.load_study(study | {"sensitivity": {"outputs": ["crack_width"], "samples": 1024}})
    solved, kernel = [], cracked._kernel
    monkeypatch.setattr(cracked, "_kernel", lambda *given: (solved.append(given[-1].shape[1]), kernel(*given)))
    fm.run(study, block_size=40)
    assert 3 * 1024 <= sum(solved) < 4 * 1024


@pytest.mark.slow
def test_results_too_large_to_hold_pass_through_the_disk(tmp_path, monkeypatch):
    study = fm.load_study(
        everything(tmp_path)
        | {"calibration": None, "tests": None, "random": SCATTER | {"theta": SCATTER["load"] | {"mean": 1}}}
    )
    expected = fm.run(study)
    monkeypatch.setattr(runner, "HELD_BYTES", 40)
    xr.testing.assert_identical(expected, fm.run(study, tmp_path / "out", block_size=5))


def test_a_new_run_replaces_our_files_and_no_others(tmp_path):
    fm.run(SMALL, tmp_path)
    mine = [tmp_path / "notes.txt", tmp_path / "figures" / "mine.png"]
    for path in [*mine, tmp_path / "summary.csv"]:
        path.write_text("mine")
    assert fm.run(SMALL | {"outputs": {"z": "x"}}, tmp_path)["sweep"]["z"].values.tolist() == [1, 2, 3]
    assert [path.read_text() for path in [*mine, tmp_path / "summary.edited-1.csv"]] == ["mine"] * 3
    assert sorted(path.name for path in (tmp_path / "figures").iterdir()) == ["mine.png", "response-z.png"]


@pytest.mark.parametrize("name", ["study.toml", "report.html", "results.zarr/data", "figures/response-y.png"])
def test_a_file_in_our_place_is_never_replaced(tmp_path, name):
    (tmp_path / name).parent.mkdir(exist_ok=True)
    (tmp_path / name).write_text("mine")
    with pytest.raises(fm.StudyError, match="did not write this"):
        fm.run(SMALL, tmp_path)
    assert (tmp_path / name).read_text() == "mine"


@pytest.mark.slow
def test_the_resolved_study_runs_from_the_results_folder(tmp_path):
    first = fm.run(ROOT / "configs" / "retrofit.toml", tmp_path, report=False)
    xr.testing.assert_identical(
        first["design"].to_dataset(), fm.run(tmp_path / "study.toml", tmp_path, report=False)["design"].to_dataset()
    )


def test_a_store_with_a_missing_chunk_or_a_newer_format_does_not_open(tmp_path):
    fm.run(SMALL, tmp_path, report=False)
    (tmp_path / "results.zarr" / "sweep" / "y" / "0").unlink()
    with pytest.raises(fm.StudyError, match="files are missing"):
        fm.open_results(tmp_path)
    attrs = tmp_path / "results.zarr" / ".zattrs"
    attrs.write_text(attrs.read_text().replace('"format": 1', '"format": 2'))
    with pytest.raises(fm.StudyError, match="Upgrade"):
        fm.open_results(tmp_path)


@pytest.mark.slow
def test_files_of_format_1_still_open(tmp_path, command):
    """These samples were written by the first release. They are never regenerated."""
    shutil.unpack_archive(SAMPLES / "1" / "results.zip", tmp_path / "old")
    old, new = fm.open_results(tmp_path / "old"), fm.run(SAMPLES / "1" / "study.toml")
    for name, node in old.children.items():
        assert set(node.data_vars) <= set(new[name].data_vars)
    xr.testing.assert_allclose(old["sweep"]["moment_capacity"], new["sweep"]["moment_capacity"], rtol=1e-6)
    assert (
        command("export", "old", "--to", "old.xlsx")[0] == 0
        and command("plot", "old", "--kind", "beta_map", "--to", "b.png")[0] == 0
    )
    study = {
        "model": "member",
        "factors": SAMPLES / "1" / "factors.toml",
        "inputs": SERVICE,
        "random": {"t": {"model_factor": "moment_capacity"}},
    }
    found = fm.run(study | {"outputs": {"a": "phi", "b": "t"}})["sweep"]
    assert found["a"] == old["calibration"]["value"].item() and found["b"] == pytest.approx(
        old["fit"]["bias_held_out"].item()
    )


def test_a_run_is_planned_once(tmp_path, monkeypatch):
    planned = []
    for kind in ANALYSES:
        monkeypatch.setattr(
            kind, "jobs", lambda self, study, jobs=kind.jobs: planned.append(self.name) or jobs(self, study)
        )
    study = SMALL | {"random": {"x": {"dist": "normal", "cov": 0.1}}, "uncertainty": {"samples": 32}}
    fm.run(study, tmp_path, report=False)
    assert planned == ["sweep", "uncertainty"]


def test_the_plan_allows_for_a_part_that_a_fit_switches_on(tmp_path):
    """Cycles are absent until they are fitted. Only then does the crack width depend on the slip exponent."""
    first_loading = value("crack_width", **SERVICE)
    (tmp_path / "t.csv").write_text("w\n" + f"{first_loading * 101 ** (0.04 / 1.4)}\n" * 2)
    tests = {"file": tmp_path / "t.csv", "measured": {"crack_width": "w"}, "columns": {"slip_exponent": 0.1}}
    study = {"model": "member", "inputs": SERVICE, "grid": {"slip_exponent": [0.1, 0.2]}}
    study |= {"tests": tests | {"fit": {"cycles": [0, 1000]}}, "sweep": {"outputs": "crack_width"}}
    widths = fm.run(study)["sweep"]["crack_width"].values
    assert widths == pytest.approx(first_loading * 101 ** (0.4 * np.array([0.1, 0.2]) / 1.4), rel=1e-5)
