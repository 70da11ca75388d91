"""What a study says of its own table of tests."""

import pytest
from matplotlib.figure import Figure
from support import BEAM

import ferromodel as fm


@pytest.fixture
def study(tmp_path):
    """Beams of nearly one height and of 1 to 3 plies, under a title. That of row 5 has no moment."""
    rows = "199,1,17\n200,2,22\n201,2,\n201,3,26\n200,1,16\n"
    (tmp_path / "t.csv").write_text("Beams of 2020\nheight,frp_layers,M (kNm)\n" + rows)
    return {
        "format": 2,
        "model": "member",
        "inputs": {name: value for name, value in BEAM.items() if name != "height"},
        "grid": {"height": [199, 201], "frp_layers": [1, 2, 3]},
        "random": {"theta": {"model_factor": "moment_capacity"}},
        "limit_states": {"g": "theta * moment_capacity - 8e6"},
        "sweep": {"outputs": ["moment_capacity"]},
        "reliability": {"method": "form"},
        "tests": {"file": tmp_path / "t.csv", "measured": {"moment_capacity": "M"}, "rows": "3-4, 6-7"},
    }


def test_the_rows_that_a_doubt_offers_are_the_good_ones_and_end_it(study):
    assert fm.load_study(study).warnings == ()
    del study["tests"]["rows"]
    (doubt,) = fm.load_study(study).warnings
    assert "row 5" in doubt and doubt.endswith('rows = "3-4, 6-7".')


def test_a_model_factor_outside_the_range_of_the_studys_own_tests_is_doubted(study):
    study["grid"]["height"] = [200, 300]
    (doubt,) = fm.load_study(study).warnings
    assert "height is 200 to 300 (there 199 to 201)" in doubt and 'extrapolate = ["height"]' in doubt
    assert fm.load_study(study | {"extrapolate": ["height"]}).warnings == ()


def test_the_tests_are_drawn_along_the_input_that_they_vary_most(study):
    ax = fm.plot.tests_over_curve(fm.run(study), ax=Figure().subplots())
    assert ax.xaxis.get_gid() == "frp_layers"
