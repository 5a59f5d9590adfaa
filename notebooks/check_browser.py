"""Open a notebook in JupyterLab in headless Chromium, move a slider, and see the figure change.

Needs the extra `browser`, and Chromium on PATH or named by the variable CHROMIUM. The server
listens on loopback only, and works on a copy of the notebook.
"""

import argparse
import json
import os
import secrets
import shutil
import subprocess
import sys
import tempfile
import time
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from playwright.sync_api import Error, Page, sync_playwright

FOLDER = Path(__file__).resolve().parent
PICTURE = "img.widget-image"
SHOWS_ANOTHER = f"""old => {{
    const picture = document.querySelector("{PICTURE}");
    return picture.src !== old && picture.complete && picture.naturalWidth > 0;
}}"""


@contextmanager
def jupyterlab(notebook: Path, scratch: Path) -> Iterator[str]:
    """The address of the notebook on a new server, which keeps all its state in `scratch`."""
    work, token = scratch / "notebooks", secrets.token_hex(16)
    work.mkdir()
    shutil.copy(notebook, work)
    shutil.copy(FOLDER / "sliders.py", work)
    shutil.copytree(FOLDER.parent / "data" / "examples", scratch / "data" / "examples")
    environment = {name: value for name, value in os.environ.items() if name != "MPLBACKEND"}
    for name in ("JUPYTER_RUNTIME_DIR", "JUPYTER_CONFIG_DIR", "JUPYTER_DATA_DIR", "IPYTHONDIR"):
        environment[name] = str(scratch / name)
    command = [sys.executable, "-m", "jupyterlab", "--no-browser", "--ip=127.0.0.1", "--port=0"]
    command += [
        "--expose-app-in-browser",
        "--log-level=ERROR",
        "--LabApp.news_url=",
        "--LabApp.extension_manager=readonly",
        "--LabApp.check_for_updates_class=jupyterlab.NeverCheckForUpdate",
    ]
    if hasattr(os, "geteuid") and os.geteuid() == 0:
        command.append("--allow-root")
    server = subprocess.Popen(command, cwd=work, env=environment | {"JUPYTER_TOKEN": token})
    try:
        deadline = time.monotonic() + 120
        while not (found := list(scratch.glob("JUPYTER_RUNTIME_DIR/jpserver-*.html"))):
            if server.poll() is not None or time.monotonic() > deadline:
                raise RuntimeError("JupyterLab did not start.")
            time.sleep(0.2)
        details = json.loads(next(found[0].parent.glob("jpserver-*.json")).read_text())
        yield f"{details['url']}lab/tree/{notebook.name}?token={token}"
    finally:
        server.terminate()
        server.wait(60)


def move_slider(page: Page, address: str, screenshot: Path | None) -> list[float]:
    """The seconds from each press of an arrow key to a different figure on the screen."""
    page.set_default_timeout(180_000)
    page.goto(address)
    session = "window.jupyterapp?.shell.currentWidget?.sessionContext"
    page.wait_for_function(f"{session}?.session?.kernel?.status === 'idle'")
    page.evaluate("jupyterapp.commands.execute('notebook:run-all-cells')")
    page.evaluate("""() => {
        const notebook = jupyterapp.shell.currentWidget.content;
        return notebook.scrollToCell(
            notebook.widgets.find(cell => cell.model.sharedModel.source.includes("Sliders(")));
    }""")
    picture, handle = page.locator(PICTURE).first, page.locator(".noUi-handle").first
    picture.scroll_into_view_if_needed()
    seconds = []
    for _ in range(5):
        handle.focus()
        source, before = picture.get_attribute("src"), picture.screenshot()
        start = time.perf_counter()
        page.keyboard.press("ArrowRight")
        page.wait_for_function(SHOWS_ANOTHER, arg=source, timeout=30_000)
        seconds.append(time.perf_counter() - start)
        if picture.screenshot() == before:
            raise RuntimeError("The slider moved, and the figure stayed the same.")
    if screenshot:
        page.screenshot(path=screenshot)
    return seconds


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("notebook", nargs="?", type=Path, default=FOLDER / "3-booij.ipynb")
    parser.add_argument("--screenshot", type=Path, help="where to keep a picture of the page")
    options = parser.parse_args()
    chromium = shutil.which(os.environ.get("CHROMIUM", "chromium"))
    if chromium is None:
        parser.error("Chromium was not found; install it, or set CHROMIUM to its path")
    try:
        with (
            tempfile.TemporaryDirectory() as scratch,
            jupyterlab(options.notebook, Path(scratch)) as address,
            sync_playwright() as playwright,
        ):
            browser = playwright.chromium.launch(executable_path=chromium, args=["--disable-quic"])
            page = browser.new_page(viewport={"width": 1300, "height": 1100})
            seconds = move_slider(page, address, options.screenshot)
    except (Error, RuntimeError) as error:
        print(f"{error}\n0 passed, 1 failed")
        return 1
    print("The figure followed the slider in", ", ".join(f"{s:.2f}" for s in seconds), "s")
    print("1 passed, 0 failed")
    return 0


if __name__ == "__main__":
    sys.exit(main())
