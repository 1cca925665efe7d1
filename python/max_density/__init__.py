"""DuckDB with the max_density extension loaded."""

from collections.abc import Mapping
from pathlib import Path
from typing import Any

import duckdb

__all__ = ["connect", "extension_path"]


def extension_path() -> Path:
    """The extension's file, for LOAD in any DuckDB 2.x that allows unsigned extensions."""
    return Path(__file__).with_name("max_density.duckdb_extension")


def connect(
    database: str | Path = ":memory:",
    read_only: bool = False,
    config: Mapping[str, Any] | None = None,
) -> duckdb.DuckDBPyConnection:
    """`duckdb.connect`, with unsigned extensions allowed and this one loaded."""
    settings = {"allow_unsigned_extensions": True, **(config or {})}
    connection = duckdb.connect(database, read_only, settings)
    try:
        connection.load_extension(str(extension_path()))
    except duckdb.Error:
        # The traceback would keep the connection alive, and the database's file locked.
        connection.close()
        raise
    return connection
