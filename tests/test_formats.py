"""A name that a model gained in format 2 stays the user's own in format 1."""

import shutil

import pytest
from pytest import approx
from support import BEAM, ROOT, SERVICE, faults, value

import ferromodel as fm
from ferromodel.models import model_of_format

NEWER_NAMES = model_of_format("member", 1).newer_names


@pytest.mark.slow
@pytest.mark.parametrize("name", NEWER_NAMES)
@pytest.mark.parametrize("header", [{}, {"format": 1}])
def test_a_released_study_keeps_a_newer_name_as_its_own(name, header):
    study = header | {"model": "member", "inputs": BEAM | {name: 7}, "outputs": {"y": f"{name} * fc"}}
    found = fm.run(study | {"sweep": {"outputs": ["y", "moment_capacity"]}})["sweep"]
    force = 150.8 * 375.9
    assert found["y"] == approx(7 * 22.24)
    assert found["moment_capacity"] == approx(force * (158 - force / (1.7 * 22.24 * 150)))


@pytest.mark.parametrize(
    "change",
    [
        {"inputs": SERVICE | {"stress_ratio_of": "original"}},
        {"inputs": SERVICE | {"stress_ratio_of": 1}},
        {"grid": {"stress_ratio_of": ["member", "original"]}},
        {"outputs": {"y": "stress_ratio_of == 'member'"}},
        {"sweep": {"outputs": ["stress_ratio_of"]}},
    ],
)
def test_a_newer_name_that_nothing_reads_asks_for_format_2(change):
    assert "write format = 2" in faults({"model": "member", "inputs": SERVICE} | change)


def test_format_2_gives_the_name_to_the_model_and_is_kept_with_the_results(tmp_path):
    inputs = SERVICE | {"stress_ratio_of": "original", "frp_layers": 2}
    study = {"format": 2, "model": "member", "inputs": inputs, "sweep": {"outputs": "service_moment"}}
    results = fm.run(study, tmp_path, report=False)
    assert results["sweep"]["service_moment"] == approx(value("service_moment", **SERVICE))
    assert "format = 2" in (tmp_path / "study.toml").read_text(encoding="utf-8")


def test_a_study_of_format_2_still_opens():
    """The moment is A_s f_s (d − x/3) of the original cracked section, whatever has been added to it."""
    found = fm.run(ROOT / "tests/formats/2/study.toml")["sweep"]
    n_rho = 2e5 / (4700 * 22.24**0.5) * 150.8 / (150 * 158)
    axis = 158 * ((n_rho**2 + 2 * n_rho) ** 0.5 - n_rho)
    assert found["service_moment"].values == approx(150.8 * 0.6 * 375.9 * (158 - axis / 3))
    assert found["concrete_strength"].values == approx(22.24)
    assert found["shear"].values == approx(0.17 * 22.24**0.5 * 150 * 158)


def test_a_store_with_checksums_and_stand_in_names_still_opens(tmp_path):
    """This sample is never regenerated."""
    shutil.unpack_archive(ROOT / "tests/formats/2/results.zip", tmp_path)
    product = fm.open_results(tmp_path)["sweep"]["con"]
    assert product.dims == ("D", "d") and product.values.tolist() == [[10, 20, 30], [20, 40, 60]]
    (chunk,) = tmp_path.glob("results.zarr/sweep/con*/0.0")
    chunk.write_bytes(chunk.read_bytes()[:-1])
    with pytest.raises(fm.StudyError, match="damaged"):
        fm.open_results(tmp_path)
