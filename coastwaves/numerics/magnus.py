"""Magnus steps of u′ = M(x) u, where M is a traceless matrix of two rows.

A matrix [[a, b], [c, −a]] is the tuple (a, b, c). A step multiplies u by exp Ω, with the exponent
of Blanes, Casas and Ros (2000). That is exact where M is constant, and keeps the Wronskian at any
step. Since Ω² = s² I, it is cosh s + (sinh s / s) Ω.
"""

import math
from typing import Any

import numpy as np

from coastwaves.numerics.jit import inlined

Matrix = tuple[Any, Any, Any]

# Where M is wanted for each order: the Gauss nodes, as shares of the step.
FOURTH = (0.5 - math.sqrt(1 / 12), 0.5 + math.sqrt(1 / 12))
SIXTH = (0.5 - math.sqrt(0.15), 0.5, 0.5 + math.sqrt(0.15))

_TAYLOR = np.array([[1 / math.factorial(2 * n + odd) for odd in (0, 1)] for n in range(11)])


@inlined
def _commutator(p: Matrix, q: Matrix) -> Matrix:
    b, c = p[0] * q[1] - p[1] * q[0], p[2] * q[0] - p[0] * q[2]
    return p[1] * q[2] - p[2] * q[1], 2 * b, 2 * c


@inlined
def _sum(a: Any, p: Matrix, b: Any, q: Matrix, c: Any, r: Matrix) -> Matrix:
    first, second = a * p[0] + b * q[0] + c * r[0], a * p[1] + b * q[1] + c * r[1]
    return first, second, a * p[2] + b * q[2] + c * r[2]


@inlined
def fourth_order(M1: Matrix, M2: Matrix, dx: Any) -> Matrix:
    """The exponent of a step dx, from M at the nodes FOURTH."""
    return _sum(dx / 2, M1, dx / 2, M2, dx * dx * math.sqrt(3) / 12, _commutator(M2, M1))


@inlined
def sixth_order(M1: Matrix, M2: Matrix, M3: Matrix, dx: float) -> Matrix:
    """The exponent of a step dx, from M at the nodes SIXTH."""
    a1 = (dx * M2[0], dx * M2[1], dx * M2[2])
    a2 = _sum(-dx / math.sqrt(0.6), M1, 0.0, M2, dx / math.sqrt(0.6), M3)
    a3 = _sum(dx * 10 / 3, M1, -dx * 20 / 3, M2, dx * 10 / 3, M3)
    c1 = _commutator(a1, a2)
    c2 = _commutator(a1, _sum(2.0, a3, 1.0, c1, 0.0, c1))
    c3 = _commutator(_sum(-20.0, a1, -1.0, a3, 1.0, c1), _sum(1.0, a2, -1 / 60, c2, 0.0, c2))
    return _sum(1.0, a1, 1 / 12, a3, 1 / 240, c3)


@inlined
def series(square: Any, terms: int) -> tuple[Any, Any]:
    """cosh s and sinh s / s, from so many terms in `square` = s², which may be complex."""
    even, odd = type(square)(_TAYLOR[terms - 1, 0]), type(square)(_TAYLOR[terms - 1, 1])
    for n in range(terms - 2, -1, -1):
        even, odd = even * square + _TAYLOR[n, 0], odd * square + _TAYLOR[n, 1]
    return even, odd


@inlined
def squared(even: Any, odd: Any, square: Any) -> tuple[Any, Any]:
    """The factors of (even + odd Ω)², which is a step twice as long."""
    return even * even + square * odd * odd, (even + even) * odd


@inlined
def applied(even: Any, odd: Any, exponent: Matrix, u: tuple) -> tuple[complex, complex]:
    """(even + odd Ω) u."""
    a, b, c = exponent
    return (even + odd * a) * u[0] + odd * b * u[1], odd * c * u[0] + (even - odd * a) * u[1]


@inlined
def step(exponent: Matrix, u: tuple) -> tuple[complex, complex]:
    """exp Ω u, for a real Ω. A long step is a short one, squared several times."""
    square, halvings, share = exponent[0] ** 2 + exponent[1] * exponent[2], 0, 1.0
    if abs(square) <= 0.25:
        even, odd = series(square, 7)
        return applied(even, odd, exponent, u)
    while abs(square) * share * share > 4 and halvings < 200:
        halvings, share = halvings + 1, share / 2
    even, odd = series(square * share * share, 11)
    odd *= share
    for _ in range(halvings):
        even, odd = squared(even, odd, square)
    return applied(even, odd, exponent, u)
