"""The generator of whole studies. Faults lie where features meet, so every feature of a study belongs here."""

import json

import numpy as np
from hypothesis import Phase, settings
from hypothesis import strategies as st

import ferromodel as fm

MEMBER = {"format": 2, "model": "member"}
UNSHRUNK = settings(phases=[Phase.generate])  # shrinking a whole study takes minutes


def one_of(*values):
    return st.sampled_from(values)


def inputs(optional=None, **required):
    def drawn(table):
        return {name: one_of(*value) if isinstance(value, list) else st.just(value) for name, value in table.items()}

    return st.fixed_dictionaries(drawn(required), optional=drawn(optional or {}))


SECTIONS = inputs(width=[250, 300], height=[450, 500], fc=[22, "K-300"], fy=[400, "BjTS 420B"], span=[3000, 5000])
BARS = st.one_of(
    inputs(bars=["3D16", "4D19"], cover=[30, 40]),
    inputs({"cover": 40}, steel_area=[600, 900], bar_diameter=16, depth=385),
    inputs(bar_count=[3, 4], bar_diameter=[16, 19], cover=40),
)
FEATURES = {
    "more bars": inputs({"bars_2": ["2D16", "2Ø10"], "top_fy": [280, 420]}, top_bars=["3D16", "3Ø12"]),
    "stirrups": inputs({"stirrup_fy": [240, 420], "shear_method": "eurocode"}, stirrups=["D10-150", "Ø8-200"]),
    "no stirrups": inputs(stirrup_area=0),
    "flange": inputs(flange_thickness=[0, 120], flange_width=900),
    "support": inputs(support=["cantilever", "fixed", "propped"], top_bars="4D19"),
    "FRP": inputs(
        {"frp_thickness": 0.5, "frp_type": "carbon", "frp_width": [200, 320], "frp_height": [100, 600], "frp_end": 200},
        frp_layers=[0, 1, 3],
    ),
    "preload": inputs(initial_moment=[0, 15e6]),
    "wrap": inputs({"wrap_thickness": 0.3}, wrap_layers=[0, 2]),
    "mesh": inputs({"mesh_thickness": 40}, v_f=[0, 0.02]),
    "jacket": inputs({"jacket_height": [150, 600]}, jacket_thickness=[0, 25], jacket_fc=35, v_f=0.02),
    "repair": inputs(repair_thickness=[0, 30], repair_fc=40),
    "corrosion": st.one_of(inputs(steel_loss=[0, 0.1]), inputs(mass_loss=0.1)),
    "cycles": inputs({"min_load_ratio": 0.2}, cycles=[0, 1e5]),
    "mix": inputs(pyrophyllite_pct=[0, 10]),
    "code": inputs(code=["sni2002", "aci318_19"]),
}
LOADS = st.one_of(
    inputs(dead_load=[5, 12], live_load=[0, 10]),
    inputs({"loading": ["central", "uniform"]}, service_load=[2e4, 5e4]),
    inputs(service_moment=[3e7, 5e7]),
    inputs(stress_ratio=[0.4, 0.6]),
)
SCATTER = inputs(
    {
        "fy": {"dist": "lognormal", "bias": 1.125, "cov": 0.07},
        "width": {"dist": "normal", "bias": 1.02, "cov": 0.02},
        "frp_width": {"dist": "normal", "bias": 0.98, "cov": 0.02},
        "top_fy": {"dist": "lognormal", "bias": 1.125, "cov": 0.07},
        "concrete_modulus": {"dist": "lognormal", "cov": 0.08},
        "jacket_thickness": {"dist": "normal", "cov": 0.1},
        "steel_modulus": {"dist": "normal", "cov": 0.03, "lower": 190000},
    },
    fc=[{"dist": "lognormal", "bias": 1.2, "cov": 0.15}, {"dist": "normal", "fractile": 0.05, "cov": 0.12}],
)


@st.composite
def members(draw):
    """The inputs of one member. Some are impossible or doubtful, as a user's may be."""
    member = draw(SECTIONS) | draw(BARS) | draw(LOADS)
    for name in draw(st.lists(one_of(*FEATURES), max_size=4, unique=True)):
        member |= draw(FEATURES[name])
    return member


def alone(member, **tables):
    return MEMBER | {"inputs": member} | tables


def listed(members, **tables):
    """As listed cases, with what all of them share under [inputs]."""
    shared = {name: value for name, value in members[0].items() if all(one.get(name) == value for one in members)}
    own = [{name: value for name, value in one.items() if name not in shared} for one in members]
    cases = [{"name": f"M{i}"} | case for i, case in enumerate(own)]
    return MEMBER | {"inputs": shared, "grid": {"member": cases}} | tables


def outcome(study):
    """Its results, or the error that refuses it."""
    try:
        return fm.run(study, workers=1)
    except fm.StudyError as error:
        return error


def is_refused(outcome):
    return isinstance(outcome, fm.StudyError)


def doubts_of(results):
    return json.loads(results.attrs["doubts"])


def differences(found, expected):
    """The variables that two datasets of one cell share, and in which they differ."""
    shared = [name for name in expected.data_vars if name in found.data_vars]
    assert shared
    return [name for name in shared if not np.allclose(found[name], expected[name], rtol=1e-7, equal_nan=True)]
