"""The one numba decorator.

Kernels are serial and release the GIL, which keeps them safe in threads and after a fork. The
cache notices edits to a kernel's own file only, so kernels that call each other share a file.
"""

import logging
from collections.abc import Callable
from typing import Any

import numba
from numba.core import event

# Reordering lets sums vectorise. NaN and infinity keep their meaning, so blow-ups stay visible.
_FAST_MATH = {"reassoc", "contract", "arcp", "nsz"}


class _FirstCompilation(event.Listener):
    """Logs once that the wait is for compiling. The command line shows it."""

    told = False
    outlook = "later runs skip this"

    def on_start(self, started: Any) -> None:
        if not self.told and started.data["dispatcher"].__module__.startswith("coastwaves."):
            self.told = True
            logging.getLogger("coastwaves").info("Compiling the solvers; %s.", self.outlook)

    def on_end(self, ended: Any) -> None:
        pass


event.register("numba:compile", _FirstCompilation())


def kernel(function: Callable[..., Any] | None = None, **options: Any) -> Any:
    """Compile `function` on first use: `@kernel`, or `@kernel(inline="always")` and the like.

    The machine code is cached on disk, or kept in memory where no folder is writable.
    """
    settings: dict[str, Any] = {"nogil": True, "error_model": "numpy", "fastmath": _FAST_MATH}
    settings |= {"no_cfunc_wrapper": True, **options}

    def decorate(function: Callable[..., Any]) -> Any:
        try:
            return numba.njit(cache=True, **settings)(function)
        except RuntimeError:
            _FirstCompilation.outlook = "set NUMBA_CACHE_DIR to a writable folder to keep them"
            return numba.njit(**settings)(function)

    return decorate if function is None else decorate(function)
