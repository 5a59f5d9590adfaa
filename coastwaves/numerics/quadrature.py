"""Gauss–Legendre rules, single and composite, and interpolation through their nodes."""

from functools import cache

import numpy as np
from numpy.polynomial import legendre


@cache
def gauss(count: int) -> tuple[np.ndarray, np.ndarray]:
    """Nodes and weights of the `count`-point rule on [0, 1]. They are shared: do not write."""
    nodes, weights = centred_gauss(count)
    return (nodes + 1) / 2, weights / 2


def panels(edges: np.ndarray, count: int) -> tuple[np.ndarray, np.ndarray]:
    """Nodes and weights, each of shape (panel, count), between real or complex `edges`."""
    nodes, weights = gauss(count)
    edges = np.asarray(edges)
    widths = np.diff(edges)[:, None]
    return edges[:-1, None] + widths * nodes, widths * weights


@cache
def centred_gauss(count: int) -> tuple[np.ndarray, np.ndarray]:
    """The same rule on [−1, 1], where the Legendre polynomials live."""
    return legendre.leggauss(count)


@cache
def to_legendre(count: int) -> np.ndarray:
    """The matrix from values at the nodes of `centred_gauss` to their Legendre series."""
    nodes, weights = centred_gauss(count)
    return (np.arange(count) + 0.5)[:, None] * legendre.legvander(nodes, count - 1).T * weights


def interpolation(count: int, t: np.ndarray) -> np.ndarray:
    """The matrix from values at the nodes of `centred_gauss` to values at `t`."""
    return legendre.legvander(t, count - 1) @ to_legendre(count)
