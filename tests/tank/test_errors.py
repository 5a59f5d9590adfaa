"""Mistakes are named before the first step."""

import pytest

import coastwaves as cw
from coastwaves import tank
from coastwaves.tank.potential.simulation import Simulation

FLAT, BEACH = cw.Profile([0, 30], [1, 1]), cw.Profile([0, 20, 28], [1, 1, -1])
WAVE = tank.SolitaryWave(0.2, 1.0, 10.0)
SINE = tank.SineWave(0.1, 1.0, 7.0)
PISTON = tank.SolitaryPiston(0.3)


@pytest.fixture(autouse=True)
def no_steps(monkeypatch):
    monkeypatch.setattr(Simulation, "step", lambda *_: pytest.fail("the run began"))


@pytest.mark.parametrize(
    ("bed", "options", "words"),
    [
        (FLAT, {"wavemaker": tank.SolitaryPiston(0.9)}, "too high.*at most 0.78"),
        (FLAT, {"wavemaker": tank.SinePaddle(0.5, 1.0)}, "too high"),
        (FLAT, {"wavemaker": tank.CnoidalPiston(0.9, 8.0)}, "too high"),
        (FLAT, {"wavemaker": tank.Sources(5.0, 0.9)}, "too high"),
        (FLAT, {"wavemaker": tank.CnoidalPiston(0.1, 1.0)}, "SinePaddle"),
        (FLAT, {"wavemaker": tank.SinePaddle(0.3, 20.0, 0, "flap", 1.0)}, "flap would swing"),
        (BEACH, {"initial": WAVE, "gauges": [25.0]}, "x = 25 m is on land.*shoreline is at 24"),
        (FLAT, {"initial": WAVE, "gauges": [31.0]}, "outside the tank"),
        (FLAT, {"initial": WAVE, "probes": [(3.0, -1.5)]}, "under the bed"),
        (cw.Profile([0, 0.5, 9], [1, 1, -1]), {"wavemaker": PISTON}, "paddle.*hit the slope"),
        (FLAT, {"wavemaker": PISTON, "gauges": [0.2]}, "past the gauge"),
        (FLAT, {"initial": WAVE, "time_step": 1.0}, "time_step is 1 s, which is unstable"),
        (FLAT, {"initial": WAVE, "time_step": 0.15, "scheme": "taylor"}, "unstable"),
        (FLAT, {"initial": WAVE, "scheme": "rk5"}, "rk4"),
        (FLAT, {"initial": WAVE, "gravity": 1.0}, "gravity is 1 for the run but 9.81"),
        (FLAT, {"initial": WAVE, "resolution": 0.1}, "resolution"),
        (FLAT, {"initial": WAVE, "snapshots": [6.0]}, "snapshots"),
        (FLAT, {"initial": WAVE, "interval": 1e-12}, "interval"),
        (FLAT, {"initial": WAVE, "checkpoint": "no/such/folder/run.npz"}, "folder"),
        (FLAT, {}, "would stay still"),
        (FLAT, {"initial": PISTON}, "initial is a SolitaryPiston"),
        (FLAT, {"initial": tank.SolitaryWave(0.2, 2.0, 10.0)}, "made for a depth of 2"),
        (FLAT, {"initial": tank.SolitaryWave(0.2, 1.0, -5.0)}, "crest is -5"),
        (FLAT, {"initial": SINE}, "periodic=True"),
        (FLAT, {"initial": SINE, "periodic": True}, "whole multiple"),
        (BEACH, {"initial": WAVE, "periodic": True}, "periodic tank"),
        (BEACH, {"initial": WAVE, "absorber": True}, "wet end"),
        (cw.Profile([0, 20, 20, 20, 30], [1, 1, 0.5, 1, 1]), {"initial": WAVE}, "too thin"),
        (cw.Profile([0, 1e9], [1, 1]), {"initial": WAVE}, "Shorten the bed"),
    ],
)
def test_a_run_is_refused(bed, options, words):
    with pytest.raises(cw.InputError, match=words):
        tank.run(bed, 5.0, **options)


@pytest.mark.parametrize(
    ("kind", "arguments", "words"),
    [
        (tank.SolitaryWave, (0.8, 1.0), "too high"),
        (tank.SolitaryWave, (-0.1, 1.0), "height"),
        (tank.StreamFunctionWave, (0.9, 1.0, 3.0), "too high"),
        (tank.StreamFunctionWave, (0.1, 1.0), "one of period and length"),
        (tank.SinePaddle, ([0.1, 0.2], [1, 2, 3]), "height has 2 values"),
        (tank.RecordedPaddle, (range(9), [0] * 9), "never changes"),
        (tank.SpectrumPaddle, ([1, 2], 0), "give a Spectrum"),
        (tank.InitialSurface, ([0, 2, 1, 3], [0] * 4), "each larger"),
        (tank.Absorber, ("left",), "shore"),
    ],
)
def test_a_wave_is_refused(kind, arguments, words):
    with pytest.raises(cw.InputError, match=words):
        kind(*arguments)
