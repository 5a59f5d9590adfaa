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


def absorber_reflection(kh):
    period, length = 2 * np.pi / np.sqrt(kh * np.tanh(kh)), 2 * np.pi / kh
    result = cw.tank.run(
        cw.Profile([0, 3 + length / 2], [1, 1]),
        20 * period,
        wavemaker=cw.tank.SinePaddle(0.01, period),
        absorber=True,
        gauges=3 + length * np.array([0, 0.11, 0.27, 0.4]),
        gravity=1.0,
    )
    steady = result.sel(time=slice(17 * period, None))
    return float(cw.tank.separate(steady, period=period).reflection)


def steady_error(**options):
    """How far a steady wave of 0.2 depths is from its exact surface a period later, over H."""
    wave = cw.tank.StreamFunctionWave(0.2, 1.0, 8.0, gravity=1.0)
    bed = cw.Profile([0, wave.length], [1, 1])
    result = cw.tank.run(bed, 8.0, initial=wave, periodic=True, snapshots=1, **options)
    return float(np.abs(result.surface_z - wave.elevation(result.surface_x)).max()) / 0.2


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
