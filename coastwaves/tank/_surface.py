"""The state of the free surface, and the choice of its nodes."""

from dataclasses import dataclass, replace

import numpy as np
from scipy.ndimage import gaussian_filter1d, maximum_filter1d

from coastwaves.tank import _curves as curves
from coastwaves.tank._basin import Basin

_TURN = 0.15  # rad per node
_CREST = 0.14  # spacing over a crest's width √(2H/κ)
_GROWTH = 0.08
_FINEST = 1 / 100  # of the spacing of the undisturbed wave
_KINK = 1e-3  # sawtooth over spacing at which a jet or a waterline counts as kinked
_EDGE = 8  # nodes beside a waterline in which a kink is smoothed
_LANDED = 0.03  # gap under a jet, over the wave's height, that counts as none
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


def filtered(surface: Surface, length: float, walls: tuple[bool, bool]) -> tuple[Surface, float]:
    """The surface with half its sawtooth removed, and the sawtooth's size over the spacing."""
    z, phi = surface.z, surface.phi
    if length:
        teeth, phi_teeth = curves.sawtooth(z, length), curves.sawtooth(phi, surface.jump)
    else:
        wide, inner = curves.mirrored(z, walls, -1)
        teeth = curves.sawtooth(wide)[inner]
        phi_teeth = curves.sawtooth(curves.mirrored(phi, walls, 1)[0])[inner]
    rough = np.abs(teeth[1:]) / np.abs(z[1:] - z[:-1])
    z, phi, roughness = z - 0.5 * teeth, phi - 0.5 * phi_teeth, float(rough.max())
    if roughness > _KINK:
        allowed = np.zeros(z.size)
        allowed[_overturned(z)] = 1.0
        if not length:
            allowed[:_EDGE] += not walls[0]
            allowed[-_EDGE:] += not walls[1]
        kinked = np.clip(rough / _KINK / 4 - 0.25, 0.0, 1.0) * (allowed[1:] > 0)
        weights = gaussian_filter1d(maximum_filter1d(kinked, 9), 1.5)[:-1]
        z, phi = _eased(z, weights), _eased(phi, weights)
    return Surface(surface.t, z, phi, surface.shore, surface.jump), roughness


def _eased(f: np.ndarray, weights: np.ndarray) -> np.ndarray:
    """`f` smoothed by the weighted second difference and its transpose.

    Backwash forms a bore, and a jet a tip, smaller than the grid. This spends their energy.
    """
    return f - np.convolve(weights * np.diff(f, 2), (1, -2, 1)) / 12


class Grid:
    """How well a surface's nodes suit it: each interval's `spacing`, and the `wanted` one.

    `crossing` is the shortest time in which the wave passes the spacing that a crest needs.
    `air_gap` is the least distance from a jet to the surface under it.
    """

    def __init__(self, surface: Surface, basin: Basin) -> None:
        self.surface, self._length = surface, basin.length
        z = surface.unrolled(basin.length)[0]
        self._s = s = curves.arclength(z)
        spacing = s[1:] - s[:-1]
        bend = np.empty(z.size)
        bend[1:-1] = 2 * curves.turns(z) / (s[2:] - s[:-2])
        bend[0], bend[-1] = bend[1], bend[-2]
        bend[1:-1] = (bend[:-2] + bend[2:]) / 4 + bend[1:-1] / 2
        bend = np.abs(bend) + 1e-200
        x = z.real if not basin.length else (z.real - basin.x0) % basin.length + basin.x0
        base = np.interp(x, basin.x, basin.spacing)
        finest = _FINEST * base
        if not basin.length:
            # The curvature at a waterline may be singular, and no grid would satisfy it.
            for distance, wall in ((s, basin.walled), (s[-1] - s, not basin.beach)):
                finest = np.maximum(finest, (0.4 if wall else 1.0) * base - 0.2 * distance)
        height = max(basin.height, z.imag.max() - z.imag.min())
        crest = _CREST / basin.resolution * np.sqrt(2 * height / bend)
        crest = np.maximum(crest, finest)
        self.crossing = float((crest / np.interp(x, basin.x, basin.speed)).min())
        wanted = np.minimum(np.minimum(base, crest), _TURN / basin.resolution / bend)
        self.air_gap, self.landed = np.inf, False
        if (near := _overturned(z)).size:
            across, air = _clearances(z, s, near)
            wanted[near] = np.minimum(wanted[near], np.minimum(0.6 * across, 0.3 * air))
            self.air_gap = float(air.min())
            self.landed = bool((air < np.maximum(spacing[near], _LANDED * height)).any())
        wanted = np.maximum(wanted, finest)
        if basin.length:
            inner = slice(curves.HALO, 1 - curves.HALO)
            self._knots, spacing = s[inner], spacing[curves.HALO : 1 - curves.HALO]
            span = self._knots[-1] - self._knots[0]
            self.wanted = curves.periodic_envelope(self._knots, wanted[inner], _GROWTH, span)
        else:
            self._knots, self.wanted = s, curves.lower_envelope(s, wanted, _GROWTH)
        self.spacing = spacing

    @property
    def suits(self) -> bool:
        ratio = 2 * self.spacing / (self.wanted[1:] + self.wanted[:-1])
        return bool(_SLACK[0] < ratio.min() and ratio.max() < _SLACK[1])

    def renewed(self) -> Surface:
        """The same surface on nodes at the wanted spacing."""
        at = curves.spread(self._knots, self.wanted, bool(self._length))
        at = at[:-1] if self._length else at
        z, phi = self.surface.unrolled(self._length)
        return replace(
            self.surface,
            z=curves.interpolate(self._s, z, at),
            phi=curves.interpolate(self._s, phi, at).real.copy(),
        )


def _overturned(z: np.ndarray) -> np.ndarray:
    """The nodes above, in and below a part of the surface that faces downward."""
    step = z[1:] - z[:-1]
    backward = np.flatnonzero(step.real < 0)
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
