"""One period: solving until two resolutions agree, and reading the wave anywhere."""

import math
from dataclasses import dataclass
from typing import Any

import numpy as np

from coastwaves.core.errors import InputError, SolverError
from coastwaves.planview.boundary import BoundarySolution
from coastwaves.planview.layout import Kind
from coastwaves.planview.probes import WallPoints
from coastwaves.planview.problem import Problem
from coastwaves.planview.seabed import Box

_STEP = {False: 1.5, True: 1.0}  # digits between resolutions, without and with a mesh
_MOST_DIGITS = 9.0
_PROBES = 500  # field points at which two resolutions are compared
_MOST_UNKNOWNS = {False: 2500, True: 120_000}  # beyond which no third resolution is tried


@dataclass
class Reading:
    """η with its gradient at the field points (3, point, angle), η on each set of wall points,
    the depth at all of those, and the error for each angle. η is NaN where there is no water."""

    field: np.ndarray
    depth: np.ndarray
    walls: list[np.ndarray]
    wall_depth: list[np.ndarray]
    error: np.ndarray
    unknowns: int


class Period:
    """The problem at its period number `index`; the wave's height acts inside `acting`."""

    def __init__(self, problem: Problem, index: int, acting: Box | None) -> None:
        self._problem, self._seabed = problem, problem.seabed
        self._angle, self._height = problem.incident.angle[index], problem.incident.height[index]
        self._background = problem.background(index)
        self._region: Any = None
        if problem.needs_mesh(self._background):
            from coastwaves.planview.region import Region
            from coastwaves.planview.sizing import require_room_for

            self._region = Region(problem.seabed, problem.structures, self._background, acting)
            require_room_for(self._region, 4.0, self._angle.size)
        self._layout = problem.layout if self._region is None else self._region.layout

    @property
    def margin(self) -> float:
        """The width in m over which the bed is blended into its background."""
        return 0.0 if self._region is None else self._region.margin

    def _solve(self, digits: float, tolerance: float, coarser: Any) -> Any:
        if self._region is None:
            return BoundarySolution(self._layout, self._background, self._angle, digits)
        from coastwaves.planview.coupled import CoupledSolution
        from coastwaves.planview.nonlinear import iterate

        solution = CoupledSolution(self._region, self._angle, digits)
        if self._problem.effects:
            iterate(solution, self._problem.effects, self._height, tolerance / 5, coarser)
        else:
            solution.solve()
        return solution

    def read(self, z: np.ndarray, walls: list[WallPoints], tolerance: float) -> Reading:
        """The wave at `z` and on the walls. The error is taken at `z` and on the first walls."""
        depth, anchor, is_solved, is_fringe = self._place(z)
        used = np.flatnonzero(is_solved | is_fringe)
        probe = np.arange(used.size)
        if used.size > _PROBES:
            probe = np.sort(np.random.default_rng(0).choice(used.size, _PROBES, replace=False))
        ratio = np.ones((used.size, 1), complex)
        ratio[is_fringe[used], 0] = self._shoaled(z[is_fringe], anchor[is_fringe], depth[is_fringe])
        step = _STEP[self._region is not None]
        digits = float(np.clip(-math.log10(tolerance) - 0.2, 1.8, _MOST_DIGITS - step))
        solution = self._solve(digits, tolerance, None)
        coarse = self._compared(solution, anchor[used[probe]], walls[0])
        error = np.full(self._angle.size, np.inf)
        for level in range(4):
            try:
                solution = self._solve(digits := digits + step, tolerance, solution)
            except InputError:  # too large for memory: the last resolution stands
                if not level:
                    raise
                break
            fine, last = self._compared(solution, anchor[used[probe]], walls[0]), error.max()
            error = np.abs(fine[0] - coarse[0]) * np.abs(ratio[probe])
            error = np.vstack([error, np.abs(fine[1] - coarse[1])]).max(0, initial=0) + 10**-digits
            coarse, reference = fine, coarse[0]
            is_large = solution.size > _MOST_UNKNOWNS[self._region is not None]
            is_spent = digits + step > _MOST_DIGITS + 0.5 or error.max() > 0.7 * last
            if error.max() <= tolerance or is_large or is_spent:
                break
        values = fine[2] if used.size == probe.size else solution.field(anchor[used])
        error = np.maximum(
            error, np.abs((values[0, probe] - reference) * ratio[probe]).max(0, initial=0)
        )
        if not (np.isfinite(values).all() and np.isfinite(error).all()):
            raise SolverError("mse_2d gave no finite answer: enclosed water may be at resonance.")
        field = np.zeros((3, z.size, self._angle.size), complex)
        field[:, used] = values
        if is_fringe.any():
            field[:, is_fringe] = self._run_up(
                field[:, is_fringe], ratio[is_fringe[used]], z[is_fringe], anchor[is_fringe], digits
            )
            size = np.abs(field[0, is_fringe]) * self._height / 2 + 1e-300
            field[:, is_fringe] *= (
                self._problem.effects.limited(size, depth[is_fringe, None]) / size
            )
        field[:, depth <= 0] = complex(math.nan, math.nan)
        on_walls = [fine[1], *(self._on_walls(solution, points) for points in walls[1:])]
        wall_depth = [self._water_depth(self._off(points)) for points in walls]
        error = error + getattr(solution, "residual", 0.0)
        return Reading(field, depth, on_walls, wall_depth, error, solution.size)

    def _compared(self, solution: Any, z: np.ndarray, walls: WallPoints) -> tuple[np.ndarray, ...]:
        field = solution.field(z)
        return field[0], self._on_walls(solution, walls), field

    def _off(self, walls: WallPoints) -> np.ndarray:
        return walls.z - 12 * self._layout.tolerance * walls.normal

    def _on_walls(self, solution: Any, walls: WallPoints) -> np.ndarray:
        """η on the walls, and zero on those that stand on dry ground."""
        if self._region is None:
            return solution.on_walls(walls.piece, walls.t, walls.side)
        z = self._off(walls)
        wet = self._layout.is_water(z)
        eta = np.zeros((z.size, self._angle.size), complex)
        eta[wet] = solution.field(z[wet])[0]
        return eta

    def _water_depth(self, z: np.ndarray) -> np.ndarray:
        if self._region is None:
            return self._background.sea.depth(z.real)
        return self._region.depth(z)

    def _place(self, z: np.ndarray) -> tuple[np.ndarray, ...]:
        """The depth at the points, where each is read, and whether it is solved or on a beach.

        The fringe of a beach is shallower than `shore_depth`, and is read at the nearest point of
        that contour. Behind a wall and inside a structure the depth is at most zero.
        """
        seabed, layout, region = self._seabed, self._layout, self._region
        anchor, is_solved = layout.wetted(z)
        beyond = np.full(z.size, region is not None and not layout.is_closed)
        if beyond.any():
            beyond = ~region.outer.grown(-1e-3 * region.collar).holds(z)
            is_solved[beyond] = z.real[beyond] <= seabed.coast + 4 * layout.tolerance
            anchor[beyond] = np.minimum(z.real[beyond], seabed.coast) + 1j * z.imag[beyond]
        depth = seabed.depth(z, self.margin)
        if seabed.reach.wall is not None:
            depth[is_solved] = self._water_depth(anchor[is_solved])
        covered = layout.in_solid(z) | (layout.is_closed & ~layout.in_basin(z))
        if seabed.reach.wall is not None:
            covered |= (z.real > seabed.coast) | (depth < seabed.shore_depth)
        depth = np.where(covered & ~is_solved, np.minimum(depth, 0), depth)
        is_fringe = ~is_solved & (depth > 0)
        plain = is_fringe & (beyond | (seabed.box is None))
        is_fringe[plain] = z.real[plain] < self._background.whole.end
        anchor[plain] = seabed.coast + 1j * z.imag[plain]
        if (rest := is_fringe & ~plain).any():
            is_fringe[rest] = region.is_reached(z[rest]) & (depth[rest] < 2 * seabed.shore_depth)
        lost = np.flatnonzero(is_fringe & ~beyond)
        if lost.size:
            moved, wet = layout.wetted(anchor[lost])
            shore = layout.pieces.arcs[np.isin(layout.pieces.kind, [Kind.COAST, Kind.SHORE])]
            if not wet.all() and len(shore):
                moved[~wet], wet[~wet] = layout.wetted(shore.closest(z[lost[~wet]]))
            anchor[lost], is_fringe[lost] = moved, wet
        return depth, anchor, is_solved, is_fringe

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
            here, toe = (
                self._background.incident(at[own], self._angle, digits) for at in (z, anchor)
            )
            weight = np.minimum(np.abs(field[0, own] / (ratio[own] * toe[0])), 1)
            field[:, own] += weight * (here - ratio[own] * toe)
        return field
