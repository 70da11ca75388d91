"""The figure of a calibration of partial factors."""

import xarray as xr
from matplotlib.axes import Axes

from ...engine.store import compact
from .. import labels, slices
from ..quantities import unchecked_note
from . import canvas

_MOST_LINES = 40


def _stage_label(stage: str, factors: xr.DataArray) -> str:
    values = zip(factors["factor"].values, factors.values, strict=True)
    return "\n".join([stage, *(f"{canvas.plain(name, 16)} = {value:.3g}" for name, value in values)])


def calibration(results: xr.DataTree, *, x: str | None = None, ax: Axes | None = None) -> Axes:
    """β before and after in every design situation, along one axis."""
    data = labels.group(results, "calibration")
    ax = canvas.new(ax)
    after = compact(data["beta_after"])
    slices.positions(data["beta_after"], None, x)  # refuses an x that is no axis
    x = x or next(iter(slices.by_effect(after, slices.middle(after))), None)
    for stage, factors, look in (("before", data["start"], canvas.style(1)), ("after", data["value"], canvas.style(0))):
        beta = data[f"beta_{stage}"]
        beta = beta.sortby(x).transpose(x, ...) if x else beta.expand_dims(situation=["all"])
        places = canvas.x_positions(ax, beta[beta.dims[0]])
        y = beta.values.reshape(len(beta), -1)
        curves = ax.plot(places, y[:, slices.thinned(y.shape[1], _MOST_LINES)], **look)
        curves[0].set_label(_stage_label(stage, factors))
    for name in data["factor"].values if "value_lower" in data else ():
        lower, upper = (float(data[key].sel(factor=name)) for key in ("value_lower", "value_upper"))
        if lower < upper:
            ax.plot([], [], " ", label=f"95 % interval of {canvas.plain(name, 16)}:\n{lower:.3g} to {upper:.3g}")
    canvas.target_line(ax, data.attrs["target_beta"])
    canvas.legend(ax)
    title = f"Calibration for {data.attrs['limit_state']}{unchecked_note(results, 'calibration')}"
    if others := [str(dim) for dim in after.dims if dim != x]:
        title += f"; one line for each {' and '.join(others)}"
    if y.shape[1] > _MOST_LINES:
        title += f" ({_MOST_LINES} of {y.shape[1]:,} drawn)"
    return canvas.finish(ax, title, "", labels.axis_label(data[x]) if x else "Design situation", "Reliability index β")
