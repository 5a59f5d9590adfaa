"""A depth-averaged theory as Chamberlain's integral equation (Staziker 1995, sections 2.5, 2.6).

Lengths are in units of the bed's length. With ζ = η √(A / A₀) each theory takes the normal form
ζ″ + κ² ζ = ρ ζ, in which κ is any constant: here the root mean square of the cross-shore
wavenumber, which keeps ρ small and treats both ends alike. A change of slope inside the bed puts
a point mass into ρ. The integral equation is

    ζ = c₁ f₁ + c₂ f₂ + L ρ ζ,    L = sin(κ |x − t|) / 2κ,

with f₁ and f₂ a cosine and a sine about the bed's middle.
"""

from dataclasses import dataclass
from functools import cache

import numpy as np
from numpy.polynomial import legendre

from coastwaves.core import Profile
from coastwaves.core.checks import require_memory
from coastwaves.numerics import quadrature
from coastwaves.numerics.piecewise import subdivide
from coastwaves.scattering.depth_averaged.theories import coefficients

NODES = 10
"""Gauss nodes on an interval. Each interval also has a node at its start, for a point mass."""

_STEP = 0.02  # of the central differences in log depth
_OFFSETS = np.arange(-4, 5)
_FIRST = np.array([3, -32, 168, -672, 0, 672, -168, 32, -3]) / (840 * _STEP)
_SECOND = np.array([-9, 128, -1008, 8064, -14350, 8064, -1008, 128, -9]) / (5040 * _STEP**2)
_MOST_PASSES = 16


@dataclass(frozen=True)
class NormalForm:
    """A depth-averaged theory, and whether its flux at a change of slope holds the term in B."""

    name: str
    conservative: bool

    def terms(self, nu: float, h: np.ndarray) -> tuple[np.ndarray, ...]:
        """Return k, A, and the factors of h″ in ρ, of h′² in ρ, and of a jump of h′ in ζ′ / ζ."""
        k, A, B, C = coefficients(self.name, nu, h[..., None] * np.exp(_STEP * _OFFSETS))
        log = np.log(A / A[..., 4:5])
        first, second, B_h = log @ _FIRST / 2, log @ _SECOND / 2, B @ _FIRST / h
        k, A, B, C = k[..., 4], A[..., 4], B[..., 4], C[..., 4]
        bend = first / h - B / A
        steep = (second + first**2 - first) / h**2 + (C - B_h) / A
        corner = first / h
        if self.conservative and self.name in ("mse", "mmse"):
            corner = corner - coefficients("mmse", nu, h).B / A
        return k, A, bend, steep, corner


class IntervalMesh:
    """Intervals on a bed without steps, and the bed's shape at their ends and nodes."""

    def __init__(self, bed: Profile, edges: np.ndarray) -> None:
        self.bed, self.edges = bed, edges
        self.length = float(bed.x[-1] - bed.x[0])
        x = bed.x[0] + self.length * edges
        curve = bed._curve
        piece = curve.locate((x[1:] + x[:-1]) / 2)[:, None]
        at = np.column_stack((x[:-1], quadrature.panels(x, NODES)[0], x[1:]))
        self.depth = curve.on_piece(piece, at) / self.length
        self.slope = curve.on_piece(piece, at, 1)
        self.curvature = curve.on_piece(piece, at, 2) * self.length

    def divided(self, counts: np.ndarray) -> "IntervalMesh":
        """Return the mesh with each interval cut into equal parts."""
        require_memory(
            2e4 * counts.sum(),
            f"method='integral' on {counts.sum():.3g} intervals",
            "Check the units of the periods, or leave method out.",
        )
        owner, fraction = subdivide(counts.astype(int))
        edges = self.edges[owner] + fraction * np.diff(self.edges)[owner]
        return IntervalMesh(self.bed, np.append(edges, 1.0))


