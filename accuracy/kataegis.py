"""`kataegis` on a rebuild of katdetectr's benchmark (Hazelaar and others, 2023), and on tumours."""

from collections.abc import Iterator
from itertools import product
from math import sqrt
from pathlib import Path

import numpy as np
from duckdb import DuckDBPyConnection

from bench.verify import Array

BASES = 249_250_621
# Mutations a Mb: the nMCC of katdetectr and of maftools, read from the published heat maps.
PUBLISHED = {
    0.1: (0.994, 0.975),
    0.5: (0.998, 0.986),
    1: (0.999, 0.987),
    5: (0.999, 0.988),
    10: (0.999, 0.988),
    50: (0.987, 0.981),
    100: (0.974, 0.903),
    500: (0.919, 0.512),
}
# (foci, mutations in each, their spacing). Half of the samples have none.
DESIGNS = [*product((1, 2, 3, 5), (6, 10, 25, 50), (100, 250, 500, 750)), *[(0, 0, 0)] * 64]
# The rule's constants were chosen on seeds below 2000.
SEEDS = range(2001, 2004)


def simulate(rate: float, sample: int, rng: np.random.Generator) -> dict[str, Array]:
    foci, mutations, spacing = DESIGNS[sample]
    width = (mutations + 1) * spacing
    starts = rng.integers(1, BASES - width, foci)
    drawn = [start + rng.integers(0, width, mutations) for start in starts]
    pos = np.concatenate([rng.integers(1, BASES, round(rate * BASES / 1e6)), *drawn])
    offsets = pos - starts[:, None]
    is_true = np.asarray(((offsets >= 0) & (offsets < width)).any(axis=0))
    return {"sample": np.full(len(pos), sample), "pos": pos, "is_true": is_true}


def score(con: DuckDBPyConnection, rate: float, seed: int) -> tuple[float, int]:
    """The nMCC over all mutations, and the foci in the samples that have none."""
    rng = np.random.default_rng([seed, round(rate * 10)])
    samples = [simulate(rate, sample, rng) for sample in range(len(DESIGNS))]
    con.register("mutations", {c: np.concatenate([s[c] for s in samples]) for c in samples[0]})
    foci = con.sql(
        "SELECT sample, first, last FROM max_density.kataegis('mutations', pos)"
    ).fetchall()
    counts = np.zeros(4)
    for number, sample in enumerate(samples):
        is_called = np.zeros_like(sample["is_true"])
        for _, first, last in (focus for focus in foci if focus[0] == number):
            is_called |= (first <= sample["pos"]) & (sample["pos"] <= last)
        counts += np.bincount(2 * sample["is_true"] + is_called, minlength=4)
    tn, fp, fn, tp = counts
    mcc = (tp * tn - fp * fn) / sqrt((tp + fp) * (tp + fn) * (tn + fp) * (tn + fn))
    return (mcc + 1) / 2, sum(DESIGNS[sample][0] == 0 for sample, _, _ in foci)


def on_pd4107a(con: DuckDBPyConnection, shared: Path) -> tuple[int, int, int, int]:
    """The mutations in a run of six within 5 kb, those in a focus, the foci, and their size."""
    con.execute(
        """CREATE OR REPLACE TABLE tumour AS
        SELECT DISTINCT Chr AS chrom, Position AS pos FROM read_csv(?, types := {Chr: VARCHAR})""",
        [str(shared / "truth/mutations/PD4107a.tsv.gz")],
    )
    (row,) = con.sql("""
        WITH foci AS (FROM max_density.kataegis('tumour', pos)),
        runs AS (
            SELECT chrom, pos AS first, lead(pos, 5) OVER (PARTITION BY chrom ORDER BY pos) AS last
            FROM tumour QUALIFY last - first <= 5000
        ),
        in_runs AS (
            FROM tumour t SEMI JOIN runs r ON r.chrom = t.chrom AND pos BETWEEN first AND last
        )
        SELECT count(*), count(first),
               (SELECT count(*) FROM foci), (SELECT sum(mutations) FROM foci)
        FROM in_runs t LEFT JOIN foci f ON f.chrom = t.chrom AND pos BETWEEN first AND last
    """).fetchall()
    return row


def foci_in_laml(con: DuckDBPyConnection, shared: Path) -> int:
    cohort = str(shared / "truth/mutations/tcga_laml.maf.gz")
    return len(con.execute("FROM max_density.kataegis(?, pos)", [cohort]).fetchall())


def report_simulation(con: DuckDBPyConnection) -> Iterator[str]:
    yield "| Mutations a Mb | kataegis | Its worst draw | katdetectr | maftools | False foci |"
    yield "|--:|--:|--:|--:|--:|--:|"
    for rate, (katdetectr, maftools) in PUBLISHED.items():
        scores, false_foci = zip(*(score(con, rate, seed) for seed in SEEDS), strict=True)
        figures = f"{np.mean(scores):.4f} | {min(scores):.4f} | {katdetectr} | {maftools}"
        yield f"| {rate} | {figures} | {sum(false_foci)} |"
    yield f"\nFalse foci are those in the {64 * len(SEEDS)} samples a rate that have none."


def report(con: DuckDBPyConnection, shared: Path) -> Iterator[str]:
    in_runs, covered, foci, mutations = on_pd4107a(con, shared)
    yield f"PD4107a has {foci} foci of {mutations} mutations in all."
    yield f"They hold {covered} of the {in_runs} that lie in a run of six within 5 kb."
    yield f"The LAML cohort has {foci_in_laml(con, shared)} foci."
