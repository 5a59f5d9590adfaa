"""The march on scattered nodes, strip by strip, with two-dimensional multiquadric stencils."""

from typing import TYPE_CHECKING

import numpy as np

from coastwaves.refraction import march, stencils
from coastwaves.refraction.march import FLAG_LEVEL, FLUX, INVALID, K2, LEFT, SIDE, WY, P

if TYPE_CHECKING:
    from coastwaves.refraction.local import LatticeSolution

NEIGHBOURS = 14
STRIPS = 4  # behind the front, from which a stencil's nodes come


def march_to(solution: "LatticeSolution", nodes: np.ndarray, points: np.ndarray) -> np.ndarray:
    """The state at `points`, from a march on `nodes`; both are (x, y) pairs in the box.

    Points are treated as nodes that no other depends on. The lattice's `solution` gives the
    offshore edge, the inflow at open sides and the flags, and stands in where nodes are too sparse.
    """
    lattice, states, medium = solution.lattice, solution.states, solution.medium
    same = np.array_equal(nodes, points)
    places, index = np.unique(nodes[:, 0] + 1j * nodes[:, 1], return_inverse=True)
    nodes = np.column_stack([places.real, places.imag])
    width, length = lattice.dy * (lattice.y.size - (not lattice.periodic)), np.ptp(lattice.x)
    per_strip = max(round(np.sqrt(len(nodes) * width / length)), 6)
    fronts = np.unique(np.r_[lattice.x[0], nodes[per_strip::per_strip, 0], lattice.x[-1]])
    everywhere = nodes if same else np.vstack([nodes, points])
    heads = solution.medium_at(*everywhere.T)[1]
    strip = np.maximum(np.searchsorted(fronts, everywhere[:, 0]) - 1, 0)
    order = np.argsort(strip, kind="stable")
    starts = np.searchsorted(strip[order], np.arange(fronts.size))
    done = np.searchsorted(strip[: len(nodes)], np.arange(fronts.size))
    count = np.arange(fronts.size)
    fed = (count >= 3) & (done - done[np.maximum(count - STRIPS, 0)] >= NEIGHBOURS)
    back = fronts[np.where(fed[strip], strip - 1, 0)]
    dx = everywhere[:, 0] - back
    at = _feet(solution, heads, back, dx, everywhere[:, 1])
    result, foot = lattice.look_up(states, back, at), lattice.look_up(medium, back, at)
    within = np.ones(at.size, dtype=bool)
    if lattice.periodic:
        at = lattice.y[0] + (at - lattice.y[0]) % width
    else:
        row, last = lattice.place(back, at)[1], lattice.y.size - 1
        within = (row > 1) & (row < last - 1)
        result[(row < -1e-6) | (row > last + 1e-6), SIDE] = 1
    feet, steepest, rule = np.column_stack([back, at]), solution.steepest, solution.breaker.rule
    for n in range(fronts.size - 1):
        targets = order[starts[n] : starts[n + 1]]
        state, known = result[targets], slice(done[max(n - STRIPS, 0)], done[n])
        if fed[n] and (inside := within[targets]).any():
            across = (fronts[n] - fronts[max(n - STRIPS, 0)]) / min(n, STRIPS)
            scale = np.array([across, width * min(n, STRIPS) / (known.stop - known.start)])
            source = _StripInterpolant(nodes[known], result[known], scale, width * lattice.periodic)
            state[inside] = source.at(feet[targets[inside]], state[inside])
        march.step(state, foot[targets], heads[targets], dx[targets], steepest, rule)
        result[targets] = state
    return result[index] if same else result[len(nodes) :]


def _feet(
    solution: "LatticeSolution", head: np.ndarray, back: np.ndarray, dx: np.ndarray, y: np.ndarray
) -> np.ndarray:
    """The y at `back` of the lattice's rays that reach y dx later. An error is of third order."""
    lattice, states, medium = solution.lattice, solution.states, solution.medium
    table = np.stack([states[..., P], medium[..., K2], medium[..., WY]], axis=-1)
    at, least = y, 1 - solution.steepest**2
    for _ in range(2):
        p, k2, wy = lattice.look_up(table, back, at).T
        q = np.sqrt(np.maximum(k2 - p * p, least * k2))
        turned = p + dx * (wy + head[:, WY]) / (2 * q)
        ahead = turned / np.sqrt(np.maximum(head[:, K2] - turned**2, least * head[:, K2]))
        at = y - dx * (p / q + ahead) / 2
    return at


class _StripInterpolant:
    """Finished nodes. Distances are in units of their spacing, `scale`, along each axis."""

    def __init__(self, nodes: np.ndarray, states: np.ndarray, scale: np.ndarray, period: float):
        self._origin, self._scale = nodes[0], scale
        order = nodes[:, 1].argsort(kind="stable")
        if period:  # the nodes near each side are repeated beyond the other
            y = nodes[order, 1]
            order = order[: y.searchsorted(y[0] + period * (1 - 1e-9))]  # without twins
            below, above = order[-3 * NEIGHBOURS :], order[: 3 * NEIGHBOURS]
            order = np.concatenate([below, order, above])
        nodes, self._states = nodes[order], states[order]
        if period:
            nodes[: below.size, 1] -= period
            nodes[-above.size :, 1] += period
        self._places = (nodes - self._origin) / scale

    def at(self, feet: np.ndarray, fallback: np.ndarray) -> np.ndarray:
        """The state at the feet, or `fallback` beside flagged nodes and for a bad stencil."""
        feet = (feet - self._origin) / self._scale
        near, radius = stencils.nearest(self._places, feet, NEIGHBOURS)
        state, sums = stencils.interpolate(self._places, self._states, feet, near, radius)
        is_valid = (self._states[near.T, INVALID] <= FLAG_LEVEL).all(axis=0) & (sums < 5)
        state[:, LEFT:INVALID] = state[:, LEFT:INVALID].clip(0, 1)
        state[:, INVALID:] = fallback[:, INVALID:]
        return np.where((is_valid & (state[:, FLUX] > 0))[:, None], state, fallback)
