"""Measured rates of convergence of the profile solvers."""

from functools import partial

import numpy as np

import coastwaves as cw
from coastwaves.core.problem import Problem
from coastwaves.core.progress import silent
from coastwaves.scattering.depth_averaged import stepping
from coastwaves.scattering.elements.grading import Level
from coastwaves.scattering.elements.outline import BedOutline
from coastwaves.scattering.laplace import model as laplace
from coastwaves.scattering.modes import model as coupled
from coastwaves.scattering.modes.basis import ModeBasis
from coastwaves.scattering.problem import ProfileProblem

WAVES = cw.Waves(2.0)


def slope(sizes, errors) -> float:
    return float(np.polyfit(np.log(sizes), np.log(errors), 1)[0])


def magnus_order() -> float:
    """The order of the error in T on a long ramp, as the steps are halved."""
    curve, densities, T = cw.beds.booij(20.0)._curve, [0.75, 1.5, 3.0, 24.0], []
    for density in densities:
        ends, nowhere = np.empty((1, 6), dtype=complex), np.empty((1, 2, 0), dtype=complex)
        bed = stepping.table("mmse"), np.array(curve.edges), curve.coefficients, np.empty(0), (0, 0)
        wave = np.array([[1.0, 0, 0, 0]]), np.arange(1), stepping.OPEN, np.zeros(1, dtype=complex)
        stepping.march(*bed, *wave, (1.0, 1.0), density, ends, nowhere, nowhere[0])
        T.append(ends[0, 1])
    return -slope(densities[:-1], np.abs(np.array(T[:-1]) - T[-1]))


def digits_per_order(model: str) -> float:
    """The digits of R and T on Booij's 0.4 m ramp that each level of the elements gains."""
    problem = ProfileProblem(Problem(cw.beds.booij(0.4), WAVES), silent, tolerance=1.0)
    outline, nu = BedOutline(problem), problem.incident.nu
    solve = partial(laplace._solve_level, problem, outline)
    if model == "coupled_mode":
        solve = partial(coupled._solve_level, problem, outline, ModeBasis(4, False))
    orders = np.array([2, 3, 4, 5, 8])
    levels = [Level(int(p), 10 ** (-1.2 * p - 0.4), nu[0], nu[0], 0.0, False) for p in orders]
    values = np.array([solve(level, nu, np.zeros(1)).values[0] for level in levels])
    return -np.polyfit(orders[:-1], np.log10(np.abs(values[:-1] - values[-1]).max(axis=1)), 1)[0]


def mode_errors(length, counts, sloping: bool, bed=None) -> np.ndarray:
    """The distance of coupled_mode from full_linear in complex R, for each count of modes."""
    bed = bed or cw.beds.booij(length)
    exact = cw.solve(bed, WAVES, "full_linear", tolerance=1e-8)
    series = cw.sweep(
        bed, WAVES, "coupled_mode", modes=counts, sloping_mode=sloping, tolerance=1e-8
    )
    return abs(cw.as_complex(series, "reflection") - cw.as_complex(exact, "reflection")).values[0]
