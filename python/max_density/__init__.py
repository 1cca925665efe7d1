"""DuckDB with the max_density extension loaded."""

from collections.abc import Mapping
from pathlib import Path
from typing import Any

import duckdb

__all__ = ["connect", "extension_path"]

# In the order in which they can be set.
_RESTRICTIONS = ("enable_external_access", "lock_configuration")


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
    # DuckDB loads no extension without external access, so the restrictions follow the LOAD.
    restrictions = {name: settings.pop(name) for name in _RESTRICTIONS if name in settings}
    connection = duckdb.connect(database, read_only, settings)
    try:
        connection.load_extension(str(extension_path()))
        for name, value in restrictions.items():
            change = "SELECT current_setting(?) <> ?::BOOLEAN"
            if connection.execute(change, [name, value]).fetchall() == [(True,)]:
                connection.execute(f"SET {name} = ?", [value])
    except duckdb.Error:
        # The traceback would keep the connection alive, and the database's file locked.
        connection.close()
        raise
    return connection
