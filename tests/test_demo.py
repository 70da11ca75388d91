"""The demo teaches the right lesson: under one load, strengthening helps."""

import tomllib

import pytest
from support import ROOT

import ferromodel as fm


@pytest.fixture(scope="module")
def results():
    """The demo with all its meshes and plies, and the ends of its other axes."""
    study = tomllib.loads((ROOT / "configs/five-axis.toml").read_text(encoding="utf-8"))
    study["grid"] |= {"stress_ratio": [0.4, 0.8], "cycles": [1, 1e6], "pyrophyllite_pct": [0, 15]}
    return fm.run(study | {"sensitivity": None}, strict=True)


@pytest.mark.slow
@pytest.mark.parametrize("axis", ["v_f", "frp_layers"])
def test_more_mesh_or_gfrp_raises_every_beta_under_the_same_load(results, axis):
    assert (results["reliability"]["beta"].diff(axis) > 0).all()
    assert (results["sweep"]["service_moment"].diff(axis) == 0).all()


@pytest.mark.slow
def test_all_five_axes_act_and_the_loads_reach_every_limit_state(results):
    beta = results["reliability"]["beta"]
    assert all(abs(beta.diff(axis)).max() > 0.05 for axis in results.attrs["axes"].split())
    assert (results["reliability"]["importance"].sel(parameter="live") > 0.01).all()
