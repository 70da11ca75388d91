"""The figures from which an input is doubted, and the limits at which a sample is held, on each side."""

import numpy as np
import pytest
from cap_support import Limits, check
from model_support import STIRRUPS, WEB

from ferromodel.models import MODELS

limit = Limits("member")


def doubted(name, inputs, **sides):
    limit(f"{name} by {', '.join(sides)}", name, WEB | inputs, [False, True], **sides)


doubted("thickness_of_glass", dict(frp_layers=1), frp_modulus=[60e3, 60.1e3])
doubted("thickness_of_glass", dict(frp_layers=1), frp_strength=[1500, 1501])
doubted("factors_of_glass", dict(frp_layers=1), frp_modulus=[100e3, 100.1e3])
doubted("wrap_strain_of_frp", dict(wrap="u"), wrap_modulus=[300e3, 301e3])
doubted("wrap_thickness_of_frp", dict(wrap="u", frp_modulus=100e3), wrap_modulus=[119e3, 121e3])
doubted("stirrups_as_strong_as_bars", STIRRUPS | dict(stirrup_fy=None), fy=[300, 301])
doubted("mesh_all_through_a_beam", dict(v_f=0.01, depth=80), height=[100, 101])
doubted("hogging_without_top_bars", dict(bending="hogging"), depth=[250, 251])
doubted("service_load_beside_line_loads", dict(span=1000, dead_load=4, live_load=6), service_load=[10095, 10105])


@pytest.mark.parametrize("row", limit)
def test_limit(row):
    check(row)


@pytest.mark.parametrize(
    ("name", "samples", "held"), [("steel_area", [-1, 1], [0, 1]), ("wrap_angle", [-1, 89, 91], [-1, 89, 90])]
)
def test_a_sample_is_held_at_a_harmless_limit_only(name, samples, held):
    assert MODELS["member"].inputs[name].held(np.array(samples)).tolist() == held
