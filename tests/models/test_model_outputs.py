"""Every output of every model, against a published value or a closed form worked here."""

import numpy as np
import pytest
from model_support import (
    ACI,
    BARS,
    CARBON_WRAP,
    CHANNEL,
    COUPON,
    D19,
    HEAVY_TEE,
    JACKETED,
    LAMINATED,
    MORTAR,
    OLD,
    PLAIN,
    PLATE,
    SINGLY,
    SLAB,
    STIRRUPS,
    TEE,
    WEB,
    WIRE,
    bound,
    cracked_by_hand,
    one,
)
from pytest import approx
from reproduce import BEAMS
from scipy.optimize import brentq

from ferromodel.models import MODELS

REFERENCES = []


def holds(model, inputs, rel=1e-4, **expected):
    for name, value in expected.items():
        REFERENCES.append(pytest.param(model, inputs, name, value, rel, id=f"{model}-{name}"))


# Slip grows as (1 + N)^0.107, bond as slip^0.4, and a crack as bond^(-1/1.4).
GROWTH = (1 + 1e6) ** (0.107 * 0.4 / 1.4)

# member: the guide's example.
holds("member", ACI, concrete_modulus=27606, frp_strain_limit=8.7655e-3, neutral_axis=131.76, failure_mode="debonding")
holds("member", ACI, moment_capacity=396.29e6 + 112.64e6, aci_moment=492.03e6, aci_phi=0.9)
holds("member", ACI, aci_existing_strength=361.44e6, aci_strengthening_limit=239.80e6, aci_factored_moment=399.20e6)
holds("member", ACI, steel_stress=279.01, frp_stress=38.076, concrete_stress=20.177, stress_ratio=279.01 / 414)
holds("member", ACI, aci_steel_stress_limit=331.20, aci_creep_rupture_limit=324.47, aci_concrete_stress_limit=20.7)
holds("member", ACI | dict(live_duration="sustained"), aci_strengthening_limit=1.1 * 98e6 + 176e6)
holds("member", ACI | dict(live_moment=1e6), aci_factored_moment=1.4 * 98e6)
holds("member", ACI | dict(frp_rupture_strain=0.005), failure_mode="rupture", frp_strain_limit=0.005)
for fibre, creep, factors in [
    ("glass", 0.20, [0.75, 0.65, 0.50]),
    ("carbon", 0.55, [0.95, 0.85, 0.85]),
    ("aramid", 0.30, [0.85, 0.75, 0.70]),
]:
    exposed = ACI | dict(frp_type=fibre, exposure=["interior", "exterior", "aggressive"])
    holds("member", exposed, aci_creep_rupture_limit=creep * 621 * np.array(factors))

# member: 4D22 in K-250 concrete, between the limits of φ.
HEAVY = dict(width=250, height=400, depth=345, bar_count=4, bar_diameter=22, fy=420, fc=0.83 * 0.0980665 * 250)
holds("member", HEAVY, neutral_axis=173.75, moment_capacity=173.17e6, aci_phi=0.72386, failure_mode="crushing")
holds("member", HEAVY | dict(bar_count=8), aci_phi=0.65, failure_mode="crushing_before_yield", ductility=1)
holds("member", HEAVY, maximum_ratio=0.85 * 0.85 * HEAVY["fc"] / 420 * 3 / 7)
holds("member", HEAVY | dict(bar_count=8), failure_type="over_reinforced")
holds("member", HEAVY | dict(fc=42), minimum_ratio=42**0.5 / 4 / 420, balanced_ratio=0.85 * 0.75 * 0.1 * 600 / 1020)
holds("member", HEAVY | dict(fc=40, code="sni2002"), balanced_ratio=0.85 * 0.77 * 40 / 420 * 600 / 1020)

