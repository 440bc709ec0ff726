import numpy as np
import pytest
from numpy.testing import assert_allclose

from forward_model.kernels.interpolation import interpolated

KNOTS = np.array([-3.0, -1, -1, 0.5, 2, 7])
CURVES = np.random.default_rng(0).normal(size=(4, KNOTS.size))
AWKWARD = [-np.inf, -3, 7, np.nan, -1, 0.5, np.inf, 6.999, np.nan, -2.999]


@pytest.mark.parametrize("at", [np.linspace(-5, 9, 200), np.linspace(9, -5, 200), AWKWARD, []])
def test_shared_points_give_what_numpy_does(at):
    expected = [np.interp(at, KNOTS, curve) for curve in CURVES]
    assert_allclose(interpolated(KNOTS, CURVES, np.array(at)), expected, atol=1e-14)


def test_each_curve_may_have_its_own_points_in_any_layout():
    at = np.random.default_rng(1).uniform(-5, 9, (50, 4)).T
    expected = [np.interp(own, KNOTS, curve) for own, curve in zip(at, CURVES, strict=True)]
    assert_allclose(interpolated(KNOTS, np.asfortranarray(CURVES), at), expected, atol=1e-14)
