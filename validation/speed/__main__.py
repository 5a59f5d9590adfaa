"""Measure every speed ratio, with BLAS held to one thread, and write one table."""

import argparse
import importlib
import os
import platform
import subprocess
import sys
import warnings
from pathlib import Path

from validation.harness import ROOT, MissingData
from validation.speed.harness import Ratio


def row(ratio: Ratio) -> str:
    bounds = (("≥", ratio.at_least), ("≤", ratio.at_most))
    target = ", ".join(f"{sign} {bound:g}" for sign, bound in bounds if bound is not None)
    verdict = ("met" if ratio.met else "**missed**") if target else ""
    value = f"{ratio.value:,.0f}" if ratio.value >= 100 else f"{ratio.value:.3g}"
    cells = (ratio.work, f"{value} {ratio.measure}", target, verdict, ratio.detail)
    return "| " + " | ".join(cell.replace("|", "\\|") for cell in cells) + " |"


def machine() -> str:
    info = Path("/proc/cpuinfo")
    lines = info.read_text().splitlines() if info.exists() else []
    names = [line.partition(":")[2].strip() for line in lines if line.startswith("model name")]
    processor = names[0] if names else platform.processor()
    return f"{processor}, {os.cpu_count()} cores, Python {platform.python_version()}"


def measure(name: str, out: Path) -> None:
    import coastwaves

    warnings.simplefilter("ignore", coastwaves.ValidityWarning)
    script = importlib.import_module(f"validation.speed.{name}")
    try:
        ratios = script.run()
    except MissingData as absent:
        print(f"{name}: skipped, {absent}", file=sys.stderr)
        return
    title = script.__doc__.splitlines()[0].rstrip(".")
    head = ["| Work | Measured | Target | | Detail |", "|---" * 5 + "|"]
    page = "\n".join([f"## {title}", "", *head, *map(row, ratios), "", f"On {machine()}.", ""])
    (out / f"{name}.md").write_text(page, encoding="utf-8")
    print(page, flush=True)


def main() -> None:
    known = sorted(p.stem for p in Path(__file__).parent.glob("[!_]*.py") if p.stem != "harness")
    parser = argparse.ArgumentParser(prog="python -m validation.speed", description=__doc__)
    parser.add_argument("names", nargs="*", help=f"run only these: {', '.join(known)}")
    parser.add_argument("--out", type=Path, default=ROOT / "build" / "speed")
    options = parser.parse_args()
    if unknown := set(options.names) - set(known):
        parser.error(f"no script {unknown.pop()!r}; choose from {', '.join(known)}")
    os.environ.update(OPENBLAS_NUM_THREADS="1", OMP_NUM_THREADS="1", MPLBACKEND="Agg")
    options.out.mkdir(parents=True, exist_ok=True)
    if len(options.names) == 1:
        measure(options.names[0], options.out)
        return
    # A process each, since a child counts its parent's peak memory as its own.
    for name in options.names or known:
        command = [sys.executable, "-m", "validation.speed", name, "--out", str(options.out)]
        subprocess.run(command, check=True)


if __name__ == "__main__":
    main()
