"""[sweep]: the nominal values of the outputs over the grid."""

import math
from collections.abc import Collection, Iterable, Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass
from functools import partial
from typing import Self

import dask
import numpy as np
import xarray as xr

from ferromodel.engine.jobs import Arrays, Block, Field, Job
from ferromodel.engine.runner import Runner
from ferromodel.faults import Bad, Faults, Reported, joined
from ferromodel.models.declare import MissingInput
from ferromodel.study.building import figure_settings
from ferromodel.study.evaluation.nominal import FLAG
from ferromodel.study.evaluation.scope import Scope
from ferromodel.study.evaluation.tracing import trace
from ferromodel.study.file.schema import Names, Table
from ferromodel.study.study import LIMIT_STATE, ParsedStudy, Request

from .shared import labelling, output_lists
from .shared.analysis import Analysis, Outcome, Reading
from .shared.sizing import block_cells


class SweepTable(Table):
    outputs: Names | None = None
    """Default: all that the inputs allow."""


def _has_its_inputs(study: ParsedStudy, name: str) -> bool:
    try:
        with suppress(Bad, Reported):  # other faults are reported when the requests are checked
            trace(study, name)
    except MissingInput:
        return False
    return True


def _all_outputs(study: ParsedStudy, inputs_in_a_table: bool) -> tuple[str, ...]:
    """The default sweep: all that the inputs allow."""
    model = study.model
    own = (*study.outputs, *study.derived)
    first = model.headline[:1] if model.flag_bits else tuple(model.outputs)[:1]
    # These are swept even if an input is missing, so that it is reported.
    required = () if inputs_in_a_table else (*first, *own)
    offered = [*(name for name in model.usual_outputs() if name not in study.nominal_names()), *own]
    outputs = tuple(name for name in offered if name in required or _has_its_inputs(study, name))
    return outputs if outputs or model.name else tuple(LIMIT_STATE + name for name in study.limit_states)


def _note_left_out(study: ParsedStudy, swept: Collection[str], faults: Faults) -> None:
    offered = [name for name in study.model.usual_outputs() if name not in (*swept, *study.nominal_names())]
    if study.mixed_axes and (
        of_some := [name for name in offered if any(_has_its_inputs(kind, name) for kind in study.kinds)]
    ):
        faults.note("[sweep]", f"leaves out {joined(of_some)}, since only some cases have the inputs for them.")


def _flag_axes(study: ParsedStudy) -> dict[str, tuple[str, ...]]:
    """The axes of each flag that the inputs allow, and that needs no axis on which no result depends."""
    used: set[str] = set()
    for target in study.results:
        with suppress(MissingInput):
            used |= set(trace(study, target).axes)
    axes_of = {}
    for name in study.model.flag_bits:
        with suppress(MissingInput):
            axes_of[name] = trace(study, FLAG + name, where_possible=True).axes
    return {name: axes for name, axes in axes_of.items() if set(axes) <= used}


def _inputs_read(study: ParsedStudy, name: str) -> set[str]:
    with suppress(MissingInput):
        return set(trace(study, name, where_possible=True).names) & study.nominal_names()
    return set()


def _flags_bearing_on(study: ParsedStudy, outputs: Iterable[str]) -> dict[str, list[str]]:
    """The flags to show with each output.

    A flag is left out if it shares no input with the output, or if it is about something beyond the member itself,
    such as its load, of which the output reads nothing.
    """
    model = study.model
    member = _inputs_read(study, "moment_capacity") if "moment_capacity" in model.outputs else study.nominal_names()
    of_flags = {flag: _inputs_read(study, FLAG + flag) for flag in model.flag_bits}
    bearing = {}
    for output in outputs:
        read = _inputs_read(study, output)
        bearing[output] = [flag for flag, own in of_flags.items() if ((own - member) or own) & read or not own]
    return bearing


def _work(flags: tuple[str, ...], study: ParsedStudy, block: Block) -> Arrays:
    with Scope(study, study.mesh(block.slices)) as scope:
        return {
            name: scope.evaluate(lambda nominal: nominal.model.flag_mask(flags))
            if name == "flags"
            else labelling.stored(scope[name], study.describe(name))
            for name in block.wanted
        }


def _trial(flags: tuple[str, ...], sizes: dict[str, int], wanted: tuple[str, ...], study: ParsedStudy) -> float:
    side = math.ceil(2 ** (15 / max(len(sizes), 1)))
    block = Block({axis: slice(0, min(size, side)) for axis, size in sizes.items()}, 0, wanted)
    _work(flags, study, block)
    return block.size


