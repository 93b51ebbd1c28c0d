"""The plot of size against speed."""

from pathlib import Path
from typing import Any

import matplotlib
from matplotlib.figure import Figure
from matplotlib.ticker import FuncFormatter, LogLocator, NullFormatter

from .targets import Figures

SINGLE, BATCH, PEER = "#0072b2", "#d55e00", "#444444"


def _draw_sparsix(axes: Any, figures: dict[str, float]) -> None:
    names = [name.removeprefix("plot size ") for name in figures if name.startswith("plot size r=")]
    names.sort(key=lambda name: figures[f"plot size {name}"])
    sizes = [figures[f"plot size {name}"] for name in names]
    for mode, colour, label in (("single", SINGLE, "one at a time"), ("batch", BATCH, "batch")):
        speeds = [figures[f"plot {mode} {name}"] * 1e6 for name in names]
        axes.plot(sizes, speeds, "o-", color=colour, markersize=3, label=f"sparsix, {label}")
        for name, size, speed in zip(names, sizes, speeds):
            if name.endswith("default"):
                axes.plot(size, speed, "o", color=colour, markersize=9, fillstyle="none")
            if mode == "single":
                axes.annotate(name.split()[0].removeprefix("r="), (size, speed), xytext=(2, 7), ha="center",
                              textcoords="offset points", color=colour, fontsize=8)


def _draw_peers(axes: Any, figures: dict[str, float]) -> None:
    for peer, mode in (("FM", "single"), ("SA", "single"), ("SA+", "single"), ("SA+", "batch")):
        point = figures[f"plot size {peer}"], figures[f"plot {mode} {peer}"] * 1e6
        axes.plot(*point, "s", color=PEER, markersize=5)
        axes.annotate(peer + (" batch" if mode == "batch" else ""), point, xytext=(0, 5), ha="center",
                      textcoords="offset points", color=PEER, fontsize=9)


def draw_plot(figures: Figures, path: Path) -> None:
    """Draws a panel for each corpus, all of which the sweep must have measured."""
    figure = Figure(figsize=(3.6 * len(figures), 4), layout="constrained")
    panels = figure.subplots(1, len(figures), sharey=True, squeeze=False)[0]
    for axes, (corpus, measured) in zip(panels, figures.items()):
        _draw_sparsix(axes, measured)
        _draw_peers(axes, measured)
        axes.set(title=corpus, xlabel="Bytes a letter, text included", xscale="log", yscale="log")
        axes.margins(0.15, 0.1)
        for axis, steps in ((axes.xaxis, (1, 2, 3, 5, 7)), (axes.yaxis, (1, 2, 5))):
            axis.set(major_locator=LogLocator(subs=steps), minor_formatter=NullFormatter(),
                     major_formatter=FuncFormatter(lambda value, _: f"{value:g}"))
        axes.grid(alpha=0.25)
    panels[0].set_ylabel("µs to locate a pattern of 32 letters")
    panels[0].legend(title="Numbers give r; a ring, the default", title_fontsize=8, fontsize=8)
    with matplotlib.rc_context({"svg.fonttype": "none", "svg.hashsalt": "sparsix"}):
        figure.savefig(path, metadata={"Date": None, "Creator": None})
