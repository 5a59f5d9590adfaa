"""The first-kind equation on a hump, solved to a tolerance by its variational principle.

The unknown is the velocity along the bed, per unit of each panel's parameter (Staziker 1995,
eqs 5.48 and 5.61). Lengths are in units of the flat depth.
"""

from dataclasses import dataclass

import numpy as np
from scipy.linalg import lu_factor, lu_solve

from coastwaves.core import Progress
from coastwaves.core.checks import require_memory
from coastwaves.scattering.hump import kernels
from coastwaves.scattering.hump.kernels import Complex, Index, Real
from coastwaves.scattering.hump.panels import HumpPanels, first_panels, nodes, refine
from coastwaves.scattering.hump.shape import Hump
from coastwaves.scattering.hump.surface import SurfaceRule, radiation, rule_size, surface_rule

_FINEST = 1e-11
_MOST_PASSES = 14
_MOST_UNKNOWNS = 8_000


@dataclass(frozen=True)
class GalerkinSolution:
    """The bed velocity's coefficients, a row for each frequency, with R, T and their error.

    R and T are both referred to x = 0.
    """

    panels: HumpPanels
    velocity: Complex
    reflection: Complex
    transmission: Complex
    error: Real


def accuracy_for(tolerance: float) -> float:
    """Return the accuracy of the quadrature and of the bed's arcs that a tolerance needs."""
    return min(max(1e-3 * tolerance, 1e-13), 1e-8)


def converge(
    hump: Hump, k: Real, tolerance: float, progress: Progress, *, field: bool
) -> GalerkinSolution:
    """Refine the panels until R and T, and with `field` the elevation, meet the tolerance."""
    accuracy, tolerance = accuracy_for(tolerance), max(tolerance, _FINEST)
    lowest = max(accuracy / (1.0 + hump.length), 1e-13)
    panels = first_panels(hump.arcs(accuracy), lowest, k.max())
    if not panels.terms.size:
        none = np.zeros(k.size, complex)
        return GalerkinSolution(
            panels, np.empty((k.size, 0), complex), none, none + 1, none.real + accuracy
        )
    for passes in range(_MOST_PASSES):
        progress(passes / _MOST_PASSES)
        velocity, moments, stiffness = _solve(panels, k, accuracy)
        errors, rough = _panel_errors(panels, velocity, stiffness, radiation(k))
        if field:
            # Over a hump the elevation can swing wider than the waves that leave it.
            errors = 2.0 * errors + _surface_errors(panels, velocity[:, :, 0])
        factor = -radiation(k) * np.tanh(k)
        along = velocity[:, :, 0]
        R, back = (factor * (wave * along).sum(axis=1) for wave in (moments, moments.conj()))
        solution = GalerkinSolution(panels, along, R, 1.0 - back, errors.sum(axis=1) + accuracy)
        if solution.error.max() <= tolerance:
            break
        worst = errors.max(axis=0)
        panels = refine(panels, worst / _share(worst, tolerance), rough)
        if not solution.panels.terms.sum() < panels.terms.sum() <= _MOST_UNKNOWNS:
            break
    return solution


