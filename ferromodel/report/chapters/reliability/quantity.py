"""β of one limit state as a quantity over the grid, which the findings and the figures both tell of."""

import xarray as xr

from ferromodel.engine.store import compact
from ferromodel.probability.limit_state import Status
from ferromodel.report import labels, look, slices, wording
from ferromodel.report.quantities import Quantity, past_its_end, unchecked_note
from ferromodel.report.wording import tr


def reliability_quantity(results: xr.DataTree, limit_state: str | None) -> Quantity:
    data = labels.group(results, "reliability")
    state = slices.choose(data, "limit_state", limit_state)
    data = data.sel(limit_state=state)
    title = f"{wording.meaning('beta', 'Reliability index β')}: {wording.state(state)}{unchecked_note(data)}"
    imprecise = compact(data["status"]) == Status.IMPRECISE
    statuses = data["status"] if look.current().flags else None
    target = float(data["target_beta"])
    return Quantity(data["beta"], title, statuses, tr("see status"), target, True, imprecise, past_its_end(results))
