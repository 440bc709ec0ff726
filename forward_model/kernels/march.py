"""Runs a queue of time histories through a step function, one a SIMD lane.

A run is a column of numbers, its state, and a record to step it through. When a run ends its lane
takes the next, longest first, so few lanes idle. Threads take from one queue, so a core that is
slower, or wakes late, does less. Records are subdivided as they are read, so neither scaling,
repeating nor subdividing a record copies it.

Compiled code hears neither Ctrl-C nor a cancel, so it returns to Python several times a second,
leaving all that it needs to go on in arrays.
"""

import os
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor, wait
from functools import cache
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from forward_model.core.spec import Array
from forward_model.kernels import watch
from forward_model.kernels.compiler import bound, inlined, kernel
from forward_model.kernels.lanes import TILE, WIDTH, load_tile, rows, settle, take_number

Integers = NDArray[np.int64]

_STRETCH = 512
"""The most steps taken between two looks at the queue."""
_RUN, _DONE, _ADDRESS = range(3)
_START, _STEPS, _SUBDIVISION = range(3)
_IDLE = -1
_WORK_FOR_A_THREAD = 500_000
"""Steps times rows of state, below which waking a thread costs more than it saves."""
_WORK_FOR_A_CALL = 10_000_000
"""Steps of all lanes times rows of state between returns to Python: 0.02 to 0.2 s."""
_WAIT_SECONDS = 0.1
"""How long the calling thread waits for the others before it reports to the watcher again."""

step: Any = None
"""`step(state, constants, ground)` advances rows of state by one step; bound by `stepper`."""


class Queue(NamedTuple):
    """The ground motion of each run."""

    samples: Array
    """All records end to end, in g, followed by at least TILE + 1 spare values."""
    starts: Integers
    """(runs,): where the run's record begins in `samples`."""
    steps: Integers
    """(runs,): time steps, after subdivision."""
    subdivisions: Integers
    """(runs,): steps from one sample to the next."""
    dt: Array
    """(runs,): the time step after subdivision, s."""


class Limits(NamedTuple):
    """A run may end as soon as the size of one of these rows of its state passes its bound.

    Such a row must never shrink, so that whether a run has passed does not depend on when that
    is noticed. The rest of its state does depend on it, and is of no use.
    """

    rows: Integers = np.empty(0, np.int64)
    bounds: Array = np.empty(0)

    @classmethod
    def of(cls, bounds: dict[int, float]) -> "Limits":
        finite = {row: bound for row, bound in bounds.items() if bound < np.inf}
        return cls(np.array(list(finite), np.int64), np.array(list(finite.values()), float))

    def passed(self, states: Array) -> NDArray[np.bool_]:
        """For `states` (runs, rows): (runs,)."""
        return np.any(np.abs(states[:, self.rows]) > self.bounds, axis=1)


_NO_LIMITS = Limits()


class _Trace(NamedTuple):
    """Where a lone run's `rows` of state are kept every `stride` steps: `values` (times, rows)."""

    values: Array = np.empty((0, 0))
    rows: Integers = np.empty(0, np.int64)
    stride: int = _STRETCH


_NO_TRACE = _Trace()


class _Waiting(NamedTuple):
    """The runs in the order in which lanes take them."""

    order: Integers
    taken: Integers
    """(1,): how often any thread has asked for the next run, which may pass their number."""

    @classmethod
    def longest_first(cls, queue: Queue) -> "_Waiting":
        return cls(np.argsort(-queue.steps, kind="stable"), np.zeros(1, np.int64))


def stepper(function: Callable[..., None], name: str) -> Any:
    """The kernel that marches with the step `function`."""
    return kernel(bound(_march, step=inlined(function)), name)