def _count_undefined(values: np.ndarray) -> np.ndarray:
    return np.array([values.size - np.count_nonzero(np.isfinite(values))])


def _count_bits(values: np.ndarray) -> np.ndarray:
    """The cells that have each bit set."""
    present = int(np.bitwise_or.reduce(values, axis=None))
    bits = range(8 * values.itemsize)
    return np.array([np.count_nonzero(values & (1 << bit)) if present >> bit & 1 else 0 for bit in bits])


def _warnings(study: ParsedStudy, data: xr.Dataset) -> Iterator[str]:
    for name, array in data.data_vars.items():
        if array.dtype.kind == "u":
            count_in = _count_bits
            causes = [(f"Flag {key}", f": {flag.meaning}") for key, flag in study.model.flag_bits.items()]
        elif array.dtype.kind == "f":
            count_in = _count_undefined
            causes = [(f"{name} is undefined or infinite", "")]
        else:
            continue
        if array.chunks:
            counts = np.sum(dask.compute(*map(dask.delayed(count_in), array.data.to_delayed().ravel())), axis=0)
        else:
            counts = count_in(array.values)
        for (what, why), count in zip(causes, counts, strict=False):
            if count:
                yield f"{what} {labelling.in_cells(study, count * labelling.repeats(study, array))}{why}."


@dataclass(frozen=True)
class Sweep(Analysis):
    name = "sweep"
    table_type = SweepTable
    always_runs = True

    outputs: tuple[str, ...]
    main_outputs: tuple[str, ...]  # what other analyses take by default

    @classmethod
    def read(cls, table: SweepTable, reading: Reading) -> Self:
        study = reading.study
        if table.outputs is None:
            inputs_in_a_table = any(analysis.measured_outputs() for analysis in reading.earlier.values())
            swept = _all_outputs(study, inputs_in_a_table)
            _note_left_out(study, swept, reading.faults)
            main = [name for name in swept if name in (*study.outputs, *(study.model.headline or study.model.outputs))]
        else:
            swept = output_lists.resolve(study, "[sweep] outputs", table.outputs, reading.faults)
            main = list(swept)
        figure_settings.check(study, swept, reading.faults)
        return cls(
            outputs=tuple(name for name in swept if name not in (*study.grid, *study.listed) and name != "flags"),
            main_outputs=tuple(name for name in main if not output_lists.is_category(study, name)),
        )

    def requests(self, study: ParsedStudy) -> list[Request]:
        own = study.nominal_names()
        return [Request(study.key(name) if name in own else f"[sweep] {name}", name) for name in self.outputs]

    def jobs(self, study: ParsedStudy) -> list[Job]:
        if not self.outputs:
            return []
        axes_of = {name: trace(study, name).axes for name in self.outputs}
        flags = _flag_axes(study)
        if flags:
            axes_of["flags"] = tuple(study.sizes({axis for axes in flags.values() for axis in axes}))
        sizes = study.sizes({axis for axes in axes_of.values() for axis in axes})
        # Axes that most values depend on are cut first, so that what the other axes share is solved once.
        dependents = {axis: sum(axis in axes for axes in (*axes_of.values(), *flags.values())) for axis in sizes}
        fields = {
            name: Field((), labelling.dtype_of(study.model, name, study.describe(name)), axes)
            for name, axes in axes_of.items()
        }
        cells = math.prod(sizes.values())
        job = Job(
            label="sweep",
            key="sweep",
            sizes=sizes,
            fields=fields,
            work=partial(_work, tuple(flags)),
            block_cells=block_cells(cells, 2**18 if len(fields) < 12 else 2**17, 4096),
            evaluations=cells,
            trial=partial(_trial, tuple(flags), sizes, tuple(fields)),
            cut_order=tuple(sorted(sizes, key=lambda axis: -dependents[axis])),
        )
        return [job]

    def run(self, study: ParsedStudy, jobs: Sequence[Job], runner: Runner) -> Outcome:
        variables = {}
        bearing = _flags_bearing_on(study, self.outputs) if study.model.flag_bits else {}
        for job, arrays in zip(jobs, runner.run(jobs, study), strict=True):
            for name, values in arrays.items():
                attrs = labelling.of_output(study, name)
                if name in bearing:
                    attrs["bearing_flags"] = " ".join(bearing[name])
                variables[labelling.label(study, name)] = labelling.on_grid(
                    study, xr.Variable(job.axes(name), values), attrs
                )
        data = xr.Dataset(variables, labelling.grid_coordinates(study) | labelling.case_coordinates(study))
        return Outcome({"sweep": data}, list(_warnings(study, data)))
