"""The figure of a calibration of partial factors."""

import xarray as xr
from matplotlib.axes import Axes

from ferromodel.engine.store import compact
from ferromodel.report import labels, slices, wording
from ferromodel.report.figures import canvas
from ferromodel.report.look import in_its_look
from ferromodel.report.quantities import unchecked_note
from ferromodel.report.wording import tr

_MOST_LINES = 40
_AFTER = "beta_after"


def _stage_label(stage: str, factors: xr.DataArray) -> str:
    values = zip(factors["factor"].values, factors.values, strict=True)
    return "\n".join(
        [
            stage,
            *(
                tr("{name} = {value:.3g}", name=canvas.plain(wording.name(name), 24), value=value)
                for name, value in values
            ),
        ]
    )


@in_its_look
def calibration(results: xr.DataTree, *, x: str | None = None, ax: Axes | None = None) -> Axes:
    """β before and after in every design situation, along one axis.

    Parameters
    ----------
    results : xarray.DataTree
        What `run` or `open_results` gives.
    x : str, optional
        The axis of the grid to draw along. Default: one that changes the values much.
    ax : matplotlib.axes.Axes, optional
        Where to draw. Default: a new figure.

    Returns
    -------
    matplotlib.axes.Axes
    """
    data = labels.group(results, "calibration")
    x = canvas.shared_x(ax, x, data["beta_after"].dims or ["situation"])
    x = None if x == "situation" and not data["beta_after"].ndim else x
    ax = canvas.new(ax)
    after = compact(data["beta_after"])
    slices.positions(data["beta_after"], None, x)  # refuses an x that is no axis
    x = x or next(iter(slices.by_effect(after, slices.middle(after))), None)
    first = 2 * sum(line.get_gid() == _AFTER for line in ax.lines)  # so that an overlaid figure has its own colours
    for stage, beta, factors, look in (
        (tr("before"), data["beta_before"], data["start"], canvas.style(first + 1)),
        (tr("after"), data["beta_after"], data["value"], canvas.style(first)),
    ):
        beta = beta.sortby(x).transpose(x, ...) if x else beta.expand_dims(situation=[tr("all")])
        places = canvas.x_positions(ax, beta[beta.dims[0]])
        y = beta.values.reshape(len(beta), -1)
        curves = ax.plot(places, y[:, slices.thinned(y.shape[1], _MOST_LINES)], **look)
        curves[0].set_label(_stage_label(stage, factors))
    curves[0].set_gid(_AFTER)
    for name in data["factor"].values if "value_lower" in data else ():
        lower, upper = (float(data[key].sel(factor=name)) for key in ("value_lower", "value_upper"))
        if lower < upper:
            ends = {"name": canvas.plain(wording.name(name), 24), "lower": lower, "upper": upper}
            ax.plot([], [], " ", label=tr("95 % interval of {name}:\n{lower:.3g} to {upper:.3g}", **ends))
    canvas.target_line(ax, data.attrs["target_beta"])
    canvas.legend(ax)
    title = tr("Calibration for {state}", state=wording.state(data.attrs["limit_state"]))
    title += unchecked_note(data)
    if others := [wording.name(dim) for dim in after.dims if dim != x]:
        title += tr("; one line for each {names}", names=" × ".join(others))
    if y.shape[1] > _MOST_LINES:
        title += tr(" ({shown} of {total:,} drawn)", shown=_MOST_LINES, total=y.shape[1])
    return canvas.finish(
        ax, title, "", labels.axis_label(data[x]) if x else tr("Design situation"), tr("Reliability index β")
    )
