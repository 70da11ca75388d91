"""The study stays within what its factors were calibrated for."""

from collections.abc import Collection

import numpy as np

from ...faults import Faults, Reported
from ...mechanics.arrays import Array
from ...models.declare import MissingInput
from ..study import Study
from ..tracing import extent


def model_factors_have_tests(study: Study, measured: Collection[str], faults: Faults) -> None:
    """`measured` are the outputs that the study's own tests measure."""
    held = study.factor_file.model_factors if study.factor_file else {}
    for name, variable in study.random.items():
        output = variable.model_factor
        if output is not None and output not in (*measured, *held):
            way = "Measure it under [tests], or load factors that hold it."
            faults.add(f"[random] {name}", f"needs tests of {output}. {way}")


def _values_here(study: Study, name: str) -> Array | None:
    if name in study.bounds:
        return np.array(study.bounds[name])
    try:
        values = np.ravel(extent(study, name))
    except (MissingInput, Reported):
        return None
    return values if values.dtype.kind in "fi" else None


def _span(low: float, high: float) -> str:
    return f"{low:g}" if low == high else f"{low:g} to {high:g}"


def within_range(study: Study, faults: Faults) -> None:
    file = study.factor_file
    if file is None:
        return
    if file.target is not None and not file.target.reached:
        faults.doubt(
            "factors", f"did not reach their target β of {file.target.target_beta:g} when they were calibrated."
        )
    for purpose, ranges in file.range.items():
        outside = []
        for name, (low, high) in ranges.items():
            if name not in study.nominal_names() and getattr(study.describe(name), "formula", None):
                continue  # it follows from other inputs, which are compared
            here = _values_here(study, name)
            if here is not None and (here.min() < low - 1e-9 * abs(low) or here.max() > high + 1e-9 * abs(high)):
                outside.append(f"{name} is {_span(here.min(), here.max())} (there {_span(low, high)})")
        if outside:
            faults.doubt("factors", f"are used outside the range of their {purpose}: {'; '.join(outside)}.")
    for name, words in file.choices.items():
        codes = _values_here(study, name)
        if codes is not None and (others := {study.describe(name).choices[code] for code in codes} - set(words)):
            faults.doubt(
                "factors", f"were calibrated with {name} = {', '.join(words)}, and this study uses {min(others)}."
            )
