"""How large a block of a job is, and the trial by which sampling is timed."""

import math

import numpy as np

from ferromodel.probability.streams import Stream, normals
from ferromodel.study.evaluation.normal_space import of_independent_normals
from ferromodel.study.evaluation.scope import Scope
from ferromodel.study.evaluation.tracing import trace
from ferromodel.study.study import ParsedStudy


def block_cells(cells: int, most: int, least: int = 1, shares: int = 4) -> int:
    """Blocks of at most `most` cells, and enough of them to share out. The machine plays no part in it."""
    return max(1, min(most, max(least, math.ceil(cells / shares))))


def trial_samples(name: str, study: ParsedStudy) -> float:
    """Evaluates some samples of `name`, to be timed."""
    random = trace(study, name, sampled=True).random or tuple(study.random)
    with Scope(study, study.cells({})) as nominal:
        function = of_independent_normals(nominal, name, random, 1)
        return function(normals(0, Stream.EXPLORE, len(random), 0, 2**14)[:, None], np.zeros(1, int)).size
