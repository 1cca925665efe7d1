"""Plots one chromosome of a bedGraph track and marks its densest regions."""

import argparse

import max_density
from matplotlib.figure import Figure

LOAD = "CREATE TABLE track AS FROM max_density.read_bedgraph(?) WHERE chrom = ?"
STEPS = """
    SELECT start, value FROM track
    UNION ALL SELECT "end", 0 FROM track ANTI JOIN track following ON track.end = following.start
    ORDER BY start"""
PICKS = """
    SELECT rank, start, "end", density
    FROM max_density.regions('track', start, "end", value, $wmin, $wmax, k := $k)"""


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("track")
    parser.add_argument("chrom")
    parser.add_argument("picture")
    parser.add_argument("--wmin", type=int, default=500)
    parser.add_argument("--wmax", type=int, default=2000)
    parser.add_argument("-k", type=int, default=3)
    args = parser.parse_args()

    con = max_density.connect()
    con.execute(LOAD, [args.track, args.chrom])
    steps = con.execute(STEPS).fetchnumpy()
    picks = con.execute(PICKS, {"wmin": args.wmin, "wmax": args.wmax, "k": args.k}).fetchall()
    if not picks:
        parser.error(f"{args.track} has no stretch of {args.wmin} bases on {args.chrom}")

    figure = Figure(figsize=(9, 2.6), layout="constrained")
    axes = figure.subplots()
    axes.fill_between(steps["start"], steps["value"], step="post", color="#5b7f95", linewidth=0)
    for rank, start, end, density in picks:
        axes.axvspan(start, end, color="#d1495b", alpha=0.3, zorder=0)
        axes.annotate(
            f"#{rank}: mean {density:.4g}", (end, density), (6, 0), textcoords="offset points"
        )
    axes.set(xlabel=f"{args.chrom} of {args.track}", ylabel="value", xmargin=0)
    axes.spines[["top", "right"]].set_visible(False)
    figure.savefig(args.picture, dpi=120)


if __name__ == "__main__":
    main()
