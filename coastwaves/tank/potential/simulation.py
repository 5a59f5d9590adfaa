"""A run in progress: its state, and everything recorded so far."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from coastwaves.core import checks
from coastwaves.tank.inputs import Setup
from coastwaves.tank.instruments import INDEX, energy_of
from coastwaves.tank.potential.flow import Flow, Tank
from coastwaves.tank.potential.readings import read_all
from coastwaves.tank.potential.stepping import State, Stop
from coastwaves.tank.potential.surface import Surface, first_grid

# Errors of the energy's budget that end a run, over the most energy that the tank has held. The
# filter spends energy on a coarse grid, but only an instability makes any.
_LOST, _GAINED = 0.1, 0.03


@dataclass
class Simulation:
    """The last `state`, one record per step, the `surfaces` kept, and the paddle's `work`."""

    state: State
    records: list[np.ndarray]
    surfaces: list[Surface]
    work: float
    most_energy: float
    read: Callable[[Flow], np.ndarray] = read_all

    @classmethod
    def start(cls, setup: Setup, read: Callable[[Flow], np.ndarray] = read_all) -> "Simulation":
        """A run at time zero, whose records are taken by `read`."""
        tank = Tank(setup)
        state = State(tank, first_grid(setup, tank.geometry))
        if setup.time_step and setup.time_step > (limit := state.stable_step()):
            raise checks.fault(
                "time_step",
                f"is {setup.time_step:g} s, which is unstable: the shortest wave on this grid "
                f"grows above {limit:.3g} s. Give a smaller one, or leave it out.",
            )
        record = read(state.flow)
        return cls(state, [record], [], 0.0, float(energy_of(record)), read)

    @property
    def time(self) -> float:
        return self.state.surface.t

    @property
    def overturned(self) -> bool:
        return bool(self.records[-1][INDEX["face_angle"]] > np.pi / 2)

    def step(self, snapshots: np.ndarray) -> None:
        """Take one step, keeping the surface at any of the times `snapshots` that it passes.

        Nothing changes if it raises `Stop`. It assigns last, so that Ctrl-C finds a whole state.
        """
        tank, start = self.state.tank, self.time
        with np.errstate(all="ignore"):
            dense, state = self.state.advance()
            record = self.read(state.flow)
        dt, energy = state.surface.t - start, float(energy_of(record))
        work = self.work + dt * (record + self.records[-1])[INDEX["power"]] / 2
        most = max(self.most_energy, work)
        error = energy - work - energy_of(self.records[0])
        limit = _GAINED if error > 0 else _LOST
        # Without damping zones, only the paddle changes the energy.
        off_budget = not tank.zones and abs(error) > limit * most + tank.geometry.energy_floor
        if off_budget or not np.isfinite(energy):
            raise Stop("unstable", f"the energy went wrong by over {limit:.0%}")
        low, high = snapshots.searchsorted((start, state.surface.t))
        kept = [dense((t - start) / dt) for t in snapshots[low:high]]
        counts = len(self.records), len(self.surfaces)
        before = self.state, self.work, self.most_energy
        try:
            self.records.append(record)
            self.surfaces += kept
            self.state, self.work, self.most_energy = state, work, most
        except KeyboardInterrupt:
            del self.records[counts[0] :], self.surfaces[counts[1] :]
            self.state, self.work, self.most_energy = before
            raise
