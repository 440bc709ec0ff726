"""A kernel's arguments as 64-bit words, which its machine code takes in one block.

A number is one word. An array is its address, then its shape, then its strides.
"""

import struct
from typing import Any, NamedTuple

import numpy as np

_DOUBLE, _INTEGER = struct.Struct("d"), struct.Struct("q")


class ArrayForm(NamedTuple):
    dtype: np.dtype
    dimensions: int
    is_contiguous: bool


Form = tuple[ArrayForm | type[float] | type[int], ...]
"""The types of a call's arguments. Each form has machine code of its own."""


def packed(arguments: tuple[Any, ...]) -> tuple[Form, bytes]:
    """The caller must keep the arrays alive for as long as the words are in use."""
    form: list[Any] = []
    words: list[int] = []
    for argument in arguments:
        if isinstance(argument, np.ndarray):
            form.append(ArrayForm(argument.dtype, argument.ndim, argument.flags.c_contiguous))
            words += (argument.ctypes.data, *argument.shape, *argument.strides)
        elif isinstance(argument, float):
            form.append(float)
            words += _INTEGER.unpack(_DOUBLE.pack(argument))
        else:
            form.append(int)
            words.append(argument)
    return tuple(form), struct.pack(f"{len(words)}q", *words)
