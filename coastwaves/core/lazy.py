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


def exporter(package: str, targets: Mapping[str, str]) -> Callable[[str], Any]:
    """A module `__getattr__` that loads each public name from its target when first asked."""

    def get(name: str) -> Any:
        if name not in targets:
            raise AttributeError(f"module {package!r} has no attribute {name!r}")
        value = load(targets[name])
        setattr(sys.modules[package], name, value)
        return value

    return get
