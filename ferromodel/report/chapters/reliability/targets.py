"""The limit states taken together: where every target is met, which governs, and whose scatter costs most."""

from collections.abc import Iterator

import numpy as np
import xarray as xr

from ferromodel.engine.store import compact
from ferromodel.faults import joined
from ferromodel.probability.limit_state import Status, meets
from ferromodel.report import slices, wording
from ferromodel.report.chapters.shared.places import in_words, region_inside
from ferromodel.report.labels import number
from ferromodel.report.quantities import past_its_end, unchecked_note


def _per_cell(results: xr.DataTree, key: str) -> xr.DataArray:
    return compact(results["reliability"].dataset[key])


def _cells(results: xr.DataTree, mask: xr.DataArray) -> int:
    sizes = results["sweep"].dataset.sizes
    return int(mask.sum()) * int(
        np.prod([sizes[axis] for axis in results.attrs["axes"].split() if axis not in mask.dims])
    )


def where_all_are_met(results: xr.DataTree) -> Iterator[str]:
    targets = results["reliability"].dataset["target_beta"].dropna("limit_state")
    if not targets.size:
        return
    betas, statuses = (_per_cell(results, key).sel(limit_state=targets["limit_state"]) for key in ("beta", "status"))
    by_beta = meets(betas, statuses, targets).all("limit_state")
    passes = (by_beta & ~past_its_end(results)).compute()
    count, total = _cells(results, passes), _cells(results, xr.DataArray(True))
    subject = "Every target β is met at once" if targets.size > 1 else f"The target β of {targets.item():g} is met"
    subject += unchecked_note(results["reliability"])
    if total == 1:
        missed = "Not every target β is met" if targets.size > 1 else f"The target β of {targets.item():g} is not met"
        sentence = f"{subject}." if count else f"{missed}{unchecked_note(results['reliability'])}."
    elif count in (0, total):
        sentence = f"{subject} in {'all' if count else 'none'} of the {total:,} cells."
    else:
        sentence = f"{subject} in {count:,} of {total:,} cells"
        region, size = region_inside(passes)
        sentence += f"{', those' if size == passes.sum() else ', among them all'} with {region}." if region else "."
    if spent := _cells(results, by_beta & past_its_end(results)):
        sentence += f" In {spent:,} more, β reaches the target, but the member is past its fatigue life or capacity."
    yield sentence


def _shortfalls(results: xr.DataTree) -> xr.DataArray:
    """β less its target, or plain β unless every limit state has one."""
    targets = results["reliability"].dataset["target_beta"]
    return _per_cell(results, "beta") - (targets if targets.notnull().all() else 0)


def _governing_shares(results: xr.DataTree) -> dict[str, float]:
    """The share of the cells in which each limit state governs, the largest first."""
    shortfalls = _shortfalls(results).fillna(np.inf)
    worst = shortfalls.argmin("limit_state")
    assert isinstance(worst, xr.DataArray)
    shares = {str(state): float((worst == i).mean()) for i, state in enumerate(shortfalls["limit_state"].values)}
    return {state: share for state, share in sorted(shares.items(), key=lambda pair: -pair[1]) if share}


def what_governs(results: xr.DataTree) -> Iterator[str]:
    shares = _governing_shares(results)
    state = next(iter(shares))
    betas = _per_cell(results, "beta").sel(limit_state=state)
    lowest = slices.extreme(betas)
    beta = float(betas.isel(lowest))
    if np.isnan(beta):
        yield f"No β was found for {wording.state(state)}; see the warnings."
        return
    status = Status(int(_per_cell(results, "status").sel(limit_state=state).isel(lowest)))
    value = "at least " * (status == Status.NO_FAILURE) + (f"{beta:.2f}" if np.isfinite(beta) else number(beta))
    value += unchecked_note(results["reliability"]) + (
        "" if status == Status.OK else f" (status {status.name.lower()})"
    )
    sentence = f"β for {wording.state(state)} is {value}."
    if lowest:
        sentence = f"The lowest β for {wording.state(state)} is {value}, at {in_words(betas, lowest)}."
    if len(shares) > 1:
        parts = joined(f"{wording.state(name)} in {100 * share:.3g} %" for name, share in shares.items())
        sentence = f"The limit state that governs is {parts} of the cells. {sentence}"
    elif results["reliability"].dataset.sizes["limit_state"] > 1:
        sentence = f"The limit state {wording.state(state)} governs{' everywhere' * bool(lowest)}. {sentence}"
    yield sentence


def uncertainty_worth_reducing(results: xr.DataTree) -> Iterator[str]:
    state = next(iter(_governing_shares(results)))
    importance = _per_cell(results, "importance").sel(limit_state=state)
    axes = [dim for dim in importance.dims if dim != "parameter"]
    if importance.size < 2 or not importance.notnull().any():
        return
    shares = importance.mean(axes).compute()
    first, *others = np.argsort(-shares.values, kind="stable")
    names = [wording.in_a_sentence(name) for name in shares["parameter"].values]
    sentence = (
        f"The uncertainty most worth reducing is that of {names[first]}. It has {100 * shares.values[first]:.0f} % "
        f"of the importance for {wording.state(state)}{' over the cells' * bool(axes)}"
    )
    yield sentence + (f", and {names[others[0]]} has {100 * shares.values[others[0]]:.0f} %." if others else ".")
