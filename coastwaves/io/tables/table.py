"""Tables of numbers from delimited text, with every cell's line and column."""

import difflib
import io
import numbers
import re
import warnings
from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from coastwaves.core.checks import require_memory
from coastwaves.core.errors import InputError
from coastwaves.io.conventions import Array
from coastwaves.io.tables import cells, headings, layout
from coastwaves.io.text import limit_points

Column = str | int

_EXACT_BYTES = 4 * 10**6  # below this, pay for reading 17-digit numbers to the last bit
_MANY = 5000  # different cells in a column of text, above which pandas reads the plain ones
_ALWAYS_EXACT = tuple(map(int, pd.__version__.split(".")[:2])) >= (3, 1)
_EXACT = {} if _ALWAYS_EXACT else {"float_precision": "round_trip"}
_SUMMARY = re.compile(r"(grand )?(totals?|sum|mean|average|min(imum)?|max(imum)?|count)\b", re.I)
_COMMENT_LINE = re.compile(f"\n{layout.COMMENT}[^\n]*".encode())


@dataclass
class Table:
    """Rows of a file. The frame's index is the line number and its columns count from 0."""

    name: str
    frame: pd.DataFrame
    names: list[str] | None
    notes: list[str]
    source: dict[str, str]
    decimal: str = "."
    decimal_given: bool = False
    cell_units: dict[int, str] = field(default_factory=dict)

    def heading(self, column: int) -> str:
        """Return a column's name, or nothing if it has none."""
        return self.names[column] if self.names and column < len(self.names) else ""

    def label(self, column: int) -> str:
        """Return a column's number from 1 and its name, for a message."""
        return f"column {column + 1}" + (f" '{name}'" if (name := self.heading(column)) else "")

    def listing(self) -> str:
        """List the columns with their names, or their first values if they have none."""
        first = self.frame.iloc[0]
        shown = [
            self.heading(c) or f"({cell_text(first[c])}, ...)" for c in self.frame.columns[:30]
        ]
        return "; ".join(f"{c + 1} {text}" for c, text in zip(self.frame, shown, strict=False))

    def find(self, column: object, option: str) -> int:
        """Return the column that the user named, or numbered from 1, in `option`."""
        text = str(column).strip()
        if isinstance(column, str):
            for key in (str.strip, _simple, lambda name: _simple(re.split(r"[(\[]", name)[0])):
                found = [c for c in self.frame if key(text) and key(self.heading(c)) == key(text)]
                if len(found) == 1:
                    return found[0]
        if text.isdecimal() and int(text) - 1 in self.frame:
            return int(text) - 1
        close = difflib.get_close_matches(text, self.names or [], 1)
        raise InputError(
            f"{option}={column!r} does not name one column of {self.name}. "
            + (f"Did you mean {close[0]!r}? " if close else "")
            + f"Its columns, numbered from 1, are: {self.listing()}."
        )

    def with_role(self, *roles: str) -> list[int]:
        """Return the columns whose names give them one of the roles."""
        return [c for c in self.frame if headings.role_of(self.heading(c)) in roles]

    def numeric(self) -> list[int]:
        """Return the columns that are mostly numbers."""
        return [c for c in self.frame if _mostly_numbers(self.frame[c])]

    def unit(self, column: int) -> str | None:
        """Return the unit stated in a column's cells, once they are read, or in its name."""
        return self.cell_units.get(column) or headings.unit_of(self.heading(column))

    def numbers(self, column: int) -> Array:
        """Return a column's values, NaN where a cell is empty. A bad cell raises."""
        series = self.frame[column]
        values = series.to_numpy(float, copy=True) if _is_numeric(series) else self._parse(column)
        if np.isnan(values).all():
            raise InputError(
                f"{self.name}: {self.label(column)} is empty. Fill it, or choose another."
            )
        if (infinite := np.isinf(values)).any():
            raise self._fault(column, int(infinite.argmax()), "is not a finite number")
        return values

    def _fault(self, column: int, row: int, problem: str) -> InputError:
        """Return the error for one cell."""
        return InputError(
            f"{self.name}, line {self.frame.index[row]}, {self.label(column)}: "
            f"{cell_text(self.frame[column].iloc[row])[:60]!r} {problem}. "
            "Correct the cell, empty it or delete the line."
        )

    def choices(self, column: int) -> str:
        """List the different values in a column."""
        found = list(
            dict.fromkeys(cell_text(v) for v in self.frame[column].dropna().unique()[:999])
        )
        return ", ".join(found[:20]) + (", ..." if len(found) > 20 else "")

    def keep(self, select: Mapping[Any, object]) -> None:
        """Keep the rows that hold each value in its column."""
        for key, wanted in select.items():
            column = self.find(key, "select")
            rows = self.matches(column, wanted)
            if not rows.any():
                raise InputError(
                    f"select: no row of {self.name} has {wanted!r} in {self.label(column)}, "
                    f"which holds {self.choices(column)}."
                )
            self.frame = self.frame[rows]
            chosen = [self.source.get("selected"), f"{self.label(column)} = {cell_text(wanted)}"]
            self.source["selected"] = ", ".join(filter(None, chosen))

    def matches(self, column: int, wanted: object) -> NDArray[np.bool_]:
        """Mark the rows that hold `wanted` in a column, as a number or as text in any case."""
        series = self.frame[column]
        hits = [v for v in series.dropna().unique() if comparable(v) == comparable(wanted)]
        return series.isin(hits).to_numpy()

    def _parse(self, column: int) -> Array:
        """Read a column that pandas left as text, taking each different cell once."""
        codes, found = pd.factorize(self.frame[column].to_numpy(object))
        values = np.full(len(found) + 1, np.nan)  # the code of an empty cell is -1
        if self.decimal == "." and len(found) > _MANY:
            values[:-1] = pd.to_numeric(found, errors="coerce")
        # The first few plain numbers stay, as evidence of the decimal mark.
        unread = np.union1d(np.flatnonzero(np.isnan(values[:-1])), np.arange(len(found))[:100])
        typed = [cells.normalise(v) if isinstance(v, str) else ("", None) for v in found[unread]]
        texts = [text for text, _ in typed]
        marks = {self.decimal} if self.decimal_given else cells.decimal_marks(texts)
        settled = bool(marks) or any(text.lstrip("-").isdecimal() for text in texts)
        decimal = marks.pop() if len(marks) == 1 else self.decimal
        for i, cell, (text, unit) in zip(unread, found[unread], typed, strict=True):
            number = cells.value(text, decimal) if isinstance(cell, str) else _as_float(cell)
            problem = "is not a number" if number is None else ""
            mark = cells.ambiguous_mark(text)
            if mark and (len(marks) > 1 or (mark != decimal and not settled)):
                problem = f"has a {mark!r} that may be a decimal mark or group thousands"
            if unit and self.cell_units.setdefault(column, unit) != unit:
                problem = f"is not in {self.cell_units[column]}, as the cells above are"
            if problem:
                raise self._fault(column, int((codes == i).argmax()), problem)
            values[i] = number
        return values[codes]


