"""Run the course: every cell, every solution and every slider. Exits with 1 on a failure.

A notebook's key numbers are held against exact or independently computed values, and each
solution must print what the notebook says it prints. Times are reported; with --timed, for a
quiet machine with the kernels compiled, they are judged too.
"""

import argparse
import base64
import json
import os
import re
import sys
from collections.abc import Iterator
from pathlib import Path

import nbformat
from nbclient import NotebookClient
from nbclient.exceptions import CellExecutionError, CellTimeoutError, DeadKernelError

FOLDER = Path(__file__).resolve().parent
SOLUTION = re.compile(r"```python\n(.*?)```\s+```text\n(.*?)```", re.DOTALL)
LONGEST_RUN, LONGEST_REDRAW = 60, 0.2  # seconds of CPU

# An expression in the finished notebook, its reference value, and the tolerance. A value with no
# source beside it is from data/reference, or is zero where two answers must agree.
KEY_NUMBERS: dict[str, list[tuple[str, float, float]]] = {
    "1": [
        ("c[-1]", 15.613100, 1e-5),  # gT / 2π
        ("cg.max() / cg[-1]", 1.199679, 1e-4),  # the root of x tanh x = 1
        ("abs(overlap - np.diag(overlap.diagonal())).max()", 0, 1e-5),
    ],
    "2": [
        ("up.reflection - down.reflection", 0, 1e-4),
        ("by_period.reflection.sel(model='shallow_water')[0]", 0.267949, 1e-6),  # Lamb
        ("by_period.reflection.sel(model='full_linear')[-1]", 0.267949, 1e-3),
        ("abs(smooth.reflection.squeeze() - exact).max()", 0, 1e-4),  # Roseau
    ],
    "3": [
        ("some.reflection.sel(model='Berkhoff', length=6)", 0.0166042, 1e-5),
        ("some.reflection.sel(model='with corners', length=0.1)", 0.2770797, 1e-5),
        ("some.reflection.sel(model='modified', length=1)", 0.1368385, 1e-5),
        ("some.reflection.sel(model='Laplace', length=6)", 0.0221259, 1e-4),
        ("abs(truth)", 0.2076039, 1e-6),
        ("error.sel(sloping_mode=True, modes=16)", 0, 1e-4),
    ],
    "4": [
        ("over_hump.distance.sel(model='hump_integral').max()", 0, 2e-4),
        ("bragg.reflection.sel(model='mse')[75]", 0.304574, 1e-4),
        ("bragg.reflection.sel(model='mmse')[75]", 0.722228, 1e-4),
        ("bragg.reflection.sel(model='full_linear')[75]", 0.715680, 1e-4),
    ],
    "5": [
        # 1 / sqrt(1.199679), where the energy is fastest
        ("shoaled.wave_height.sel(angle=0).where(shoaled.depth > 3).min()", 0.912993, 1e-4),
        ("abs(shoaled.breaker_height / shoaled.breaker_depth - 0.78).max()", 0, 1e-3),
        (  # Snell
            "(np.sin(np.radians(shoaled.wave_angle.sel(angle=30))) * 15.6131"
            " / cw.phase_speed(10.0, shoaled.depth)).max()",
            0.5,
            1e-4,
        ),
        ("lens.caustic.sel(y=0)[-1] - lens.caustic.sel(x=300).max()", 1, 0),
    ],
    "6": [
        # The sum of Sommerfeld's solutions for the two tips. It leaves out the waves that pass
        # from one tip to the other, which are about 0.03 high here.
        ("lee.amplification.interp(x=100, y=120)", 0.654, 0.04),
        ("lee.amplification.interp(x=100, y=0)", 0.324, 0.04),
        ("peaks['40 m entrance'].resonant_period[0]", 107.7, 1),  # Mei's narrow bay
        ("peaks['40 m entrance'].resonant_amplification[0]", 15.6, 0.5),
        ("np.diff([ds.resonant_amplification[0] for ds in peaks.values()])[0] > 0", 1, 0),
    ],
    "7": [
        ("wave.celerity", 1.2157795, 1e-6),
        ("climb[1]", 0.66021, 1e-3),
        ("climb[2]", 1.23838, 2e-3),
        ("runup.runup.max()", 0.35028, 1e-3),
    ],
    "8": [
        ("bed.x.size", 155, 0),
        ("result.distance.sel(model='coupled_mode')", 0, 2e-4),
        ("result.amplification.sel(model=['mse', 'mq_refraction'])[:, 300].std()", 0, 0.01),
        ("result.distance.sel(model='mse_2d')", 0, 0.02),
        ("abs(steep.wave_height.diff('model')).max(skipna=False)", 0, 0.1),
        ("again.identical(result)", 1, 0),
    ],
}

