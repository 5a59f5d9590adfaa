"""Run many cases: here, on every core, or on the user's executor."""

import os
from collections.abc import Callable, Sequence
from concurrent.futures import BrokenExecutor, as_completed
from contextvars import ContextVar
from typing import Any

import xarray as xr

from coastwaves.core.errors import InputError, SolverError
from coastwaves.core.progress import progress_bar
from coastwaves.core.version import __version__
from coastwaves.study.execution.cores import share_out

Outcome = xr.Dataset | Exception

# Set while a case runs, so that the cases it starts in its turn stay on its core.
_confined = ContextVar("confined", default=False)


def run_cases(
    cases: Sequence[Any],
    *,
    executor: Any = None,
    store: str | os.PathLike[str] | None = None,
    progress: bool | None = None,
) -> list[Outcome]:
    """The result of each case's `run()`, or the error that it raised, in the order given.

    Parameters
    ----------
    cases : sequence of Case
    executor : None, "serial", concurrent.futures.Executor or distributed.Client
        None uses every core of this machine where that pays. An executor is left open.
    store : path, optional
        A folder that keeps each result as it arrives, and serves those that it already has.
    progress : bool, optional
        Whether to show a bar. By default long work has one, in a terminal or a notebook.
    """
    executor = _checked(executor)
    outcomes: dict[int, Outcome] = {}
    shelf = None
    if store is not None:
        from coastwaves.study.execution.store import Store

        shelf = Store(store, cases)
        outcomes.update(shelf.finished())
    waiting = [index for index in range(len(cases)) if index not in outcomes]
    with progress_bar(len(cases), "solving", False if _confined.get() else progress) as bar:
        bar.update(len(outcomes))

        def deliver(index: int, outcome: Outcome) -> None:
            outcomes[index] = outcome
            if shelf is not None and not isinstance(outcome, Exception):
                shelf.keep(index, outcome)
            bar.update(1)

        if executor is None and not _confined.get():
            alone = len(waiting) == 1
            kinds = {index: cases[index].model for index in waiting}
            share_out(lambda index: _attempt(cases[index], confine=not alone), kinds, deliver)
        elif executor is None or executor == "serial":
            for index in waiting:
                deliver(index, _attempt(cases[index]))
        else:
            _submit(executor, {index: cases[index] for index in waiting}, deliver)
    return [outcomes[index] for index in range(len(cases))]


def _checked(executor: Any) -> Any:
    if executor is None or (isinstance(executor, str) and executor == "serial"):
        return executor
    if isinstance(executor, type) or not hasattr(executor, "submit"):
        raise InputError(
            f"executor is {executor!r}; give None for every core, 'serial' for one, an executor "
            "such as concurrent.futures.ProcessPoolExecutor(), or distributed.Client(address)."
        )
    return executor.get_executor(pure=False) if hasattr(executor, "get_executor") else executor


def _attempt(case: Any, *, confine: bool = True) -> Outcome:
    token = _confined.set(confine)
    try:
        return case.run()
    except Exception as error:
        return error
    finally:
        _confined.reset(token)


def _attempt_as(version: str, case: Any) -> Outcome:
    """A worker's task. One with another release would pass its answers off as the caller's."""
    if version != __version__:
        return SolverError(
            f"A worker has coastwaves {__version__} and the caller has {version}. Install the "
            "same release on both."
        )
    return _attempt(case)


def _submit(executor: Any, cases: dict[int, Any], deliver: Callable[[int, Outcome], None]) -> None:
    futures = {}
    try:
        for index, case in cases.items():
            try:
                futures[executor.submit(_attempt_as, __version__, case)] = index
            except BrokenExecutor as error:
                deliver(index, _lost(error))
        for future in as_completed(futures):
            try:
                outcome = future.result()
            except Exception as error:
                outcome = _lost(error)
            deliver(futures.pop(future), outcome)
    finally:
        for future in futures:
            future.cancel()


def _lost(error: Exception) -> SolverError:
    return SolverError(
        f"The executor lost this case ({type(error).__name__}: {error}). Run it again; with "
        "store= only the missing cases are solved."
    )
