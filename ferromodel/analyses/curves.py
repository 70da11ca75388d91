"""[curves]: moment-curvature and load-deflection curves to failure, with measured points to lay over them."""

import json
import math
from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass, replace
from typing import NamedTuple, Self

import numpy as np
import xarray as xr
from pydantic import Field as Key

from ferromodel.engine.jobs import Arrays, Block, Field, Job
from ferromodel.engine.runner import Runner
from ferromodel.errors import suggest
from ferromodel.faults import Bad, Faults
from ferromodel.models.curve_outputs import CURVE_OUTPUTS, USUAL_POINTS
from ferromodel.models.declare import Model
from ferromodel.reading.quantities import quantity
from ferromodel.study.axes.bare_numbers import doubt_mixed
from ferromodel.study.evaluation.nominal import Nominal
from ferromodel.study.evaluation.scope import Scope
from ferromodel.study.evaluation.tracing import trace
from ferromodel.study.file.schema import Series, Source, Table, Value, Whole
from ferromodel.study.study import ParsedStudy, Request
from ferromodel.study.tables import readings
from ferromodel.unit_names import THOUSANDFOLD

from .shared import labelling
from .shared.analysis import Analysis, Outcome, Reading
from .shared.sizing import block_cells


class MeasuredCurve(Source):
    """load with deflection, or moment with curvature: lists of values, or columns of `file`."""

    label: str = "measured"
    at: dict[str, Value] = {}
    """The cell that the measurement belongs to."""
    load: Series = None
    deflection: Series = None
    moment: Series = None
    curvature: Series = None


class CurvesTable(Table):
    points: Whole = Key(USUAL_POINTS, ge=9, le=400)
    measured: list[MeasuredCurve] = []


class Measurement(NamedTuple):
    label: str
    cell: dict[str, int]  # its position on each axis that it names
    points: dict[str, np.ndarray]  # two of CURVE_OUTPUTS


def _points(entry: MeasuredCurve, key: str, reading: Reading) -> dict[str, np.ndarray]:
    series = {name: getattr(entry, name) for name in CURVE_OUTPUTS if getattr(entry, name) is not None}
    if tuple(series) not in (("curvature", "moment"), ("deflection", "load")):
        raise Bad("needs load with deflection, or moment with curvature.")
    units = {name: CURVE_OUTPUTS[name].unit for name in series}
    if entry.file is not None:
        wanted = {name: readings.WantedColumn(value, units[name]) for name, value in series.items()}
        found = readings.read(entry, wanted, True, reading.folder, reading.faults, key)
        return {name: column.numbers[found.used] for name, column in found.columns.items()}
    if not all(isinstance(values, list) for values in series.values()):
        raise Bad("needs lists of values, or a file with columns.")
    points = {name: np.array([quantity(value, units[name])[0] for value in values]) for name, values in series.items()}
    for name, values in series.items():
        doubt_mixed(f"{key} {name}", values, units[name], reading.faults)
    return points


def _measurement(entry: MeasuredCurve, key: str, reading: Reading) -> Measurement:
    points = _points(entry, key, reading)
    (x_name, x), (y_name, y) = points.items()
    if len(x) != len(y) or not len(x):
        raise Bad(f"has {len(x)} value(s) of {x_name} and {len(y)} of {y_name}. Give both for each point.")
    grid = reading.study.grid
    for axis in entry.at:
        if axis not in grid:
            raise Bad(f"is at {axis}, which is not an axis. {suggest(axis, grid)}")
    return Measurement(entry.label, {axis: grid[axis].position(value) for axis, value in entry.at.items()}, points)


def _measured_dataset(series: Sequence[Measurement]) -> xr.Dataset:
    """Each series is padded with NaN to the longest."""
    longest = max(len(values) for one in series for values in one.points.values())
    padded = {name: np.full((len(series), longest), np.nan) for name in CURVE_OUTPUTS}
    for i, one in enumerate(series):
        for name, values in one.points.items():
            padded[name][i, : len(values)] = values
    variables = {
        name: (("series", "reading"), values, labelling.attributes(CURVE_OUTPUTS[name]))
        for name, values in padded.items()
    }
    coords = {
        "label": labelling.coordinate("series", [one.label for one in series], "Label"),
        "cell": labelling.coordinate(
            "series", [json.dumps(one.cell) for one in series], "Position on the grid, as JSON"
        ),
    }
    return xr.Dataset(variables, coords)


