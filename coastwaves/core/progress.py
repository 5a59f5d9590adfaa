"""The hook through which every solver tells its progress and is cancelled, and the bar on it."""

import sys
from collections.abc import Callable, Collection, Iterator
from contextlib import contextmanager
from functools import cache
from typing import Any, TypeVar

# A solver calls it with the share of its work that is done. It cancels the solve by raising
# KeyboardInterrupt, so a cancelled solve ends just as one stopped by Ctrl-C does.
Progress = Callable[[float], None]

Item = TypeVar("Item")


def silent(done: float) -> None:
    """The hook of work that nobody watches."""


def share(progress: Progress, start: float, end: float) -> Progress:
    """The hook of the part of the work from `start` to `end`."""
    return lambda done: progress(start + (end - start) * done)


def stages(items: Collection[Item], progress: Progress) -> Iterator[tuple[Item, Progress]]:
    """Each item, with the hook for its equal share of the work."""
    for number, item in enumerate(items):
        progress(number / len(items))
        yield item, share(progress, number / len(items), (number + 1) / len(items))


@contextmanager
def progress_bar(
    label: str, show: Progress | bool | None = None, total: float = 100, unit: str = "%"
) -> Iterator[Progress]:
    """A hook that draws a bar on standard error, or `show` itself if that is already a hook.

    With `show=None` the bar appears after two seconds, and only in a terminal or a notebook.
    """
    watched = "ipykernel" in sys.modules or (sys.stderr is not None and sys.stderr.isatty())
    if callable(show) or not (watched if show is None else show):
        yield show if callable(show) else silent
        return
    count = "" if unit == "%" else "{n:.4g}/{total:.4g} " + f"{unit} "
    with _bar_class()(
        total=total,
        desc=label,
        delay=0 if show else 2,
        leave=False,
        miniters=0,
        file=sys.stderr,
        bar_format="{l_bar}{bar}| " + count + "[{elapsed}<{remaining}]",
    ) as bar:
        yield lambda done: bar.update(max(min(done, 1 - 1e-9) * total - bar.n, 0))


@cache
def _bar_class() -> Any:
    """tqdm without its monitor thread, which outlives a bar and would make a later fork unsafe."""
    from tqdm import tqdm

    return type("Bar", (tqdm,), {"monitor_interval": 0})
