"""Chamberlain's variational solution, its error bounds, and its reuse from wave to wave.

Staziker (1995, section 2.6) shifts ρ until it has one sign. Point masses of both signs forbid
that, so with s = √|ρ| and Σ = sgn ρ equation 2.43 is kept in the indefinite form

    Â y = s f,    Â = Σ − s L s.

It is still self-adjoint, so the inner products A = (s f, y) are stationary, and trial functions
that leave the residual r miss them by (r, Â⁻¹ r). While ‖s L s‖ < 1 that is at most ‖r‖² / b,
with b = 1 − ‖s L s‖.
"""

from collections.abc import Callable, Iterator
from dataclasses import dataclass

import numpy as np

from coastwaves.core.checks import require_memory
from coastwaves.scattering.depth_averaged.chamberlain.equation import Equation

MOST_TRIALS = 200  # generated from each of the two free terms
_NEIGHBOURS = 4  # waves whose solutions are tried before new trial functions are generated
_ROUNDING = 2e-11
_SLOPE_ROUNDING = 1e-12  # of ρ, from the differences in depth; it tells on very long waves


@dataclass(frozen=True)
class VariationalSolution:
    """R and T, with `c` and `load` for `Equation.elevation`, and χ₁ and χ₂ at the nodes.

    `error` covers R, T and, if asked for, the field. `margins` bound the errors of R and T, and
    are NaN where no bound exists. `trials` counts the functions generated from each free term.
    """

    reflection: complex
    transmission: complex
    c: np.ndarray
    load: np.ndarray
    chi: np.ndarray
    error: float
    margins: np.ndarray
    operator_norm: float
    trials: int


class TrialSpace:
    """Orthonormal trial functions as rows, Â times them, and the stationary solution in them."""

    def __init__(self, equation: Equation) -> None:
        self.equation = equation
        self.s, self.sign = np.sqrt(np.abs(equation.mass)), np.where(equation.mass < 0, -1.0, 1.0)
        self.free = self.s * equation.free.T
        self.basis = self.images = np.empty((0, self.s.size))
        self.matrix = np.empty((0, 0))
        self.y, self.residual = np.zeros_like(self.free), self.free
        self.trials = 0
        # Hilbert and Schmidt's norm, with a margin for the quadrature of |ρ| where ρ changes sign.
        gram = np.linalg.det(self.free @ self.free.T)
        self.norm = 1.05 * float(np.sqrt(max(gram, 0.0) / 2)) / equation.wronskian
        self._rows = np.empty((2, 16, self.s.size))

    def reuse(self, chi: np.ndarray) -> None:
        """Add solutions for other waves, as in Staziker (1995, eq. 3.13)."""
        self._add(self.sign * self.s * chi)

    def grow(self) -> bool:
        """Add the next iterate of Lρ on each free term (eq. 2.46); false if none is new."""
        self.trials += 1
        return self._add(self.sign * self.residual) or self._add(self.residual)

    def _add(self, rows: np.ndarray) -> bool:
        rows = rows / np.maximum(np.linalg.norm(rows, axis=1, keepdims=True), 1e-300)
        for least in (1e-7, 0.5):  # twice, since once leaves rounding errors in the old directions
            rows = rows - (rows @ self.basis.T) @ self.basis
            squares, turn = np.linalg.eigh(rows @ rows.T)
            new = squares > least**2
            if not new.any():
                return False
            rows = (turn[:, new] / np.sqrt(squares[new])).T @ rows
        old, size = len(self.basis), len(self.basis) + len(rows)
        if size > self._rows.shape[1]:
            require_memory(
                4.0 * self._rows.nbytes,
                f"method='integral' with {size} trial functions on {self.s.size} nodes",
                "Leave method out: the default's memory is linear in the bed's length.",
            )
            self._rows = np.concatenate((self._rows, np.empty_like(self._rows)), axis=1)
        images = self.sign * rows - self.s * self.equation.integrate((self.s * rows).T).T
        self._rows[:, old:size] = rows, images
        self.basis, self.images = self._rows[:, :size]
        matrix, border = np.empty((size, size)), images @ self.basis.T
        matrix[:old, :old], matrix[old:], matrix[:, old:] = self.matrix, border, border.T
        self.matrix = matrix
        try:
            weights = np.linalg.solve(matrix, self.basis @ self.free.T).T
        except np.linalg.LinAlgError:
            weights = np.linalg.lstsq(matrix, self.basis @ self.free.T, rcond=None)[0].T
        self.y, self.residual = weights @ self.basis, self.free - weights @ self.images
        return True

    def solution(self, field: bool) -> VariationalSolution:
        """Return the rank-two system's answer (eq. 2.42) with its error."""
        equation, residual = self.equation, float(np.linalg.norm(self.residual))
        ends, c, gain, feedback = _scatter(equation, self.free @ self.y.T)
        if self.norm < 0.9:
            least = 1.0 - self.norm
        else:  # no bound: the trial space's smallest eigenvalue stands for that of Â
            least = 0.25 * np.abs(np.linalg.eigvalsh(self.matrix)).min(initial=1.0) + 1e-300
        scale = np.sqrt([1.0, equation.A[0] / equation.A[1]])
        floor = equation.roughness.sum() + _ROUNDING * (1.0 + self.norm)
        floor += _SLOPE_ROUNDING * (self.s @ self.s) / equation.wavenumbers[0].real
        margins = np.full(2, np.nan)
        if self.norm < 1.0 and feedback * (bound := residual**2 / (1.0 - self.norm)) < 1.0:
            margins = scale * (gain * bound / (1.0 - feedback * bound) + floor)
        error = float((scale * (gain * residual**2 / least + floor)).max())
        if field:
            reach = np.linalg.norm(self.s) / (2.0 * max(equation.kappa, 1.0))
            error += scale.max() * reach * np.linalg.norm(c @ self.residual) / least
        load = self.s * self.y
        R, T = ends[0] - 1.0, ends[1] * scale[1]
        chi = equation.free.T + equation.integrate(load.T).T
        return VariationalSolution(R, T, c, c @ load, chi, error, margins, self.norm, self.trials)