# member: the singly reinforced example, whose cracked axis is at 56.956 and whose I_cr is 3.6742e7.
holds("member", SINGLY, rupture_modulus=3.1305, cracking_moment=3.1305e6, cracking_load=9475.0, load_capacity=44960)
holds("member", SINGLY, self_weight_moment=2.88e5, service_moment=6.288e6, effective_inertia=4.4548e7)
holds("member", SINGLY, deflection=2.3142, applied_deflection=2.3142 - 0.10355 * 4.4548e7 / 1e8)
holds("member", SINGLY, steel_ratio=8.8704e-3, balanced_ratio=0.021675, minimum_ratio=0.0035)
holds("member", SINGLY, maximum_ratio=0.75 * 0.021675, failure_type="under_reinforced")
holds("member", SINGLY | dict(steel_loss=0.25), steel_ratio=0.75 * 8.8704e-3)
holds("member", SINGLY | dict(service_load=None, service_moment=6.288e6), service_load=20000)
holds("member", SINGLY | dict(loading=["central", "uniform"]), service_moment=[9.288e6, 4.788e6])
holds("member", SINGLY | dict(pyrophyllite_pct=15, age_days=7), concrete_strength=20 * 1.42 * 0.7)
holds("member", SINGLY | dict(cycles=1e5), fatigue_damage=0.1 * (184.08 / 162.5) ** 5, rel=3e-4)
holds(
    "member",
    SINGLY | dict(repair_thickness=60, repair_fc=33),
    interface_shear=(10000 + 0.72 * 900) / (150 * (170 - 56.956 / 3)),
)
FACE_STRESS = 184.08 * (200 - 56.956) / (170 - 56.956)
GERGELY_LUTZ = 11e-6 * FACE_STRESS * (2 * 30**2 * 75) ** (1 / 3)
holds("member", SINGLY | dict(bar_count=2, cycles=[0, 1e6]), crack_width=[GERGELY_LUTZ, GERGELY_LUTZ * GROWTH])


def yield_curvature():
    """Of the singly reinforced example, with the parabola."""
    peak = 1.7 * 20 / 21019

    def excess(axis):
        top = 0.002 * axis / (170 - axis) / peak
        return 20 * 150 * axis * (top - top**2 / 3) - 226.19 * 400

    return 0.002 / (170 - brentq(excess, 1, 90))


holds("member", SINGLY, ductility=0.003 / 41.743 / yield_curvature())
holds("member", one(BEAMS, 2), yield_moment=10.121e6, yield_load=15532, rel=1e-3)

# member: mesh alone through a thin strip, where the face is at half of 450 MPa.
MESHED = dict(width=100, height=25, fc=35, mesh_layers=4, wire_diameter=1, wire_spacing=12.5, stress_ratio=0.5)
holds("member", MESHED, v_f=0.020106, steel_stress=225, crack_width=225 / 2e5 * 1.5 / (1.6 * 0.040212))
holds("member", MESHED | dict(cycles=1e4), fatigue_damage=1e4 / 1e7 * (225 / 58.5) ** 3)
holds("member", MESHED | dict(cycles=1e4, min_load_ratio=0.8), fatigue_damage=1e4 / 1e7 * (45 / 58.5) ** 5)


def bars_and_mesh():
    """The singly reinforced example with 2 % of welded mesh in its lowest 100 mm: its crack width."""
    wires = [(2e5 * 0.01 * 150 * 0.1, depth) for depth in np.arange(100.05, 200, 0.1)]
    axis, stiffness = cracked_by_hand(150, 21019, (2e5 * 226.19, 170), *wires)
    strain = 6.288e6 * (200 - axis) / stiffness
    bars = 11e-6 * 2e5 * strain * (2 * 30**2 * 75) ** (1 / 3)
    mesh = 1.7 * strain * 1.5 / (1.6 * 0.04)
    return 1 / (1 / bars + 1 / mesh)


holds("member", SINGLY | dict(bar_count=2, v_f=0.02, mesh_thickness=100, wire_diameter=1), crack_width=bars_and_mesh())

