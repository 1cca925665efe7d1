"""The targets of the interval functions: against bedtools, against reading, and against size.

Our side hashes every column of its result. bedtools prints its own to /dev/null.
"""

import subprocess
from collections.abc import Iterator
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Literal

import duckdb
import numpy as np

from .inputs import connect, measure_query
from .meter import Run
from .reading import measure_program
from .targets import Target, faster, slower
from .tiled import CHROMOSOMES, TILE_BASES, TiledTrack
from .verify import Array, require

# Each function's call on the tables `a` and `b`, and a sum over its result that NumPy can check.
CALLS = {
    "annotate": ("annotate('a', 'b')", "sum(abs(tss_distance))"),
    "overlaps": ("overlaps('a', 'b')", "sum(overlap)"),
    "merge": ("merge('a_and_b')", 'sum("end" - start)'),
    "clip": ("clip('track', 'b')", 'sum((1 + value) * ("end" - start))'),
    "low_coverage": ("low_coverage('track', 3, 'b')", 'sum("end" - start)'),
}
SHAPES = ("short rows", "one whole chromosome", "rows of one base")
TRANSCRIPTS, EXONS = 4, 6


def targets(scale: float) -> Iterator[tuple[str, Target]]:
    genome = Genome(TiledTrack(scale), round(60_000 * scale))
    peaks = Nearest(genome, "annotate")
    yield "annotate vs bedtools closest", slower(peaks, replace(peaks, work="bedtools"), 1)
    track = Intersect(genome, "overlaps")
    yield "overlaps vs bedtools intersect", faster(track, replace(track, work="bedtools"), 5)
    gtf = WholeGtf(genome, "annotate")
    yield "annotate vs reading its GTF", slower(gtf, replace(gtf, work="read_gff"), 2)
    for function in CALLS:
        for shape in SHAPES:
            # Linear work takes 10 times as long, quadratic 100.
            small, large = (Growth(function, shape, round(n * scale)) for n in (2e5, 2e6))
            yield f"ten times the rows, {function}, {shape}", slower(large, small, 20)


def measure_call(con: duckdb.DuckDBPyConnection, call: str) -> None:
    """Times `call`, and leaves its rows in the table `found`."""
    checksum = "SELECT count(*), bit_xor(hash(*COLUMNS(*))) FROM"
    timed = measure_query(con, f"{checksum} max_density.{call}")
    con.execute(f"CREATE TABLE found AS FROM max_density.{call}")
    require(timed == con.execute(f"{checksum} found").fetchall(), "the answer changed")


def write(con: duckdb.DuckDBPyConnection, name: str, query: str, path: Path) -> Path:
    """Queries find the file in `getvariable(name)`."""
    con.execute(f"COPY ({query}) TO ? (DELIMITER '\t', HEADER false, QUOTE '')", [str(path)])
    con.execute(f"SET VARIABLE {name} = ?", [str(path)])
    return path


def last_column(*command: str | Path) -> Array:
    lines = subprocess.check_output(command).splitlines()
    return np.array([int(line.rpartition(b"\t")[2]) for line in lines])


