"""The limits on stress, deflection, cracks and fatigue in service, on each side, against closed forms."""

import numpy as np
import pytest
from cap_support import Limits, check
from model_support import ACI, D13, D19, LAMINATED, SLAB, WEB, cracked_by_hand

limit = Limits("member")

E_C = 4700 * 5
I_G = 250 * 500**3 / 12
M_CR = 0.62 * 5 * I_G / 250
AXIS, EI_CR = cracked_by_hand(250, E_C, (200e3 * 3 * D19, 450))
I_CR = EI_CR / E_C


def branson(cracking_over_moment, gross=I_G, cracked=I_CR):
    return cracked + cracking_over_moment**3 * (gross - cracked)


# ACI 318, 24.2.3.5 and 24.2.4. With 9000 mm² of bars the cracked inertia exceeds the gross one.
moments = [0.95 * M_CR, 1.05 * M_CR]
limit("Branson from M_cr", "effective_inertia", WEB, [I_G, branson(1 / 1.05)], service_moment=moments)
expected = [I_G, I_CR / (1 - (2 / 3 / 0.7) ** 2 * (1 - I_CR / I_G))]
moments = [0.65 * M_CR, 0.7 * M_CR]
limit("2019 from 2/3 M_cr", "effective_inertia", WEB, expected, code="aci318_19", service_moment=moments)
HEAVY = WEB | dict(steel_area=9000, service_moment=[0.5 * M_CR, 2 * M_CR])
for code in ("aci318", "aci318_19"):
    limit(f"inertia up to the gross in {code}", "effective_inertia", HEAVY, [I_G, I_G], code=code)
expected = [branson((1e6 + 1) ** (-0.0428 / 2) / 2), branson(0.5**0.5 / 2)]
limit("cycles leave half the bond", "effective_inertia", WEB, expected, service_moment=2 * M_CR, cycles=[1e6, 1e8])
expected = [branson(0.5**0.5 / 2), branson(1 / 2)]
CYCLED = WEB | dict(service_moment=2 * M_CR, cycles=1e8)
limit("a steady load wears no bond", "effective_inertia", CYCLED, expected, min_load_ratio=[0.99, 1])
UNCRACKED = WEB | dict(span=6000, unit_weight=0, dead_load=2, live_load=2)
SAG = 5 * 2 * 6000**4 / (384 * E_C * I_G)
expected = [SAG * (1 + 2 + xi) for xi in (1.0, 1.2, 1.4, 1.7, 2, 2)]
months = [3, 6, 12, 36, 60, 100]
limit("creep ends at 5 years", "long_term_deflection", UNCRACKED, expected, sustained_share=1, sustained_months=months)
durations = ["transient", "sustained"]
limit("only a sustained load creeps", "long_term_deflection", UNCRACKED, [3 * SAG, 5 * SAG], live_duration=durations)
limit("span/240 or span/480", "long_term_limit", UNCRACKED, [25, 12.5], fragile_partitions=["no", "yes"])

# Overhangs of 4000 mm lift the span. Self-weight is 3 N/mm.
expected = [200e3 * 3 * (6000**2 / 8 - 2000**2 / 2) * (450 - AXIS) / EI_CR, 0]
limit("no stress under uplift", "steel_stress", WEB, expected, span=6000, service_load=0, overhang=[2000, 4000])

# Below the moment at which it was added, FRP or a jacket does nothing. The values above it are the worked examples'.
X, EI = cracked_by_hand(305, 4700 * 34.5**0.5, (200e3 * 1935, 546.1))
BARE = 200e3 * 50e6 * (546.1 - X) / EI
PLATED = ACI | dict(service_moment=[274e6, 50e6])
limit("slack FRP spares no steel", "steel_stress", PLATED, [279.01, BARE], 1e-4)
limit("slack FRP has no stress", "frp_stress", PLATED, [38.076, 0], 1e-4)
limit("no FRP has no stress", "frp_stress", ACI, [38.076, 0], 1e-4, frp_layers=[2, 0])
expected = [279.01 / 200e3 * (609.6 - 187.75) / (546.1 - 187.75), 50e6 * (609.6 - X) / EI]
limit("slack FRP strains no face", "face_strain", PLATED, expected, 1e-4)
ratios = [279.01 / 414, BARE / 414]
limit("slack FRP adds no load", "service_moment", ACI, [274e6, 50e6], 1e-4, service_moment=None, stress_ratio=ratios)
E_OLD = 4700 * 20**0.5
X, EI = cracked_by_hand(200, E_OLD, (200e3 * 3 * D13, 305))
BARE = 200e3 * 19e6 * (305 - X) / EI
limit("a late jacket spares no steel", "steel_stress", LAMINATED, [289.83, BARE], 1e-4, service_moment=[35e6, 19e6])
ratios = [289.83 / 420, BARE / 420]
limit("a late jacket adds no load", "service_moment", LAMINATED, [35e6, 19e6], 1e-4, stress_ratio=ratios)