def _refuse_thousandfold(study: ParsedStudy, series: Sequence[Measurement], curves: Mapping[str, xr.Variable]) -> None:
    """A test may stop early, but not at a two-hundredth of the weakest member's strength."""
    faults = Faults(study.source)
    for number, one in enumerate(series, 1):
        for name in one.points.keys() & curves.keys() & {"load", "moment"}:
            peaks = curves[name].max("point")
            peak, least, most = np.abs(one.points[name]).max(), float(peaks.min()), float(peaks.max())
            if 0 < peak * THOUSANDFOLD < least or peak > THOUSANDFOLD * most > 0:
                unit = CURVE_OUTPUTS[name].unit
                faults.add(
                    f"[curves] measured #{number}",
                    f"has a greatest {name} of {peak:.4g} {unit}, and the model {most:.4g} {unit}, so a unit is wrong. "
                    f"Numbers with no unit are taken in {unit}. Give the {name} its unit.",
                )
    faults.raise_any()


@dataclass(frozen=True)
class Curves(Analysis):
    name = "curves"
    table_type = CurvesTable

    table: CurvesTable
    has_curves: bool  # whether the model can give any
    measurements: tuple[Measurement, ...] = ()

    @classmethod
    def read(cls, table: CurvesTable, reading: Reading) -> Self:
        has_curves = reading.study.model.formulas.curves is not Model.curves
        if not has_curves:
            reading.faults.add("[curves]", "needs the member or the ferrocement model.")
        return cls(table, has_curves)

    def checked(self, reading: Reading) -> Self:
        measurements = []
        for number, entry in enumerate(self.table.measured, 1):
            key = f"[curves] measured #{number}"
            with reading.faults.at(key):
                measurements.append(_measurement(entry, key, reading))
        return replace(self, measurements=tuple(measurements))

    def _in_scope(self, scope: Nominal) -> Arrays:
        with np.errstate(all="ignore"):
            return scope.model.curves(self.table.points)

    def _in_cells(self, study: ParsedStudy, slices: dict[str, slice]) -> Arrays:
        with Scope(study, study.cells(slices)) as scope:
            return scope.evaluate(self._in_scope)

    def _names(self, study: ParsedStudy) -> list[str]:
        """The curves that members of every kind have."""
        first, *others = (self._in_cells(kind, {}) for kind in study.kinds)
        return [name for name in first if all(name in other for other in others)]

    def _work(self, study: ParsedStudy, block: Block) -> Arrays:
        return self._in_cells(study, block.slices)

    def _trial(self, study: ParsedStudy) -> float:
        return self._in_cells(study, {})["moment"].size

    def requests(self, study: ParsedStudy) -> list[Request]:
        return [Request("[curves]", self._in_scope)] if self.has_curves else []

    def result_names(self) -> Collection[str]:
        return (*CURVE_OUTPUTS, "point", "reading", "series")

    def jobs(self, study: ParsedStudy) -> list[Job]:
        sizes = study.sizes(trace(study, self._in_scope).axes)
        cells = math.prod(sizes.values())
        job = Job(
            label="curves",
            key="curves",
            sizes=sizes,
            fields=dict.fromkeys(self._names(study), Field((self.table.points,))),
            work=self._work,
            block_cells=block_cells(cells, 2**15 // self.table.points, 64),
            evaluations=cells * self.table.points,
            trial=self._trial,
        )
        return [job]

    def run(self, study: ParsedStudy, jobs: Sequence[Job], runner: Runner) -> Outcome:
        dims = (*jobs[0].sizes, "point")
        variables = {
            name: labelling.on_grid(study, xr.Variable(dims, values), labelling.attributes(CURVE_OUTPUTS[name]))
            for name, values in runner.run(jobs, study)[0].items()
        }
        groups = {"curves": xr.Dataset(variables, labelling.grid_coordinates(study))}
        if self.measurements:
            _refuse_thousandfold(study, self.measurements, variables)
            groups["measured_curves"] = _measured_dataset(self.measurements)
        warnings = [] if "load" in variables else ["[curves] has no load-deflection curves, since no span is given."]
        return Outcome(groups, warnings)
