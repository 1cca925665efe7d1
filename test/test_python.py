"""The Python package and its command, as `make test` installs them from the wheel."""

import sys
from pathlib import Path

import duckdb
import max_density
import pytest
from host import EXTENSION, run

COMMAND = [Path(sys.executable).with_name("max-density"), "-no-init"]
SEARCH = "SELECT first FROM max_density.clusters('events', pos, 1, 10)"


@pytest.fixture
def database(tmp_path):
    path = tmp_path / "user.duckdb"
    with max_density.connect(path) as con:
        con.execute("CREATE TABLE events AS SELECT unnest([1, 50, 52]) AS pos")
    return path


def test_extension_path():
    assert max_density.extension_path().name == EXTENSION.name
    assert max_density.extension_path().is_file()


def test_connect_passes_its_arguments_on(database):
    config = {"threads": 3}
    with max_density.connect(database=str(database), read_only=True, config=config) as con:
        assert con.execute(SEARCH).fetchall() == [(50,)]
        assert con.execute("SELECT current_setting('threads')").fetchall() == [(3,)]
        with pytest.raises(duckdb.Error, match="read-only"):
            con.execute("DELETE FROM events")
    assert config == {"threads": 3}


@pytest.mark.parametrize("off", [False, "false"])
def test_connect_without_external_access(database, off):
    config = {"lock_configuration": True, "enable_external_access": off}
    with (
        max_density.connect(database, config=config) as first,
        max_density.connect(database, config=config) as second,
    ):
        assert first.execute(SEARCH).fetchall() == second.execute(SEARCH).fetchall() == [(50,)]
        with pytest.raises(duckdb.PermissionException):
            first.execute("FROM max_density.read_bed('test/data/genes.bed')")
        with pytest.raises(duckdb.Error, match="locked"):
            first.execute("SET threads = 1")


def test_a_failed_connect_leaves_the_file_unlocked(tmp_path):
    path = tmp_path / "max_density.duckdb"
    with pytest.raises(duckdb.Error) as refusal:
        max_density.connect(path)
    run(sys.executable, "-c", "import duckdb, sys; duckdb.connect(sys.argv[1])", path)
    assert "another name" in str(refusal.value)


def test_command_passes_its_arguments_on(database):
    assert run(*COMMAND, "-readonly", "-json", database, SEARCH).stdout == '[{"first":50}]\n'


def test_command_reads_standard_input(database):
    assert run(*COMMAND, database, "-csv", input=SEARCH).stdout == "first\n50\n"


def test_command_reports_failure():
    failure = run(*COMMAND, "-c", "SELECT error('boom')", check=False)
    assert failure.returncode == 1
    assert "boom" in failure.stderr