def sag(moment, gross, cracked, to_face):
    """Of a cracked span of 4000 mm under a spread load."""
    return 5 / 48 * moment * 4000**2 / E_OLD / branson(0.62 * 20**0.5 * gross / to_face / moment, gross, cracked)


BEFORE = (200 * 350**3 / 12, EI / E_OLD, 175)
MORTAR = 25 * (35 / 20) ** 0.5
AFTER = (9.2739e8, 2.7505e8, 375 - (350 * 175 + MORTAR * 362.5) / (350 + MORTAR))
expected = [sag(20e6, *BEFORE) + sag(35e6, *AFTER) - sag(20e6, *AFTER), sag(19e6, *BEFORE)]
SPREAD = LAMINATED | dict(span=4000, loading="uniform", service_moment=[35e6, 19e6])
limit("a late jacket takes back no sag", "deflection", SPREAD, expected, 1e-4)
# The joint of the laminate carries 0.14063 MPa at capacity. A repair 50 mm thick holds the bars and the mesh.
BELOW = 200e3 / E_OLD * (3 * D13 * (305 - 98.524) + 0.5 * 0.03 * 200 * 25 * (362.5 - 98.524))
REPAIRED = LAMINATED | dict(span=3600, unit_weight=0, repair_thickness=50, repair_fc=20, service_load=[10e3, 20e3])
limit("the worse joint", "interface_shear", REPAIRED, [0.14063, 10e3 * BELOW / (2.7505e8 * 200)], 1e-4)

# The S-N curves of EN 1992-1-1. A trace of mesh leaves the section as it is.
CYCLED = WEB | dict(cycles=1e6)
expected = [(160 / 162.5) ** 9, (165 / 162.5) ** 5]
limit("the knee of bars", "fatigue_damage", CYCLED, expected, stress_ratio=[160 / 420, 165 / 420])
expected = [(210 * (500 - AXIS) / (450 - AXIS) / 58.5) ** 3 / 10, (420 / 162.5) ** 5, (210 / 162.5) ** 5]
sides = dict(stress_ratio=[0.5, 1, 0.5], v_f=[1e-12, 1e-12, 0])
limit("the worse of bars and mesh", "fatigue_damage", CYCLED, expected, 1e-7, **sides)


def eurocode(zone, stress=312, fc=35, tensile=None, height=200, spacing=140, floor=False, far=False):
    """w_k of EN 1992-1-1, 7.3.4, for one 19 mm bar at 30 mm from the face. `zone` gives h_c,ef from h − x."""
    modulus = 22000 * ((fc + 8) / 10) ** 0.3
    below = height - cracked_by_hand(spacing, modulus, (210e3 * D19, height - 30))[0]
    rho = D19 / spacing / zone(below)
    relief = 0.4 * (tensile or 0.3 * fc ** (2 / 3)) / rho * (1 + 210e3 / modulus * rho)
    distance = 1.3 * below if far else 3.4 * (30 - 9.5) + 0.8 * 0.5 * 0.425 * 19 / rho
    return distance * (0.6 * stress if floor else stress - relief) / 210e3


def third(below):
    return below / 3


def crack(name, expected, **sides):
    """The same strip of slab in both models."""
    strip = SLAB | dict(bar_diameter=19, bar_spacing=140, stress_ratio=0.8) | sides
    limit(f"{name} in a slab", "crack_width_eurocode", strip, expected, model="slab_fatigue")
    limit(f"{name} in a member", "crack_width", strip, expected, crack_method="eurocode", width=strip["bar_spacing"])


expected = [eurocode(third, height=270), eurocode(lambda below: 75, height=310)]
crack("tension zone up to 2.5 covers", expected, height=[270, 310], depth=[240, 280])
expected = [eurocode(third, spacing=150), eurocode(third, spacing=151, far=True)]
crack("bars over 5 covers apart", expected, bar_spacing=[150, 151])
crack("strain not below 0.6", [eurocode(third, 117), eurocode(third, 78, floor=True)], stress_ratio=[0.3, 0.2])
expected = [eurocode(third, fc=50), eurocode(third, fc=51, tensile=2.12 * np.log(1 + 59 / 10))]
crack("f_ctm above C50", expected, fc=[50, 51])

# Computed beside the formula: one welded layer of 0.7 mm wire at 25 mm, where the bars' tension zone is 109 mm.
MESHED = dict(
    width=250, height=450, depth=400, fc=30, fy=420, steel_area=942.5, bar_diameter=20, service_moment=90e6,
    mesh_layers=1, wire_diameter=0.7, wire_spacing=25,
)  # fmt: skip
limit("a band thinner than the tension zone", "crack_width", MESHED, [0.23808, 0.25389], 1e-4, mesh_thickness=[25, 450])