# member: McCormac and Brown, Design of Reinforced Concrete, 9th edition, examples 5.2, 6.2, 8.4 and 6.1.
INCH, KIP = 25.4, 4448.2
BOOK_TEE = dict(width=355.6, height=850, flange_width=762, flange_thickness=101.6, depth=762, steel_area=6529)
holds(
    "member", BOOK_TEE | dict(fc=27.58, fy=413.7), 2e-3, neutral_axis=9.64 * INCH, design_moment=1214 * 12 * KIP * INCH
)
holds("member", BOOK_TEE | dict(fc=27.58, fy=413.7), moment_capacity=1828.9e6)
holds("member", dict(width=304.8, height=812.8, flange_width=1524, flange_thickness=127), gross_inertia=60185 * INCH**4)
BOOK_WEB = dict(width=381, height=650, depth=571.5, steel_area=3264.5, fc=27.58, shear_span=571.5 / 0.374)
holds("member", BOOK_WEB | dict(shear_method="detailed"), 0.02, concrete_shear=45.29 * KIP)  # SI constants are rounded
holds("member", BOOK_WEB | dict(shear_method="detailed"), 1e-3, concrete_shear=203.7e3)
# The book gives this beam's inertias and cracking moment. Its multiplier of 1.8 is that of 44 months.
SAGGING = dict(
    width=12 * INCH, height=20 * INCH, depth=17 * INCH, steel_area=3 * INCH**2, fy=414, fc=20.7, concrete_modulus=21525,
    steel_modulus=9 * 21525, rupture_modulus=37.13e6 * 254 / 3.3299e9, unit_weight=0, span=6096, dead_load=14.594,
    live_load=10.216, sustained_share=0.3, sustained_months=44,
)  # fmt: skip
holds("member", SAGGING, 5e-3, cracked_inertia=1.6928e9, deflection=11.86, long_term_deflection=21.29)
BOTH_CODES = SAGGING | dict(code=["sni2019", "aci318_19"])
holds("member", BOTH_CODES, 1e-3, dead_deflection=[6.2144, 6.7298], deflection=[11.860, 11.965])
holds("member", BOTH_CODES, 1e-3, sustained_deflection=[7.9970 - 6.2144, 8.3241 - 6.7298])
holds("member", BOTH_CODES, 1e-3, long_term_deflection=[21.283, 21.565])
holds("member", BOTH_CODES | dict(live_load=0), 1e-3, effective_inertia=[1.9618e9, 1.8115e9])

# member: sections whose capacities agree with structuralcodes, and whose cracked states with concreteproperties.
holds("member", TEE, gross_inertia=4.5417e9, cracked_axis=89.575, cracked_inertia=1.6649e9, cracking_moment=43.321e6)
holds("member", TEE, neutral_axis=37.443, moment_capacity=250.50e6, weight_per_length=24e-6 * 200000)
holds("member", TEE | dict(uncracked_section="transformed", span=6000, service_moment=0), effective_inertia=5.2712e9)
HOGGING = TEE | dict(bending="hogging")
holds("member", HOGGING, cracked_axis=89.680, cracked_inertia=5.1462e8, cracking_moment=80.452e6)
holds("member", HOGGING, neutral_axis=60.556, moment_capacity=82.900e6, minimum_ratio=2 * 1.4 / 420)
holds("member", HEAVY_TEE, cracked_axis=177.14, cracked_inertia=2.3081e9, neutral_axis=203.35, moment_capacity=432.68e6)
holds("member", HEAVY_TEE, tensile_strain=3.4913e-3, steel_ratio=6 * 490.87 / (250 * 421.67))
BLOCK = 0.85 * 440 * 600 / 1020
holds("member", HEAVY_TEE, balanced_ratio=0.85 * 25 * (250 * BLOCK + 250 * 60) / 420 / (250 * 421.67))
PLATED = TEE | PLATE | dict(initial_moment=100e6)
holds("member", PLATED, neutral_axis=70.786, moment_capacity=328.58e6, aci_moment=315.57e6, failure_mode="debonding")
SOFFIT = 4.6070e-3 + 100e6 * (500 - 89.575) / (23500 * 1.6649e9)
PHI = 0.65 + 0.25 * (SOFFIT * (450 - 70.786) / (500 - 70.786) - 0.0021) / 0.0029
holds("member", PLATED, design_moment=PHI * 315.57e6)
PLATED = HEAVY_TEE | PLATE | dict(initial_moment=150e6)
holds("member", PLATED, neutral_axis=226.25, moment_capacity=462.63e6, aci_moment=455.87e6, failure_mode="crushing")
holds("member", OLD, gross_inertia=7.1458e8, cracked_axis=90.212, cracked_inertia=2.2374e8, moment_capacity=46.896e6)
for added, gross, axis, cracked, at_capacity, capacity, bars, wires, joint in [
    (LAMINATED, 9.2739e8, 98.524, 2.7505e8, 69.548, 57.303e6, 289.83, 143.47, 0.14063),
    (JACKETED, 1.0735e9, 108.56, 3.2256e8, 96.966, 72.008e6, 269.61, 117.90, 0.13451),
]:
    loaded = added | dict(service_moment=35e6, shear_span=1200)
    holds("member", loaded, gross_inertia=gross, cracked_axis=axis, cracked_inertia=cracked, interface_shear=joint)
    holds("member", loaded, neutral_axis=at_capacity, moment_capacity=capacity, steel_stress=bars, mesh_stress=wires)
    holds("member", added | dict(stress_ratio=bars / 420), service_moment=35e6)
