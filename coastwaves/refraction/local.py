"""The default method in plan view: the march gives the wave, and the fan says where to trust it."""

from collections.abc import Callable

import numpy as np

from coastwaves.refraction import fan, march, scattered, stencils, tubes
from coastwaves.refraction.domain import MOST_NODES, Lattice, medium_of, wet_depth
from coastwaves.refraction.march import BREAKING, CG, DEPTH, FLUX, INVALID, K2, LEFT, SIDE, J, P
from coastwaves.refraction.report import error_warning
from coastwaves.refraction.wave import EdgeWave, RayProblem, RefractedWave, limit_height

ERROR_LIMIT = 0.02  # the error estimate above which the nodes are too few
TOLERANCE = 0.005  # the error estimate above which the default nodes are increased


def solve(
    problem: RayProblem, lattice: Callable[[int, float, float], Lattice], nodes: int | None
) -> "LatticeSolution":
    """The wave on so many nodes, or by default on enough for its heights to converge."""
    count = nodes or problem.domain.nodes_for(problem.smoothing)
    while True:
        solution = LatticeSolution(problem, lattice(count, problem.smoothing, problem.wave.nu))
        if nodes or solution.error <= TOLERANCE or count > MOST_NODES / 1.5:
            return solution
        count = min(4 * count, MOST_NODES)


