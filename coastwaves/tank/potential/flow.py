"""The flow under one surface: the complex potential, and the rates of the surface's nodes."""

import math
from functools import cached_property, lru_cache, partial

import numpy as np

from coastwaves.numerics.jit import kernel
from coastwaves.tank.flume import Flume
from coastwaves.tank.inputs import Setup
from coastwaves.tank.potential import curves
from coastwaves.tank.potential.cauchy import SOLID, SURFACE, Cauchy
from coastwaves.tank.potential.geometry import FlumeGeometry
from coastwaves.tank.potential.solid_nodes import SolidNodes, periodic_bed
from coastwaves.tank.potential.surface import Surface, odd
from coastwaves.tank.wavemakers.forcing import Inflow, OffshoreEnd, SourceLine

_NO_WAVE = np.empty((2, 0))


@kernel
def _free_rates(
    z: np.ndarray, U: np.ndarray, g: float, z_rate: np.ndarray, rates: np.ndarray
) -> None:
    """Fill `z_rate`, and `rates` with the potential's at a moving node and at a fixed point."""
    for i in range(z.size):
        kinetic = 0.5 * (U[i].real * U[i].real + U[i].imag * U[i].imag)
        z_rate[i] = U[i]
        rates[0, i], rates[1, i] = kinetic - g * z[i].imag, -kinetic - g * z[i].imag


@kernel
def _add_damping(
    z: np.ndarray,
    phi: np.ndarray,
    U: np.ndarray,
    tangent: np.ndarray,
    zone: tuple[float, float, float],
    wave: np.ndarray,
    k: float,
    crest: float,
    z_rate: np.ndarray,
    rates: np.ndarray,
) -> None:
    """Add a zone's pull toward still water, or toward a `wave` given as by `Inflow.target`."""
    start, wall, strength = zone
    way = 1 if wall > start else -1
    i = z.size - 1 if way > 0 else 0
    while 0 <= i - way < z.size and way * (z[i].real - start) > 0:
        i -= way
    pressure, last_rate, last_phi, begun = 0.0, 0.0, 0.0, False
    while 0 <= i < z.size:
        inward = max((z[i].real - start) / (wall - start), 0.0)
        rate, eta, potential = strength * inward * inward, z[i].imag, phi[i]
        if wave.size:
            angle = k * (z[i].real - crest)
            first = turn = complex(math.cos(angle), math.sin(angle))
            for n in range(wave.shape[1]):
                eta -= wave[0, n] * turn.real
                potential -= wave[1, n] * turn.imag
                turn *= first
            # Water flows through the wall, so toward it the nodes slide back along the surface.
            slip = -inward * inward * (3 - 2 * inward) * U[i].real / tangent[i].real * tangent[i]
            z_rate[i] += slip
            rates[0, i] += U[i].real * slip.real + U[i].imag * slip.imag
        if begun:
            pressure += (potential - last_phi) * (rate + last_rate) / 2
        last_rate, last_phi, begun = rate, potential, True
        z_rate[i] -= complex(0.0, rate * eta)
        rates[0, i] -= pressure
        rates[1, i] -= pressure - rate * eta * U[i].imag
        i += way


class Tank(Flume):
    """A flume with its `geometry`: everything about a run that does not change."""

    def __init__(self, setup: Setup) -> None:
        super().__init__(setup)
        self.geometry = FlumeGeometry(self)
        if setup.periodic:
            self.periodic_bed = periodic_bed(self.geometry)
        # A step asks twice for its middle and twice for its end.
        self.end = lru_cache(maxsize=2)(partial(self.forcing.end, foot=complex(self.geometry.z[0])))

    def solid_nodes(self, surface: Surface) -> SolidNodes | None:
        """The nodes on the walls and the bed for `surface`. A periodic tank's bed never changes."""
        if self.setup.periodic:
            return None
        return SolidNodes(self.geometry, surface, self.end(surface.t))

    def projected(self, surface: Surface, end: OffshoreEnd) -> tuple[Surface, complex]:
        """The surface with its waterlines put back on the walls, and the shore's tangent."""
        z = surface.z.copy()
        z[0] = end.foot + ((complex(z[0]) - end.foot) / end.direction).real * end.direction
        shore, z[-1], tangent = self.geometry.project(complex(z[-1]), surface.shore)
        return Surface(surface.t, z, surface.phi, shore), tangent