def gauss_counts(panels: HumpPanels, gap: Real, accuracy: float) -> Index:
    """Return the nodes each panel needs against a kernel that is singular `gap` away from it."""
    least = np.where(panels.degree > 1, panels.terms + 6, (3 * panels.terms + 1) // 2)
    needed = 0.5 * (0.5 * panels.terms - np.log(accuracy) / np.arcsinh(gap / panels.half))
    return np.maximum(least, np.ceil(needed).astype(int))


def _share(errors: Real, tolerance: float) -> float:
    """Return the error that a panel may keep, so that all together keep half the tolerance."""
    ordered = np.sort(errors)
    kept = np.cumsum(ordered) - ordered
    return float(((0.5 * tolerance - kept) / np.arange(errors.size, 0, -1)).max())


def _solve(panels: HumpPanels, k: Real, accuracy: float) -> tuple[Complex, Complex, Real]:
    """Solve for waves from both sides.

    Returns the coefficients (frequency, unknown, side), the trial functions' moments against the
    progressive wave, and the size of the lid matrix's diagonal.
    """
    cover, unknowns, ends = panels.cover, panels.unknowns, panels.ends.real
    span, gap = ends[-1, 1] - ends[0, 0], 2.0 * cover.min()
    size, modes = int(unknowns[-1]), 2 * rule_size(span, gap, 10.0 * accuracy)
    require_memory(
        8 * (3 * size**2 + (4 * size + 3 * k.size) * modes + 12 * size * k.size),
        f"A hump with {size} trial functions and {modes} surface terms",
        "Thin its points, or use the model 'full_linear', whose cost is linear in the length.",
    )
    counts = gauss_counts(panels, cover + cover.min(), accuracy)
    clustered = 2 * np.maximum(panels.terms + 2, (3 * counts + 3) // 4)
    start, t, point, weights = nodes(panels, counts, clustered)
    ellipse = accuracy ** (-1.0 / (2 * counts - panels.terms + 1))
    major = 0.5 * (ellipse + 1.0 / ellipse)
    lid = kernels.lid_matrix(panels.shape, panels.degree, major, unknowns, start, t, point, weights)
    rule = surface_rule(k, span, gap, 10.0 * accuracy)
    moments = kernels.wave_moments(k, rule.mu, unknowns, start, point, weights).T
    stiffness = np.abs(lid.diagonal())
    scale = stiffness**-0.5
    lid *= scale
    lid *= scale[:, None]
    velocity = _solve_frequencies(lid, moments * scale, rule, np.tanh(k))
    return velocity * scale[:, None], moments[: k.size, 0] + 1j * moments[: k.size, 1], stiffness


def _solve_frequencies(lid: Real, moments: Real, rule: SurfaceRule, tanh: Real) -> Complex:
    """Solve the real part of the system at each frequency, then add the pole's rank of two."""
    count = tanh.size
    free = moments[:count].swapaxes(1, 2)
    factors = moments[count:].reshape(-1, len(lid))
    weights = np.repeat(rule.weights, 2, axis=1)
    if count > 2 and len(factors) < len(lid):
        standing = _solve_on_surface(lid, factors, weights, free)
    else:
        standing = np.array(
            [
                np.linalg.solve(lid + (factors.T * weights[row]) @ factors, free[row])
                for row in range(count)
            ]
        )
    coupling = np.eye(2) + rule.pole[:, None, None] * (free.transpose(0, 2, 1) @ standing)
    incident = tanh[:, None, None] * np.array([[-1j, 1j], [1.0, 1.0]])
    return standing @ np.linalg.solve(coupling, incident)


def _solve_on_surface(lid: Real, factors: Real, weights: Real, free: Real) -> Real:
    """Factorise the lid matrix once, leaving each frequency a system of the surface's size."""
    count, size = free.shape[:2]
    columns = np.hstack((factors.T, free.transpose(1, 0, 2).reshape(size, -1)))
    solved = lu_solve(lu_factor(lid, check_finite=False), columns, check_finite=False)
    response = solved[:, : len(factors)]
    standing = solved[:, len(factors) :].reshape(size, count, 2).transpose(1, 0, 2).copy()
    coupling, identity = factors @ response, np.eye(len(factors))
    for row, weight in enumerate(weights[:, :, None]):
        load = weight * (factors @ standing[row])
        standing[row] -= response @ np.linalg.solve(identity + weight * coupling, load)
    return standing


def _last_terms(panels: HumpPanels) -> tuple[Index, Index]:
    """Return each trial function's degree, and how many follow it on its panel."""
    unknowns = panels.unknowns
    degree = np.arange(unknowns[-1]) - np.repeat(unknowns[:-1], panels.terms)
    return degree, np.repeat(panels.terms, panels.terms) - 1 - degree


def _panel_errors(
    panels: HumpPanels, velocity: Complex, stiffness: Real, radiated: Real
) -> tuple[Real, Real]:
    """Return each panel's error in R and T, and whether its coefficients fall slowly.

    The variational principle's error is the energy of the velocity's error (Staziker 1995, lemma
    5.2). The energy of a panel's last two trial functions stands for that of all the later ones,
    which at the sharpest corner add up to half its number of terms times as much.
    """
    degree, later = _last_terms(panels)
    energy = 0.5 * (np.abs(velocity) ** 2).sum(axis=2) * stiffness * radiated[:, None]
    starts = panels.unknowns[:-1]
    last = np.add.reduceat(energy * ((later < 2) & (degree > 0)), starts, axis=1)
    before = np.add.reduceat(energy.max(axis=0) * (later // 2 == 1), starts)
    return last * np.maximum(2.0, 0.5 * panels.terms), last.max(axis=0) > 0.03 * before


def _surface_errors(panels: HumpPanels, velocity: Complex) -> Real:
    """Return the elevation due to each panel's last two trial functions, at its largest."""
    degree, later = _last_terms(panels)
    decay = np.repeat(np.arcsinh(panels.cover / panels.half), panels.terms)
    effect = np.exp(-(degree + 1.0) * decay) / (degree + 1.0) ** 1.5 * ((later < 2) & (degree > 0))
    return np.add.reduceat(np.abs(velocity) * effect, panels.unknowns[:-1], axis=1)
