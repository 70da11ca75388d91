"""The kernels solve sections side by side, and no section may feel its neighbours."""

import os
import subprocess
import sys
from pathlib import Path

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy.optimize import brentq

from ferromodel.mechanics import cracked, equilibrium
from ferromodel.mechanics.records import LANES
from ferromodel.mechanics.section import Band, Layer, Section, Strip

RANGES = {
    "width": (100, 400),
    "flange": (0, 900),
    "steel": (0, 3000),
    "frp": (0, 600),
    "mesh": (0, 4),
    "fc": (4, 60),
    "peak": (0.0015, 0.0028),
    "limit": (0.002, 0.015),
}


def solved(width, flange, steel, frp, mesh, fc, peak, limit, wanted=True):
    section = Section(
        400.0,
        (Strip("", width, 0.0, 400.0), Strip("", flange, 0.0, 40.0)),
        (Layer("", steel, 350.0, 2e5, 400.0), Layer("", 200.0, 45.0, 2e5, 400.0), Layer("", frp, 400.0, 3e4, frp=True)),
        (Band("", mesh, 370.0, 400.0, 1.4e5, 450.0),),
    )
    state = equilibrium.solve(
        section, equilibrium.ConcreteLaw(fc, peak), [equilibrium.Limit("", 400.0, limit)], where=wanted
    )
    return np.array(np.broadcast_arrays(*state[:4], *cracked.solve(section, 4700 * np.sqrt(fc))))


@given(st.integers(0, 2**32), st.sampled_from([1, 3, LANES - 1, LANES + 1, 2 * LANES + 6]))
def test_a_section_has_the_same_bits_alone_and_in_company(seed, count):
    rng = np.random.default_rng(seed)
    given = {name: rng.uniform(*ends, count) for name, ends in RANGES.items()}
    given["steel"][rng.random(count) < 0.1] = np.nan
    given["wanted"] = rng.random(count) < 0.8
    together = solved(**given)
    assert np.array_equal(np.isfinite(together[2]), given["wanted"] & np.isfinite(given["steel"]))
    assert np.array_equal(np.isfinite(together[5]), np.isfinite(given["steel"]))
    for i in {count - 1, *rng.integers(0, count, 5)}:
        np.testing.assert_array_equal(together[:, i], solved(**{name: values[i] for name, values in given.items()}))


@pytest.mark.parametrize(
    "stored",
    [
        lambda a: a.astype("i4"),
        lambda a: a.astype("f4"),
        lambda a: a.astype(">f8"),
        np.asfortranarray,
        lambda a: a[::-1, ::-1].copy()[::-1, ::-1],
        lambda a: np.repeat(a, 2, axis=1)[:, ::2],
    ],
)
def test_an_array_is_read_by_its_values_however_it_is_stored(stored):
    widths = np.arange(100.0, 400.0, 2).reshape(10, 15)
    others = {name: np.mean(ends) for name, ends in RANGES.items() if name != "width"}
    np.testing.assert_array_equal(solved(stored(widths), **others), solved(widths, **others))


@pytest.mark.slow
def test_the_kernels_run_as_python_and_give_the_compiled_results(tmp_path):
    rng = np.random.default_rng(1)
    given = {name: rng.uniform(*ends, LANES + 6) for name, ends in RANGES.items()}
    for lane, name in enumerate(RANGES):
        given[name][lane] = 0.0
        given[name][lane + len(RANGES)] = np.nan
        given[name][-1] = 0.0
    given["width"][20] = given["flange"][20] = 0.0  # no concrete
    given["steel"][21] = given["frp"][21] = given["mesh"][21] = 0.0  # no tension
    given["wanted"] = np.arange(LANES + 6) != 22
    np.savez(tmp_path / "given.npz", **given)
    code = "import numpy as np, test_lanes; np.save('found', test_lanes.solved(**np.load('given.npz')))"
    here = Path(__file__)
    environment = os.environ | {"NUMBA_DISABLE_JIT": "1", "PYTHONPATH": f"{here.parent}{os.pathsep}{here.parents[2]}"}
    subprocess.run(
        [sys.executable, "-W", "error::RuntimeWarning", "-c", code], cwd=tmp_path, env=environment, check=True
    )
    np.testing.assert_array_equal(np.load(tmp_path / "found.npy"), solved(**given))


def test_in_weak_concrete_the_first_balance_is_found():
    """The parabola in closed form, scanned from the top: b c f (η − η²/3) against bars at yield."""
    fc, peak, limit = np.linspace(9, 11, 801), 0.0015, 0.006
    section = Section(400.0, (Strip("", 200.0, 0.0, 400.0),), (Layer("", 1e3, 400.0, 2e5, 190.0),))
    axes = equilibrium.solve(section, equilibrium.ConcreteLaw(fc, peak), [equilibrium.Limit("", 400.0, limit)]).axis
    balanced = 400 * 0.003 / (0.003 + limit)
    depths = np.linspace(1, balanced, 20_000)
    met_and_left = 0
    for strength, axis in zip(fc, axes, strict=True):

        def excess(c, strength=strength):
            eta = limit * c / (400 - c) / peak
            return 200 * c * strength * (eta - eta**2 / 3) - 190e3

        if (positive := excess(depths) > 0).any():
            assert axis == pytest.approx(brentq(excess, 1, depths[positive.argmax()]), rel=1e-8)
            met_and_left += excess(balanced) < 0
        else:
            assert axis == pytest.approx(190e3 / (200 * strength * (2 - 4 / 3)))
    assert met_and_left > 10
