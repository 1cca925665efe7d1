"""Makes the data that a run works on: in DuckDB to be searched, and in NumPy to be verified."""

from dataclasses import dataclass
from pathlib import Path

import duckdb
import numpy as np

from .verify import Array

ROOT = Path(__file__).resolve().parent.parent
EXTENSION = ROOT / "build/release/max_density.duckdb_extension"


def connect(threads: int = 2) -> duckdb.DuckDBPyConnection:
    con = duckdb.connect(config={"allow_unsigned_extensions": True, "threads": threads})
    con.load_extension(str(EXTENSION))
    con.execute("SET enable_progress_bar = false")
    con.execute("CREATE MACRO noise(i, n) AS (hash(i) % n)::INTEGER")
    return con


@dataclass(frozen=True)
class Track:
    """Rows (pos, a, w), each column a SQL expression in `i`, the row's number from 0."""

    name: str
    rows: int
    a: str
    w: str = "1"
    pos: str = "i + 1"
    shuffled: bool = False

    @property
    def query(self) -> str:
        columns = f"{self.pos} AS pos, {self.a} AS a, {self.w} AS w"
        return f"SELECT {columns} FROM range({self.rows}) r(i)"

    def create_table(self, con: duckdb.DuckDBPyConnection) -> None:
        order = "ORDER BY hash(pos, 'shuffle')" if self.shuffled else ""
        con.execute(f"CREATE TABLE track AS {self.query} {order}")

    def columns(self, con: duckdb.DuckDBPyConnection) -> tuple[Array, Array, Array]:
        """In order of position, whatever the table's order is."""
        pos, a, w = (
            con.sql("FROM track ORDER BY pos" if self.shuffled else "FROM track")
            .fetchnumpy()
            .values()
        )
        return np.asarray(pos), np.asarray(a), np.asarray(w)


def write_fasta(path: Path, bases: int) -> Array:
    """Writes one random record, and says of each base whether it is G or C."""
    codes = np.random.default_rng(1).integers(0, 4, bases, dtype=np.int8)
    letters = np.frombuffer(b"ATGC", dtype=np.uint8)[codes].tobytes()
    with path.open("wb") as file:
        file.write(b">random\n")
        file.writelines(letters[start : start + 80] + b"\n" for start in range(0, bases, 80))
    is_gc: Array = codes // 2
    return is_gc
