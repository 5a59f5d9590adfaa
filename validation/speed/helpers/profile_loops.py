"""How near the profile solvers' hot loops come to the machine's limit."""

from functools import partial

import numpy as np

import coastwaves as cw
from coastwaves.numerics import skyline
from coastwaves.scattering.depth_averaged import stepping
from validation.speed.harness import Ratio, best_time, peak_flops, vectorises

STEP_FLOPS = 480  # about, by the source: three table look-ups, the commutators, the exponential


def magnus_steps():
    """On a flat bed of `phase` radians, a density of one takes three steps to a radian."""
    phase, bed = 100_000, cw.Profile([0, 100_000 / cw.wavenumber(2 * np.pi, 1, 1)], [1, 1])._curve
    ends, nowhere = np.empty((1, 6), dtype=complex), np.empty((1, 2, 0), dtype=complex)
    where = stepping.table("mmse"), np.array(bed.edges), bed.coefficients, np.empty(0), (0, 0)
    wave = np.array([[1.0, 0, 0, 0]]), np.arange(1), stepping.OPEN, np.zeros(1, dtype=complex)
    work = partial(stepping.march, *where, *wave, (1.0, 1.0), 1.0, ends, nowhere, nowhere[0])
    return "Magnus steps", work, 3 * phase * STEP_FLOPS, "each step waits for the last"


def condensing(order=6, cells=400):
    size, kept = (order + 1) ** 2, 4 * order
    K = np.tile(np.eye(size) + 0.01, (cells, 1, 1))
    flops = cells * sum(pivot * (pivot + 1) for pivot in range(kept, size))
    return "Condensing cells", lambda: skyline.condense(K, kept), flops, skyline.condense


def factoring(band=40, size=50_000):
    unknowns = np.arange(size - band)[:, None] + [0, band]
    matrix = skyline.Skyline(size, unknowns)
    values = np.zeros(matrix.entries)
    matrix.add(values, unknowns, np.tile(np.eye(2) + 0.01, (len(unknowns), 1, 1)))
    sides = np.ones((1, size))
    return "Factoring a band", lambda: matrix.solve(values, sides), size * band**2, skyline._solve


def loops():
    limit = peak_flops()
    for name, work, flops, kernel in (magnus_steps(), condensing(), factoring()):
        work()
        rate = flops / best_time(work)[0]
        if not isinstance(kernel, str):
            kernel = "it vectorises, on short rows" if vectorises(kernel) else "it is scalar"
        detail = f"{rate / 1e9:.2g} of {limit / 1e9:.2g} Gflop/s; {kernel}"
        yield Ratio(name, "of the rate of BLAS's matrix product", rate / limit, detail=detail)
