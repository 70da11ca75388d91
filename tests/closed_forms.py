"""Tiny studies whose every result can be worked out by hand, for the tests of the report."""

import numpy as np
from support import STANDARD

PAIR = {"a": STANDARD, "b": STANDARD}

# β = k + m, since 0.6² + 0.8² = 1. The importance factors are 0.36 and 0.64.
PLANE = {
    "grid": {"k": [3, 1, 4], "m": [0.25, 0]},
    "random": PAIR,
    "limit_states": {"g": "k + m - 0.6*a - 0.8*b"},
    "reliability": {"target_beta": 3.1},
}

# The mean is 10 k and the deviation 2 k.
SCATTERED = {
    "grid": {"k": [3, 1, 2]},
    "random": {"a": {"dist": "normal", "mean": 10, "std": 2}},
    "outputs": {"y": "k * a"},
    "uncertainty": {"samples": 2**14},
}

# The variances of the terms are 1, 4, k² and 0.
ADDITIVE = {
    "grid": {"k": [3, 4, 5]},
    "random": dict.fromkeys("abcd", STANDARD),
    "outputs": {"y": "a + 2*b + k*c + 0*d"},
    "sensitivity": {"samples": 2**12},
}

# β = 10 − 8 φ + shift. Least squares to 3 gives φ = 1, and β = 2 and 4.
FACTORED = {
    "inputs": {"phi": 1.125},
    "grid": {"shift": [2, 0]},
    "random": {"a": STANDARD},
    "limit_states": {"g": "10 - 8*phi + shift - a"},
    "calibration": {"factors": {"phi": [0.5, 1.5]}, "target_beta": 3},
}

# β = size − load. A target of 2.5 needs a size of 4 and of 5, and no size carries the last load.
SIZED = {
    "grid": {"size": [3, 4, 5, 6], "load": [1, 2, 5]},
    "random": {"a": STANDARD},
    "limit_states": {"g": "size - load - a"},
    "design": {"choose": ["size"], "minimize": "10 * size", "checks": {"fits": "size <= 5.5"}, "target_beta": 2.5},
}

RATIOS = np.array([1.1, 0.9, 1.3, 1.2])


def table(folder, **columns):
    rows = [columns, *zip(*columns.values(), strict=True)]
    (folder / "t.csv").write_text("\n".join(",".join(map(str, row)) for row in rows), encoding="utf-8")
    return folder / "t.csv"


def specimens(folder, ratios=RATIOS, x=None, **columns):
    """Specimens whose prediction is 10 x, and whose measurement is that times their ratio."""
    x = np.arange(1, len(ratios) + 1) if x is None else np.array(x)
    tests = {"file": table(folder, x=x, m=10 * x * ratios, **columns), "measured": {"y": "m"}}
    if "lab" in columns:
        tests["group"] = "lab"
    return {"inputs": {"x": 1}, "outputs": {"y": "10 * x"}, "tests": tests}


def fitted(folder):
    """Three laboratories whose k is 1, 2 and 4. The fit is their geometric mean, 2.

    Without each in turn it is √8, 2 and √2, which leaves the ratios HELD_OUT.
    """
    study = specimens(folder, np.repeat([1, 2, 4], 2), lab=list("AABBCC"))
    study["tests"]["fit"] = {"k": [0.5, 8]}
    return study | {"inputs": {"x": 1, "k": 1}, "outputs": {"y": "10 * k * x"}}


HELD_OUT = np.repeat([8**-0.5, 1, 8**0.5], 2)


def material(folder):
    """Five strengths with a mean of 30 MPa and a deviation of √10 MPa."""
    strengths = table(folder, f=[26, 32, 30, 28, 34])
    return {"model": "concrete", "random": {"fc": {"dist": "normal", "file": strengths, "column": "f"}}}


def block_moment(area, fy=400, fc=30, width=200, depth=350):
    """Whitney's capacity of a beam whose steel yields, in kN·m."""
    force = area * fy
    return force * (depth - force / (1.7 * fc * width)) / 1e6


BEAMS = {
    "model": "member",
    "inputs": {"width": 200, "height": 400, "depth": 350, "fy": 400, "fc": 30},
    "grid": {"steel_area": [900, 600]},
    "sweep": {"outputs": ["moment_capacity", "failure_mode"]},
}
