"""Runs of the search for extents on hostile shapes, and of pile-ups."""

from dataclasses import dataclass
from pathlib import Path
from typing import Literal

import numpy as np

from .inputs import Track, connect, measure_query
from .meter import Run
from .verify import require
from .verify_extents import extents


@dataclass(frozen=True)
class Domains(Run):
    """The best ten extents above a density of 0, with no filter and no `max_drop`."""

    track: Track

    @property
    def label(self) -> str:
        return f"{self.track.name}, domains"

    def execute(self, scratch: Path) -> None:
        con = connect()
        self.track.create_table(con)
        search = "max_density.domains('track', pos, a, w, 0, k := 10)"
        found = measure_query(con, f"SELECT first - 1, last, score FROM {search} ORDER BY rank")
        expected = extents(self.track.columns(con)[1])
        require(found == sorted(expected, key=lambda extent: -extent[2])[:10], "wrong extents")


@dataclass(frozen=True)
class Reads(Run):
    """Reads of 100 bases in no order, at a depth of about 1 on 22 chromosomes."""

    reads: int
    work: Literal["pileup", "ORDER BY"]
    memory_limit: str | None = None

    @property
    def label(self) -> str:
        return f"{self.reads:,} shuffled reads, {self.work}"

    def execute(self, scratch: Path) -> None:
        con = connect()
        con.execute("SET temp_directory = ?", [str(scratch)])
        if self.memory_limit:
            con.execute("SET memory_limit = ?", [self.memory_limit])
        con.execute(f"""
            CREATE TABLE reads AS
            SELECT 'chr' || noise(-i, 22) AS chrom, noise(i, {self.reads * 5})::BIGINT AS start,
                   start + 100 AS "end"
            FROM range({self.reads}) r(i)""")
        if self.work == "ORDER BY":
            ends = 'SELECT chrom, "end" AS edge FROM reads ORDER BY chrom, edge'
            # Without OFFSET, DuckDB would drop the sort.
            query = f"SELECT count(chrom), max(edge) FROM ({ends} OFFSET 1)"
            require(measure_query(con, query)[0][0] == self.reads - 1, "wrong count")
            return
        piles = """max_density.pileup('reads', start, "end", 1)"""
        area = measure_query(con, f'SELECT count(chrom), sum(("end" - start) * value) FROM {piles}')
        require(area[0][1] == 100 * self.reads, "wrong area")
        one = "WHERE chrom = 'chr1' ORDER BY start"
        starts = np.asarray(con.sql(f"SELECT start FROM reads {one}").fetchnumpy()["start"])
        found = con.sql(f"SELECT start, value FROM {piles} {one}").fetchnumpy()
        opened, closed = (starts.searchsorted(found["start"] - back, "right") for back in (0, 100))
        require((opened - closed == found["value"]).all(), "wrong depths")
