"""Import on first use, so that a program pays only for the solvers and libraries it calls."""

import re
import sys
from collections.abc import Callable
from importlib import import_module
from pkgutil import get_data
from typing import Any


def load(target: str) -> Any:
    """The object "module:name", or the module, below the package."""
    module, _, name = target.partition(":")
    found = import_module(f"coastwaves.{module}")
    return getattr(found, name) if name else found


def exporter(package: str) -> tuple[list[str], Callable, Callable]:
    """A package's `__all__`, `__getattr__` and `__dir__`.

    The names are those that its `__init__.py` imports for editors, under TYPE_CHECKING.
    """
    source = (get_data(package, "__init__.py") or b"").decode()
    lines = re.findall(r"^    from coastwaves\.?(\S*) import (\w+) as", source, re.MULTILINE)
    targets = {name: f"{module}:{name}" if module else name for module, name in lines}

    def get(name: str) -> Any:
        if name not in targets:
            raise AttributeError(f"module {package!r} has no attribute {name!r}")
        value = load(targets[name])
        setattr(sys.modules[package], name, value)
        return value

    return sorted(targets), get, lambda: sorted(targets)
