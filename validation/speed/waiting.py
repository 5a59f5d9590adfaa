"""Waiting for the command line."""

import os
import subprocess
import sys
import tempfile
import time

from validation.harness import ROOT, MissingData, measured
from validation.speed.harness import Ratio

BOOIJ = ("-m", "coastwaves", "booij")


def launch(arguments, folder) -> tuple[float, float, str]:
    """Seconds on the clock, peak bytes and the messages of a new Python with its own cache."""
    settings = os.environ | {"NUMBA_CACHE_DIR": folder, "PYTHONPATH": str(ROOT)}
    pipes = {"stdout": subprocess.DEVNULL, "stderr": subprocess.PIPE, "text": True}
    start = time.perf_counter()
    with subprocess.Popen([sys.executable, *arguments], cwd=folder, env=settings, **pipes) as child:
        messages = child.stderr.read()
        _, status, usage = os.wait4(child.pid, 0)
    if status:
        raise RuntimeError(messages)
    return time.perf_counter() - start, 1024.0 * usage.ru_maxrss, messages


def rows(folder: str):
    def best(*arguments: str) -> float:
        return min(launch(arguments, folder)[0] for _ in range(5))

    xarray, both = best("-c", "import xarray"), best("-c", "import xarray, matplotlib.pyplot")
    for name, arguments in (
        ("import coastwaves", ("-c", "import coastwaves")),
        ("coastwaves --help", ("-m", "coastwaves", "--help")),
    ):
        ours = best(*arguments)
        detail = f"{ours:.2f} s against {xarray:.2f} s, on the clock"
        yield Ratio(name, "of the time to import xarray", ours / xarray, None, 1.2, detail)
    (first, _, messages), second = launch(BOOIJ, folder), best(*BOOIJ)
    measure, detail = (
        "times the import of xarray and pyplot",
        f"{second:.2f} s against {both:.2f} s",
    )
    yield Ratio("coastwaves booij, run again", measure, second / both, None, 3, detail)
    detail = f"it says: {messages.splitlines()[0]}"
    yield Ratio(
        "coastwaves booij, with nothing compiled", "s more", first - second, None, 20, detail
    )
    try:
        survey = str(measured("field/egmond-profile/prof1018.txt"))
    except MissingData:
        return
    compare = ("-m", "coastwaves", "compare", survey, "--period", "8", "--period", "20")
    seconds, memory, _ = launch(compare, folder)
    yield Ratio("coastwaves compare on Egmond, four theories", "s", seconds, at_most=30)
    yield Ratio("The same", "GB at the peak", memory / 1e9, at_most=1)


def run() -> list[Ratio]:
    with tempfile.TemporaryDirectory() as folder:
        return list(rows(folder))