GLASS_U = OLD | dict(frp_layers=1, frp_height=150)
holds("member", GLASS_U, cracked_axis=97.627, cracked_inertia=2.6168e8, neutral_axis=93.946, moment_capacity=70.613e6)
holds("member", GLASS_U | dict(frp_height=None, frp_width=500), moment_capacity=77.167e6)
holds("member", CHANNEL, gross_inertia=6.9518e7, cracked_axis=19.923, cracked_inertia=1.1670e7)
holds("member", CHANNEL, 1e-3, neutral_axis=8.4827, moment_capacity=6.9836e6, mesh_strain=0.0677)
holds("member", CHANNEL | dict(mesh_rupture_strain=0.02), neutral_axis=10.643, moment_capacity=6.6315e6)
holds("member", CHANNEL | dict(mesh_rupture_strain=0.02), failure_mode="rupture", mesh_shear=0.015 * 50 * 420 * 160)

# member: table 6.3.2.1 of ACI 318-19, where each limit governs in turn, and depths from the cover.
SLAB_BEAM = dict(width=250, flange_thickness=100, web_clear_spacing=[3000, 800, 3000], span=[9000, 9000, 4800])
holds("member", SLAB_BEAM, flange_width=[1850, 1050, 1450])
holds("member", SLAB_BEAM | dict(flange_sides=1), flange_width=[850, 650, 650])
COVERED = dict(height=500, cover=40, bar_count=2, bar_diameter=19, bar_diameter_2=16, top_bar_diameter=13) | STIRRUPS
holds("member", COVERED, depth=440.5, depth_2=440.5 - 42.5, depth_3=440.5 - 85, top_depth=56.5)
holds("member", WEB | dict(mass_loss=[0.1, 0.9]), steel_ratio=np.array([0.865, 0]) * 3 * D19 / (250 * 450))

# member: φ by each code.
CODES = HEAVY | dict(code=["aci318_19", "sni2019", "aci318", "sni2002"])
holds(
    "member", CODES, design_moment=np.array([0.72140, 0.72386, 0.72386, 0.8]) * 173.17e6, tensile_strain=[2.9568e-3] * 4
)
holds("member", CODES, least_strain=[0.0051, 0.004, 0.004, 0.0038])
LIGHTER = CODES | dict(bar_count=6, bar_diameter=19, fy=280)
holds("member", LIGHTER, design_moment=np.array([0.9, 0.89905, 0.89905, 0.8]) * 138.10e6)
holds("member", HEAVY | dict(code="aci318_19"), maximum_ratio=0.85 * 0.85 * HEAVY["fc"] / 420 * 3 / 8.1)

