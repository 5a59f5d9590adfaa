"""A folder of finished cases, each named by a digest of everything that decides its result."""

import os
import warnings
from collections.abc import Sequence
from pathlib import Path
from typing import Any

import xarray as xr

from coastwaves.core import version
from coastwaves.core.errors import InputError
from coastwaves.io.results import load, save
from coastwaves.study.execution.digests import Digests, OpaqueError, source_digest


class Store:
    """The results of `cases` in a folder, as netCDF files that `load` opens.

    A case with a function among its options is never kept: what it returns can change with a
    file that no digest sees. A bed's function is known by its values too, so it is.
    """

    def __init__(self, folder: str | os.PathLike[str], cases: Sequence[Any]) -> None:
        self._folder = _writable_folder(folder)
        self._files: dict[int, Path] = {}
        digests, unknown = Digests(), set()
        release = (version.__version__, source_digest())
        for index, case in enumerate(cases):
            try:
                self._files[index] = self._folder / f"{digests.of((release, case)).hex()[:40]}.nc"
            except OpaqueError as opaque:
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
