"""Cases for the tests of parallel runs, importable by worker processes."""

import os
import signal
import threading
import time
from dataclasses import dataclass
from pathlib import Path

import coastwaves as cw
from coastwaves.core.problem import Problem
from coastwaves.core.progress import silent
from coastwaves.core.report import Report
from coastwaves.core.sampling import Sampling
from coastwaves.study.solve import Case
from coastwaves.study.theory import model_of


def case_of(bed, waves, model, where, keywords):
    return Case.checked(
        Problem(bed, waves, where).with_physics(keywords), model_of(model), keywords
    )


def ramp(length, **keywords):
    return case_of(cw.beds.booij(length), cw.Waves([1.5, 2.0]), "mse", Sampling([0.1]), keywords)


@dataclass(frozen=True)
class Nap:
    """Sleeps, and tells which process and thread did. `fatal` kills any process but `home`."""

    seconds: float
    home: int = 0
    fatal: bool = False
    kind: str = "nap"

    def run(self, progress=silent):
        if self.fatal and os.getpid() != self.home:
            os.kill(os.getpid(), signal.SIGKILL)
        time.sleep(self.seconds)
        report = Report("nap", None)
        report.attrs |= {"process": os.getpid(), "thread": threading.get_ident()}
        return report


@dataclass(frozen=True)
class Doomed:
    """A real case that kills its own process the first time, leaving `mark` behind."""

    case: Case
    mark: str

    def __getattr__(self, name):
        if name not in ("problem", "model", "given", "kind"):
            raise AttributeError(name)
        return getattr(self.case, name)

    def run(self, progress=silent):
        if not Path(self.mark).exists():
            Path(self.mark).write_text(str(os.getpid()))
            os.kill(os.getpid(), signal.SIGKILL)
        return self.case.run()


@dataclass(frozen=True)
class Flume:
    """A short run of the tank."""

    duration: float
    kind: str = "tank"
    problem = Problem(cw.Profile([0, 12], [1, 1]), cw.Waves(1.0))  # these three name it in a store
    model = model_of("nonlinear")
    given = property(vars)

    def run(self, progress=silent):
        wave = cw.tank.SolitaryWave(0.3, 1.0, 6.0)
        return Report.of(cw.tank.run(self.problem.bed, self.duration, initial=wave, snapshots=2))