def cell_text(cell: object) -> str:
    """Return a cell as the user would type it."""
    if isinstance(cell, float):
        return "" if cell != cell else f"{cell:.12g}"
    return str(cell).strip().removesuffix(" 00:00:00")


def text_table(data: bytes, name: str, decimal: str | None = None) -> Table:
    """Read delimited text, as `read_utf8` returns it."""
    if b"\xc2\xa0" in data[:100_000]:  # no-break spaces are blanks, unless they group thousands
        data = re.sub(rb"(?<!\d)\xc2\xa0|\xc2\xa0(?!\d{3}(?!\d))", b" ", data)
    data = layout.one_line_each(data)
    lines, asked = layout.first_lines(data), decimal is not None
    separator = layout.find_separator(lines)
    rows = [layout.split(line, separator) for line in lines]
    found = layout.find_layout(rows, lines, separator, name)
    if decimal is None:
        probe = layout.sample(lines[found.start :]) + layout.sample(lines[found.start :][:30])
        decimal = layout.find_decimal([layout.split(s, separator) for s in probe], separator, name)
    count = data.count(b"\n") + 1
    limit_points(count - found.start - 1, name)
    require_memory(2 * len(data) + 24 * count * found.width, f"Reading {name}", "Thin it first.")
    skipped = sum(len(line.encode()) + 1 for line in lines[: found.start])
    frame = _read_rows(data, skipped, separator, decimal, found.width, name)
    frame.index = pd.RangeIndex(found.start + 1, found.start + 1 + len(frame))
    described = f"table separated by {layout.SEPARATORS[separator]}"
    source = {"format": described + (", with decimal commas" if decimal == "," else "")}
    table = trimmed(Table(name, frame, found.names, found.notes, source, decimal, asked))
    _check_widths(table, found.width, separator, data)
    return table


