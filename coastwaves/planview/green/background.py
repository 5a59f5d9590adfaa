"""The coast with straight contours that carries the incident wave and the scattered one."""

import numpy as np

from coastwaves.core.beds.shore import Reach
from coastwaves.planview.green.medium import Medium


def coast_of(reach: Reach) -> float:
    """The x at which the solved water ends: a wall, the toe of a beach, or infinity."""
    if reach.is_open:
        return np.inf
    return float(reach.curve.edges[-1 if reach.beach_slope is None else -2])


class Background:
    """A reach at one frequency, about `origin`, with the incident phase zero at (`x0`, 0).

    The incident wave runs up the whole of a beach. Scattered waves, which live in `sea`, are
    absorbed at its toe by the condition that is exact for those that meet it head-on.
    """

    def __init__(self, reach: Reach, nu: float, theory: str, origin: complex, x0: float) -> None:
        self.whole = self.sea = Medium.of(reach, nu, theory, origin.real)
        if reach.beach_slope is not None:
            self.sea = self.whole.up_to(coast_of(reach) - origin.real)
        k = float(self.whole.offshore.k)
        self._lead = k * complex(reach.curve.edges[0] - x0, origin.imag)

    def incident(self, z: np.ndarray, angle: np.ndarray, digits: float) -> np.ndarray:
        """η and its gradient without structures, for unit amplitude: (3, point, angle)."""
        phase = self._lead.real * np.cos(angle) + self._lead.imag * np.sin(angle)
        return self.whole.incident(z, angle, digits, np.exp(1j * phase))
