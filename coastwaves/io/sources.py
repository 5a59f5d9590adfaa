"""A user's file, opened once for whichever reader takes it."""

from dataclasses import dataclass
from pathlib import Path

from coastwaves.core import checks
from coastwaves.core.errors import InputError
from coastwaves.io.conventions import Conventions
from coastwaves.io.tables.table import Table, text_table
from coastwaves.io.tables.workbooks import sheet_table
from coastwaves.io.text import PathLike, binary_format, existing_file, read_utf8

_WORKBOOKS = ("zip", "xls")


class OtherKindError(InputError):
    """The file may be sound, but for the reader of another `kind` of thing."""

    def __init__(self, message: str, kind: str = "bathymetry") -> None:
        super().__init__(message)
        self.kind = kind


@dataclass
class InputFile:
    """A file with its text as UTF-8, or with the name of its binary format and no text."""

    path: Path
    binary: str | None
    data: bytes
    conventions: Conventions
    sheet: str | None
    decimal: str | None

    def table(self) -> Table:
        """Read the file as a table, and let go of its text."""
        if self.binary in _WORKBOOKS:
            return sheet_table(self.path, self.binary == "xls", self.sheet, self.decimal)
        data, self.data = self.data, b""
        return text_table(data, self.path.name, self.decimal)

    def refuse_unused(self, kind: str, **options: object) -> None:
        """Raise for an option that was given but means nothing for this kind of file."""
        for option, given in options.items():
            if given is not None:
                raise InputError(
                    f"{option}={given!r} does not apply to {self.path.name}, which is read as "
                    f"{kind}. Leave it out."
                )


def open_file(
    path: PathLike, sheet: str | None, decimal: str | None, encoding: str | None
) -> InputFile:
    """Open a file, decoding it unless it is a workbook or a binary raster."""
    file = existing_file(path)
    if decimal is not None:
        decimal = checks.choice("decimal", decimal, (".", ","))
    conventions = Conventions(file.name, {"file": file.name, "format": ""})
    opened = InputFile(file, binary_format(file), b"", conventions, sheet, decimal)
    if opened.binary not in (*_WORKBOOKS, "tiff", "netcdf"):
        opened.data, found = read_utf8(file, encoding)
        if found != "utf-8":
            conventions.source["encoding"] = found
    if opened.binary not in _WORKBOOKS:
        opened.refuse_unused("a file without sheets", sheet=sheet)
    return opened
