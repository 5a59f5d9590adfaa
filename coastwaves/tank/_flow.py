"""The flow under one surface: the complex potential, and the rates of the surface's nodes."""

from dataclasses import dataclass, field
from functools import cached_property

import numpy as np

from coastwaves.tank import _curves as curves
from coastwaves.tank._basin import Basin
from coastwaves.tank._cauchy import SOLID, SURFACE, Cauchy
from coastwaves.tank._drive import Drive, End, Inflow, SourceLine, Zone
from coastwaves.tank._layout import Layout, ring_bed
from coastwaves.tank._surface import Surface


@dataclass
class Tank:
    """Everything about a run that does not change."""

    basin: Basin
    drive: Drive = field(default_factory=Drive)
    zones: tuple[Zone, ...] = ()

    def end(self, t: float) -> End:
        return self.drive.end(t, complex(self.basin.z[0]))

    def settled(self, surface: Surface, end: End) -> tuple[Surface, complex]:
        """The surface with its waterlines put back on the walls, and the shore's tangent."""
        z = surface.z.copy()
        z[0] = end.foot + ((z[0] - end.foot) / end.direction).real * end.direction
        shore, z[-1], tangent = self.basin.project(complex(z[-1]), surface.shore)
        return Surface(surface.t, z, surface.phi, shore), tangent

    @cached_property
    def ring(self) -> tuple[np.ndarray, np.ndarray]:
        return ring_bed(self.basin)


