"""Sweeps on two cores.

Times are on the clock, so the machine must be otherwise idle.
"""

import multiprocessing
import os
import time
import warnings
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from functools import partial
from typing import Any

import numpy as np
import xarray as xr
from threadpoolctl import threadpool_limits

import coastwaves as cw
from validation.speed.harness import Ratio, best_time

TARGET = 1.7


def run() -> list[Ratio]:
    if not hasattr(os, "sched_setaffinity") or len(os.sched_getaffinity(0)) < 2:
        return []
    ramps = partial(cw.sweep, cw.beds.booij, progress=False)
    periods = cw.Waves(np.linspace(1, 4, 20))
    sea = cw.Spectrum.jonswap(1.0, 8.0, angle=20)
    sweeps = {
        "full_linear, 120 ramps at 20 periods": partial(
            ramps, periods, "full_linear", length=np.linspace(0.4, 6, 120)
        ),
        "full_linear, 1,200 ramps at 20 periods": partial(
            ramps, periods, "full_linear", length=np.linspace(0.4, 6, 1200)
        ),
        "mmse, a JONSWAP sea on 60 barred beaches": partial(
            cw.sweep, cw.beds.barred_beach, sea, "mmse", bar_height=np.linspace(0.2, 1.5, 60)
        ),
    }
    quick = partial(ramps, cw.Waves(2.0), "mse", length=np.linspace(0.1, 6, 119))
    with _two_cores(), threadpool_limits(1), warnings.catch_warnings(action="ignore"):
        rows = [_gain(name, sweep, TARGET) for name, sweep in sweeps.items()]
        return [
            *rows,
            _gain("mse, 119 ramps: too quick to share, and none the slower", quick, 0.95),
        ]


def _gain(name: str, sweep: Callable[..., Any], target: float) -> Ratio:
    serial = partial(sweep, executor="serial")
    xr.testing.assert_identical(sweep(), serial())
    rounds = [  # in turns, so that all meet the same machine
        [best_time(work, 1, time.perf_counter)[0] for work in (serial, sweep, _twice(serial))]
        for _ in range(9)
    ]
    one, two, both = np.min(rounds, axis=0)
    detail = (
        f"{two:.3g} s against {one:.3g} s on the clock, with identical results; two processes "
        f"that share nothing gain {2 * one / both:.2f} here"
    )
    return Ratio(name, "times faster on two cores than on one", one / two, target, detail=detail)


def _twice(work: Callable[[], Any]) -> Callable[[], None]:
    """The work here and in a fork at once."""

    def both() -> None:
        other = multiprocessing.get_context("fork").Process(target=work)
        other.start()
        work()
        other.join()

    return both


@contextmanager
def _two_cores() -> Iterator[None]:
    cores = sorted(os.sched_getaffinity(0))
    # Neighbouring numbers may be two threads of one core.
    os.sched_setaffinity(0, {cores[0], cores[-1]})
    try:
        yield
    finally:
        os.sched_setaffinity(0, cores)
