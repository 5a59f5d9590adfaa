"""Steps in time, with the filter, the regridding and the reasons to stop."""

from collections.abc import Callable
from dataclasses import dataclass, replace

import numpy as np

from coastwaves.tank.potential.flow import Flow, Tank
from coastwaves.tank.potential.solid_nodes import SolidNodes
from coastwaves.tank.potential.surface import Surface, SurfaceGrid, filtered

DenseOutput = Callable[[float], Surface]  # the surface at a fraction of one step

_ROUGH = 0.1  # sawtooth over spacing
_SWASH_NODES = 4  # nodes at the shoreline, among which an overhang has no room to fall
_STRAIN = 0.2  # the largest stretching or turning of the surface in one step


@dataclass(eq=False)
class Stop(Exception):
    """The run ends: `reason` is its `stop_reason`, and `explanation` a clause for the warning."""

    reason: str
    explanation: str = ""


def _runge_kutta(flow: Flow, dt: float) -> DenseOutput:
    start, stages = flow.surface, [(flow.z_rate, flow.phi_rate)]
    for step in (dt / 2, dt / 2, dt):
        trial = start.moved(step, step * stages[-1][0], step * stages[-1][1])
        if not np.isfinite(trial.z.sum()):
            raise Stop("unstable", "the surface ceased to be finite")
        stage = Flow(flow.tank, trial, flow.solid)
        stages.append((stage.z_rate, stage.phi_rate))
    dz, dphi = (np.array(rates) for rates in zip(*stages))

    def dense(f: float) -> Surface:
        middle, cubic = f * f * (1 - 2 * f / 3), 2 * f**3 / 3
        weights = dt * np.array((f - 1.5 * f * f + cubic, middle, middle, cubic - f * f / 2))
        return start.moved(f * dt, weights @ dz, weights @ dphi)

    return dense


def _taylor(flow: Flow, dt: float) -> DenseOutput:
    """Grilli and Subramanya (1993), equations 9 and 10."""
    z2, phi2 = flow.second_rates

    def dense(f: float) -> Surface:
        h = f * dt
        dz, dphi = h * (flow.z_rate + h / 2 * z2), h * (flow.phi_rate + h / 2 * phi2)
        return flow.surface.moved(h, dz, dphi)

    return dense


# Each scheme's step, its automatic step over Runge–Kutta's, and its limit of ω dt.
_SCHEMES = {"rk4": (_runge_kutta, 1.0, 2.6), "taylor": (_taylor, 0.25, 1.0)}


class State:
    """A `surface` with its `flow` and its `grid`, and the step from it to the next.

    The steps depend on the state alone, never on the duration or the outputs, so a restart
    retraces the unbroken run. The `solid` nodes are laid out afresh unless they are given.
    """

    def __init__(self, tank: Tank, grid: SurfaceGrid, solid: SolidNodes | None = None) -> None:
        self.tank, self.grid, self.surface = tank, grid, grid.surface
        self.flow = Flow(tank, grid.surface, solid or tank.solid_nodes(grid.surface))
        self._step, self._share, self._limit = _SCHEMES[tank.setup.scheme]

    def stable_step(self) -> float:
        """The longest step at which the shortest wave on the grid does not grow."""
        z, geometry = self.surface.z, self.tank.geometry
        # The ripples' effective gravity is the true one less the surface's own acceleration.
        gravity = np.abs(self.flow.second_rates[0][1:] + 1j * geometry.gravity)
        gravity = np.clip(gravity, geometry.gravity, 5 * geometry.gravity)
        frequency = np.sqrt(np.pi * (gravity / np.abs(z[1:] - z[:-1])).max())
        damping = max((zone.strength for zone in self.tank.zones), default=0.0)
        return self._limit / float(max(frequency, damping * 1.3))

    def _choose_step(self) -> float:
        geometry, fixed = self.tank.geometry, self.tank.setup.time_step
        stretching = _STRAIN / geometry.resolution / (np.abs(self.flow.strain).max() + 1e-300)
        falling = 0.5 * self.grid.air_gap / (np.abs(self.flow.z_rate.imag).max() + 1e-300)
        if fixed:
            return float(min(fixed, self.stable_step(), 3 * stretching, falling))
        accurate = min(geometry.time_step, 1.2 * self.grid.crossing_time, stretching)
        return float(min(self._share * accurate, 0.8 * self.stable_step(), falling))

    def advance(self) -> tuple[DenseOutput, "State"]:
        """The step's dense output, and the next state. Raises `Stop` if there is none."""
        tank, geometry = self.tank, self.tank.geometry
        if geometry.beach and (np.diff(self.surface.z.real[-_SWASH_NODES:]) < 0).any():
            raise Stop("touchdown", "the wave collapsed on the beach, where potential flow ends")
        dt = self._choose_step()
        if not dt > 1e-4 * min(geometry.time_step, tank.setup.time_step or np.inf):
            raise Stop("unstable", "the time step collapsed")
        dense = self._step(self.flow, dt)
        surface, roughness = filtered(dense(1.0), geometry.length, self.flow.ends)
        if not roughness < _ROUGH or not np.isfinite(surface.phi.sum() + surface.z.sum()):
            raise Stop("unstable", "the surface grew a sawtooth")
        solid, end = self.flow.solid, tank.end(surface.t)
        if solid:
            surface = tank.projected(surface, end)[0]
        else:
            drift = round((surface.z[0].real - geometry.x0) / geometry.length)
            surface = replace(surface, z=surface.z - drift * geometry.length)
        self._check(surface)
        grid = SurfaceGrid(surface, geometry)
        if grid.touched_down:
            raise Stop("touchdown", "a jet reached the surface, where potential flow ends")
        if not grid.fits:
            grid, solid = SurfaceGrid(grid.regridded(), geometry), None
        state = State(tank, grid, solid if solid and solid.fits(surface, end) else None)
        if not np.isfinite(state.flow.z_rate.sum()):
            raise Stop("unstable", "the velocity ceased to be finite")
        return dense, state

    def _check(self, surface: Surface) -> None:
        geometry, z = self.tank.geometry, surface.z
        if geometry.length:
            if (z.imag + np.interp(geometry.wrapped(z.real), geometry.x, geometry.depth)).min() < 0:
                raise Stop("dried", "the surface reached the bed")
            return
        if surface.shore >= geometry.s[-1]:
            raise Stop("overtopped", "the water ran over the top of the shore")
        depth = z.imag[:-1] - np.interp(z.real[:-1], *geometry.floor)
        if depth.min() > 0:
            return
        spacing = np.abs(z[1:] - z[:-1])
        inland = z.real[:-1] > z.real[-1]
        if (depth < -0.05 * spacing).any():
            if (inland & (depth < 0)).any():
                raise Stop("touchdown", "a jet reached the beach, where potential flow ends")
            raise Stop(
                "dried", "the surface reached the bed, as it does when a wave breaks in the swash"
            )
