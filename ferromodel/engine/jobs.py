"""Work over some axes of the grid, and how it is cut into blocks."""

import itertools
import math
from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass
from functools import cache
from typing import Any, NamedTuple, TypeVar

import numpy as np

Arrays = dict[str, Any]
T = TypeVar("T")


@cache
def _keep_memory() -> None:
    """Free one large array, untouched, once in each process.

    glibc then keeps freed memory for reuse. Otherwise it returns every temporary array to the system,
    and a third of the time goes on page faults.
    """
    np.empty(31 * 2**20, np.uint8)


def smallest(sizes: Mapping[T, int], budget: int) -> set[T]:
    """The smallest items that together fit in `budget` bytes."""
    order = sorted(sizes, key=sizes.__getitem__)
    return {
        key for key, total in zip(order, itertools.accumulate(sizes[k] for k in order), strict=True) if total <= budget
    }


class Field(NamedTuple):
    """One array that a job gives. It spans `axes` (all the job's, if None) and then the shape `extra`."""

    extra: tuple[int, ...] = ()
    dtype: str = "f8"
    axes: tuple[str, ...] | None = None


class Block(NamedTuple):
    slices: dict[str, slice]
    part: int
    wanted: tuple[str, ...]  # a field is computed only in the first block along each axis that it lacks

    @property
    def size(self) -> int:
        return math.prod(s.stop - s.start for s in self.slices.values())

    @property
    def key(self) -> str:
        return "-".join(str(n) for n in (*(s.start for s in self.slices.values()), self.part))

    def pieces(self, most: int) -> Iterator["Block"]:
        """Smaller blocks of at most `most` cells, or of one, which keep the order of the cells."""
        if self.size <= max(most, 1):
            yield self
            return
        axis, whole = next((axis, s) for axis, s in self.slices.items() if s.stop - s.start > 1)
        middle = (whole.start + whole.stop) // 2
        for half in (slice(whole.start, middle), slice(middle, whole.stop)):
            yield from self._replace(slices=self.slices | {axis: half}).pieces(most)


@dataclass(frozen=True, kw_only=True)
class Job:
    """`work` returns each wanted field with one row per cell, or with a dimension per axis of the job.

    It must give a cell the same bits in any block. With several `parts`, their whole-number results add up.
    `work` and `trial` first take a context, which comes with the run. So a job is planned before all is known.
    """

    label: str  # shown with the progress bar
    key: str  # tells this job from all others of one study
    sizes: dict[str, int]
    fields: dict[str, Field]
    work: Callable[[Any, Block], Arrays]
    block_cells: int = 1
    evaluations: float = 0
    trial: Callable[[Any], float] | None = None  # does a little of the work, and says how many evaluations that was
    repeats: float = 1  # how often a search runs it, which `evaluations` allows for
    cells_afterwards: float = 0  # work that the analysis does with its results, as so many cells
    parts: int = 1
    cut_order: tuple[str, ...] = ()

    @property
    def cells(self) -> int:
        return math.prod(self.sizes.values())

    def axes(self, name: str) -> tuple[str, ...]:
        axes = self.fields[name].axes
        return tuple(self.sizes) if axes is None else axes

    def shape(self, name: str) -> tuple[int, ...]:
        return (*(self.sizes[axis] for axis in self.axes(name)), *self.fields[name].extra)

    def nbytes(self, name: str) -> int:
        return math.prod(self.shape(name)) * np.dtype(self.fields[name].dtype).itemsize

    @property
    def steps(self) -> dict[str, int]:
        """A block's length on each axis. Axes late in `cut_order` are kept whole for as long as they fit."""
        steps, room = {}, self.block_cells
        for axis in reversed(self.cut_order or tuple(self.sizes)):
            size = self.sizes[axis]
            steps[axis] = math.ceil(size / math.ceil(size / max(room, 1)))
            room //= steps[axis]
        return {axis: steps[axis] for axis in self.sizes}

    @property
    def block_count(self) -> int:
        return math.prod(math.ceil(self.sizes[axis] / step) for axis, step in self.steps.items()) * self.parts

    def blocks(self) -> Iterator[Block]:
        cuts = [
            [slice(i, min(i + step, self.sizes[axis])) for i in range(0, self.sizes[axis], step)]
            for axis, step in self.steps.items()
        ]
        for chosen in itertools.product(*cuts):
            slices = dict(zip(self.sizes, chosen, strict=True))
            later = {axis for axis, s in slices.items() if s.start}
            if wanted := tuple(name for name in self.fields if later <= set(self.axes(name))):
                yield from (Block(slices, part, wanted) for part in range(self.parts))

    def compute(self, context: Any, block: Block) -> Arrays:
        """The block's fields, each in its final shape and type."""
        _keep_memory()
        found = self.work(context, block)
        shaped = {}
        for name in block.wanted:
            field = self.fields[name]
            value = np.asarray(found[name])
            lengths = [s.stop - s.start if axis in self.axes(name) else 1 for axis, s in block.slices.items()]
            if field.axes is None:
                value = np.broadcast_to(value, (block.size, *field.extra))
            else:
                value = np.broadcast_to(value, (*(lengths or [1]), *field.extra))
            kept = [n for n, axis in zip(lengths, self.sizes, strict=True) if axis in self.axes(name)]
            shaped[name] = value.astype(field.dtype, copy=False).reshape((*kept, *field.extra))
        return shaped
