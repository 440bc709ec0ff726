"""Marks Python functions as kernels and pieces of kernels. Each is compiled when first called.

Importing numba takes as long as a whole search of the bridge. So on x86-64 Linux a kernel's
machine code is kept in a file that later processes load without it. Elsewhere that has not been
tried, and numba's own cache is used.
"""

import hashlib
import inspect
import platform
import sys
import threading
from collections.abc import Callable
from functools import cache
from pathlib import Path
from types import FunctionType
from typing import Any, TypeVar

from forward_model.kernels import machine_code
from forward_model.kernels.arguments import Form, packed

Function = TypeVar("Function", bound=Callable[..., Any])

LOADS_WITHOUT_NUMBA = (sys.platform, platform.machine()) == ("linux", "x86_64")
_pieces: list[Callable[..., Any]] = []


def inlined(function: Function) -> Function:
    """A piece of a kernel. It cannot be called from Python."""
    _pieces.append(function)
    return function


def bound(function: Any, **names: Any) -> Any:
    """A copy of `function` in which the global `names` have the given values.

    This makes one kernel for each law. A closure would too, but numba cannot cache one that
    holds a compiled function.
    """
    return FunctionType(function.__code__, function.__globals__ | names, function.__name__)


def kernel(function: Any, name: str) -> Callable[..., Any]:
    """`function`, compiled and cached under `name`; it runs without the GIL.

    It takes arrays, floats and integers, and returns an integer or nothing.
    """
    # A cache must notice a change to any piece, not only to the file that defines the function.
    function.__qualname__ = f"{name}_{_source_digest(inspect.getfile(function))}"
    if LOADS_WITHOUT_NUMBA:
        return _Loaded(function)
    from forward_model.kernels.translation import dispatcher

    return dispatcher(function, _pieces)


class _Loaded:
    def __init__(self, function: Any) -> None:
        self._function = function
        self._entries: dict[Form, machine_code.Entry] = {}
        self._lock = threading.Lock()

    def __call__(self, *arguments: Any) -> int:
        form, words = packed(arguments)
        if form not in self._entries:
            self._load(form)
        return self._entries[form](words)

    def _load(self, form: Form) -> None:
        with self._lock:
            if form not in self._entries:
                file = machine_code.file_for(self._function.__qualname__, form)
                if (code := machine_code.read(file)) is None:
                    from forward_model.kernels.translation import translated

                    code = translated(self._function, _pieces, form)
                    machine_code.write(file, code)
                self._entries[form] = machine_code.Entry(code)


@cache
def _source_digest(own_file: str) -> str:
    own = Path(own_file).read_bytes() if Path(own_file).is_file() else b""
    return hashlib.sha256(_kernel_sources() + own).hexdigest()[:12]


@cache
def _kernel_sources() -> bytes:
    return b"".join(path.read_bytes() for path in sorted(Path(__file__).parent.rglob("*.py")))