class Equation:
    """The equation for one wave: ν = ω²/g in 1/m, and the sine of its angle offshore.

    `mass` is ρ times the quadrature's weight at each node, and `free` holds f₁ and f₂ there.
    `roughness` is each interval's share of the error that the quadrature leaves in R and T.
    """

    def __init__(self, mesh: IntervalMesh, theory: NormalForm, nu: float, sine: float) -> None:
        self.edges, self._theory, self._nu = mesh.edges, theory, nu * mesh.length
        k, A, bend, steep, corner = theory.terms(self._nu, mesh.depth)
        self.alongshore = k[0, 0] * sine
        square = k**2 - self.alongshore**2
        x, weight = quadrature.panels(mesh.edges, NODES)
        self.kappa = np.sqrt(max((weight * square[:, 1:-1]).sum(), 1e-4))
        self.wronskian = max(self.kappa, 2.0)
        rho = (self.kappa**2 - square + bend * mesh.curvature + steep * mesh.slope**2)[:, 1:-1]
        turn = np.append(0.0, mesh.slope[1:, 0] - mesh.slope[:-1, -1])
        self.mass = np.column_stack((turn * corner[:, 0], weight * rho)).ravel()
        self.free = self.waves(np.column_stack((mesh.edges[:-1], x)).ravel())[0]
        ends = (0, -1), (0, -1)
        self.wavenumbers = np.sqrt(square[ends] + 0j)
        self.jumps, self.A = (corner * mesh.slope)[ends], A[ends]
        widths = np.diff(mesh.edges)
        tail = np.abs(rho @ _rules()[0][-2:].T).sum(axis=1)
        noise = 1e-11 * (np.abs(rho) + k[:, 1:-1] ** 2 + (mesh.slope / mesh.depth)[:, 1:-1] ** 2)
        tail = np.maximum(tail - noise.max(axis=1), 0.0)
        self.roughness = 0.05 * tail * widths / self.wavenumbers[0].real
        self.phase = np.maximum(k.max(axis=1), self.kappa) * widths

    def waves(self, x: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        """Return f₁ and f₂ at x along a last axis, and their derivatives."""
        cos, sin = np.cos(self.kappa * (x - 0.5)), np.sin(self.kappa * (x - 0.5))
        return (
            np.stack((cos, self.wronskian / self.kappa * sin), axis=-1),
            np.stack((-self.kappa * sin, self.wronskian * cos), axis=-1),
        )

    def integrate(self, loads: np.ndarray) -> np.ndarray:
        """Return L at the nodes, for columns of values already multiplied by `mass`."""
        moments = (self.free[:, :, None] * loads[:, None]).reshape(-1, NODES + 1, 2 * len(loads.T))
        totals = moments.sum(axis=1, keepdims=True)
        running = np.cumsum(totals, axis=0)
        sided = _rules()[1] @ moments + (2 * running - totals - running[-1])
        sided = sided.reshape(len(loads), 2, -1)
        f1, f2 = self.free.T[:, :, None] / (2 * self.wronskian)
        return f2 * sided[:, 0] - f1 * sided[:, 1]

    def elevation(
        self, c: np.ndarray, load: np.ndarray, x: np.ndarray, depth: np.ndarray, slope: np.ndarray
    ) -> tuple[np.ndarray, np.ndarray]:
        """Return η and its derivative at points on the bed, from c and `mass` times ζ."""
        moments = (self.free * load[:, None]).reshape(-1, NODES + 1, 2)
        totals = moments.sum(axis=1)
        own = (np.searchsorted(self.edges, x, side="right") - 1).clip(0, len(totals) - 1)
        t = 2 * (x - self.edges[own]) / np.diff(self.edges)[own] - 1
        passed = np.column_stack((np.ones(x.size), _partial_weights(t)))
        before = (np.cumsum(totals, axis=0) - totals)[own]
        sided = 2 * (before + np.einsum("pn,pnj->pj", passed, moments[own])) - totals.sum(axis=0)
        local = c + sided[:, ::-1] * [-1, 1] / (2 * self.wronskian)
        zeta, gradient = ((part * local).sum(axis=1) for part in self.waves(x))
        _, A, _, _, spread = NormalForm(self._theory.name, False).terms(self._nu, depth)
        scale = np.sqrt(self.A[0] / A)
        return scale * zeta, scale * (gradient - spread * slope * zeta)


def resolve(
    bed: Profile, theory: NormalForm, waves: list[tuple[float, float]], accuracy: float
) -> IntervalMesh:
    """Return a mesh on which the quadrature meets `accuracy` for each (ν, sine) given."""
    mesh = IntervalMesh(bed, np.unique((bed._curve.edges - bed.x[0]) / (bed.x[-1] - bed.x[0])))
    longest = 1.5 * min(1.0, (accuracy / 1e-9) ** 0.1)
    for _ in range(_MOST_PASSES):
        counts = np.ceil(np.ptp(np.log(mesh.depth), axis=1) / 2.0).clip(1, 2)
        for nu, sine in waves:
            equation = Equation(mesh, theory, nu, sine)
            counts = np.maximum(counts, np.ceil(equation.phase / longest))
            if (rough := equation.roughness).sum() > accuracy:
                counts = np.maximum(counts, 2 * (rough > rough.mean() / 2))
        counts[np.diff(mesh.edges) < 1e-10] = 1
        if counts.max() == 1 or counts.size > 50_000:
            break
        mesh = mesh.divided(counts)
    return mesh


@cache
def _rules() -> tuple[np.ndarray, np.ndarray]:
    """Return the matrices from values to Legendre series, and of sgn(x − t) in one interval."""
    t = quadrature.centred_gauss(NODES)[0]
    sign = np.zeros((NODES + 1, NODES + 1))
    sign[1:, 0], sign[0, 1:], sign[1:, 1:] = 1.0, -1.0, 2 * _partial_weights(t) - 1
    return quadrature.to_legendre(NODES), sign


def _partial_weights(t: np.ndarray) -> np.ndarray:
    """Return the share of each node's weight in an integral from −1 to t."""
    return legendre.legvander(t, NODES) @ _antiderivatives()


@cache
def _antiderivatives() -> np.ndarray:
    weights = quadrature.centred_gauss(NODES)[1]
    return legendre.legint(quadrature.to_legendre(NODES) / weights, lbnd=-1)
