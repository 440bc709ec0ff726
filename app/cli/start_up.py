"""Making a short `ppbosd run` short. Most of its time would go to importing, and to exiting."""

import atexit
import gc
import importlib
import importlib.util
import sys
import threading
from functools import partial
from types import ModuleType
from typing import Any

_NEW_OBJECTS_A_COLLECTION = 1_000_000
"""More than all the imports make. At Python's 700, collecting takes an eighth of the start."""


def start_quickly() -> None:
    """For a process that runs one job and ends."""
    gc.set_threshold(_NEW_OBJECTS_A_COLLECTION)
    atexit.register(gc.freeze)  # or the interpreter walks every object several times as it ends
    if "scipy" not in sys.modules:
        _defer_numpy_tools()
    if "scipy.stats" not in sys.modules:
        _defer_scipy_stats()


def _defer_numpy_tools() -> None:
    """scipy copies every name in numpy, and so would import its Fortran wrapper and test tools."""
    import numpy

    for name in ("f2py", "testing"):
        if f"numpy.{name}" not in sys.modules:
            stand_in = ModuleType(f"numpy.{name}")
            vars(stand_in)["__getattr__"] = partial(_member_of, stand_in.__name__)
            setattr(numpy, name, stand_in)


def _member_of(module: str, name: str) -> Any:
    if name.startswith("__"):  # as `inspect` asks of every module
        raise AttributeError(name)
    return getattr(importlib.import_module(module), name)


def _defer_scipy_stats() -> None:
    """Sobol points need only `scipy.stats.qmc`, but importing it builds every distribution of the
    package first, which takes longer than the bridge's whole search. This leaves the package's own
    `__init__` until something else of it is asked for.
    """
    spec = importlib.util.find_spec("scipy.stats")
    if spec is None or spec.loader is None:
        return
    package, loader, lock = importlib.util.module_from_spec(spec), spec.loader, threading.RLock()

    def member(name: str) -> Any:
        if name == "qmc":
            return importlib.import_module("scipy.stats.qmc")
        with lock:
            if vars(package).pop("__getattr__", None):
                loader.exec_module(package)
        return getattr(package, name)

    vars(package)["__getattr__"] = member
    sys.modules["scipy.stats"] = package
