"""`overlaps`, `merge`, `clip` and `low_coverage` against answers found base by base."""

import re
from collections import Counter
from random import Random

import duckdb
import pytest
from host import ROOT, connect

import intervals
from intervals import random_rows, random_track, register, share_a_chromosome

SEEDS = range(30)
# Each call, on tables that have all the columns that any needs.
CALLS = [
    "annotate({a}, {b})",
    "overlaps({a}, {b}, unmatched := true)",
    "merge({a})",
    "clip({a}, {b}, exclude := {c})",
    "low_coverage({a}, 5, {b})",
]
TABLES = {
    "a": """SELECT 'chr1' AS chrom, 10 AS start, 20 AS "end", 3 AS value""",
    "b": """SELECT '1' AS chrom, 15 AS start, 30 AS "end", 'g' AS name""",
    "c": """SELECT '1' AS chrom, 17 AS start, 18 AS "end" """,
}


def result(con, call, *parameters):
    return con.execute(f"FROM max_density.{call}", parameters).fetchall()


def fails_to_match(con, these, those, call):
    if share_a_chromosome(these, those):
        return False
    with pytest.raises(duckdb.Error, match="no chromosome of tbl"):
        result(con, call)
    return True


@pytest.fixture
def tables(con):
    for name, query in TABLES.items():
        con.execute(f"CREATE TABLE {name} AS {query}")


def test_overlaps(con):
    for rng in map(Random, SEEDS):
        rows, others, unmatched = random_rows(rng), random_rows(rng, "23"), rng.random() < 0.5
        register(con, "a", rows, "name")
        register(con, "b", others, "name")
        call = f"overlaps('a', 'b', {unmatched})"
        if not fails_to_match(con, rows, others, call):
            found = [(it[:4], it[4] and tuple(it[4].values()), it[5]) for it in result(con, call)]
            assert Counter(found) == Counter(intervals.overlaps(rows, others, unmatched))


def test_merge(con):
    for rng in map(Random, SEEDS):
        rows, max_gap = random_rows(rng), rng.choice([0, 0, 1, 4])
        register(con, "a", rows, "sample")
        assert result(con, "merge('a', ?)", max_gap) == list(intervals.merge(rows, max_gap))


def test_clip(con):
    for rng in map(Random, SEEDS):
        track, targets, exclude = random_track(rng), random_rows(rng, "123"), random_rows(rng)[:4]
        fill = rng.choice([0, -1, None])
        register(con, "track", track, "value", "sample")
        register(con, "targets", targets, "name")
        register(con, "mask", exclude)
        call = f"clip('track', 'targets', 'mask', {'NULL' if fill is None else fill})"
        if not fails_to_match(con, track, targets, call):
            rows = result(con, call)
            assert all(start < end for _, _, start, end, *_ in rows)
            found = Counter(
                (sample, chrom, base, value, name)
                for sample, chrom, start, end, value, name in rows
                for base in range(start, end)
            )
            assert found == intervals.clip(track, targets, exclude, fill)


def test_low_coverage(con):
    for rng in map(Random, SEEDS):
        track, below = random_track(rng), rng.choice([-1, 0, 1, 1.5, 5])
        targets = random_rows(rng, "123") if rng.random() < 0.6 else None
        register(con, "track", track, "value", "sample")
        register(con, "targets", targets or [], "name")
        call = f"low_coverage('track', {below}, {'NULL' if targets is None else repr('targets')})"
        if not fails_to_match(con, track, targets, call):
            expected = intervals.low_coverage(track, below, targets)
            assert Counter(result(con, call)) == Counter(expected)


def test_a_track_without_rows_or_samples_is_low_on_every_target(con, tables):
    con.execute("DELETE FROM a")
    assert result(con, "low_coverage('a', 1, 'b')") == [("1", 15, 30, "g", 0)]


def test_intervals_that_reach_the_ends_of_bigint(con):
    con.execute("""CREATE TABLE t AS SELECT 'c' AS chrom, i AS start, i + 1 AS "end"
        FROM range(300000) r(i) UNION ALL SELECT 'c', -(1::BIGINT << 61), 1::BIGINT << 61""")
    pairs = con.sql("SELECT count(*) FROM max_density.overlaps('t', 't')")
    assert pairs.fetchall() == [(3 * 300_000 + 1,)]


