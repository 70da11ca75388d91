"""Tables of limits. A row has a value for each side of one limit, and names the side that it expects in arithmetic."""

import numpy as np
import pytest
from model_support import bound


class Limits(list):
    """Rows for one model, to be passed to `parametrize`."""

    def __init__(self, model):
        super().__init__()
        self.model = model

    def __call__(self, limit, name, inputs, expected, rel=1e-9, model=None, **sides):
        """With the lists in `sides` beside `inputs`, the model's value `name` is the list `expected`."""
        self.append(pytest.param((model or self.model, name, inputs | sides, expected, rel), id=limit))


def check(row):
    model, name, inputs, expected, rel = row
    found = bound(model, inputs)
    values = found.value(name)
    if isinstance(expected[0], str):
        assert [found.words(name)[int(code)] for code in values] == expected
    else:
        np.testing.assert_allclose(np.asarray(values, float), np.asarray(expected, float), rtol=rel, strict=True)


def around(value):
    """Just below it, and just above."""
    return [0.998 * value, 1.002 * value]
