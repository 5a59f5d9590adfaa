"""Run the benchmarks, draw their figures and write one table. Exits with 1 on a miss."""

import argparse
import importlib
import os
import sys
import time
import warnings
from pathlib import Path

from validation.harness import ROOT, Check, MissingData

KINDS = {
    "exact": "Exact solutions",
    "published": "Published and independently computed values",
    "measured": "Measurements",
}


def scripts(patterns: list[str]) -> list[str]:
    """Names such as "tank.wall" of the scripts that match any pattern."""
    paths = sorted((ROOT / "validation").glob("*/[!_]*.py"))
    names = [f"{path.parent.name}.{path.stem}" for path in paths if path.parent.name != "speed"]
    return [name for name in names if not patterns or any(p in name for p in patterns)]


def show(value: object) -> str:
    if isinstance(value, complex):
        return f"{value.real:.6g}{value.imag:+.6g}i"
    return f"{value:.6g}" if isinstance(value, float) else str(value).replace("|", "\\|")


def table(checks: list[Check]) -> str:
    lines = []
    for kind, title in KINDS.items():
        if rows := [check for check in checks if check.kind == kind]:
            lines += [
                f"## {title}",
                "",
                "| Case | Source | Reference | Ours | Error | Tolerance | |",
            ]
            lines.append("|---" * 7 + "|")
            for c in rows:
                limit, verdict = "none", "stated"
                if c.tolerance is not None:
                    limit, verdict = f"{c.tolerance:.2g}", "pass" if c.passed else "**miss**"
                cells = (c.case, c.source, c.reference, c.ours, f"{c.gap:.2g}", limit, verdict)
                lines.append("| " + " | ".join(map(show, cells)) + " |")
            lines.append("")
    return "\n".join(lines)


def main() -> int:
    parser = argparse.ArgumentParser(prog="python -m validation", description=__doc__)
    parser.add_argument(
        "names", nargs="*", help="run only scripts whose name contains one of these"
    )
    parser.add_argument("--quick", action="store_true", help="run only the quick scripts")
    parser.add_argument("--out", type=Path, default=ROOT / "build" / "validation")
    options = parser.parse_args()
    os.environ.setdefault("MPLBACKEND", "Agg")
    import coastwaves

    warnings.simplefilter("ignore", coastwaves.ValidityWarning)
    names = scripts([name.replace("/", ".") for name in options.names])
    if not names:
        parser.error(f"no script matches; choose from {', '.join(scripts([]))}")
    checks, gallery, skipped = [], [], 0
    for name in names:
        script = importlib.import_module(f"validation.{name}")
        if options.quick and not script.QUICK:
            continue
        figures = options.out / "figures" / name.replace(".", "-")
        figures.mkdir(parents=True, exist_ok=True)
        start = time.perf_counter()
        try:
            checks += script.run(figures)
        except MissingData as absent:
            print(f"{name}: skipped, {absent}", file=sys.stderr)
            skipped += 1
            continue
        print(f"{name}: {time.perf_counter() - start:.1f} s", file=sys.stderr)
        title = script.__doc__.splitlines()[0].rstrip(".")
        if images := sorted(figures.glob("*.png")):
            gallery += [f"## {title}", ""]
            gallery += [f"![{p.stem}]({p.relative_to(options.out).as_posix()})\n" for p in images]
    report = table(checks)
    options.out.mkdir(parents=True, exist_ok=True)
    (options.out / "table.md").write_text(f"# Validation table\n\n{report}", encoding="utf-8")
    page = "\n".join(["# Validation figures", "", *gallery])
    (options.out / "figures.md").write_text(page, encoding="utf-8")
    misses = sum(not check.passed for check in checks)
    stated = sum(check.tolerance is None for check in checks)
    print(f"{report}\n{stated} stated without a tolerance")
    print(f"{len(checks) - stated - misses} passed, {misses} failed, {skipped} skipped")
    return 1 if misses else 0


if __name__ == "__main__":
    sys.exit(main())
