"""Cases for the tests of parallel runs, importable by worker processes."""

import os
import signal
import threading
import time
from dataclasses import dataclass
from pathlib import Path

import xarray as xr

import coastwaves as cw
from coastwaves.core.sampling import Sampling
from coastwaves.study.solve import Case


def ramp(length, **options):
    return Case(cw.beds.booij(length), cw.Waves([1.5, 2.0]), "mse", Sampling([0.1]), options)


@dataclass(frozen=True)
class Nap:
    """Sleeps, and tells which process and thread did. `fatal` kills any process but `home`."""

    seconds: float
    home: int = 0
    fatal: bool = False
    model: str = "nap"

    def run(self):
        if self.fatal and os.getpid() != self.home:
            os.kill(os.getpid(), signal.SIGKILL)
        time.sleep(self.seconds)
        return xr.Dataset({"process": os.getpid(), "thread": str(threading.get_ident())})


@dataclass(frozen=True)
class Doomed:
    """A real case that kills its own process the first time, leaving `mark` behind."""

    case: Case
    mark: str
    model: str = "mse"

    def run(self):
        if not Path(self.mark).exists():
            Path(self.mark).write_text(str(os.getpid()))
            os.kill(os.getpid(), signal.SIGKILL)
        return self.case.run()


@dataclass(frozen=True)
class Flume:
    """A short run of the tank."""

    duration: float
    model: str = "tank"

    def run(self):
        wave = cw.tank.SolitaryWave(0.3, 1.0, 6.0)
        return cw.tank.run(cw.Profile([0, 12], [1, 1]), self.duration, initial=wave, snapshots=2)
