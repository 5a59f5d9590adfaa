"""Solves at ever finer levels until two in a row agree to the tolerance."""

import math
from collections.abc import Callable, Iterator
from typing import NamedTuple

import numpy as np

from coastwaves.core import stages
from coastwaves.core.dispersion import linear_wavenumber
from coastwaves.scattering.elements.grading import Level
from coastwaves.scattering.problem import ProfileProblem, Scattering

_HIGHEST = 10
_BATCH = 128  # cases that share a mesh


class LevelResult(NamedTuple):
    """One level's answer to several cases.

    `values` has a row (R, T, η at each x) for each case. `details` gives the `flow` and `modes`
    of a Scattering, with the cases on one axis. `coarse` are the values at one order lower, where
    they come cheaply, and `rounding` an error that they would not show.
    """

    values: np.ndarray
    details: Callable[[], tuple[np.ndarray | None, np.ndarray | None]]
    coarse: np.ndarray | None = None
    rounding: float = 0.0


def refine(
    problem: ProfileProblem,
    solve: Callable[[Level, np.ndarray, np.ndarray], LevelResult],
    lead: int = 0,
) -> Scattering:
    """The answer of `solve(level, nu, ky)`, with its change from one order lower as the error.

    An order gains a factor of about fifteen, so that is a safe estimate. Three times the error
    that the level aims at is added, for the corners and in case the two agree by chance. A solver
    that gives its own coarse values starts with a `lead` of one level. Its second try keeps the
    corners' aim: on a survey it is the order that falls short, and finer corners cost the most.
    """
    incident, shape, tolerance = problem.incident, problem.incident.shape, problem.tolerance
    k = linear_wavenumber(incident.period, problem.offshore_depth, incident.gravity)
    nu, ky = incident.nu.repeat(shape[1]), (k[:, None] * np.sin(incident.angle)).ravel()
    has_fields, has_flow = problem.x.size > 0, problem.z is not None
    lowest = min(max(math.ceil(-(math.log10(tolerance) + 0.4) / 1.2 - 1e-9), 2), _HIGHEST - 2)
    values, error = np.empty((nu.size, 2 + problem.x.size), dtype=complex), np.empty(nu.size)
    batches, details = list(_batches(nu)), []
    for cases, progress in stages(batches, problem.progress):
        span = float(nu[cases[-1]]), float(nu[cases[0]]), float(np.abs(ky[cases]).max())
        previous, worst = None, np.inf
        for step in range(lowest + lead, _HIGHEST + 1):
            progress((step - lowest) / _HIGHEST)
            # Errors at a point fall half as fast with the order as those of R and T.
            order = (3 * step + 1) // 2 + 2 * has_flow if has_fields else step
            aim = 10 ** (-1.2 * step - 0.4)
            corners = aim * 10**1.2 if lead and step == lowest + lead + 1 else aim
            level = Level(order, aim, *span, has_fields, has_flow, corners)
            result = solve(level, nu[cases], ky[cases])
            if (coarse := previous if result.coarse is None else result.coarse) is not None:
                change = np.abs(result.values - coarse).max(axis=1) + 3 * corners + result.rounding
                is_rounding = (worst < 1e-7 and change.max() > worst) or result.rounding > tolerance
                error[cases], worst = change, change.max()
                if worst <= 0.98 * tolerance or is_rounding:
                    break
            previous = result.values
        values[cases] = result.values
        if has_fields:
            details.append(result.details())
    error += 1e-11 + (0 if problem.reach.beach_slope is None else 0.01 * tolerance)
    values = values.reshape(*shape, -1)
    answer = Scattering(
        values[..., 0], values[..., 1], error.reshape(shape), ky.reshape(shape), values[..., 2:]
    )
    place = np.concatenate(batches).argsort().reshape(shape)
    if has_fields and has_flow:
        answer.flow = np.moveaxis(np.concatenate([flow for flow, _ in details])[place], 2, 0)
    if has_fields and details[0][1] is not None:
        answer.modes = np.concatenate([modes for _, modes in details])[place]
    return answer


def _batches(nu: np.ndarray) -> Iterator[np.ndarray]:
    """The cases in groups of like frequency, highest first."""
    order = (-nu).argsort(kind="stable")
    while order.size:
        count = min(np.count_nonzero(nu[order] >= nu[order[0]] / 6), _BATCH)
        yield order[:count]
        order = order[count:]
