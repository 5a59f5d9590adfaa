"""A Sphinx extension that runs each `coastwaves` command that the manual shows."""

import shlex
import shutil
import subprocess
import sys
import tempfile
from pathlib import Path

from docutils import nodes
from sphinx.application import Sphinx
from sphinx.util import logging

DATA = Path(__file__).resolve().parent.parent / "data"


def run(app: Sphinx, page: nodes.document) -> None:
    """Run a page's commands in order, in a scratch folder with a copy of `data`."""
    commands = [
        (block, line.removeprefix("$ "))
        for block in page.findall(nodes.literal_block)
        if block.get("language") == "console"
        for line in block.astext().replace("\\\n", " ").splitlines()
        if line.removeprefix("$ ").startswith("coastwaves ")
    ]
    if not commands:
        return
    with tempfile.TemporaryDirectory() as scratch:
        shutil.copytree(DATA, Path(scratch) / "data")
        for block, line in commands:
            words = [sys.executable, "-m", *shlex.split(line, comments=True)]
            done = subprocess.run(words, cwd=scratch, capture_output=True, text=True, timeout=600)
            if done.returncode:
                log = logging.getLogger(__name__)
                log.warning("`%s` failed:\n%s", line, done.stderr, location=block)


def setup(app: Sphinx) -> dict[str, bool]:
    app.connect("doctree-read", run)
    return {"parallel_read_safe": True}
