"""A panel's ticks, grid and axis labels, drawn quickly.

matplotlib builds five artists for every tick, which is a third of the time of a small figure.
"""

from matplotlib import rcParams
from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.axis import Axis
from matplotlib.backend_bases import RendererBase
from matplotlib.lines import Line2D
from matplotlib.markers import MarkerStyle
from matplotlib.text import Text
from matplotlib.ticker import MaxNLocator
from matplotlib.transforms import offset_copy

TICK_PT, TICK_DOWN = 3.5, MarkerStyle(3)
BELOW_THE_DATA = 0.5


def lighten_scales(axes: Axes) -> None:
    """An axis whose ticks a figure has set for itself is left to matplotlib."""
    for axis in (axes.xaxis, axes.yaxis):
        if axis.get_visible() and type(axis.get_major_locator()) is MaxNLocator:
            axis.set_visible(False)
            axes.add_artist(_Scale(axis, upright=axis is axes.yaxis))


class _Scale(Artist):
    zorder = BELOW_THE_DATA

    def __init__(self, axis: Axis, upright: bool) -> None:
        super().__init__()
        self._axis, self._upright = axis, upright

    def draw(self, renderer: RendererBase) -> None:
        axis, axes = self._axis, self._axis.axes
        low, high = sorted(axis.get_view_interval())
        slack = 1e-9 * (high - low)
        ticks = [tick for tick in axis.get_majorticklocs() if low - slack <= tick <= high + slack]
        if self._upright:
            edge, places = axes.get_yaxis_transform(), [(0.0, tick) for tick in ticks]
            heights = [tick for tick in ticks for _ in range(3)]
            marks = Line2D([0, 1, float("nan")] * len(ticks), heights, color=rcParams["grid.color"])
            label, shift = Text(ha="right", va="center_baseline"), (-TICK_PT, 0.0)
        else:
            edge, places = axes.get_xaxis_transform(), [(tick, 0.0) for tick in ticks]
            marks = Line2D(ticks, [0] * len(ticks), ls="none", marker=TICK_DOWN, color="black")
            label, shift = Text(ha="center", va="top"), (0.0, -2 * TICK_PT)
        marks.set(figure=axes.figure, transform=edge, linewidth=0.8, markersize=TICK_PT)
        marks.set_markeredgewidth(0.8)
        marks.draw(renderer)
        beside = offset_copy(edge, axes.get_figure(root=True), *shift, units="points")
        label.set(figure=axes.figure, transform=beside, fontsize=rcParams["xtick.labelsize"])
        for place, text in zip(places, axis.get_major_formatter().format_ticks(ticks), strict=True):
            label.set_position(place)
            label.set_text(text)
            label.draw(renderer)
        axis.label.draw(renderer)
