"""How a profile ends for the linear models: in open water, at a wall, or on an absorbing beach."""

from dataclasses import dataclass
from typing import Any

import numpy as np

from coastwaves.core import checks
from coastwaves.core.beds.profile import Profile
from coastwaves.numerics.piecewise import Piecewise

SHORE_FRACTION = 0.05  # the default shore_depth, over the offshore depth
_STEEP_BEACH = 0.25


@dataclass(frozen=True)
class Reach:
    """The wet part of a profile, and its shoreward end.

    Cutting a beach short and going on flat would make a corner that reflects more than the
    beach does. So from where the depth first falls to `shore_depth`, the last piece of `curve`
    is a straight slope to zero depth at the true shoreline, where `shore_admittance` holds.
    """

    curve: Piecewise
    wall: float | None = None
    shore_depth: float | None = None
    beach_slope: float | None = None
    note: str = ""  # a warning, where the end is not what the user may expect

    @property
    def is_open(self) -> bool:
        return self.wall is None and self.beach_slope is None


def reach_of(bed: Profile, wall: float | None = None, shore_depth: float | None = None) -> Reach:
    """The bed as `wall` and `shore_depth` end it."""
    shoreline = bed.shoreline
    if shoreline is None:
        return Reach(bed._curve if wall is None else _up_to(bed, bed.x[-1]), wall)
    if shore_depth is None:
        shore_depth = SHORE_FRACTION * float(bed.depth[0])
    if shore_depth >= bed.depth[0]:
        raise checks.fault(
            "shore_depth",
            f"is {shore_depth:g} m, but the offshore end is only {bed.depth[0]:g} m "
            "deep. Give a smaller one, about the depth in which the waves break.",
        )
    toe = float(bed._contour(shore_depth))  # type: ignore[arg-type]
    curve = _up_to(bed, toe)
    if shoreline - toe <= 1e-9 * shore_depth:
        note = (
            f"The bed runs dry at a vertical face at x = {toe:g} m, taken as a fully reflecting "
            "wall. Give wall=K for another reflection."
        )
        return Reach(curve, wall) if wall is not None else Reach(curve, 1.0, note=note)
    if wall is not None:
        note = (
            f"The bed ends on land, so the wall stands at x = {toe:g} m, where the depth is "
            f"shore_depth = {shore_depth:g} m. End the bed at the wall to place it elsewhere."
        )
        return Reach(curve, wall, shore_depth, note=note)
    if abs(curve.coefficients[-1].sum() - shore_depth) > 1e-9 * bed.depth[0]:
        curve = curve.extended(toe, shore_depth)  # the contour lies on a step
    return Reach(curve.extended(shoreline, 0.0), None, shore_depth, shore_depth / (shoreline - toe))


def steep_beach_warning(slope: float | None) -> str:
    """A warning for a shore that is too steep to absorb, or no text."""
    if (slope or 0) <= _STEEP_BEACH:
        return ""
    return (
        f"The shore is taken to absorb the wave, but its slope is {slope:.2g}, and shores steeper "
        f"than {_STEEP_BEACH} reflect. Give wall=K to end the bed in a wall."
    )


def _up_to(bed: Profile, end: float) -> Piecewise:
    if end > bed.x[0]:
        return bed._curve.cut(end)
    return Piecewise.polyline(np.full(2, end), np.full(2, bed.depth[0]))


def wall_factor(reflection: Any) -> Any:
    """(1 − K)/(1 + K) of the wall condition ∂η/∂n = ik (1 − K)/(1 + K) η."""
    return (1 - reflection) / (1 + reflection)


def shore_admittance(nu: Any, slope: Any, distance: Any) -> Any:
    """h η′/η of the wave that only travels shoreward, at `distance` from the shoreline.

    It is the long wave H₀⁽²⁾(2√(ν s / slope)), so it holds where νh is small, and its error
    is of the order of νh.
    """
    from scipy.special import hankel2e

    z = 2 * np.sqrt(nu * distance / slope)
    return slope * z / 2 * hankel2e(1, z) / hankel2e(0, z)
