"""Runs a comparison's cases, one row to a model, with as little cost per case as may be."""

import json
import re
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass
from typing import Any

import numpy as np

from coastwaves.core.beds.profile import Profile
from coastwaves.core.errors import InputError
from coastwaves.core.lazy import load
from coastwaves.core.waves.regular import Waves
from coastwaves.study.comparison.stack import Parts, parts_of
from coastwaves.study.execution.parallel import run_cases
from coastwaves.study.models import MODELS
from coastwaves.study.solve import Case
from coastwaves.study.validity import validity_warnings


@dataclass(frozen=True)
class _Plain:
    """A case whose result stays plain arrays, which cost far less to make and to send."""

    case: Case

    @property
    def model(self) -> str:
        return self.case.model

    def run(self) -> Parts:
        return parts_of(self.case.compute())


def run_rows(
    rows: list[list[Any]], executor: Any, store: Any, progress: bool | None
) -> list[Parts | Exception]:
    """The outcome of each Case, in order; other entries pass through. A bad option is raised."""
    cases = [case for row in rows for case in row]
    outcomes, start = list(cases), 0
    for row in rows if store is None and (executor is None or executor == "serial") else ():
        with suppress(InputError):  # each case will meet it again on its own
            for place, parts in _in_one_batch(row):
                outcomes[start + place] = parts
        start += len(row)
    waiting = [index for index, outcome in enumerate(outcomes) if isinstance(outcome, Case)]
    if waiting:
        jobs = [_Plain(cases[index]) if store is None else cases[index] for index in waiting]
        done: list[Any] = run_cases(jobs, executor=executor, store=store, progress=progress)
        for index, outcome in zip(waiting, done):
            if type(outcome) is InputError and _subject(outcome) in cases[index].options:
                raise outcome
            is_ready = isinstance(outcome, tuple | Exception)
            outcomes[index] = outcome if is_ready else parts_of(outcome)
    return outcomes


def _subject(error: Exception) -> str:
    """The name of the value that an error is about."""
    return re.split(r"[ \[]", str(error))[0]


def _in_one_batch(row: list[Any]) -> Iterator[tuple[int, Parts]]:
    """Results by place, for the cases of a sweep over beds that the model solves together."""
    first = row[0]
    if len(row) < 4 or not all(isinstance(c, Case) and isinstance(c.bed, Profile) for c in row):
        return
    model = MODELS[first.model]
    if not model.batch_entry or first.where.size or not isinstance(first.waves, Waves):
        return
    if any(value is not first.options[name] for c in row for name, value in c.options.items()):
        return
    variables, coordinates, attrs = template = parts_of(first.compute())
    yield 0, template
    options, beds = json.loads(attrs["options"]), [case.bed for case in row]
    batch = load(model.batch_entry)
    if "shore_depth" in options or not (found := batch(model.name, beds, first.waves, options)):
        return
    dims, sample, _ = variables["reflection"]
    R, T, error = (np.reshape(part, (-1, *sample.shape)) for part in zip(*found.values()))
    columns = {"reflection": np.abs(R), "reflection_phase": np.angle(R), "error_estimate": error}
    columns |= {"transmission": np.abs(T), "transmission_phase": np.angle(T)}
    met = (error.reshape(len(found), -1) <= options["tolerance"]).all(axis=1)
    attrs = {name: value for name, value in attrs.items() if not name.startswith("bed_")}
    for i, place in enumerate(found):
        if met[i]:
            own = {name: (dims, columns[name][i], entry[2]) for name, entry in variables.items()}
            warnings = "\n".join(validity_warnings(model, beds[place], first.waves))
            yield place, (own, coordinates, attrs | {"warnings": warnings})
