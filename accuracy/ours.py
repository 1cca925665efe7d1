"""Gets inputs into DuckDB, and our peaks out of it."""

from pathlib import Path

from duckdb import DuckDBPyConnection

from .macs import Peak, Track


def call_peaks(
    con: DuckDBPyConnection, tbl: str | Path, control: str | Path | None, *, broad: bool = False
) -> list[Peak]:
    """By rank."""
    query = """SELECT start, "end", summit
        FROM max_density.call_peaks(?, control := ?, broad := ?) ORDER BY rank"""
    rows = con.execute(query, [str(tbl), control and str(control), broad]).fetchall()
    return [Peak(*row) for row in rows]


def load(con: DuckDBPyConnection, name: str, query: str, path: Path) -> str:
    """Makes a table of a query on one file, and returns its name."""
    con.execute(f"CREATE OR REPLACE TABLE {name} AS {query}", [str(path)])
    return name


def pile_up(con: DuckDBPyConnection, name: str, fragments: str, path: Path) -> str:
    query = f"WITH fragments AS ({fragments}) FROM max_density.pileup('fragments', value := 1)"
    return load(con, name, query, path)


def track_of(con: DuckDBPyConnection, tbl: str | Path) -> Track:
    query = 'SELECT start, "end", value::DOUBLE FROM query_table(?) ORDER BY start'
    name = f'"{tbl}"'
    return Track(*con.execute(query, [name]).fetchnumpy().values())
