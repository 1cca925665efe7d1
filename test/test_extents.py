"""Extents and pile-ups on real threads and row groups, and on real files against other programs."""

import csv
from hashlib import sha256
from itertools import groupby

import numpy as np
import pytest

from bench.verify_extents import extents

ROWS = 5 * 122_880 + 7
SHAPES = {
    "small peaks": "hash(i) % 9 - 5",
    "one extent over all": "if(i % 1000 = 500, -300, 1)",
    "extents over several row groups": "hash(i) % 9 - 4 + if(i // 200_000 % 2 = 0, 1, -1)",
    "a random walk": "hash(i) % 9 - 4",
}
CALLS = {
    "peaks": ("read_bedgraph", 'start, "end", value'),
    "hotspots": ("read_vcf", "pos, 1"),
    "islands": ("read_fasta", "sequence, '{motif}'"),
    "domains": ("read_methylation", "pos, methylated, reads"),
}


@pytest.mark.parametrize("order", ["i", "i DESC", "hash(i)"])
@pytest.mark.parametrize("shape", SHAPES)
def test_any_order_and_any_threads(con, shape, order):
    score = SHAPES[shape].replace("hash(i) % 9", "(hash(i) % 9)::INTEGER")
    con.execute(
        f"CREATE TABLE t AS SELECT i, {score} + 400 AS a FROM range({ROWS}) r(i) ORDER BY {order}"
    )
    scores = con.sql("SELECT a - 400 AS a FROM t ORDER BY i").fetchnumpy()["a"]
    for max_drop in (np.inf, 40):
        expected = [extent for extent in extents(scores, max_drop) if extent[2] >= 12]
        expected.sort(key=lambda extent: -extent[2])
        limits = f"400, min_score := 12, max_drop := '{max_drop}'::DOUBLE"
        for threads, call in [
            (1, f"""start, "end", score FROM max_density.peaks('t', i, i + 1, a, {limits})"""),
            (7, f"""start, "end", score FROM max_density.peaks('t', i, i + 1, a, {limits})"""),
            (2, f"first, last + 1, score FROM max_density.hotspots('t', i, a, {limits})"),
            (
                3,
                f"first, last + 1, score FROM max_density.domains('t', i, a, 1, {limits})",
            ),
        ]:
            con.execute(f"SET threads = {threads}")
            assert con.sql(f"SELECT {call} ORDER BY rank").fetchall() == expected


def test_every_expected_extent(con, shared):
    with (shared / "expected_extents.tsv").open() as file:
        rows = list(csv.DictReader(file, delimiter="\t"))
    assert {row["function"] for row in rows} == set(CALLS)
    for _, (*ranks,) in groupby(rows, key=lambda row: list(row.values())[:8]):
        call = ranks[0]
        reader, data = CALLS[call["function"]]
        path, _, condition = call["file"].partition(" ")
        load = f"CREATE OR REPLACE TABLE t AS FROM max_density.{reader}(?) {condition}"
        con.execute(load, [str(shared / path)])
        names = ["min_density", "wmin", "min_score", "max_drop", "max_missing"]
        limits = ", ".join(f"{name} := {call[name]}" for name in names if call[name])
        search = f"max_density.{call['function']}('t', {data.format(**call)}, {limits})"
        found = con.sql(f"SELECT * EXCLUDE (chrom, density) FROM {search} ORDER BY rank").fetchall()
        columns = ["from", "to", "total", "width", "score", "rank"]
        assert found[: len(ranks)] == [tuple(float(row[c]) for c in columns) for row in ranks]
        assert len(found) == int(call["extents"])


@pytest.fixture
def reads(con, shared):
    path = shared / "truth/peaks/macs_ctcf_chip_reads.bed.gz"
    con.execute("CREATE TABLE reads AS FROM max_density.read_bed(?)", [str(path)])


def test_pileup_of_real_reads(con, reads):
    piles = """max_density.pileup('reads', start, "end", 1)"""
    measures = con.sql(f'SELECT count(*), sum(("end" - start) * value) FROM {piles}').fetchall()
    assert measures == [(72_643, 5_011_822)]


# From `bedtools genomecov FLAG -i READS -g SIZES | sha256sum`, with bedtools 2.30.0.
GENOMECOV = {
    "-bg": "19963dd718b7da51d42c4ed26203bb940a1765d95462e58bacb7d905dcf3fece",
    "-bga": "174f0a4f092b589c6ab0b99bf1d45780c14b549cdc35725e97ad6520ef0269d3",
}


@pytest.mark.parametrize(("flag", "length"), [("-bg", 0), ("-bga", 51_304_566)])
def test_pileup_equals_genomecov(con, reads, flag, length):
    found = con.sql(f"""
        WITH layers AS (
            SELECT chrom, start, "end", 1 AS value FROM reads
            UNION ALL SELECT 'chr22', 0, {length}, 0
        )
        SELECT concat_ws(chr(9), chrom, start, "end", value::INTEGER)
        FROM max_density.pileup('layers', start, "end", value) ORDER BY start""")
    text = "".join(f"{line}\n" for (line,) in found.fetchall())
    assert sha256(text.encode()).hexdigest() == GENOMECOV[flag]