class LatticeSolution:
    """One wave on one lattice."""

    def __init__(self, problem: RayProblem, lattice: Lattice) -> None:
        self.domain, self.wave, self.breaker, self.smoothing = problem
        self.lattice, wave, breaker = lattice, self.wave, self.breaker
        self.medium = lattice.medium(wave.nu, wave.gravity)
        edge = wave.at_edge(np.maximum(lattice.depth[0], lattice.floor))
        self.steepest, first = edge.steepest, self._first_column(edge)
        self.states = self._march(first, self.medium, 1)
        components = [(0, edge._replace(flux=edge.flux * first[:, LEFT]))]
        law = fan.DALLY if breaker.active else fan.NONE
        dissipation = law, breaker.rule, breaker.index * lattice.depth
        self.cells, self.crossing = tubes.trace(
            lattice, self.medium[None], np.array([wave.omega]), components, dissipation, gap=0.5
        )
        self.height = _height(self.states, self.medium)
        self.flagged = self._flag()
        self.error = self._halving_error()

    def _flag(self) -> np.ndarray:
        """The nodes that are not to be trusted. The cells' two counts become flags too."""
        lattice, cells = self.lattice, self.cells
        wet, arrivals = lattice.depth > 0, cells[..., fan.REACHED]
        # Behind an island, rays from its two sides cross although no tube has folded.
        crossed = (cells[..., fan.CROSSED] > 1e-6) | (arrivals > 1.01)
        unreached = arrivals < 0.1
        # Beside a crease in the bed the march cannot resolve the tube's width.
        summed = np.sqrt(cells[..., fan.ENERGY])
        apart = np.abs(self.height - summed) > 0.3 * np.maximum(summed, 0.5 * self.wave.height)
        crossed |= apart & wet & (arrivals > 0.99) & (self.states[..., BREAKING] < 0.01)
        if crossed.any():
            crossed = lattice.dilated(crossed, 2)
            # Diffraction lets no focus be narrower than about half a wavelength.
            sums = cells[..., : fan.TAGGED]
            sums[:] = lattice.averaged(sums, self.domain.wavelength(self.wave.nu) / 2)
        cells[..., fan.CROSSED], cells[..., fan.REACHED] = crossed, ~(unreached & wet)
        return crossed | unreached | ~wet | (self.states[..., INVALID] > march.FLAG_LEVEL)

    def at_points(
        self, x: np.ndarray, y: np.ndarray, nodes: np.ndarray | None = None
    ) -> RefractedWave:
        """The wave at points in the box, by way of the scattered `nodes` if there are any."""
        lattice, error = self.lattice, self.error
        still, head = self.medium_at(x, y)
        state, sums = self._from_columns(x, y, head), lattice.look_up(self.cells, x, y)
        if nodes is not None:
            on_lattice, invalid = _height(state, head), state[:, INVALID]
            state = scattered.march_to(self, nodes, np.column_stack([x, y]))
            state[:, INVALID] = np.maximum(state[:, INVALID], invalid)
            change = _height(state, head) - on_lattice
            error = max(error, self._misfit(change[~_flags(state, sums)[0]]))
        fields = self._fields(still, head, state, sums, _height(state, head))
        return self._result(fields, error, lattice.depth.size if nodes is None else len(nodes))

    def at_nodes(self) -> RefractedWave:
        """The wave on the lattice itself, row by row; a periodic one repeats its first row."""
        lattice = self.lattice
        fields = self._fields(lattice.still, self.medium, self.states, self.cells, self.height)
        rows = np.arange(lattice.y.size + lattice.periodic) % lattice.y.size
        fields = {name: values.T[rows].ravel() for name, values in fields.items()}
        return self._result(fields, self.error, lattice.depth.size)

    def _fields(
        self,
        still: np.ndarray,
        medium: np.ndarray,
        state: np.ndarray,
        sums: np.ndarray,
        height: np.ndarray,
    ) -> dict[str, np.ndarray]:
        """The variables, from the march's `state` where it is trusted and else the fan's `sums`."""
        wave, breaker = self.wave, self.breaker
        flagged, shadow = _flags(state, sums)
        ray = state[..., P], state[..., J], state[..., FLUX]
        fields = wave.fields(np.sqrt(medium[..., K2]), medium[..., CG], *ray, height.copy())
        breaking = state[..., BREAKING] > 0.5
        if flagged.any():
            for name, values in tubes.fields(sums[flagged], wave.gravity).items():
                fields[name][flagged] = values
            breaking[flagged] = sums[flagged, fan.SHARE] > 0.499
        flagged |= height > breaker.highest_ratio * still
        if flagged.any():
            highest = np.where(flagged, breaker.index * np.maximum(still, 0), np.inf)
            breaking |= (fields["wave_height"] > highest) & breaker.active
            limit_height(fields, highest)
        side = (state[..., SIDE] > march.FLAG_LEVEL) & (not self.domain.sides_known)
        fields |= {"breaking": breaking, "caustic": flagged, "shadow": shadow}
        return fields | {"side_affected": side, "depth": still}

    def _result(self, fields: dict[str, np.ndarray], error: float, count: int) -> RefractedWave:
        at_x, at_y = self.crossing
        depth = np.nan if np.isnan(at_x) else self.domain.still(*np.array([[at_x], [at_y]]))[0]
        numbers = {"first_caustic": at_x, "first_caustic_y": at_y, "first_caustic_depth": depth}
        numbers |= {"error_estimate": error, "smoothing": self.smoothing}
        warnings = [error_warning(error, ERROR_LIMIT, count, "height")]
        return RefractedWave(fields, numbers, self._breaker_line(), self.lattice.y, warnings)

    def _first_column(self, incident: EdgeWave) -> np.ndarray:
        lattice, depth, (p, flux, _, height) = self.lattice, self.lattice.depth[0], incident
        edge = np.zeros((depth.size, 8))
        edge[:, P], edge[:, J], edge[:, FLUX] = p, 1, flux
        if lattice.periodic:
            edge[:, march.Q] = (np.r_[p[1:], p[0]] - np.r_[p[-1], p[:-1]]) / (2 * lattice.dy)
        else:
            edge[1:-1, march.Q] = (p[2:] - p[:-2]) / (2 * lattice.dy)
        edge[:, INVALID] = height > depth
        edge[:, LEFT] = np.where(height > depth, (self.breaker.index * depth / height) ** 2, 1)
        edge[:, BREAKING] = height >= self.breaker.rule[0] * np.maximum(depth, lattice.floor)
        return edge

    def _march(self, edge: np.ndarray, medium: np.ndarray, stride: int) -> np.ndarray:
        lattice, rows = self.lattice, len(edge)
        states = np.empty((len(medium), rows, 8))
        states[0] = edge
        work = np.empty(rows, dtype=np.intp), np.empty(rows), np.empty(rows), np.empty((rows, 5))
        grid = (stride * lattice.dx, stride * lattice.dy, lattice.periodic, self.steepest)
        march.march(states, medium, *grid, stencils.column_weights(), self.breaker.rule, *work)
        return states

    def medium_at(self, x: np.ndarray, y: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        """The bed's own depth at points, and the medium there."""
        still, smooth = self.domain.depths(x, y, self.smoothing)
        floor, gradients = self.lattice.floor, slice(march.WY, march.WYY + 1)
        depth, level = wet_depth(still, smooth, floor), np.zeros(x.size)
        head = medium_of(depth, level, level, floor, self.wave.nu, self.wave.gravity)
        head[:, gradients] = self.lattice.look_up(self.medium, x, y)[:, gradients]
        return still, head

    def _from_columns(self, x: np.ndarray, y: np.ndarray, head: np.ndarray) -> np.ndarray:
        """Each point takes the march's last step itself, so onset is placed within the cell."""
        lattice = self.lattice
        s, u = lattice.place(x, y)
        column = np.maximum(s - 1e-6, 0).astype(np.intp)
        dx = np.maximum(s - column, 0) * lattice.dx
        state, foot = np.empty((x.size, 8)), np.empty((x.size, 5))
        grid = (lattice.dy, lattice.periodic, self.steepest, stencils.column_weights())
        march.trace_back(self.states, self.medium, column, u, dx, head, *grid, state, foot)
        march.step(state, foot, head, dx, self.steepest, self.breaker.rule)
        return state

    def _halving_error(self) -> float:
        """Half the rms change in unflagged heights when every second node is left out."""
        medium = np.ascontiguousarray(self.medium[::2, ::2])
        coarse = self._march(self.states[0, ::2], medium, 2)
        trusted = ~self.flagged[::2, ::2] & (coarse[..., INVALID] <= march.FLAG_LEVEL)
        return self._misfit((_height(coarse, medium) - self.height[::2, ::2])[trusted]) / 2

    def _misfit(self, change: np.ndarray) -> float:
        return float(np.sqrt(change @ change / max(change.size, 1))) / self.wave.height

    def _breaker_line(self) -> np.ndarray:
        """(x, height, depth, angle) where each row first breaks; NaN where it does not."""
        lattice, states, cells, flagged = self.lattice, self.states, self.cells, self.flagged
        broken = np.where(flagged, cells[..., fan.SHARE], states[..., BREAKING]) > 0.5
        rows, first = np.arange(lattice.y.size), broken.argmax(axis=0)
        near = np.maximum(first + np.array([[-2], [-1], [0]]), 0), rows
        depth, sums = self.medium[near][..., DEPTH], cells[near]
        height = np.where(flagged[near], np.sqrt(np.abs(sums[..., fan.ENERGY])), self.height[near])
        sine = states[near][..., P] / np.sqrt(self.medium[near][..., K2])
        mean = np.arctan2(sums[..., fan.SINE], sums[..., fan.COSINE])
        angle = np.degrees(np.where(flagged[near], mean, np.arcsin(np.clip(sine, -1, 1))))
        # Carry the unbroken height on to where it meets the limit.
        limit, grown = self.breaker.index * depth, np.maximum(2 * height[1] - height[0], 0)
        margin, closing = limit[1] - height[1], limit[1] - height[1] - (limit[2] - grown)
        share = np.clip(margin / np.maximum(closing, 1e-300), 0, 1)
        pairs = (lattice.x[near[0][1:]], (height[1], grown), depth[1:], angle[1:])
        line = np.array([before + share * (after - before) for before, after in pairs])
        return np.where(broken.any(axis=0), line, np.nan)


def _flags(state: np.ndarray, sums: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """Where the march is not to be trusted, and the part of that which lies in shadow."""
    flagged, shadow = tubes.flags(sums)
    return flagged | (state[..., INVALID] > march.FLAG_LEVEL), shadow


def _height(state: np.ndarray, medium: np.ndarray) -> np.ndarray:
    cosine = np.sqrt(np.maximum(1 - state[..., P] ** 2 / medium[..., K2], 1e-12))
    return np.sqrt(state[..., FLUX] * state[..., LEFT] / (medium[..., CG] * cosine * state[..., J]))
