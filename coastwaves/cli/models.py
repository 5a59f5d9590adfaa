"""`coastwaves models`: the table of models."""

import textwrap

import click


@click.command("models")
@click.option("--options", "with_options", is_flag=True, help="List each model's options too.")
def command(with_options: bool) -> None:
    """The theories, and where each holds."""
    from coastwaves.study.models import MODELS

    indent = " " * (max(map(len, MODELS)) + 2)
    for model in MODELS.values():
        click.echo(model.name.ljust(len(indent)) + model.theory)
        lines = [f"bed: {model.beds}; holds for: {model.holds}"]
        if with_options:
            lines.append("options: " + ", ".join(f"{k}={v!r}" for k, v in model.keywords.items()))
        for line in lines:
            click.echo(textwrap.fill(line, 100, initial_indent=indent, subsequent_indent=indent))
