"""One member's outputs and flags in words, and which member the results beside a design describe."""

from collections.abc import Iterator

import xarray as xr

from ferromodel.faults import joined
from ferromodel.report import labels, wording
from ferromodel.report.quantities import main_outputs


def values_of(results: xr.DataTree, member: xr.Dataset, first: bool = True) -> str:
    """Such as "The moment capacity is 105.3 kN·m and the crack width is 0.2 mm". Nothing if there are no outputs."""
    arrays = [member[name] for name in main_outputs(results)]
    values = [
        f"{wording.named_in_a_sentence(array, first=first and i == 0)} is "
        f"{labels.quantity(array.item(), labels.unit_of(array))}"
        for i, array in enumerate(arrays)
    ]
    return joined(values) if values else ""


def of_the_choice(results: xr.DataTree, member: xr.Dataset) -> Iterator[str]:
    if values := values_of(results, member, first=False):
        yield f"In that member, {values}."
    if "failure_mode" in member and labels.is_coded(mode := member["failure_mode"]) and mode.item() >= 0:
        yield f"Its capacity is ended by {labels.word(mode, mode.item()).replace('_', ' ')}."
    if "flags" in member:
        names = member["flags"].attrs["flag_meanings"].split()
        if raised := [name for bit, name in enumerate(names) if member["flags"].item() >> bit & 1]:
            yield f"It is flagged {joined(raised)}."


def before_the_design(results: xr.DataTree) -> str:
    """Where a design sizes an input, the words that must open a finding about the member as it was written."""
    if "design" not in results.children:
        return ""
    sized = set(results["design"].attrs["chosen"].split()) - set(results.attrs["axes"].split())
    for name, value, unit, *_ in labels.listed(results, "inputs"):
        if name in sized:
            return f"Before the design, with {name} = {labels.quantity(float(value), unit)}: "
    return "Before the design: " if sized else ""
