"""Draws a bar chart of where intervals lie: in promoters, exons, introns or between genes."""

import argparse

import max_density
from matplotlib.figure import Figure
from matplotlib.ticker import PercentFormatter

BLUE = "#5b7f95"

COUNTS = """
    SELECT location, count(*) FROM max_density.annotate($intervals, $genes, promoter := $promoter)
    WHERE location IS NOT NULL GROUP BY location
    ORDER BY list_position(['promoter', 'exon', 'intron', 'gene', 'intergenic'], location)"""


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("intervals", help="a BED, narrowPeak or VCF")
    parser.add_argument("genes", help="a GTF, GFF3 or BED")
    parser.add_argument("picture")
    parser.add_argument("--promoter", type=int, default=1000, help="bases from a start site")
    args = parser.parse_args()

    inputs = {"intervals": args.intervals, "genes": args.genes, "promoter": args.promoter}
    counts = dict(max_density.connect().execute(COUNTS, inputs).fetchall())
    if not counts:
        raise SystemExit(f"{args.intervals} has no intervals")
    total = sum(counts.values())

    figure = Figure(figsize=(7, 2.4), layout="constrained")
    axes = figure.subplots()
    bars = axes.barh(list(counts), [count / total for count in counts.values()], color=BLUE)
    axes.bar_label(bars, [f"{count:,}" for count in counts.values()], padding=4)
    axes.invert_yaxis()
    axes.xaxis.set_major_formatter(PercentFormatter(1, decimals=0))
    axes.set_xlabel(f"share of the {total:,} rows of {args.intervals}")
    axes.spines[["top", "right"]].set_visible(False)
    figure.savefig(args.picture, dpi=120)


if __name__ == "__main__":
    main()
