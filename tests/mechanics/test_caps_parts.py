"""Where a part of a section, a stretch of a curve or a zone of a slab ends, on each side, against closed forms."""

import numpy as np
import pytest
from pytest import approx

from ferromodel.mechanics import beam, elastic, fracture, supports
from ferromodel.mechanics.section import Band, Section, Strip


@pytest.mark.parametrize(("top", "bottom", "thickness"), [(30, 50, 20), (0, 50, 30), (30, 90, 30), (70, 90, 0)])
def test_a_strip_between_two_depths_stays_within_itself(top, bottom, thickness):
    assert Strip("flange", 10, 20, 60).between(top, bottom).area == 10 * thickness


@pytest.mark.parametrize(("depth", "thickness"), [(10, 40), (30, 30), (70, 0)])
def test_the_mesh_below_a_plane_stays_within_its_band(depth, thickness):
    section = Section(100, (), bands=(Band("mesh", 2, 20, 60, modulus=200e3),))
    (piece,) = elastic.reinforcement_below(section, 20e3, depth)
    assert piece.area == approx(10 * 2 * thickness)


@pytest.mark.parametrize("load", [0.5, 2])
def test_deflection_takes_only_the_curve_that_the_peak_has_passed(load):
    """The curvature is M up to 1, and then 3 M − 2. A unit cantilever has the statics of half a simple span."""
    kinds = np.array([supports.CANTILEVER, supports.SIMPLE])
    span = beam.Span(np.array([1.0, 2.0]), 1.0, support=kinds, hogging=np.array([True, False]))
    past_the_knee = 2 * (load * (1 - 1 / load**3) / 3 - (1 - 1 / load**2) / 2) if load > 1 else 0
    found = beam.deflection_from_curve(span, np.array([load, 2 * load]), [0, 1, 10], [0, 1, 4])
    assert found == approx([load / 3 + past_the_knee] * 2)


def test_a_slab_softens_only_past_its_elastic_zone():
    """The first row of table 1 in Soehardjono, Raka and Suprobo (2004), and a stress too low to soften any concrete."""
    strip = fracture.SlabStrip(283.64, 235, 200, 170, 35, 210000, stress=np.array([39.0, 20.0]))
    softened, elastic_only = fracture.resisting_state(strip, 1.92).softening_length
    assert softened == approx(45, abs=0.5) and elastic_only == 0
