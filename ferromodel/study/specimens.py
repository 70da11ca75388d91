"""[tests]: which rows of a test table can be used, and why the others cannot."""

from collections.abc import Iterable
from difflib import get_close_matches
from typing import Any

import numpy as np

from ..errors import suggest
from ..faults import Bad, Faults, Reported
from ..mechanics.arrays import Array
from ..models.declare import MissingInput
from ..reading import sheets
from ..reading.files import Folder
from . import schema, values
from .columns import Columns, Values, misfits
from .scope import Scope, trace
from .study import Specimens, Study

_SHOWN = 5


def listed(rows: list[tuple[int, str]]) -> str:
    more = f"; and {len(rows) - _SHOWN} more" if len(rows) > _SHOWN else ""
    return "; ".join(f"row {number}: {reason}" for number, reason in rows[:_SHOWN]) + more


def headers_in(entries: Iterable[Any]) -> list[str]:
    """What the entries may use as headers, to find the header row by."""
    named = (e.get("column") or e.get("expression") if isinstance(e, dict) else e for e in entries)
    texts = [text for text in named if isinstance(text, str)]
    return texts + [word for text in texts for word in text.translate(dict.fromkeys(map(ord, "+-*/()"), " ")).split()]


def _possible(study: Study, name: str, found: Values, faults: Faults) -> Values:
    """`found` without the values that the input cannot have."""
    spec = study.model.inputs.get(name)
    if spec is None or spec.choices:
        return found
    broken = values.impossible(found.numbers, spec)
    reasons = dict(found.reasons)
    for i in np.flatnonzero(broken).tolist():
        value = found.numbers[i]
        reasons[i] = f"{name} = {value:g} must be {spec.limits}. {values.likely_meaning(value, spec)}".strip(". ")
    numbers = np.where(broken, np.nan, found.numbers)
    if warning := values.check(numbers, spec):
        faults.warn(f"[tests] {name}", warning)
    return Values(numbers, reasons)


def _arrays(study: Study, inputs: dict[str, Values], rows: Array) -> dict[str, Array]:
    """Inputs for some rows. A value that no prediction reads is filled in; a column of zeros is no part."""
    out = {}
    for name, found in inputs.items():
        column, known = found.numbers[rows], found.numbers[~np.isnan(found.numbers)]
        column = np.where(np.isnan(column), known[0] if known.size else 1.0, column)
        column = column.astype(np.int64) if study.describe(name).choices else column
        out[name] = column if column.any() else column.dtype.type(0)
    return out


def _unusable(study: Study, output: str, inputs: dict[str, Values], size: int, faults: Faults) -> dict[int, str]:
    """Rows that lack a value which `output` reads for that row, or that describe an impossible member."""
    patterns = np.array([np.zeros(size), *(np.where(np.isnan(v.numbers), 2, v.numbers != 0) for v in inputs.values())])
    out, read = dict[int, str](), set[str]()
    for pattern in np.unique(patterns, axis=1).T:
        rows = np.flatnonzero((pattern == patterns.T).all(axis=1))
        given = _arrays(study, inputs, rows)
        try:
            names = trace(study, output, given=given).names
        except MissingInput as missing:
            if pattern.max() < 2:
                raise Bad(
                    f"needs {missing.name}. Map a column to it under columns, or give it under [inputs]."
                ) from None
            names = frozenset(inputs)
        read |= names
        for name in (name for name in inputs if name in names):
            out |= {i: inputs[name].reasons[i] for i in rows.tolist() if i in inputs[name].reasons}
        with Scope(study, study.cells({}) | given) as scope:
            for rule in (rule for rule in study.model.rules.values() if rule.key in names):
                broken = np.broadcast_to(np.ravel(scope.model.breaks(rule)), len(rows))
                out = dict.fromkeys(rows[broken].tolist(), f"{rule.key} {rule.problem}") | out
    if axes := [name for name in study.grid if name in read and name not in inputs]:
        raise Bad(
            f"depends on the axis {axes[0]}, which the table lacks. Map a column or a constant to it under columns."
        )
    if shared := [name for name in (*study.inputs, *study.derived) if name in read and name not in inputs]:
        faults.warn("[tests]", f"takes these from the study, alike for every specimen: {', '.join(shared)}.")
    return out


