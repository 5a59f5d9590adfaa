"""Every solver takes the same hook, and returns the same kind of report."""

import threading
import time
from dataclasses import dataclass, field

import pytest

import coastwaves as cw
from coastwaves.core.report import Report
from coastwaves.core.sampling import Sampling
from coastwaves.study.execution import cores
from coastwaves.study.execution.parallel import run_cases
from coastwaves.study.models import MODELS
from tests.study.jobs import case_of

RIDGE, WAVES = cw.Profile([0, 1, 2], [0.5, 0.45, 0.5]), cw.Waves(2.0, 0.001)
SEA = cw.Spectrum.jonswap(0.01, 2, frequencies=4)
JOBS = [(name, WAVES, {}) for name in MODELS] + [("mse", WAVES, {"method": "integral"})]
JOBS += [(name, SEA, {}) for name in ("mmse", "mse_2d", "mq_refraction")]


def cancel(done):
    raise KeyboardInterrupt


@pytest.mark.parametrize(("model", "waves", "options"), JOBS)
def test_a_solver_tells_its_progress_and_can_be_cancelled(model, waves, options):
    case, told = case_of(RIDGE, waves, model, Sampling([1.0]), options), []
    assert isinstance(case.run(told.append), Report)
    assert told and min(told) >= 0 and max(told) <= 1
    with pytest.raises(KeyboardInterrupt):
        case.run(cancel)


def test_a_cancelled_run_of_the_tank_keeps_what_it_had():
    wave = cw.tank.SolitaryWave(0.2, 1.0, 10.0)
    result = cw.tank.run(cw.Profile([0, 20], [1, 1]), 5, initial=wave, progress=cancel)
    assert result.attrs["stop_reason"] == "interrupted" and 0 < result.time[-1] < 1


@dataclass
class Endless:
    """In the caller's thread, it is interrupted once another thread has a case as well."""

    started: threading.Event = field(default_factory=threading.Event)
    stopped: threading.Event = field(default_factory=threading.Event)
    caller: int = field(default_factory=threading.get_ident)
    kind: str = "endless"

    def run(self, progress):
        if threading.get_ident() == self.caller:
            self.started.wait(30)
            raise KeyboardInterrupt
        self.started.set()
        try:
            while True:
                progress(0.5)
                time.sleep(0.01)
        finally:
            self.stopped.set()


def test_an_interrupt_also_ends_the_cases_in_other_threads(monkeypatch):
    monkeypatch.setattr(cores, "core_count", lambda: 2)
    monkeypatch.setattr(cores, "_may_fork", lambda: False)
    case = Endless()
    with pytest.raises(KeyboardInterrupt):
        run_cases([case, case])
    assert case.stopped.wait(30)
