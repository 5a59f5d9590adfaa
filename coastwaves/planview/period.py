"""One period: solving until two resolutions agree, and reading the wave anywhere."""

import contextlib
import math
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np

from coastwaves.core.errors import InputError, SolverError
from coastwaves.core.progress import Progress
from coastwaves.planview.bem.boundary import BoundarySolution
from coastwaves.planview.geometry.probes import WallPoints
from coastwaves.planview.geometry.seabed import Box
from coastwaves.planview.geometry.walls import Kind
from coastwaves.planview.green.background import Background
from coastwaves.planview.problem import PlanProblem

_STEP = {False: 1.5, True: 1.0}  # digits between resolutions, without and with a mesh
_HEAD_START = {False: 0.5, True: 0.2}  # digits by which the first falls short of the tolerance
_MOST_DIGITS = 9.0
_PROBES = {False: 500, True: 30_000}  # field points at which resolutions are compared
_MOST_UNKNOWNS = {False: 2500, True: 120_000}  # beyond which no third resolution is tried


@dataclass
class Reading:
    """The wave of one period, for each angle along a last axis.

    `field` is η and its gradient at the points, of shape (3, point, angle), and NaN on land.
    `walls` is η on both sets of wall points, and `wall_depth` the depth at the second.
    """

    field: np.ndarray
    depth: np.ndarray
    walls: list[np.ndarray]
    wall_depth: np.ndarray
    error: np.ndarray
    unknowns: int
    is_unreached: np.ndarray  # water that no wave reaches


@dataclass
class _Resolution:
    """One resolution, with its wave at the points where resolutions are compared."""

    digits: float
    solution: Any
    field: np.ndarray
    walls: np.ndarray


