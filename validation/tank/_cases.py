"""The reference runs, and the comparison of records, as the benchmarks and the tests share them."""

import numpy as np
from scipy.interpolate import CubicSpline

import coastwaves as cw
from validation.harness import reference

REFERENCE = reference("nonlinear-tank")
RUNS = {case["name"]: case for case in REFERENCE["runs"]}
PAPER = "Grilli and Subramanya (1993)"
INDEPENDENT = "an independent Cauchy-integral tank"


def run_case(case, duration=None, **options):
    """Run one case of the reference file, in units of gravity and depth."""
    wave = dict(case["wave"])
    kind = wave.pop("kind")
    if kind == "exact solitary":
        options["initial"] = cw.tank.SolitaryWave(depth=1.0, gravity=1.0, **wave)
    else:
        maker = cw.tank.SolitaryPiston if kind == "piston solitary" else cw.tank.CnoidalPiston
        options["wavemaker"] = maker(**wave)
    options.setdefault("gauges", case.get("gauges", ()))
    bed = cw.Profile(**case["bed"])
    return cw.tank.run(bed, duration or case["duration"], gravity=1.0, **options)


def peaks(case, result):
    """Pairs of the reference's largest values and ours, by name."""
    pairs = {
        "run-up": (case["max_runup"], result.runup.max()),
        "force": (case["max_force"], result.force.sel(side="shore").max()),
    }
    for x, peak in zip(case["gauges"], case["gauge_peaks"]):
        pairs[f"crest at x = {x:g}"] = (peak, result.elevation.sel(gauge=x).max())
    return {name: (expected, float(ours)) for name, (expected, ours) in pairs.items()}


def rms(values):
    return float(np.sqrt(np.mean(np.square(values))))


def record(result, gauge):
    """One gauge's elevation as a function of time; `gauge` is its index."""
    return CubicSpline(result.time.values, result.elevation.values[:, gauge])


def time_origin(model, t, measured, shifts):
    """The shift for which `model`(t + shift) is nearest the measurements."""
    return float(shifts[np.argmin([rms(model(t + shift) - measured) for shift in shifts])])


def amplitudes(t, values, period, count=3):
    """Amplitudes of the first harmonics, by least squares."""
    turns = np.exp(2j * np.pi * np.outer(t / period, np.arange(-5, 6)))
    return 2 * np.abs(np.linalg.lstsq(turns, values.astype(complex), rcond=None)[0][6 : 6 + count])
