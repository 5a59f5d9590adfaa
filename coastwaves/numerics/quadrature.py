"""Gauss–Legendre rules, single and composite."""

from functools import cache

import numpy as np


@cache
def gauss(count: int) -> tuple[np.ndarray, np.ndarray]:
    """Nodes and weights of the `count`-point rule on [0, 1]. They are shared: do not write."""
    nodes, weights = np.polynomial.legendre.leggauss(count)
    return (nodes + 1) / 2, weights / 2


def panels(edges: np.ndarray, count: int) -> tuple[np.ndarray, np.ndarray]:
    """Nodes and weights, each of shape (panel, count), between real or complex `edges`."""
    nodes, weights = gauss(count)
    edges = np.asarray(edges)
    widths = np.diff(edges)[:, None]
    return edges[:-1, None] + widths * nodes, widths * weights
