"""The options that the readers share, and how a message names them."""

import re
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from contextvars import ContextVar
from dataclasses import dataclass
from datetime import date
from typing import Protocol, runtime_checkable

from numpy.typing import ArrayLike

_AS_FLAGS = ContextVar("options_as_flags", default=False)
_FORMS = {
    "select": {"column": "value"},
    "shape": ("rows", "columns"),
    "crop": ("west", "east", "south", "north"),
}


@runtime_checkable
class SupportsWkt(Protocol):
    """A coordinate system of pyproj or rasterio, neither of which need be installed."""

    def to_wkt(self) -> str: ...


Column = str | int
CrsLike = str | int | Mapping[str, object] | SupportsWkt
Extent = tuple[float, float, float, float]
# A Mapping is invariant in its keys, so each kind of key is listed.
Select = str | float | date | Mapping[str, object] | Mapping[int, object] | Mapping[Column, object]


@dataclass(frozen=True)
class ReaderOptions:
    """What the user said about a file's layout and place, as `read_bathymetry` describes it."""

    x: Column | None = None
    y: Column | None = None
    z: Column | None = None
    select: Select | None = None
    spacing: ArrayLike | None = None
    offshore: str | float | None = None
    sheet: str | None = None
    decimal: str | None = None
    encoding: str | None = None
    crs: CrsLike | None = None
    crop: Extent | None = None
    shape: ArrayLike | None = None


@contextmanager
def options_as_flags() -> Iterator[None]:
    """Within the block, messages and cautions name options and readers as the command line does."""
    token = _AS_FLAGS.set(True)
    try:
        yield
    finally:
        _AS_FLAGS.reset(token)


def option(name: str, value: object = ..., *, quote: bool = True) -> str:
    """Name an option, with any value: positive='up' in Python, or --positive up as a flag."""
    if _AS_FLAGS.get():
        flag = f"--{name.replace('_', '-')}"
        return flag if value is ... else f"{flag} {_flag_value(value, quote)}"
    text = "" if value is ... else repr(value)
    return f"{name}=" + (text if quote else text.replace("'", ""))


def option_form(name: str) -> str:
    """Name an option with words in place of its values, as in shape=(rows, columns)."""
    return option(name, _FORMS[name], quote=False)


def option_list(*names: str) -> str:
    """Name several options, as in "x=, y= and z="."""
    *others, last = map(option, names)
    return f"{', '.join(others)} and {last}" if others else last


def reader_name(kind: str) -> str:
    """Name the function, or the command, that reads a "bathymetry" or an "outline"."""
    return f"`coastwaves inspect --as {kind}`" if _AS_FLAGS.get() else f"read_{kind}"


def _flag_value(value: object, quote: bool) -> str:
    if isinstance(value, Mapping):
        value = tuple(f"{key}={entry}" for key, entry in value.items())
    if isinstance(value, tuple):
        value = ",".join(map(str, value))
    is_plain = not quote or re.fullmatch(r"[\w.,:=+-]{2,}", str(value))
    return str(value) if is_plain else repr(value)
