"""What is printed of a random variable is what was sampled."""

import json

import pytest
from hypothesis import assume, given, settings
from whole_studies import SCATTER, UNSHRUNK, alone, is_refused, members, outcome


@pytest.mark.slow
@settings(UNSHRUNK, max_examples=25)
@given(members(), SCATTER)
def test_the_stated_mean_and_deviation_are_those_of_the_samples(member, random):
    results = outcome(alone(member, random=random, uncertainty={"outputs": list(random), "samples": 4096}))
    assume(not is_refused(results))
    (rows,) = (one["rows"] for one in json.loads(results.attrs["listings"]) if one["title"] == "Random variables")
    assert len(rows) == 1 + len(random)
    for name, _, *printed in rows[1:]:
        nominal, mean, deviation = (float(text.split()[0]) for text in printed)
        sampled = results["uncertainty"].sel(output=name)
        assert mean == pytest.approx(sampled["mean"].item(), rel=2e-3)
        assert deviation == pytest.approx(sampled["std"].item(), rel=0.02)
        if "bias" in random[name]:
            assert mean == pytest.approx(random[name]["bias"] * nominal, rel=2e-3)
