"""A run in progress: its state, and everything recorded so far."""

from dataclasses import dataclass, field

import numpy as np

from coastwaves.core.errors import InputError
from coastwaves.tank.inputs import Setup, build, first_surface
from coastwaves.tank.instruments import INDEX, Instruments
from coastwaves.tank.potential.stepping import Stepper, Stop
from coastwaves.tank.potential.surface import Surface
from coastwaves.tank.wavemakers.forcing import SourceLine

# Errors of the energy's budget that end a run, over the most energy that the tank has held. The
# filter spends energy on a coarse grid, but only an instability makes any.
_LOST, _GAINED = 0.1, 0.03


@dataclass
class History:
    """One record per step, the surfaces kept so far, and the work done by the paddle."""

    records: list[np.ndarray] = field(default_factory=list)
    surfaces: list[Surface] = field(default_factory=list)
    work: float = 0.0
    most_energy: float = 0.0


def _energy(record: np.ndarray) -> float:
    return float(record[INDEX["kinetic_energy"]] + record[INDEX["potential_energy"]])


class Simulation:
    """Steps a tank and records it. Give `saved` (surface, fitted_to, history) to restart.

    A `gauges_only` one records only its gauges and its steepest angle.
    """

    def __init__(
        self,
        setup: Setup,
        saved: tuple[Surface, Surface, History] | None = None,
        gauges_only: bool = False,
    ) -> None:
        self.setup, self.tank = setup, build(setup)
        surface, fitted_to, self.history = saved or (
            first_surface(setup, self.tank),
            None,
            History(),
        )
        self.stepper = Stepper(self.tank, surface, setup.scheme, setup.time_step, fitted_to)
        self.instruments = Instruments(setup.gauges, setup.probes @ np.array((1, 1j)), gauges_only)
        self.conservative = not self.tank.zones and not isinstance(self.tank.forcing, SourceLine)
        if saved:
            return
        if setup.time_step and setup.time_step > (limit := self.stepper.stable_step()):
            raise InputError(
                f"time_step is {setup.time_step:g} s, which is unstable: the shortest wave on this "
                f"grid grows above {limit:.3g} s. Give a smaller one, or leave it out."
            )
        self.history.records.append(self.instruments.read(self.stepper.flow))
        self.history.most_energy = _energy(self.history.records[0])

    @property
    def time(self) -> float:
        return self.stepper.surface.t

    def step(self, snapshots: np.ndarray) -> None:
        """Take one step, keeping the surface at any of the times `snapshots` that it passes.

        Nothing changes if it raises `Stop`. It assigns last, so that Ctrl-C finds a whole state.
        """
        history, start = self.history, self.time
        with np.errstate(all="ignore"):
            dense, surface, flow = self.stepper.propose()
            record = self.instruments.read(flow)
        dt, energy = surface.t - start, _energy(record)
        work = history.work + dt * (record + history.records[-1])[INDEX["power"]] / 2
        most = max(history.most_energy, work)
        geometry = self.tank.geometry
        error = energy - work - _energy(history.records[0])
        limit = _GAINED if error > 0 else _LOST
        noise = 0.01 * geometry.gravity * geometry.height**2 * geometry.offshore_depth
        if not np.isfinite(energy) or (self.conservative and abs(error) > limit * most + noise):
            raise Stop("unstable", f"the energy went wrong by over {limit:.0%}")
        low, high = snapshots.searchsorted((start, surface.t))
        kept = [dense((t - start) / dt) for t in snapshots[low:high]]
        counts = len(history.records), len(history.surfaces)
        before = self.stepper.surface, self.stepper.flow, history.work, history.most_energy
        try:
            history.records.append(record)
            history.surfaces += kept
            self.stepper.surface, self.stepper.flow = surface, flow
            history.work, history.most_energy = work, most
        except KeyboardInterrupt:
            del history.records[counts[0] :], history.surfaces[counts[1] :]
            self.stepper.surface, self.stepper.flow, history.work, history.most_energy = before
            raise

    @property
    def overturned(self) -> bool:
        return bool(self.history.records[-1][INDEX["face_angle"]] > np.pi / 2)
