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


def one(beams, i):
    """The i-th of some beams whose inputs are lists."""
    return {name: v[i] if isinstance(v, list) else v for name, v in beams.items()}


def bound(model, inputs):
    """A model, or the model of that name, on inputs that are numbers, words or lists. None leaves one out."""
    model = MODELS[model] if isinstance(model, str) else model

    def as_array(name, value):
        if words := getattr(model, name).choices:
            return np.vectorize(words.index)(value)[()]
        return np.asarray(value, float)[()]

    return model({name: as_array(name, value) for name, value in inputs.items() if value is not None})


def cracked_by_hand(width, modulus, *layers):
    """Depth of the axis and EI of a cracked section, for layers in tension given as (E A, depth)."""
    stiffness = sum(ea for ea, _ in layers)
    axis = max(np.roots([modulus * width / 2, stiffness, -sum(ea * depth for ea, depth in layers)]))
    return axis, modulus * width * axis**3 / 3 + sum(ea * (depth - axis) ** 2 for ea, depth in layers)
