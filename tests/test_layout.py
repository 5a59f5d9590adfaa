"""The rules of the package's layout that lint-imports does not check."""

import ast
import os
import re
import shutil
import subprocess
import sys
from collections import Counter
from pathlib import Path

import pytest

import coastwaves as cw

ROOT = Path(__file__).parents[1]
PACKAGE = ROOT / "coastwaves"
MODULES = sorted(PACKAGE.rglob("*.py"))
FOLDERS = sorted({module.parent for module in MODULES})

TOY_MODULE = """
import numpy as np

from coastwaves.core.report import Report
from coastwaves.core.waves.regular import Incident


def solve(problem, progress, mirror):
    report = Report("toy", problem.bed, problem.waves, problem.where, {"mirror": mirror})
    ones = np.ones(Incident(problem.waves, problem.bed.depth[0]).shape)
    report.coefficients(mirror * ones, (1 - mirror) * ones)
    report.per_wave("error_estimate", 0 * ones)
    return report
"""
TOY_ROW = """
    Model(
        "toy",
        "a half-silvered mirror",
        "scattering.toy:solve",
        holds="nowhere",
        rank=0.5,
        cost=0.5,
        style=Style("#123456"),
        accepts=("sea",),
        options=(Option("mirror", POSITIVE, 0.25, "How much is silvered."),),
    ),
"""
TOY_USE = """
import runpy, sys
import coastwaves as cw
from coastwaves.cli.main import main

bed, waves = cw.beds.step(), cw.Waves([2, 3])
sea = cw.solve(bed, cw.Spectrum.jonswap(0.1, 3), "toy", mirror=0.5)
print("solve", sea.reflection.round(9).item())
result = cw.compare(bed, waves, [cw.Theory("none", lambda *_: 0), "toy"])
print("compare", result.reference_model, result.distance.values[0, 0])
print("figure", cw.plot.reflection(result).axes[0].lines[1].get_color())
print("rule", cw.compare(bed, waves, ["toy"], breaking=True).status.item())
for arguments in ("models --options", "compare bed.csv --period 2 --models toy", "run case.toml"):
    main(arguments.split(), standalone_mode=False)
page = runpy.run_path(sys.argv[1])
print(page["models"](), page["options"]())
"""


def parsed(module):
    return ast.parse(module.read_text(encoding="utf-8"))


def copy_of_the_package(folder):
    ignore = shutil.ignore_patterns("__pycache__")
    return shutil.copytree(PACKAGE, folder / "coastwaves", ignore=ignore)


def printed(folder, script, *arguments):
    environment = os.environ | {"PYTHONPATH": str(folder), "PYTHONUTF8": "1"}
    environment["NUMBA_CACHE_DIR"] = str(folder / "cache")
    command = [sys.executable, "-c", script, *arguments]
    return subprocess.check_output(command, cwd=folder, env=environment, encoding="utf-8")


def test_a_new_model_is_one_module_and_one_row(tmp_path):
    package = copy_of_the_package(tmp_path)
    (package / "scattering" / "toy.py").write_text(TOY_MODULE)
    table = (path := package / "study" / "models.py").read_text(encoding="utf-8")
    path.write_text(table.replace("_ROWS = (", "_ROWS = (" + TOY_ROW), encoding="utf-8")
    (tmp_path / "bed.csv").write_text("x,depth\n0,2\n5,1\n9,1\n")
    case = 'model = "toy"\nbed.kind = "step"\nwaves.period = 2\noptions.mirror = 0.125'
    (tmp_path / "case.toml").write_text(case)
    text = printed(tmp_path, TOY_USE, str(ROOT / "docs" / "model_pages.py"))
    for expected in (
        "solve 0.5\ncompare toy 0.25\nfigure #123456\nrule does not apply",
        "options: mirror=0.25",
        "0.2500  toy",
        "toy       0.125",
        "| `toy` | a half-silvered mirror | profile | nowhere |",
        "| `mirror` | `0.25` | A number above zero | How much is silvered. |",
    ):
        assert expected in text


def test_a_kernel_is_compiled_again_when_one_that_it_calls_is_edited(tmp_path):
    folder = copy_of_the_package(tmp_path) / "numerics"
    head = "from coastwaves.numerics.jit import kernel\n"
    (folder / "middle.py").write_text("from coastwaves.numerics.inner import value")
    body = "from coastwaves.numerics import middle\n@kernel\ndef f(): return middle.value()"
    (folder / "outer.py").write_text(head + body)
    script = "from coastwaves.numerics.outer import f; print(f(), len(f.stats.cache_hits))"
    for value, expected in ((1, "1 0"), (1, "1 1"), (22, "22 0")):
        (folder / "inner.py").write_text(f"{head}@kernel\ndef value(): return {value}")
        assert printed(tmp_path, script).strip() == expected


def test_three_files_outside_the_solvers_know_models_by_name():
    """Examples in docstrings aside. One model's name is also an ordinary word."""
    names = "|".join(name for name in cw.models().index if name != "nonlinear")
    pattern = re.compile(rf"\b({names})\b|[\"'`]nonlinear[\"'`]")
    knowing = set()
    for module in MODULES:
        if module.relative_to(PACKAGE).parts[0] in ("study", "cli", "plot", "io", "analysis"):
            text = re.sub(r'(?s)>>> .*?"""', "", module.read_text(encoding="utf-8"))
            knowing |= {module.relative_to(PACKAGE).as_posix()} if pattern.search(text) else set()
    assert knowing == {"study/models.py", "study/comparison/lineup.py", "cli/booij.py"}


@pytest.mark.parametrize("folder", FOLDERS, ids=lambda folder: str(folder.relative_to(ROOT)))
def test_a_folder_is_small_and_says_what_it_holds(folder):
    names = [module.stem for module in folder.glob("*.py") if module.stem[:2] != "__"]
    assert len(names) <= 14
    guide = ast.get_docstring(parsed(folder / "__init__.py"))
    names += [inner.name for inner in FOLDERS if inner.parent == folder]
    assert [name for name in names if not re.search(rf"`{name}/?`", guide)] == []


def test_no_file_name_starts_with_an_underscore():
    folders = ("coastwaves", "tests", "validation", "docs", "notebooks")
    assert [path for name in folders for path in (ROOT / name).rglob("_[!_]*.py")] == []


def test_no_two_classes_share_a_name():
    nodes = [node for module in MODULES for node in parsed(module).body]
    counts = Counter(node.name for node in nodes if isinstance(node, ast.ClassDef))
    assert [name for name, count in counts.items() if count > 1] == []


@pytest.mark.parametrize("package", [cw, cw.plot, cw.tank], ids=lambda package: package.__name__)
def test_an_editor_sees_every_public_name_and_no_module_hides_one(package):
    file = Path(package.__file__)
    (block,) = (node for node in parsed(file).body if isinstance(node, ast.If))
    assert sorted(alias.name for line in block.body for alias in line.names) == package.__all__
    modules = {path.stem for path in file.parent.iterdir()}
    assert modules & set(package.__all__) <= {"beds", "plot", "tank"}
