"""Figures of a result tree. Each function draws on `ax`, or on a new figure, and returns the axes.

`at` fixes the axes that are not drawn, as in `at={"cycles": 1e6}`. The title says which slice is shown.
"""

from .report.figures.calibration import calibration
from .report.figures.cell import convergence, histogram, importance
from .report.figures.curves import load_deflection, moment_curvature
from .report.figures.design import cost_beta, feasible_region
from .report.figures.grid import beta_curves, beta_map, response, response_map
from .report.figures.section import section
from .report.figures.sensitivity import interactions, morris, ranking_shift, sensitivity
from .report.figures.specimens import measured_predicted, residuals, tests_over_curve

__all__ = [
    "beta_curves",
    "beta_map",
    "calibration",
    "convergence",
    "cost_beta",
    "feasible_region",
    "histogram",
    "importance",
    "interactions",
    "load_deflection",
    "measured_predicted",
    "moment_curvature",
    "morris",
    "ranking_shift",
    "residuals",
    "response",
    "response_map",
    "section",
    "sensitivity",
    "tests_over_curve",
]
