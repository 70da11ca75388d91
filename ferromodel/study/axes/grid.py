"""The axes of the grid."""

from collections.abc import Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass, field, replace
from typing import Any, NamedTuple

import numpy as np

from ferromodel.faults import Bad, shown
from ferromodel.models.declare import Input
from ferromodel.reading import numbers
from ferromodel.reading.quantities import quantity
from ferromodel.study.file import limits, schema, validation
from ferromodel.unit_names import UNKNOWN_UNIT

from . import values


@dataclass(frozen=True)
class Axis:
    values: np.ndarray  # numbers, or positions among `choices`
    unit: str
    choices: tuple[str, ...] = ()
    # Of listed cases: each name's value in each case, or one for all, and where a case leaves the name out.
    sets: Mapping[str, np.ndarray] = field(default_factory=dict)
    gaps: Mapping[str, np.ndarray] = field(default_factory=dict)
    marks: Sequence[dict[str, str]] = ()  # of each case: what its texts say beside their numbers

    @property
    def is_mixed(self) -> bool:
        """Whether its cases were not all given the same inputs, with the same marks."""
        return bool(self.gaps) or len(set(self._marked_alike())) > 1

    def _marked_alike(self) -> list[int]:
        """For each case, the first that has the same marks."""
        return [self.marks.index(self.marks[i]) for i in self.values] if self.marks else []

    def in_cases(self, name: str, positions: Any) -> Any:
        column = self.sets[name]
        return column[np.asarray(positions, dtype=int)] if np.ndim(column) else column

    def only(self, positions: np.ndarray) -> "Axis":
        """Some cases that are of one kind. A value that they share becomes a single one, as under [inputs]."""
        sets = {}
        for name, column in self.sets.items():
            own = np.ravel(self.in_cases(name, positions))
            if name not in self.gaps or not self.gaps[name][positions[0]]:
                sets[name] = own[0] if np.all(own == own[0]) else column
        return replace(self, values=positions, sets=sets, gaps={})

    def kinds(self) -> list["Axis"]:
        """Its cases, grouped by which names they leave out, which they set to zero, and their marks."""
        if not self.is_mixed:
            return [self]
        states = [np.broadcast_to(self.in_cases(name, self.values) == 0, self.values.shape) for name in self.sets]
        states += [gap[self.values] for gap in self.gaps.values()]
        states += [np.array(self._marked_alike())] if self.marks else []
        _, first_of_its_kind, kind = np.unique(states, axis=1, return_index=True, return_inverse=True)
        return [self.only(self.values[kind == kind[first]]) for first in sorted(first_of_its_kind)]

    @property
    def coordinate(self) -> np.ndarray:
        if self.choices:
            return np.array(self.choices, dtype=object)[self.values]
        parts = np.array_split(self.values, 1 + len(self.values) // 2**20)
        whole = all(np.all((part == np.rint(part)) & (np.abs(part) < 2**53)) for part in parts)
        return self.values.astype(np.int64) if whole else self.values

    def position(self, value: Any) -> int:
        """Where a typed value stands on this axis."""
        if self.choices:
            found = np.flatnonzero(self.coordinate == value)
        else:
            found = np.flatnonzero(np.isclose(self.values, quantity(value, self.unit)[0], rtol=1e-9, atol=0))
        if not found.size:
            raise Bad(f"= {shown(value)} is not on the grid. Choose from: {shown(self.coordinate[:20].tolist())}.")
        return int(found[0])


def _rounded(points: np.ndarray, size: np.ndarray | float) -> np.ndarray:
    """Twelve digits of `size`, so that three steps of 0.1 are 0.3."""
    digits = 11 - np.floor(np.log10(np.maximum(size, 1e-280)))
    up, down = 10.0 ** np.maximum(digits, 0), 10.0 ** np.maximum(-digits, 0)
    points *= up  # in place, since an axis may be very long
    points /= down
    np.rint(points, out=points)
    points /= up
    points *= down
    points += 0.0  # no negative zero
    return points


def common_unit(found: list[str]) -> str:
    known = set(found) - {UNKNOWN_UNIT}
    if len(known) > 1:
        raise Bad(f"mixes kinds of unit ({', '.join(sorted(known))}). Give all its values the same kind.")
    return known.pop() if known else UNKNOWN_UNIT


class _Span(NamedTuple):
    start: float
    stop: float
    length: int
    unit: str


def _span(entry: schema.Range, unit: str) -> _Span:
    if (entry.num is None) == (entry.step is None) or (entry.scale == "log" and entry.num is None):
        raise Bad("needs either num or step, and num on a log scale.")
    typed = [quantity(v, unit) for v in (entry.start, entry.stop, entry.step or 0)]
    start, stop, step = (number for number, _ in typed)
    unit = common_unit([unit for _, unit in typed])
    count: float
    if entry.num is not None:
        count = entry.num
    elif step == 0 or (stop - start) / step < 0:
        raise Bad(f"cannot get from {start:g} to {stop:g} in steps of {step:g}. Correct the step.")
    else:
        count = np.floor((stop - start) / step * (1 + 1e-12) + 1e-9) + 1
        stop = start + (count - 1) * step
    if count > limits.AXIS_VALUES:
        raise Bad(f"has {shown(count)} values, over the limit of {limits.AXIS_VALUES:,} on one axis. Use fewer.")
    return _Span(start, stop, int(count), unit)


def length(entry: Any, spec: Input | None) -> int:
    """Of an axis that is not yet built. One that is faulty counts as 1."""
    with suppress(Bad):
        if isinstance(entry, dict):
            return _span(validation.entry(schema.Range, entry), spec.unit if spec else UNKNOWN_UNIT).length
    return max(len(entry), 1) if isinstance(entry, list) else 1


def _generated(entry: schema.Range, unit: str) -> tuple[np.ndarray, str]:
    start, stop, count, unit = _span(entry, unit)
    if entry.scale == "linear":
        return _rounded(np.linspace(start, stop, count), max(abs(start), abs(stop))), unit
    if min(start, stop) <= 0:
        raise Bad("needs a start and a stop above 0 on a log scale. To include 0, list the values.")
    points = np.geomspace(start, stop, count)
    return _rounded(points, points), unit


def are_words(entry: Any) -> bool:
    """Whether a list holds words of the user's own. Texts that all start with a number are meant as quantities."""
    if not isinstance(entry, list) or not all(isinstance(text, str) and text.strip() for text in entry):
        return False
    return any(numbers.split(text) is None for text in entry)


def of_words(words: Sequence[str]) -> Axis:
    if len(set(words)) < len(words):
        repeated = next(word for place, word in enumerate(words) if word in words[:place])
        raise Bad(f"repeats {shown(repeated)}. Give each once.")
    return Axis(np.arange(len(words)), "1", tuple(words))


def axis(entry: Any, spec: Input | None) -> Axis:
    if spec is None and are_words(entry):
        return of_words(entry)
    if isinstance(entry, dict) and not (spec and spec.choices):
        points, unit = _generated(validation.entry(schema.Range, entry), spec.unit if spec else UNKNOWN_UNIT)
    elif isinstance(entry, list) and entry and not any(isinstance(v, list | dict) for v in entry):
        typed = [values.convert(v, spec) for v in entry]
        points = np.array([number for number, _ in typed])
        unit = common_unit([unit for _, unit in typed])
    else:
        raise Bad(f"= {shown(entry)} is not an axis. Write a list, or {{ start = 0, stop = 1, num = 5 }}.")
    ordered = np.sort(points)
    if (repeated := ordered[1:][ordered[1:] == ordered[:-1]]).size:
        word = spec.choices[repeated[0]] if spec and spec.choices else float(repeated[0])
        raise Bad(f"repeats the value {shown(word)}. Give each value once.")
    return Axis(points, unit, spec.choices if spec else ())
