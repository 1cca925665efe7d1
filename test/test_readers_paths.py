"""A path is a table."""

import gzip

import duckdb
import fsspec
import pandas as pd
import pytest
from host import ROOT, connect
from reading import FIXTURES

ENDINGS = {
    "bedgraph": "bedGraph bdg bg",
    "bigwig": "bw bigWig",
    "wig": "wig",
    "bed": "bed narrowPeak broadPeak",
    "variants": "vcf maf",
    "methylation": "cov bedMethyl",
    "gff": "gff gff3 gtf",
    "fasta": "fa fasta fna",
}
SEARCH = 'SELECT start FROM max_density.regions({}, start, "end", value, 1)'


@pytest.fixture(autouse=True)
def in_a_scratch_folder(from_repository_root, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


def search(con, tbl):
    return con.execute(SEARCH.format("?"), [tbl]).fetchall()


@pytest.mark.parametrize("reader", ENDINGS)
def test_the_ending_decides(con, tmp_path, reader):
    content = FIXTURES.get(reader, ROOT / "test/data/signal.bw").read_bytes()
    for ending in ENDINGS[reader].split():
        for name in [f"a.{ending}", f"b.{ending.upper()}.GZ", f"c.1.{ending}.bgz"]:
            (tmp_path / name).write_bytes(content if name[0] == "a" else gzip.compress(content))
            rows = con.execute(f"FROM max_density.read_{reader}(?)", [name]).fetchall()
            assert con.execute(f"FROM '{name}'").fetchall() == rows != []


@pytest.mark.parametrize(
    "name",
    ["x.bg", "x.bg.gz", "a.b.c.d.bg", ".bg", "it's; (--é.bg", 'a "b.bg', "sub/x.bg", "sub/a'\".bg"],
)
def test_a_path_as_tbl(con, tmp_path, name):
    (tmp_path / "sub").mkdir()
    (tmp_path / name).write_text("c 5 6 1")
    assert search(con, name) == search(con, str(tmp_path / name)) == [(5,)]


def test_a_glob_or_a_list_as_tbl(con, tmp_path):
    (tmp_path / "a.bg").write_text("c 5 6 1")
    (tmp_path / "b.bg").write_text("c 8 9 2")
    assert search(con, "*.bg") == search(con, ["a.bg", "b.bg"]) == [(8,)]


@pytest.mark.parametrize(
    ("name", "set_up", "table"),
    [
        ("x.bg", "", '"x.bg"'),
        ("x.bg", "CREATE SCHEMA x", "x.bg"),
        ("x.bg", "ATTACH ':memory:' AS x", "x.bg"),
        (
            "x.bg",
            "ATTACH ':memory:' AS d; CREATE SCHEMA d.x; SET search_path = 'main,d.x'",
            "d.x.bg",
        ),
        ("x.bg.gz", "ATTACH ':memory:' AS x; CREATE SCHEMA x.bg", "x.bg.gz"),
    ],
)
@pytest.mark.parametrize("kind", ["TABLE", "VIEW"])
def test_a_table_comes_first(con, tmp_path, name, set_up, table, kind):
    (tmp_path / name).write_text("c 5 6 1")
    con.execute(set_up or "SELECT 1")
    assert search(con, name) == [(5,)]
    con.execute(f'CREATE {kind} {table} AS SELECT 7 AS start, 8 AS "end", 1 AS value')
    assert search(con, name) == [(7,)]


def test_a_data_frame_named_like_the_ending_is_left_alone(con, tmp_path):
    bg = pd.DataFrame({"start": [7], "end": [8], "value": [1]})  # noqa: F841 (found by name)
    (tmp_path / "x.bg").write_text("c 5 6 1")
    assert con.execute(SEARCH.format("'x.bg'")).fetchall() == [(5,)]
    assert con.execute(SEARCH.format("'bg'")).fetchall() == [(7,)]


def test_other_names_are_duckdbs(con, tmp_path):
    (tmp_path / "x.csv").write_text("start,end,value\n5,6,1\n")
    assert search(con, "x.csv") == [(5,)]
    for name in ["bed", "x.bed", "'absent.txt'"]:
        with pytest.raises(duckdb.CatalogException):
            con.execute(f"FROM {name}")
    with pytest.raises(duckdb.Error, match=r"cannot read 'absent\.bg'"):
        search(con, "absent.bg")


def test_in_a_saved_view_and_a_sandbox(tmp_path):
    (tmp_path / "x.bg").write_text("c 5 6 1")
    with connect("user.db") as con:
        con.execute("CREATE VIEW saved AS SELECT t.start FROM 'x.bg' t")
    with connect("user.db") as con:
        assert con.cursor().execute("FROM saved").fetchall() == [(5,)]
        con.execute("SET enable_external_access = false")
        with pytest.raises(duckdb.Error, match="disabled by configuration"):
            con.execute("FROM saved")


def test_a_presigned_url_is_no_glob(con):
    memory = fsspec.filesystem("memory")
    url = "memory://signed/x.bedgraph?X-Signature=a.b*c&y=1"
    memory.pipe(url, b"c 5 6 1")
    con.register_filesystem(memory)
    assert con.execute(f"FROM '{url}'").fetchall() == [("c", 5, 6, 1)]
    assert search(con, url) == [(5,)]


@pytest.mark.parametrize(
    ("query", "rows"),
    [
        ("SELECT (SELECT count(*) FROM {} WHERE start = i) FROM range(3) t(i)", [1, 1, 0]),
        ("FROM range(3) t(i) WHERE EXISTS (FROM {} WHERE start = i)", [0, 1]),
        ("SELECT i FROM range(3) t(i), LATERAL (FROM {} WHERE start < i)", [1, 2, 2]),
    ],
)
def test_a_remote_glob_in_a_correlated_subquery(con, query, rows):
    memory = fsspec.filesystem("memory")
    for start in (0, 1):
        memory.pipe(f"correlated/{start}.bg", f"c {start} {start + 1} 2".encode())
    con.register_filesystem(memory)
    query = query.format("'memory://correlated/*.bg'") + " ORDER BY i"
    assert [row for (row,) in con.execute(query).fetchall()] == rows


@pytest.mark.parametrize(("name", "separator"), [("x.tsv", "\t"), ("x.csv", ",")])
def test_a_late_decimal_is_not_rounded(con, tmp_path, name, separator):
    rows = [("start", "end", "value"), *((i, i + 1, 0) for i in range(21000)), (21000, 21001, 0.4)]
    (tmp_path / name).write_text("".join(separator.join(map(str, row)) + "\n" for row in rows))
    assert search(con, name) == [(21000,)]
