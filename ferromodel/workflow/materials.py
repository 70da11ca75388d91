"""Distributions fitted to material tests, and how well each family predicts held-out rows."""

import numpy as np
import xarray as xr

from ferromodel.analyses.shared import labelling
from ferromodel.analyses.shared.labelling import BY_PARAMETER
from ferromodel.models.declare import Output
from ferromodel.probability.fitting import FITTED_KINDS
from ferromodel.study.study import ParsedStudy


def dataset(study: ParsedStudy) -> xr.Dataset:
    fits = list(study.materials.values())
    scores = [[fit.scores.get(kind, np.nan) for kind in FITTED_KINDS] for fit in fits]
    meaning = Output("1", "Mean log density of held-out rows; higher is better")
    return xr.Dataset(
        {
            "dist": labelling.coordinate("parameter", [fit.kind for fit in fits], "Distribution"),
            "count": labelling.coordinate("parameter", [fit.size for fit in fits], "Measurements"),
            "mean": labelling.coordinate("parameter", [fit.mean for fit in fits], "Mean", BY_PARAMETER),
            "std": labelling.coordinate("parameter", [fit.std for fit in fits], "Standard deviation", BY_PARAMETER),
            "score": (("parameter", "family"), scores, labelling.attributes(meaning)),
        },
        labelling.named_coordinates(study, "parameter", list(study.materials))
        | {"family": labelling.coordinate("family", FITTED_KINDS, "Family")},
    )