def _read_rows(
    data: bytes, start: int, separator: str, decimal: str, width: int, name: str
) -> pd.DataFrame:
    """Read one row for every line, so that a row's position gives its line."""
    if any(data.find(mark, start) >= 0 for mark in (b"#", b"%", b"!", b"//", b"*", b"$")):
        data, start = _COMMENT_LINE.sub(b"\n", data[start:]), 0
    first = data[start : start + (1 << 18)].partition(b"\n")[0].decode(errors="ignore")
    width = max(width, len(first.split(None if separator == " " else separator)))
    for _ in range(40):
        stream = io.BytesIO(data)
        stream.seek(start)
        try:
            with warnings.catch_warnings():
                warnings.simplefilter("ignore", pd.errors.DtypeWarning)
                return pd.read_csv(
                    stream,
                    sep=r"\s+" if separator == " " else separator,
                    decimal="." if separator == "," else decimal,
                    header=None,
                    names=range(width),
                    index_col=False,
                    skip_blank_lines=False,
                    skipinitialspace=True,
                    **(_EXACT if len(data) < _EXACT_BYTES else {}),
                )
        except pd.errors.ParserError as error:
            problem = str(error).strip()
            longer = re.search(r"saw (\d+)", problem)
            if longer is None or int(longer[1]) > 4 * width + 100:
                break
            width = int(longer[1])
    raise InputError(
        f"{name} is not one table: {problem.rpartition('error: ')[2]} (counted from the first "
        "row of numbers). Look there for an unclosed quote or a row of another kind."
    )


def trimmed(table: Table) -> Table:
    """Drop empty rows and columns, repeated headers, and the text or totals below the data."""
    frame = table.frame
    for column in frame:
        if not _is_numeric(frame[column]):
            frame[column] = frame[column].mask(frame[column].isin(["", " ", "\t", "\xa0"]))
    filled = frame.notna()
    rows, columns = filled.any(axis=1), filled.any(axis=0)
    for column in frame:
        if table.heading(column) and headings.role_of(table.heading(column)):
            columns[column] = True
            if not _is_numeric(frame[column]):
                rows &= frame[column] != table.heading(column)
    if not (rows.all() and columns.all()):
        frame = frame.loc[rows, columns]
    end = len(frame)
    while end > 1 and _is_footer([cell_text(cell) for cell in frame.iloc[end - 1].dropna()]):
        end -= 1
    if end < len(frame):
        table.source["ignored"] = f"text or totals from line {frame.index[end]} on"
    counted = (
        end > 3 and not table.names and frame.iloc[0].dropna().tolist() == [end - 1, frame.shape[1]]
    )
    if counted:
        table.source["ignored"] = f"line {frame.index[0]}, which counts the rows and columns"
    table.frame = frame.iloc[int(counted) : end]
    return table


def _is_footer(row: list[str]) -> bool:
    words = not any(map(cells.is_number, row)) and not re.match(r"[-+.]?\d", row[0])
    return words or bool(_SUMMARY.match(row[0]))


def _check_widths(table: Table, width: int, separator: str, data: bytes) -> None:
    """Refuse a row whose cells may have slipped into the wrong columns."""
    numeric = [column for column in table.numeric() if column < width]
    if not numeric:
        return
    frame, last = table.frame, numeric[-1]
    if separator == "," and table.names and last >= len(table.names):
        raise InputError(
            f"{table.name} has {len(table.names)} names but {last + 1} values in a row. If commas "
            "are also its decimal marks, save it with semicolons between the columns."
        )
    if last == width - 1 and width in frame and separator in ", ":
        extra = frame[width].dropna()
        for line, cell in extra.head(1000).items():
            if cells.is_number(cell_text(cell)):
                raise InputError(
                    f"{table.name}, line {line}, column {width + 1}: {cell_text(cell)!r} is one "
                    "value more than the other rows have. Correct the line or delete it."
                )
    if separator == " " and last > 1 and frame[last].hasnans:
        ends = np.flatnonzero(np.frombuffer(b"\n" + data + b"\n", np.uint8) == ord("\n"))
        # Blanks leave no trace of an empty cell, so a short row cannot be put in its columns.
        for line in frame.index[frame[last].isna()]:
            if len(data[ends[line - 1] : ends[line]].split()) <= last:
                raise InputError(
                    f"{table.name}, line {line} has fewer values than the {last + 1} of the other "
                    "rows. Write NaN for the missing one, or delete the line."
                )


def _is_numeric(series: pd.Series) -> bool:
    return getattr(series.dtype, "kind", "O") in "fiu"


def _mostly_numbers(series: pd.Series) -> bool:
    if _is_numeric(series):
        return bool(series.notna().any())
    some = [text for text in map(cell_text, series.dropna().head(50)) if not cells.is_missing(text)]
    return bool(some) and 2 * sum(map(cells.is_number, some)) >= len(some)


def _as_float(cell: object) -> float | None:
    return float(cell) if isinstance(cell, numbers.Real) and not isinstance(cell, bool) else None


def _simple(name: str) -> str:
    return re.sub(r"[\W_]+", "", name.casefold())


def comparable(cell: object) -> object:
    """Return a cell in a form that is equal for 7, "7" and "7.0", or for text in any case."""
    text = cell_text(cell).casefold()
    return float(text) if re.fullmatch(r"[+-]?\d+(\.\d*)?", text) else " ".join(text.split())
