"""The panels that carry the trial functions on a hump, and their refinement.

Lengths are in units of the flat depth, and a point is ``x + iy`` with y up from the flat bed.
"""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass
from functools import cache
from itertools import pairwise
from math import comb

import numpy as np
from numpy.polynomial import legendre

from coastwaves.core.checks import require_memory
from coastwaves.numerics.piecewise import chebyshev_rule
from coastwaves.numerics.quadrature import centred_gauss
from coastwaves.scattering.hump.kernels import Complex, Index, Real

DEGREE = 11  # degree of the polynomial that follows a curved panel
MOST_TERMS = 12  # most trial functions on one panel; a panel that needs more is halved
SMALLEST = 1e-10  # half-length below which a panel is not divided, since its points would coincide

_POWERS = np.arange(DEGREE + 1)
_BINOMIAL = np.array([[comb(n, k) for k in _POWERS] for n in _POWERS], float)
_SAMPLES, _TO_CHEBYSHEV = chebyshev_rule(DEGREE)
_TO_POWERS = np.linalg.solve(
    np.vander(_SAMPLES, increasing=True), np.linalg.inv(_TO_CHEBYSHEV)
).T.round()
_PROBES = np.vander(np.linspace(-1.0, 1.0, 5), DEGREE + 1, increasing=True).T
_BEND = np.where(_POWERS > 1, _POWERS * 1.5 ** (_POWERS - 1.0), 0.0)


@dataclass(frozen=True)
class HumpPanels:
    """Polynomial arcs in order along the bed.

    `shape` holds each arc's coefficients in powers of t, `terms` its number of trial functions,
    and `turn` the angle through which the bed turns at its two ends, positive where the bed juts
    into the water.
    """

    shape: Complex
    terms: Index
    turn: Real

    @property
    def half(self) -> Real:
        """Half of each panel's length."""
        return np.abs(self.shape[:, 1])

    @property
    def degree(self) -> Index:
        """Degree of each panel's polynomial."""
        return np.where(self.shape[:, 2:].any(axis=1), DEGREE, 1)

    @property
    def cover(self) -> Real:
        """Least depth of water over each panel."""
        return 1.0 - (self.shape.imag @ _PROBES).max(axis=1)

    @property
    def ends(self) -> Complex:
        """First and last point of each panel."""
        return self.shape @ _PROBES[:, ::4]

    @property
    def unknowns(self) -> Index:
        """Index of each panel's first trial function, then their total."""
        return np.concatenate(([0], np.cumsum(self.terms)))

    def divide(self, cuts: dict[int, list[float]], terms: Index) -> HumpPanels:
        """Cut the listed panels at increasing values of t; parts take their parent's `terms`."""
        if not cuts:
            return HumpPanels(self.shape, terms, self.turn)
        edges = [[-1.0, *cuts.get(panel, ()), 1.0] for panel in range(len(terms))]
        parent = np.repeat(np.arange(len(terms)), [len(each) - 1 for each in edges])
        limits = np.array([pair for each in edges for pair in pairwise(each)])
        shape = self.shape[parent]
        cut = limits[:, 1] - limits[:, 0] < 2.0
        middle = limits[cut].mean(axis=1)[:, None, None]
        width = limits[cut, 1, None, None] - middle
        change = _BINOMIAL * middle ** np.maximum(_POWERS[:, None] - _POWERS, 0) * width**_POWERS
        shape[cut] = (shape[cut, None, :] @ change)[:, 0]
        return HumpPanels(
            shape, terms[parent], np.where(np.abs(limits) == 1.0, self.turn[parent], 0.0)
        )

    def shorten(self, wavenumber: float) -> HumpPanels:
        """Halve panels until each is short beside its cover and beside a wave that reaches it."""
        panels = self
        while True:
            cover = panels.cover
            longest = np.minimum(2.0 * cover, np.maximum(3.0 / wavenumber, 0.25 * cover))
            long = np.flatnonzero(panels.half > longest)
            if not long.size:
                return panels
            count = panels.terms.size + long.size
            require_memory(
                24.0 * (2 * count) ** 2,
                f"A hump of over {count} panels, long beside the water over it,",
                "Use the model 'full_linear', whose cost is linear in the length.",
            )
            panels = panels.divide({int(panel): [0.0] for panel in long}, panels.terms)


def straight_arcs(first: Complex, last: Complex) -> Complex:
    """Return the coefficients of straight panels between pairs of points."""
    shape = np.zeros((first.size, DEGREE + 1), complex)
    shape[:, 0], shape[:, 1] = 0.5 * (first + last), 0.5 * (last - first)
    return shape


def curved_arcs(height: Callable[[Real], Real], edges: Real, accuracy: float) -> Complex:
    """Follow a height, smooth between the edges, by nearly straight polynomial arcs.

    An arc that never straightens, as where the bed stands vertical, is replaced by its chord once
    the area between the two is below `accuracy`.
    """
    middle, width = 0.5 * (edges[1:] + edges[:-1]), 0.5 * np.diff(edges)
    arcs = []
    while middle.size:
        samples = height(middle[:, None] + width[:, None] * _SAMPLES)
        series = samples @ _TO_CHEBYSHEV.T
        series[np.abs(series) < 1e-15] = 0.0
        shape = 1j * (series @ _TO_POWERS)
        shape[:, 0] += middle
        shape[:, 1] += width
        half = np.abs(shape[:, 1])
        misfit = np.abs(series[:, -2:]).sum(axis=1) * width / half
        bend = np.abs(shape) @ _BEND
        chord = (bend < accuracy) | (bend * width < 0.1 * accuracy * np.minimum(half, 1.0))
        chord |= (half**2 < accuracy) | (width < 1e-13 * (1.0 + np.abs(middle)))
        if chord.any():
            ends = shape[chord] @ _PROBES[:, ::4]
            shape[chord] = straight_arcs(ends[:, 0], ends[:, 1])
        done = chord | ((misfit * np.minimum(half, 1.0) < accuracy) & (bend < 0.7 * half))
        arcs.append(shape[done])
        middle, width = middle[~done], 0.5 * width[~done]
        middle, width = np.concatenate((middle - width, middle + width)), np.tile(width, 2)
    shape = np.concatenate(arcs)
    return shape[np.argsort(shape[:, 0].real)]


