"""A short call beside its long form: on many rows, and on so few that planning is all the work."""

from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path
from typing import Literal

from .inputs import connect
from .meter import Run, measure
from .targets import Target, slower
from .verify import require

# The columns that the long form spells out, and the limit that both forms take.
ARGUMENTS = {
    "peaks": ('start, "end", value', "min_density := 50"),
    "regions": ('start, "end", value', "wmin := 1"),
    "domains": ("pos, methylated, reads", "min_density := 50"),
}
FEW_ROWS = 100
PLANS = 20
# Equal work differs by this much from run to run.
NOISE = 1.1


@dataclass(frozen=True)
class Call(Run):
    """Finds the one high row among low ones."""

    search: str
    form: Literal["short", "long"]
    rows: int
    source: Literal["table", "file"]

    @property
    def label(self) -> str:
        return f"{self.rows:,} rows of a {self.source}, {self.form} call of {self.search}"

    def execute(self, scratch: Path) -> None:
        con = connect()
        con.execute(f"""
            CREATE TABLE track AS
            SELECT 'chr1' AS chrom, i AS start, i + 1 AS "end",
                   if(i = {self.rows // 2}, 1000, noise(i, 10)) AS value,
                   i AS pos, value AS methylated, 1 AS reads
            FROM range({self.rows}) r(i)""")
        tbl = "track"
        if self.source == "file":
            tbl = str(scratch / "track.bedGraph")
            bedgraph = con.sql('SELECT chrom, start, "end", value FROM track')
            bedgraph.to_csv(tbl, sep="\t", header=False)
        columns, limit = ARGUMENTS[self.search]
        arguments = limit if self.form == "short" else f"{columns}, {limit}"
        query = f"SELECT total FROM max_density.{self.search}(?, {arguments})"
        calls = range(PLANS if self.rows == FEW_ROWS else 1)
        found = measure(lambda: [con.execute(query, [tbl]).fetchall() for _ in calls])
        require(found == [[(1000,)] for _ in calls], "wrong result")


def against_long(search: str, rows: int, source: Literal["table", "file"]) -> Target:
    return slower(Call(search, "short", rows, source), Call(search, "long", rows, source), NOISE)


def targets(scale: float) -> Iterator[tuple[str, Target]]:
    rows = int(10_000_000 * scale)
    yield "short call of peaks, table", against_long("peaks", rows, "table")
    yield "short call of regions, file", against_long("regions", rows, "file")
    yield "short call of peaks, planning", against_long("peaks", FEW_ROWS, "file")
    yield "short call of domains, planning", against_long("domains", FEW_ROWS, "table")
