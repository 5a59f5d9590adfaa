"""The fully nonlinear tank."""

import os
import re
import subprocess
import sys
import tempfile
from collections.abc import Callable
from functools import partial
from typing import Any

import numba
import numpy as np
from scipy.linalg import lapack

import coastwaves as cw
from coastwaves.tank.inputs import Setup
from coastwaves.tank.potential import cauchy
from coastwaves.tank.potential.simulation import Simulation
from validation.harness import ROOT
from validation.speed.harness import Ratio, best_time, peak_flops, peak_memory, tenfold
from validation.tank.helpers.cases import RUNS, run_case, steady_error

MATRIX = np.asfortranarray(np.random.default_rng(0).random((254, 254)))
UNIT = "LAPACK factorisations of a 254-square matrix"
WAVE = cw.tank.SolitaryWave(0.2, 1.0, 15.0, 1.0)


def in_factorisations(work: Callable[[], Any], repeats: int) -> tuple[float, float, Any]:
    """The cost of `work`, its time and its result. The peer is timed in turn with it."""
    work()
    times, units = [], []
    for _ in range(repeats):
        seconds, result = best_time(work, 1)
        times.append(seconds)
        units.append(best_time(lambda: [lapack.dgetrf(MATRIX)[2] for _ in range(100)], 1)[0] / 100)
    return min(times) / min(units), min(times), result


def runup() -> Ratio:
    case = RUNS["section 6.2, 20 degrees"]
    cost, seconds, result = in_factorisations(lambda: run_case(case), 9)
    error = abs(float(result.runup.max()) / case["max_runup"] - 1)
    detail = f"{seconds:.2g} s, {result.steps} steps; run-up off by {error:.0e} of itself"
    return Ratio("The paper's run-up on 20°, to t = 46", UNIT, cost, at_most=600, detail=detail)


def booij() -> Ratio:
    bed, waves = cw.beds.booij(1.0), cw.Waves(2.0, height=0.001)
    cost, seconds, result = in_factorisations(lambda: cw.solve(bed, waves, "nonlinear"), 3)
    linear = cw.solve(bed, waves, "full_linear")
    error = float(abs(cw.as_complex(result, "reflection") - cw.as_complex(linear, "reflection")))
    detail = f"{seconds:.2g} s with its error estimate; R is {error:.1g} from full_linear"
    return Ratio("nonlinear on Booij's 1 m ramp", UNIT, cost, at_most=20_000, detail=detail)


def growth(length: float) -> list[Ratio]:
    """Time is of the steps alone, and memory of a whole run."""

    beds = [cw.Profile([0, end], [1, 1]) for end in (length, 10 * length)]
    runs = [Simulation.start(Setup(bed, WAVE)) for bed in beds]
    short, long = tenfold(*(partial(run.step, np.empty(0)) for run in runs))
    small, large = (peak_memory(partial(cw.tank.run, bed, 2.0, initial=WAVE)) for bed in beds)
    name = f"A tank of {10 * length:g} depths, against one of {length:g}"
    times = f"{1e3 * long:.3g} ms against {1e3 * short:.2g} ms"
    sizes = f"{large / 1e6:.3g} MB against {small / 1e6:.2g} MB"
    return [
        Ratio(name, "times the time per step", long / short, at_most=12, detail=times),
        Ratio(name, "times the peak memory", large / small, at_most=12, detail=sizes),
    ]


def schemes() -> Ratio:
    """The series gets the longest step, on the same grid, that brings it within twice the error."""
    ours, target = best_time(steady_error)
    step = 0.05
    while (error := steady_error(scheme="taylor", time_step=step)) > 2 * target:
        step /= 1.3
    his, _ = best_time(lambda: steady_error(scheme="taylor", time_step=step))
    return Ratio(
        "Runge–Kutta steps on a steady wave",
        "times faster than the paper's Taylor series",
        his / ours,
        at_least=1,
        detail=f"{1e3 * ours:.0f} ms, error {target:.1e}; {1e3 * his:.0f} ms, error {error:.1e}",
    )


def vector_width(kernel: Any) -> int:
    """The most numbers that one multiply-add in a fresh build of `kernel` takes."""
    fresh = numba.jit(**kernel.targetoptions)(kernel.py_func)
    fresh.compile(kernel.signatures[0])
    code = fresh.inspect_llvm(kernel.signatures[0])
    return max(map(int, re.findall(r"fmul[a-z ]* <(\d+) x double>", code)), default=1)


def loops() -> list[Ratio]:
    """The two hot loops on a tank of 100 depths, against the flops of a large matrix product."""
    flow = Simulation.start(Setup(cw.Profile([0, 100], [1, 1]), WAVE)).state.flow
    z, kind, geometry = flow.z, flow.solid.kind, flow.tank.geometry
    radius, order = np.interp(z.real, geometry.x, geometry.radius), z.real.argsort(kind="stable")
    columns, windows = np.empty((6, z.size)), np.empty((2, z.size), np.int64)
    cauchy._arrange(z, flow.dz, kind, radius, order, columns, windows)
    rows = np.empty((3, z.size), np.int64)
    a, b = np.zeros((2, cauchy._skyline(windows[0], windows[1], rows)))
    eliminated = sum((rows[1, rows[0, i] : i] - np.arange(rows[0, i], i)).sum() for i in order)
    limit = peak_flops()

    def assemble() -> None:
        cauchy._assemble(columns, windows, rows, a, b)

    def factorise() -> None:
        b[:] = a
        cauchy._factorise(b, rows)

    ratios = []
    for name, kernel, work, flops in (
        ("kernel", cauchy._assemble, assemble, 50 * np.diff(windows, axis=0).sum()),
        ("LU", cauchy._factorise, factorise, 2 * eliminated),
    ):
        rate = 50 * flops / best_time(lambda work=work: [work() for _ in range(50)], 5)[0]
        width = vector_width(kernel)
        detail = f"{rate / 1e9:.0f} against {limit / 1e9:.0f} Gflop/s; vectors of {width} numbers"
        measure = "of the flops of a matrix product"
        ratios.append(Ratio(f"The tank's loop of the {name}", measure, rate / limit, detail=detail))
    return ratios


def compiling() -> Ratio:
    script = (
        "import time, coastwaves as cw; cw.tank.run; start = time.process_time();"
        "cw.tank.run(cw.Profile([0, 9], [1, 1]), 0.1, wavemaker=cw.tank.SolitaryPiston(0.1));"
        "print(time.process_time() - start)"
    )
    with tempfile.TemporaryDirectory() as cache:
        options = {"cwd": ROOT, "env": os.environ | {"NUMBA_CACHE_DIR": cache}}
        cold, warm = (
            float(subprocess.check_output([sys.executable, "-c", script], **options))
            for _ in range(2)
        )
    return Ratio("The tank's first run", "s more, with nothing compiled", cold - warm, at_most=20)


def run() -> list[Ratio]:
    return [runup(), booij(), *growth(30), *growth(300), schemes(), *loops(), compiling()]
