"""The figure of a calibration of partial factors."""

import xarray as xr
from matplotlib.axes import Axes

from ...engine.store import compact
from .. import labels, slices
from . import canvas


def calibration(results: xr.DataTree, *, x: str | None = None, ax: Axes | None = None) -> Axes:
    """β before and after in every design situation, along one axis."""
    data, ax = labels.group(results, "calibration"), canvas.new(ax)
    after = compact(data["beta_after"])
    slices.positions(data["beta_after"], None, x)
    x = x or next(iter(slices.by_effect(after, slices.middle(after))), None)
    for i, stage in enumerate(("before", "after")):
        beta = data[f"beta_{stage}"]
        beta = beta.sortby(x).transpose(x, ...) if x else beta.expand_dims(situation=["all"])
        places, y = canvas.x_positions(ax, beta[beta.dims[0]]), beta.values.reshape(len(beta), -1)
        factors = zip(data["factor"].values, data["value" if i else "start"].values, strict=True)
        label = "\n".join([stage, *(f"{canvas.plain(name, 16)} = {value:.3g}" for name, value in factors)])
        ax.plot(places, y[:, slices.thinned(y.shape[1], 40)], **canvas.style(1 - i))[0].set_label(label)
    canvas.target_line(ax, data.attrs["target_beta"])
    canvas.legend(ax)
    others = [str(dim) for dim in after.dims if dim != x]
    title = f"Calibration for {data.attrs['limit_state']}" + (
        f"; one line for each {' and '.join(others)}" if others else ""
    )
    return canvas.finish(ax, title, "", labels.axis_label(data[x]) if x else "Design situation", "Reliability index β")
