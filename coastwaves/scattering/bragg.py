"""Mei's (1985) reflection from a patch of ripples near Bragg resonance."""

from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from coastwaves.core import InputError, checks
from coastwaves.core.dispersion import angular_frequency, broadcast_call, group_ratio


def bragg_reflection(
    period: ArrayLike,
    *,
    count: float,
    wavelength: float,
    amplitude: float,
    depth: float,
    gravity: float = 9.81,
) -> Any:
    """The modulus of R for a patch of sinusoidal ripples, by Mei's (1985) formula.

    It holds at normal incidence, for ripples that are low beside the depth, and for waves about
    twice as long as the ripples. The keywords are those of `beds.ripples`.

    Args:
        period (number, array or DataArray): Wave period in s.
        count: Number of ripples in the patch.
        wavelength, amplitude: The ripples' length, and half their height, in m.
        depth: Mean depth in m.
        gravity: Acceleration of gravity in m/s².

    Returns:
        The modulus of the reflection coefficient, in the shape of `period`.

    >>> import coastwaves as cw
    >>> R = cw.bragg_reflection(1.3, count=10, wavelength=1.0, amplitude=0.05, depth=0.313)
    >>> round(float(R), 2)
    0.72
    """
    count, wavelength = checks.positive("count", count), checks.positive("wavelength", wavelength)
    amplitude = checks.positive("amplitude", amplitude, or_zero=True)
    depth = checks.positive("depth", depth)
    if amplitude >= depth:
        raise InputError(
            f"amplitude is {amplitude:g} m, so the ripples reach the surface; give less than "
            f"depth = {depth:g} m."
        )
    k = np.pi / wavelength
    kh = k * depth

    def modulus(T: np.ndarray, _: np.ndarray, g: float) -> np.ndarray:
        omega, resonant = 2 * np.pi / T, angular_frequency(k, depth, g)
        crossing = count * wavelength * k / (resonant * group_ratio(kh))  # L / c_g
        cutoff = -crossing * resonant * k * amplitude * np.exp(-2 * kh) / np.expm1(-4 * kh)
        QL = np.sqrt(np.minimum(cutoff**2 - (crossing * (omega - resonant)) ** 2, 1e4) + 0j)
        ratio = cutoff * np.abs(np.sinc(1j * QL / np.pi))  # |R| / |T| = Ω₀ |sinh QL| / |Q c_g|
        return ratio / np.hypot(1.0, ratio)

    return broadcast_call(modulus, "reflection", "1", period, depth, gravity)
