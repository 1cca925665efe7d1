"""The macros' own database: there after LOAD alone, and never in the way of the user's."""

import sys

import duckdb
import pandas as pd
import pyarrow as pa
import pytest
from host import LOAD, connect, run

ROWS = {"pos": [1, 2, 3, 4], "depth": [1, 9, 7, 2]}
CREATE = "CREATE TABLE track AS SELECT unnest($pos) AS pos, unnest($depth) AS depth"
SEARCH = "FROM max_density.segments('track', pos, depth, 1, wmin := 2)"
BEST = [(2, 3, 16, 2, 8, 1)]


@pytest.fixture
def database(tmp_path):
    path = tmp_path / "user.duckdb"
    with duckdb.connect(path) as con:
        con.execute(CREATE, ROWS)
    return path


def contents(folder):
    return {path.name: path.read_bytes() for path in folder.iterdir()}


@pytest.mark.parametrize("frame", [pd.DataFrame, pa.table])
def test_data_frame(con, frame):
    track = frame(ROWS)  # noqa: F841 (DuckDB finds it by name)
    assert con.execute(SEARCH).fetchall() == BEST


@pytest.mark.parametrize("read_only", [False, True])
def test_nothing_is_written(database, read_only):
    before = contents(database.parent)
    with connect(database, read_only=read_only) as con:
        assert con.execute(SEARCH).fetchall() == BEST
    assert contents(database.parent) == before


def test_file_is_unlocked_after_close(database):
    with connect(database) as con:
        con.execute(f"CREATE TABLE picks AS {SEARCH}")
    assert list(contents(database.parent)) == [database.name]
    count = "import duckdb, sys; print(len(duckdb.connect(sys.argv[1]).table('picks')))"
    assert run(sys.executable, "-c", count, database).stdout == "1\n"


def test_every_connection_sees_them(database):
    with connect(database, load=False) as earlier, connect(database) as loader:
        later = loader.cursor()
        assert earlier.execute(SEARCH).fetchall() == later.execute(SEARCH).fetchall() == BEST


def test_second_load(database):
    with connect(database) as first, connect(database) as second:
        assert first.execute(LOAD).execute(SEARCH).fetchall() == BEST
        assert second.execute(SEARCH).fetchall() == BEST


def test_load_inside_a_transaction_outlives_its_rollback():
    with connect(load=False) as con:
        con.execute("BEGIN").execute(CREATE, ROWS).execute(LOAD)
        assert con.execute(SEARCH).fetchall() == BEST
        con.execute("ROLLBACK").execute(CREATE, ROWS)
        assert con.execute(SEARCH).fetchall() == BEST


def test_locked_down_session(con):
    con.execute(CREATE, ROWS)
    con.execute("SET enable_external_access = false; SET lock_configuration = true")
    assert con.execute(SEARCH).fetchall() == BEST


@pytest.mark.parametrize("read_only", [False, True])
def test_saved_view(database, read_only):
    with connect(database) as con:
        con.execute(f"CREATE VIEW picks AS {SEARCH}")
    with connect(database, read_only=read_only) as con:
        assert con.execute("FROM picks").fetchall() == BEST


@pytest.mark.parametrize("name", ["max_density.duckdb", "Max_Density.db"])
def test_database_called_max_density_is_refused_and_untouched(database, name):
    path = database.rename(database.with_name(name))
    before = contents(path.parent)
    with connect(path, load=False) as con:
        with pytest.raises(duckdb.Error, match="attach it under another name"):
            con.execute(LOAD)
        assert len(con.table("track")) == 4
    assert contents(path.parent) == before


def test_load_succeeds_once_the_name_is_free(database):
    with connect(load=False) as con:
        con.execute(f"ATTACH '{database}' AS max_density")
        with pytest.raises(duckdb.Error, match="one of yours has that name"):
            con.execute(LOAD)
        con.execute(f"DETACH max_density; ATTACH '{database}' AS data; USE data")
        assert con.execute(LOAD).execute(SEARCH).fetchall() == BEST


def test_schema_called_max_density(database):
    """DuckDB finds the short name ambiguous, for us and the user alike. The full names work."""
    with duckdb.connect(database) as con:
        con.execute("CREATE SCHEMA max_density; CREATE TABLE max_density.track AS FROM track")
    before = contents(database.parent)
    with connect(database) as con:
        with pytest.raises(duckdb.BinderException, match="Ambiguous reference"):
            con.execute(SEARCH)
        search = "FROM max_density.main.segments('user.max_density.track', pos, depth, 1, 2)"
        assert con.execute(search).fetchall() == BEST
        assert con.execute("FROM max_density.main.read_bed('test/data/genes.bed')").fetchall()
    assert contents(database.parent) == before
