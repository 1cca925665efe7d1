"""Makes the data that a run works on: in DuckDB to be searched, and in NumPy to be verified."""

from dataclasses import dataclass
from pathlib import Path
from typing import Any

import duckdb
import numpy as np

from .meter import measure
from .verify import Array

ROOT = Path(__file__).resolve().parent.parent
EXTENSION = ROOT / "build/release/max_density.duckdb_extension"


def connect(threads: int = 2) -> duckdb.DuckDBPyConnection:
    con = duckdb.connect(config={"allow_unsigned_extensions": True, "threads": threads})
    con.load_extension(str(EXTENSION))
    con.execute("SET enable_progress_bar = false")
    con.execute("CREATE MACRO noise(i, n) AS (hash(i) % n)::INTEGER")
    return con


def open_file(path: Path) -> duckdb.DuckDBPyConnection:
    """A connection whose queries find the file in `getvariable('path')`."""
    con = connect()
    con.execute("SET VARIABLE path = ?", [str(path)])
    return con


def measure_query(con: duckdb.DuckDBPyConnection, sql: str) -> list[tuple[Any, ...]]:
    return measure(lambda: con.execute(sql).fetchall())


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
