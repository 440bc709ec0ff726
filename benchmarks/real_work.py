"""The work that users wait for, each as a share of a yardstick, beside the shares that we aim at.

A shared machine's speed drifts by a third within a minute. So every round times the yardstick next
to the work, and a row gives the median and the range of the rounds' shares.
"""

import io
import os
import statistics
import subprocess
import sys
import tarfile
import tempfile
import time
from collections.abc import Iterator
from pathlib import Path
from typing import NamedTuple

from benchmarks.jobs import bodies_on, timed
from benchmarks.opensees import time_bridge
from forward_model import RecordSet
from tests.app.live import ROOT, LiveServer

_ROUNDS = 7
_FIRST_RELEASE = "878953a"


class Shares(NamedTuple):
    what: str
    ms: list[float]
    """The work's time in each round."""
    yardstick: str
    yardstick_ms: list[float]
    reach: float
    """The share that the work must not pass."""
    aim: float
    """The share that we hope for."""

    def line(self) -> str:
        shares = [ms / unit for ms, unit in zip(self.ms, self.yardstick_ms, strict=True)]
        share = statistics.median(shares)
        verdict = "aim met" if share <= self.aim else "reached" if share <= self.reach else "MISSED"
        return _columns(
            self.what,
            f"{statistics.median(self.ms):,.1f}",
            f"{self.yardstick}, {statistics.median(self.yardstick_ms):,.0f}",
            _written(share),
            f"{_written(min(shares))} to {_written(max(shares))}",
            _written(self.reach),
            _written(self.aim),
            verdict,
        )


def _written(share: float) -> str:
    return f"{share:.2g}" if share > 0.01 else f"1/{1 / share:.0f}"


def _columns(*cells: str) -> str:
    return "{:48}{:>8}  {:22}{:7}{:16}{:7}{:8}{}".format(*cells)


def table(records: RecordSet) -> Iterator[str]:
    yield _columns("Work", "ms", "Yardstick, ms", "Share", "Range", "Reach", "Aim", "")
    yield from (shares.line() for shares in _jobs(records))
    with tempfile.TemporaryDirectory() as release:
        if _extract_release(release):
            yield _whole_process(Path(release)).line()
        else:
            yield f"ppbosd run bridge: not compared, since git has no commit {_FIRST_RELEASE} here"


def _jobs(records: RecordSet) -> Iterator[Shares]:
    """Warm, over HTTP, against OpenSeesPy's time histories of one design on the same records."""
    opensees, matches, briefs, trials, few = [], [], [], [], []
    with tempfile.TemporaryDirectory() as folder, LiveServer(folder, workers=2) as server:
        bodies = bodies_on(server, records)
        short = bodies.trials | {"search": {"method": "optuna", "max_evaluations": 50}}
        for body in (bodies.weighted_match, bodies.least_strength, bodies.papers):
            timed(server, body)
        for _ in range(_ROUNDS):
            matches.append(timed(server, bodies.weighted_match))
            briefs.append(timed(server, bodies.least_strength))
            opensees.append(1e3 * time_bridge(records))
            trials.append(timed(server, bodies.trials))
            few.append(timed(server, short))
    unit = "OpenSeesPy", opensees
    what = f"weighted match, {matches[0].evaluations} evaluations"
    yield Shares(what, [job.ms for job in matches], *unit, reach=1, aim=0.3)
    what = f"weighted least strength, {briefs[0].evaluations} evaluations"
    yield Shares(what, [job.ms for job in briefs], *unit, reach=0.2, aim=0.05)
    added = [
        (long.ms - brief.ms) / (long.evaluations - brief.evaluations)
        for long, brief in zip(trials, few, strict=True)
    ]
    for what, ms in (
        ("one more stored cloud evaluation in a search", added),
        (
            f"  a whole job of {trials[0].evaluations}, over that number",
            [t.ms_each for t in trials],
        ),
    ):
        yield Shares(what, ms, *unit, reach=1 / 500, aim=1 / 1000)


def _extract_release(folder: str) -> bool:
    done = subprocess.run(["git", "archive", _FIRST_RELEASE], cwd=ROOT, capture_output=True)
    if done.returncode == 0:
        with tarfile.open(fileobj=io.BytesIO(done.stdout)) as archive:
            archive.extractall(folder, filter="data")
    return done.returncode == 0


def _whole_process(release: Path) -> Shares:
    for source in (ROOT, release):  # a first run compiles the kernels and the modules
        _run_bridge_ms(source)
    rounds = [(_run_bridge_ms(ROOT), _run_bridge_ms(release)) for _ in range(_ROUNDS)]
    ours, theirs = map(list, zip(*rounds, strict=True))
    what = "ppbosd run bridge, the whole process"
    return Shares(what, ours, "first release", theirs, reach=0.5, aim=0.25)


def _run_bridge_ms(source: Path) -> float:
    command = [sys.executable, "-m", "app", "run", "bridge"]
    variables = os.environ | {"PYTHONDONTWRITEBYTECODE": ""}
    start = time.perf_counter()
    subprocess.run(command, cwd=source, env=variables, check=True, capture_output=True)
    return 1e3 * (time.perf_counter() - start)