# member: shear. ACI 318-19 agrees with mento, and EN 1992-1-1 with structuralcodes.
TIED = WEB | STIRRUPS | dict(code=["aci318_19", "sni2019"])
holds("member", TIED, concrete_shear=[95625] * 2, stirrup_shear=131950, design_shear=[170680] * 2)
holds("member", TIED | dict(shear_method="detailed", shear_span=900), concrete_shear=97230)
holds("member", TIED | dict(steel_area=3000), concrete_shear=[72865 * (3000 / 3 / D19) ** (1 / 3), 95625])
holds("member", WEB | dict(code="aci318_19"), shear_capacity=61583, design_shear=46187)
holds("member", WEB | dict(code="sni2002"), concrete_shear=5 / 6 * 250 * 450)
holds("member", WEB | STIRRUPS | dict(stirrup_fy=550, stirrup_spacing=[150, 50]), stirrup_shear=[197920, 371250])
holds("member", WEB | STIRRUPS | dict(fc=81, stirrup_area=[0, 157]), concrete_shear=[0.17 * 8.3 * 112500, 172125])
EUROCODE = WEB | dict(shear_method="eurocode")
# Stirrups past what the struts can use: V_Rd,max is 314.22 kN at cot θ = 2.5, and 2.9/2 of that at 45°.
holds("member", EUROCODE | STIRRUPS | dict(stirrup_area=2000), design_shear=314220 * 2.9 / 2)
holds("member", EUROCODE, design_shear=59936, shear_capacity=1.5 * 59936)
holds("member", EUROCODE | STIRRUPS, design_shear=258160, shear_capacity=1.15 * 258160)
holds("member", EUROCODE | STIRRUPS | dict(stirrup_spacing=100, stirrup_fy=420), design_shear=397160)
# The guide's T-beam [M], with a web and stirrups that give its V_c of 196.6 kN and V_s of 87.2 kN.
STRIPS = CARBON_WRAP | dict(
    wrap=["u", "sides", "full"], wrap_depth=406, wrap_width=254, wrap_spacing=304.8, fc=20.7, height=610, depth=559,
    width=196600 / (0.17 * 20.7**0.5 * 559), stirrup_area=142, stirrup_fy=400, stirrup_spacing=142 * 400 * 559 / 87200,
)  # fmt: skip
holds(
    "member", STRIPS, wrap_bond_length=51.758, wrap_shear=[80805, 68999, 101680], design_shear=[264360, 256840, 285290]
)
CAPPED = WEB | STIRRUPS | dict(wrap="full", wrap_layers=4)
holds("member", CAPPED, wrap_shear=8 * 1.3 * 26100 * 0.004 * 450, shear_capacity=95625 + 371250)
holds("member", CAPPED, design_shear=0.75 * (95625 + 131950 + 0.95 * (371250 - 131950)))
holds("member", CAPPED | dict(wrap_layers=1, wrap_angle=45), wrap_shear=2 * 1.3 * 26100 * 0.004 * 450)
holds("member", TEE | dict(wrap="u", bending=["sagging", "hogging"]), wrap_depth=[332, 400])
holds("member", JACKETED | dict(jacket_anchored=["no", "yes"]), mesh_shear=[23114, 64575])
holds("member", JACKETED, design_shear=0.75 * (0.17 * 20**0.5 * 200 * 305 + 0.85 * 23114))
holds("member", LAMINATED, mesh_shear=0)

# member: the ends of a carbon plate.
ENDS = WEB | PLATE | CARBON_WRAP | dict(frp_width=150, wrap_depth=350)
holds("member", ENDS, development_length=199.00, peeling_limit=64069, plate_end_shear=113790, frp_anchor_area=170.80)
holds("member", ENDS | dict(debonding="said_wu"), frp_strain_limit=6.1303e-3)
LINE = dict(span=6000, dead_load=10, live_load=15, frp_end=100)
FACTORED, CRACKING = 1.2 * 13 + 1.6 * 15, 3.1 * 250 * 500**2 / 6
holds("member", ENDS | LINE, factored_shear=FACTORED * 3000, end_shear=FACTORED * 2900, service_moment=28 * 4.5e6)
holds("member", ENDS | LINE, anchored_length=min(np.roots([FACTORED / 2, -FACTORED * 3000, CRACKING])) - 100)
holds("member", ENDS | LINE | dict(live_load=1), factored_shear=1.4 * 13 * 3000, aci_factored_moment=1.4 * 13 * 4.5e6)
BALCONY = ENDS | LINE | dict(support="cantilever", span=2000, frp_end=1800, top_steel_area=800)
holds("member", BALCONY, anchored_length=(2 * CRACKING / FACTORED) ** 0.5 - 200, end_shear=FACTORED * 200)

