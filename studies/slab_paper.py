"""The tables of Soehardjono, Raka and Suprobo (2004), and their arithmetic with its slips.

The slips stay here, out of the model: a mistyped exponent in table 1, a step that breaks down in tables 2 and 3,
and a steel ratio in the fits that is not the slab's.
"""

import numpy as np
from scipy.optimize import brentq, minimize_scalar

from ferromodel.mechanics import fracture

AREA, SPACING, HEIGHT, DEPTH, FC, MODULUS, FY = 283.64, 235.0, 200.0, 170.0, 35.0, 210000.0, 390.0
# f_s, a, x, l_p, M_F
TABLE_1 = [
    (29.33, 1.67, 16.8, 0, 12871626), (39, 1.92, 17.2, 45, 11943215), (58.5, 2.20, 18.1, 89, 11442253),
    (78, 2.33, 19.0, 111, 11629203), (97.5, 2.39, 19.9, 124, 12089081), (107.25, 2.39, 20.3, 129, 12374089),
    (117, 2.40, 20.8, 133, 12683179), (126.75, 2.39, 21.2, 136, 13010520), (156, 2.35, 22.5, 142, 14065563),
    (195, 2.27, 24.3, 147, 15567766), (234, 2.18, 26.1, 150, 17120294), (273, 2.09, 27.9, 152, 18693454),
    (312, 2.01, 29.7, 153, 20272476), (351, 1.93, 31.4, 153, 21849209), (390, 1.86, 33.2, 153, 23418798),
]  # fmt: skip
# By f_s: the crack depth after 1, 10, 100, ... cycles and at the end, and the cycles at the end.
TABLES_2_AND_3 = {39: ([1.92] * 8 + [1.98, 3.33, 6.74], 1340887500), 390: ([2.40] * 4 + [2.41, 2.52, 5.09], 660341)}


def first_depth(stress: float) -> float:
    """a_0 as the paper takes it: from table 1 at its two lowest stress ratios, and 2.40 above."""
    return {39: 1.92, 78: 2.33}.get(round(stress), 2.40)


def initiation(stress: float) -> tuple[float, float, float, float]:
    """A row of table 1, with ξ × 2.5 typed for ξ^2.5 in both shape factors."""
    strip, toughness = fracture.SlabStrip(AREA, SPACING, HEIGHT, DEPTH, FC, MODULUS, stress), fracture.toughness(FC, 20)

    def driving(a: float) -> float:
        xi = a / HEIGHT
        slip = 2.5 * xi - xi**2.5
        shapes = fracture.bending_shape(xi) + 6 * 12.97 * slip, fracture.force_shape(xi) + 18.70 * slip
        return fracture.fracture_moment(strip, toughness, *shapes)

    a = brentq(lambda a: driving(a) - fracture.resisting_state(strip, a)[0], 0.5, 5)
    return a, *map(float, fracture.resisting_state(strip, a)[1:]), driving(a)


def growth(stress: float) -> fracture.Growth:
    return fracture.Growth(float(stress), HEIGHT, first_depth(stress) / HEIGHT, 1 - DEPTH / HEIGHT)


def stepped(stress: float) -> list[tuple[float, float, float]]:
    """Cycles, crack depth and mid-step ξ, a decade at a time, until a decade has no root."""
    a, done, rows = first_depth(stress), 0.0, []
    for goal in 10.0 ** np.arange(12):

        def cycles(step: float, a: float = a) -> float:
            return step / fracture.growth_rate(growth(stress), (a + step / 2) / HEIGHT)

        longest = minimize_scalar(lambda step: -cycles(step), bounds=(0, 3 * a), method="bounded").x
        last = cycles(longest) < goal - done
        step = longest if last else brentq(lambda s, n=goal - done: cycles(s) - n, 0, longest, xtol=1e-18)
        done += cycles(step)
        rows.append((done, a + step, (a + step / 2) / HEIGHT))
        a += step
        if last:
            break
    return rows


def width(stress: float, xi: float, steel_ratio: float = 0.0081) -> float:
    """The crack width, by default with the steel ratio that the fits imply."""
    return float(fracture.crack_width(stress, AREA / SPACING, steel_ratio, FC, MODULUS, xi))


def fit(stress: float) -> tuple[float, float, float, float, float]:
    """w_0, A, p, B and g, from curves through the last two steps."""
    (n1, _, xi1), (n2, _, xi2) = stepped(stress)[-2:]
    p = np.log(width(stress, xi2) / width(stress, xi1)) / np.log(np.log10(n2) / np.log10(n1))
    g = np.log(fracture.opening_factor(xi2 - xi1)) / np.log(n2 / n1)
    first = width(stress, first_depth(stress) / HEIGHT)
    return first, width(stress, xi2) / np.log10(n2) ** p, p, fracture.opening_factor(xi2) / n2**g, g
