"""Iterating the finite elements with the wave's own height, by Anderson's (1965) mixing."""

import numpy as np

from coastwaves.planview.fem.coupled import CoupledSolution
from coastwaves.planview.losses import NonlinearEffects

_MEMORY = 8
_MOST = 120


def iterate(
    solution: CoupledSolution,
    effects: NonlinearEffects,
    height: np.ndarray,
    tolerance: float,
    start: CoupledSolution | None,
) -> None:
    """Solve for each angle's incident `height`, from a coarser solution if there is one.

    The last change of the amplification is left in `solution.residual`.
    """
    region, z = solution.region, solution.samples()
    nu, depth = region.medium.nu, region.depth(z)
    k = region.medium.wavenumber(depth)
    share = 1.0 if region.nonlinear_box is None else region.nonlinear_box.fade(z, region.wavelength)
    if start is None:
        solution.solve()
    else:
        guess = np.abs(start.space.evaluate(start.values, z.ravel())[0])
    damping = 0.3 if effects.breaker_index else 0.7
    for angle, amplitude in enumerate(height / 2):
        state = np.abs(solution.sampled(angle)).ravel() if start is None else guess[:, angle]
        if start is None:
            state = effects.limited(amplitude * state, depth.ravel()) / amplitude
        states: list[np.ndarray] = []
        residuals: list[np.ndarray] = []
        for _ in range(_MOST):
            change = share * effects.change(nu, depth, k, amplitude * state.reshape(z.shape))
            solution.solve(slice(angle, angle + 1), change)
            residual = np.abs(solution.sampled(angle)).ravel() - state
            solution.residual[angle] = np.abs(residual).max()
            if solution.residual[angle] <= tolerance:
                break
            states, residuals = [*states[-_MEMORY:], state], [*residuals[-_MEMORY:], residual]
            state = state + damping * residual
            if len(states) > 1:
                moves, changes = np.diff(states, axis=0), np.diff(residuals, axis=0)
                mixture = np.linalg.lstsq(changes @ changes.T, changes @ residual, rcond=1e-12)[0]
                state = np.maximum(state - mixture @ (moves + damping * changes), 0)
