"""The headline input: a run-length track of DOUBLEs, shaped like a ChIP-seq pile-up.

One tile piles up 50,000 fragments on 51 Mb, three in five of them in 800 peaks. It is laid end to
end ten times on each of 22 chromosomes, with 0, 1 or 2 added at random to each value above zero.
"""

from dataclasses import dataclass
from pathlib import Path
from typing import Literal

import duckdb
import numpy as np

from .inputs import connect, measure_query
from .meter import Run
from .verify import Array, Pick, check_runs, require
from .verify_extents import extents

TILE_BASES = 51_200_000
FRAGMENT = 200
CHROMOSOMES = 22
WMIN, WMAX = 200, 2000
MIN_DENSITY, MIN_SCORE = 4, 100
GENE_BASES = 50_000
FRACTION = 0.0123457
# Gives about 280,000 picks at full size.
THRESHOLD = 6.4 * FRACTION
# Each search's function and limits.
SEARCHES = {
    "k = 100": ("regions", f"{WMIN}, {WMAX}, k := 100"),
    "threshold": ("regions", f"{WMIN}, {WMAX}, min_density := {THRESHOLD}"),
    "best": ("regions", f"{WMIN}, {WMAX}"),
    "peaks": ("peaks", f"{MIN_DENSITY}, min_score := {MIN_SCORE}"),
    "100 peaks": ("peaks", f"{MIN_DENSITY}, min_score := {MIN_SCORE}, k := 100"),
}


def tile() -> dict[str, Array]:
    rng = np.random.default_rng(1)
    summits = rng.integers(1000, TILE_BASES - 2000, 800)
    strengths = rng.exponential(1, len(summits)) + 0.2
    in_peaks = rng.choice(summits, 30_000, p=strengths / strengths.sum())
    in_peaks += rng.normal(0, 70, len(in_peaks)).astype(int)
    starts = np.concatenate([in_peaks, rng.integers(1, TILE_BASES - 2 * FRAGMENT, 20_000)])
    edges = np.unique(np.concatenate([starts, starts + FRAGMENT, [0, TILE_BASES]]))
    starts.sort()
    depth = starts.searchsorted(edges, "right") - starts.searchsorted(edges - FRAGMENT, "right")
    return {"start": edges[:-1], "end": edges[1:], "value": depth[:-1].astype(np.float64)}