def _sample(x: np.ndarray, count: int) -> np.ndarray:
    """Some of the points, at random along a few lines of x, since a field costs by the line."""
    order = np.lexsort((np.random.default_rng(0).random(x.size), x))
    run = 32 if count < 1000 else 1
    starts = np.linspace(0, x.size - run, count // run).astype(int)
    return np.unique(order[starts[:, None] + np.arange(run)])


class Period:
    """The problem at its period number `index`; the wave's height acts inside `nonlinear_box`."""

    def __init__(
        self,
        problem: PlanProblem,
        index: int,
        nonlinear_box: Box | None,
        progress: Progress,
        meshed: bool = False,
    ) -> None:
        self._problem, self._seabed, self._index = problem, problem.seabed, index
        self._angle, self._height = problem.incident.angle[index], problem.incident.height[index]
        nu, self._progress = float(problem.incident.nu[index]), progress
        self._background = Background(problem.seabed, nu, problem.theory, self._angle)
        self._region: Any = None
        if meshed or problem.needs_mesh(self._background) or problem.suits_mesh(self._background):
            from coastwaves.planview.fem.region import Region
            from coastwaves.planview.fem.sizing import require_mesh_memory

            self._region = Region(
                problem.seabed, problem.structures, self._background, nonlinear_box
            )
            require_mesh_memory(self._region, 4.0)
        self._layout = problem.layout if self._region is None else self._region.layout

    @property
    def margin(self) -> float:
        """The width in m over which the bed is blended into its background."""
        return 0.0 if self._region is None else self._region.margin

    @cached_property
    def _share(self) -> float:
        """A bound on the finer resolution's error over its distance from the coarser one.

        It is about twice what converged solutions show. Boundary elements converge slowly where a
        wall stands on a corner of the bed.
        """
        if self._region is not None:
            return 0.6
        medium, pieces = self._background.sea, self._layout.pieces
        (x, turn), walls = medium.kinks, pieces.arcs[pieces.kind != Kind.COAST].across(9)
        reach = 2 / medium.largest_wavenumber
        is_under = (x > walls.min(initial=np.inf) - reach) & (
            x < walls.max(initial=-np.inf) + reach
        )
        return 1.2 if (turn[is_under] * reach > 1e-6).any() else 0.4

    def read(self, z: np.ndarray, walls: list[WallPoints], tolerance: float) -> Reading:
        """The wave at `z` and on the walls. The error is taken at `z` and on the first walls."""
        reading = self._read(z, walls, tolerance)
        if self._region is None and reading.unknowns and reading.error.max() > tolerance:
            # Boundary elements converge slowly where a wall crosses corners of the bed, and their
            # matrix soon grows too large to refine.
            with contextlib.suppress(InputError, SolverError):
                meshed = Period(self._problem, self._index, None, self._progress, True)
                other = meshed._read(z, walls, tolerance)
                return other if other.error.max() < reading.error.max() else reading
        return reading

    def _read(self, z: np.ndarray, walls: list[WallPoints], tolerance: float) -> Reading:
        depth, anchor, is_solved, is_shallow = self._place(z)
        used = np.flatnonzero(is_solved | is_shallow)
        probe = np.arange(used.size)
        if used.size > (most := _PROBES[self._region is not None]):
            probe = _sample(z.real[used], most)
        ratio = np.ones((z.size, 1), complex)
        if is_shallow.any():
            ratio[is_shallow, 0] = self._shoaled(
                z[is_shallow], anchor[is_shallow], depth[is_shallow]
            )
        probed = used[probe]
        coarse, fine, error = self._refined(anchor[probed], ratio[probed], walls[0], tolerance)
        values = fine.field if used.size == probe.size else fine.solution.field(anchor[used])
        gap = np.abs((values[0, probe] - coarse.field[0]) * ratio[probed]).max(0, initial=0)
        error = np.maximum(error, gap * self._share)
        if not (np.isfinite(values).all() and np.isfinite(error).all()):
            raise SolverError("mse_2d gave no finite answer: enclosed water may be at resonance.")
        field = values
        if used.size < z.size:
            field = np.zeros((3, z.size, self._angle.size), complex)
            field[:, used] = values
        if (moved := is_solved & (anchor != z)).any():  # back to the wall, from just off it
            step = (z - anchor)[moved, None]
            field[0, moved] += step.real * field[1, moved] + step.imag * field[2, moved]
        if is_shallow.any():
            at = is_shallow
            beach = self._run_up(field[:, at], ratio[at], z[at], anchor[at], fine.digits)
            size = np.abs(beach[0]) * self._height / 2 + 1e-300
            field[:, at] = beach * (self._problem.effects.limited(size, depth[at, None]) / size)
        field[:, depth <= 0] = complex(math.nan, math.nan)
        on_walls = [fine.walls, fine.solution.on_walls(walls[1])]
        wall_depth = self._water_depth(walls[1].in_water(self._layout))
        is_unreached = (depth > 0) & ~is_solved & ~is_shallow
        return Reading(field, depth, on_walls, wall_depth, error, fine.solution.size, is_unreached)

    def _refined(
        self, z: np.ndarray, weight: np.ndarray, walls: WallPoints, tolerance: float
    ) -> tuple[_Resolution, _Resolution, np.ndarray]:
        """The last two resolutions, and their largest difference for each angle."""
        is_meshed = self._region is not None
        step = _STEP[is_meshed]
        digits = min(max(-math.log10(tolerance) - _HEAD_START[is_meshed], 1.5), _MOST_DIGITS - step)
        coarse = fine = self._level(digits, z, walls, tolerance, None)
        error = np.full(self._angle.size, np.inf)
        while True:
            try:
                coarse, fine = fine, self._level(fine.digits + step, z, walls, tolerance, fine)
            except InputError:  # too large for memory, so the last resolution stands
                if coarse is fine:
                    raise
                return coarse, fine, error
            coarse.solution, last = None, error.max()
            gaps = [(fine.field[0] - coarse.field[0]) * weight, fine.walls - coarse.walls]
            error = self._share * np.abs(np.vstack(gaps)).max(0, initial=0)
            error += 0.5 * 10**-fine.digits
            error += getattr(fine.solution, "residual", 0.0)
            is_large = fine.solution.size > _MOST_UNKNOWNS[is_meshed]
            is_spent = fine.digits + step > _MOST_DIGITS + 0.5 or error.max() > 0.6 * last
            if not error.max() > tolerance or is_large or is_spent:
                return coarse, fine, error

    def _level(
        self,
        digits: float,
        z: np.ndarray,
        walls: WallPoints,
        tolerance: float,
        last: _Resolution | None,
    ) -> _Resolution:
        self._progress(0.5 * (last is not None))
        if self._region is None:
            sea = BoundarySolution(self._layout, self._background, digits, z)
            return _Resolution(digits, sea, sea.at_points, sea.on_walls(walls))
        from coastwaves.planview.fem.coupled import CoupledSolution
        from coastwaves.planview.fem.nonlinear import iterate

        solution = CoupledSolution(self._region, digits)
        if effects := self._problem.effects:
            iterate(solution, effects, self._height, tolerance / 5, last.solution if last else None)
        else:
            solution.solve()
        return _Resolution(digits, solution, solution.field(z), solution.on_walls(walls))

    def _water_depth(self, z: np.ndarray) -> np.ndarray:
        if self._region is None:
            return self._background.sea.depth(z.real)
        return self._region.depth(z)

    def _place(self, z: np.ndarray) -> tuple[np.ndarray, ...]:
        """The depth at the points, where each is read, and whether it is solved or on a beach.

        A beach that is shallower than `shore_depth` is evaluated at the nearest point of
        that contour. Behind a wall and inside a structure the depth is at most zero.
        """
        seabed, layout, region = self._seabed, self._layout, self._region
        anchor, is_solved = layout.wetted(z)
        beyond = np.full(z.size, region is not None and not layout.is_closed)
        if beyond.any():
            beyond = ~region.outer.grown(-1e-3 * region.overlap).holds(z)
            is_solved[beyond] = z.real[beyond] <= seabed.coast + 4 * layout.tolerance
            anchor[beyond] = np.minimum(z.real[beyond], seabed.coast) + 1j * z.imag[beyond]
        depth = seabed.depth(z, self.margin)
        if seabed.reach.wall is not None:
            depth[is_solved] = self._water_depth(anchor[is_solved])
        covered = layout.in_solid(z) | (layout.is_closed & ~layout.in_basin(z))
        if seabed.reach.wall is not None:
            covered |= (z.real > seabed.coast) | (depth < seabed.shore_depth)
        depth = np.where(covered & ~is_solved, np.minimum(depth, 0), depth)
        is_shallow = ~is_solved & (depth > 0)
        plain = is_shallow & (beyond | (seabed.box is None))
        is_shallow[plain] = z.real[plain] < self._background.whole.end
        anchor[plain] = seabed.coast + 1j * z.imag[plain]
        is_shallow &= plain | (depth < 2 * seabed.shore_depth)
        lost = np.flatnonzero(is_shallow & ~beyond)
        if lost.size:
            moved, wet = layout.wetted(anchor[lost])
            shore = layout.pieces.arcs[np.isin(layout.pieces.kind, [Kind.COAST, Kind.SHORE])]
            if not wet.all() and len(shore):
                moved[~wet], wet[~wet] = layout.wetted(shore.closest(z[lost[~wet]]))
            anchor[lost], is_shallow[lost] = moved, wet
        if (rest := is_shallow & ~plain).any():
            is_shallow[rest] = region.is_reached(z[rest], anchor[rest])
        return depth, anchor, is_solved, is_shallow

    def _shoaled(self, z: np.ndarray, anchor: np.ndarray, depth: np.ndarray) -> np.ndarray:
        """η on a beach over η at its toe, for a long wave that runs up a plane."""
        from scipy.special import hankel2

        toe, distance = self._seabed.shore_depth, np.abs(z - anchor) + 1e-300
        depth = np.clip(depth, 1e-9 * toe, 0.999 * toe)
        phase = 2 * math.sqrt(self._background.sea.nu) * distance / (toe - depth)
        return hankel2(0, phase * np.sqrt(depth)) / hankel2(0, phase * math.sqrt(toe))

    def _run_up(
        self, field: np.ndarray, ratio: np.ndarray, z: np.ndarray, anchor: np.ndarray, digits: float
    ) -> np.ndarray:
        """The wave on a beach. On the background's own, the incident part is known exactly."""
        field = field * ratio
        if (
            self._seabed.reach.beach_slope is None
            or self._problem.effects
            or self._layout.is_closed
        ):
            return field
        own = np.abs(anchor.real - self._seabed.coast) < 20 * self._layout.tolerance
        own &= z.real < self._background.whole.end
        if own.any():
            here, toe = (self._background.incident(at[own], digits) for at in (z, anchor))
            weight = np.minimum(np.abs(field[0, own] / (ratio[own] * toe[0])), 1)
            field[:, own] += weight * (here - ratio[own] * toe)
        return field
