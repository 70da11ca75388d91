"""What each kind of figure shows, for the page."""

from ferromodel.faults import joined

from . import wording
from .findings.drawings import Drawing

_CAPTIONS = {
    "section": "The cross-section, as the study describes it.",
    "response": "The change in {subject} along the axes that move it most. A ring marks a flagged cell.",
    "beta_curves": "β for {subject}, through its least reliable cell. Points above the dashed line reach the target.",
    "beta_map": "β for {subject} over two axes. A black line parts the cells that meet the target from the others.",
    "importance": (
        "Each variable's share of the scatter that decides {subject}, in its least reliable cell. It is taken where "
        "failure is most likely, so it may rank them otherwise than sensitivity indices, which cover all outcomes."
    ),
    "convergence": "The estimate of pf for {subject} as the samples double. It should settle inside its intervals.",
    "histogram": "The scatter of {subject} in one cell, with its mean and quantiles.",
    "sensitivity": "Which {inputs} move {subject} most. A longer bar matters more.",
    "interactions": "Which pairs of {inputs} act together on {subject}.",
    "morris": "The influence of the {inputs} on {subject}: stronger to the right, less linear upward.",
    "ranking_shift": "How the ranking of the random variables for {subject} shifts along an axis.",
    "moment_curvature": "Moment against curvature, to failure. Any measurements are dotted.",
    "load_deflection": "Load against deflection, up to the peak. Any measurements are dotted.",
    "measured_predicted": "Each test of {subject} against its prediction. Below the line the model predicts too much.",
    "residuals": "Measured over predicted for {subject}. A slope shows a bias that changes with size.",
    "tests_over_curve": "The tests of {subject} over the study's curve, each with its own prediction.",
    "calibration": "β in each design situation, before and after calibration.",
    "feasible_region": "The least margin of each candidate design. Zero or more passes every check.",
    "cost_beta": "What each candidate costs and its β for {subject}, with the choice ringed.",
}
_OF_LIMIT_STATES = ("beta_curves", "beta_map", "importance", "convergence", "cost_beta")


def of(drawing: Drawing) -> str:
    name = wording.state if drawing.kind in _OF_LIMIT_STATES else wording.in_a_sentence
    subject = joined(map(name, (drawing.subject or "").split(",")))
    return _CAPTIONS[drawing.kind].format(
        subject=subject, inputs="axes" if drawing.over == "grid" else "random variables"
    )
