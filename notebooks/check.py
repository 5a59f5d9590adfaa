"""Run the course: every cell, every solution and every slider. Exits with 1 on a failure.

A notebook's key numbers are held against exact or independently computed values, and each
solution must print what the notebook says it prints. Times are reported, and not judged.
"""

import argparse
import json
import os
import re
import sys
import time
from collections.abc import Iterator
from pathlib import Path

import nbformat
from nbclient import NotebookClient
from nbclient.exceptions import CellExecutionError, CellTimeoutError, DeadKernelError

FOLDER = Path(__file__).resolve().parent
SOLUTION = re.compile(r"```python\n(.*?)```\s+```text\n(.*?)```", re.DOTALL)

# An expression in the finished notebook, its reference value, and the tolerance. Values with no
# formula beside them are those of data/reference.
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
    "8": [
        ("bed.x.size", 155, 0),
        ("result.distance.sel(model='coupled_mode')", 0, 2e-4),
        ("result.amplification.sel(model=['mse', 'mq_refraction'])[:, 300].std()", 0, 0.01),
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
        for value in (slider.min, slider.max, slider.value):
            start = time.process_time()
            slider.value = value
            seconds.append(time.process_time() - start)
            if panel.picture.layout.visibility == "visible":
                pictures.add(bytes(panel.picture.value))
        moves.append([f"{panel.draw.__name__}: {name}", len(pictures) == 3, max(seconds)])
print(json.dumps(moves))
"""


def printed(cell: nbformat.NotebookNode) -> str:
    return "".join(out.text for out in cell.outputs if out.get("name") == "stdout").strip()


def check(path: Path) -> Iterator[tuple[bool, str]]:
    """Whether each check of one notebook passes, and its description."""
    notebook = nbformat.read(path, as_version=4)
    yield not any(cell.get("outputs") for cell in notebook.cells), "is stored without outputs"
    text = "\n".join(cell.source for cell in notebook.cells if cell.cell_type == "markdown")
    solutions, keys = SOLUTION.findall(text), KEY_NUMBERS[path.name[0]]
    yield len(solutions) == text.count("<summary>Solution"), "has code for each solution"
    numbers = ", ".join(f"float({expression})" for expression, _, _ in keys)
    extra = [f"print({numbers})", *(code for code, _ in solutions), MOVE_SLIDERS]
    notebook.cells += [nbformat.v4.new_code_cell(source) for source in extra]
    start = time.perf_counter()
    try:
        NotebookClient(notebook, timeout=300, resources={"metadata": {"path": FOLDER}}).execute()
    except (CellExecutionError, CellTimeoutError, DeadKernelError) as error:
        yield False, f"runs\n{error}"
        return
    yield True, f"runs, with its solutions and sliders, in {time.perf_counter() - start:.0f} s"
    values, *answers, moves = map(printed, notebook.cells[-len(extra) :])
    for (expression, reference, tolerance), value in zip(keys, map(float, values.split())):
        passed = abs(value - reference) <= tolerance
        yield passed, f"{expression} is {value:.7g}; wanted {reference:.7g} ± {tolerance:g}"
    for number, ((_, stated), answer) in enumerate(zip(solutions, answers), start=1):
        yield answer == stated.strip(), f"solution {number} prints {answer!r}"
    yield bool(json.loads(moves)), "has sliders"
    for name, changed, seconds in json.loads(moves):
        yield changed, f"slider {name} changes the figure, in {seconds:.2f} s of CPU at most"


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("numbers", nargs="*", help="run only these notebooks, as in: 2 3")
    numbers = parser.parse_args().numbers or list(KEY_NUMBERS)
    if unknown := set(numbers) - set(KEY_NUMBERS):
        parser.error(f"no notebook {unknown.pop()}; choose from {', '.join(KEY_NUMBERS)}")
    os.environ.pop("MPLBACKEND", None)  # figures are drawn as a student sees them
    outcomes = []
    for number in numbers:
        (path,) = FOLDER.glob(f"{number}-*.ipynb")
        print(path.name, flush=True)
        for passed, words in check(path):
            outcomes.append(passed)
            print(f"  {'ok  ' if passed else 'FAIL'} {words}", flush=True)
    print(f"{sum(outcomes)} passed, {len(outcomes) - sum(outcomes)} failed")
    return 0 if all(outcomes) else 1


if __name__ == "__main__":
    sys.exit(main())
