import math
import warnings

import dask
import dask.array
import numpy as np
import pandas as pd
import pytest
import xarray as xr
from pytest import approx
from support import BEAM, SERVICE, faults, value, write

import ferromodel as fm

FC = xr.DataArray([20.0, 30.0, 40.0], coords={"fc": [20.0, 30.0, 40.0]})
PLIES = xr.DataArray([0, 1], dims="plies")


def test_arrays_broadcast_by_name():
    found = fm.evaluate("member", **SERVICE | dict(fc=FC, frp_layers=PLIES))
    assert found["deflection"].sizes == {"fc": 3, "plies": 2}
    assert found["deflection"].sel(fc=30, plies=1) == approx(value("deflection", **SERVICE | dict(fc=30, frp_layers=1)))
    assert all({"units", "long_name"} <= set(v.attrs) for v in found.values())


def test_plain_arrays_broadcast_as_in_numpy():
    found = value("moment_capacity", **BEAM | dict(fc=np.array([[20], [30]]), fy=np.array([300, 400, 500])))
    assert found.shape == (2, 3) and found[1, 0] == approx(150.8 * 300 * (158 - 150.8 * 300 / (1.7 * 30 * 150)))


def test_dask_input_stays_lazy():
    inputs = SERVICE | dict(frp_layers=PLIES)
    with dask.config.set(scheduler=lambda *a, **k: pytest.fail("something was computed")):
        lazy = fm.evaluate("member", **inputs | {"fc": FC.chunk(2)})
        bad = fm.evaluate("member", **inputs | {"fc": dask.array.from_array(np.array([20.0, -1.0]))})
    assert all(v.chunks for v in lazy.values())
    xr.testing.assert_identical(lazy.compute(), fm.evaluate("member", **inputs | {"fc": FC}))
    with pytest.raises(fm.StudyError, match="fc = -1"):
        bad.compute()


def test_units_and_missing_values():
    metres = xr.DataArray([0.15, np.nan], dims="i", attrs={"units": "m"})
    found = value("moment_capacity", **BEAM | dict(width=metres, fc="22,24 MPa"))
    assert found[0] == approx(value("moment_capacity", **BEAM)) and np.isnan(found[1])
    with pytest.warns(UserWarning, match="GPa"):
        value("moment_capacity", **BEAM, frp_modulus=26.1)


@pytest.mark.parametrize(
    ("change", "message"),
    [
        ({"fcc": 3}, "Did you mean fc"),
        ({"width": [150, -1]}, "width = -1"),
        ({"depth": 250}, "height"),
        ({"fy": None}, "fy is missing"),
        ({"loading": "point"}, "two_point"),
        ({"fc": FC, "fy": FC[:2] * 10}, "disagree"),
        ({"service_load": 1e3, "stress_ratio": 0.5}, "Keep one"),
    ],
)
def test_bad_input(change, message):
    with pytest.raises(fm.StudyError, match=message):
        fm.evaluate("member", **BEAM | change)


def plastic(width, height, fy=240.0):
    return {"moment": fy * width * height**2 / 4, "area": width * height}


def test_a_function_is_a_model():
    assert fm.evaluate(plastic, width=FC, height=10)["moment"].values == approx(6000 * FC.values)
    study = {
        "model": plastic,
        "inputs": {"width": 10, "height": 20},
        "random": {"fy": {"dist": "normal", "bias": 1, "cov": 0.1}},
    }
    results = fm.run(study | {"limit_states": {"g": "moment - 192000"}, "reliability": {}})
    assert results["reliability"]["beta"].item() == approx(2) and results["sweep"]["area"] == 200


@pytest.mark.parametrize("function", [lambda x: math.sqrt(x), lambda x: x / np.max(x), lambda x: None])
def test_a_function_that_is_not_elementwise_is_refused(function):
    assert "model function" in faults({"model": function, "inputs": {"x": 2}})


def test_code_in_a_file_runs_only_when_allowed(command, tmp_path):
    (tmp_path / "mine.py").write_text("open('ran', 'w').close()\ndef area(width):\n    return width**2\n")
    write(tmp_path / "s.toml", {"model": "mine.py:area", "grid": {"width": [1, 3]}})
    status, text = command("check", "s.toml")
    assert status == 2 and "--allow-code" in text and not (tmp_path / "ran").exists()
    assert command("run", "s.toml", "--allow-code")[0] == 0
    assert fm.open_results("results/s")["sweep"]["area"].values.tolist() == [1, 9]


STRENGTHENED = SERVICE | dict(frp_layers=2, frp_thickness=1.3, frp_width=150, frp_height=50, v_f=0.02, wire_diameter=1)
STRENGTHENED |= dict(mesh_thickness=30, mesh_rupture_strain=0.01, wrap="u", wrap_layers=1, steel_loss=0.1, cycles=1e4)


@pytest.mark.parametrize("name", [name for name in STRENGTHENED if name != "wrap"])
def test_a_missing_input_is_never_taken_for_an_absent_part(name):
    outputs = ["moment_capacity", "design_moment", "neutral_axis", "shear_capacity", "crack_width", "deflection"]
    whole = STRENGTHENED[name]
    found = fm.evaluate("member", outputs, **STRENGTHENED | {name: [whole, np.nan]})
    assert any(np.isnan(found[output][1]) for output in outputs)
    for output in outputs:
        given, missing = found[output].values
        assert np.isfinite(given) and (np.isnan(missing) or missing == given), output


def test_what_is_missing_of_an_absent_part_or_of_another_output_does_no_harm():
    gaps = dict(frp_layers=[[0], [2]], frp_thickness=[1.3, np.nan], span=[np.nan, 3000])
    found = fm.evaluate("member", ["moment_capacity", "failure_mode"], **BEAM, **gaps)
    bare, bonded = (value("moment_capacity", **BEAM, frp_layers=n, frp_thickness=1.3) for n in (0, 2))
    np.testing.assert_allclose(found["moment_capacity"], [[bare, bare], [bonded, np.nan]])
    assert (found["failure_mode"] == -1).values.tolist() == [[False, False], [False, True]]


def test_a_masked_value_is_missing():
    found = fm.evaluate("member", "moment_capacity", **BEAM | {"fc": np.ma.masked_equal([25, 99], 99)})
    assert np.isnan(found["moment_capacity"].values).tolist() == [False, True]


def test_series_in_different_orders_are_doubted():
    fc, fy = pd.Series([20, 30], ["a", "b"]), pd.Series([500, 400], ["b", "a"])
    with pytest.warns(UserWarning, match="different indexes, and were paired by position"):
        fm.evaluate("member", "moment_capacity", **BEAM | {"fc": fc, "fy": fy})
    with warnings.catch_warnings(action="error"):
        fm.evaluate("member", "moment_capacity", **BEAM | {"fc": fc, "fy": fy[fc.index]})
