"""The beds, waves and structures that a case file describes. Nothing in it is run as code."""

from collections.abc import Callable
from dataclasses import replace
from typing import Any

from coastwaves import beds
from coastwaves.core import Bathymetry, InputError, Profile, Spectrum, Waves, checks
from coastwaves.core.lazy import load
from coastwaves.core.structures.plan import Structure
from coastwaves.io.sections import Section, keywords

_READERS = {"profile": "io.profiles:read_profile", "bathymetry": "io.bathymetry:read_bathymetry"}
_SHAPES = ("jonswap", "pierson_moskowitz", "tma")
_STRUCTURES = {kind.__name__.lower(): kind for kind in Structure.__args__}


def bed_maker(section: Section) -> tuple[Callable[..., Any], dict[str, Any]]:
    """The function that makes a [bed] from its keys, and the arguments that it has besides."""
    if not section.entries:
        raise section.fault(
            'it is missing. Give file = "survey.csv", or x and depth, or a kind such as "booij".'
        )
    if "file" in section:
        return load(_READERS[section.kind(_READERS, "profile")]), {"path": section.path()}
    inline = "bathymetry" if "y" in section else "profile"
    kind = section.kind([*_READERS, *beds.__all__], inline)
    if kind == "bathymetry":
        outer = read_bed(section.table("background")) if "background" in section else None
        given = {"background": outer, "source": None, "georeference": None}
        return Bathymetry, given
    return (Profile, {"source": None}) if kind == "profile" else (getattr(beds, kind), {})


def read_bed(section: Section, **swept: Any) -> Any:
    """The bed of a [bed] table, with `swept` values in place of its own."""
    make, given = bed_maker(section)
    own = ["kind", "file", "reversed", *(["background"] if "background" in given else [])]
    bed = replace(section, entries={**section.entries, **swept}).call(make, own, **given)
    try:
        if not checks.flag("reversed", section.entries.get("reversed", False)):
            return bed
        if not isinstance(bed, Profile):
            raise InputError("reversed applies to a profile; leave it out.")
        return bed.reversed()
    except InputError as error:
        raise section.fault(error) from None


def read_waves(case: Section) -> Waves | Spectrum:
    """The regular [waves] or the [spectrum] of a case."""
    if ("waves" in case) == ("spectrum" in case):
        raise case.fault("give either [waves], with a period, or [spectrum].")
    if "waves" in case:
        return case.table("waves").call(Waves)
    return read_sea(case.table("spectrum"))


def read_sea(section: Section) -> Spectrum:
    """A spectrum from a file, from listed densities, or of a standard shape."""
    if "file" in section:
        sea = section.call(
            load("io.spectra:read_spectrum"), ["file", "refined"], path=section.path()
        )
    elif "density" in section:
        sea = section.call(Spectrum, ["refined"], source=None)
    else:
        shape = getattr(Spectrum, section.kind(_SHAPES, "jonswap"))
        sea = section.call(shape, ["kind", "file", "refined"])
    try:
        return sea.refined(checks.whole("refined", section.entries.get("refined", 1), 1, 1000))
    except InputError as error:
        raise section.fault(error) from None


def read_structure(section: Section, bed: Any) -> Any:
    """A structure. Its `vertices` are listed, or are a table with the file of an outline."""
    make = _STRUCTURES[section.kind(_STRUCTURES)]
    if not isinstance(section.entries.get("vertices"), dict) or "vertices" not in keywords(make):
        return section.call(make, ["kind"])
    table = section.table("vertices")
    if "file" not in table:
        raise table.fault("file is missing; name the file that holds the outline.")
    axes = bed if getattr(bed, "georeference", None) else None
    outline = table.call(load("io.outlines:read_outline"), ["file"], path=table.path(), bed=axes)
    return section.call(make, ["kind", "vertices"], vertices=outline)