# member: a propped span, and what limits the load. Self-weight is 3 N/mm.
PROPPED = WEB | dict(
    support="propped", span=5000, shear_span=1500, service_load=80e3, unit_weight=0, top_steel_area=600
)
holds("member", PROPPED | dict(bending=["hogging", "sagging"]), service_moment=[63e6, 41.1e6])
STIFF = PROPPED | dict(concrete_modulus=2e13 / (250 * 500**3 / 12), rupture_modulus=100)
holds("member", STIFF | dict(bending=["hogging", "sagging"]), deflection=[3.3281] * 2)
M_N = 3 * D19 * 420 * (450 - 3 * D19 * 420 / (1.7 * 25 * 250))
SHORT = WEB | dict(stirrup_area=0, span=6000, shear_span=[1000, 2500])
holds("member", SHORT, load_capacity=[2 * 95625 - 18000, (M_N - 13.5e6) / 1250], load_limited_by=[2, 0])
holds("member", SHORT | dict(stirrup_area=None), load_capacity=(M_N - 13.5e6) / np.array([500, 1250]))
holds(
    "member",
    PROPPED | dict(bending=["sagging", "hogging"]),
    load_limited_by=[1, 1],
    cracking_load=[CRACKING / 787.5] * 2,
)
holds("member", one(BEAMS, 2), 0.04, peak_deflection=50)

# ferrocement: the composite.
holds("ferrocement", PLAIN, v_f=0.020106, longitudinal_fraction=0.010053, specific_surface=0.040212)
holds("ferrocement", PLAIN, composite_modulus=29448, shear_modulus=11432, cracked_modulus=388.76)
holds("ferrocement", PLAIN, naaman_shah_modulus=30010.6, naaman_shah_cracked_modulus=2010.6)
holds("ferrocement", PLAIN, first_crack_stress=3.9860, composite_yield_stress=4.5239)
holds("ferrocement", PLAIN, composite_tensile_strength=5.5292, composite_compressive_strength=29.152)
holds("ferrocement", PLAIN, flexural_crack_stress_by_volume=5.3004, flexural_crack_stress_by_surface=14.968)
holds("ferrocement", PLAIN, maximum_crack_spacing=48.337, crack_spacing=23.314)
holds("ferrocement", PLAIN | dict(first_crack_method="mixture"), first_crack_stress=3.1551)
TURNED = PLAIN | dict(mesh_angle=45, tension_strain=1e-4, shear_strain=1e-4, other_modulus=20000, other_share=0.25)
holds("ferrocement", TURNED, composite_modulus=28442, shear_modulus=12437, longitudinal_fraction=0.35 * 0.020106)
holds("ferrocement", TURNED, elastic_stress=2.8442, shear_stress=1.2437, projected_fraction=0.010053)
holds("ferrocement", TURNED, mixed_modulus=0.75 * 28442 + 0.25 * 20000)
HEXAGONAL = MORTAR | WIRE | dict(v_f=0.02, mesh_type="hexagonal")
holds("ferrocement", HEXAGONAL, composite_modulus=29493, composite_tensile_strength=4.1250)
holds("ferrocement", HEXAGONAL, composite_compressive_strength=28.857)
CUT = PLAIN | dict(wire_length=2 * 550 / (2 * 4.8))  # twice the critical length
holds("ferrocement", CUT, length_efficiency=0.75, composite_yield_stress=0.75 * 4.5239)
holds("ferrocement", PLAIN | dict(wire_length=20), fibre_orientation=0.25)
DEFAULTS = dict(fc=25, age_days=14, v_f=0.02, wire_diameter=1)
holds("ferrocement", DEFAULTS, concrete_strength=22, concrete_modulus=4700 * 22**0.5, rupture_modulus=0.62 * 22**0.5)
holds("ferrocement", DEFAULTS, first_crack_stress=0.5 * 22**0.5 + 24.52 * 0.04)
# The table of typical meshes, along, at 45° and across.
for kind, fy, moduli, shares in [
    ("welded", 450, [200e3, 200e3, 200e3], [0.5, 0.35, 0.5]),
    ("woven", 450, [138e3, 151.5e3, 165e3], [0.5, 0.35, 0.5]),
    ("hexagonal", 310, [104e3, 86.5e3, 69e3], [0.375, 0.3, 0.3]),
    ("expanded", 310, [138e3, 103.5e3, 69e3], [0.65, 0.3, 0.2]),
]:
    typical = DEFAULTS | dict(mesh_type=kind, mesh_angle=[0, 45, 90])
    along = 0.02 * np.array(shares)
    holds("ferrocement", typical, composite_yield_stress=fy * along, naaman_shah_cracked_modulus=along * moduli)