class Flow:
    """The solution of Laplace's equation under `surface`, and the surface's rates of change.

    Attributes:
        z, dz, w: The boundary's nodes, their anticlockwise weights, and the complex potential.
        top: Where the surface's nodes lie in those, listed from offshore.
        ends: How the potential goes on beyond each end: it is symmetric about a still, vertical
            wall.
        tangent, velocity: Along the surface: dz per node, and the water's u + iv.
        z_rate, phi_rate: The rates of the nodes' positions and potentials.
    """

    def __init__(self, tank: Tank, surface: Surface, solid: SolidNodes | None) -> None:
        self.tank, self.solid, geometry = tank, solid, tank.geometry
        if solid is None:
            self._periodic_boundary(surface)
        else:
            self._closed_boundary(surface, solid)
        radius = np.interp(geometry.wrapped(self.z.real), geometry.x, geometry.radius)
        self._system = Cauchy(self.z, self.dz, self._kind, radius, geometry.length)
        t, forcing = surface.t, tank.forcing
        self.flux = (0.0, 0.0)
        if isinstance(forcing, SourceLine):  # `unit_source` is their potential per unit flux
            self.flux, self.unit_source = forcing.flux(t), forcing.potential(self.z)
        stream = forcing.stream(t, self.end, self.up_wall) if solid else None
        self.w = self._solve(surface.phi, stream, self.flux[0], surface.jump)
        slope = curves.differentiate(self.w[self.top], *self.ends, surface.jump)
        self.velocity = (slope / self.tangent).conj()
        self._rates()

    def _periodic_boundary(self, surface: Surface) -> None:
        bed, weights = self.tank.periodic_bed
        self.surface, self.ends = surface, (curves.PERIODIC, curves.PERIODIC)
        self.tangent = curves.differentiate(surface.z, *self.ends, self.tank.geometry.length)
        self.z, self.dz = np.concatenate((bed, surface.z)), np.concatenate((weights, -self.tangent))
        self.top = np.arange(bed.size, self.z.size)
        self._kind = np.where(np.arange(self.z.size) < bed.size, SOLID, SURFACE)

    def _closed_boundary(self, surface: Surface, solid: SolidNodes) -> None:
        self.end = end = self.tank.end(surface.t)
        self.surface, self.shore_tangent = self.tank.projected(surface, end)
        contour, self.up_wall, self.along_bed, _ = solid.nodes(self.surface, end)
        dz = curves.increments(contour, solid.corners)
        dz[0] += dz[-1]
        self.z, self.dz, self._kind = contour[:-1], dz[:-1], solid.kind
        walls = self.tank.geometry.walled, abs(self.shore_tangent.real) < 1e-9
        self.ends = curves.EVEN * walls[0], curves.EVEN * walls[1]
        self.top, self.tangent = solid.top, curves.differentiate(self.surface.z, *odd(self.ends))

    def _solve(
        self, phi: np.ndarray, stream: np.ndarray | None, flux: float, jump: float = 0.0
    ) -> np.ndarray:
        """The analytic function with real part `phi` on the surface and `stream` up the wall."""
        if self.solid is None:
            w, shares = np.zeros((2, self.z.size), complex)
            w[self.top], shares[self.top] = phi, -curves.differentiate(phi, *self.ends, jump)
            self._system.complete(w, shares, jump)
            return w
        shore = self.solid.bed.stop - 1
        w = np.zeros(self.z.size + 1, complex)
        w[shore:], w.imag[self.solid.wall] = phi[::-1], stream
        w[0] += phi[0]
        if flux:
            beyond = self.z.real[: shore + 1] > self.tank.forcing.x  # type: ignore[attr-defined]
            w.imag[: shore + 1] -= flux * beyond
            w[:-1] -= flux * self.unit_source
            w[-1] = w[0]
        self._system.complete(w, curves.increments(w, self.solid.corners))
        return w[:-1] + flux * self.unit_source if flux else w[:-1]

    def _rates(self) -> None:
        U, z, g = self.velocity, self.surface.z, self.tank.geometry.gravity
        forcing = self.tank.forcing
        if self.solid:
            U[-1] = (complex(U[-1]) / self.shore_tangent).real * self.shore_tangent
            if not forcing.permeable:
                upward = (complex(U[0]) / self.end.direction).real * self.end.direction
                U[0] = upward + self.end.velocity(float(self.up_wall[0]))
        self.z_rate, rates = np.empty_like(U), np.empty((2, U.size))
        self.phi_rate, self._phi_t = rates[0], rates[1]
        _free_rates(z, U, g, self.z_rate, rates)
        for zone in self.tank.zones:
            wave, origin = _NO_WAVE, (0.0, 0.0)
            if isinstance(forcing, Inflow) and zone.wall < zone.start:
                wave, origin = forcing.target(self.surface.t)
            nodes = z, self.surface.phi, U, self.tangent
            _add_damping(*nodes, tuple(zone), wave, *origin, self.z_rate, rates)

    @cached_property
    def wall_velocity(self) -> np.ndarray:
        """u − iv down the offshore wall."""
        assert self.solid
        wall = self.solid.wall
        return curves.differentiate(self.w[wall]) / curves.differentiate(self.z[wall])

    @cached_property
    def w_t(self) -> np.ndarray:
        """∂w/∂t at the nodes: a second right-hand side on the same factors."""
        if self.solid is None:
            return self._solve(self._phi_t, None, 0.0)
        rate = self.tank.forcing.stream_rate(self.surface.t, self.end, self.up_wall)
        if self.end.speed or self.end.spin:
            rate = rate - (self.end.velocity(self.up_wall) * self.wall_velocity).imag
        return self._solve(self._phi_t, rate, self.flux[1])

    @cached_property
    def strain(self) -> np.ndarray:
        """d²w/dz² along the surface."""
        return curves.differentiate(self.velocity.conj(), *odd(self.ends)) / self.tangent

    @cached_property
    def second_rates(self) -> tuple[np.ndarray, np.ndarray]:
        """Second material derivatives of position and potential (Grilli and Subramanya, 2.4)."""
        U = self.velocity
        local = curves.differentiate(self.w_t[self.top], *self.ends)
        acceleration = (local / self.tangent + U * self.strain).conj()
        return acceleration, (U.conj() * acceleration).real - self.tank.geometry.gravity * U.imag
