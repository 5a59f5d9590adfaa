"""The spectra of an irregular sea."""

from typing import Any

import numpy as np
import xarray as xr
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from coastwaves.core import Spectrum
from coastwaves.plot import style


def spectra(result: xr.Dataset | Spectrum, *, ax: Axes | None = None) -> Figure:
    """Draw the incident, reflected and transmitted spectra against frequency.

    Args:
        result (Dataset or Spectrum): A result of `solve` or `compare` with a Spectrum, or a
            Spectrum alone.
        ax: Where to draw it all. By default the reflected spectrum, which is often a hundred times
            smaller, gets a panel of its own.

    >>> import coastwaves as cw
    >>> figure = cw.plot.spectra(cw.Spectrum.jonswap(hm0=2.0, peak_period=8.0))
    """
    if isinstance(result, Spectrum):
        ax = style.axes(ax)
        _incident(ax, result.frequency, result.density, result.hm0)
        return _finished([ax])
    style.require(result, "incident_spectrum", "Solve with a Spectrum in place of Waves.")
    whole = style.one_case(result, "incident_spectrum", ("model", "frequency"))
    cases = [whole.isel(model=i) for i in range(whole.sizes.get("model", 0))] or [whole]
    reflects = "reflected_spectrum" in result
    if ax is None and reflects:
        panels = list(style.figure(2, size=(7.5, 5.6), sharex=True)[1])
    else:
        panels = [style.axes(ax)]
    frequency = result["frequency"].values
    incident = np.fmax.reduce([case["incident_spectrum"].values for case in cases])
    _incident(panels[0], frequency, incident, result.attrs.get("incident_hm0"))
    seen: list[str] = []
    for case in cases:
        name, theory = style.names_of(case, result)
        look = style.theory_style(theory, seen.count(theory), seen)
        seen.append(theory)
        for panel, wave, bulk, marker in (
            (panels[0], "transmitted", "transmission", None),
            (panels[-1], "reflected", "reflection", None if len(panels) == 2 else "."),
        ):
            if bulk in case and np.isfinite(case[bulk]):
                label = f"{wave}, {style.literal(name)}: bulk {case[bulk].item():.3g}"
                panel.plot(frequency, case[f"{wave}_spectrum"], label=label, marker=marker, **look)
    return _finished(panels)


def _incident(ax: Any, frequency: Any, density: Any, hm0: float | None) -> None:
    label = "incident" if hm0 is None else f"incident: Hm0 = {hm0:.3g} m"
    ax.fill_between(frequency, density, facecolor=style.WATER, edgecolor="#56B4E9", label=label)


def _finished(panels: list[Any]) -> Any:
    for panel in panels:
        panel.set_ylabel("variance density (m²/Hz)")
        panel.set_ylim(bottom=0)
        panel.margins(x=0)
        if panel.get_legend_handles_labels()[0]:
            panel.legend(frameon=False)
    panels[-1].set_xlabel("frequency (Hz)")
    return panels[0].figure
