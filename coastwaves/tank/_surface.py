"""The state of the free surface, and the choice of its nodes."""

from dataclasses import dataclass, replace

import numpy as np

from coastwaves.tank import _curves as curves
from coastwaves.tank._basin import Basin

_TURN = 0.15  # rad per node
_CREST = 0.14  # spacing over a crest's width √(2H/κ)
_GROWTH = 0.08
_FINEST = 1 / 40  # of the spacing of the undisturbed wave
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


def filtered(surface: Surface, length: float) -> tuple[Surface, float]:
    """The surface with half its sawtooth removed, and the sawtooth's size over the spacing."""
    z, phi = surface.z, surface.phi
    teeth = curves.sawtooth(z, length or None)
    smooth = phi - 0.5 * curves.sawtooth(phi, surface.jump if length else None)
    roughness = float((np.abs(teeth[1:]) / np.abs(z[1:] - z[:-1])).max())
    return Surface(surface.t, z - 0.5 * teeth, smooth, surface.shore, surface.jump), roughness


class Grid:
    """How well a surface's nodes suit it: each interval's `spacing`, and the `wanted` one.

    `crossing` is the shortest time in which the wave passes the spacing that a crest needs.
    """

    def __init__(self, surface: Surface, basin: Basin) -> None:
        self._surface, self._length = surface, basin.length
        z = surface.unrolled(basin.length)[0]
        self._s = s = curves.arclength(z)
        spacing = s[1:] - s[:-1]
        bend = np.empty(z.size)
        bend[1:-1] = 2 * curves.turns(z) / (s[2:] - s[:-2])
        bend[0], bend[-1] = bend[1], bend[-2]
        bend = np.abs(np.convolve(bend, (0.25, 0.5, 0.25), "same")) + 1e-300
        x = z.real if not basin.length else (z.real - basin.x0) % basin.length + basin.x0
        base = np.interp(x, basin.x, basin.spacing)
        if not basin.length:
            # The curvature at a waterline may be singular, and no grid would satisfy it.
            bend *= np.minimum(np.minimum(s, s[-1] - s) / (4 * base), 1.0) ** 2 + 1e-6
        height = max(basin.height, float(np.ptp(z.imag)))
        crest = _CREST / basin.resolution * np.sqrt(2 * height / bend)
        self.crossing = float((crest / np.interp(x, basin.x, basin.speed)).min())
        wanted = np.minimum(np.minimum(base, crest), _TURN / basin.resolution / bend)
        wanted = np.maximum(wanted, _FINEST * base)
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
        z, phi = self._surface.unrolled(self._length)
        return replace(
            self._surface,
            z=curves.interpolate(self._s, z, at),
            phi=curves.interpolate(self._s, phi, at).real.copy(),
        )


def touches_itself(z: np.ndarray) -> bool:
    """Whether a jet has come within a node spacing of the surface across the air."""
    step = z[1:] - z[:-1]
    backward = np.flatnonzero(step.real < 0)
    if not backward.size:
        return False
    spacing, s = np.abs(step), curves.arclength(z)[:-1]
    x, margin = z.real[:-1], 3 * spacing[backward].max()
    near = np.flatnonzero((x > x[backward].min() - margin) & (x < x[backward].max() + margin))
    apart = z[near] - z[near, None]
    in_air = (apart * step[near, None].conj()).imag > 0
    gap = np.abs(apart)
    folded = np.abs(s[near] - s[near, None]) > 4 * gap
    return bool((in_air & folded & (gap < np.maximum.outer(spacing[near], spacing[near]))).any())