class Flow:
    """The solution of Laplace's equation under `surface`, and the surface's rates of change.

    Attributes
    ----------
    z, dz, w
        The boundary's nodes, their anticlockwise weights, and the complex potential.
    top
        Where the surface's nodes lie in those, listed from offshore.
    tangent, velocity
        Along the surface: dz per node, and the water's u + iv.
    z_rate, phi_rate
        The rates of the nodes' positions and potentials.
    """

    def __init__(self, tank: Tank, surface: Surface, layout: Layout | None) -> None:
        self.tank, self.layout, basin = tank, layout, tank.basin
        self._period = basin.length or None
        if layout is None:
            self._lay_ring(surface)
        else:
            self._lay_chain(surface, layout)
        self.surface: Surface
        x = self.z.real if layout else (self.z.real - basin.x0) % basin.length + basin.x0
        radius = np.interp(x, basin.x, basin.radius)
        self._system = Cauchy(self.z, self.dz, self._kind, radius, basin.length)
        t, drive = surface.t, tank.drive
        self.flux = drive.flux(t) if isinstance(drive, SourceLine) else (0.0, 0.0)
        stream = drive.stream(t, self.end, self.up_wall) if layout else None
        self.w = self._solve(surface.phi, stream, self.flux[0], surface.jump)
        along = curves.differentiate(self.w[self.top], None if layout else surface.jump)
        self.velocity = (along / self.tangent).conj()
        self._rates()

    def _lay_ring(self, surface: Surface) -> None:
        bed, weights = self.tank.ring
        self.surface, self.tangent = surface, curves.differentiate(surface.z, self._period)
        self.z, self.dz = np.concatenate((bed, surface.z)), np.concatenate((weights, -self.tangent))
        self.top = np.arange(bed.size, self.z.size)
        self._kind = np.where(np.arange(self.z.size) < bed.size, SOLID, SURFACE)

    def _lay_chain(self, surface: Surface, layout: Layout) -> None:
        self.end = end = self.tank.end(surface.t)
        self.surface, self.shore_tangent = self.tank.settled(surface, end)
        z = self.surface.z
        self.up_wall, self.along_bed = layout.solids(z, self.surface.shore, end)
        wall = end.foot + self.up_wall[:-1] * end.direction
        chain = np.concatenate((wall, self.tank.basin.points(self.along_bed[:-1]), z[::-1]))
        dz = curves.increments(chain, layout.corners)
        dz[0] += dz[-1]
        self.z, self.dz, self._kind = chain[:-1], dz[:-1], layout.kind
        self.top = np.arange(self.z.size, layout.bed.stop - 2, -1)
        self.top[0] = 0
        self.tangent = curves.differentiate(z)

    @cached_property
    def unit_source(self) -> np.ndarray:
        """The sources' complex potential at the nodes, per unit flux."""
        assert isinstance(self.tank.drive, SourceLine)
        return self.tank.drive.potential(self.z)

    def _solve(
        self, phi: np.ndarray, stream: np.ndarray | None, flux: float, jump: float = 0.0
    ) -> np.ndarray:
        """The analytic function with real part `phi` on the surface and `stream` up the wall."""
        if self.layout is None:
            known, own = np.zeros((2, self.z.size))
            known[self.top], own[self.top] = phi, -curves.differentiate(phi, jump).real
            return self._system.solve(known, own, jump)
        shore = self.layout.bed.stop - 1
        given = np.zeros(self.z.size + 1, complex)
        given.real[shore:], given.imag[self.layout.wall] = phi[::-1], stream
        given.real[0] = phi[0]
        if flux:
            beyond = self.z.real[: shore + 1] > self.tank.drive.x  # type: ignore[attr-defined]
            given.imag[: shore + 1] -= flux * beyond
            given[:-1] -= flux * self.unit_source
            given[-1] = given[0]
        shares, free = curves.increments(given, self.layout.corners)[:-1], self._system.free
        own = np.where(free, shares.real, shares.imag)
        own[0], own[shore] = -given[0].imag, -given[shore].imag
        w = self._system.solve(np.where(free, given.real[:-1], given.imag[:-1]), own)
        return w + flux * self.unit_source if flux else w

    def _rates(self) -> None:
        U, z, g = self.velocity, self.surface.z, self.tank.basin.gravity
        drive = self.tank.drive
        if self.layout:
            U[-1] = (U[-1] / self.shore_tangent).real * self.shore_tangent
            if not drive.permeable:
                upward = (U[0] / self.end.direction).real * self.end.direction
                U[0] = upward + self.end.velocity(self.up_wall[0])
        kinetic = (U.real**2 + U.imag**2) / 2
        self.z_rate, self.phi_rate = U, kinetic - g * z.imag
        self._phi_t = -kinetic - g * z.imag
        if self.tank.zones:
            self.z_rate = U.copy()
            for zone in self.tank.zones:
                self._damp(zone)

    def _damp(self, zone: Zone) -> None:
        z, drive = self.surface.z, self.tank.drive
        nodes, inward = zone.cover(z.real)
        rate, eta, phi = zone.strength * inward**2, z.imag[nodes], self.surface.phi[nodes]
        if isinstance(drive, Inflow) and zone.wall < zone.start:
            target = drive.target(self.surface.t, z.real[nodes])
            eta, phi = eta - target[0], phi - target[1]
            # Water flows through the wall, so toward it the nodes slide back along the surface.
            U, tangent = self.velocity[nodes], self.tangent[nodes]
            slip = -(inward**2) * (3 - 2 * inward) * U.real / tangent.real * tangent
            self.z_rate[nodes] += slip
            self.phi_rate[nodes] += (U.conj() * slip).real
        pressure = curves.running_integral(phi, rate)
        self.z_rate[nodes] -= 1j * rate * eta
        self.phi_rate[nodes] -= pressure
        self._phi_t[nodes] -= pressure - rate * eta * self.velocity.imag[nodes]

    @cached_property
    def wall_velocity(self) -> np.ndarray:
        """u − iv down the offshore wall."""
        assert self.layout
        wall = self.layout.wall
        return curves.differentiate(self.w[wall]) / curves.differentiate(self.z[wall])

    @cached_property
    def w_t(self) -> np.ndarray:
        """∂w/∂t at the nodes: a second right-hand side on the same factors."""
        if self.layout is None:
            return self._solve(self._phi_t, None, 0.0)
        rate = self.tank.drive.stream_rate(self.surface.t, self.end, self.up_wall)
        if self.end.speed or self.end.spin:
            rate = rate - (self.end.velocity(self.up_wall) * self.wall_velocity).imag
        return self._solve(self._phi_t, rate, self.flux[1])

    @cached_property
    def strain(self) -> np.ndarray:
        """d²w/dz² along the surface."""
        conjugate = self.velocity.conj()
        return curves.differentiate(conjugate, None if self.layout else 0.0) / self.tangent

    def second_rates(self) -> tuple[np.ndarray, np.ndarray]:
        """Second material derivatives of position and potential (Grilli and Subramanya, 2.4)."""
        U = self.velocity
        local = curves.differentiate(self.w_t[self.top], None if self.layout else 0.0)
        acceleration = (local / self.tangent + U * self.strain).conj()
        return acceleration, (U.conj() * acceleration).real - self.tank.basin.gravity * U.imag