@dataclass(frozen=True)
class TiledTrack:
    """About 20 million rows (chrom, start, end, value) for a `scale` of 1, sorted and gapless."""

    scale: float = 1

    @property
    def tiles(self) -> int:
        return max(1, round(10 * CHROMOSOMES * self.scale))

    @property
    def rows(self) -> int:
        return self.tiles * len(tile()["start"])

    def create_table(self, con: duckdb.DuckDBPyConnection, name: str = "track") -> None:
        each = -(-self.tiles // CHROMOSOMES)
        con.register("tile", tile())
        con.execute(f"""
            CREATE TABLE {name} AS
            SELECT 'chr' || 1 + n // {each} AS chrom, n % {each} * {TILE_BASES} + start AS start,
                   n % {each} * {TILE_BASES} + "end" AS "end",
                   if(value > 0, value + noise(start + n, 3), 0) AS value
            FROM tile, range({self.tiles}) r(n) ORDER BY n, tile.start""")
        con.unregister("tile")


def search(table: str, name: str, *options: str) -> str:
    function, limits = SEARCHES[name]
    arguments = ", ".join([table, 'start, "end", value', limits, *options])
    return f"FROM max_density.{function}({arguments})"


def runs_of(con: duckdb.DuckDBPyConnection, where: str) -> list[Array]:
    rows = con.sql(f'SELECT start, "end", value FROM track WHERE {where} ORDER BY start')
    return [np.asarray(column) for column in rows.fetchnumpy().values()]


def check_picks(con: duckdb.DuckDBPyConnection, where: str, *, takes_ties: bool = False) -> None:
    """Checks the rows of the table `found` against those of `track`."""
    found = con.sql(f'SELECT start, "end", total, width FROM found WHERE {where} ORDER BY rank')
    picks = [Pick(*row) for row in found.fetchall()]
    starts, ends, values = runs_of(con, where)
    check_runs(starts, ends, values, picks, WMIN, takes_ties=takes_ties)


def check_peaks(con: duckdb.DuckDBPyConnection, where: str, k: int | None = None) -> None:
    """Checks the rows of the table `found` against those of `track`."""
    starts, ends, values = runs_of(con, where)
    all_peaks = extents((values - MIN_DENSITY) * (ends - starts), max_drop=MIN_SCORE)
    expected = [(starts[a], ends[b - 1], score) for a, b, score in all_peaks if score >= MIN_SCORE]
    found = con.sql(f'SELECT start, "end", score FROM found WHERE {where} ORDER BY rank')
    require(found.fetchall() == sorted(expected, key=lambda peak: -peak[2])[:k], "wrong peaks")


def measure_table(con: duckdb.DuckDBPyConnection, query: str) -> None:
    """Times `query` without the cost of Python's rows, and leaves them in the table `found`."""
    checksum = 'SELECT count(*), sum(start), sum("end"), max(density) FROM'
    (timed,) = measure_query(con, f"{checksum} ({query})")
    con.execute(f"CREATE TABLE found AS {query}")
    require([timed] == con.execute(f"{checksum} found").fetchall(), "the answer changed")


@dataclass(frozen=True)
class Tiled(Run):
    """A table function on the track, or its floor. One chromosome or 100 genes are verified."""

    track: TiledTrack
    work: Literal["sum", "k = 100", "threshold", "best", "peaks", "100 peaks"]
    by: Literal["chrom", "gene"] = "chrom"
    # Leaves the rows of 0 out, as a bigWig does.
    gaps: bool = False

    @property
    def label(self) -> str:
        return f"{self.track.tiles} tiles{' with gaps' * self.gaps} by {self.by}, {self.work}"

    def execute(self, scratch: Path) -> None:
        con = connect()
        self.track.create_table(con, "tiled")
        value = f"value * {FRACTION}" if self.work == "threshold" else "value"
        gene = f", start // {GENE_BASES} AS gene" if self.by == "gene" else ""
        con.execute(f"CREATE TABLE track AS SELECT * REPLACE ({value} AS value){gene} FROM tiled")
        con.execute("DROP TABLE tiled")
        table = "gapped" if self.gaps else "track"
        if self.gaps:
            con.execute("CREATE TABLE gapped AS FROM track WHERE value > 0")
        groups = ["chrom", "gene"] if self.by == "gene" else ["chrom"]
        if self.work == "sum":
            sums = 'sum(start) AS a, sum("end") AS b, sum(value) AS c'
            grouped = f"SELECT {sums} FROM {table} GROUP BY {', '.join(groups)}"
            ((bases, _),) = measure_query(con, f"SELECT sum(b - a), sum(c) FROM ({grouped})")
            runs = tile()
            lengths = (runs["end"] - runs["start"])[(runs["value"] > 0) | (not self.gaps)]
            require(bases == self.track.tiles * lengths.sum(), "wrong sums")
            return
        measure_table(con, search(f"'{table}'", self.work, f"group_by := {groups}"))
        if self.work in ("peaks", "100 peaks"):
            check_peaks(con, "chrom = 'chr1'", 100 if self.work == "100 peaks" else None)
        elif self.work == "threshold":
            check_picks(con, f"chrom = 'chr1' AND \"end\" <= {TILE_BASES}", takes_ties=True)
        elif self.work == "best":
            for (gene,) in con.sql(
                "SELECT gene FROM found WHERE chrom = 'chr1' LIMIT 100"
            ).fetchall():
                check_picks(con, f"chrom = 'chr1' AND gene = {gene}")
        else:
            check_picks(con, "chrom = 'chr1'")
