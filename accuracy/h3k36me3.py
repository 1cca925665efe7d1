"""`peaks` against MACS's bdgpeakcall on broad marks, by errors on Toby Dylan Hocking's labels.

Each sample is judged under the settings that make the fewest errors on the other seven. Where
several settings tie there, their errors on the sample are averaged.
"""

from collections.abc import Iterator
from itertools import product
from pathlib import Path
from subprocess import run
from tempfile import TemporaryDirectory

import numpy as np
from duckdb import DuckDBPyConnection

from bench.verify import Array

# The sample, the start and the end. A label also has its annotation.
Peak = tuple[str, int, int]
Label = tuple[str, int, int, str]

CUTOFFS = (1, 2, 3, 4, 5, 6, 8, 10, 12, 15, 20, 25)
MIN_SCORES = (500, 1000, 2500, 5000, 10_000, 25_000)
MAX_GAPS = (30, 100, 300, 500, 1000, 2000, 5000)
MIN_LENGTHS = (200, 500, 1000, 2000, 5000, 10_000, 20_000)


def is_wrong(label: Label, peaks: list[Peak]) -> bool:
    sample, low, high, annotation = label
    ours = [(start, end) for name, start, end in peaks if name == sample]
    match annotation:
        case "noPeaks":
            return any(start < high and low < end for start, end in ours)
        case "peakStart":
            return sum(low <= start < high for start, _ in ours) != 1
        case "peakEnd":
            return sum(low < end <= high for _, end in ours) != 1
    raise ValueError(f"an unknown annotation: {annotation}")


def errors(labels: list[Label], calls: list[list[Peak]]) -> tuple[float, int]:
    """With each sample held out, and under the one setting that is best on all of them."""
    wrong: Array = np.array([[is_wrong(label, peaks) for label in labels] for peaks in calls])
    held_out = 0.0
    for sample in {label[0] for label in labels}:
        is_own = np.array([label[0] == sample for label in labels])
        on_others = wrong[:, ~is_own].sum(axis=1)
        held_out += wrong[on_others == on_others.min()][:, is_own].sum(axis=1).mean()
    return held_out, wrong.sum(axis=1).min()


def our_calls(con: DuckDBPyConnection) -> list[list[Peak]]:
    query = """SELECT chrom, start, "end"
        FROM max_density.peaks('coverage', start, "end", value, ?, min_score := ?)"""
    return [con.execute(query, limits).fetchall() for limits in product(CUTOFFS, MIN_SCORES)]


def macs_calls(con: DuckDBPyConnection) -> dict[tuple[int, int], list[Peak]]:
    """By cutoff and gap, of any length."""
    calls = {}
    with TemporaryDirectory() as folder:
        con.sql("FROM coverage ORDER BY ALL").write_csv(f"{folder}/in", sep="\t", header=False)
        for cutoff, gap in product(CUTOFFS, MAX_GAPS):
            settings = ["-c", str(cutoff), "-g", str(gap), "-l", "1", "--no-trackline"]
            command = ["macs2", "bdgpeakcall", "-i", "in", "-o", "out", *settings]
            run(command, cwd=folder, check=True, capture_output=True)
            rows = map(str.split, Path(folder, "out").read_text().splitlines())
            calls[cutoff, gap] = [(row[0], int(row[1]), int(row[2])) for row in rows]
    return calls


def report(con: DuckDBPyConnection, shared: Path) -> Iterator[str]:
    files = [
        str(shared / f"truth/peaks/hocking_H3K36me3_{n}.tsv.gz") for n in ("coverage", "labels")
    ]
    # Each sample stands in for a chromosome.
    con.execute(
        """CREATE OR REPLACE TABLE coverage AS
        SELECT "sample.id" AS chrom, chromStart AS start, chromEnd AS "end", count AS value
        FROM read_csv(?)""",
        files[:1],
    )
    query = 'SELECT "sample.id", chromStart, chromEnd, annotation FROM read_csv(?)'
    labels = con.execute(query, files[1:]).fetchall()
    macs = macs_calls(con)

    def at_least(length: int, peaks: list[Peak]) -> list[Peak]:
        return [peak for peak in peaks if peak[2] - peak[1] >= length]

    yield f"| Caller | Settings tried | Errors of {len(labels)}, held out | Tuned on all |"
    yield "|---|--:|--:|--:|"
    for name, calls in {
        "`peaks`: `min_density` and `min_score`": our_calls(con),
        "bdgpeakcall: cutoff, gap and length": [
            at_least(*each) for each in product(MIN_LENGTHS, macs.values())
        ],
        "bdgpeakcall: cutoff alone": [at_least(200, macs[cutoff, 30]) for cutoff in CUTOFFS],
    }.items():
        held_out, tuned = errors(labels, calls)
        yield f"| {name} | {len(calls)} | {held_out:.1f} | {tuned} |"
