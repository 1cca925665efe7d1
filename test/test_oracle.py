"""The loaded extension against a brute force in fractions, on real threads and row groups.

The Rust property tests cover the engine in depth. These cover what only DuckDB brings: its types,
its vectors, its window frames and its way of splitting a table.
"""

import random
from fractions import Fraction

import duckdb
import pytest

ROW_GROUP = 122_880


def brute_force(rows, wmin, wmax, k):
    """The top list of (pos, a, w) rows, as the extension reports it."""
    feasible = []
    for first in range(len(rows)):
        total = width = 0
        for pos, a, w in rows[first:]:
            total, width = total + Fraction(a), width + Fraction(w)
            if width > wmax:
                break
            if width >= wmin:
                feasible.append((-total / width, pos, -rows[first][0], total, width))
    picks = []
    for density, last, first, total, width in sorted(feasible):
        if len(picks) < k and all(last < pick[0] or pick[1] < -first for pick in picks):
            picks.append((-first, last, float(total), float(width), float(-density)))
    return picks


def as_tuples(picks):
    return [tuple(pick.values()) for pick in picks]


VALUES = {
    "TINYINT": lambda rng: rng.randint(-3, 3),
    "BIGINT": lambda rng: 2**63 - 1 - rng.randint(0, 2000),
    "HUGEINT": lambda rng: rng.randint(-(2**126), 2**126),
    "DECIMAL(18, 7)": lambda rng: f"{rng.uniform(-9, 9):.7f}",
    "DECIMAL(38, 37)": lambda rng: f"0.{rng.randrange(10**37):037}",
    "FLOAT": lambda rng: rng.random(),
    "DOUBLE": lambda rng: rng.uniform(-1, 1) * 10.0 ** rng.choice([-320, -310, -20, 0, 300]),
}


@pytest.mark.parametrize("width_type", ["INTEGER", "DECIMAL(9, 2)", "DOUBLE"])
@pytest.mark.parametrize("value_type", VALUES)
def test_picks_and_their_rounding(con, value_type, width_type):
    rng = random.Random(value_type + width_type)
    values = [str(VALUES[value_type](rng)) for _ in range(1200)]
    widths = [f"{rng.uniform(1, 4):.2f}" for _ in values]
    con.execute(
        f"""CREATE TABLE t AS SELECT i % 40 AS g, i // 40 + 1 AS pos,
            $1[i + 1]::{value_type} AS a, $2[i + 1]::{width_type} AS w FROM range(1200) r(i)""",
        [values, widths],
    )
    groups = con.sql("""
        SELECT list((pos, a, w) ORDER BY pos), 1 + g % 7 AS wmin,
               max_density_segments(pos, a, w, wmin, 9, 20, NULL),
               max_density_segments(a, w, wmin, 9, 20, NULL ORDER BY pos),
               max_density_segment(pos, a, w, wmin, 9)
        FROM t GROUP BY g""").fetchall()
    for rows, wmin, placed, ordered, best in groups:
        expected = brute_force(rows, wmin, 9, 20)
        assert as_tuples(placed) == as_tuples(ordered) == expected
        assert as_tuples([best]) == expected[:1]


