"""A folder of finished cases, each named by a digest of everything that decides its result."""

import dataclasses
import hashlib
import os
import warnings
from collections.abc import Mapping, Sequence
from functools import cache, cached_property
from pathlib import Path
from typing import Any

import numpy as np
import xarray as xr

from coastwaves.core import version
from coastwaves.core.errors import InputError
from coastwaves.io.results import load, save


class Store:
    """The results of `cases` in a folder, as netCDF files that `load` opens.

    A case that holds a function is never kept: what a function returns can change with a global
    or a file that no digest sees.
    """

    def __init__(self, folder: str | os.PathLike[str], cases: Sequence[Any]) -> None:
        self._folder = _writable_folder(folder)
        self._files: dict[int, Path] = {}
        digests, unknown = _Digests(), set()
        release = (version.__version__, _source_digest())
        for index, case in enumerate(cases):
            try:
                self._files[index] = self._folder / f"{digests.of((release, case)).hex()[:40]}.nc"
            except _OpaqueError as opaque:
                unknown.add(str(opaque))
        if unknown:
            warnings.warn(
                f"{len(cases) - len(self._files)} of {len(cases)} cases hold a "
                f"{' or '.join(sorted(unknown))}, whose changes the store cannot see, so they are "
                "solved afresh and not kept. Give arrays instead.",
                stacklevel=2,
            )

    def finished(self) -> dict[int, xr.Dataset]:
        """The stored results by case number. A damaged file counts as missing."""
        found = {}
        for index, file in self._files.items():
            try:
                found[index] = load(file)
            except InputError:
                continue
        return found

    def keep(self, index: int, result: xr.Dataset) -> None:
        """Write one result. If the disk refuses, the run goes on without the store."""
        if index not in self._files:
            return
        try:
            save(result, self._files[index])
        except InputError as error:
            self._files.clear()
            warnings.warn(f"No more cases are kept in {self._folder}. {error}", stacklevel=2)


def _writable_folder(folder: Any) -> Path:
    if not isinstance(folder, str | os.PathLike) or not os.fspath(folder):
        raise InputError(f"store is {folder!r}; give the name of a folder.")
    path = Path(folder).expanduser().absolute()
    try:
        path.mkdir(parents=True, exist_ok=True)
    except OSError as error:
        raise InputError(
            f"store is {folder}, which cannot be made a folder ({error.strerror}). Choose another."
        ) from None
    if not os.access(path, os.W_OK):
        raise InputError(f"store is {folder}, which is read-only. Choose another folder.")
    return path


@cache
def _source_digest() -> bytes:
    """Of the package's own code, which changes between releases in a checkout."""
    digest = hashlib.sha256()
    for file in sorted(Path(__file__).parents[1].rglob("*.py")):
        digest.update(file.read_bytes())
    return digest.digest()


class _OpaqueError(Exception):
    """A value whose content cannot be read. The message is its type."""


class _Digests:
    """Digests by content, the same in every process. A bed that cases share is read once."""

    def __init__(self) -> None:
        self._seen: dict[int, tuple[Any, bytes]] = {}

    def of(self, value: Any) -> bytes:
        if id(value) not in self._seen:
            digest = hashlib.sha256(type(value).__qualname__.encode())
            digest.update(self._content(value))
            self._seen[id(value)] = value, digest.digest()  # holding it keeps its id unique
        return self._seen[id(value)][1]

    def _content(self, value: Any) -> bytes:
        if value is None or isinstance(value, str | bytes | int | float | complex | range):
            return ascii(value).encode()
        if isinstance(value, Mapping):
            return b"".join(sorted(self.of(item) for item in value.items()))
        if isinstance(value, list | tuple):
            return b"".join(map(self.of, value))
        if isinstance(value, np.ma.MaskedArray):
            return self.of((value.data, np.ma.getmaskarray(value)))
        if hasattr(value, "__array__"):
            array = np.asarray(value)
            data = self.of(array.tolist()) if array.dtype.hasobject else array.tobytes()
            return f"{array.dtype.str}{array.shape}".encode() + data
        if dataclasses.is_dataclass(value) and not isinstance(value, type):
            if not callable(value) or _is_ours(value):
                return self.of([getattr(value, part.name) for part in dataclasses.fields(value)])
        elif _is_ours(value) and hasattr(value, "__dict__"):
            return self.of(
                {
                    name: part
                    for name, part in vars(value).items()
                    if not isinstance(getattr(type(value), name, None), cached_property)
                }
            )
        raise _OpaqueError(type(value).__name__)


def _is_ours(value: Any) -> bool:
    return type(value).__module__.startswith("coastwaves.")
