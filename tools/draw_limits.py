"""Draws the manual's picture of `min_score` and `max_drop`, from real calls of `peaks`."""

import sys

import max_density
import numpy as np
from matplotlib.figure import Figure

BLUE, RED = "#5b7f95", "#d1495b"
MIN_DENSITY = 10
# (length, value)
RUNS = [(40, 6), (60, 25), (20, 2), (50, 22), (70, 1), (60, 24), (90, 3), (15, 20), (45, 5)]
CALLS = ["max_drop := 0", "(no limits)", "min_score := 300"]


def main() -> None:
    lengths, values = np.array(RUNS).T
    edges = np.concatenate([[0], lengths.cumsum()])
    scores = np.concatenate([[0], (lengths * (values - MIN_DENSITY)).cumsum()])
    con = max_density.connect()
    con.register("track", {"start": edges[:-1], "end": edges[1:], "value": values})

    figure = Figure(figsize=(8, 4.6), layout="constrained")
    track, running, found = figure.subplots(3, sharex=True, height_ratios=[2, 3, 1.6])
    track.stairs(values, edges, fill=True, color=BLUE)
    track.axhline(MIN_DENSITY, color="black", linestyle=":")
    track.annotate("min_density", (edges[5] + 75, MIN_DENSITY + 1))
    track.set_ylabel("value")

    running.plot(edges, scores, color=BLUE)
    for run, label in ((2, "a drop of {}"), (4, "a drop of {}"), (7, "a score of {}")):
        at, ends = edges[run + 1], scores[run : run + 2]
        running.vlines(at, *ends, color=RED)
        text = label.format(abs(ends[1] - ends[0]))
        running.annotate(text, (at, ends.min() - 90), ha="center", va="top", color=RED)
    running.set_ylabel("running score")

    for line, limits in enumerate(CALLS):
        arguments = f"{MIN_DENSITY}, {limits}" if ":=" in limits else MIN_DENSITY
        query = f"""FROM max_density.peaks('track', start, "end", value, {arguments})"""
        for start, end, *_ in con.execute(query).fetchall():
            found.hlines(line, start, end, color=RED, linewidth=7)
    found.set_yticks(range(len(CALLS)), CALLS)
    found.set(ylim=(len(CALLS) - 0.5, -0.5), xmargin=0)
    for axes in (track, running, found):
        axes.spines[["top", "right"]].set_visible(False)
    figure.savefig(sys.argv[1], dpi=120)


if __name__ == "__main__":
    main()
