"""Sliders for the course's figures. Keep this file beside the notebooks.

`ipywidgets.interact` would do, but it builds a new figure at each move, which takes longer than
solving the waves. Here the axes stay, and only what is drawn on them changes.
"""

import html
import inspect
import io
import warnings
from collections.abc import Callable
from typing import Any

import ipywidgets as widgets
from matplotlib import rc_context
from matplotlib.backends.backend_agg import FigureCanvasAgg
from matplotlib.figure import Figure

import coastwaves as cw


class Sliders:
    """Redraw `draw(ax, **values)` whenever a slider moves.

    Each keyword names an argument of `draw` and gives its (lowest, highest, step); the slider
    starts at the argument's default. `ax` is one Axes, or an array of `rows` by `columns`. A
    `slow` figure waits until the slider is let go. Where widgets cannot run, as on a web page,
    the first figure shows as a plain picture.
    """

    def __init__(
        self,
        draw: Callable[..., Any],
        rows: int = 1,
        columns: int = 1,
        *,
        slow: bool = False,
        **ranges: tuple[float, float, float],
    ) -> None:
        self.draw, self.slow = draw, slow
        self.figure = Figure(figsize=(8, 2.6 + rows), dpi=90)
        FigureCanvasAgg(self.figure)
        heights = [2] + [1] * (rows - 1)
        self.axes = self.figure.subplots(rows, columns, sharex="col", height_ratios=heights)
        for ax in self.figure.axes:
            ax.locator_params(nbins=5)  # ticks cost more to draw than the waves do to solve
        self.picture = widgets.Image(format="png", layout={"width": "720px", "max_width": "100%"})
        self.message = widgets.HTML()
        self.sliders = {}
        for name, (low, high, step) in ranges.items():
            kind = widgets.IntSlider if isinstance(step, int) else widgets.FloatSlider
            self.sliders[name] = kind(
                value=inspect.signature(draw).parameters[name].default,
                min=low,
                max=high,
                step=step,
                description=name.replace("_", " "),
                continuous_update=not slow,
                style={"description_width": "9em"},
                layout={"width": "32em"},
            )
            self.sliders[name].observe(self.redraw, "value")
        self.box = widgets.VBox([*self.sliders.values(), self.picture, self.message])
        self.redraw()

    def redraw(self, change: Any = None) -> None:
        """Draw the sliders' values, with any warning or refusal in words under the figure."""
        for ax in self.figure.axes:
            for artist in [*ax.lines, *ax.collections, *ax.patches, *ax.images, *ax.texts]:
                artist.remove()
            ax.set_prop_cycle(None)
            ax.relim()
            ax.autoscale()
        # A title at a fixed height spares a search for room above the ticks.
        with warnings.catch_warnings(record=True) as caught, rc_context({"axes.titley": 1.0}):
            warnings.simplefilter("always", cw.ValidityWarning)
            try:
                self.draw(self.axes, **{name: s.value for name, s in self.sliders.items()})
            except (cw.InputError, cw.SolverError) as error:
                self.picture.layout.visibility = "hidden"
                self.message.value = html.escape(str(error))
                if change is None:
                    raise
                return
        if change is None:
            self.figure.tight_layout(pad=1.5)
        png = io.BytesIO()
        self.figure.canvas.print_png(png, pil_kwargs={"compress_level": 1})
        self.picture.value, self.picture.layout.visibility = png.getvalue(), "visible"
        self.message.value = "<br>".join(html.escape(str(warning.message)) for warning in caught)

    def _repr_mimebundle_(self, **options: Any) -> dict[str, Any]:
        still = {"image/png": bytes(self.picture.value), "text/plain": "A figure with sliders"}
        return self.box._repr_mimebundle_(**options) | still
