"""The vertical modes of a flat bed, as the element solvers use them."""

from typing import Any, NamedTuple

import numpy as np

from coastwaves.core.dispersion import (
    evanescent_roots,
    group_ratio,
    progressive_mode,
    progressive_root,
)


class FlatModes(NamedTuple):
    """The vertical modes of flat beds, orthonormal in σ = −z/h, along a last axis.

    `roots` holds kh, β₁h, β₂h, ... for each bed, and `norms` the modes' factors.
    """

    roots: np.ndarray
    norms: np.ndarray

    @classmethod
    def of(cls, nu_h: np.ndarray, count: int) -> "FlatModes":
        kh, bh = progressive_root(nu_h), evanescent_roots(nu_h, count - 1)
        first = kh / np.sqrt(group_ratio(kh) * nu_h)
        rest = (0.5 + np.sin(2 * bh) / (4 * bh)) ** -0.5
        return cls(
            *(np.concatenate([a[..., None], b], axis=-1) for a, b in ((kh, bh), (first, rest)))
        )

    def select(self, index: Any) -> "FlatModes":
        return FlatModes(self.roots[index], self.norms[index])

    def eigenvalues(self) -> np.ndarray:
        """−(kh)², (β₁h)², ..."""
        squares = self.roots**2
        squares[..., 0] *= -1
        return squares

    def values(self, sigma: np.ndarray) -> np.ndarray:
        """The modes at σ, which broadcasts against the beds."""
        f = np.cos(self.roots * (1 - sigma[..., None]))
        f[..., 0] = progressive_mode(self.roots[..., 0], sigma)[0]
        return f * self.norms

    def slopes(self, sigma: np.ndarray) -> np.ndarray:
        """Their derivatives in σ."""
        f = np.sin(self.roots * (1 - sigma[..., None]))
        f[..., 0] = -progressive_mode(self.roots[..., 0], sigma)[1]
        return f * (self.norms * self.roots)
