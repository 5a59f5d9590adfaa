"""Finite elements coupled to boundary elements (Cerrato et al. 2016, section 5.3).

Outside the inner box the wave is the incident one plus layers of the Green's function on that
box's edge. The mesh goes on through an overlap, and on its rim its flux less ikAη is that of this
representation (Jami and Lenoir 1978). The condition is exact, has no irregular frequencies, and
needs no singular integral.
"""

import math

import numpy as np
import scipy.linalg
from scipy.sparse.linalg import splu

from coastwaves.core import checks
from coastwaves.core.beds.shore import wall_factor
from coastwaves.core.mild_slope import coefficients
from coastwaves.planview.fem.dissection import Condensed
from coastwaves.planview.fem.elements import Edges, Space
from coastwaves.planview.fem.region import Region
from coastwaves.planview.fem.sizing import mesh_for, order_for, roughness
from coastwaves.planview.geometry.panels import Panels
from coastwaves.planview.geometry.probes import WallPoints
from coastwaves.planview.geometry.walls import Kind
from coastwaves.planview.green import potentials
from coastwaves.planview.green.transform import LayerPotential

_BLOCK = 200  # elements assembled at once


class CoupledSolution:
    """The waves of a `region` at one period and several angles, to about `digits` decimals.

    `values` holds η at each element's nodes, with shape (element, node, angle), once
    `solve` has been called for those angles.
    """

    def __init__(self, region: Region, digits: float) -> None:
        self.region, self._digits = region, digits
        self._background, self._angle = region.background, region.background.angle
        self.space = space = Space(mesh_for(region, digits), order_for(digits))
        self.size = space.size + len(space.nodes) * (space.nodes.shape[1] - 3 * space.order)
        is_inner = region.inner.holds(space.centres) | region.is_closed
        self.inner, self._overlap = np.flatnonzero(is_inner), np.flatnonzero(~is_inner)
        self.values = np.zeros((*space.nodes.shape, self._angle.size), complex)
        self.residual = np.zeros(self._angle.size)  # of an iteration on the wave's height
        self._step_factor = region.step_factor(space.centres)[:, None]
        self._walls = space.edges(space.facet)
        self._admittance, self._wall_forcing = self._wall_conditions()
        self._kept = np.empty(0, int)
        self._matrices: np.ndarray | None = None
        if not region.is_closed:
            self._couple(is_inner)

    def _at(self, edges: Edges) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
        """k, A, and what multiplies η and its gradient to give the flux out of the elements."""
        inside = edges.z - self.region.layout.tolerance * edges.normal
        medium, normal = self.region.medium, edges.normal
        k, A, B, _ = coefficients(medium.theory, medium.nu, self.region.depth(inside))
        drift = B * (self.region.slope(inside).conj() * normal).real if B.any() else B
        return k, A, np.array([drift, A * normal.real, A * normal.imag]) + 0j

    def _wall_conditions(self) -> tuple[np.ndarray, np.ndarray]:
        """Y and f of flux = Y η + f at the Gauss nodes of the outline."""
        region, walls = self.region, self._walls
        pieces = region.layout.pieces[self.space.mesh.piece]
        k, A, flux = self._at(walls)
        admittance = 1j * k * A * wall_factor(pieces.reflection)[:, None]
        is_shore = (pieces.kind == Kind.SHORE) & (region.seabed.reach.wall is None)
        if is_shore.any():
            admittance[is_shore] = region.beach_admittance(walls.z[is_shore])
        is_coast = (pieces.kind == Kind.COAST) & (walls.normal[:, 0].real > 0)
        admittance[is_coast] = region.medium.admittance or 0
        passes = pieces.kind == Kind.INLET
        if region.seabed.reach.beach_slope is not None:
            passes |= is_coast
        forcing = np.zeros((*walls.z.shape, self._angle.size), complex)
        if passes.any():
            flux[0] -= admittance
            forced = self._background.mixed(flux[:, passes], walls.z[passes], self._digits)
            forcing[passes] = forced.reshape(-1, *forcing.shape[1:])
        return admittance, forcing

    def _assemble(self, elements: np.ndarray) -> np.ndarray:
        """The elements' matrices, with many more points where the bed is rough."""
        space = self.space
        matrices = np.empty((elements.size, *space.nodes.shape[1:] * 2))
        is_rough = roughness(self.region, space.corners[elements]) > 10 ** (1 - self._digits)
        for chosen, count in ((~is_rough, space.order + 2), (is_rough, 2 * space.order + 6)):
            if chosen.any():
                matrices[chosen] = self._integrate(elements[chosen], count)
        return matrices

    def _integrate(self, elements: np.ndarray, count: int) -> np.ndarray:
        region, medium = self.region, self.region.medium
        z = self.space.quadrature(elements, count)
        k, A, B, C = coefficients(medium.theory, medium.nu, region.depth(z))
        mass, drift = -A * k * k, None
        if medium.theory == "mmse":
            slope = region.slope(z)
            mass, drift = mass + C * np.abs(slope) ** 2, B * slope
        matrices = self.space.matrices(elements, count, mass, A, drift)
        return matrices * self._step_factor[elements, None] ** 2

    def _condense(
        self, elements: np.ndarray, angles: slice, matrices: np.ndarray | None = None
    ) -> tuple[Condensed, np.ndarray]:
        """The elements' system on the kept unknowns, and the map to their interior nodes."""
        space, walls, outer = self.space, self._walls, 3 * self.space.order
        sides = np.empty((elements.size, outer, outer), complex)
        interior = []
        for first in range(0, elements.size, _BLOCK):
            block = slice(first, first + _BLOCK)
            whole = self._assemble(elements[block]) if matrices is None else matrices[block]
            interior.append(-np.linalg.solve(whole[:, outer:, outer:], whole[:, outer:, :outer]))
            sides[block] = whole[:, :outer, :outer] + whole[:, :outer, outer:] @ interior[-1]
        own = np.isin(walls.element, elements)
        step_factor = self._step_factor[walls.element]
        local, row = walls.local[own], np.searchsorted(elements, walls.element[own])
        index = row[:, None, None], local[:, :, None], local[:, None]
        np.subtract.at(sides, index, walls.mass(self._admittance * step_factor**2)[own])
        forcing = (self._wall_forcing[:, :, angles] * (step_factor * walls.weight)[:, :, None])[own]
        load = np.zeros((space.size, forcing.shape[2] if forcing.any() else 1), complex)
        np.add.at(load, walls.dofs[own], walls.trace.T @ forcing[:, :, : load.shape[1]])
        system = Condensed(sides, space.dofs[elements], space.centres[elements], self._kept, load)
        return system, np.concatenate(interior)

    def _couple(self, is_inner: np.ndarray) -> None:
        """Reduce the overlap and all beyond it to a condition on the edge of the inner box."""
        space, region = self.space, self.region
        first, second = space.topology.f2t
        facet = np.flatnonzero((second >= 0) & (is_inner[first] != is_inner[second]))
        edge = space.edges(facet, np.where(is_inner[first], second, first)[facet])
        rim = space.edges(space.facet[region.layout.pieces.kind[space.mesh.piece] == Kind.RIM])
        self._edge, self._rim = np.unique(edge.dofs), np.unique(rim.dofs)
        self._kept = kept = np.union1d(self._edge, self._rim)
        checks.require_memory(
            120.0 * kept.size**2,
            f"An open boundary of {kept.size:,} unknowns",
            "Give a smaller bed.",
        )
        self._outside = overlap, _ = self._condense(self._overlap, slice(None))
        a, b = np.searchsorted(kept, self._edge), np.searchsorted(kept, self._rim)
        self._potential = self._layers_on(edge)
        # The densities are flux/A and η of the scattered wave: a map of [kept unknowns | −1].
        # The flux is the residual of the overlap's equations, which converges as fast as η does.
        trace, (_, A, flux) = edge.spread(self._edge), self._at(edge)
        factor, weight = region.step_factor(edge.z.ravel())[:, None], edge.weight.reshape(-1, 1)
        moments = splu((trace.T @ trace.multiply(weight * factor**2)).tocsc().astype(complex))
        self._moments, self._to_flux = moments, trace.multiply(factor / A.reshape(-1, 1)).tocsr()
        self._to_value = trace.multiply(factor).tocsr()
        incident = self._background.incident(edge.z.ravel(), self._digits)
        flux = np.einsum("ip,ipa->pa", (flux / A).reshape(3, -1), incident)
        self._offset = np.vstack(
            [flux + self._to_flux @ moments.solve(overlap.forcing[a]), incident[0]]
        )
        self._residual = overlap.matrix[a]
        k, A, mix = self._at(rim)
        mix[0] -= 1j * k * A
        z, weight = rim.z.ravel(), rim.weight * region.step_factor(rim.z)
        layers = potentials.matrix(self._potential, z, mix.reshape(3, -1), np.zeros(z.size))
        test = rim.spread(self._rim).multiply(weight.reshape(-1, 1)).T.tocsr()
        single, double = np.hsplit(layers := test @ layers, 2)
        rows = overlap.matrix[b] - moments.solve((single @ self._to_flux).T).T @ self._residual
        rows[:, a] -= double @ self._to_value
        forcing = test @ self._background.mixed(mix, z, self._digits) - layers @ self._offset
        rule = scipy.linalg.solve(
            rows[:, b], np.hstack([rows[:, a], forcing + overlap.forcing[b]]), check_finite=False
        )
        self._to_rim, self._rim_forcing = np.hsplit(rule, [a.size])
        self._exterior = self._residual[:, a] - self._residual[:, b] @ self._to_rim
        self._exterior_forcing = overlap.forcing[a] - self._residual[:, b] @ self._rim_forcing
        self._density = np.zeros(self._offset.shape, complex)

    def _layers_on(self, edge: Edges) -> LayerPotential:
        """A single layer and then a double layer on the edge of the inner box."""
        medium, digits = self.region.medium, self._digits
        single = np.repeat([1.0, 0.0], edge.z.size)
        cutoff = (4 + 2.5 * digits) / self.region.overlap * (4 if medium.steps.size else 1)
        panels = Panels.join([edge.panels] * 2)
        return LayerPotential(medium, panels, single + 0j, 1 - single, cutoff, digits)

    def solve(self, angles: slice = slice(None), change: np.ndarray | None = None) -> None:
        """Solve for some of the angles, with `change` added to A k² at the points of `samples`."""
        space, matrices = self.space, None
        if change is not None:
            if self._matrices is None:
                blocks = np.array_split(self.inner, math.ceil(self.inner.size / _BLOCK))
                self._matrices = np.concatenate([self._assemble(block) for block in blocks])
            change = change * self._step_factor[self.inner] ** 2
            matrices = space.matrices(self.inner, space.order + 1, -change)
            matrices += self._matrices
        parts = [(self.inner, *self._condense(self.inner, angles, matrices))]
        solution = np.zeros((space.size, self._angle[angles].size), complex)
        if not self.region.is_closed:
            inner = parts[0][1]
            forcing = inner.forcing + self._exterior_forcing[:, angles]
            factors = scipy.linalg.lu_factor(inner.matrix + self._exterior, check_finite=False)
            solution[self._edge] = edge = scipy.linalg.lu_solve(
                factors, forcing, check_finite=False
            )
            solution[self._rim] = self._rim_forcing[:, angles] - self._to_rim @ edge
            flux = self._to_flux @ self._moments.solve(self._residual @ solution[self._kept])
            self._density[:, angles] = (
                np.vstack([flux, self._to_value @ edge]) - self._offset[:, angles]
            )
            parts.append((self._overlap, *self._outside))
        for elements, system, interior in parts:
            system.complete(solution, angles if elements is self._overlap else slice(None))
            sides = solution[space.dofs[elements]] * self._step_factor[elements, None]
            self.values[elements, :, angles] = np.concatenate([sides, interior @ sides], axis=1)

    def samples(self) -> np.ndarray:
        """The points of the inner elements at which the wave's height acts."""
        return self.space.quadrature(self.inner, self.space.order + 1)

    def sampled(self, angle: int) -> np.ndarray:
        """η of one angle at the `samples`."""
        return self.space.sampled(self.values[self.inner, :, angle], self.space.order + 1)

    def field(self, z: np.ndarray) -> np.ndarray:
        """η and its gradient at points in the water: (3, point, angle)."""
        result = np.empty((3, z.size, self._angle.size), complex)
        meshed = self.region.holds(z)
        if meshed.any():
            result[:, meshed] = self.space.evaluate(self.values, z[meshed])
        if not meshed.all():
            beyond = z[~meshed]
            scattered = potentials.field(self._potential, self._density, beyond)
            result[:, ~meshed] = self._background.incident(beyond, self._digits) + scattered
        return result

    def on_walls(self, walls: WallPoints) -> np.ndarray:
        """η on the walls, and zero on those that stand on dry ground: (point, angle)."""
        z = walls.in_water(self.region.layout)
        wet = self.region.layout.is_water(z)
        eta = np.zeros((z.size, self._angle.size), complex)
        value, along_x, along_y = self.field(z[wet])
        step = (walls.z - z)[wet, None]
        eta[wet] = value + step.real * along_x + step.imag * along_y
        return eta
