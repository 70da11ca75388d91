"""A Sobol batch is the published sequence under a random digital shift."""

import numpy as np
import pytest
from scipy.special import ndtr

from ferromodel.probability import streams

# The first eight points in three dimensions, as printed on Joe and Kuo's page "Sobol sequence generator"
# for their direction numbers new-joe-kuo-6.21201.
JOE_AND_KUO = [
    [0, 0, 0],
    [0.5, 0.5, 0.5],
    [0.75, 0.25, 0.25],
    [0.25, 0.75, 0.75],
    [0.375, 0.375, 0.625],
    [0.875, 0.875, 0.125],
    [0.625, 0.125, 0.875],
    [0.125, 0.625, 0.375],
]


def unshifted(dim, size, index):
    """The first point of the sequence is zero, so the first point of a batch is its shift."""
    strata = (ndtr(streams.batch("sobol", 1, dim, 16 * size, index)) * size).astype(int)
    return (strata ^ strata[:, :1]).T / size


@pytest.mark.parametrize("index", [0, 5])
def test_a_sobol_batch_has_the_points_of_joe_and_kuo(index):
    np.testing.assert_array_equal(unshifted(3, 8, index), JOE_AND_KUO)


def test_late_points_in_high_dimensions_are_those_of_another_generator():
    """The values are from `sobol_sequence.sample(1024, 40)` of SALib 1.6.0, in 1024ths."""
    found = unshifted(40, 1024, 0)[np.ix_([100, 777, 1023], [3, 11, 24, 39])] * 1024
    np.testing.assert_array_equal(found, [[744, 696, 24, 136], [281, 713, 353, 367], [149, 37, 245, 715]])
