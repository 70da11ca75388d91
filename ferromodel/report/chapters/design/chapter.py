"""The choice in each case, the check that governs it, and whether an independent run agrees."""

from collections.abc import Hashable, Iterable, Iterator, Mapping
from itertools import islice

import numpy as np
import xarray as xr

from ferromodel.faults import joined
from ferromodel.report import labels, wording
from ferromodel.report.chapters.shared import one_member
from ferromodel.report.chapters.shared.chapter import Chapter, FigureKind, Finding
from ferromodel.report.chapters.shared.drawings import Drawing, subjects
from ferromodel.report.chapters.shared.rows import row
from ferromodel.report.labels import number, quantity

_CASES_IN_THE_ANSWER = 3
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


def _margin_sentence(case: xr.Dataset) -> str:
    """The check with the least margin, or else every check that fails, the worst first."""
    margins = dict(zip(case["check"].values, case["margin"].fillna(-np.inf).values, strict=True))
    failing = sorted((check for check in margins if margins[check] < 0), key=lambda check: margins[check])
    if case["feasible"] or not failing:
        check = case["governing"].item()
        return f"{check} governs, with a margin of {100 * margins[check]:.1f} %."
    shortfalls = [
        f"{check} by {-100 * margins[check]:.1f} %" if np.isfinite(margins[check]) else f"{check}, which has no value"
        for check in failing
    ]
    return f"It fails {joined(shortfalls)}."


def _beyond_the_nearest(case: xr.Dataset, margins: xr.DataArray) -> Iterator[str]:
    """What stops the candidates that do pass the checks which the nearest miss fails."""
    failing = ~(case["margin"].values >= 0)
    candidates = margins.fillna(-np.inf).transpose(..., "check").values.reshape(-1, failing.size)
    # An infinite margin is that of a check which does not apply to a candidate.
    passing = candidates[((candidates[:, failing] >= 0) & np.isfinite(candidates[:, failing])).all(axis=1)]
    if failing.any() and len(passing):
        best = passing[np.minimum(passing, 0).sum(axis=1).argmax()]
        if others := case["check"].values[best < 0].tolist():
            missed = joined(case["check"].values[failing])
            yield f"Of the candidates that pass {missed}, the best fails {joined(others)}."


def _missed_targets(case: xr.Dataset) -> Iterator[str]:
    """The limit states whose target stands beside the design, and that the choice misses."""
    columns = (case[name].values for name in ("other_limit_state", "other_beta", "other_target"))
    for state, beta, target in zip(*columns, strict=True):
        if not beta >= target:
            yield f"Its β for {state} is {beta:.2f}, below the target of {target:g} under [reliability]."


def _paragraph(case: xr.Dataset, margins: xr.DataArray, names: list[str], where: str) -> str:
    sentences = [_choice_sentence(case, names, where), _margin_sentence(case)]
    if not case["feasible"]:
        sentences.extend(_beyond_the_nearest(case, margins))
    if "verified" in case and case["feasible"]:
        sentences.append(_verification_sentence(case))
    if "other_beta" in case and case["feasible"]:
        sentences.extend(_missed_targets(case))
    return " ".join(sentences)


class DesignChapter(Chapter):
    group = "design"
    figures_place = 9
    of_the_member_as_written = False
    tables = {"design": 40, "design_check": 40}

    def _member(self, index: Mapping[Hashable, int]) -> Iterator[str]:
        """Without a model, a choice along an axis is a cell that the other findings describe already."""
        is_news = self.results.attrs["model"] or one_member.before_the_design(self.results)
        if "design_member" in self.results.children and is_news:  # older results lack that group
            yield from one_member.of_the_choice(self.results, self.results["design_member"].dataset.isel(index))

    def findings(self) -> Iterator[Finding]:
        design = self.data
        feasible = design["feasible"]
        names = design.attrs["chosen"].split()
        margins = self.results["design_space"].dataset["margin"]
        for count, positions in enumerate(islice(np.ndindex(feasible.shape), _CASES_IN_ROWS)):
            index = dict(zip(feasible.dims, positions, strict=True))
            case = design.isel(index)
            where = labels.place(design, index)
            for name in names:
                if case[name].dtype.kind == "f":
                    yield row(self.group, name, "chosen", case[name], where)
            if count < _CASES_IN_SENTENCES:
                paragraph = _paragraph(case, margins.isel(index, missing_dims="ignore"), names, where)
                yield " ".join([paragraph, *self._member(index)])
        if feasible.size > _CASES_IN_SENTENCES:
            yield (
                f"In all, {int(feasible.sum()):,} of {feasible.size:,} cases have a feasible design; "
                "the design table lists them."
            )
        if unchecked := design.attrs.get("unchecked"):
            yield f"Not checked in this design: {unchecked}."

    def answer(self) -> list[str]:
        """The first cases, and then whatever is said of them all."""
        sentences = self.sentences()
        cases = min(self.data["feasible"].size, _CASES_IN_SENTENCES)
        if cases > _CASES_IN_THE_ANSWER:
            sentences[_CASES_IN_THE_ANSWER:cases] = ["The report has the other cases."]
        return sentences

    def drawings(self) -> Iterator[Drawing]:
        yield Drawing("feasible_region", "The least margin of each candidate design. Zero or more passes every check.")
        for state in subjects(self.data, "limit_state"):
            caption = f"What each candidate costs and its β for {wording.state(state)}, with the choice ringed."
            yield Drawing("cost_beta", caption, state)

    @staticmethod
    def figure_kinds() -> Iterable[FigureKind]:
        from . import figures

        return figures.feasible_region, figures.cost_beta
