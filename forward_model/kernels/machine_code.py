"""A compiled kernel as an object file: keeping it on disk, and running it without numba."""

import ctypes
import hashlib
import os
import warnings
from contextlib import suppress
from functools import cache
from pathlib import Path
from typing import NamedTuple

from forward_model.kernels.arguments import Form

NO_FOLDER = (
    "no folder can hold compiled kernels, so they are compiled at every start; "
    "set NUMBA_CACHE_DIR to a writable folder"
)
_CHECKSUM_BYTES = hashlib.sha256().digest_size
# numba's calling convention: the status comes back, and the result and any exception by pointer.
_PROTOTYPE = ctypes.CFUNCTYPE(ctypes.c_int, ctypes.c_void_p, ctypes.c_void_p, ctypes.c_char_p)
_RETURNED, _RETURNED_NONE = 0, -2


class Code(NamedTuple):
    symbol: str
    """Of the function that takes the packed arguments."""
    object_file: bytes


class Entry:
    """Machine code, loaded. A call releases the GIL."""

    def __init__(self, code: Code) -> None:
        from llvmlite import binding

        binding.initialize_native_target()
        binding.initialize_native_asmprinter()
        machine = binding.Target.from_triple(binding.get_process_triple()).create_target_machine()
        engine = binding.create_mcjit_compiler(binding.parse_assembly(""), machine)
        engine.add_object_file(binding.ObjectFileRef.from_data(code.object_file))
        engine.finalize_object()
        self._function = _PROTOTYPE(engine.get_function_address(code.symbol))
        engine.detach()  # never freed: a job's thread may still be in the code as Python exits

    def __call__(self, words: bytes) -> int:
        result, exception = ctypes.c_int64(), ctypes.c_void_p()
        status = self._function(ctypes.byref(result), ctypes.byref(exception), words)
        if status not in (_RETURNED, _RETURNED_NONE):
            raise RuntimeError("a compiled kernel raised an exception")
        return result.value


def file_for(name: str, form: Form) -> str:
    """The name of the file that holds this kernel for these arguments on this processor."""
    return f"{name}_{hashlib.sha256(repr((form, _target())).encode()).hexdigest()[:16]}.kernel"


@cache
def _target() -> tuple[object, ...]:
    """What the code depends on besides its source. numba's settings can name another processor."""
    import llvmlite
    from llvmlite import binding

    settings = {name: value for name, value in os.environ.items() if name.startswith("NUMBA_")}
    settings.pop("NUMBA_CACHE_DIR", None)
    processor = binding.get_host_cpu_name(), binding.get_host_cpu_features().flatten()
    return llvmlite.__version__, binding.get_process_triple(), processor, sorted(settings.items())


def _folders() -> list[Path]:
    """In order of preference, as numba's own."""
    named = os.environ.get("NUMBA_CACHE_DIR")
    users = os.environ.get("XDG_CACHE_HOME") or os.path.expanduser("~/.cache")
    usual = [Path(__file__).parent / "__pycache__", Path(users, "ppbosd")]
    return [Path(named), *usual] if named else usual


def read(file: str) -> Code | None:
    """None if it is absent or damaged."""
    for folder in _folders():
        with suppress(OSError):
            content = (folder / file).read_bytes()
            checksum, body = content[:_CHECKSUM_BYTES], content[_CHECKSUM_BYTES:]
            if checksum == hashlib.sha256(body).digest():
                symbol, _, object_file = body.partition(b"\0")
                return Code(symbol.decode(), object_file)
    return None


def write(file: str, code: Code) -> None:
    """A reader that meets the file half written finds it damaged, and compiles for itself."""
    body = code.symbol.encode() + b"\0" + code.object_file
    for folder in _folders():
        with suppress(OSError):
            folder.mkdir(parents=True, exist_ok=True)
            (folder / file).write_bytes(hashlib.sha256(body).digest() + body)
            return
    warnings.warn(NO_FOLDER, stacklevel=1)
