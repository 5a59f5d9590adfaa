"""Staziker (1995), chapter 5: the tables for a hump."""

from pathlib import Path

import numpy as np

import coastwaves as cw
from coastwaves.plot.style import figure, theory_style
from coastwaves.scattering.hump.shape import Hump
from coastwaves.scattering.hump.truncated import SineSeries
from validation.harness import Check, save_figure
from validation.scattering.helpers.reference import ROWS, bed, waves
from validation.scattering.helpers.staziker import PRINTED, SOURCE, coefficient, printed, solve

QUICK = True
HUMP = bed("example5.1")
WAVE = cw.Waves(5 * np.pi / np.sqrt(9.81))
HIS_QUADRATURE = 5e-6  # as for Table 5.2: his sixth decimal drifts as the kernel gains terms
K = float(cw.wavenumber(WAVE.period, 1.0))


def reference_rows() -> list[Check]:
    checks = []
    for row in ROWS:
        if row["model"].startswith("hump") or row["name"].endswith("table5.4"):
            result = cw.solve(bed(row["bed"]), waves(row), row["model"], **row["options"])
            for key, name in (("R", "reflection"), ("T", "transmission")):
                if row[key]:
                    values = complex(*row[key]), coefficient(result, name), row["tolerance"]
                    checks.append(
                        Check(f"{row['name']}: {key}", "published", row["source"], *values)
                    )
    return checks


def example_5_1() -> list[Check]:
    checks, where = [], "Example 5.1"
    for label, (modulus, bound) in PRINTED["example5.1"].items():
        options = (
            {} if label == "hump_progressive" else {"method": "integral", "trial_functions": 3}
        )
        result = solve(HUMP, label, WAVE, tolerance=1e-10, **options)
        checks.append(
            printed(f"{where}, {label}: modulus of R", modulus, result.reflection.item(), 4, where)
        )
        if options:
            ours = (result.reflection_upper_bound - result.reflection).item()
            case = f"{where}, {label}: bound with 3 trial functions"
            checks.append(Check(case, "published", f"{SOURCE}, {where}", bound, ours, None))
    return checks


def truncations() -> list[Check]:
    hump, checks = Hump(HUMP, "hump_integral"), []
    for terms, *values in PRINTED["table5.1"]:
        norms = []
        for count in (terms - 1, terms):
            series = SineSeries(hump, K, count, 3)
            applied = series.operator(K).real / hump.length
            norms.append(np.sqrt(np.tensordot(series.weight, applied**2) / hump.length))
        ours = np.array(norms)[:, ::2].T.ravel()
        case, error = f"Norms of the kernel on sines, {terms} terms", np.abs(ours - values).max()
        source = f"{SOURCE}, Table 5.1"
        checks.append(
            Check(case, "published", source, values[1], float(ours[1]), HIS_QUADRATURE, error)
        )
    for terms, modulus, residual in PRINTED["table5.3"]:
        _, R, _, norm = SineSeries(hump, K, 40, terms).solve(K)
        checks.append(
            printed(f"{terms} sines: modulus of R", modulus, float(abs(R)), 3, "Table 5.3")
        )
        checks.append(printed(f"{terms} sines: residual", residual, float(norm), 4, "Table 5.3"))
    result = cw.solve(HUMP.reversed(), WAVE, "hump_integral", kernel_terms=40, sine_terms=10)
    shift, where = np.exp(-1j * K * hump.length), "Example 5.3"
    R2, T = coefficient(result) * shift**2, coefficient(result, "transmission") * shift
    return [
        *checks,
        printed(f"{where}: R from the right", PRINTED["example5.3"]["R2"], R2, 3, where),
        printed(f"{where}: T", PRINTED["example5.3"]["T"], T, 3, where),
    ]


def convergence(figures: Path) -> None:
    exact = coefficient(cw.solve(HUMP, WAVE, "hump_integral", tolerance=1e-10))
    hump, terms = Hump(HUMP, "hump_integral"), [5, 10, 20, 40, 80, 160]
    fig, ax = figure()
    for variant, sines in enumerate((40, 10, 4)):
        errors = [abs(SineSeries(hump, K, count, sines).solve(K)[1] - exact) for count in terms]
        ax.loglog(
            terms,
            errors,
            marker="o",
            label=f"{sines} sines",
            **theory_style("hump_integral", variant),
        )
    ax.set(
        xlabel="terms of the kernel",
        ylabel="error in R",
        title="The truncated method on Example 5.1",
    )
    ax.legend()
    save_figure(fig, figures, "truncation")


def run(figures: Path) -> list[Check]:
    convergence(figures)
    return reference_rows() + example_5_1() + truncations()