holds("ferrocement", DEFAULTS | dict(mesh_type="expanded"), projected_fraction=0.65 * 0.02)

# ferrocement: corrosion.
holds("ferrocement", COUPON, corrosion_rate=0.020278, mass_loss_rate=4.3149, yearly_mass_loss=8.0256)
holds("ferrocement", dict(corrosion_rate=[0.13, 0.131, 1.3, 1.31]), corrosion_class=[0, 1, 1, 2])
CORRODED = PLAIN | dict(corrosion_rate=0.01, exposure_years=10)
holds("ferrocement", CORRODED, remaining_diameter=0.8, composite_tensile_strength=5.5292 * 0.8**2)

# ferrocement: flexure. Self-weight is 0.06 N/mm, and each newton of load adds 100 N·mm.
holds("ferrocement", PLAIN, moment_capacity=1.2213e5, neutral_axis=0.15161 * 25, failure_mode="rupture")
holds("ferrocement", BARS, moment_capacity=2.5688e5, failure_mode="crushing")
holds("ferrocement", MORTAR | WIRE | dict(v_f=0.002), failure_mode="first_crack")
holds("ferrocement", PLAIN, cracking_moment=41521, yield_moment=1.1601e5, ductility=9.4297e-4 / 1.0460e-4)
holds("ferrocement", PLAIN, self_weight_moment=2700, load_capacity=1194.3, cracking_load=388.21)
holds("ferrocement", PLAIN | dict(mesh_layers=2, band_thickness=8), band_moment=1.3496e5)
STRAINED = PLAIN | dict(tension_strain=0.001)
holds("ferrocement", STRAINED, state_moment=93009, state_curvature=6.0485e-5, state_case="2_cracked")

# A strip that fails as it cracks is elastic to its peak, where its face is at the stress of first crack.
BRITTLE = MORTAR | WIRE | dict(v_f=1e-6, unit_weight=0)
holds("ferrocement", BRITTLE, 1e-3, peak_deflection=23 / 216 * 600**2 * 3.0 / 28000 / 12.5)

# ferrocement: service. At 80,000 N·mm the cracked axis is at 5.1599 and the outer mesh at 368.48 MPa.
LOADED = PLAIN | dict(service_moment=80000)
MEAN_WIDTH = 368.48 / 2e5 * 1.1781 * 23.314
holds("ferrocement", LOADED, uncracked_stiffness=3.9322e9, cracked_stiffness=7.3123e8, deflection=2.0700)
holds("ferrocement", LOADED, mesh_stress=368.48, steel_stress=368.48, stress_ratio=368.48 / 450, service_load=773)
holds("ferrocement", PLAIN | dict(stress_ratio=368.48 / 450), service_moment=80000)
holds("ferrocement", LOADED | dict(cycles=[0, 1e6]), crack_width=[MEAN_WIDTH, MEAN_WIDTH * GROWTH])
holds("ferrocement", LOADED | dict(cycles=1e4, min_load_ratio=0.5), fatigue_damage=1e-3 * (184.24 / 58.5) ** 3)
holds("ferrocement", LOADED | dict(cycles=1e4, min_load_ratio=0.9), fatigue_damage=1e-3 * (36.848 / 58.5) ** 5)
holds("ferrocement", BARS | dict(service_moment=150000), steel_stress=281.14 * (15 - 8.3453) / (22 - 8.3453))
# After 1e8 cycles the cracking moment is √0.5 of what it was.
R = 41521 * 0.5**0.5 / 80000
TIRED = LOADED | dict(cycles=1e8, loading="uniform", deflection_method=["aci", "ceb"])
CURVATURES = np.array([1 / (R**3 * 3.9322e9 + (1 - R**3) * 7.3123e8), R / 3.9322e9 + (1 - R) / (0.85 * 7.3123e8)])
holds("ferrocement", TIRED, deflection=5 / 48 * 600**2 * 80000 * CURVATURES)
PULLED = PLAIN | dict(stress_ratio=[420 / 450, 100 / 450])
holds("ferrocement", PULLED, tension_crack_width=[0.063220, 0], tension_crack_width_naaman=[0.12129, 0.0175])

