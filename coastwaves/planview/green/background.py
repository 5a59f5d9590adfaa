"""The coast with straight contours that carries the incident wave and the scattered one."""

import numpy as np

from coastwaves.planview.geometry.seabed import Seabed
from coastwaves.planview.green.medium import Medium

_ROWS = 500_000  # values of u in one sweep of the incident wave


class Background:
    """A seabed's profile at one frequency, under waves from each `angle`, in radians.

    The incident wave runs up the `whole` of a beach. Scattered waves, which live in `sea`, are
    absorbed at its toe by the condition that is exact for those that meet it head-on.
    """

    def __init__(self, seabed: Seabed, nu: float, theory: str, angle: np.ndarray) -> None:
        reach, origin, self.angle = seabed.reach, seabed.origin, angle
        self.whole = self.sea = Medium.of(reach, nu, theory, origin.real)
        if reach.beach_slope is not None:
            self.sea = self.whole.up_to(seabed.coast)
        # The incoming wave at the start of the curve, on y = 0; its phase is zero at (x0, 0).
        lead = float(self.whole.offshore.k) * complex(reach.curve.edges[0] - seabed.x0, origin.imag)
        self._amplitude = np.exp(1j * (lead.real * np.cos(angle) + lead.imag * np.sin(angle)))

    def incident(self, z: np.ndarray, digits: float) -> np.ndarray:
        """η and its gradient without structures, for unit amplitude: (3, point, angle)."""
        medium, angle = self.whole, self.angle
        k, A, _, _ = medium.offshore
        along, across = k * np.sin(angle), k * np.cos(angle)
        x, row = np.unique(np.minimum(z.real, medium.end), return_inverse=True)
        profile = np.empty((2, x.size, angle.size), complex)
        for first in range(0, x.size, block := _ROWS // angle.size + 1):
            part = x[first : first + block]
            source = min(part[0], medium.start) - 1 / k
            left, right, scale = medium.modes(np.append(source, part), along + 0j, digits + 1)
            strength = -2j * A * across * np.exp(1j * across * (source - medium.start)) * left[0, 0]
            profile[:, first : first + block] = right[:, 1:] * (
                self._amplitude * strength * np.exp(scale[0] - scale[1:])
            )
        y, column = np.unique(z.imag, return_inverse=True)
        field = np.empty((3, z.size, angle.size), complex)
        np.multiply(profile[:, row], np.exp(1j * y[:, None] * along)[column], out=field[:2])
        np.multiply(field[0], 1j * along, out=field[2])
        return field

    def mixed(self, mix: np.ndarray, z: np.ndarray, digits: float) -> np.ndarray:
        """mix · (1, ∂x, ∂y) of the incident wave, with the points flattened: (point, angle)."""
        return np.einsum("ip,ipa->pa", mix.reshape(3, -1), self.incident(z.ravel(), digits))
