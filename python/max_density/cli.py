"""The command `max-density`: DuckDB's CLI with the extension loaded."""

import sys

from duckdb_cli.__main__ import main as duckdb_cli

from . import extension_path


def main() -> None:
    path = str(extension_path()).replace("'", "''")
    sys.argv[1:1] = ["-unsigned", "-cmd", f"LOAD '{path}'"]
    duckdb_cli()
