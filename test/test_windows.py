"""An ORDER BY form in a window is right or refused, however DuckDB puts its frames together."""

import duckdb
import pytest
from host import cli

FRAMES = [
    "ROWS CURRENT ROW",
    "ROWS 5 PRECEDING",
    "ROWS BETWEEN 70 PRECEDING AND 70 FOLLOWING",
    "ROWS UNBOUNDED PRECEDING",
    "ROWS BETWEEN CURRENT ROW AND UNBOUNDED FOLLOWING",
]


def answers(con, query):
    """None if the query is refused for its order."""
    try:
        return con.sql(query).fetchall()
    except duckdb.InvalidInputException as error:
        if "several unordered parts" not in str(error):
            raise
        return None


@pytest.mark.parametrize("frame", FRAMES)
@pytest.mark.parametrize("copies", [1, 2, 32, 64])
@pytest.mark.parametrize("rows", [2, 3, 40, 1100])
def test_distinct_is_right_or_refused(con, frame, copies, rows):
    con.execute(f"CREATE TABLE t AS SELECT i, i // {copies} AS a FROM range({rows}) r(i)")
    window = f"OVER (ORDER BY i {frame})"
    # The values rise, so the last row wins, and its number shows whether the order held.
    found = answers(
        con, f"SELECT i, (max_density_segment(DISTINCT a, 1, 1, 1) {window}).last FROM t"
    )
    expected = con.sql(f"SELECT i, count(DISTINCT a) {window} FROM t").fetchall()
    if frame in FRAMES[:2]:
        assert found is not None
    assert found is None or sorted(found) == sorted(expected)


def test_a_reversed_distinct_run_is_not_reported(con):
    found = answers(
        con,
        """WITH t AS (
            SELECT i, CASE i WHEN 32 THEN 1000 WHEN 33 THEN 900 ELSE i END a FROM range(1, 41) r(i)
        )
        SELECT max_density_segment(DISTINCT a, 1, 2, 2) OVER (ORDER BY i ROWS UNBOUNDED PRECEDING)
        FROM t QUALIFY i = 40""",
    )
    assert found is None or found[0][0]["total"] == 1900


def test_a_long_distinct_window_does_not_overflow_the_stack():
    query = """SELECT count(x) FROM (
        SELECT max_density_segment(DISTINCT i, 1, 1, 3) OVER (ORDER BY i ROWS CURRENT ROW) x
        FROM range(200000) t(i));"""
    assert cli(query, "-csv", "-noheader").stdout == "200000\n"


def test_a_frame_that_excludes_its_first_row(con):
    window = "OVER (ORDER BY i ROWS BETWEEN CURRENT ROW AND 100 FOLLOWING EXCLUDE CURRENT ROW)"
    call = f"max_density_segment(i, 1, 1, 1 ORDER BY i) {window}"
    rows = con.sql(f"SELECT coalesce(({call}).last, 0), count(i) {window} FROM range(3000) r(i)")
    assert all(last == count for last, count in rows.fetchall())
