"""`peaks` against MACS's bdgpeakcall on broad marks, by errors on Toby Dylan Hocking's labels.

Each sample is judged under the settings that make the fewest errors on the other seven. Where
several settings tie there, their errors on the sample are averaged.
"""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from itertools import product
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any

import numpy as np
from duckdb import DuckDBPyConnection

from bench.verify import Array

from .labels import Label
from .macs import Peak, macs, rows_of

# The peaks of each sample, under one setting.
Call = dict[str, list[Peak]]

CUTOFFS = (1, 2, 3, 4, 5, 6, 8, 10, 12, 15, 20, 25)
MIN_SCORES = (500, 1000, 2500, 5000, 10_000, 25_000)
MAX_GAPS = (30, 100, 300, 500, 1000, 2000, 5000)
MIN_LENGTHS = (200, 500, 1000, 2000, 5000, 10_000, 20_000)


def by_sample(rows: Iterable[Sequence[Any]]) -> Call:
    call: Call = defaultdict(list)
    for sample, start, end, *_ in rows:
        call[sample].append(Peak(int(start), int(end)))
    return call


def errors(labels: list[Label], calls: list[Call]) -> tuple[float, int]:
    """With each sample held out, and under the one setting that is best on all of them."""
    wrong: Array = np.array([[it.is_wrong(call[it.sample]) for it in labels] for call in calls])
    held_out = 0.0
    for sample in {label.sample for label in labels}:
        is_own = np.array([label.sample == sample for label in labels])
        on_others = wrong[:, ~is_own].sum(axis=1)
        held_out += wrong[on_others == on_others.min()][:, is_own].sum(axis=1).mean()
    return held_out, wrong.sum(axis=1).min()


def our_calls(con: DuckDBPyConnection) -> list[Call]:
    query = """SELECT chrom, start, "end"
        FROM max_density.peaks('coverage', start, "end", value, ?, min_score := ?)"""
    return [by_sample(con.execute(query, each).fetchall()) for each in product(CUTOFFS, MIN_SCORES)]


def macs_calls(con: DuckDBPyConnection) -> dict[tuple[int, int], Call]:
    """By cutoff and gap, of any length."""
    calls = {}
    with TemporaryDirectory() as folder:
        con.sql("FROM coverage ORDER BY ALL").write_csv(f"{folder}/in", sep="\t", header=False)
        for cutoff, gap in product(CUTOFFS, MAX_GAPS):
            settings = ["-c", str(cutoff), "-g", str(gap), "-l", "1", "--no-trackline"]
            macs(folder, "bdgpeakcall", "-i", "in", "-o", "out", *settings)
            calls[cutoff, gap] = by_sample(rows_of(Path(folder, "out")))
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
    labels = [Label(*row) for row in con.execute(query, files[1:]).fetchall()]
    theirs = macs_calls(con)

    def at_least(length: int, call: Call) -> Call:
        return by_sample((s, *p) for s in call for p in call[s] if p.end - p.start >= length)

    yield f"| Caller | Settings tried | Errors of {len(labels)}, held out | Tuned on all |"
    yield "|---|--:|--:|--:|"
    for name, calls in {
        "`peaks`: `min_density` and `min_score`": our_calls(con),
        "bdgpeakcall: cutoff, gap and length": [
            at_least(*each) for each in product(MIN_LENGTHS, theirs.values())
        ],
        "bdgpeakcall: cutoff alone": [at_least(200, theirs[cutoff, 30]) for cutoff in CUTOFFS],
    }.items():
        held_out, tuned = errors(labels, calls)
        yield f"| {name} | {len(calls)} | {held_out:.1f} | {tuned} |"