@pytest.mark.parametrize("call", CALLS)
def test_first_and_last_count_from_one(con, tables, call):
    for name in TABLES:
        closed = 'start + 1 AS "First", "end" AS last, * EXCLUDE (start, "end")'
        con.execute(f"CREATE VIEW closed_{name} AS SELECT {closed} FROM {name}")
    added = "COLUMNS(lambda c: c NOT IN ('First', 'last', 'other') AND (c NOT IN ('start', 'end')"
    added += f" OR {not call.startswith(('annotate', 'overlaps'))}))"
    plain, closed = (
        con.sql(f"SELECT {added} FROM max_density.{call.format(**names)}").fetchall()
        for names in ({it: f"'{prefix}{it}'" for it in TABLES} for prefix in ("", "closed_"))
    )
    assert plain == closed != []


@pytest.mark.parametrize("call", CALLS)
def test_no_name_of_ours_hides_a_table_or_a_column(con, tables, call):
    expected = result(con, call.format(a="'a'", b="'b'", c="'c'"))
    macros = "".join(path.read_text() for path in ROOT.glob("sql/*.sql"))
    names = sorted(set(re.findall(r"\b__(?!max_density)[a-z_]+", macros)))
    assert len(names) > 50
    for name in names:
        con.execute(f"CREATE VIEW {name} AS FROM b LIMIT 0")
    ours = ", ".join(f"'user' AS {name}" for name in names)
    con.execute(f"CREATE VIEW wide AS SELECT {ours}, * FROM a")
    found = result(con, call.format(a="'wide'", b=["b", *names], c=["c", *names]))
    kept = ("user",) * len(names) if call.startswith(("annotate", "overlaps")) else ()
    assert found == [kept + row for row in expected]


def test_columns_that_we_would_add_are_kept(con, tables):
    con.execute("CREATE VIEW named AS SELECT *, 'mine' AS gene, 'mine' AS other FROM a")
    genes = con.sql("SELECT gene, gene_1 FROM max_density.annotate('named', 'b')")
    others = con.sql("SELECT other, other_1.name FROM max_density.overlaps('named', 'b')")
    assert genes.fetchall() == others.fetchall() == [("mine", "g")]


@pytest.mark.parametrize("call", CALLS)
def test_a_saved_view_and_a_prepared_statement(con, tables, call):
    named = call.format(a="'a'", b="'b'", c="'c'")
    expected = result(con, named)
    con.execute(f"CREATE VIEW saved AS FROM max_density.{named}")
    assert con.sql("FROM saved").fetchall() == expected
    assert (
        result(con, call.format(a="?", b="?", c="?"), *list(TABLES)[: call.count("{")]) == expected
    )


@pytest.mark.parametrize(
    "call",
    [
        "annotate('track', 'targets')",
        "overlaps('track', 'targets', true)",
        "overlaps('targets', 'track')",
        "merge('track')",
        "clip('track', 'targets')",
        "low_coverage('track', 3)",
    ],
)
def test_the_same_answer_beyond_memory_limit(tmp_path, call):
    """The track is 3 million rows on one chromosome, which are 300 MB as DuckDB holds them."""
    answers = []
    for limit in ("4GB", "64MB"):
        with connect(memory_limit=limit, threads=2, temp_directory=str(tmp_path)) as con:
            con.execute("""
                CREATE VIEW track AS
                SELECT 'chr1' AS chrom, i * 7919 % 3000000 * 10 AS start, start + 8 AS "end",
                       i % 7 AS value FROM range(3000000) r(i);
                CREATE VIEW targets AS
                SELECT '1' AS chrom, i * 10000 AS start, start + 9000 AS "end"
                FROM range(3000) r(i)""")
            query = f"SELECT count(*), sum(hash(found)) FROM max_density.{call} AS found"
            answers += con.sql(query).fetchall()
    assert answers[0] == answers[1]
    assert answers[0][0] >= 1_000_000
