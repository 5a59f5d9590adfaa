"""The progress bar."""

import sys
from contextlib import nullcontext
from functools import cache
from types import SimpleNamespace
from typing import Any


def progress_bar(total: float, label: str, show: bool | None = None, unit: str = "case") -> Any:
    """A bar on standard error with `update(amount)`, to be used in a `with` block.

    With `show=None` it appears after two seconds, and only in a terminal or a notebook.
    """
    watched = "ipykernel" in sys.modules or (sys.stderr is not None and sys.stderr.isatty())
    if not (watched if show is None else show):
        return nullcontext(SimpleNamespace(n=0, total=total, update=lambda amount: None))
    return _bar_class()(
        total=total,
        desc=label,
        unit=unit,
        delay=0 if show else 2,
        leave=False,
        miniters=0,
        file=sys.stderr,
        bar_format="{l_bar}{bar}| {n:.4g}/{total:.4g} {unit} [{elapsed}<{remaining}]",
    )


@cache
def _bar_class() -> Any:
    """tqdm without its monitor thread, which outlives a bar and would make a later fork unsafe."""
    from tqdm import tqdm

    return type("Bar", (tqdm,), {"monitor_interval": 0})
