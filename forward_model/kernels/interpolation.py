"""Straight-line interpolation of several curves that share their knots."""

import numpy as np

from forward_model.core.spec import Array
from forward_model.kernels.compiler import kernel


def _between_knots(knots: Array, curves: Array, at: Array, found: Array) -> None:
    # Unsigned indices spare numba's test for negative ones.
    one, last = np.uint64(1), np.uint64(knots.size - 1)
    for row in range(len(curves)):
        curve, points, values = curves[row], at[row % len(at)], found[row]
        left, start, end, height, slope = last, np.inf, np.inf, 0.0, 0.0
        for index in range(points.size):
            point = points[index]
            if not start <= point < end:
                if point < knots[0] or point >= knots[last]:
                    values[index] = curve[0] if point < knots[0] else curve[last]
                    continue
                # Points mostly rise, so the search goes on from the last one's segment.
                left = left if point >= end else np.uint64(0)
                while knots[left + one] <= point:
                    left += one
                start, end, height = knots[left], knots[left + one], curve[left]
                slope = (curve[left + one] - height) / (end - start)
            values[index] = height + slope * (point - start)


_kernel = kernel(_between_knots, "between_knots")


def interpolated(knots: Array, curves: Array, at: Array) -> Array:
    """As `numpy.interp` of each of `curves` (n, knots), at points (m,) or at its own (n, m).

    The two or more knots never fall. Gives (n, m), soonest where the points rise.
    """
    points = np.ascontiguousarray(np.atleast_2d(at), float)
    found = np.empty((len(curves), points.shape[1]))
    _kernel(np.ascontiguousarray(knots), np.ascontiguousarray(curves), points, found)
    return found
