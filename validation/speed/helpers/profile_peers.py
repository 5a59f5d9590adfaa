"""What a competent user would write with scipy and scikit-fem. Each returns (R, T)."""

import math

import numpy as np
import skfem
from scipy.integrate import solve_ivp
from scipy.sparse.linalg import spsolve
from skfem.models.poisson import laplace as stiffness
from skfem.models.poisson import mass


def local_wave(nu, h):
    """k and c c_g / g, in plain floats."""
    y = nu * h
    kh = y / math.sqrt(math.tanh(y))
    for _ in range(3):
        t = math.tanh(kh)
        kh -= (kh * t - y) / (t + kh * (1 - t * t))
    t = y / kh
    return kh / h, h * (t + kh * (1 - t * t)) / (2 * kh)


def mild_slope(x, depth, period, tolerance):
    """The classical mild-slope equation by DOP853, from shore to sea, segment by segment."""
    nu = (2 * math.pi / period) ** 2 / 9.81
    k, u = local_wave(nu, depth[-1])
    state = [1 + 0j, 1j * k * u]
    for i in range(len(x) - 2, -1, -1):
        slope = (depth[i + 1] - depth[i]) / (x[i + 1] - x[i])

        def rates(at, y, i=i, slope=slope):
            k, u = local_wave(nu, depth[i] + slope * (at - x[i]))
            return [y[1] / u, -k * k * u * y[0]]

        first = min(x[i + 1] - x[i], 1 / k)
        path = solve_ivp(
            rates,
            (x[i + 1], x[i]),
            state,
            "DOP853",
            rtol=tolerance,
            atol=tolerance / 100,
            first_step=first,
        )
        state = path.y[:, -1]
    k, u = local_wave(nu, depth[0])
    incident = (state[0] + state[1] / (1j * k * u)) / 2
    return state[0] / incident - 1, 1 / incident


def laplace(length, period, layers):
    """Booij's ramp by quadratic triangles, graded toward the bed and the corners.

    The ends stand 1.3 depths from the ramp, where the decaying modes no longer matter.
    """
    nu, depths = (2 * math.pi / period) ** 2 / 9.81, (0.6, 0.2)
    (k0, u0), (k1, u1) = (local_wave(nu, h) for h in depths)
    t = np.linspace(0, 1, layers + 1)
    along = np.linspace(0, 1, math.ceil(layers * (1.5 + 1.2 * length)) + 1)
    near = min(0.9, 0.9 / length)
    ramp = length * (along - near * np.sin(2 * np.pi * along) / (2 * np.pi))
    x = np.r_[-0.78 * t[:0:-1] ** 1.5, ramp, length + 0.26 * t[1:] ** 2]
    grid = skfem.MeshTri.init_tensor(x, t**1.8)
    h = np.interp(grid.p[0], [0, length], depths)
    mesh = skfem.MeshTri(np.array([grid.p[0], h * (grid.p[1] - 1)]), grid.t)
    element = skfem.ElementTriP2()
    tests = (lambda p: p[1] > -1e-12, lambda p: p[0] < x[0] + 1e-12, lambda p: p[0] > x[-1] - 1e-12)
    top, sea, shore = (
        skfem.FacetBasis(mesh, element, facets=mesh.facets_satisfying(test, boundaries_only=True))
        for test in tests
    )
    ports = [
        skfem.LinearForm(
            lambda v, w, k=k, h=h: v * np.cosh(k * (w.x[1] + h)) / np.cosh(k * h)
        ).assemble(side)
        for side, k, h in zip((sea, shore), (k0, k1), depths)
    ]
    matrix = stiffness.assemble(skfem.Basis(mesh, element)) - nu * mass.assemble(top)
    matrix = matrix - 1j * k0 * mass.assemble(sea) - 1j * k1 * mass.assemble(shore)
    incident = np.exp(1j * k0 * x[0])
    phi = spsolve(matrix.tocsc(), -2j * k0 * incident * ports[0])
    return (ports[0] @ phi / u0 - incident) * incident, ports[1] @ phi / u1 * np.exp(-0.26j * k1)