def first_panels(shape: Complex, lowest: float, wavenumber: float) -> HumpPanels:
    """Return the starting panels on a chain of arcs, leaving out those lower than `lowest`."""
    heading = np.angle((shape[:, 1:] * _POWERS[1:]) @ _PROBES[:-1, ::4])
    joints = np.concatenate(([0.0], heading[:, 1])) - np.concatenate((heading[:, 0], [0.0]))
    joints[np.abs(joints) < 1e-5] = 0.0
    turn = np.stack((joints[:-1], joints[1:]), axis=1)
    raised = ((shape.imag @ _PROBES).max(axis=1) > lowest) & (np.abs(shape[:, 1]) > SMALLEST)
    panels = HumpPanels(shape[raised], np.zeros(raised.sum(), int), turn[raised]).shorten(
        wavenumber
    )
    size = panels.half / np.minimum(panels.cover, 1.0 / wavenumber + 0.1 * panels.cover)
    terms = np.array([2, 3, 4, 6, 8])[np.searchsorted([0.01, 0.05, 0.15, 0.75], size)]
    sharp = (np.abs(panels.turn).max(axis=1) > 0.5) | (panels.degree > 1)
    return HumpPanels(panels.shape, np.where(sharp, np.maximum(terms, 6), terms), panels.turn)


def refine(panels: HumpPanels, excess: Real, rough: Real) -> HumpPanels:
    """Enrich each panel whose error is `excess` times its share, where that exceeds one.

    At a corner that turns through delta the velocity goes as r^(lambda - 1), with
    lambda = pi / (pi + delta) (Staziker 1995, eq. 5.30), so a panel of length r there leaves an
    error r^(2 lambda). Where the Legendre coefficients fall slowly (`rough`), the panel is cut in
    the geometric progression that this law asks for. Elsewhere its degree is raised.
    """
    terms, cuts = panels.terms.copy(), {}
    for panel in np.flatnonzero((excess > 1.0) & (panels.half > SMALLEST)):
        at_corner = terms[panel] >= 6 and rough[panel] and panels.turn[panel].any()
        if at_corner:
            left, right = (
                _layers(turn, excess[panel], panels.half[panel]) for turn in panels.turn[panel]
            )
            cuts[int(panel)] = [*(left[::-1] - 1.0), *(1.0 - right)]
            terms[panel] = min(terms[panel], 8)
        elif terms[panel] < MOST_TERMS:
            step = 1 if terms[panel] < 4 else 2 if excess[panel] < 300.0 else 4
            terms[panel] = min(terms[panel] + step, MOST_TERMS)
        else:
            cuts[int(panel)] = [0.0]
            terms[panel] = MOST_TERMS - 2
    return panels.divide(cuts, terms)


def _layers(turn: float, excess: float, half: float) -> Real:
    """Return the distances in t from a corner at which to cut its panel, largest first."""
    if turn == 0.0:
        return np.empty(0)
    ratio, power = 0.2, 2.0 * np.pi / (np.pi + np.clip(turn, -0.5 * np.pi, np.pi))
    count = np.ceil(np.log(excess) / (power * -np.log(ratio)))
    count = min(count, 6.0, np.ceil(np.log(SMALLEST / half) / np.log(ratio)))
    return 2.0 * ratio ** np.arange(1.0, count + 1.0)


@cache
def _rule(count: int, clustered: bool) -> Real:
    """Return rows of t, its powers and weighted Legendre polynomials for a Gauss rule."""
    t, weight = centred_gauss(count)
    if clustered:
        t, weight = np.sin(0.5 * np.pi * t), 0.5 * np.pi * weight * np.cos(0.5 * np.pi * t)
    powers = np.vander(t, DEGREE + 1, increasing=True)
    return np.hstack((powers, weight[:, None] * legendre.legvander(t, MOST_TERMS - 1)))


def nodes(panels: HumpPanels, *counts: Index) -> tuple[Index, Real, Complex, Real]:
    """Lay Gauss rules of the given sizes on the panels; a second set is clustered to their ends.

    Returns where each rule starts, and each node's t, point and weighted Legendre polynomials.
    """
    rows = np.concatenate(
        [_rule(count, which > 0) for which, each in enumerate(counts) for count in each.tolist()]
    )
    sizes = np.concatenate(counts)
    owner = np.repeat(np.arange(sizes.size) % panels.terms.size, sizes)
    point = (panels.shape[owner] * rows[:, : DEGREE + 1]).sum(axis=1)
    start = np.concatenate(([0], np.cumsum(sizes)))
    return start, rows[:, 1].copy(), point, rows[:, DEGREE + 1 :].copy()
