"""What every validation script shares.

A script lies in a family's folder, sets `QUICK`, and has `run(figures: Path) -> list[Check]`.
The first line of its docstring is its title. What scripts share lies in `helpers`.
"""

import json
import os
from dataclasses import dataclass
from pathlib import Path
from typing import Any, Literal

ROOT = Path(__file__).resolve().parent.parent


class MissingData(Exception):
    """A public data set is not on this machine, so the case is skipped."""


@dataclass(frozen=True)
class Check:
    """One row of the report.

    `kind` is "exact" for a closed form, "published" for a printed or independently computed
    number, and "measured" for a laboratory or field record. `error` defaults to the modulus of
    `ours - reference`. A `tolerance` of None reports a misfit without judging it.
    """

    case: str
    kind: Literal["exact", "published", "measured"]
    source: str
    reference: Any
    ours: Any
    tolerance: float | None
    error: float | None = None

    @property
    def gap(self) -> float:
        return float(abs(self.ours - self.reference) if self.error is None else self.error)

    @property
    def passed(self) -> bool:
        return self.tolerance is None or self.gap <= self.tolerance


def measured(name: str) -> Path:
    """The path of a public data file or folder, such as "lab/berkhoff-1982"."""
    folder = Path(os.environ.get("COASTWAVES_DATA") or ROOT.parent / "shared" / "data")
    if not (folder / name).exists():
        raise MissingData(f"{name} is absent; set COASTWAVES_DATA to the folder of public data")
    return folder / name


def reference(name: str) -> Any:
    """The contents of data/reference/<name>.json."""
    return json.loads((ROOT / "data" / "reference" / f"{name}.json").read_text(encoding="utf-8"))


def save_figure(figure: Any, folder: Path, name: str) -> None:
    """Write `<name>.png` and close the figure."""
    import matplotlib.pyplot as plt

    figure.savefig(folder / f"{name}.png", dpi=100)
    plt.close(figure)