def _scatter(equation: Equation, A: np.ndarray) -> tuple[np.ndarray, np.ndarray, np.ndarray, float]:
    """Impose the end conditions (2.32), given the inner products A.

    Returns ζ at both ends and c. If A is wrong by δ in norm, each end value is wrong by at most
    gain δ / (1 − feedback δ); those two factors come last.
    """
    value, derivative = equation.waves(np.array([0.0, 1.0]))
    side = np.array([[-1.0], [1.0]])
    condition = (
        derivative - (equation.jumps[:, None] + 1j * side * equation.wavenumbers[:, None]) * value
    )
    turn = np.array([[0.0, -1.0], [1.0, 0.0]]) / (2.0 * equation.wronskian)
    on_condition, on_value = side * condition @ turn, side * value @ turn
    inverse = np.linalg.inv(condition + on_condition @ A)
    c = inverse[:, 0] * 2j * equation.wavenumbers[0]
    output, feedback = value + on_value @ A, inverse @ on_condition
    gain = np.linalg.norm(on_value - output @ feedback, axis=1) * np.linalg.norm(c)
    return output @ c, c, gain, float(np.linalg.norm(feedback))


def converge(space: TrialSpace, tolerance: float, field: bool) -> VariationalSolution:
    """Generate trial functions until the error meets the tolerance, or can fall no further."""
    while True:
        solution = space.solution(field)
        settled = np.linalg.norm(space.residual) <= 1e-14 * np.linalg.norm(space.y)
        if solution.error <= tolerance or settled or space.trials >= MOST_TRIALS:
            return solution
        for _ in range(1 + space.trials // 10):
            if not space.grow():
                return space.solution(field)


def sweep(
    equation_at: Callable[[int], Equation], count: int, tolerance: float, field: bool = False
) -> Iterator[tuple[int, Equation, VariationalSolution]]:
    """Solve a sequence of neighbouring equations on one mesh, in the order of a bisection.

    Each first tries the solutions of its nearest neighbours that generated trial functions of
    their own (Staziker 1995, section 3.3).
    """

    def solve(
        index: int, neighbours: dict[int, np.ndarray]
    ) -> tuple[int, Equation, VariationalSolution]:
        space = TrialSpace(equation_at(index))
        nearest = sorted(neighbours, key=lambda other: abs(other - index))[:_NEIGHBOURS]
        if nearest:
            space.reuse(np.concatenate([neighbours[other] for other in nearest]))
        solution = converge(space, tolerance, field)
        if solution.trials:
            neighbours[index] = solution.chi
        return index, space.equation, solution

    ends: dict[int, np.ndarray] = {}
    for index in sorted({0, count - 1}):
        yield solve(index, ends)
    waiting = [(0, count - 1, ends)]
    while waiting:
        low, high, neighbours = waiting.pop()
        if high - low > 1:
            middle, neighbours = (low + high) // 2, dict(neighbours)
            yield solve(middle, neighbours)
            waiting += [(middle, high, neighbours), (low, middle, neighbours)]
