"""Plots one chromosome: a track with its peaks and their cores, or mutations with their foci."""

import argparse
import re

import max_density
from duckdb import DuckDBPyConnection
from matplotlib.axes import Axes
from matplotlib.figure import Figure

BLUE, RED, PALE = "#5b7f95", "#d1495b", "#f6dbde"

STEPS = """
    SELECT start, value FROM track
    UNION ALL SELECT "end", 0 FROM track ANTI JOIN track following ON track.end = following.start
    ORDER BY start"""
MEAN = 'SELECT sum(("end" - start) * value) / (max("end") - min(start)) FROM track'
PEAKS = """
    CREATE TABLE peaks AS
    FROM max_density.peaks('track', min_density := $min_density, wmin := $wmin, k := $k)"""
CORES = """
    WITH in_peaks AS (SELECT *, other.rank AS peak FROM max_density.overlaps('track', 'peaks'))
    SELECT peak, p.start, p.end, c.start, c.end, c.density
    FROM max_density.regions('in_peaks', wmin := $wmin, wmax := $wmax, group_by := 'peak') c
    JOIN peaks p ON p.rank = peak"""
RAIN = """
    WITH foci AS (FROM max_density.kataegis('mutations')),
         places AS (SELECT sample, chrom, pos AS first, pos AS last FROM mutations)
    SELECT first, first - lag(first) OVER (PARTITION BY sample ORDER BY first) AS distance,
           bool_or(overlap > 0 AND other.sample IS NOT DISTINCT FROM sample) AS in_focus
    FROM max_density.overlaps('places', 'foci', unmatched := true)
    GROUP BY sample, first
    QUALIFY distance > 0"""


def plot_peaks(con: DuckDBPyConnection, axes: Axes, args: argparse.Namespace) -> None:
    load = "CREATE TABLE track AS FROM max_density.read_bedgraph(?) WHERE chrom = ?"
    con.execute(load, [args.track, args.chrom])
    ((mean,),) = con.execute(MEAN).fetchall()
    if mean is None:
        raise SystemExit(f"{args.track} has no values on {args.chrom}")
    min_density = 2 * mean if args.min_density is None else args.min_density
    con.execute(PEAKS, {"min_density": min_density, "wmin": args.wmin, "k": args.k})

    steps = con.execute(STEPS).fetchnumpy()
    axes.fill_between(steps["start"], steps["value"], step="post", color=BLUE, linewidth=0)
    axes.axhline(min_density, color="grey", linestyle=":", linewidth=1)
    cores = con.execute(CORES, {"wmin": args.wmin, "wmax": args.wmax}).fetchall()
    for rank, start, end, core_start, core_end, density in cores:
        axes.axvspan(start, end, color=PALE, zorder=0)
        axes.hlines(density, core_start, core_end, color=RED, linewidth=4)
        label = f"#{rank}: core {density:.4g}"
        axes.annotate(label, (end, density), (6, 0), textcoords="offset points")
    axes.set_ylabel("value")


def plot_rainfall(con: DuckDBPyConnection, axes: Axes, args: argparse.Namespace) -> None:
    load = "CREATE TABLE mutations AS FROM max_density.read_variants(?) WHERE chrom = ?"
    con.execute(load, [args.track, args.chrom])
    pos, distance, in_focus = con.execute(RAIN).fetchnumpy().values()
    if len(pos) == 0:
        raise SystemExit(f"{args.track} has fewer than two mutations on {args.chrom}")
    axes.scatter(pos[~in_focus], distance[~in_focus], s=6, color=BLUE)
    axes.scatter(pos[in_focus], distance[in_focus], s=10, color=RED, label="in a focus")
    axes.set(yscale="log", ylabel="bases since the last mutation")
    axes.legend(frameon=False, loc="lower right")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("track", help="a bedGraph, or a VCF or MAF for a rainfall plot")
    parser.add_argument("chrom")
    parser.add_argument("picture")
    parser.add_argument("--min-density", type=float, help="twice the mean by default")
    parser.add_argument("--wmin", type=int, default=200)
    parser.add_argument("--wmax", type=int, default=2000)
    parser.add_argument("-k", type=int, default=3)
    args = parser.parse_args()

    figure = Figure(figsize=(9, 2.8), layout="constrained")
    axes = figure.subplots()
    has_mutations = re.search(r"\.(vcf|maf)(\.b?gz)?$", args.track, re.IGNORECASE)
    plot = plot_rainfall if has_mutations else plot_peaks
    plot(max_density.connect(), axes, args)
    axes.set(xlabel=f"{args.chrom} of {args.track}", xmargin=0)
    axes.spines[["top", "right"]].set_visible(False)
    figure.savefig(args.picture, dpi=120)


if __name__ == "__main__":
    main()
