import math

import numpy as np
import pytest

from forward_model.kernels.compiler import LOADS_WITHOUT_NUMBA, kernel

pytestmark = pytest.mark.skipif(not LOADS_WITHOUT_NUMBA, reason="here numba makes the calls")


def combine(table, factor, offset, found):
    for row in range(table.shape[0]):
        for column in range(table.shape[1]):
            found[row, column] = factor * table[row, column] + offset
    return offset - table.size


def test_a_kernel_gets_numbers_and_arrays_of_any_type_and_stride():
    compiled, whole = kernel(combine, "combine"), np.arange(24.0).reshape(4, 6)
    for table in (whole, whole.astype(np.int32)[::-1, 1::2]):
        found = np.zeros(table.shape)
        assert compiled(table, -0.1, np.int64(-(2**40)), found) == -(2**40) - table.size
        assert found == pytest.approx(-0.1 * table - 2**40, rel=1e-15)


def gamma(values):
    values[0] = math.gamma(values[0])


def test_a_kernel_that_could_not_be_loaded_without_numba_is_refused():
    with pytest.raises(TypeError, match="calls numba_gamma"):
        kernel(gamma, "gamma")(np.ones(1))


def third(values, index):
    values[0] = (1.0, 2.0, 3.0)[index]


def test_an_exception_in_a_kernel_is_not_lost():
    compiled, values = kernel(third, "third"), np.zeros(1)
    compiled(values, 2)
    assert values[0] == 3
    with pytest.raises(RuntimeError, match="raised an exception"):
        compiled(values, 3)
