"""How a profile ends for the model `nonlinear`.

Waves that run to a shoreline break, so a beach is cut at `shore_depth` and goes on as a level shelf
with an absorber. The corner between slope and shelf reflects far more than the beach. The wedge
that was cut off would cancel that, and its reflection is put back by linear theory.
"""

from typing import NamedTuple

import numpy as np

from coastwaves.core import checks
from coastwaves.core.beds.profile import Profile
from coastwaves.core.beds.shore import SHORE_FRACTION, shore_admittance, steep_beach_warning
from coastwaves.core.errors import NotApplicableError
from coastwaves.core.mild_slope import coefficients


class WetPart(NamedTuple):
    """The polyline that the waves cross, and whether a wall ends it.

    `slope` is that of the beach which was cut off at `shore_depth`, or zero. `note` is a warning.
    """

    x: np.ndarray
    depth: np.ndarray
    walled: bool
    shore_depth: float | None = None
    slope: float = 0.0
    note: str = ""

    def beach_reflection(self, nu: float) -> complex:
        """R of the absorbing wedge, for a wave that meets it from a level bed at its toe."""
        if not self.slope:
            return 0j
        h = float(self.depth[-1])
        level, wedge = 1j * np.sqrt(nu * h), shore_admittance(nu, self.slope, h / self.slope)
        # That is for long waves. A corner's strength under `mmse` carries it to shorter ones.
        k, A, B, _ = coefficients("mmse", nu, h * np.array([0.999, 1, 1.001]))
        strength = (np.log(A[2] * k[2] / (A[0] * k[0])) / (0.004 * h) - B[1] / A[1]) / k[1]
        return complex((level - wedge) / (level + wedge) * strength * 4 * np.sqrt(nu * h))


def wet_part(bed: Profile, wall: float | None, shore_depth: float | None) -> WetPart:
    """The bed as `wall` and `shore_depth` end it."""
    if wall not in (None, 0, 1):
        raise NotApplicableError(
            f"A wall that reflects {wall:g} has no nonlinear meaning. Give wall=1 or wall=0, or "
            "use full_linear."
        )
    limit = shore_depth or SHORE_FRACTION * float(bed.depth[0])
    if bed.shoreline is None:
        return WetPart(bed.x, bed.depth, wall == 1)
    if limit >= bed.depth[0]:
        raise checks.fault("shore_depth", f"is {limit:g} m; give less than {bed.depth[0]:g} m.")
    toe = float(bed._contour(limit))  # type: ignore[arg-type]
    count = int(np.argmax(bed.depth <= limit))
    x, depth = np.append(bed.x[:count], toe), np.append(bed.depth[:count], limit)
    if bed.shoreline == toe:
        note = f"The bed runs dry at a vertical face at x = {toe:g} m."
        return WetPart(x[:-1], depth[:-1], wall != 0, note=note)
    if wall is None:
        slope = limit / (bed.shoreline - toe)
        return WetPart(x, depth, False, limit, slope, steep_beach_warning(slope))
    end = "a wall" if wall == 1 else "a level absorber"
    note = f"The beach is cut at x = {toe:g} m, {limit:g} m deep, by {end}."
    return WetPart(x, depth, wall == 1, limit, note=note)