# slab_fatigue: the paper's slab at 234 MPa, whose cracked axis is at 49.422.
CYCLED = SLAB | dict(stress_ratio=0.6)
SLAB_MOMENT = 283.64 * 234 * (170 - 49.422 / 3) * 1000 / 235
holds("slab_fatigue", CYCLED, steel_stress=234, service_moment=SLAB_MOMENT, toughness=48.619)
holds("slab_fatigue", SLAB | dict(service_moment=SLAB_MOMENT), stress_ratio=0.6)
holds("slab_fatigue", CYCLED, initial_crack_depth=2.4, stress_intensity=828.66, life=4.8764e6)
holds("slab_fatigue", CYCLED | dict(cycles=3e6), crack_depth=3.8932, crack_width=0.20483, crack_width_published=0.20194)
holds("slab_fatigue", CYCLED | dict(cycles=[0, 1e6]), opening_factor_published=[1.0328, 0.8222 * 1e6**0.0167])
holds("slab_fatigue", SLAB | dict(stress_ratio=[0.1, 0.2]), opening_factor_published=[1.0260, 1.0319])
holds("slab_fatigue", CYCLED, 3e-4, crack_width_gergely_lutz=0.2413, crack_width_frosch=0.3375)
holds("slab_fatigue", CYCLED, 3e-4, crack_width_eurocode=0.1653)
holds("slab_fatigue", SLAB | dict(stress_ratio=1), 4e-3, initiation_depth=13.7)  # the least of 13.7 to 35.3

# concrete.
holds("concrete", dict(fc=25, pyrophyllite_pct=15, pyrophyllite_efficacy=0.5), concrete_strength=25 * 1.21)
holds("concrete", dict(fc=25, code=["aci318", "sni2002"]), concrete_modulus=23500, rupture_modulus=[3.1, 3.5])
holds("concrete", dict(age_days=[1.5, 3, 7, 14, 21, 28, 90]), age_factor=[0.23, 0.46, 0.70, 0.88, 0.96, 1, 1])
holds("concrete", dict(water_cement_ratio=[0.4, 0.5, 0.6]), abrams_strength=[42.003, 34.117, 27.712])
holds("concrete", dict(fc=20, strain=[0.001, 0.002, 0.0029, 0.0038, 0.00381]), stress=[15, 20, 18.5, 17, 0])
holds("concrete", dict(feret_constant=270, cement_volume=0.1, water_volume=0.18, air_volume=0.02), feret_strength=30)


@pytest.mark.parametrize(("model", "inputs", "name", "expected", "rel"), REFERENCES)
def test_output(model, inputs, name, expected, rel):
    if isinstance(expected, str):
        expected = MODELS[model].outputs[name].choices.index(expected)
    assert bound(model, inputs).value(name) == approx(expected, rel=rel)


@pytest.mark.parametrize("model", MODELS)
def test_every_output_has_a_reference(model):
    held = {reference.values[2] for reference in REFERENCES if reference.values[0] == model}
    assert set(MODELS[model].outputs) - held == {"flags"}  # which test_model_flags.py holds
