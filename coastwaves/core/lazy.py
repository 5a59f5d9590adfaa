"""Import on first use, so that a program pays only for the solvers and libraries it calls."""

import sys
from collections.abc import Callable, Mapping
from importlib import import_module
from typing import Any


def load(target: str) -> Any:
    """The object "module:name", or the module, below the package."""
    module, _, name = target.partition(":")
    found = import_module(f"coastwaves.{module}")
    return getattr(found, name) if name else found


def exporter(package: str, homes: Mapping[str, str]) -> tuple[list[str], Callable, Callable]:
    """A package's `__all__`, `__getattr__` and `__dir__`, from the public names in each module."""
    targets = {
        name: f"{module}:{name}" if module else name
        for module, names in homes.items()
        for name in names.split()
    }

    def get(name: str) -> Any:
        if name not in targets:
            raise AttributeError(f"module {package!r} has no attribute {name!r}")
        value = load(targets[name])
        setattr(sys.modules[package], name, value)
        return value

    return sorted(targets), get, lambda: sorted(targets)
