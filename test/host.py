"""The two hosts that tests load the built extension into: DuckDB's Python module and its CLI."""

import os
import subprocess
import sys
import tomllib
from pathlib import Path

import duckdb

ROOT = Path(__file__).resolve().parent.parent
# `make test-arm` names another build.
EXTENSION = ROOT / os.getenv("MAX_DENSITY_EXTENSION", "build/release/max_density.duckdb_extension")
VERSION = tomllib.loads((ROOT / "Cargo.toml").read_text())["package"]["version"]
LOAD = "LOAD '{}'".format(str(EXTENSION).replace("'", "''"))


def connect(database=":memory:", *, read_only=False, load=True, **config):
    config["allow_unsigned_extensions"] = True
    connection = duckdb.connect(database, read_only=read_only, config=config)
    # On a slow machine, DuckDB would draw its bar into the output of a script.
    connection.execute("SET enable_progress_bar = false")
    if load:
        connection.execute(LOAD)
    return connection


def run(*command, check=True, **options):
    """Runs a program to its end. With `check`, a failure fails the test and shows the output."""
    done = subprocess.run(command, capture_output=True, text=True, check=False, **options)
    assert done.returncode == 0 or not check, done.stdout + done.stderr
    return done


def cli(sql, *flags, **options):
    """Runs `sql` in the CLI after LOAD, ignoring the user's ~/.duckdbrc."""
    duckdb_cli = [sys.executable, "-m", "duckdb_cli", "-unsigned", "-no-init", "-bail"]
    return run(*duckdb_cli, *flags, "-cmd", LOAD, input=sql, **options)
