"""Reading soundings: the cost beside pandas, its growth with size, and refusal past the limit.

The baseline is `pandas.read_csv`, told the layout. It returns the bare numbers, where
`read_bathymetry` also finds the layout, no-data values, repeats and the shoreward direction.
"""

import tempfile
from collections.abc import Callable
from functools import partial
from pathlib import Path

import numpy as np
import pandas as pd

import coastwaves as cw
from coastwaves.io.text import MAX_POINTS
from validation.speed.harness import Ratio, best_time, peak_memory, tenfold

_BLOCK = 100_000


def _write(path: Path, count: int, columns: int) -> Path:
    """Write soundings (three columns) or a profile (two) of a plane beach."""
    rng = np.random.default_rng(0)
    with path.open("w") as stream:
        for start in range(0, count, _BLOCK):
            x = (start + np.arange(_BLOCK)) / 100
            east, north = rng.uniform(0, 4000, (2, _BLOCK))
            soundings = [east + 5e5, north + 58e5, (east + north / 2) / 300 - 19]
            values = soundings if columns == 3 else [x, 2000 * x / count - 19]
            form = " ".join(["%.2f"] * columns) + "\n"
            stream.write(form * _BLOCK % tuple(np.column_stack(values).ravel().tolist()))
    return path


def _scaling(
    work: str, read: Callable[[Path], object], folder: Path, count: int, columns: int
) -> list[Ratio]:
    small = _write(folder / "small.txt", count // 10, columns)
    large = _write(folder / "large.txt", count, columns)
    times = tenfold(partial(read, small), partial(read, large))
    peaks = peak_memory(partial(read, small)), peak_memory(partial(read, large))
    bare = best_time(lambda: pd.read_csv(large, sep=r"\s+", header=None).to_numpy(), 2)[0]
    seconds = f"{times[0]:.2f} s, then {times[1]:.2f} s"
    bytes_each = f"{peaks[1] / 1e9:.2f} GB, {peaks[1] / count:.0f} bytes a point"
    return [
        Ratio(work, "times pandas.read_csv's time", times[1] / bare, detail=f"pandas {bare:.2f} s"),
        Ratio(work, "times the time of a tenth", times[1] / times[0], at_most=15, detail=seconds),
        Ratio(
            work, "times the memory of a tenth", peaks[1] / peaks[0], at_most=11, detail=bytes_each
        ),
    ]


def _refusal(folder: Path) -> Ratio:
    path = folder / "too_many.txt"
    path.write_bytes(b"1 2 3\n" * (MAX_POINTS * 3 // 2))

    def refused() -> None:
        try:
            cw.read_bathymetry(path)
        except cw.InputError:
            return
        raise AssertionError("A file past the limit was read.")

    seconds = best_time(refused)[0]
    reading = best_time(path.read_bytes)[0]
    return Ratio(
        "Refusing half as many points again as the limit",
        "times the time to load the file's bytes",
        seconds / reading,
        at_most=1,
        detail=f"{seconds:.3f} s",
    )


def run() -> list[Ratio]:
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        return [
            *_scaling("Ten million soundings", cw.read_bathymetry, folder, 10**7, 3),
            *_scaling("A profile of a million points", cw.read_profile, folder, 10**6, 2),
            _refusal(folder),
        ]
