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
        z[0] = end.foot + ((complex(z[0]) - end.foot) / end.direction).real * end.direction
        shore, z[-1], tangent = self.basin.project(complex(z[-1]), surface.shore)
        return Surface(surface.t, z, surface.phi, shore), tangent

    def mirrors(self, shore_tangent: complex) -> tuple[bool, bool]:
        """Which ends are still, vertical walls, about which the flow is symmetric."""
        return self.basin.walled, abs(shore_tangent.real) < 1e-9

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
        self.velocity = (self._along(self.w[self.top], surface.jump) / self.tangent).conj()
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
        chain, self.up_wall, self.along_bed, _ = layout.nodes(self.surface, end)
        dz = curves.increments(chain, layout.corners)
        dz[0] += dz[-1]
        self.z, self.dz, self._kind = chain[:-1], dz[:-1], layout.kind
        self._mirrors = self.tank.mirrors(self.shore_tangent)
        self.top, self.tangent = layout.top, self._along(self.surface.z, sign=-1)

    def _along(self, f: np.ndarray, jump: float = 0.0, sign: int = 1) -> np.ndarray:
        """The derivative of `f` per node of the surface."""
        if self.layout is None:
            return curves.differentiate(f, jump)
        f, inner = curves.mirrored(f, self._mirrors, sign)
        return curves.differentiate(f)[inner]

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
            w, shares = np.zeros((2, self.z.size), complex)
            w[self.top], shares[self.top] = phi, -curves.differentiate(phi, jump)
            self._system.complete(w, shares, jump)
            return w
        shore = self.layout.bed.stop - 1
        w = np.zeros(self.z.size + 1, complex)
        w[shore:], w.imag[self.layout.wall] = phi[::-1], stream
        w[0] += phi[0]
        if flux:
            beyond = self.z.real[: shore + 1] > self.tank.drive.x  # type: ignore[attr-defined]
            w.imag[: shore + 1] -= flux * beyond
            w[:-1] -= flux * self.unit_source
            w[-1] = w[0]
        self._system.complete(w, curves.increments(w, self.layout.corners))
        return w[:-1] + flux * self.unit_source if flux else w[:-1]

    def _rates(self) -> None:
        U, z, g = self.velocity, self.surface.z, self.tank.basin.gravity
        drive = self.tank.drive
        if self.layout:
            U[-1] = (complex(U[-1]) / self.shore_tangent).real * self.shore_tangent
            if not drive.permeable:
                upward = (complex(U[0]) / self.end.direction).real * self.end.direction
                U[0] = upward + self.end.velocity(float(self.up_wall[0]))
        kinetic, fall = 0.5 * (U * U.conj()).real, -g * z.imag
        self.z_rate, self.phi_rate, self._phi_t = U, fall + kinetic, fall - kinetic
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
        return self._along(self.velocity.conj(), sign=-1) / self.tangent

    @cached_property
    def second_rates(self) -> tuple[np.ndarray, np.ndarray]:
        """Second material derivatives of position and potential (Grilli and Subramanya, 2.4)."""
        U = self.velocity
        local = self._along(self.w_t[self.top])
        acceleration = (local / self.tangent + U * self.strain).conj()
        return acceleration, (U.conj() * acceleration).real - self.tank.basin.gravity * U.imag
