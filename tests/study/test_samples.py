"""What a sample takes from its random variables, held against closed forms and quadrature."""

import numpy as np
import pytest
from pytest import approx
from scipy import stats
from support import SERVICE, word

import ferromodel as fm

BEAM = dict(width=300, height=450, fc=30, depth=400, steel_area=900, fy=500)


def lognormal(cov):
    return {"dist": "lognormal", "cov": cov}


def reliability(inputs, random, g, model="member", **tables):
    study = {"model": model, "inputs": inputs, "random": random, "limit_states": {"g": g}, "reliability": {}}
    return fm.run(study | tables)["reliability"].dataset.isel(limit_state=0)


def lognormal_beta(ratio, *parts):
    """For a product of lognormals with a mean of 1, given as (cov, power), times `ratio`, against 1."""
    variances = [(np.log1p(cov**2), power) for cov, power in parts]
    median = np.log(ratio) - sum(variance * power / 2 for variance, power in variances)
    return median / np.sqrt(sum(variance * power**2 for variance, power in variances))


def test_scatter_on_a_default_formula_multiplies_its_value_in_each_sample():
    random = {"fc": lognormal(0.2), "rupture_modulus": lognormal(0.05)}
    found = reliability(BEAM, random, "cracking_moment - 27.5e6")
    exact = lognormal_beta(0.62 * 30**0.5 * 300 * 450**2 / 6 / 27.5e6, (0.2, 0.5), (0.05, 1))
    assert exact == approx(1.914, abs=1e-3) and found["beta"] == approx(exact, abs=1e-3)
    assert found["design_point"].sel(parameter="rupture_modulus") == approx(27.5e6 * 6 / (300 * 450**2), rel=1e-4)


@pytest.mark.slow
@pytest.mark.parametrize(
    ("model", "inputs", "random", "g", "ratio", "parts"),
    [
        (  # a formula of a formula, each with its own scatter
            "ferrocement",
            dict(width=100, height=25, fc=36, v_f=0.02, wire_diameter=1),
            {"bond_stress": lognormal(0.1), "tensile_strength": lognormal(0.05), "fc": lognormal(0.2)},
            "bond_stress - 3",
            1.6 * 0.5 * 6 / 3,
            [(0.1, 1), (0.05, 1), (0.2, 0.5)],
        ),
        (  # the count comes from the spacing, and the area from the count
            "member",
            dict(width=1000, height=200, depth=170, fc=30, fy=400, bar_spacing=100, bar_diameter=10),
            {"steel_area": lognormal(0.03), "bar_count": lognormal(0.04), "bar_diameter": lognormal(0.02)},
            "steel_ratio - 0.004",
            250 * np.pi / 170000 / 0.004,
            [(0.03, 1), (0.04, 1), (0.02, 2)],
        ),
        (  # one way of giving the load, scattered on top of another
            "member",
            BEAM | dict(span=3000, service_load=1e5, unit_weight=0),
            {"service_load": lognormal(0.1), "service_moment": lognormal(0.05)},
            "1.4 * nominal.steel_stress - steel_stress",
            1.4,
            [(0.1, -1), (0.05, -1)],
        ),
        (  # the load stays that of the nominal member, whatever the sample's steel
            "member",
            SERVICE,
            {"stress_ratio": lognormal(0.1), "service_moment": lognormal(0.05), "fy": lognormal(0.08)},
            "fy - steel_stress",
            1 / 0.6,
            [(0.1, -1), (0.05, -1), (0.08, 1)],
        ),
    ],
)
def test_scatter_adds_up_along_a_chain_of_defaults(model, inputs, random, g, ratio, parts):
    assert reliability(inputs, random, g, model)["beta"] == approx(lognormal_beta(ratio, *parts), abs=2e-3)


def test_a_given_value_cuts_the_link_to_its_formula():
    random = {"fc": lognormal(0.2), "rupture_modulus": lognormal(0.05)}
    found = reliability(BEAM | {"rupture_modulus": 3.4}, random, "rupture_modulus + 0 * fc - 3")
    assert found["beta"] == approx(lognormal_beta(3.4 / 3, (0.05, 1)), abs=1e-3)


def test_a_sample_past_a_harmless_limit_is_held_there():
    inputs = dict(width=250, height=450, depth=400, fc=30, fy=420, steel_area=942.5, steel_loss=0.1)
    random = {"steel_loss": {"dist": "normal", "cov": 0.3}, "fy": lognormal(0.08)}
    random["live"] = {"dist": "gumbel", "mean": 50e6, "cov": 0.2}
    found = reliability(inputs, random, "moment_capacity - live")
    nodes, weights = np.polynomial.hermite_e.hermegauss(80)
    spread = np.sqrt(np.log1p(0.08**2))
    force = 942.5 * (1 - np.maximum(0.1 + 0.03 * nodes[:, None], 0)) * 420 * np.exp(spread * nodes - spread**2 / 2)
    scale = 10e6 * 6**0.5 / np.pi
    tails = stats.gumbel_r.sf(force * (400 - force / (1.7 * 30 * 250)), 50e6 - np.euler_gamma * scale, scale)
    exact = weights @ tails @ weights / weights.sum() ** 2
    assert word(found["status"]) == "ok" and found["beta"] == approx(stats.norm.isf(exact), abs=0.02)


def test_an_input_may_follow_an_output_of_the_sample():
    tables = {"outputs": {"service_moment": "2 * cracking_moment"}}
    found = reliability(BEAM, {"fc": lognormal(0.2)}, "9e7 - service_moment + 0 * steel_stress", **tables)
    assert found["beta"] == approx(lognormal_beta(9e7 / (2 * 0.62 * 30**0.5 * 300 * 450**2 / 6), (0.2, -0.5)), abs=1e-3)


def test_a_stress_ratio_sets_the_nominal_load_and_a_formula_its_samples():
    random = {"dead": {"dist": "normal", "cov": 0.1}, "live": {"dist": "normal", "cov": 0.2}}
    tables = {"derived": {"dead": "0.6 * nominal.service_moment", "live": "0.4 * nominal.service_moment"}}
    tables["outputs"] = {"service_moment": "dead + live"}
    found = reliability(SERVICE, random, "0.75 * fy - steel_stress", **tables)
    assert found["beta"] == approx(0.25 / np.hypot(0.06, 0.08), abs=1e-3)
    tables["outputs"] = {"service_moment": "dead + 2 * live"}
    with pytest.warns(UserWarning, match="but stress_ratio sets"):
        reliability(SERVICE, random, "fy - steel_stress", **tables)


def test_a_sample_whose_frp_is_undefined_fails_and_does_not_pass_as_a_bare_beam():
    """The bare beam carries the load, so only the samples with x < 0 fail."""
    study = {
        "model": "member",
        "inputs": BEAM | {"frp_layers": 2},
        "random": {"x": {"dist": "normal", "mean": 1, "std": 1}},
        "outputs": {"frp_thickness": "sqrt(x)"},
        "limit_states": {"g": "moment_capacity - 5e6"},
        "reliability": {},
    }
    found = fm.run(study)["reliability"]
    assert found["pf"].item() == approx(0.158655, rel=0.05) and found["undefined"].item() > 0