def run(
    march: Any,
    queue: Queue,
    states: Array,
    constants: Array,
    threads: int = 1,
    limits: Limits = _NO_LIMITS,
) -> None:
    """Take `states` (runs, rows) from the first sample of each run's record to the last."""
    waiting, steps = _Waiting.longest_first(queue), int(queue.steps.sum())
    work = steps * states.shape[1]
    threads = max(1, min(threads, -(-len(states) // WIDTH), work // _WORK_FOR_A_THREAD))
    shares = [_Share(march, queue, waiting, states, constants, limits) for _ in range(threads)]

    def report() -> None:
        watch.report(_steps_done(queue, waiting, shares) / steps)

    others = [_pool(os.getpid()).submit(share.finish) for share in shares[1:]]
    try:
        shares[0].finish(report)
        others = [other for other in others if not other.cancel()]
        while others and wait(others, _WAIT_SECONDS).not_done:
            report()
    finally:
        for share in shares:
            share.abandoned = True
    for other in others:
        other.result()


def _steps_done(queue: Queue, waiting: _Waiting, shares: list["_Share"]) -> int:
    begun = queue.steps[waiting.order[: waiting.taken[0]]].sum()
    return max(int(begun) - sum(share.steps_in_hand() for share in shares), 0)


@cache
def _pool(process: int) -> ThreadPoolExecutor:
    """Threads start on first use and stay. A forked process has none, so it gets its own pool."""
    return ThreadPoolExecutor(os.cpu_count(), "ppbosd-kernel")


def trace(
    march: Any,
    queue: Queue,
    state: Array,
    constants: Array,
    kept: Integers,
    stride: int,
    limits: Limits,
) -> tuple[Array, NDArray[np.bool_]]:
    """The `kept` rows of a lone run's state (1, rows) every `stride` steps, (times, kept), and
    whether it has passed `limits` by then, (times,)."""
    steps, wanted = int(queue.steps[0]), np.concatenate([kept, limits.rows])
    traced = _Trace(np.zeros((steps // stride + 1, len(wanted))), wanted, stride)
    waiting = _Waiting.longest_first(queue)
    share = _Share(march, queue, waiting, state, constants, _NO_LIMITS, traced)
    share.finish(lambda: watch.report(_steps_done(queue, waiting, [share]) / steps))
    passed = np.any(np.abs(traced.values[:, len(kept) :]) > limits.bounds, axis=1)
    return traced.values[:, : len(kept)], passed


class _Share:
    """The arrays that one thread works in."""

    def __init__(
        self,
        march: Any,
        queue: Queue,
        waiting: _Waiting,
        states: Array,
        constants: Array,
        limits: Limits,
        traced: _Trace = _NO_TRACE,
    ) -> None:
        self.abandoned = False
        self._march, self._steps = march, queue.steps
        self._lanes = np.zeros((3, WIDTH), np.int64)
        self._lanes[_RUN] = _IDLE
        self._arguments = (
            queue.samples,
            np.column_stack([queue.starts, queue.steps, queue.subdivisions]),
            *waiting,
            states,
            constants,
            self._lanes,
            _aligned(states.shape[1], WIDTH),
            _aligned(TILE, WIDTH),
            _aligned(WIDTH, _STRETCH + TILE),
            *limits,
            *traced,
            max(_WORK_FOR_A_CALL // states.shape[1], 1),
        )

    def finish(self, report: Callable[[], None] | None = None) -> None:
        while not self.abandoned and self._march(*self._arguments):
            if report:
                report()

    def steps_in_hand(self) -> int:
        """Still to take in the runs that it has begun; approximate while its thread is at work."""
        runs, done = self._lanes[[_RUN, _DONE]]
        return int((self._steps[runs] - done)[runs != _IDLE].sum())


def _aligned(height: int, width: int) -> Array:
    """Zeros that start on a cache line."""
    spare = np.zeros(height * width + 8)
    skip = -spare.ctypes.data % 64 // 8
    return spare[skip : skip + height * width].reshape(height, width)


def _march(
    samples: Array,
    runs: Integers,
    order: Integers,
    taken: Integers,
    states: Array,
    constants: Array,
    lanes: Integers,
    state: Array,
    tile: Array,
    scratch: Array,
    limited: Integers,
    bounds: Array,
    traced: Array,
    kept: Integers,
    stride: int,
    allowance: int,
) -> int:
    """Take about `allowance` steps. Gives 0 once it has nothing more to do."""
    steps = 0
    addresses = lanes[_ADDRESS]
    while True:
        done = lanes[_DONE, 0] + steps
        if steps and len(kept) and done % stride == 0:
            for column in range(len(kept)):
                traced[done // stride, column] = state[kept[column], 0]
        steps = _change_runs(runs, order, taken, states, lanes, state, limited, bounds, steps)
        if steps == 0 or allowance <= 0:
            return steps
        if len(kept):
            steps = min(steps, stride - done % stride)
        allowance -= steps
        _point_at_ground(samples, runs, lanes, scratch, steps)
        for first in range(0, steps, TILE):
            load_tile(rows(tile), addresses, first)
            for index in range(min(TILE, steps - first)):
                step(rows(state), constants, rows(tile)[index])
                settle()


@inlined
def _change_runs(
    runs: Integers,
    order: Integers,
    taken: Integers,
    states: Array,
    lanes: Integers,
    state: Array,
    limited: Integers,
    bounds: Array,
    stepped: int,
) -> int:
    """Count the `stepped` steps and refill the lanes; gives the steps to take next."""
    steps = 0
    for lane in range(WIDTH):
        run = lanes[_RUN, lane]
        lanes[_DONE, lane] += stepped
        passed = False
        for index in range(len(limited)):
            passed |= abs(state[limited[index], lane]) > bounds[index]
        if run != _IDLE and (passed or lanes[_DONE, lane] == runs[run, _STEPS]):
            for row in range(len(state)):
                states[run, row] = state[row, lane]
                state[row, lane] = 0.0
            run = _IDLE
        place = take_number(taken) if run == _IDLE else len(order)
        if place < len(order):
            run = order[place]
            lanes[_DONE, lane] = 0
            for row in range(len(state)):
                state[row, lane] = states[run, row]
        lanes[_RUN, lane] = run
        if run != _IDLE:
            steps = min(steps if steps else _STRETCH, runs[run, _STEPS] - lanes[_DONE, lane])
    return steps


@inlined
def _point_at_ground(
    samples: Array, runs: Integers, lanes: Integers, scratch: Array, steps: int
) -> None:
    """Give each lane the address of the ground acceleration at the ends of its next steps."""
    for lane in range(WIDTH):
        run, following = lanes[_RUN, lane], lanes[_DONE, lane] + 1
        lanes[_ADDRESS, lane] = scratch.ctypes.data + lane * scratch.strides[0]
        if run == _IDLE:
            continue
        start, parts = runs[run, _START], runs[run, _SUBDIVISION]
        if parts == 1:
            lanes[_ADDRESS, lane] = samples.ctypes.data + 8 * (start + following)
            continue
        sample, part = start + following // parts, following % parts
        for first in range(min(parts, steps)):
            # Unsigned indices spare numba's test for negative ones.
            at, index, share = np.uint64(sample), np.uint64(first), part * (1 / parts)
            while index < np.uint64(steps):
                before, at = samples[at], at + np.uint64(1)
                scratch[lane, index] = before + share * (samples[at] - before)
                index += np.uint64(parts)
            part += 1
            if part == parts:
                sample, part = sample + 1, 0
