"""The elliptic shoals of Berkhoff et al. (1982) and of Vincent and Briggs (1989), as measured."""

from pathlib import Path

import numpy as np

import coastwaves as cw
from coastwaves.plot.style import figure
from validation.harness import Check, measured, save_figure
from validation.planview.helpers.cases import CASES, bed_of

QUICK = False
THEORIES = {
    "mse": {},
    "mmse": {"equation": "mmse"},
    "mse with amplitude dispersion": {"amplitude_dispersion": True},
}
TOLERANCE = 1e-2  # well under the scatter of the measurements


def berkhoff_sections() -> list[tuple[str, np.ndarray, np.ndarray]]:
    """Each section's title, its gauges as x + iy in the basin's axes, and H/H₀ there."""
    folder, sections = measured("lab/berkhoff-1982"), []
    for number, x in enumerate((1, 3, 5, 7, 9), 1):
        y, amplitude = np.loadtxt(folder / f"section{number}.dat").T
        sections.append((f"{number}, x = {x} m", x + 1j * y, amplitude / 23.2))
    x, *amplitudes = np.loadtxt(folder / "section678.dat").T
    for number, y, amplitude in zip((6, 7, 8), (-2, 0, 2), amplitudes):
        sections.append((f"{number}, y = {y} m", -x + 1j * y, amplitude / 23.2))
    return sections


def compared(ax, bed, waves, sections, theories, turn=1.0) -> dict[str, list[np.ndarray]]:
    """Draw each section on its axes, and return each theory's H/H₀ at the gauges."""
    lines = [np.linspace(z[0], z[-1], 150) for _, z, _ in sections]
    parts = [*lines, *(z for _, z, _ in sections)]
    z, found = np.concatenate(parts) * turn, {}
    for name, options in theories.items():
        points = np.column_stack([z.real, z.imag])
        result = cw.solve(bed, waves, "mse_2d", points=points, tolerance=TOLERANCE, **options)
        values = np.split(result.amplification.values, np.cumsum([p.size for p in parts])[:-1])
        found[name] = values[len(lines) :]
        for each, line, value in zip(ax, lines, values):
            each.plot(line.real if np.ptp(line.real) else line.imag, value, label=name)
    for each, (title, z, heights) in zip(ax, sections):
        is_across = not np.ptp(z.real)
        each.plot(z.imag if is_across else z.real, heights, "ko", ms=3, label="measured")
        each.set(
            title=title, xlabel="y (m)" if is_across else "x (m)", ylabel="H/H₀", ylim=(0, 2.6)
        )
    return found


def rms(ours: np.ndarray, theirs: np.ndarray) -> float:
    return float(np.sqrt(np.mean((ours - theirs) ** 2)))


def berkhoff(figures: Path) -> list[Check]:
    source, sections = "Berkhoff, Booij and Radder (1982)", berkhoff_sections()
    bed, waves = bed_of(CASES["section 5.3, Berkhoff's shoal"]), cw.Waves(1.0, 0.0464, 20.0)
    fig, axes = figure(2, 4, size=(16, 7))
    found = compared(axes.ravel(), bed, waves, sections, THEORIES, np.exp(1j * np.radians(20)))
    axes[0, 0].legend()
    save_figure(fig, figures, "berkhoff_sections")
    heights, checks = [section[2] for section in sections], []
    for name, values in found.items():
        rows = [(f"section {s[0]}", ours, s[2]) for s, ours in zip(sections, values)]
        rows.append(("all sections", np.concatenate(values), np.concatenate(heights)))
        for title, ours, theirs in rows:
            case = f"Berkhoff, {name}, {title}: rms error of H/H₀"
            checks.append(Check(case, "measured", source, 0, rms(ours, theirs), None))
        peaks = heights[2].max(), values[2].max()
        checks.append(Check(f"Berkhoff, {name}: the focus", "measured", source, *peaks, None))
    return checks


def vincent_briggs(figures: Path) -> list[Check]:
    def depth(x, y):
        inside = (x / 3.05) ** 2 + (y / 3.96) ** 2 <= 1
        dome = np.sqrt(np.maximum(1 - (x / 3.81) ** 2 - (y / 4.95) ** 2, 0))
        return np.where(inside, np.minimum(0.9144 - 0.762 * dome, 0.4572), 0.4572)

    source, folder = "Vincent and Briggs (1989)", measured("lab/vincent-briggs-1989")
    flat = cw.Profile([-6.1, 6.1], [0.4572, 0.4572])
    bed = cw.Bathymetry.from_function(depth, (-3.05, 3.05), (-3.96, 3.96), flat)
    breaking = {
        "mse": {},
        "mse with breaking": {"breaking": True},
        "mse with breaking and amplitude dispersion": {
            "breaking": True,
            "amplitude_dispersion": True,
        },
    }
    fig, axes = figure(1, 2, size=(12, 4.5))
    checks = []
    for ax, file, height, theories in zip(
        axes, ("Vin_Nonbr.txt", "Br_Obs.txt"), (0.0254, 0.135), (THEORIES, breaking)
    ):
        y, heights = np.loadtxt(folder / file).T
        section = f"H₀ = {height} m", 6.1 + 1j * (y - 12.5), heights
        for name, (ours,) in compared(
            [ax], bed, cw.Waves(1.3, height), [section], theories
        ).items():
            case = f"Vincent–Briggs, {section[0]}, {name}"
            checks += [
                Check(
                    f"{case}: rms error of H/H₀", "measured", source, 0, rms(ours, heights), None
                ),
                Check(f"{case}: the centre", "measured", source, heights[4], ours[4], None),
            ]
        ax.legend(fontsize=8)
    save_figure(fig, figures, "vincent_briggs")
    return checks


def run(figures: Path) -> list[Check]:
    return berkhoff(figures) + vincent_briggs(figures)
