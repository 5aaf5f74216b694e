"""Charts as SVG. A page shows one as an image, in which nothing can run."""

import base64
import io
import re
import warnings
from collections.abc import Sequence
from dataclasses import dataclass
from itertools import cycle
from typing import Any

from lingcomp.errors import needs_extra

_COLOURS = ("#0b5cad", "#d95f02", "#1b9e77", "#a33ea1", "#b8860b", "#56b4e9", "#c2185b", "#6b4f2a", "#7a8b1e")
_MARKERS = "osD^vPX<>*"
_STYLE: Any = {"svg.fonttype": "none", "svg.hashsalt": "lingcomp", "text.parse_math": False, "font.size": 9}
_MOST_TICKS = 8


@dataclass(frozen=True)
class Series:
    """`low` and `high` are the ends of an interval around each point."""

    name: str
    x: Sequence[float]
    y: Sequence[float]
    low: Sequence[float] = ()
    high: Sequence[float] = ()


def line_chart(
    series: Sequence[Series], x_label: str, y_label: str, *, log_x: bool = False, level: tuple[str, float] | None = None
) -> str:
    """`level` is a named horizontal line to compare with. The first series is drawn boldest."""
    with needs_extra("eval"):
        import matplotlib
        from matplotlib.figure import Figure
    with matplotlib.rc_context(_STYLE), warnings.catch_warnings():
        warnings.filterwarnings("ignore", "Glyph")  # the browser draws the text, in its own fonts
        figure = Figure(figsize=(6.4, 3.5))
        axes = figure.add_axes((0.09, 0.14, 0.62, 0.82), xlabel=x_label, ylabel=y_label)
        handles, names = _draw(axes, series), [each.name for each in series]
        if level is not None:
            handles.append(axes.axhline(level[1], color="#666", linestyle="--", linewidth=1))
            names.append(level[0])
        if log_x:
            _logarithmic(axes)
        axes.grid(color="#e4e4e4")
        axes.spines[["top", "right"]].set_visible(False)
        axes.legend(handles, list(map(_legible, names)), loc="upper left", bbox_to_anchor=(1.01, 1), frameon=False)
        drawing = io.StringIO()
        figure.savefig(drawing, format="svg", metadata={"Date": None, "Creator": None})
    return drawing.getvalue()


def _draw(axes: Any, series: Sequence[Series]) -> list[Any]:
    handles = []
    for rank, (each, colour, marker) in enumerate(zip(series, cycle(_COLOURS), cycle(_MARKERS))):
        style = {"color": colour, "linewidth": 1.2 if rank else 2.2, "zorder": 3 if rank else 4}
        handles += axes.plot(each.x, each.y, marker=marker, markersize=4.5, **style)
        if len(each.low):
            axes.vlines(each.x, each.low, each.high, color=colour, alpha=0.4, linewidth=2.5)
    return handles


def _logarithmic(axes: Any) -> None:
    from matplotlib import ticker

    axes.set_xscale("log")
    start, end = axes.get_xlim()
    steps = (1, 1.5, 2, 3, 4, 6, 8) if end / start < 12 else (1, 3) if end / start < 1000 else (1,)
    axes.xaxis.set_major_locator(ticker.LogLocator(subs=steps, numticks=_MOST_TICKS))
    axes.xaxis.set_major_formatter(ticker.FormatStrFormatter("%g"))
    axes.xaxis.set_minor_locator(ticker.NullLocator())


def _legible(name: str) -> str:
    name = re.sub(r"[\x00-\x1f\ud800-\udfff]", " ", name)
    return name if len(name) <= 24 else f"{name[:11]}…{name[-12:]}"


def data_uri(svg: str) -> str:
    return "data:image/svg+xml;base64," + base64.b64encode(svg.encode()).decode()
