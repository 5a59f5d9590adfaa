"""The state of the free surface, and the choice of its nodes."""

import math
from dataclasses import dataclass, replace

import numpy as np
from scipy.ndimage import gaussian_filter1d, maximum_filter1d

from coastwaves.core import InputError
from coastwaves.numerics.jit import kernel
from coastwaves.tank.inputs import Setup
from coastwaves.tank.potential import curves
from coastwaves.tank.potential.geometry import FlumeGeometry
from coastwaves.tank.waves.initial import SolitaryWave

_TURN = 0.15  # rad per node
_CREST = 0.14  # spacing over a crest's width √(2H/κ)
_GROWTH = 0.08
_FINEST = 1 / 100  # of the spacing of the undisturbed wave
_FINEST_AT = {"beach": 0.25, "wall": 0.4, "paddle": 1.0}  # the same, at a waterline
_KINK = 1e-3  # sawtooth over spacing at which a jet or a waterline counts as kinked
_EDGE = 8  # nodes beside a waterline in which a kink is smoothed
_TOUCHDOWN = 0.03  # gap under a jet, over the wave's height, that counts as none
_SLACK = (0.55, 1.3)  # spacing over the wanted one, outside which the nodes are laid out again


@dataclass(frozen=True)
class Surface:
    """Nodes z = x + iz from offshore to the shore, with their potential, at time `t`.

    `shore` is the waterline's arclength along the bed. A periodic tank stores one period, over
    which the potential gains `jump`.
    """

    t: float
    z: np.ndarray
    phi: np.ndarray
    shore: float = 0.0
    jump: float = 0.0

    def moved(self, dt: float, dz: np.ndarray, dphi: np.ndarray) -> "Surface":
        return Surface(self.t + dt, self.z + dz, self.phi + dphi, self.shore, self.jump)

    def unrolled(self, length: float) -> tuple[np.ndarray, np.ndarray]:
        """Positions and potentials, continued for a few nodes each way if the tank is periodic."""
        if not length:
            return self.z, self.phi
        return curves.with_halo(self.z, length), curves.with_halo(self.phi, self.jump)


def odd(ends: tuple[int, int]) -> tuple[int, int]:
    """How positions and velocities go on beyond the ends, given how the potential does."""
    return ends if ends[0] == curves.PERIODIC else (-ends[0], -ends[1])


def filtered(surface: Surface, length: float, ends: tuple[int, int]) -> tuple[Surface, float]:
    """The surface with half its sawtooth removed, and the sawtooth's size over the spacing.

    `ends` says how the potential goes on beyond each end.
    """
    z, phi = surface.z, surface.phi
    teeth = curves.sawtooth(z, *odd(ends), length)
    phi_teeth = curves.sawtooth(phi, *ends, surface.jump).real
    rough = np.abs(teeth[1:]) / np.abs(z[1:] - z[:-1])
    z, phi, roughness = z - 0.5 * teeth, phi - 0.5 * phi_teeth, float(rough.max())
    if roughness > _KINK:
        allowed = np.zeros(z.size)
        allowed[_overturned(z)] = 1.0
        allowed[:_EDGE] += ends[0] == curves.OPEN
        allowed[-_EDGE:] += ends[1] == curves.OPEN
        kinked = np.clip(rough / _KINK / 4 - 0.25, 0.0, 1.0) * (allowed[1:] > 0)
        weights = gaussian_filter1d(maximum_filter1d(kinked, 9), 1.5)[:-1]
        z, phi = _smoothed(z, weights), _smoothed(phi, weights)
    return Surface(surface.t, z, phi, surface.shore, surface.jump), roughness


def _smoothed(f: np.ndarray, weights: np.ndarray) -> np.ndarray:
    """`f` smoothed by the weighted second difference and its transpose.

    Backwash forms a bore, and a jet a tip, smaller than the grid. This spends their energy.
    """
    return f - np.convolve(weights * np.diff(f, 2), (1, -2, 1)) / 12


@kernel
def _measure(
    z: np.ndarray, edges: tuple[float, float], turn: float, crest: float, table: np.ndarray
) -> float:
    """Fill the rows that `SurfaceGrid` names, from the first two, and return the crossing time.

    The curvature at a waterline may be singular, and no grid would satisfy it, so there the finest
    spacing is `edges` times the undisturbed one.
    """
    base, speed, s, bend = table[0], table[1], table[2], table[3]
    n, crossing = z.size, math.inf
    s[0] = 0.0
    for i in range(1, n):
        step = z[i] - z[i - 1]
        s[i] = s[i - 1] + math.sqrt(step.real * step.real + step.imag * step.imag)
        if i > 1:
            change = step * (z[i - 1] - z[i - 2]).conjugate()
            bend[i - 1] = 2 * math.atan2(change.imag, change.real) / (s[i] - s[i - 2])
    bend[0], bend[n - 1] = bend[1], bend[n - 2]
    for i in range(n):
        curvature = abs(bend[max(i - 1, 0)] + 2 * bend[i] + bend[min(i + 1, n - 1)]) / 4 + 1e-200
        finest = max(edges[0] * base[i] - 0.2 * s[i], edges[1] * base[i] - 0.2 * (s[n - 1] - s[i]))
        finest = max(finest, _FINEST * base[i])
        needed = max(crest / math.sqrt(curvature), finest)
        crossing = min(crossing, needed / speed[i])
        table[4, i], table[5, i] = finest, min(min(base[i], needed), turn / curvature)
    return crossing


