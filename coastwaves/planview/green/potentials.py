"""Layer potentials of the variable-depth Green's function: as a matrix, or as a field."""

import math
from collections.abc import Iterator

import numpy as np
from scipy.sparse import csr_array

from coastwaves.planview.green.factors import accumulate, combine
from coastwaves.planview.green.helmholtz import HankelLayers
from coastwaves.planview.green.transform import HankelPart, LayerPotential, SeparableTerm, Transform

_BLOCK = 40_000  # pairs of a target and a node in one block, which then stays in the cache
_ROWS = 96  # targets in one matrix product
_STENCIL = 8
_MOST_BREAKS = 30


def matrix(
    potential: LayerPotential, targets: np.ndarray, mix: np.ndarray, end_gap: np.ndarray
) -> np.ndarray:
    """The map from the density to mix · (1, ∂x, ∂y) of its potential: (target, node).

    A target on a panel is taken just behind it. Each has an `end_gap`, as in `HankelLayers.matrix`.
    """
    result = np.zeros((targets.size, potential.panels.size), complex)
    if _has_closed_form(potential):
        for rows, block in _level_blocks(potential, targets, end_gap):
            result[rows] = _mixed(mix[:, rows], block)
        return result
    transform = Transform(potential, targets)
    strips = transform.strips(targets.real, np.empty(0))
    positions = [np.unique(targets.real[members]) for members in strips]
    x0 = potential.panels.z.real
    parts = transform.terms(positions, smooth=False)
    for members, x, (hankel, terms) in zip(strips, positions, parts):
        z = targets[members]
        row, trig = np.searchsorted(x, z.real), transform.trigonometric(z.imag)
        each, part = np.arange(z.size), np.zeros((z.size, x0.size), complex)
        for term in terms:
            right = combine(mix[:, members], term.right, row, trig, each, transform.xi)
            left = combine(mix[:, members], term.left, row, trig, each, transform.xi)
            part[:, term.nodes] += _product(term, right, left, z.real, x0[term.nodes])
        if hankel is not None:
            for rows, block in _hankel_blocks(transform, hankel, z, None, end_gap[members]):
                part[rows, hankel.layers.nodes] += _mixed(mix[:, members[rows]], block)
        result[members] = part
    return result