# Soehardjono, Raka and Suprobo (2004).
PAPER = SLAB | dict(stress_ratio=0.6)
expected = [200 * 0.0037 * 97.5**0.2533, 200 * 0.012]
limit(
    "first crack up to 0.012 h", "initial_crack_depth", SLAB, expected, model="slab_fatigue", stress_ratio=[0.25, 0.3]
)
limit("a crack stops at the bars", "crack_depth", PAPER, [3.8932, 30], 1e-4, "slab_fatigue", cycles=[3e6, 5e6])
limit("a crack stops at 0.6 h", "crack_depth", PAPER, [110, 120], 1e-7, "slab_fatigue", cycles=1e9, depth=[90, 70])
limit("no life past the bars", "life", PAPER, [4.8764e6, 0], 1e-4, "slab_fatigue", depth=[170, 199])
expected = [0.1975, 0.1267 * np.log10(9e5) ** 0.2495]
limit("the fitted width's knee", "crack_width_published", PAPER, expected, model="slab_fatigue", cycles=[8.56e5, 9e5])
expected = [1.0260, 1.0319, 1.0328, 1.0328, 0.9268 * 9e4**0.0095, np.nan, np.nan]
sides = dict(stress_ratio=[0.1, 0.2, 0.3, 1, 1, 1.1, 0], cycles=[1, 1, 1, 8.92e4, 9e4, 1, 1])
limit("the fitted Q's knee and rows", "opening_factor_published", SLAB, expected, model="slab_fatigue", **sides)
STRIP = PAPER | dict(width=235, steel_area=283.64, crack_method="fracture", crack_growth="paris", cycles=1e9)
expected = [0.20076 * np.exp(2.687 * (end - 0.012)) for end in (0.55, 0.6)]
limit("a member's crack stops at 0.6 h", "crack_width", STRIP, expected, 1e-4, depth=[90, 70])

# Where bars or a repair are absent from a cell, their formulas do not count there.
MESH_ALONE = WEB | dict(steel_area=[0], bar_diameter=19, v_f=0.03, mesh_thickness=50, wire_diameter=1, stress_ratio=0.5)
limit("mesh alone has its mean width", "crack_width", MESH_ALONE, [225 / 200e3 * 1.5 / (1.6 * 4 * 0.015)])
limit("absent bars take no damage", "fatigue_damage", MESH_ALONE, [(675 / 58.5) ** 3 / 10], cycles=1e6, mesh_fy=1350)
expected = [10e3 * 200e3 * 3 * D19 * (450 - AXIS) / (EI_CR * 250), 0]
limit("no repair has no joint", "interface_shear", UNCRACKED, expected, service_load=20e3, repair_thickness=[60, 0])

expected = [225 / 200e3 * 1.5 / (1.6 * 4 * 0.015) * np.exp(2.687 * (0.6 - 0.012))]
limit(
    "with no bars a crack stops at 0.6 h", "crack_width", MESH_ALONE, expected, 1e-7, crack_growth="paris", cycles=1e9
)
# Bars 20 mm down are compressed beside mesh, and hold no crack.
limit(
    "compressed bars have no stress at a crack",
    "bar_stress",
    MESH_ALONE,
    [0],
    steel_area=[100],
    depth=20,
    stress_ratio=None,
    service_moment=20e6,
)

# A span of 10 m has 22.5 kN·m from its weight. The 20 kN·m before the jacket are a share of that.
OWN = 24e-6 * 200 * 375 * 10000**2 / 8
expected = [6.25 * (sag(35e6, *AFTER) + 20e6 / OWN * (sag(OWN, *BEFORE) - sag(OWN, *AFTER)))]
limit("a preload below self-weight", "deflection", SPREAD, expected, 1e-4, span=10000, service_moment=[35e6])
limit(
    "no stress beside a jacket under uplift", "steel_stress", LAMINATED, [289.83, 0], 1e-4, service_moment=[35e6, -1e6]
)
expected = [E_C * 50e6 * AXIS / EI_CR, np.inf]
limit(
    "no steel holds no cracked section", "concrete_stress", WEB, expected, service_moment=50e6, steel_area=[3 * D19, 0]
)

# The guide's formula for the curvature (10.2.10.1) stands alone where the bars lie above the axis.
SHEET = dict(frp_layers=1, frp_thickness=4, frp_modulus=200e3, initial_moment=1e6, service_moment=20e6)
X_0, EI_0 = cracked_by_hand(250, E_C, (200e3 * 100, 60))
X, EI = cracked_by_hand(250, E_C, ((200e3 - E_C) * 100, 60), (200e3 * 1000, 500))
expected = [(20e6 + 1e6 * (500 - X_0) / EI_0 * 200e3 * 1000 * (500 - X / 3)) / EI]
limit("compressed bars are exempt", "service_curvature", WEB | SHEET, expected, steel_area=[100], depth=60)


@pytest.mark.parametrize("row", limit)
def test_limit(row):
    check(row)
