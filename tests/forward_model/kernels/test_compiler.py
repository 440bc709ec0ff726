"""Each test starts new interpreters on a copy of the package."""

import json
import os
import platform
import shutil
import subprocess
import sys
from pathlib import Path

import pytest
from numpy.testing import assert_allclose

import forward_model
from forward_model.kernels.compiler import LOADS_WITHOUT_NUMBA

SCRIPT = """
import json, sys
import numpy as np
from forward_model.context import Context
from forward_model.records.record import Record, RecordSet
from forward_model.structures import Sdof

time = np.arange(1000) * 0.02
records = RecordSet(Record(str(n), 0.02, 0.3 * np.sin(time**1.5 / n)) for n in range(1, 9))
structure = Sdof(mass=100, stiffness=8000, yield_strength=250, post_yield_ratio=0.1)
suite = structure.prepare(records, structure.max_step)
early = "llvmlite" in sys.modules
if "as on Windows" in sys.argv:
    from forward_model.kernels import compiler
    compiler.LOADS_WITHOUT_NUMBA = False
edps = structure.respond(suite, Context()).edps

from forward_model.kernels.sdof import _kernel
stats = getattr(_kernel("menegotto_pinto"), "stats", None)
compiled = bool(stats.cache_misses) if stats else "numba" in sys.modules
print(json.dumps({"edps": edps.tolist(), "compiled": compiled, "early": early}))
"""


def start(folder, *arguments, **variables):
    environment = {k: v for k, v in os.environ.items() if not k.startswith("NUMBA_")}
    environment |= {"XDG_CACHE_HOME": str(folder / "cache"), "HOME": str(folder), **variables}
    command = [sys.executable, "-c", SCRIPT, *arguments]
    done = subprocess.run(command, cwd=folder, env=environment, capture_output=True, text=True)
    assert done.returncode == 0, done.stderr
    return json.loads(done.stdout) | {"stderr": done.stderr}


@pytest.fixture(scope="module")
def install(tmp_path_factory):
    """A copy that cannot hold a cache, even for root: a file has the cache folder's name."""
    folder = tmp_path_factory.mktemp("install")
    source = Path(forward_model.__file__).parent
    shutil.copytree(source, folder / source.name, ignore=shutil.ignore_patterns("__pycache__"))
    (folder / "forward_model/kernels/__pycache__").touch()
    return folder


@pytest.fixture(scope="module")
def first(install):
    return start(install)


def test_validating_and_preparing_need_no_compiler(first):
    assert not first["early"]


@pytest.mark.slow
def test_a_second_start_compiles_nothing_until_an_inlined_piece_changes(install, first):
    second = start(install)
    assert (first["compiled"], second["compiled"]) == (True, False)
    assert second["edps"] == first["edps"]
    with (install / "forward_model/kernels/elementary.py").open("a") as source:
        source.write("\n# edited\n")
    assert start(install)["compiled"]


@pytest.mark.slow
@pytest.mark.skipif(not LOADS_WITHOUT_NUMBA, reason="here numba keeps the kernels")
def test_a_damaged_kernel_file_is_compiled_again(install, first):
    start(install)
    files = list((install / "cache").rglob("*.kernel"))
    assert files
    for file in files:
        file.write_bytes(file.read_bytes()[:-100])
    mended = start(install)
    assert (mended["compiled"], start(install)["compiled"]) == (True, False)
    assert mended["edps"] == first["edps"]


@pytest.mark.slow
def test_numbas_own_cache_gives_the_same_answers(install, first):
    cold, warm = (start(install, "as on Windows", NUMBA_CACHE_DIR="numbas") for _ in range(2))
    assert (cold["compiled"], warm["compiled"]) == (True, False)
    assert_allclose(warm["edps"], first["edps"], rtol=1e-12)


@pytest.mark.skipif(platform.machine() not in ("x86_64", "AMD64"), reason="names x86 processors")
@pytest.mark.slow
def test_a_processor_without_avx_or_a_cache_gets_the_same_answers(install, first):
    nowhere = str(install / "forward_model/__init__.py")
    plain = start(
        install,
        NUMBA_CPU_NAME="generic",
        NUMBA_CPU_FEATURES="",
        XDG_CACHE_HOME=nowhere,
        HOME=nowhere,
    )
    assert_allclose(plain["edps"], first["edps"], rtol=1e-9)
    assert "NUMBA_CACHE_DIR" in plain["stderr"]
