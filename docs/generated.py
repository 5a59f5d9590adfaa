"""A Sphinx extension that fills each `<!-- generated: name -->` from the code or the reports."""

import re
from pathlib import Path
from typing import Any

import click
from model_pages import models, options, table
from sphinx.application import Sphinx

from coastwaves.cli.main import main
from coastwaves.core import schema

DOCS = Path(__file__).resolve().parent
REPORT = DOCS.parent / "build" / "validation"
MARK = re.compile(r"<!-- generated: (\w+) -->")


def variables() -> str:
    parts = []
    for title, family in schema.FAMILIES.items():
        rows = [
            (
                f"`{key}`",
                v.units,
                v.long_name + (f" (CF: `{v.standard_name}`)" * bool(v.standard_name)),
            )
            for key, v in family.items()
        ]
        parts += [f"### {title}", table(["Name", "Units", "Meaning"], rows)]
    return "\n\n".join(parts)


def commands() -> str:
    top = click.Context(main, info_name="coastwaves", terminal_width=88)
    parts = [f"```text\n{top.get_help()}\n```"]
    for name, command in main.commands.items():
        text = click.Context(command, parent=top, info_name=name).get_help()
        parts.append(f"## `{name}`\n\n```text\n{text}\n```")
    return "\n\n".join(parts)


def without_title(path: Path) -> str:
    return re.sub(r"\A# .*\n", "", path.read_text(encoding="utf-8"))


def validation() -> str:
    """The stored table of a full run, or else that of the last run here."""
    for path in (DOCS / "evidence" / "table.md", REPORT / "table.md"):
        if path.exists():
            text = without_title(path)
            passed, missed, stated = (
                text.count(f"| {v} |") for v in ("pass", "**miss**", "stated")
            )
            return (
                f"Of the rows below, {passed} pass, {missed} miss and {stated} are stated.\n{text}"
            )
    return "This copy of the manual was built without the table."


def figures() -> str:
    if not (REPORT / "figures.md").exists():
        return "This copy of the manual was built without them."
    return without_title(REPORT / "figures.md").replace(
        "](figures/", "](../build/validation/figures/"
    )


def speed() -> str:
    pages = [path.read_text(encoding="utf-8") for path in sorted(DOCS.glob("speed/*.md"))]
    return "\n".join(pages) or "This copy of the manual was built without the tables."


PARTS = {f.__name__: f for f in (models, options, variables, commands, validation, figures, speed)}


def keep_bars(text: str) -> str:
    """Docstrings write |R| for a modulus, which reStructuredText takes for a substitution."""
    return re.sub(r"(`[^`]*`)|\|", lambda match: match[1] or r"\|", text)


def fill(app: Sphinx, page: str, source: list[str]) -> None:
    if MARK.search(source[0]):
        app.env.note_reread()
        source[0] = MARK.sub(lambda match: PARTS[match[1]](), source[0])


def mend_docstring(app: Sphinx, kind: str, *event: Any) -> None:
    lines = event[-1]
    lines[:] = map(keep_bars, lines)
    if kind == "property" and lines:  # napoleon would take the words before a colon for a type
        lines[0] = lines[0].replace(": ", ", ")


def setup(app: Sphinx) -> dict[str, bool]:
    app.connect("source-read", fill)
    app.connect("autodoc-process-docstring", mend_docstring, priority=400)
    return {"parallel_read_safe": True}