@dataclass(frozen=True)
class Genome:
    """Genes of 1 to 200 kb, 37 on average, and twice as many peaks, at random on the track."""

    track: TiledTrack
    genes: int

    def connect(self) -> duckdb.DuckDBPyConnection:
        con = connect()
        each = -(-self.track.tiles // CHROMOSOMES)
        place = f"""'chr' || 1 + noise(i, {self.track.tiles // each}) AS chrom,
                    noise(-i, {each * TILE_BASES - 200_000}) AS start"""
        con.execute(f"""
            CREATE TABLE genes AS
            SELECT {place}, start + (1000 * 200 ** (noise(i * 3, 1000) / 1000))::INTEGER AS "end",
                   'GENE' || i AS name, 0 AS score, if(i % 2, '+', '-') AS strand
            FROM range({self.genes}) r(i) ORDER BY ALL;
            CREATE TABLE peaks AS
            SELECT {place}, start + 200 + noise(i * 3, 800) AS "end", 'peak' || i AS name
            FROM range({self.genes}, {3 * self.genes}) r(i) ORDER BY ALL;
            CREATE TABLE sites AS
            SELECT * REPLACE (if(strand = '+', start, "end" - 1) AS start,
                              if(strand = '+', start + 1, "end") AS "end")
            FROM genes ORDER BY ALL""")
        return con


def check_distances(con: duckdb.DuckDBPyConnection, scratch: Path) -> None:
    """Checks the table `found` against `bedtools closest`."""
    peaks = write(con, "peaks", "FROM peaks", scratch / "peaks.bed")
    sites = write(con, "sites", "FROM sites", scratch / "sites.bed")
    theirs = last_column("bedtools", "closest", "-d", "-t", "first", "-a", peaks, "-b", sites)
    ours = con.sql('SELECT abs(tss_distance) FROM found ORDER BY chrom, start, "end", name')
    require([row[0] for row in ours.fetchall()] == theirs.tolist(), "wrong distances")


@dataclass(frozen=True)
class Nearest(Run):
    """From two BED files. bedtools needs them sorted, and the genes cut to their start sites."""

    genome: Genome
    work: Literal["annotate", "bedtools"]

    @property
    def label(self) -> str:
        return f"the nearest of {self.genome.genes:,} genes, {self.work}"

    def execute(self, scratch: Path) -> None:
        con = self.genome.connect()
        peaks = write(con, "peaks", "FROM peaks", scratch / "peaks.bed")
        if self.work == "bedtools":
            sites = write(con, "sites", "FROM sites", scratch / "sites.bed")
            measure_program("bedtools", "closest", "-D", "b", "-a", peaks, "-b", sites)
            return
        write(con, "genes", "FROM genes", scratch / "genes.bed")
        measure_call(con, "annotate(getvariable('peaks'), getvariable('genes'))")
        check_distances(con, scratch)


@dataclass(frozen=True)
class Intersect(Run):
    """The tiled track as bedGraph with the genes as BED. One chromosome is verified."""

    genome: Genome
    work: Literal["overlaps", "bedtools"]

    @property
    def label(self) -> str:
        return f"{self.genome.track.tiles} tiles with genes, {self.work}"

    def execute(self, scratch: Path) -> None:
        con = self.genome.connect()
        self.genome.track.create_table(con)
        track = write(con, "track", "FROM track ORDER BY chrom, start", scratch / "track.bdg")
        first = write(con, "first", "FROM track WHERE chrom = 'chr1'", scratch / "chr1.bdg")
        con.execute("DROP TABLE track")
        genes = write(con, "genes", "FROM genes", scratch / "genes.bed")
        intersect = ("bedtools", "intersect", "-sorted", "-wo", "-b", genes, "-a")
        if self.work == "bedtools":
            measure_program(*intersect, track)
            return
        measure_call(con, "overlaps(getvariable('track'), getvariable('genes'))")
        theirs = last_column(*intersect, first)
        ours = con.sql("SELECT count(*), sum(overlap) FROM found WHERE chrom = 'chr1'")
        require(ours.fetchall() == [(len(theirs), theirs.sum())], "wrong overlaps")


@dataclass(frozen=True)
class WholeGtf(Run):
    """A plain GTF in GENCODE's manner, with 53 lines a gene. Reading it takes all its columns."""

    genome: Genome
    work: Literal["annotate", "read_gff"]

    @property
    def label(self) -> str:
        return f"a GTF of {self.genome.genes:,} genes, {self.work}"

    def execute(self, scratch: Path) -> None:
        con = self.genome.connect()
        lines = 1 + TRANSCRIPTS * (1 + 2 * EXONS)
        gtf = f"""
            SELECT chrom, 'HAVANA', type, 1 + if(part < 1, start, start + step * (part - 1)),
                   if(part < 1, "end", start + step * (part - 1) + 80), '.', strand, '.',
                   format('gene_id "ENSG{{:011}}.1"; ', gene) || if(type = 'gene', '',
                       format('transcript_id "ENST{{:09}}{{:02}}.1"; ', gene, transcript))
                   || format('gene_type "protein_coding"; gene_name "{{0}}"; '
                       || 'transcript_type "protein_coding"; transcript_name "{{0}}-20{{1}}"; '
                       || 'exon_number {{2}}; exon_id "ENSE{{3:011}}.1"; level 2; tag "basic"; '
                       || 'havana_gene "OTTHUMG{{3:011}}.2";', name, transcript, part, gene)
            FROM (
                SELECT *, (line - 1) // {1 + 2 * EXONS} AS transcript,
                       (line - 1) % {1 + 2 * EXONS} AS part, ("end" - start) // {2 * EXONS} AS step,
                       CASE WHEN line = 0 THEN 'gene' WHEN part = 0 THEN 'transcript'
                            WHEN part % 2 THEN 'exon' ELSE 'CDS' END AS type
                FROM (SELECT *, rowid AS gene, unnest(range({lines})) AS line FROM genes)
            )"""
        write(con, "gtf", gtf, scratch / "genes.gtf")
        if self.work == "read_gff":
            read = "SELECT count(COLUMNS(*)) FROM max_density.read_gff(getvariable('gtf'))"
            require(measure_query(con, read)[0][-1] == lines * self.genome.genes, "lines are lost")
            return
        write(con, "peaks", "FROM peaks", scratch / "peaks.bed")
        measure_call(con, "annotate(getvariable('peaks'), getvariable('gtf'))")
        check_distances(con, scratch)


@dataclass(frozen=True)
class Growth(Run):
    """Two shuffled tables of `rows` intervals on one chromosome. `track` is `a` with values."""

    function: str
    shape: str
    rows: int

    @property
    def label(self) -> str:
        return f"{self.function} of {self.rows:,}, {self.shape}"

    def execute(self, scratch: Path) -> None:
        step, length = (1, 1) if self.shape == "rows of one base" else (10, 6)
        starts = np.random.default_rng(1).permutation(self.rows) * step
        track = {"start": starts, "end": starts + length, "value": starts // step % 7}
        a, b = np.stack([starts, starts + length]), np.stack([starts, starts + length]) + 3
        if self.shape == "one whole chromosome":
            a, b = (np.append(spans, [[0], [self.rows * step]], axis=1) for spans in (a, b))
        con = connect()
        tables = {"a": {"start": a[0], "end": a[1]}, "b": {"start": b[0], "end": b[1]}}
        for name, columns in (tables | {"track": track}).items():
            con.register("columns", columns)
            con.execute(f"CREATE TABLE {name} AS SELECT 'chr1' AS chrom, * FROM columns")
        con.execute("CREATE VIEW a_and_b AS FROM a UNION ALL FROM b")
        call, total = CALLS[self.function]
        measure_call(con, call)
        expected = self.expected(a, b, track, self.rows * step + 10)
        require(con.sql(f"SELECT {total} FROM found").fetchall() == [(expected,)], "a wrong sum")

    def expected(self, a: Array, b: Array, track: dict[str, Array], bases: int) -> int:
        def by_base(starts: Array, ends: Array, values: Array | None = None) -> Array:
            steps = np.bincount(starts, values, bases) - np.bincount(ends, values, bases)
            return np.cumsum(steps)

        if self.function == "annotate":
            sites = np.concatenate([[-bases], np.sort(b[0]), [2 * bases]])
            after = sites.searchsorted(a[0])
            ahead = np.maximum(0, sites[after] - a[1] + 1)
            return int(np.minimum(a[0] - sites[after - 1], ahead).sum())
        in_a, in_b, values = by_base(*a), by_base(*b), by_base(*track.values())
        each_base = {
            "overlaps": in_a * in_b,
            "merge": in_a + in_b > 0,
            "clip": (1 + values) * in_b,
            "low_coverage": (values < 3) * in_b,
        }
        return int(each_base[self.function].sum())
