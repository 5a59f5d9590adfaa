"""The one numba decorator.

Kernels are serial and release the GIL, which keeps them safe in threads and after a fork. A
kernel's machine code holds the kernels and constants that it uses from other files, so its cache
is stamped with every file of the package that its own imports, directly or not.
"""

import hashlib
import logging
import re
from collections.abc import Callable
from functools import cache
from pathlib import Path
from typing import Any

import numba
from numba.core import event
from numba.extending import register_jitable

# Reordering lets sums vectorise. NaN and infinity keep their meaning, so blow-ups stay visible.
_FAST_MATH = {"reassoc", "contract", "arcp", "nsz"}
_SETTINGS: dict[str, Any] = {"error_model": "numpy", "fastmath": _FAST_MATH}
_IMPORT = re.compile(r"^from (coastwaves[\w.]*) import (\([^)]*|.*)", re.MULTILINE)

# For a small function that allocates nothing: plain Python, and part of any kernel that calls it.
inlined = register_jitable(_nrt=False, forceinline=True, **_SETTINGS)


class _FirstCompilation(event.Listener):
    """Logs once that the wait is for compiling. The command line shows it."""

    is_logged = False
    advice = "later runs skip this"

    def on_start(self, started: Any) -> None:
        if not self.is_logged and started.data["dispatcher"].__module__.startswith("coastwaves."):
            self.is_logged = True
            logging.getLogger("coastwaves").info("Compiling the solvers; %s.", self.advice)

    def on_end(self, ended: Any) -> None:
        pass


event.register("numba:compile", _FirstCompilation())


def kernel(function: Callable[..., Any] | None = None, **options: Any) -> Any:
    """Compile `function` on first use: `@kernel`, or `@kernel(inline="always")` and the like.

    The machine code is cached on disk, or kept in memory where no folder is writable.
    """
    settings: dict[str, Any] = _SETTINGS | {"nogil": True, "no_cfunc_wrapper": True} | options

    def decorate(function: Callable[..., Any]) -> Any:
        try:
            compiled = numba.njit(cache=True, **settings)(function)
        except RuntimeError:
            _FirstCompilation.advice = "set NUMBA_CACHE_DIR to a writable folder to keep them"
            return numba.njit(**settings)(function)
        # numba has no public way to stamp a cache. It has no cache at all where JIT is turned off.
        if index := getattr(getattr(compiled, "_cache", None), "_cache_file", None):
            index._source_stamp = index._source_stamp, _stamp(function.__module__)
        return compiled

    return decorate if function is None else decorate(function)


@cache
def _stamp(module: str) -> bytes:
    """A digest of a module and of all in the package that it imports."""
    names = [module]
    for name in names:
        for source, imported in _IMPORT.findall(_text(name)):
            found = [source, *(f"{source}.{word}" for word in re.findall(r"\w+", imported))]
            names += [other for other in found if other not in names and _text(other)]
    return hashlib.sha256("".join(map(_text, names)).encode()).digest()


@cache
def _text(module: str) -> str:
    file = Path(__file__).parents[2].joinpath(*module.split(".")).with_suffix(".py")
    return file.read_text(encoding="utf-8") if file.is_file() else ""
