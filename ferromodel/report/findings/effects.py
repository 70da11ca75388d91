"""What each axis buys: the change in a main output and in β, one axis at a time from one reference cell."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np
import xarray as xr

from ferromodel.faults import joined
from ferromodel.probability.limit_state import Status
from ferromodel.report import labels, slices, wording
from ferromodel.report.chapters.registry import indices_of
from ferromodel.report.chapters.shared.places import in_words
from ferromodel.report.quantities import main_outputs, past_its_end

_ORDINALS = ("first", "second", "third", "fourth", "fifth", "sixth", "seventh", "eighth", "ninth", "tenth")
_COUNTED = {"frp_layers": "ply", "wrap_layers": "ply", "mesh_layers": "layer"}
_LEAST_BETA = 0.005
_LEAST_SHARE = 1e-3  # of an output's size
_LEAST_TURN = 0.2  # of a quantity's range along an axis
_POSITIONS = 200

Cell = dict[str, int]


class _Line(NamedTuple):
    """A quantity along an axis."""

    name: str
    unit: str
    values: np.ndarray
    is_beta: bool = False


class Effect(NamedTuple):
    axis: str
    text: str
    gain: float  # in β from end to end, or where there is none, in the output as a share of it


def reference(results: xr.DataTree) -> Cell:
    """Each axis at 0 if it has that, which is the part being absent, and otherwise at its middle."""
    sweep = results["sweep"].dataset
    cell = {}
    for axis in results.attrs["axes"].split():
        order = slices.spread_along(sweep[axis], _POSITIONS)
        starts_absent = not labels.is_numeric(sweep[axis]) or sweep[axis].values[order[0]] == 0
        cell[axis] = int(order[0 if starts_absent else (len(order) - 1) // 2])
    return cell


def _along(array: xr.DataArray, cell: Cell, axis: str, positions: np.ndarray) -> np.ndarray:
    fixed = {dim: i for dim, i in cell.items() if dim in array.dims and dim != axis}
    line = array.isel(fixed)
    return line.isel({axis: positions}).values if axis in line.dims else np.full(len(positions), line.values)


def _output_line(results: xr.DataTree, cell: Cell, axis: str, positions: np.ndarray) -> _Line | None:
    """The first main output that changes."""
    for name in main_outputs(results):
        array = results["sweep"].dataset[name]
        values = _along(array, cell, axis, positions)
        if np.isfinite(values).all() and np.ptp(values) > _LEAST_SHARE * np.abs(values).max():
            return _Line(wording.named_in_a_sentence(array), labels.unit_of(array), values)
    return None


def _beta_line(results: xr.DataTree, cell: Cell, axis: str, positions: np.ndarray) -> _Line | None:
    """The first limit state whose β changes, and is a sound estimate all along."""
    if _along(past_its_end(results), cell, axis, positions).any():
        return None
    for index in indices_of(results):
        betas, statuses = (_along(array, cell, axis, positions) for array in (index.beta, index.status))
        if np.all(statuses == Status.OK) and np.ptp(betas) > _LEAST_BETA:
            return _Line(f"β for {wording.state(index.state)}{index.note}", "1", betas, is_beta=True)
    return None


def _changes(lines: list[_Line], start: int, end: int, again: bool = False) -> str:
    """Such as "adds 8.5 kN·m to the moment capacity and 1.3 to β for flexure"."""
    phrases = []
    verb = ""
    for line in lines:
        change = float(line.values[end] - line.values[start])
        amount = f"{abs(change):.2f}" if line.is_beta else labels.quantity(abs(change), line.unit, 3)
        own_verb, towards = ("adds", "to") if change >= 0 else ("takes", "from")
        subject = ("β" if line.is_beta else "it") if again else line.name
        phrases.append(f"{'' if own_verb == verb else own_verb} {amount} {towards} {subject}".strip())
        verb = own_verb
    return joined(phrases)


def _step(coordinate: xr.DataArray, start: int, end: int) -> str:
    low, high = coordinate.values[[start, end]].tolist()
    if coordinate.name in _COUNTED and high - low == 1 and high in range(1, len(_ORDINALS) + 1):
        return f"the {_ORDINALS[int(high) - 1]} {_COUNTED[str(coordinate.name)]}"
    ends = (labels.quantity(value, labels.unit_of(coordinate)) for value in (low, high))
    return f"going from {' to '.join(ends)}"


def _text(coordinate: xr.DataArray, lines: list[_Line], in_brief: bool) -> str:
    last = coordinate.size - 1
    if not labels.is_numeric(coordinate):
        worst, best = int(lines[-1].values.argmin()), int(lines[-1].values.argmax())
        return f"{_step(coordinate, worst, best)} {_changes(lines, worst, best)}"
    steps = np.diff(lines[-1].values)
    if min(steps.max(), -steps.min()) > _LEAST_TURN * np.ptp(lines[-1].values):  # its ends would hide the turn
        far = int(np.abs(lines[-1].values - lines[-1].values[0]).argmax())
        if far < last:
            return f"{_step(coordinate, 0, far)} {_changes(lines, 0, far)}, and beyond that {lines[-1].name} turns back"
    if in_brief or last == 1 or last > 10:
        return f"{_step(coordinate, 0, last)} {_changes(lines, 0, last)}"
    first = f"{_step(coordinate, 0, 1)} {_changes(lines, 0, 1)}"
    return f"{first}; {_step(coordinate, last - 1, last)} {_changes(lines, last - 1, last, again=True)}"


def _effect(results: xr.DataTree, axis: str, in_brief: bool) -> Effect:
    sweep = results["sweep"].dataset
    positions = slices.spread_along(sweep[axis], _POSITIONS)
    subject = wording.meaning(axis)
    start = reference(results)
    for cell in (start, {dim: sweep.sizes[dim] // 2 for dim in start}):
        found = (_output_line(results, cell, axis, positions), _beta_line(results, cell, axis, positions))
        if lines := [line for line in found if line is not None]:
            text = _text(sweep[axis].isel({axis: positions}), lines, in_brief)
            if axis in labels.listed(results, "same_load_along") and found[1] is not None and axis != "cycles":
                text = f"under the same load, {text}"
            if cell is not start:
                text = f"at {in_words(sweep, {dim: i for dim, i in cell.items() if dim != axis})}, {text}"
            values = lines[-1].values
            gain = values[-1] - values[0] if found[1] else 1e-3 * np.ptp(values) / np.abs(values).max()
            return Effect(axis, f"{subject}: {text}.", float(gain))
    return Effect(axis, f"{subject}: no effect of note on the main outputs was found.", -np.inf)


def sentences(results: xr.DataTree, most: int) -> Iterator[str]:
    """At most `most` findings. The axes that gain most have one each, and the others share the last."""
    sweep = results["sweep"].dataset
    axes = [axis for axis in results.attrs["axes"].split() if sweep.sizes[axis] > 1]
    if not (axes and (main_outputs(results) or indices_of(results))):
        return
    effects = sorted((_effect(results, axis, in_brief=False) for axis in axes), key=lambda effect: -effect.gain)
    texts = [effect.text for effect in effects]
    if len(texts) > most:
        texts[most - 1 :] = [
            " ".join(_effect(results, effect.axis, in_brief=True).text for effect in effects[most - 1 :])
        ]
    if len(axes) > 1:
        start = {axis: i for axis, i in reference(results).items() if axis in axes}
        texts[-1] += f" Each axis is varied alone, with the others at {in_words(sweep, start)}."
    yield from texts
