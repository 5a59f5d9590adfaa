"""The problem as the plan-view model takes it, and the choice of a method for it."""

import math
from collections.abc import Mapping
from functools import cached_property
from typing import Any

import numpy as np

from coastwaves.core import checks
from coastwaves.core.beds.bathymetry import Bathymetry
from coastwaves.core.beds.profile import Profile
from coastwaves.core.errors import NotApplicableError
from coastwaves.core.mild_slope import coefficients
from coastwaves.core.problem import Problem
from coastwaves.core.structures.plan import Basin
from coastwaves.core.waves.regular import Incident, Waves
from coastwaves.planview.bem.panelling import variation
from coastwaves.planview.geometry.seabed import Box, Seabed
from coastwaves.planview.geometry.walls import Kind, WallLayout, outline_of
from coastwaves.planview.green.background import Background
from coastwaves.planview.losses import NonlinearEffects


class PlanProblem:
    """A bed, structures and waves. Positions are x + iy from an `origin` among the structures."""

    def __init__(
        self, problem: Problem[Profile | Bathymetry, Waves], options: Mapping[str, Any]
    ) -> None:
        bed, self.structures, self.theory = problem.bed, problem.structures, options["equation"]
        index = options["breaker_index"] if problem.breaking else 0.0
        self.effects = NonlinearEffects(
            problem.friction or 0.0, index, options["amplitude_dispersion"]
        )
        outlines = [outline_of(structure) for structure in self.structures]
        if outlines:
            self.origin = sum(Box.around(*outlines)) / 2 + 0j
        elif isinstance(bed, Bathymetry):
            self.origin = complex(*np.mean(bed.bounds, axis=1))
        else:
            self.origin = complex(bed.x[0])
        self.seabed = seabed = Seabed(bed, problem.wall, options["shore_depth"], self.origin)
        self.incident = Incident(problem.waves, seabed.offshore_depth)
        for structure in self.structures:
            if isinstance(structure, Basin) and not structure.inlets and seabed.reach.wall is None:
                raise checks.fault(
                    "structures",
                    "has a Basin, but there is no coast to cut it into. Give wall=K, "
                    "which puts one at the bed's last x, or give the Basin inlets.",
                )

    @cached_property
    def labels(self) -> list[str]:
        """A distinct name for each structure."""
        names = [s.name or f"{type(s).__name__} {i}" for i, s in enumerate(self.structures)]
        return [n if names.count(n) == 1 else f"{n} {i}" for i, n in enumerate(names)]

    @cached_property
    def layout(self) -> WallLayout:
        """The walls against the background's coast."""
        reach = self.seabed.reach
        layout = WallLayout(
            self.structures,
            self.origin,
            self.seabed.coast,
            reach.wall or 0.0,
            basins_cut=reach.wall is not None,
        )
        inlets = layout.pieces.arcs.centre[layout.pieces.kind == Kind.INLET]
        if layout.is_closed and not (inlets.size and (inlets.real < layout.coast).all()):
            raise checks.fault("structures", "has a Basin whose inlets are not in the open water.")
        return layout

    def nonlinear_box(self, region: np.ndarray | None, points: np.ndarray) -> Box | None:
        """Where the wave's height acts on it: `region`, or else all that matters to the points."""
        if not self.effects:
            if region is not None:
                raise checks.fault(
                    "region",
                    "says where friction, breaking and amplitude_dispersion act, and none "
                    "of them is on. Leave it out, or turn one on.",
                )
            return None
        if region is not None:
            return Box.between(*region).moved(-self.origin)
        seabed, outlines = self.seabed, [outline_of(s) - self.origin for s in self.structures]
        is_closed = bool(outlines) and self.layout.is_closed
        if is_closed or (isinstance(seabed.bed, Bathymetry) and seabed.bed.background is None):
            return Box.around(*outlines, seabed.bounds or [])
        outlines += [] if seabed.bounds is None else [np.array(seabed.bounds)]
        if not outlines and not points.size:
            raise NotApplicableError("With friction or breaking on a Profile, give x or points.")
        low, high = Box.around(*outlines, points)
        first = seabed.x0 - self.origin.real
        last = max(min(high.real, seabed.coast), *(z.real.max() for z in outlines), first)
        # Waves reach the points obliquely, and the losses must act all along their way.
        drift = (last - first) * np.clip(np.tan(self.incident.angle), -2, 2)
        k = coefficients("mse", self.incident.nu.min(), seabed.offshore_depth).k
        # The sides diffract too; two Fresnel lengths away they change the wave by about 1%.
        spread = 2 * math.sqrt((last - first) * 2 * math.pi / k)
        sides = low.imag - drift.max(initial=0) - spread, high.imag - drift.min(initial=0) + spread
        return Box.between((first, last), sides)

    def needs_mesh(self, background: Background) -> bool:
        """Whether finite elements are needed: for the bed, the height, or a step near a wall."""
        if self.effects or self.seabed.box is not None:
            return True
        medium, pieces = background.sea, self.layout.pieces
        arcs = pieces.arcs[pieces.kind != Kind.COAST]
        if medium.is_flat or not len(arcs):
            return False
        x = arcs.across(33)
        first, last = x.min(0), x.max(0)
        for step in medium.steps:
            reach = 4 / medium.at(np.array([step, np.nextafter(step, -math.inf)]))[0].min()
            if ((first < step + reach) & (last > step - reach)).any():
                return True
        x = np.minimum(x.ravel(), medium.end)
        return bool(
            variation(medium, x).max() > max(3 * medium.at(x)[0].max(), 20 / self.layout.size)
        )

    def suits_mesh(self, background: Background) -> bool:
        """Whether the outlines have so many corners that finite elements cost less.

        The counts of unknowns are fits to those of both methods at the default tolerance.
        """
        layout = self.layout
        arcs = layout.pieces.arcs[layout.pieces.kind != Kind.COAST]
        if len(arcs) < 30:
            return False
        k = variation(background.sea, np.minimum(arcs.centre.real, background.sea.end))
        corners, size = layout.corners.strength.sum(), Box.around(arcs.centre).size * k.mean()
        boundary = 6 * len(arcs) + 45 * corners + 1.5 * k @ arcs.length
        rim = 8 * (size.real + size.imag) + 200
        mesh = 150 * len(arcs) + 1200 * corners + 7 * size.real * size.imag
        return bool(boundary > max(2200, 1.4 * rim) and mesh < boundary**2 / 50)
