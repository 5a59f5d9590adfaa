"""The manual's account of the models, written from their table."""

from collections.abc import Iterable, Sequence

from coastwaves.core import checks
from coastwaves.core.problem import PHYSICS
from coastwaves.study.models import MODELS
from coastwaves.study.options import Option
from coastwaves.study.row import Model

PARTS = {"bathymetry": "a `Bathymetry`", "oblique": "oblique waves", "sea": "a `Spectrum`"}


def table(head: Sequence[str], rows: Iterable[Sequence[str]]) -> str:
    lines = [head, ["---"] * len(head), *rows]
    return "\n".join("| " + " | ".join(c.replace("|", r"\|") for c in row) + " |" for row in lines)


def models() -> str:
    rows = [(f"`{m.name}`", m.theory, m.beds, m.holds) for m in MODELS.values()]
    return table(["Model", "Theory", "Beds", "Holds for"], rows)


def options() -> str:
    """What each model accepts, and its options. Models that agree in both share a section."""
    sections: dict[str, list[str]] = {}
    for model in MODELS.values():
        sections.setdefault(section(model), []).append(f"`{model.name}`")
    return "\n\n".join(f"### {', '.join(names)}\n\n{text}" for text, names in sections.items())


def section(model: Model) -> str:
    parts = [
        f"`{part}` (by default {model.keywords[part]!r})" if part in PHYSICS else PARTS[part]
        for part in model.accepts
    ]
    text = f"Accepts {checks.listed(parts, 'and') or 'no other part'}.\n\n{listing(model.options)}"
    if model.sea_solver:
        shared = [f"`{o.name}`" for o in model.sea_options if o in model.options]
        text += f"\n\nFor a sea its options are {checks.listed([*shared, 'these'], 'and')}:\n\n"
        text += listing([o for o in model.sea_options if o not in model.options])
    return text


def listing(options: Sequence[Option]) -> str:
    rows = [(f"`{o.name}`", f"`{o.default!r}`", o.type.words, o.meaning) for o in options]
    return table(["Option", "Default", "Takes", "Meaning"], rows)
