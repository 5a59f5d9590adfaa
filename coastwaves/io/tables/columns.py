"""Which columns of a table hold positions and the bed, and which rows make one line."""

import re
import textwrap
from collections.abc import Mapping
from typing import Any

import numpy as np

from coastwaves.core.errors import InputError
from coastwaves.io.conventions import Array, Conventions
from coastwaves.io.geo.georeference import looks_like_degrees
from coastwaves.io.tables import headings
from coastwaves.io.tables.table import Column, Table, cell_text

_PAIRS = (("easting", "northing"), ("x", "y"), ("longitude", "latitude"))
_PARTS = {"id", "fid", "name", "part", "line", "ring", "polygon", "feature", "structure", "layer"}


def choice_error(table: Table, problem: str, options: str) -> InputError:
    """Return the error that lists the columns and the options that choose among them."""
    if not table.names and table.source["format"].endswith("by commas") and table.notes:
        problem += " (if commas are its decimal marks too, save it with semicolons between columns)"
    return InputError(
        f"{table.name}: {problem}. Choose with {options}, by name or number. "
        f"The columns are: {table.listing()}."
    )


def named(table: Table, what: str, option: str, *roles: str) -> int | None:
    """Return the one numeric column with any of the roles, if there is one."""
    found = table.with_role(*roles)
    if len(found) > 1:
        found = [c for c in found if c in table.numeric() and _varies(table, c)] or found
    if len(found) > 1:
        labels = " and ".join(map(table.label, found[:4]))
        raise choice_error(table, f"{labels} could each be the {what}", option)
    return found[0] if found else None


def bed_column(table: Table, z: Column | None) -> int | None:
    """Return the column of bed values that the user or the header names."""
    if z is not None:
        return table.find(z, "z")
    for roles in (("depth", "elevation"), ("vertical",)):
        if (column := named(table, "bed", "z=", *roles)) is not None:
            return column
    return None


def map_columns(table: Table, x: Column | None, y: Column | None) -> tuple[int, int] | None:
    """Return the two columns of map position that the user or the header names."""
    if x is not None and y is not None:
        return table.find(x, "x"), table.find(y, "y")
    if x is not None or y is not None:
        raise choice_error(table, "a position on the map takes two columns", "both x= and y=")
    for first, second in _PAIRS:
        east = named(table, first, "x= and y=", first)
        north = named(table, second, "x= and y=", second)
        if east is not None and north is not None:
            return east, north
    return None


def unnamed(table: Table, taken: list[int], count: int) -> list[int]:
    """Return the numeric columns that no name rules out, less constant ones if over `count`."""
    labels = table.with_role("other", "time", "line")
    free = [c for c in table.numeric() if c not in taken and c not in labels]
    if len(free) > count:
        free = [c for c in free if _varies(table, c)]
    return free


def _varies(table: Table, column: int) -> bool:
    cells = table.frame[column].dropna()
    return bool((cells != cells.iloc[0]).any())


def in_degrees(
    table: Table, column: int, east: Array, north: Array, bed: Array | None = None
) -> bool:
    """Tell from its header, or else from its numbers, whether a table's positions are degrees."""
    name = table.heading(column)
    if headings.role_of(name) in _PAIRS[2] or re.search(r"\bdeg|°", name.lower()):
        return True
    return not table.unit(column) and looks_like_degrees(east, north, bed)


def longitude_first(
    table: Table, positions: list[int], first: Array, second: Array, conventions: Conventions
) -> tuple[Array, Array]:
    """Return longitude and latitude from two columns of degrees that may not say which is which."""
    if np.nanmax(np.abs(second)) > 90 >= np.nanmax(np.abs(first)):
        conventions.source["x"], conventions.source["y"] = (
            conventions.source["y"],
            conventions.source["x"],
        )
        first, second = second, first
    elif not table.heading(positions[0]) and np.nanmax(np.abs(first)) <= 90:
        conventions.source["x"] += ", taken as the longitude (if it is the latitude, swap x and y)"
    return first, second


def record_columns(
    table: Table, positions: list[int], bed: int | None, conventions: Conventions
) -> None:
    """Record what the chosen columns, once read, say about units and sign."""
    used = [*positions] if bed is None else [*positions, bed]
    if len(set(used)) < len(used):
        raise choice_error(table, "one column was chosen twice", "x= and z=")
    conventions.source.update(table.source)
    if table.notes:
        conventions.source["title"] = textwrap.shorten(" / ".join(table.notes[:20]), 160)
    conventions.source["columns"] = table.listing()
    conventions.source.update(zip("xy", map(table.label, positions), strict=False))
    conventions.notes = table.notes
    conventions.horizontal = next(filter(None, map(table.unit, positions)), None)
    if bed is not None:
        conventions.source["z"] = table.label(bed)
        conventions.vertical = table.unit(bed)
        conventions.positive = headings.direction_of(table.heading(bed))
        conventions.reason = f"the header says '{table.heading(bed)}'"


def apply_select(table: Table, select: object) -> None:
    """Keep the rows of `select`: a mapping from column to value, or a line's name alone."""
    if isinstance(select, Mapping):
        table.keep(select)
        return
    labels = table.with_role("line", "time") or [
        c for c in table.frame if table.frame[c].nunique() <= len(table.frame) / 2
    ]
    found = [c for c in labels if table.matches(c, select).any()]
    if len(found) != 1:
        held = "".join(f" {table.label(c)} holds {table.choices(c)}." for c in labels[:3])
        raise InputError(
            f"select={select!r} does not pick one line of {table.name}. "
            f"Give select={{column: value}}.{held}"
        )
    table.keep({found[0] + 1: select})


def refuse_several_lines(table: Table, position: int, used: list[int]) -> None:
    """Raise if a column divides the rows into several lines, or several surveys of one."""
    along = table.numbers(position)
    lines = table.with_role("line")
    others = [c for c in table.frame if c not in used and c not in lines]
    for column in [*lines, *others]:
        codes, values = table.frame[column].factorize()
        if not 2 <= len(values) <= len(codes) / 2:
            continue
        if column not in lines:
            in_runs = np.count_nonzero(np.diff(codes)) < 2 * len(values)
            if not (in_runs or column in table.with_role("time")):
                continue
            groups = table.frame.assign(along=along).groupby(codes)["along"]
            spans = np.sort(groups.max() - groups.min())
            if spans.sum() < 1.5 * (np.nanmax(along) - np.nanmin(along)):
                continue
        raise _several(table, column, values)


def refuse_several_parts(table: Table, used: list[int]) -> None:
    """Raise if a column of names divides the rows into several outlines."""
    for column in table.frame:
        words = set(headings.words_of(table.heading(column)))
        codes, values = table.frame[column].factorize()
        named = bool(words & _PARTS) or (not words and column not in table.numeric())
        if named and column not in used and 2 <= len(values) <= len(codes) / 2:
            raise _several(table, column, values)


def _several(table: Table, column: int, values: Any) -> InputError:
    key = table.heading(column) or column + 1
    return InputError(
        f"{table.name} holds {len(values)} lines or surveys: {table.label(column)} has "
        f"{table.choices(column)}. Choose one, such as "
        f"select={{{key!r}: {cell_text(values[0])!r}}}."
    )
