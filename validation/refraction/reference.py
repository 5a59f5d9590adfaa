"""Refraction and breaking against Snell, Green, Dally and traced rays."""

import numpy as np

import coastwaves as cw
from coastwaves.plot import style
from validation.harness import Check, save_figure
from validation.refraction.helpers import ray_tracing, snell
from validation.refraction.helpers.cases import CASES, bed_of, errors, scattered, solved, waves_of

QUICK = True
WORDS = {
    "angle_deg": "largest error in angle (°)",
    "height_rel": "largest relative error in unbroken height",
    "height_rel_after_breaking": "largest relative error in height after breaking",
    "flags": "wrong flags",
}


def run(figures):
    return [*_laws(), *_cases(), *_convergence(figures)]


def _laws():
    bed, x = cw.Profile([0, 950], [20, 1]), np.linspace(0, 950, 39)
    depth = bed.depth_at(x)
    oblique = cw.solve(bed, cw.Waves(8, 0.2, 50), "mq_refraction", x=x)
    long = cw.solve(bed, cw.Waves(5000, 0.2), "mq_refraction", x=x)
    angle, height = snell.snell(8, depth, 0.2, 50)
    for case, source, exact, ours, tolerance in (
        ("Angle from 20 to 1 m (°)", "Snell's law", angle, oblique.wave_angle, 1e-8),
        ("Height from 20 to 1 m (m)", "energy flux", height, oblique.wave_height, 1e-9),
        (
            "Long wave's height (m)",
            "Green's law",
            0.2 * (20 / depth) ** 0.25,
            long.wave_height,
            1e-6,
        ),
    ):
        error = float(np.abs(ours - exact).max())
        yield Check(case, "exact", source, exact[-1], float(ours[-1]), tolerance, error)
    case = CASES["barred_beach_reforming"]
    x = np.linspace(0, 445, 179)
    exact = snell.surf_heights(bed_of(case), 8, 1.6, 20, x)
    ours = cw.solve(bed_of(case), waves_of(case), "mq_refraction", x=x).wave_height
    error = float(np.abs(ours / exact - 1).max())
    yield Check("Barred beach: relative error in height", "published", "solve_ivp", 0, error, 1e-5)


def _cases():
    for name, case in CASES.items():
        kind = "exact" if case["source"].startswith("exact") else "published"
        source, title = case["source"].partition(": ")[2], name.replace("_", " ")
        runs = [(title, solved(case), case["tolerance"])]
        spread = case.get("tolerance_on_scattered_nodes", case["tolerance"])
        if "nodes" in spread:
            box = case["bed"]["x"], case["bed"].get("y") or (0, spread["strip_width"])
            result = solved(case, nodes=scattered(spread["nodes"], *box))
            runs.append((f"{title}, scattered nodes", result, spread))
        for label, result, tolerance in runs:
            for key, error in errors(case, result).items():
                if error or key == "flags":
                    yield Check(
                        f"{label}: {WORDS[key]}", kind, source, 0, error, tolerance.get(key, 0)
                    )
        if caustic := case.get("first_caustic"):
            ours, limit = float(runs[0][1].first_caustic), caustic["tolerance_m"]
            yield Check(f"{title}: first caustic (m)", kind, source, caustic["x"], ours, limit)


def _convergence(figures):
    case, points = CASES["noda_sinusoidal_60"], scattered(500, (0, 470), (0, 100), seed=1)
    exact, counts = ray_tracing.exact(points), np.array([1000, 4000, 16_000, 64_000])
    figure, ax = style.figure()
    for label, place in {
        "lattice": lambda count: count,
        "Halton nodes": lambda count: scattered(count, (0, 470), (0, 100)),
        "random nodes": lambda count: scattered(count, (0, 470), (0, 100), seed=2),
    }.items():
        options = {"points": points, "sides": "periodic"}
        results = (
            cw.solve(bed_of(case), waves_of(case), "mq_refraction", nodes=place(n), **options)
            for n in counts
        )
        found = [snell.rms(result.wave_angle - exact) for result in results]
        ax.loglog(counts, found, "o-", label=label)
        order = -2 * np.polyfit(np.log(counts), np.log(found), 1)[0]
        yield Check(f"Order of convergence, {label}", "published", "traced rays", 2, order, 0.4)
    ax.set(xlabel="nodes", ylabel="rms error in angle (°)", title="Noda's sinusoidal bed at 60°")
    ax.legend()
    save_figure(figure, figures, "refraction_convergence")