def _product(
    term: SeparableTerm, right: np.ndarray, left: np.ndarray, x: np.ndarray, x0: np.ndarray
) -> np.ndarray:
    """A term between increasing `x` and `x0`. Blocks of rows leave few pairs to be found twice."""
    out, skipped = np.empty((x.size, x0.size), complex), x0.size - len(term.ahead)
    count = math.ceil(x.size / _ROWS)
    for block in range(count):
        rows = slice(x.size * block // count, x.size * (block + 1) // count)
        first, last = np.searchsorted(x0, x[rows][[0, -1]], side="right")
        out[rows, :last] = right[rows] @ term.behind[:last].T
        is_ahead = x[rows, None] < x0[first:]
        np.copyto(out[rows, first:], left[rows] @ term.ahead[first - skipped :].T, where=is_ahead)
    return out


def field(
    potential: LayerPotential, density: np.ndarray, targets: np.ndarray, end_gap: float = 0.0
) -> np.ndarray:
    """The potential and its gradient for each column of `density`: (3, target, column).

    The smooth remainder is found on a grid and interpolated, where that is the lesser work.
    """
    result = np.zeros((3, targets.size, density.shape[1]), complex)
    if not (targets.size and potential.panels.size):
        return result
    gaps = np.full(targets.size, end_gap)
    if _has_closed_form(potential):
        for rows, block in _level_blocks(potential, targets, gaps):
            result[:, rows] = _applied(block, density).swapaxes(0, 1)
        return result
    # Far points need a finer rule in ξ, which the near ones should not pay for.
    y = potential.panels.z.imag
    unit = max(np.ptp(y), 100 / potential.cutoff)
    band = np.ceil(
        np.log(np.maximum(np.abs(targets.imag - y.mean()) / (3 * unit), 1)) / math.log(4)
    )
    for members in (np.flatnonzero(band == value) for value in np.unique(band)):
        transform = Transform(potential, targets[members])
        result[:, members] = _summed(transform, density, targets[members], gaps[members])
    return result


def _summed(
    transform: Transform, density: np.ndarray, z: np.ndarray, end_gap: np.ndarray
) -> np.ndarray:
    spacing = 2.4 / transform.cutoff
    kinks, turn = transform.medium.kinks
    strongest = np.argsort(-turn)[:_MOST_BREAKS]
    breaks = kinks[strongest[turn[strongest] * spacing > 30 * 10**-transform.digits]]
    few = np.unique(z.real).size < 40
    strips = transform.strips(z.real, breaks[: 0 if few else None])
    across = [_Axis(z.real[members], spacing, 2.0) for members in strips]
    along = _Axis(z.imag, spacing, 1.0)
    trig = transform.trigonometric(along.nodes)
    x0, xi = transform.panels.z.real, transform.xi
    result = np.empty((3, z.size, density.shape[1]), complex)
    parts = transform.terms([axis.nodes for axis in across], smooth=True)
    for members, axis, (hankel, terms) in zip(strips, across, parts):
        spectrum = _spectrum(terms, axis.nodes, x0, density)
        columns = np.unique(along.index[members])
        cos, sin = trig[columns, 0], trig[columns, 1]
        flat = np.reshape(spectrum, (2, -1, 2 * xi.size))
        value = np.hstack([cos, sin])
        grid = [value @ flat[0].T, value @ flat[1].T, np.hstack([-xi * sin, xi * cos]) @ flat[0].T]
        table = np.stack([g.reshape(columns.size, axis.nodes.size, -1) for g in grid], axis=2)
        index = np.searchsorted(columns, along.index[members])
        part = _interpolated(table, index, along.weight[members], axis.index, axis.weight)
        if hankel is not None:
            near = density[hankel.layers.nodes]
            for rows, block in _hankel_blocks(
                transform, hankel, z[members], near, end_gap[members]
            ):
                part[rows] += block
        result[:, members] = part.swapaxes(0, 1)
    return result


def _spectrum(
    terms: list[SeparableTerm], x: np.ndarray, x0: np.ndarray, density: np.ndarray
) -> np.ndarray:
    """The cosine and sine transforms of the terms and of their x slope: (2, x, column, 2ξ)."""
    out = np.zeros((2, x.size, density.shape[1], terms[0].behind.shape[1]), complex)
    for term in terms:
        own, skipped = density[term.nodes], term.nodes.size - len(term.ahead)
        passed = np.searchsorted(x0[term.nodes], x, side="right")
        first, last = passed[0], passed[-1]
        right, left = np.ascontiguousarray(term.right), np.ascontiguousarray(term.left)
        total = own[:first].T @ term.behind[:first]
        accumulate(right, term.behind, own, passed, 1, total, out)
        total = own[last:].T @ term.ahead[last - skipped :]
        accumulate(left, term.ahead, own[skipped:], passed - skipped, -1, total, out)
    return out


class _Axis:
    """Nodes along one axis, and the `index` and `weight` that interpolate from them to `values`.

    The distinct values are the nodes, unless they outnumber an even grid by the factor `spare`.
    """

    def __init__(self, values: np.ndarray, spacing: float, spare: float) -> None:
        self.nodes, index = np.unique(values, return_inverse=True)
        self.index, self.weight = index[:, None], np.ones((values.size, 1))
        first, last = self.nodes[0], self.nodes[-1]
        count = max(math.ceil((last - first) / spacing) + 1, _STENCIL + 2)
        if self.nodes.size <= spare * count:
            return
        self.nodes = np.linspace(first, last, count)
        place = (values - first) * ((count - 1) / (last - first))
        start = np.clip(np.floor(place).astype(int) + 1 - _STENCIL // 2, 0, count - _STENCIL)
        self.index = start[:, None] + np.arange(_STENCIL)
        centre = (_STENCIL - 1) / 2
        basis = np.linalg.inv(np.vander(np.arange(_STENCIL) - centre))
        self.weight = np.vander(place - start - centre, _STENCIL) @ basis


def _interpolated(
    table: np.ndarray, rows: np.ndarray, down: np.ndarray, columns: np.ndarray, across: np.ndarray
) -> np.ndarray:
    index = (rows[:, :, None] * table.shape[1] + columns[:, None]).reshape(len(rows), -1)
    flat = table.reshape(table.shape[0] * table.shape[1], -1)
    if index.shape[1] == 1:
        return flat[index[:, 0]].reshape(len(rows), *table.shape[2:])
    weight = (down[:, :, None] * across[:, None]).ravel()
    starts = np.arange(0, index.size + 1, index.shape[1])
    spread = csr_array((weight, index.ravel(), starts), (len(rows), len(flat)))
    return (spread @ flat.view(float)).view(complex).reshape(len(rows), *table.shape[2:])


def _has_closed_form(potential: LayerPotential) -> bool:
    return bool(potential.medium.is_flat and not potential.medium.admittance)


def _mixed(mix: np.ndarray, block: np.ndarray) -> np.ndarray:
    return np.matmul(mix.T[:, None, :], block)[:, 0]


def _applied(block: np.ndarray, density: np.ndarray | None) -> np.ndarray:
    if density is None:
        return block
    return (block.reshape(-1, block.shape[2]) @ density).reshape(len(block), 3, -1)


def _chunks(targets: int, nodes: int) -> list[slice]:
    size = max(_BLOCK // max(nodes, 1), 16)
    return [slice(first, first + size) for first in range(0, targets, size)]


def _level_blocks(
    potential: LayerPotential, z: np.ndarray, end_gap: np.ndarray
) -> Iterator[tuple[slice, np.ndarray]]:
    """Blocks of the Hankel function, and of its image in a fully reflecting coast."""
    medium, panels, digits = potential.medium, potential.panels, potential.digits
    layers = HankelLayers(panels, potential.single, potential.double, digits, panels.count > 0)
    k, whole = np.array([medium.largest_wavenumber]), np.ones((z.size, 1))
    for rows in _chunks(z.size, panels.size):
        block = layers.matrix(k, whole[rows], z[rows], end_gap[rows])
        if medium.admittance is not None:
            image = layers.matrix(k, whole[rows], 2 * medium.end - z[rows].conj(), end_gap[rows])
            image[:, 1] *= -1
            block += image
        yield rows, block


def _hankel_blocks(
    transform: Transform,
    hankel: HankelPart,
    z: np.ndarray,
    density: np.ndarray | None,
    end_gap: np.ndarray,
) -> Iterator[tuple[slice, np.ndarray]]:
    """Blocks of a strip's Hankel part, applied to `density` if there is one."""
    scale, rate = transform.scale(z.real)
    shares = scale * np.array([np.interp(z.real, hankel.x, share) for share in hankel.shares])
    layers = hankel.layers
    for rows in _chunks(z.size, layers.nodes.size):
        mixture = hankel.k, shares[:, rows].T
        total = _applied(layers.matrix(*mixture, z[rows], end_gap[rows]), density)
        for shift, strength in zip(*hankel.images):
            mirrored = 2 * transform.medium.end + shift - z[rows].conj()
            image = _applied(layers.matrix(*mixture, mirrored, end_gap[rows]), density)
            total += image * (strength * np.array([[1], [-1], [1]]))
        total[:, 1] += rate[rows, None] * total[:, 0]
        yield rows, total
