"""`cpg_islands` against UCSC's own table."""

from collections.abc import Iterator
from pathlib import Path

from duckdb import DuckDBPyConnection


def compare(con: DuckDBPyConnection, shared: Path) -> tuple[int, int, int]:
    """How many islands UCSC has, how many we have, and how many are the same in every column."""
    folder = shared / "truth/cpg"
    con.execute(
        "CREATE OR REPLACE TABLE dna AS FROM max_density.read_fasta(?) WHERE chrom = 'chr20'",
        [str(folder / "hg18_chrM_chr20_first1Mb.fa.gz")],
    )
    ours = con.sql("""
        SELECT start, "end", width, cpgs, round(gc_content * width), round(obs_exp, 2)
        FROM max_density.cpg_islands('dna', sequence)""").fetchall()
    theirs = con.execute(
        "SELECT chromStart, chromEnd, length, cpgNum, gcNum, obsExp FROM read_csv(?)",
        [str(folder / "hg18_chr20_first1Mb_ucsc_islands.tsv")],
    ).fetchall()
    return len(theirs), len(ours), len(set(ours) & set(theirs))


def report(con: DuckDBPyConnection, shared: Path) -> Iterator[str]:
    yield "UCSC has {} islands and we have {}, of which {} agree.".format(*compare(con, shared))
