"""What each axis buys, as data: the change in an output and in β, along one axis at a time from one cell."""

from collections.abc import Iterator, Sequence
from itertools import chain
from typing import NamedTuple

import numpy as np
import xarray as xr

from ferromodel.engine.store import compact
from ferromodel.probability.limit_state import Status
from ferromodel.report import labels, slices, wording
from ferromodel.report.chapters.registry import indices_of
from ferromodel.report.quantities import main_outputs, numeric_outputs, past_its_end

LEAST_BETA = 0.005
LEAST_SHARE = 1e-3  # of an output's size
_LEAST_TURN = 0.2  # of a quantity's range along an axis
_POSITIONS = 200

Cell = dict[str, int]


class Measure(NamedTuple):
    """An output or a β over the grid."""

    name: str  # in words
    array: xr.DataArray
    status: xr.DataArray | None = None  # of a β

    @property
    def is_beta(self) -> bool:
        return self.status is not None


class Line(NamedTuple):
    measure: Measure
    values: np.ndarray  # at the effect's positions


class Effect(NamedTuple):
    """With no lines, no output and no β changes along the axis, anywhere on the grid."""

    axis: str
    cell: Cell  # where the other axes stand
    positions: np.ndarray  # on the axis, in rising order of its values
    lines: Sequence[Line] = ()  # an output, a β, or both in that order
    is_sound: bool = True  # false if some β in it is not a plain estimate, or is that of a member past its end
    same_load: bool = False

    @property
    def gain(self) -> float:
        """In β from end to end, or where there is none, in the output as a share of it."""
        if not self.lines:
            return -np.inf
        measure, values = self.lines[-1]
        return float(values[-1] - values[0] if measure.is_beta else 1e-3 * np.ptp(values) / np.abs(values).max())

    @property
    def turning_point(self) -> int | None:
        """Where the last line is farthest from its start, if its ends would hide that it turns back."""
        values = self.lines[-1].values
        steps = np.diff(values)
        far = int(np.abs(values - values[0]).argmax())
        turns = min(steps.max(), -steps.min()) > _LEAST_TURN * np.ptp(values)
        return far if turns and far < len(values) - 1 else None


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


def _outputs(results: xr.DataTree, names: Sequence[str]) -> list[Measure]:
    arrays = (results["sweep"].dataset[name] for name in names)
    return [Measure(wording.named_in_a_sentence(array), array) for array in arrays]


def _betas(results: xr.DataTree) -> list[Measure]:
    return [Measure(f"β for {wording.state(one.state)}{one.note}", one.beta, one.status) for one in indices_of(results)]


def _changes(measure: Measure, values: np.ndarray) -> bool:
    """Whether its finite values differ by enough to be told."""
    finite = values[np.isfinite(values)]
    least = LEAST_BETA if measure.is_beta else LEAST_SHARE * np.abs(finite).max(initial=0)
    return finite.size > 1 and bool(np.ptp(finite) > least)


def _at(results: xr.DataTree, bare: Effect, outputs: Sequence[Measure], sound_only: bool) -> Effect:
    """With the first output and the first β that change. `sound_only` passes over any that is unsound somewhere."""

    def along(array: xr.DataArray) -> np.ndarray:
        return _along(array, bare.cell, bare.axis, bare.positions)

    def is_sound(line: Line) -> bool:
        status = line.measure.status
        if status is None:
            return bool(np.isfinite(line.values).all())
        return bool(np.all(along(status) == Status.OK)) and not along(past_its_end(results)).any()

    lines: list[Line] = []
    kept = np.ones(len(bare.positions), dtype=bool)
    for measures in (_betas(results), outputs):
        for line in (Line(measure, along(measure.array)) for measure in measures):
            if _changes(line.measure, line.values[kept]) and (is_sound(line) or not sound_only):
                if lines and not np.isfinite(line.values[kept]).all():
                    continue
                lines.append(line)
                kept &= np.isfinite(line.values)
                break
    betas = [line for line in lines if line.measure.is_beta]
    return bare._replace(
        positions=bare.positions[kept],
        lines=[Line(measure, values[kept]) for measure, values in reversed(lines)],
        is_sound=all(map(is_sound, betas)),
        same_load=bool(betas) and bare.axis in labels.listed(results, "same_load_along"),
    )


def _where_it_acts(measures: Sequence[Measure], axis: str, start: Cell) -> Iterator[Cell]:
    """For each measure, the cell from which it changes most along the axis."""
    for measure in measures:
        array = compact(measure.array)
        if axis in array.dims:
            finite = array.where(np.isfinite(array))
            change = finite.max(axis) - finite.min(axis)
            yield start | slices.extreme(change if measure.is_beta else change / abs(finite).max(axis), highest=True)


def _acts_otherwise(results: xr.DataTree, measures: Sequence[Measure], axis: str) -> bool:
    """Whether the axis changes a word, a flag or what is defined, or may change a β that is only a bound."""
    coded = [array for array in results["sweep"].data_vars.values() if labels.is_coded(array)]
    states = [*map(compact, coded), *(xr.DataArray(np.isfinite(compact(one.array))) for one in measures)]
    statuses = [compact(one.status) for one in measures if one.status is not None]
    return any((one != one.isel({axis: 0})).any() for one in states if axis in one.dims) or any(
        (status != Status.OK).any() for status in statuses if axis in status.dims
    )


def along_axis(results: xr.DataTree, axis: str) -> Effect | None:
    """The main outputs come first, and the reference cell. None if nothing true can be said in a sentence."""
    sweep = results["sweep"].dataset
    start = reference(results)
    bare = Effect(axis, start, slices.spread_along(sweep[axis], _POSITIONS))
    main = _outputs(results, main_outputs(results))
    for cell in (start, {dim: sweep.sizes[dim] // 2 for dim in start}):
        if (effect := _at(results, bare._replace(cell=cell), main, sound_only=True)).lines:
            return effect
    every = _outputs(results, list(dict.fromkeys([*main_outputs(results), *numeric_outputs(results)])))
    measures = [*_betas(results), *every]
    bare = bare._replace(positions=slices.spread_along(sweep[axis], sweep.sizes[axis]))
    for cell in chain([start], _where_it_acts(measures, axis, start)):
        if (effect := _at(results, bare._replace(cell=cell), every, sound_only=False)).lines:
            return effect
    return None if _acts_otherwise(results, measures, axis) else bare


def of_every_axis(results: xr.DataTree) -> list[Effect]:
    """Those that gain most come first."""
    if not (main_outputs(results) or indices_of(results)):
        return []
    axes = [axis for axis in results.attrs["axes"].split() if results["sweep"].sizes[axis] > 1]
    effects = [effect for axis in axes if (effect := along_axis(results, axis)) is not None]
    return sorted(effects, key=lambda effect: -effect.gain)
