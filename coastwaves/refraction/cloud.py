"""The march on scattered nodes, strip by strip, with two-dimensional multiquadric stencils."""

from collections.abc import Callable

import numpy as np
from scipy.spatial import KDTree

from coastwaves.refraction import march, stencils
from coastwaves.refraction.ground import Lattice
from coastwaves.refraction.march import DOUBT, FLUX, K2, LEFT, LOST, SIDE, WY, P

NEIGHBOURS = 14
STRIPS = 4  # behind the front, from which a stencil's nodes come


def carry(
    lattice: Lattice,
    states: np.ndarray,
    medium: np.ndarray,
    nodes: np.ndarray,
    points: np.ndarray,
    medium_at: Callable[[np.ndarray, np.ndarray], np.ndarray],
    steepest: float,
    rule: tuple[float, float, float],
) -> np.ndarray:
    """The state at `points`, from a march on `nodes`; both are (x, y) pairs in the box.

    Points are treated as nodes that no other depends on. The lattice's `states` supply the
    offshore edge, the inflow at open sides and the flags, and stand in where nodes are too sparse.
    """
    same = np.array_equal(nodes, points)
    places, index = np.unique(nodes[:, 0] + 1j * nodes[:, 1], return_inverse=True)
    nodes = np.column_stack([places.real, places.imag])
    width, length = lattice.dy * (lattice.y.size - (not lattice.periodic)), np.ptp(lattice.x)
    per_strip = max(round(np.sqrt(len(nodes) * width / length)), 6)
    fronts = np.unique(np.r_[lattice.x[0], nodes[per_strip::per_strip, 0], lattice.x[-1]])
    everywhere = nodes if same else np.vstack([nodes, points])
    heads, result = medium_at(*everywhere.T), np.empty((len(everywhere), 8))
    strip = np.maximum(np.searchsorted(fronts, everywhere[:, 0]) - 1, 0)
    order = np.argsort(strip, kind="stable")
    starts = np.searchsorted(strip[order], np.arange(fronts.size))
    done = np.searchsorted(strip[: len(nodes)], np.arange(fronts.size))
    for n in range(fronts.size - 1):
        targets = order[starts[n] : starts[n + 1]]
        (x, y), head = everywhere[targets].T, heads[targets]
        known = slice(done[max(n - STRIPS, 0)], done[n])
        source = None
        if n >= 3 and known.stop - known.start >= NEIGHBOURS:
            across = (fronts[n] - fronts[max(n - STRIPS, 0)]) / min(n, STRIPS)
            scale = np.array([across, width * min(n, STRIPS) / (known.stop - known.start)])
            source = _Source(nodes[known], result[known], scale, width * lattice.periodic)
        back = np.full(x.size, fronts[n - 1 if source else 0])
        dx, at = x - back, y
        for _ in range(2):  # the lattice's rays find the feet; an error there is of third order
            state, foot = lattice.look_up(states, back, at), lattice.look_up(medium, back, at)
            p, least = state[:, P], 1 - steepest**2
            q = np.sqrt(np.maximum(foot[:, K2] - p * p, least * foot[:, K2]))
            turned = p + dx * (foot[:, WY] + head[:, WY]) / (2 * q)
            ahead = turned / np.sqrt(np.maximum(head[:, K2] - turned**2, least * head[:, K2]))
            at = y - dx * (p / q + ahead) / 2
        state, foot = lattice.look_up(states, back, at), lattice.look_up(medium, back, at)
        within = np.ones(x.size, dtype=bool)
        if lattice.periodic:
            at = lattice.y[0] + (at - lattice.y[0]) % width
        else:
            row = lattice.place(back, at)[1]
            within = np.abs(row - (lattice.y.size - 1) / 2) < (lattice.y.size - 1) / 2 - 1
            state[(row < -1e-6) | (row > lattice.y.size - 1 + 1e-6), SIDE] = 1
        if source and within.any():
            state[within] = source.at(np.column_stack([back, at])[within], state[within])
        march.step(state, foot, head, dx, steepest, rule)
        result[targets] = state
    return result[index] if same else result[len(nodes) :]


class _Source:
    """Finished nodes. Distances are in units of their spacing, `scale`, along each axis."""

    def __init__(self, nodes: np.ndarray, states: np.ndarray, scale: np.ndarray, period: float):
        self._origin, self._scale, self._states = nodes[0], scale, states
        if period:  # a node on the upper side is the twin of one on the lower
            single = nodes[:, 1] < nodes[:, 1].min() + period * (1 - 1e-9)
            nodes, self._states = nodes[single], states[single]
        copies = (0, -period, period) if period else (0,)
        self._places = np.vstack([(nodes - self._origin + (0, shift)) / scale for shift in copies])
        self._tree = KDTree(self._places, balanced_tree=False, compact_nodes=False)

    def at(self, feet: np.ndarray, spare: np.ndarray) -> np.ndarray:
        """The state at the feet; `spare` stands in beside flagged nodes and for a bad stencil."""
        feet = (feet - self._origin) / self._scale
        distance, near = self._tree.query(feet, NEIGHBOURS)
        values = self._states[near % len(self._states)]
        offsets = (self._places[near] - feet[:, None]) / distance[:, -1:, None]
        weights = stencils.scattered_weights(offsets)
        sound = (values[..., LOST].max(axis=1) <= DOUBT) & (np.abs(weights).sum(axis=1) < 5)
        state = (np.where(sound[:, None], weights, 0)[:, None] @ values)[:, 0]
        state[:, LEFT:LOST] = np.clip(state[:, LEFT:LOST], 0, 1)
        state[:, LOST:] = spare[:, LOST:]
        return np.where((sound & (state[:, FLUX] > 0))[:, None], state, spare)
