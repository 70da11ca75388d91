"""Each limit state in its least reliable cell, and the one that governs."""

from collections.abc import Iterable, Iterator
from typing import NamedTuple

import numpy as np
import xarray as xr

from ferromodel.engine.store import compact
from ferromodel.probability.limit_state import Status, meets
from ferromodel.report import labels, slices, wording
from ferromodel.report.chapters.shared.chapter import Chapter, FigureKind, Finding, ReliabilityIndex, SideBySide
from ferromodel.report.chapters.shared.drawings import Drawing, free_axes, subjects
from ferromodel.report.chapters.shared.rows import SummaryRow, ends, row
from ferromodel.report.labels import number
from ferromodel.report.quantities import past_its_end, unchecked_note, varying

from . import targets
from .quantity import reliability_quantity


class _Weakest(NamedTuple):
    """A limit state's β over the grid, and all its results in the cell where that is lowest."""

    state: str
    betas: xr.DataArray
    cell: xr.Dataset
    where: str  # empty if β is the same in every cell
    statuses: xr.DataArray
    spent: xr.DataArray  # the cells that are past their fatigue life or capacity
    unchecked: str  # the note on a β that no sampling has checked

    @property
    def beta(self) -> float:
        return float(self.cell["beta"])

    @property
    def target(self) -> float:
        """NaN if there is none."""
        return float(self.cell["target_beta"])

    @property
    def status(self) -> str:
        return labels.word(self.cell["status"], int(self.cell["status"]))


def _weakest(results: xr.DataTree, state: str) -> _Weakest:
    betas = varying(reliability_quantity(results, state))
    lowest = slices.extreme(compact(betas))
    first_cell = dict.fromkeys(betas.dims, 0)
    cell = results["reliability"].dataset.sel(limit_state=state).isel(first_cell | lowest).compute()
    statuses = results["reliability"].dataset["status"].sel(limit_state=state)
    return _Weakest(
        state,
        betas,
        cell,
        labels.place(betas, lowest),
        statuses,
        past_its_end(results),
        unchecked_note(results["reliability"]),
    )


def _rows(weakest: _Weakest) -> list[SummaryRow]:
    notes = [weakest.where]
    if weakest.status != "ok":
        notes.append(weakest.status)
    if weakest.unchecked:
        notes.append("unchecked")
    note = "; ".join(filter(None, notes))
    lowest, *highest = ends("reliability", f"beta {weakest.state}", weakest.betas)
    pf = row("reliability", f"pf {weakest.state}", "highest" if weakest.where else "value", weakest.cell["pf"], note)
    if weakest.unchecked:
        highest = [end._replace(where=f"{end.where}; unchecked") for end in highest]
    return [lowest._replace(where=note), *highest, pf]


def _beta_sentence(weakest: _Weakest) -> str:
    beta = f"{weakest.beta:.2f}" if np.isfinite(weakest.beta) else number(weakest.beta)
    pf = number(float(weakest.cell["pf"]), 2)
    if weakest.cell["status"] == Status.NO_FAILURE:
        beta = f"at least {beta}"
        detail = f"pf ≤ {pf}"
    else:
        detail = f"pf = {pf}"
    if weakest.status != "ok":
        detail += f"; status {weakest.status}"
    if weakest.unchecked:
        detail += "; unchecked by sampling"
    if weakest.where:
        return f"The lowest β for {weakest.state} is {beta} ({detail}), at {weakest.where}."
    return f"β for {weakest.state} is {beta} ({detail})."


def _importance_sentence(cell: xr.Dataset) -> str:
    first = int(cell["importance"].values.argmax())
    return f"There, {cell['parameter'].values[first]} matters most ({100 * float(cell['importance'][first]):.0f} %)."


