"""The potential and velocity anywhere in the water, from the velocity along the hump.

The stream function is the incident one plus the bed velocity's integral against the kernel
(Staziker 1995, section 5.4), and the potential is its conjugate. Lengths are in units of the flat
depth, and the incident potential is exp(ikx) at the surface.
"""

import numpy as np

from coastwaves.core.checks import require_memory
from coastwaves.core.dispersion import progressive_mode
from coastwaves.numerics.quadrature import centred_gauss
from coastwaves.scattering.hump import kernels
from coastwaves.scattering.hump.galerkin import GalerkinSolution, gauss_counts
from coastwaves.scattering.hump.kernels import Complex, Real
from coastwaves.scattering.hump.panels import HumpPanels, nodes
from coastwaves.scattering.hump.surface import reach, rule_size, surface_rule

_CHUNK = 1_000_000  # entries of the largest temporary array
_CLEARANCE = 1e-8  # points on the bed are moved this far into the water


def progressive_flow(k: Real, y: Real, value: Complex, gradient: Complex) -> Complex:
    """Return the potential, u and w of a progressive mode with this surface value and gradient."""
    even, odd = progressive_mode(k[:, None], 1.0 - y)
    return np.stack((value * even, gradient * even, k[:, None] * value * odd))


def flow(solution: GalerkinSolution, k: Real, x: Real, y: Real, accuracy: float) -> Complex:
    """Return the potential, u and w at the points, with shape (3, frequency, point)."""
    panels = solution.panels
    forward, backward = np.exp(1j * k[:, None] * x), np.zeros((k.size, x.size), complex)
    near = np.zeros(x.size, bool)
    if panels.terms.size:
        first, last = panels.ends.real[[0, -1], [0, 1]]
        before, after = x < first - reach(accuracy), x > last + reach(accuracy)
        backward[:, before] = solution.reflection[:, None] * forward[:, before].conj()
        forward[:, after] *= solution.transmission[:, None]
        near = ~(before | after)
    result = progressive_flow(k, y, forward + backward, 1j * k[:, None] * (forward - backward))
    if near.any():
        targets = _in_water(panels, x[near], y[near])
        result[:, :, near] += _lid_flow(solution, targets)
        result[:, :, near] += _surface_flow(solution, k, targets, accuracy)
    return result


def _in_water(panels: HumpPanels, x: Real, y: Real) -> Complex:
    """Move points that lie on the panels, or within their error, just clear of them."""
    upright = panels.shape[:, 1].real == 0.0
    x = x.copy()
    for centre, half in panels.shape[upright, :2]:
        touching = (np.abs(x - centre.real) < _CLEARANCE) & (y <= centre.imag + abs(half))
        x[touching] = centre.real - _CLEARANCE * np.sign(half.imag)
    shape = panels.shape[~upright]
    if not len(shape):
        return x + 1j * y
    first = shape[:, 0].real - shape[:, 1].real
    arc = shape[np.searchsorted(first, x, side="right").clip(1) - 1]
    t = (x - arc[:, 0].real) / arc[:, 1].real
    bed = np.polynomial.polynomial.polyval(t.clip(-1.0, 1.0), arc.imag.T, tensor=False)
    return x + 1j * np.maximum(y, np.where(np.abs(t) < 1.0 + 1e-9, bed, 0.0) + _CLEARANCE)


def _lid_flow(solution: GalerkinSolution, targets: Complex) -> Complex:
    """Return the flow that the bed velocity induces under a rigid lid."""
    panels, parts = solution.panels, []
    geometry = (panels.shape, panels.degree, panels.unknowns, *centred_gauss(10))
    for chunk in np.array_split(targets, 1 + targets.size * panels.unknowns[-1] // _CHUNK):
        induced = kernels.lid_flow(chunk, *geometry).transpose(0, 2, 1)
        parts.append(solution.velocity.real @ induced + 1j * (solution.velocity.imag @ induced))
    return np.concatenate(parts, axis=2)


def _surface_flow(
    solution: GalerkinSolution, k: Real, targets: Complex, accuracy: float
) -> Complex:
    """Return the flow that the free surface adds to that under a rigid lid."""
    panels, parts = solution.panels, []
    span, cover = np.ptp(panels.ends.real) + reach(accuracy), panels.cover
    gap, unknowns = cover.min(), panels.unknowns
    require_memory(
        16 * rule_size(span, gap, accuracy) * (unknowns[-1] + 6 * k.size),
        "The flow over this hump",
        "Ask for fewer periods at once, or use the model 'full_linear'.",
    )
    rule = surface_rule(k, span, gap, accuracy)
    start, _, point, weights = nodes(panels, gauss_counts(panels, cover, accuracy))
    moments = kernels.wave_moments(k, rule.mu, unknowns, start, point, weights).swapaxes(0, 1)
    velocity = solution.velocity
    cosine, sine = (rule.weights * (velocity @ part[:, k.size :]) for part in moments)
    pole_cosine, pole_sine = (
        (rule.pole * (velocity * part[:, : k.size].T).sum(axis=1))[:, None] for part in moments
    )
    for chunk in np.array_split(targets, 1 + 6 * targets.size * moments.shape[2] // _CHUNK):
        of_cosine, of_sine = _standing_waves(rule.mu, chunk)
        at_cosine, at_sine = _standing_waves(k, chunk)
        parts.append(
            cosine @ of_cosine + sine @ of_sine + pole_cosine * at_cosine + pole_sine * at_sine
        )
    return np.concatenate(parts, axis=2)


def _standing_waves(mu: Real, targets: Complex) -> tuple[Real, Real]:
    """Return the flows whose stream functions are cos(mu x) and sin(mu x) at the surface."""
    mu = mu[:, None]
    even, odd = progressive_mode(mu, 1.0 - targets.imag) / np.tanh(mu)
    cos, sin = np.cos(mu * targets.real), np.sin(mu * targets.real)
    return (
        np.stack((even * sin, mu * even * cos, mu * odd * sin)),
        np.stack((-even * cos, mu * even * sin, -mu * odd * cos)),
    )
