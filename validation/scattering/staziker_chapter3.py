"""Staziker (1995), chapters 2 and 3: Chamberlain's method and Eckart's equation."""

from pathlib import Path

import numpy as np

import coastwaves as cw
from coastwaves.core.dispersion import progressive_root
from coastwaves.plot.style import figure, theory_style
from coastwaves.scattering.depth_averaged.chamberlain.equation import (
    Equation,
    IntervalMesh,
    NormalForm,
    resolve,
)
from coastwaves.scattering.depth_averaged.chamberlain.variational import sweep
from coastwaves.scattering.depth_averaged.theories import coefficients
from validation.harness import Check, save_figure
from validation.scattering.helpers.reference import TABLES
from validation.scattering.helpers.staziker import SOURCE, WAVES, printed, stated

QUICK = True
LENGTHS = np.sqrt(0.6) * np.arange(1, 171) / 20
CHEAP = 1e-4  # two significant figures of the smallest |R|


def talud(theory: str, tolerance: float) -> tuple[np.ndarray, int]:
    """|R| over the talud's lengths with shared trial functions, and how many made their own."""
    rule = NormalForm(theory, conservative=False)
    edges = resolve(cw.beds.booij(LENGTHS[-1]), rule, [(1.0, 0.0)], 1e-11).edges

    def equation_at(i: int) -> Equation:
        return Equation(IntervalMesh(cw.beds.booij(LENGTHS[i]), edges), rule, 1.0, 0.0)

    modulus, fresh = np.empty(LENGTHS.size), 0
    for i, _, solution in sweep(equation_at, LENGTHS.size, tolerance):
        modulus[i], fresh = abs(solution.reflection), fresh + bool(solution.trials)
    return modulus, fresh


def stepped(theory: str) -> np.ndarray:
    options = {"matching": "classical"} if theory == "mse" else {}
    results = (
        cw.solve(cw.beds.booij(a), WAVES, theory, tolerance=1e-10, **options) for a in LENGTHS
    )
    return np.array([result.reflection.item() for result in results])


def taluds(figures: Path) -> list[Check]:
    checks = []
    fig, (reused, theories) = figure(2, 1, size=(7.5, 7), sharex=True)
    for theory, count, where in (
        ("mse", 18, "Figures 3.1, 3.2, 3.5 and 3.7"),
        ("eckart", 19, "Figure 3.5"),
        ("eckart_improved", None, "Figure 3.8"),
    ):
        (exact, _), (cheap, fresh), other = (
            talud(theory, 1e-8),
            talud(theory, CHEAP),
            stepped(theory),
        )
        theories.plot(LENGTHS, exact, label=theory, **theory_style(theory))
        if theory == "mse":
            reused.plot(LENGTHS, exact, label="mse, to 1e-8", **theory_style(theory))
            reused.plot(LENGTHS, cheap, ".k", ms=3, label=f"to {CHEAP:g}, reusing trial functions")
        name = f"Talud, {theory}"
        checks += [
            stated(
                f"{name}: integral against stepping", 0.0, abs(exact - other).max(), where, 1e-8
            ),
            stated(f"{name}: error with reuse", 0.0, abs(cheap - other).max(), where, CHEAP),
        ]
        if count:
            checks.append(solutions(name, count, fresh, LENGTHS.size))
    reused.set(ylabel="|R|", title=f"Figures 3.1, 3.2 and 3.7 of {SOURCE}, recomputed")
    theories.set(xlabel="length of the talud, $W_s$", ylabel="|R|", title="Figures 3.5 and 3.8")
    for ax in (reused, theories):
        ax.set(xlim=(0, LENGTHS[-1]), ylim=(0, None))
        ax.legend()
    save_figure(fig, figures, "figures-3-1-to-3-8")
    return checks


def solutions(name: str, his: int, ours: int, total: int) -> Check:
    case = f"{name}: cases of {total} that need new trial functions"
    return Check(case, "published", f"{SOURCE}, section 3.3.2", his, ours, None)


def trench(figures: Path) -> list[Check]:
    alpha = np.arange(1, 201) / 20
    bed = cw.Profile.from_function(lambda x: 1 + x * (1 - x**2), 0, 1)
    waves = cw.Waves(2 * np.pi / alpha, gravity=1.0)
    exact = cw.solve(bed, waves, "shallow_water", tolerance=1e-10).reflection
    cheap = cw.solve(bed, waves, "shallow_water", method="integral", tolerance=CHEAP)
    fig, ax = figure()
    ax.plot(alpha, exact, label="shallow_water", **theory_style("shallow_water"))
    ax.plot(alpha, cheap.reflection, ".k", ms=3, label=f"to {CHEAP:g}, reusing trial functions")
    ax.set(xlabel=r"$\alpha_0$", ylabel="|R|", xlim=(0, 10), ylim=(0, None))
    ax.set_title(f"Figure 3.6 of {SOURCE}, recomputed")
    ax.legend()
    save_figure(fig, figures, "figure-3-6")
    name, error = "Trench, shallow_water", float(abs(cheap.reflection - exact).max())
    outside = np.maximum(cheap.reflection_lower_bound - exact, exact - cheap.reflection_upper_bound)
    return [
        stated(f"{name}: error with reuse", 0.0, error, "Figure 3.6", CHEAP),
        stated(
            f"{name}: excess over the bounds",
            0.0,
            max(float(outside.max()), 0.0),
            "eq. 2.48",
            1e-10,
        ),
        solutions(name, 19, int((cheap.trial_functions > 0).sum()), alpha.size),
    ]


def wavenumbers() -> list[Check]:
    nu_h = np.geomspace(1e-3, 30, 2000)
    kh = progressive_root(nu_h)
    eckart, improved = (
        abs(coefficients(t, nu_h, 1.0).k - kh) for t in ("eckart", "eckart_improved")
    )
    rows = np.array(TABLES["roots"]["rows"])
    alpha, tau, H = rows[:, :3].T
    wave = 2 * np.pi / (alpha * np.sqrt(tau)), tau * H
    roots = np.column_stack((cw.wavenumber(*wave, 1.0), cw.evanescent_wavenumbers(*wave, 4, 1.0)))
    error = float(np.abs(roots / rows[:, 3:] - 1).max())
    return [
        printed(
            "Eckart's wavenumber: largest error, %", 5.0, 100 * max(eckart / kh), 0, "eq. 3.21"
        ),
        printed("Improved wavenumber: largest error in kh", 0.0004, max(improved), 4, "eq. 3.23"),
        stated("Improved wavenumber: largest error, %", 0.04, 100 * max(improved / kh), "eq. 3.23"),
        stated("Dispersion roots of the examples: relative error", 0.0, error, "chapter 4", 5e-6),
    ]


def run(figures: Path) -> list[Check]:
    return taluds(figures) + trench(figures) + wavenumbers()