# Runs in the notebook's kernel: each slider goes to both its ends and back.
MOVE_SLIDERS = """
import json, time
from sliders import Sliders
moves = []
for panel in [shown for shown in Out.values() if isinstance(shown, Sliders)]:
    for name, slider in panel.sliders.items():
        pictures, seconds = set(), []
        values = (slider.min, slider.max, slider.value)
        for value in values:
            start = time.process_time()
            slider.value = value
            seconds.append(time.process_time() - start)
            if panel.picture.layout.visibility == "visible":
                pictures.add(bytes(panel.picture.value))
        label = f"{panel.draw.__name__}: {name}"
        moves.append([label, len(pictures) == len(set(values)), max(seconds), panel.slow])
print(json.dumps(moves))
"""


def printed(cell: nbformat.NotebookNode) -> str:
    return "".join(out.text for out in cell.outputs if out.get("name") == "stdout").strip()


def save_figures(notebook: nbformat.NotebookNode, stem: Path) -> None:
    outputs = (out for cell in notebook.cells for out in cell.get("outputs", ()))
    pictures = filter(None, (out.get("data", {}).get("image/png") for out in outputs))
    stem.parent.mkdir(parents=True, exist_ok=True)
    for number, picture in enumerate(pictures, start=1):
        Path(f"{stem}-{number}.png").write_bytes(base64.b64decode(picture))


def check(path: Path, timed: bool, figures: Path | None) -> Iterator[tuple[bool, str]]:
    """Whether each check of one notebook passes, and its description."""
    notebook = nbformat.read(path, as_version=4)
    yield not any(cell.get("outputs") for cell in notebook.cells), "is stored without outputs"
    text = "\n".join(cell.source for cell in notebook.cells if cell.cell_type == "markdown")
    solutions, keys = SOLUTION.findall(text), KEY_NUMBERS.get(path.name.partition("-")[0], [])
    yield bool(keys), "has key numbers"
    yield len(solutions) == text.count("<summary>Solution"), "has code for each solution"
    numbers = ", ".join(["time.process_time()", *(f"float({key[0]})" for key in keys)])
    extra = [f"import time; print({numbers})", *(code for code, _ in solutions), MOVE_SLIDERS]
    notebook.cells += [nbformat.v4.new_code_cell(source) for source in extra]
    try:
        NotebookClient(notebook, timeout=600, resources={"metadata": {"path": FOLDER}}).execute()
    except (CellExecutionError, CellTimeoutError, DeadKernelError) as error:
        yield False, f"runs\n{error}"
        return
    if figures:
        save_figures(notebook, figures / path.stem)
    line, *answers, moves = map(printed, notebook.cells[-len(extra) :])
    seconds, *values = map(float, line.split())
    yield not timed or seconds <= LONGEST_RUN, f"runs, in {seconds:.0f} s of CPU"
    for (expression, reference, tolerance), value in zip(keys, values, strict=True):
        passed = abs(value - reference) <= tolerance
        yield passed, f"{expression} is {value:.7g}; wanted {reference:.7g} ± {tolerance:g}"
    for number, ((_, stated), answer) in enumerate(zip(solutions, answers), start=1):
        yield answer == stated.strip(), f"solution {number} prints {answer!r}"
    yield bool(json.loads(moves)), "has sliders"
    for name, changed, seconds, slow in json.loads(moves):
        yield changed, f"slider {name} changes the figure, in {seconds:.2f} s of CPU at most"
        if timed and not slow:
            yield seconds <= LONGEST_REDRAW, f"slider {name} redraws within {LONGEST_REDRAW} s"


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("numbers", nargs="*", help="run only these notebooks, as in: 2 3")
    parser.add_argument("--timed", action="store_true", help="fail a slow notebook or slider")
    parser.add_argument("--figures", type=Path, help="a folder in which to keep the figures")
    options = parser.parse_args()
    paths = {path.name.partition("-")[0]: path for path in sorted(FOLDER.glob("*.ipynb"))}
    numbers = options.numbers or list(dict.fromkeys([*KEY_NUMBERS, *paths]))
    if unknown := set(numbers) - set(paths):
        parser.error(f"no notebook {unknown.pop()}; choose from {', '.join(paths)}")
    os.environ.pop("MPLBACKEND", None)  # figures are drawn as a student sees them
    outcomes = []
    for number in numbers:
        print(paths[number].name, flush=True)
        for passed, words in check(paths[number], options.timed, options.figures):
            outcomes.append(passed)
            print(f"  {'ok  ' if passed else 'FAIL'} {words}", flush=True)
    print(f"{sum(outcomes)} passed, {len(outcomes) - sum(outcomes)} failed")
    return 0 if all(outcomes) else 1


if __name__ == "__main__":
    sys.exit(main())
