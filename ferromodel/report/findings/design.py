"""The choice in each case, the check that governs it, and whether an independent run agrees."""

from collections.abc import Iterator
from itertools import islice

import numpy as np
import xarray as xr

from .. import labels
from ..labels import number, quantity
from .drawings import Drawing, subjects
from .rows import Row, row

_CASES_IN_SENTENCES = 8
_CASES_IN_ROWS = 1000


def _choice_sentence(case: xr.Dataset, names: list[str], where: str) -> str:
    choice = ", ".join(
        f"{name} = {quantity(case[f'nearest_{name}'].item(), labels.unit_of(case[name]), 5)}" for name in names
    )
    advice = f"choose {choice}." if case["feasible"] else f"no design is feasible. The nearest miss is {choice}."
    return f"For {where}, {advice}" if where else advice[0].upper() + advice[1:]


def _verification_sentence(case: xr.Dataset) -> str:
    states = zip(case["limit_state"].values, case["beta_verified"].values, strict=True)
    betas = ", ".join(f"{state} {number(beta, 3)}" for state, beta in states)
    return f"An independent run {'confirms' if case['verified'] else 'does not confirm'} it (β: {betas})."


def _paragraph(case: xr.Dataset, names: list[str], where: str) -> str:
    check = case["governing"].item()
    margin = float(case["margin"].sel(check=check))
    sentences = [_choice_sentence(case, names, where), f"{check} governs, with a margin of {100 * margin:.1f} %."]
    if "verified" in case and case["feasible"]:
        sentences.append(_verification_sentence(case))
    return " ".join(sentences)


def findings(results: xr.DataTree) -> Iterator[str | Row]:
    design = results["design"].dataset
    feasible = design["feasible"]
    names = design.attrs["chosen"].split()
    for count, positions in enumerate(islice(np.ndindex(feasible.shape), _CASES_IN_ROWS)):
        index = dict(zip(feasible.dims, positions, strict=True))
        case = design.isel(index)
        where = labels.place(design, index)
        for name in names:
            if case[name].dtype.kind == "f":
                yield row("design", name, "chosen", case[name], where)
        if count < _CASES_IN_SENTENCES:
            yield _paragraph(case, names, where)
    if feasible.size > _CASES_IN_SENTENCES:
        yield (
            f"In all, {int(feasible.sum()):,} of {feasible.size:,} cases have a feasible design; "
            "the design table lists them."
        )


def figures(results: xr.DataTree) -> Iterator[Drawing]:
    yield Drawing("feasible_region")
    for state in subjects(results, "design", "limit_state"):
        yield Drawing("cost_beta", state)
