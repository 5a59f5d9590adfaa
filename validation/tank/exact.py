"""The tank against exact waves"""

import numpy as np

import coastwaves as cw
from validation.harness import Check
from validation.tank.helpers.cases import REFERENCE, absorber_reflection, steady_error

QUICK = False


def run(figures):
    rows = []
    for entry in REFERENCE["solitary"]:
        wave = cw.tank.SolitaryWave(entry["height"], 1.0, gravity=1.0)
        error = max(abs(getattr(wave, name) - value) for name, value in entry.items())
        case = f"Solitary wave of {wave.height:g} depths: celerity, and the worst integral"
        limit = 1e-7 if wave.height <= 0.7 else 1e-5
        source = "Babenko's equation, solved independently"
        rows.append(
            Check(case, "published", source, entry["celerity"], wave.celerity, limit, error)
        )

    wave = cw.tank.SolitaryWave(0.5, 1.0, 15.0, 1.0)
    result = cw.tank.run(cw.Profile([0, 80], [1, 1]), 50 / wave.celerity, initial=wave)
    energy = wave.kinetic_energy + wave.potential_energy
    for name, exact in (("crest_height", 0.5), ("volume", wave.volume), ("energy", energy)):
        case = f"Solitary wave of 0.5 depths over 50 depths: {name.replace('_', ' ')}, relative"
        error = float(abs(result[name] / exact - 1).max())
        rows.append(
            Check(case, "exact", "steady wave", exact, float(result[name][-1]), 1e-4, error)
        )

    steady = cw.tank.StreamFunctionWave(0.4, 1.0, 8.0, gravity=1.0)
    bed = cw.Profile([0, steady.length], [1, 1])
    result = cw.tank.run(bed, 80.0, initial=steady, periodic=True, gauges=[1.0])
    error = float(abs(result.elevation[:, 0] - steady.elevation(1.0, result.time.values)).max())
    case = "Stream-function wave of 0.4 depths over ten periods: error over height"
    rows.append(Check(case, "exact", "Rienecker and Fenton (1981)", 0.0, error / 0.4, 1e-3))

    for kh in (0.5, 1.0, 2.0, 3.0):
        case = f"Absorber at kh = {kh:g}: reflection"
        rows.append(Check(case, "exact", "an endless channel", 0.0, absorber_reflection(kh), 0.02))

    scales = np.array((0.7, 1.0, 1.4, 2.0))
    for scheme, order, errors in (
        ("rk4", 4.0, [steady_error(resolution=r) for r in scales]),
        ("taylor", 2.0, [steady_error(scheme="taylor", time_step=0.06 / r) for r in scales]),
    ):
        ours = float(-np.polyfit(np.log(scales), np.log(errors), 1)[0])
        case = f"Order of convergence of the tank with {scheme}"
        rows.append(Check(case, "exact", "steady wave", order, ours, 0.2))
    return rows
