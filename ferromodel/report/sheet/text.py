"""The sheet as plain text."""

import re
from collections.abc import Iterator
from typing import Any

from ferromodel.calculation.sheet import Calculation
from ferromodel.report import look
from ferromodel.report.wording import tr

from . import content
from .content import WorkedStep
from .formulas import Written

_WIDTH = 100
_WIDEST_COLUMN = 48


def _step(step: WorkedStep) -> Iterator[str]:
    yield step.title
    yield from (f"  | {note}" for note in step.notes)
    stages = [*(stage.text for stage in step.stages), step.result]
    whole = " = ".join([f"    {step.symbol.text}", *stages])
    if len(whole) <= _WIDTH:
        yield whole
        return
    yield f"    {step.symbol.text} = {stages[0]}"
    yield from (f"    {' ' * len(step.symbol.text)} = {stage}" for stage in stages[1:])


def _table(rows: list[list[Any]]) -> Iterator[str]:
    texts = [[cell.text if isinstance(cell, Written) else cell for cell in row] for row in rows]
    widths = [min(max(map(len, column)), _WIDEST_COLUMN) for column in zip(*texts, strict=True)]
    for row in [texts[0], ["-" * width for width in widths], *texts[1:]]:
        yield "  " + "  ".join(cell.ljust(width) for cell, width in zip(row, widths, strict=True)).rstrip()


def _lines(sheet: Calculation, only_opening: bool) -> Iterator[str]:
    yield f"{tr('Calculation sheet')}: {sheet.plan.origin.title}"
    for kind, body in content.opening(sheet) if only_opening else content.blocks(sheet):
        if kind == "heading":
            yield from ("", body, "=" * len(body))
        elif kind == "step":
            yield from _step(body)
        elif kind == "table":
            yield from ("", *_table(body), "")
        elif kind in ("list", "doubts"):
            yield from (f"- {item}" for item in body)
        elif kind != "diagram":
            yield from ("", body)


def text(sheet: Calculation, language: str | None = None, only_opening: bool = False) -> str:
    with look.using(content.look_of(sheet, language)):
        return re.sub(r"\n{3,}", "\n\n", "\n".join(_lines(sheet, only_opening)))
