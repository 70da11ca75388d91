"""Figures of a result tree. Each function draws on `ax`, or on a new figure, and returns the axes.

`at` fixes the axes that are not drawn, as in `at={"cycles": 1e6}`. The title says which slice is shown.
Forces are shown in kN and moments in kN·m. A figure that the results do not allow raises a StudyError.
"""

from .report.chapters.calibration.figures import calibration
from .report.chapters.curves.figures import load_deflection, moment_curvature
from .report.chapters.design.figures import cost_beta, feasible_region
from .report.chapters.reliability.figures import beta_curves, beta_map, convergence, importance
from .report.chapters.sensitivity.figures import interactions, morris, ranking_shift, sensitivity
from .report.chapters.specimens.figures import measured_predicted, residuals, tests_over_curve
from .report.chapters.sweep.figures import response, response_map
from .report.chapters.sweep.section import section
from .report.chapters.uncertainty.figures import histogram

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
