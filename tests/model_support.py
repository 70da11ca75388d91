"""The sources' worked examples as inputs, and a model bound to inputs with no units or labels in between."""

import numpy as np

from ferromodel.models import MODELS

# The interior beam of ACI 440.2R.
ACI = dict(
    width=305, height=609.6, depth=546.1, steel_area=1935, fc=34.5, fy=414, frp_layers=2, frp_thickness=1.02,
    frp_modulus=37000, frp_strength=621, frp_rupture_strain=0.015, frp_type="carbon", initial_moment=98e6,
    service_moment=274e6, dead_moment=98e6, live_moment=176e6,
)  # fmt: skip
# A singly reinforced beam, worked by hand with SNI 03-2847-2002.
SINGLY = dict(
    width=150, height=200, depth=170, steel_area=226.19, fy=400, fc=20, span=1800, overhang=100, service_load=20000,
    code="sni2002",
)  # fmt: skip
# A ferrocement strip, worked by hand with the equations of its thesis chapter.
MORTAR = dict(width=100, height=25, span=600, fc=35, concrete_modulus=28000, tensile_strength=3.0, rupture_modulus=3.7)
WIRE = dict(wire_diameter=1, mesh_fy=450, mesh_fu=550, mesh_modulus=200000)
PLAIN = MORTAR | WIRE | dict(mesh_layers=4, wire_spacing=12.5, mesh_cover=3, layer_spacing=3)
BARS = PLAIN | dict(steel_area=18 * np.pi, depth=15, fy=250)
COUPON = dict(
    wire_diameter=1, coupon_diameter=0.98, coupon_length=100, coupon_mass=0.6165, coupon_final_mass=0.5921,
    coupon_days=180,
)  # fmt: skip
# The slab of Soehardjono, Raka and Suprobo (2004).
SLAB = dict(
    bar_diameter=(4 * 283.64 / np.pi) ** 0.5, bar_spacing=235, height=200, depth=170, fc=35, fy=390,
    steel_modulus=210000,
)  # fmt: skip
D13, D16, D19, D25 = (np.pi * diameter**2 / 4 for diameter in (13, 16, 19, 25))
# A T-beam with two layers of bars, a heavy one whose axis lies in its web, and a rectangle to be jacketed under load.
TEE = dict(
    width=250, height=500, flange_width=1000, flange_thickness=100, fc=25, fy=420, steel_area=3 * D19, depth=450,
    steel_area_2=2 * D19, depth_2=405, top_steel_area=2 * D16, top_depth=50,
)  # fmt: skip
HEAVY_TEE = TEE | dict(
    flange_width=500, flange_thickness=60, steel_area=4 * D25, depth=440, steel_area_2=2 * D25, depth_2=385,
    top_steel_area=None, top_depth=None,
)  # fmt: skip
OLD = dict(width=200, height=350, fc=20, steel_area=3 * D13, depth=305, fy=420, initial_moment=20e6)
LAMINATED = OLD | dict(jacket_thickness=25, jacket_fc=35, v_f=0.03, mesh_fy=450)
JACKETED = LAMINATED | dict(jacket_height=250)
CHANNEL = dict(width=50, height=200, flange_width=400, flange_thickness=25, fc=35, v_f=0.03, mesh_fy=450)
PLATE = dict(frp_layers=1, frp_type="carbon", frp_thickness=1.2, frp_modulus=165e3, frp_strength=2800, frp_width=200)
# A beam with two-legged 10 mm stirrups, and the wrap of ACI 440.2R's shear example.
WEB = dict(width=250, height=500, depth=450, fc=25, steel_area=3 * D19, fy=420)
STIRRUPS = dict(stirrup_area=50 * np.pi, stirrup_spacing=150, stirrup_fy=280)
CARBON_WRAP = dict(wrap_type="carbon", wrap_thickness=0.1651, wrap_modulus=227530, wrap_rupture_strain=0.017)


def one(beams, i):
    """The i-th of some beams whose inputs are lists."""
    return {name: v[i] if isinstance(v, list) else v for name, v in beams.items()}


def bound(model, inputs):
    """A model, or the model of that name, on inputs that are numbers, words or lists. None leaves one out."""
    model = MODELS[model] if isinstance(model, str) else model

    def as_array(name, value):
        if words := model.quantities[name].choices:
            return np.vectorize(words.index)(value)[()]
        return np.asarray(value, float)[()]

    given = {name: as_array(name, value) for name, value in inputs.items() if value is not None and name != "marks"}
    return model(given, marks=inputs.get("marks"))


def cracked_by_hand(width, modulus, *layers):
    """Depth of the axis and EI of a cracked section, for layers in tension given as (E A, depth)."""
    stiffness = sum(ea for ea, _ in layers)
    axis = max(np.roots([modulus * width / 2, stiffness, -sum(ea * depth for ea, depth in layers)]))
    return axis, modulus * width * axis**3 / 3 + sum(ea * (depth - axis) ** 2 for ea, depth in layers)
