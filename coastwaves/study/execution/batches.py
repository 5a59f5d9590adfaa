"""Runs a comparison's cases, a row to each model, and in one batch where a solver can do that."""

from contextlib import suppress
from typing import Any

from coastwaves.core import InputError, Report
from coastwaves.core.lazy import load
from coastwaves.study.execution.parallel import Execution, Outcome, run_cases
from coastwaves.study.solve import Case


def run_rows(rows: list[list[Case | Exception]], execution: Execution) -> list[list[Outcome]]:
    """The outcome of each Case, in its place; errors pass through. A bad option is raised."""
    outcomes: list[list[Any]] = [list(row) for row in rows]
    if execution.store is None and execution.executor in (None, "serial"):
        for row in outcomes:
            with suppress(InputError):  # each case will meet it again on its own
                for place, report in _in_one_batch(row).items():
                    row[place] = row[place].validated(report)
    waiting = [(row, i) for row in outcomes for i, one in enumerate(row) if isinstance(one, Case)]
    done = run_cases([row[i] for row, i in waiting], **execution._asdict())
    for (row, i), outcome in zip(waiting, done):
        if type(outcome) is InputError and outcome.subject in row[i].given:
            raise outcome
        row[i] = outcome
    return outcomes


def _in_one_batch(row: list[Any]) -> dict[int, Report]:
    """Reports by place, for those cases of a sweep over beds that the model solves together."""
    first = row[0]
    if len(row) < 4 or not all(isinstance(case, Case) for case in row):
        return {}
    model, is_sea = first.model, "sea" in first.problem.parts
    same = all(value is first.given[name] for case in row for name, value in case.given.items())
    if not (model.batch_solver and same) or is_sea:
        return {}
    problems = [case.problem for case in row]
    return load(model.batch_solver)(*model.arguments, problems, **first.options)
