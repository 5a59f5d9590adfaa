"""The options that the readers share."""

from collections.abc import Mapping
from dataclasses import dataclass
from datetime import date
from typing import Protocol, runtime_checkable

from numpy.typing import ArrayLike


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
