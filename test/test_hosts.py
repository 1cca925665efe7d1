"""The one built file loads in every DuckDB 2.x, and an older host is told what it needs."""

import os
import sys

import pytest
from host import LOAD, ROOT, VERSION, cli, run

VERSIONS = """SELECT version() || ' ' || extension_version
              FROM duckdb_extensions() WHERE extension_name = 'max_density'"""
IN_PYTHON = """
import duckdb, sys
con = duckdb.connect(config={"allow_unsigned_extensions": True})
print(con.execute(sys.argv[1]).execute(sys.argv[2]).fetchone()[0])
"""


def environment(duckdb_version):
    """Puts a DuckDB that the Makefile installed ahead of the venv's own."""
    return {**os.environ, "PYTHONPATH": str(ROOT / "build/hosts" / duckdb_version)}


def in_python(**options):
    return run(sys.executable, "-c", IN_PYTHON, LOAD, VERSIONS, **options)


def in_cli(**options):
    return cli(VERSIONS, "-list", "-noheader", **options)


@pytest.mark.parametrize("host", [in_python, in_cli])
def test_loads_in_2_0_1(host):
    assert host().stdout.strip() == f"v2.0.1 v{VERSION}"


def test_loads_in_2_0_0():
    """In Python only: PyPI has no CLI of this version."""
    assert in_python(env=environment("2.0.0")).stdout.strip() == f"v2.0.0 v{VERSION}"


@pytest.mark.parametrize("host", [in_python, in_cli])
def test_an_older_host_is_refused(host):
    refusal = host(env=environment("1.5.6"), check=False)
    assert refusal.returncode == 1
    assert "needs DuckDB 2.0 or later, and this is v1.5.6" in refusal.stderr
