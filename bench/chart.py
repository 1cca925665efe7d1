"""Draws the extension's time a row beside the C++ package's, input by input."""

from pathlib import Path

import numpy as np
from matplotlib.figure import Figure


def draw(nanoseconds: dict[str, tuple[float, float]], path: Path) -> None:
    figure = Figure(figsize=(8, 1.4 + 0.45 * len(nanoseconds)), layout="constrained")
    axes = figure.subplots()
    places = np.arange(len(nanoseconds))
    ours, rival = zip(*nanoseconds.values(), strict=True)
    for shift, times, colour, label in (
        (-0.2, ours, "#d1495b", "max_density in DuckDB, 2 threads, scan included"),
        (0.2, rival, "#9db4c0", "max-density-segment (C++), 1 thread"),
    ):
        bars = axes.barh(places + shift, times, height=0.38, color=colour, label=label)
        axes.bar_label(bars, fmt="%.1f", padding=3, fontsize=9)
    axes.set_yticks(places, list(nanoseconds))
    axes.invert_yaxis()
    axes.set_xlabel("nanoseconds a row (shorter is better)")
    axes.spines[["top", "right"]].set_visible(False)
    figure.legend(loc="outside upper center", ncols=2, frameon=False)
    figure.savefig(path, dpi=120)
