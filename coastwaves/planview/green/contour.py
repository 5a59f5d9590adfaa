"""The path of the alongshore wavenumber ξ, along which the transform is inverted.

Branch points and the poles of trapped waves lie on the real axis below the largest k. The path
passes under them, no deeper than lets cos ξy grow by e⁴.
"""

import math

import numpy as np

from coastwaves.numerics.quadrature import panels

_NODES = 16


def _spans(digits: float) -> tuple[float, float]:
    """The width of a panel over its distance from a pole, and the phase that it can hold."""
    ellipse = 10 ** ((digits + 2.5) / (2 * _NODES))
    return min(4 / (ellipse - 1 / ellipse), 4.5), max(38 - 1.9 * digits, 8.0)


def under_the_poles(least_k: float, most_k: float, span: float, digits: float) -> np.ndarray:
    """Edges of the panels from 0 back to the real axis, for alongshore distances up to `span`."""
    dip = min(4 / max(span, 1e-300), most_k / 2)
    width = _spans(digits)[0] * dip
    start = dip / 3.0 ** np.arange(max(math.ceil(math.log(dip / least_k, 3) + 0.5), 0), 0, -1)
    last = 1.2 * most_k + dip / 2
    level = np.linspace(dip, last, math.ceil((last - dip) / width) + 1)
    return np.concatenate([[0], start * (1 - 1j), level - 1j * dip, [last + 2.5 * dip]])


def outward(first: float, last: float, clear: float, widest: float) -> np.ndarray:
    """Edges from `first` to `last`, for an integrand with a pole `clear` before `first`."""
    edges = [first]
    while edges[-1] < last:
        edges.append(edges[-1] + min(4 * (edges[-1] - first + clear), widest))
    if len(edges) == 1:
        return np.array(edges)
    return first + (np.array(edges) - first) * (last - first) / (edges[-1] - first)


def rule(edges: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """Nodes and weights of (1/π) ∫ dξ along the path through `edges`."""
    xi, weight = panels(edges + 0j, _NODES)
    return xi.ravel(), weight.ravel() / np.pi


def windowed(
    least_k: float, most_k: float, cutoff: float, span: float, digits: float
) -> tuple[np.ndarray, np.ndarray]:
    """A rule whose weights fade smoothly to nothing at `cutoff`, which keeps what is lost local."""
    from scipy.special import erfc

    head = under_the_poles(least_k, most_k, span, digits)
    back = head[-1].real
    widest = min(_spans(digits)[1] / max(span, 1e-300), cutoff / 2)
    tail = outward(back, cutoff, back - 1.2 * most_k, widest)
    xi, weight = rule(np.append(head, tail[1:]))
    fade = min(0.09 * cutoff, (cutoff - 1.2 * most_k) / 6.5)
    return xi, weight * erfc((xi - cutoff) / fade + 2.7) / 2


def open_rays(clear: float, nearest: float) -> np.ndarray:
    """Edges along a ray at 45°, from a panel of about `clear`, until exp(−ξ nearest) is lost."""
    last = 45 / nearest
    count = max(math.ceil(math.log(last / clear + 1, 2.5)), 1)
    return clear * (2.5 ** np.arange(count + 1) - 1)
