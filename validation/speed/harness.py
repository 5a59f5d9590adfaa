"""What every speed script shares. A script has `run() -> list[Ratio]`."""

import re
import time
import tracemalloc
from collections.abc import Callable, Iterable
from dataclasses import dataclass
from typing import Any

import numba
import numpy as np


@dataclass(frozen=True)
class Ratio:
    """One row of the report: a `value` held against a least or a greatest target, or neither.

    `measure` says what the value is, such as "times faster than solve_ivp" or "GB at the peak".
    `detail` gives the times and errors behind it.
    """

    work: str
    measure: str
    value: float
    at_least: float | None = None
    at_most: float | None = None
    detail: str = ""

    @property
    def met(self) -> bool:
        return (self.at_least is None or self.value >= self.at_least) and (
            self.at_most is None or self.value <= self.at_most
        )


def best_time(
    work: Callable[[], Any], repeats: int = 3, clock: Callable[[], float] = time.process_time
) -> tuple[float, Any]:
    """The shortest of several runs in seconds of CPU, and the result. Warm kernels up first."""
    times = []
    for _ in range(repeats):
        start = clock()
        result = work()
        times.append(clock() - start)
    return min(times), result


def timed(work: Callable[[], Any], repeats: int = 3) -> tuple[float, Any]:
    """`best_time`, after one run that warms the kernels up."""
    work()
    return best_time(work, repeats)


def loosest(
    work: Callable[[Any], Any], settings: Iterable[Any], truth: np.ndarray, error: float
) -> tuple[Any, float]:
    """The first of `settings` at which `work` comes within `error` of the truth, and its error."""
    for setting in settings:
        if (gap := np.abs(work(setting) - truth).max()) <= error:
            return setting, gap
    raise RuntimeError(f"no setting reaches {error:g}")


def in_turns(
    ours: Callable[[], Any], peer: Callable[[], Any], rounds: int = 8
) -> tuple[float, float]:
    """The shortest time of each, over rounds in which both run for about as long.

    A shared machine changes its pace from second to second, and this way both meet the same one.
    """
    times = []
    for _ in range(rounds):
        theirs, first = best_time(peer, 1)[0], best_time(ours, 1)[0]
        repeats = min(max(round(theirs / first), 1), 50)
        times.append((min(first, best_time(ours, repeats)[0]), theirs))
    shortest = np.min(times, axis=0)
    return float(shortest[0]), float(shortest[1])


def tenfold(small: Callable[[], Any], large: Callable[[], Any]) -> tuple[float, float]:
    """The times of a job and of one ten times its size, in turns.

    The small one is timed over ten runs, since one alone would catch the machine's best moment.
    """

    def ten_small() -> None:
        for _ in range(10):
            small()

    small()
    large()
    rounds = [(best_time(ten_small, 1)[0], best_time(large, 1)[0]) for _ in range(5)]
    shortest = np.min(rounds, axis=0)
    return float(shortest[0]) / 10, float(shortest[1])


def peak_memory(work: Callable[[], Any]) -> float:
    """The most bytes that Python, numpy and numba hold at once during `work`."""
    tracemalloc.start()
    try:
        work()
        return tracemalloc.get_traced_memory()[1]
    finally:
        tracemalloc.stop()


def peak_flops() -> float:
    """What one core reaches in BLAS's matrix product, as the limit for loops of arithmetic."""
    square = np.ones((800, 800))
    return 2 * 800**3 / best_time(lambda: square @ square, 5)[0]


def vectorises(kernel: Any) -> bool:
    """Whether a kernel that has run does its arithmetic on whole vectors of doubles."""
    fresh = numba.jit(**kernel.targetoptions)(kernel.py_func)  # cached code cannot be inspected
    fresh.compile(kernel.signatures[0])
    code = fresh.inspect_llvm(kernel.signatures[0])
    return bool(re.search(r"= f(mul|add|sub|div) [a-z ]*<\d+ x double>", code))