class SurfaceGrid:
    """The node spacing that a surface needs, and whether the one that it has `fits`.

    `crossing_time` is the shortest time in which the wave passes the spacing that a crest needs.
    `air_gap` is the least distance from a jet to the surface under it.
    """

    def __init__(self, surface: Surface, geometry: FlumeGeometry) -> None:
        self.surface, self._length = surface, geometry.length
        z = surface.unrolled(geometry.length)[0]
        x, table = geometry.wrapped(z.real), np.empty((6, z.size))
        base, speed, s, _, finest, wanted = table
        base[:] = np.interp(x, geometry.x, geometry.spacing)
        speed[:] = np.interp(x, geometry.x, geometry.speed)
        ends = "wall" if geometry.walled else "paddle", "beach" if geometry.beach else "wall"
        edges = _FINEST_AT[ends[0]], _FINEST_AT[ends[1]]
        height = max(geometry.height, z.imag.max() - z.imag.min())
        limits = _TURN / geometry.resolution, _CREST / geometry.resolution * math.sqrt(2 * height)
        self.crossing_time = _measure(z, (0.0, 0.0) if geometry.length else edges, *limits, table)
        self._s, spacing = s, s[1:] - s[:-1]
        self.air_gap, self.touched_down = np.inf, False
        if (near := _overturned(z)).size:
            across, air = _clearances(z, s, near)
            wanted[near] = np.minimum(wanted[near], np.minimum(0.6 * across, 0.3 * air))
            self.air_gap = float(air.min())
            self.touched_down = bool((air < np.maximum(spacing[near], _TOUCHDOWN * height)).any())
        wanted, span = np.maximum(wanted, finest), 0.0
        if geometry.length:
            inner = slice(curves.HALO, 1 - curves.HALO)
            s, wanted, spacing = s[inner], wanted[inner], spacing[inner]
            span = s[-1] - s[0]
        self._knots, self._wanted = s, curves.lower_envelope(s, wanted, _GROWTH, span)
        ratio = 2 * spacing / (self._wanted[1:] + self._wanted[:-1])
        self.fits = bool(_SLACK[0] < ratio.min() and ratio.max() < _SLACK[1])

    def regridded(self) -> Surface:
        """The same surface on nodes at the wanted spacing."""
        at = curves.graded_nodes(self._knots, self._wanted, bool(self._length))
        at = at[:-1] if self._length else at
        z, phi = self.surface.unrolled(self._length)
        z, phi = curves.interpolate(self._s, z, at), curves.interpolate(self._s, phi, at)
        return replace(self.surface, z=z, phi=phi.real.copy())


def _overturned(z: np.ndarray) -> np.ndarray:
    """The nodes above, in and below a part of the surface that faces downward."""
    step = z[1:] - z[:-1]
    backward = (step.real < 0).nonzero()[0]
    if not backward.size:
        return backward
    x, margin = z.real[:-1], 8 * np.abs(step[backward]).max()
    return np.flatnonzero(np.abs(x[:, None] - x[backward]).min(axis=1) < margin)


def _clearances(z: np.ndarray, s: np.ndarray, near: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """Each node's distance from another fold of the surface, through water and through air."""
    apart = z[near] - z[near, None]
    gap = np.abs(apart)
    gap[np.abs(s[near] - s[near, None]) <= 4 * gap] = np.inf
    in_air = (apart * (z[near + 1] - z[near]).conj()[:, None]).imag > 0
    return np.where(in_air, np.inf, gap).min(axis=1), np.where(in_air, gap, np.inf).min(axis=1)


def first_grid(setup: Setup, geometry: FlumeGeometry) -> SurfaceGrid:
    """The initial waves, on nodes that suit them."""
    x0, length = geometry.x0, geometry.length

    def shape(x: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        total = np.zeros((2, x.size))
        for wave in setup.initial:
            images = range(-3, 4) if length and isinstance(wave, SolitaryWave) else (0,)
            total += sum(np.array(wave._surface(x + n * length)) for n in images)
        return total[0], total[1]

    shore, stop, jump = 0.0, x0 + length, 0.0
    if length:
        rise, jump = (float(b - a) for a, b in shape(np.array((x0, stop))))
        if abs(rise) > 1e-3 * geometry.height:
            raise InputError(
                f"The initial surface is {rise:.3g} m higher at one end of the periodic tank than "
                "at the other; make it periodic.",
                subject="initial",
            )
    else:
        above = geometry.z.imag - shape(geometry.z.real)[0]
        k = int(np.argmax(above > 0))
        if k == 0 or above[k:].min() < 0:
            raise InputError("The initial surface cuts the bed or overtops the shore; lower it.")
        shore = float(np.interp(0.0, above[k - 1 : k + 1], geometry.s[k - 1 : k + 1]))
        stop = geometry.points(shore).real
    knots = np.concatenate(((x0,), geometry.x[(geometry.x > x0) & (geometry.x < stop)], (stop,)))
    size = np.minimum(np.interp(knots, geometry.x, geometry.spacing), (stop - x0) / 12)
    x = curves.graded_nodes(knots, size, bool(length))[: -1 if length else None]
    for _ in range(4):
        eta, phi = shape(x)
        grid = SurfaceGrid(Surface(0.0, x + 1j * eta, phi, shore, jump), geometry)
        if grid.fits:
            break
        x = grid.regridded().z.real
    if (eta + setup.bed.depth_at(x))[:-1].min() <= 0 and not geometry.beach:
        raise InputError("The initial surface cuts the bed; give a lower wave.")
    return grid