def _target_sentence(weakest: _Weakest) -> str:
    betas, target = weakest.betas, weakest.target
    by_beta = meets(betas, weakest.statuses, target)
    met = int((by_beta & ~weakest.spent).sum())
    imprecise = int((betas >= target).sum() - by_beta.sum())
    spent = int(by_beta.sum()) - met
    subject = f"By that unchecked β, the target of {target:g}" if weakest.unchecked else f"The target of {target:g}"
    if betas.size > 1:
        sentence = f"{subject} is met in {met:,} of {betas.size:,} cells."
        if spent:
            sentence += f" In {spent:,} more, the member is past its fatigue life or capacity."
        return f"{sentence} In {imprecise:,} more, β is too imprecise to count." if imprecise else sentence
    if spent:
        return f"{subject} does not count as met, as the member is past its fatigue life or capacity."
    if imprecise:
        return f"{subject} is not shown to be met, as β is imprecise."
    return f"{subject} is {'met' if met else 'not met'}."


def _paragraph(weakest: _Weakest) -> str:
    if np.isnan(weakest.beta):
        return f"No β was found for {weakest.state}; see the warnings."
    sentences = [_beta_sentence(weakest)]
    if weakest.cell["importance"].notnull().any():
        sentences.append(_importance_sentence(weakest.cell))
    if np.isfinite(weakest.target):
        sentences.append(_target_sentence(weakest))
    return " ".join(sentences)


def _governing_sentence(solved: list[_Weakest]) -> str:
    if all(np.isfinite(weakest.target) for weakest in solved):
        governing = min(solved, key=lambda weakest: weakest.beta - weakest.target)
        return f"The limit state {governing.state} governs: its lowest β stands worst against its target."
    governing = min(solved, key=lambda weakest: weakest.beta)
    return f"The limit state {governing.state} governs: it has the lowest β."


class ReliabilityChapter(Chapter):
    group = "reliability"
    figures_place = 5
    side_by_side = SideBySide("limit_state", ("beta", "pf", "pf_error", "status"), {"beta": "β for"}, on_the_grid=True)

    def findings(self) -> Iterator[Finding]:
        states = [_weakest(self.results, state) for state in self.data["limit_state"].values]
        solved = [weakest for weakest in states if not np.isnan(weakest.beta)]
        if len(solved) > 1:
            yield _governing_sentence(solved)
        for weakest in states:
            yield _paragraph(weakest)
            yield from _rows(weakest)

    def answer(self) -> Iterable[str]:
        return () if "design" in self.results.children else targets.where_all_are_met(self.results)

    def what_governs(self) -> Iterable[str]:
        return targets.what_governs(self.results)

    def what_matters_most(self) -> Iterable[str]:
        return targets.uncertainty_worth_reducing(self.results)

    def ranges(self) -> dict[str, str]:
        return {f"beta {index.state}": f"β for {index.state}{index.note}" for index in self.indices()}

    def indices(self) -> Iterator[ReliabilityIndex]:
        for state in self.data["limit_state"].values:
            data = self.data.sel(limit_state=state)
            beta, status, target = data["beta"], data["status"], float(data["target_beta"])
            yield ReliabilityIndex(state, unchecked_note(self.data), beta, status, target, "beta_curves", "beta_map")

    def _drawings_of(self, state: str) -> Iterator[Drawing]:
        name = wording.state(state)
        axes = free_axes(varying(reliability_quantity(self.results, state)))
        if axes >= 1:
            caption = f"β for {name}, through its least reliable cell. Points above the dashed line reach the target."
            yield Drawing("beta_curves", caption, state)
        if axes >= 2:
            caption = f"β for {name} over two axes. A black line parts the cells that meet the target from the others."
            yield Drawing("beta_map", caption, state)
        if compact(self.data["importance"].sel(limit_state=state)).notnull().any():
            caption = (
                f"Each variable's share of the scatter that decides {name}, in its least reliable cell. It is taken "
                "where failure is most likely, so it may rank them otherwise than sensitivity indices, which cover "
                "all outcomes."
            )
            yield Drawing("importance", caption, state)

    def drawings(self) -> Iterator[Drawing]:
        states = subjects(self.data, "limit_state")
        for state in states:
            yield from self._drawings_of(state)
        if "convergence" in self.results.children:
            name = wording.state(states[0])
            caption = f"The estimate of pf for {name} as the samples double. It should settle inside its intervals."
            yield Drawing("convergence", caption, states[0])

    @staticmethod
    def figure_kinds() -> Iterable[FigureKind]:
        from . import figures

        return figures.beta_curves, figures.beta_map, figures.importance, figures.convergence