@pytest.mark.parametrize("threads", [1, 2, 7])
@pytest.mark.parametrize("layout", ["gapless", "gaps", "shuffled"])
def test_optima_and_ties_across_row_groups(con, threads, layout):
    # Plateaus of 100 rows that end at, straddle and begin at boundaries. Two pairs of them tie.
    plateaus = [(1, -100, 50), (2, -99, 60), (3, -50, 60), (4, -1, 70), (5, 0, 50)]
    plateaus = [(group * ROW_GROUP + offset, height) for group, offset, height in plateaus]
    cases = " ".join(f"WHEN i - {at} BETWEEN 0 AND 99 THEN {height}" for at, height in plateaus)
    step = 2 if layout == "gaps" else 1
    con.execute(f"""
        SET threads = {threads};
        CREATE TABLE t AS SELECT i, {step} * i AS pos, CASE {cases} ELSE 1 + hash(i) % 9 END AS a
        FROM range({6 * ROW_GROUP}) r(i) ORDER BY {"hash(i)" if layout == "shuffled" else "i"}""")
    starts = [at for at, _ in sorted(plateaus, key=lambda plateau: (-plateau[1], plateau[0]))]
    for singular, arguments, scale, span in [
        ("max_density_segment", "pos, a, 1, 100, 150", step, 99 * step),
        ("max_density_region", "3 * i, 3 * i + 3, a, 300, 450", 3, 300),
        ("max_density_region", "i, i + 1, a, 100, NULL", 1, 100),
        ("max_density_cluster", "i, a, 100, 150", 1, 99),
    ]:
        expected = [(start * scale, start * scale + span) for start in starts]
        best, tie, top, dense = con.execute(f"""
            SELECT {singular}({arguments}), {singular}({arguments}) FILTER (a <> 70),
                   {singular}s({arguments}, 5, NULL), {singular}s({arguments}, NULL, 50)
            FROM t""").fetchone()
        assert [pick[:2] for pick in as_tuples([best, tie])] == expected[:2]
        assert [pick[:2] for pick in as_tuples(top)] == expected
        assert dense == top


@pytest.mark.parametrize(
    "frame",
    [
        "ROWS 30 PRECEDING",
        "ROWS BETWEEN 700 PRECEDING AND 900 FOLLOWING",
        "ROWS UNBOUNDED PRECEDING",
        "ROWS BETWEEN 600 PRECEDING AND 600 FOLLOWING EXCLUDE CURRENT ROW",
    ],
)
@pytest.mark.parametrize(
    "call",
    [
        "max_density_segment(i, a, 1 + a % 2, 8, 12)",
        "max_density_segments(2 * i, a, 1, 5, NULL, 3, NULL)",
        "max_density_regions(3 * i, 3 * i + 3, a, 10, 14, 3, NULL)",
        "max_density_cluster(i + a, a, 9, 20)",
        "max_density_segments(nullif(a, 3), 1, 8, 12, 3, NULL ORDER BY i)",
        "max_density_segment_rle(a, i % 4, 8, 12 ORDER BY i) FILTER (i % 50 > 20)",
    ],
)
def test_a_window_frame_gives_what_its_rows_give_as_a_group(con, call, frame):
    con.execute("CREATE TABLE t AS SELECT i, (hash(i) % 10)::INTEGER AS a FROM range(5000) r(i)")
    if "EXCLUDE" in frame and "ORDER BY" in call:
        with pytest.raises(duckdb.InvalidInputException, match="add a second sort key"):
            con.sql(f"SELECT {call} OVER (ORDER BY i {frame}) FROM t").fetchall()
        call = call.replace("ORDER BY i", "ORDER BY i, a")
    sampled = con.sql(f"""
        SELECT {call} OVER w, min(i) OVER w, max(i) OVER w, i FROM t
        WINDOW w AS (ORDER BY i {frame}) QUALIFY i % 97 = 50""").fetchall()
    assert len(sampled) == 52
    for framed, first, last, row in sampled:
        excluded = row if "EXCLUDE" in frame else -1
        query = f"SELECT {call} FROM t WHERE i BETWEEN ? AND ? AND i <> ?"
        assert (framed,) == con.execute(query, [first, last, excluded]).fetchone()


def test_prepared_statements_take_any_limits(con):
    query = "SELECT max_density_segments(i, i, 1, ?, ?, ?, ?) FROM range(10) r(i)"
    rows = [(i, i, 1) for i in range(10)]
    for wmin, wmax, k in [(2, 3, 1), (2.5, None, 2), (1, 1e3, 4)]:
        (picks,) = con.execute(query, [wmin, wmax, k, None]).fetchone()
        assert as_tuples(picks) == brute_force(rows, wmin, wmax or 10, k)
