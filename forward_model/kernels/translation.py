"""Compiles a kernel with numba."""

import itertools
import re
import threading
import warnings
from collections.abc import Callable, Sequence
from typing import Any

from llvmlite import ir
from numba import from_dtype, njit, types
from numba.extending import register_jitable

from forward_model.kernels.arguments import ArrayForm, Form
from forward_model.kernels.lowering import OPTIONS, PIECE_OPTIONS, intrinsic
from forward_model.kernels.machine_code import NO_FOLDER, Code

Function = Callable[..., Any]

_RUNTIME_CALL = re.compile(r"^declare [^@]*@((?:numba|NRT)\w+)", re.MULTILINE)
_known: set[Function] = set()
_lock = threading.Lock()


def _introduce(pieces: Sequence[Function]) -> None:
    with _lock:
        for piece in [piece for piece in pieces if piece not in _known]:
            register_jitable(**PIECE_OPTIONS)(piece)
            _known.add(piece)


def dispatcher(function: Function, pieces: Sequence[Function]) -> Function:
    """The kernel as numba itself calls and caches it."""
    _introduce(pieces)
    try:
        return njit(cache=True, nogil=True, **OPTIONS)(function)
    except RuntimeError:
        warnings.warn(NO_FOLDER, stacklevel=1)
        return njit(nogil=True, **OPTIONS)(function)


def translated(function: Function, pieces: Sequence[Function], form: Form) -> Code:
    """Machine code that calls `function` with packed arguments of this form."""
    _introduce([*pieces, function])
    unpacked = _unpacking(form)

    def entry(words: Any) -> Any:
        return function(*unpacked(words))

    compiled: Any = njit(**PIECE_OPTIONS)(entry)
    signature = (types.CPointer(types.int64),)
    compiled.compile(signature)
    if needed := _RUNTIME_CALL.search(compiled.inspect_llvm(signature)):
        raise TypeError(f"{function.__qualname__} calls {needed[1]}, which only numba provides")
    result = compiled.overloads[signature]
    return Code(result.fndesc.llvm_func_name, result.library._get_compiled_object())


def _type_of(argument: Any) -> Any:
    if isinstance(argument, ArrayForm):
        layout: Any = "C" if argument.is_contiguous else "A"
        return types.Array(from_dtype(argument.dtype), argument.dimensions, layout)
    return types.float64 if argument is float else types.int64


def _unpacking(form: Form) -> Any:
    """The inverse of `arguments.packed`, for compiled code."""
    kinds = types.Tuple([_type_of(argument) for argument in form])

    def emit(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        places = (builder.gep(values[0], [ir.IntType(64)(index)]) for index in itertools.count())
        words = map(builder.load, places)

        def argument(kind: Any) -> Any:
            if not isinstance(kind, types.Array):
                return builder.bitcast(next(words), context.get_value_type(kind))
            array = context.make_array(kind)(context, builder)
            data = builder.inttoptr(next(words), array.data.type)
            shape = [next(words) for _ in range(kind.ndim)]
            strides = [next(words) for _ in range(kind.ndim)]
            itemsize = context.get_abi_sizeof(context.get_data_type(kind.dtype))
            context.populate_array(
                array, data=data, shape=shape, strides=strides, itemsize=itemsize, meminfo=None
            )
            return array._getvalue()

        return context.make_tuple(builder, kinds, [argument(kind) for kind in kinds])

    return intrinsic(lambda typing, words: (kinds(words), emit))