def read(study: Study, tests: schema.Tests, folder: Folder, faults: Faults) -> Specimens:
    own = [*study.model.inputs, *study.inputs, *study.grid, *study.derived]
    own += [name for name in study.random if not study.random[name].model_factor]
    entries = [*tests.measured.values(), *tests.columns.values(), tests.group, tests.label]
    sheet = sheets.read(folder, tests, [*headers_in(entries), *own], faults, "[tests] file")
    columns = Columns(sheet, tests.columns, study.model.inputs, study.inputs)
    size, before = len(sheet.rows), len(faults.errors)
    inputs, measured, texts, keep = {}, {}, {}, Values(np.ones(size), {})
    for name in tests.columns:
        with faults.at(f"[tests] columns.{name}"):
            inputs[name] = columns.named(name)
    for name, entry in tests.measured.items():
        with faults.at(f"[tests] measured.{name}"):
            known = [n for n in (*study.model.outputs, *study.outputs, *study.derived) if not study.describe(n).choices]
            if name not in known or name == "flags":
                raise Bad(f"is not an output. {suggest(name, known)}")
            measured[name] = columns.read(entry, None, study.describe(name).unit)
    for key in ("group", "label", "mode"):
        with faults.at(f"[tests] {key}"):
            if header := getattr(tests, key):
                columns.used.add(index := sheet.column(header))
                texts[key] = sheet.groups(header) if key == "group" else [sheets.tidy(c) for c in sheet.cells(index)]
    # A header that an entry names outright, as in height = "depth", is not also taken for the input of that name.
    claimed = {
        sheets.folded(e)
        for entry in entries
        if isinstance(e := entry.get("column") if isinstance(entry, dict) else entry, str)
    }
    for name in dict.fromkeys(own):
        with faults.at(f"[tests] column {name}"):
            if name not in (*inputs, *measured) and sheets.folded(name) not in claimed and sheet.find(name) is not None:
                inputs[name] = columns.named(name)
    if tests.filter is not None:
        with faults.at("[tests] filter"):
            keep = columns.evaluate(tests.filter)
    mentioned = " ".join(headers_in([*entries, tests.filter]))
    for name in (name for name in tests.columns if name not in own and name not in mentioned):
        faults.add(f"[tests] columns.{name}", f"is used by nothing. {suggest(name, own)}")
    if len(faults.errors) > before:
        raise Reported
    for header in (header for i, header in enumerate(sheet.headers) if i not in columns.used):
        for name in get_close_matches(sheets.folded(header), set(own) - set(inputs), 1, 0.85):
            faults.warn("[tests]", f"does not use the column {header!r}. If it is {name}, map it under columns.")
    inputs = {name: _possible(study, name, found, faults) for name, found in inputs.items() if name in own}
    return _select(study, sheet, columns, inputs, measured, texts, keep, faults)


def _select(
    study: Study,
    sheet: sheets.Sheet,
    columns: Columns,
    inputs: dict[str, Values],
    measured: dict[str, Values],
    texts: dict[str, list[str]],
    keep: Values,
    faults: Faults,
) -> Specimens:
    size, numbers = len(sheet.rows), np.array([number for number, _ in sheet.rows], dtype=int)
    # What stands to the right of every column in use may be a list of its own.
    filled = np.array(
        [any(map(sheets.tidy, row[: max(columns.used, default=0) + 1])) for _, row in sheet.rows], dtype=bool
    )
    wanted = filled & (keep.numbers != 0)
    rejected, results = dict[tuple[int, str], None](), {}
    for output, found in measured.items():
        with faults.at(f"[tests] measured.{output}"):
            reasons = dict.fromkeys(
                np.flatnonzero(found.numbers <= 0).tolist(), f"the measured {output} is not above 0"
            )
            reasons |= found.reasons | _unusable(study, output, inputs, size, faults) | keep.reasons | misfits(sheet)
            lost = [(int(numbers[i]), reasons[i]) for i in sorted(reasons) if wanted[i]]
            rejected |= {
                (row, f"{reason} (for {output})" if len(measured) > 1 else reason): None for row, reason in lost
            }
            results[output] = np.where(wanted & ~np.isin(np.arange(size), list(reasons)), found.numbers, np.nan)
            if np.isnan(results[output]).all():
                raise Bad(f"has no usable row in {sheet.file}. {listed(lost) or 'Check the filter and the file'}.")
    if len(results) < len(measured):
        raise Reported
    rows = np.flatnonzero(~np.isnan(list(results.values())).all(axis=0))
    chosen = {key: np.array(column, dtype=object)[rows] for key, column in texts.items()}
    if rejected:
        faults.warn(
            "[tests]",
            f"cannot use {len({row for row, _ in rejected})} row(s) of {sheet.file}: {listed(sorted(rejected))}.",
        )
    return Specimens(
        numbers[rows],
        chosen.get("label", np.array([f"row {n}" for n in numbers[rows]], dtype=object)),
        chosen.get("group", np.full(len(rows), "", dtype=object)),
        chosen.get("mode"),
        _arrays(study, inputs, rows),
        {output: column[rows] for output, column in results.items()},
        sorted(rejected),
        numbers[filled & ~wanted].tolist(),
    )
