"""The force in each kind of part, and its moment about the compression face, for an axis at `c` and a curvature `k`.

Every part is integrated exactly. Each law is written once: the kernel compiles it, and it also runs on arrays.
"""

from typing import Any

import numpy as np
from numba.extending import overload

from .arrays import Array
from .compiling import inlined


def _clip(value: Array, low: Array, high: Array) -> Array:
    return np.minimum(np.maximum(value, low), high)


@overload(_clip, jit_options={"forceinline": True})
def _clip_compiled(value: Array, low: Array, high: Array) -> Any:
    """Without NumPy's tests for NaN, which the kernel never meets."""

    def clip(value: Array, low: Array, high: Array) -> Array:
        value = value if value > low else low
        return value if value < high else high

    return clip


@inlined
def block(strip: Any, strength: Array, block_depth: Array, c: Array) -> tuple[Array, Array]:
    """0.85 f down to β_1 c."""
    bottom = _clip(block_depth * c, strip.top, strip.bottom)
    force = -0.85 * strength * strip.width * (bottom - strip.top)
    return force, force * (strip.top + bottom) / 2


@inlined
def parabola(strip: Any, strength: Array, slope: Array, c: Array) -> tuple[Array, Array]:
    """f (2 η − η²), where η is `slope` times the height above the axis."""
    far = _clip(c - strip.top, 0.0, np.inf)
    near = _clip(c - strip.bottom, 0.0, np.inf)
    scale = -strength * strip.width * slope
    force = scale * (far * far * (1 - slope * far * (1 / 3)) - near * near * (1 - slope * near * (1 / 3)))
    about_axis = scale * (far * far * far * (2 / 3 - slope * far / 4) - near * near * near * (2 / 3 - slope * near / 4))
    return force, force * c - about_axis


@inlined
def _capped(part: Any, elastic: Array) -> Array:
    return _clip(elastic, part.fy * (part.frp - 1), part.fy)


@inlined
def layer(part: Any, c: Array, k: Array) -> tuple[Array, Array]:
    elastic = part.modulus * (k * (part.depth - c) - part.initial_strain)
    stress = _capped(part, elastic)
    force = part.area * (stress + part.hardening * (elastic - stress))
    return force, force * part.depth


@inlined
def band(part: Any, c: Array, k: Array) -> tuple[Array, Array]:
    """The stress is that of the top, then changes evenly between the shares `start` and `end` of the thickness."""
    at_top = part.modulus * (k * (part.top - c) - part.initial_strain_top)
    at_bottom = part.modulus * (k * (part.bottom - c) - part.initial_strain_bottom)
    upper = _capped(part, at_top)
    lower = _capped(part, at_bottom)
    per_stress = 1 / (at_bottom - at_top + 1e-30)
    start = _clip((upper - at_top) * per_stress, 0.0, 1.0)
    end = _clip((lower - at_top) * per_stress, 0.0, 1.0)
    mean = lower - (lower - upper) * (start + end) / 2
    turning = lower / 2 - (lower - upper) * (start * start + start * end + end * end) / 6
    thickness = part.bottom - part.top
    area = part.width * thickness
    return area * mean, area * (mean * part.top + turning * thickness)
