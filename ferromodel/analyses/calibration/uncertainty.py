"""How far the tests fix the calibrated factors, as results and warnings."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from typing import ClassVar

import numpy as np
import xarray as xr

from ferromodel.analyses.shared import labelling
from ferromodel.study.study import ParsedStudy

_STATISTICS = {"median": "Median", "scale": "Scale of the logarithm", "dof": "Degrees of freedom"}


@dataclass(frozen=True)
class FactorIntervals:
    NAMES: ClassVar[tuple[str, ...]] = (
        *("value_lower", "value_upper", "value_without", "tests_left_out", "model_factor_name"),
        *(f"model_factor_{key}" for key in _STATISTICS),
    )

    lower: np.ndarray  # NaN where the limit state reads no model factor
    upper: np.ndarray
    without: dict[str, np.ndarray]  # the factors when a group or a row is left out
    model_factors: list[str]

    def intervals(self, factors: Iterable[str]) -> dict[str, tuple[float, float]]:
        ends = zip(factors, self.lower.tolist(), self.upper.tolist(), strict=True)
        return {name: (lower, upper) for name, lower, upper in ends if np.isfinite(lower)}

    def added_to(self, data: xr.Dataset, study: ParsedStudy) -> xr.Dataset:
        data = data.assign(
            value_lower=labelling.coordinate("factor", self.lower, "Lower 95 % bound of the factor"),
            value_upper=labelling.coordinate("factor", self.upper, "Upper 95 % bound of the factor"),
        )
        if self.model_factors:
            dim = "model_factor_name"
            data = data.assign_coords({dim: labelling.coordinate(dim, self.model_factors, "Model factor")})
            for key, meaning in _STATISTICS.items():
                values = [float(getattr(study.random[name].predictive, key)) for name in self.model_factors]
                data[f"model_factor_{key}"] = labelling.coordinate(dim, values, f"{meaning} of the model factor")
        if self.without:
            dim = "tests_left_out"
            data = data.assign_coords({dim: labelling.coordinate(dim, list(self.without), "Tests left out")})
            attributes = data["value"].attrs | {"long_name": "Factor calibrated without some tests"}
            data["value_without"] = xr.Variable((dim, "factor"), list(self.without.values()), attributes)
        return data

    def warnings(self, study: ParsedStudy, factors: Sequence[str]) -> Iterator[str]:
        for name, ends in self.intervals(factors).items():
            if ends[0] < ends[1] and set(ends) & set(study.bounds[name]):
                yield f"The interval of {name} stops at a bound of [calibration] factors, and may reach beyond it."
