"""A path that is given to a function which wants a track, or intervals."""

import gzip

import duckdb
import pytest
from host import connect

TRACK = [("c", 0, 10, 1.0), ("c", 10, 11, 2.5)]
BASES = [("c", 6, 7, 3.0), ("c", 7, 8, 2.0), ("c", 8, 9, 4.0)]
DEPTH = "c\t7\t3\nc\t8\t2\nc\t9\t4\n"
BEDGRAPH = "c\t0\t10\t1\nc\t10\t11\t2.5\n"


@pytest.fixture(scope="module")
def con():
    with connect() as connection:
        yield connection


def rows_of(con, path, as_track=True, by_file=False):
    query = "FROM query_table(max_density.internal.tables(?, ?, ?))"
    return con.execute(query, [path if isinstance(path, list) else str(path), as_track, by_file])


def track(con, folder, name, text):
    content = text.encode()
    (folder / name).write_bytes(gzip.compress(content) if name.endswith(".gz") else content)
    return rows_of(con, folder / name).fetchall()


@pytest.mark.parametrize(
    "name", ["x", "x.txt", "x.tsv", "x.tsv.gz", "x.depth", "x.cov", "x.bed", "x.bedgraph"]
)
def test_depth_and_bedgraph_are_known_under_any_name(con, tmp_path, name):
    assert track(con, tmp_path, name, DEPTH) == BASES
    assert track(con, tmp_path, name, "#CHROM\tPOS\ta.bam\n" + DEPTH) == BASES
    assert track(con, tmp_path, name, "chrom\tpos\tvalue\n" + DEPTH) == BASES
    assert track(con, tmp_path, name, BEDGRAPH) == TRACK
    assert track(con, tmp_path, name, "track type=bedGraph\n" + BEDGRAPH) == TRACK
    assert track(con, tmp_path, name, "chr,start,end,value\nc,0,10,1\nc,10,11,2.5\n") == TRACK
    assert track(con, tmp_path, name, "") == []


@pytest.mark.parametrize("depths", [(900, 900, 950), (900, 901, 901), (0, 0, 900)])
def test_a_depth_may_exceed_its_position(con, tmp_path, depths):
    text = "".join(f"v\t{pos}\t{depth}\n" for pos, depth in enumerate(depths, 1))
    assert [row[3] for row in track(con, tmp_path, "x.txt", text)] == list(depths)


def test_it_takes_many_such_rows_to_overrule_the_ending_bed(con, tmp_path):
    lines = [f"v\t{pos}\t900\n" for pos in range(1, 100)]
    assert len(track(con, tmp_path, "x.bed", "".join(lines))) == 99
    with pytest.raises(duckdb.Error, match="use pileup"):
        track(con, tmp_path, "x.bed", "".join(lines[:5]))


def test_wig_and_bigwig_are_tracks(con, tmp_path):
    for name in ["x.wig", "x.txt"]:
        assert track(con, tmp_path, name, "fixedStep chrom=c start=7\n3\n2\n4\n") == BASES
    expected = con.sql("FROM 'test/data/signal.bw'").fetchall()
    assert rows_of(con, "test/data/signal.bw").fetchall() == expected
    assert rows_of(con, "test/data/signal.bw", "fragments").fetchall() == expected


@pytest.mark.parametrize("name", ["x.bed", "x.narrowPeak", "x.txt"])
@pytest.mark.parametrize(
    "text",
    [
        "c\t100\t200\nc\t150\t250\n",
        "c\t100\t101\nc\t101\t102\nc\t102\t103\n",
        "c\t100\t200\tgene\n",
        "c\t100\t200\t.\n",
        "c\t100\t200\tread\t60\t+\n",
        "chrom\tstart\tend\nc\t100\t200\n",
    ],
)
def test_any_other_bed_is_sent_to_pileup(con, tmp_path, name, text):
    with pytest.raises(duckdb.Error, match="use pileup"):
        track(con, tmp_path, name, text)


def test_a_decimal_far_down_a_table_is_not_rounded(con, tmp_path):
    rows = "".join(f"c\t{at}\t{at + 1}\t0\n" for at in range(21_000)) + "c\t21000\t21001\t0.4\n"
    for header in ["", "chrom\tstart\tend\tvalue\n"]:
        assert track(con, tmp_path, "x.tsv", header + rows)[-1] == ("c", 21_000, 21_001, 0.4)


def test_a_table_with_more_columns_keeps_them(con, tmp_path):
    text = "sample,chrom,start,end,value\na,c,0,10,1.5\n"
    assert track(con, tmp_path, "x.csv", text) == [("a", "c", 0, 10, 1.5)]


@pytest.mark.parametrize("name", ["x.bed", "x.txt", "x.tsv"])
def test_a_pileup_takes_a_track_or_intervals(con, tmp_path, name):
    def rows(text):
        (tmp_path / name).write_text(text)
        return rows_of(con, tmp_path / name, "track_or_intervals").fetchall()

    assert rows(BEDGRAPH) == TRACK
    assert rows(DEPTH) == BASES
    assert rows("c\t100\t200\tr\t60\t+\n") == [("c", 100, 200, "r", 60, "+")]
    assert rows("c\t100\t200\nc\t150\t250\n")[0] == ("c", 100, 200, None, None, None)


@pytest.mark.parametrize("as_track", [False, True, "track_or_intervals"])
@pytest.mark.parametrize("name", ["x.cnr", "x.tsv", "x.txt.gz"])
def test_a_table_that_names_its_columns_keeps_them(con, tmp_path, name, as_track):
    track(con, tmp_path, name, "chromosome\tstart\tend\tgene\tlog2\nc\t1\t9\tG\t0.5\n")
    assert rows_of(con, tmp_path / name, as_track).fetchall() == [("c", 1, 9, "G", 0.5)]


def test_a_file_that_only_we_can_read_needs_no_ending(con, tmp_path):
    track(con, tmp_path, "depth.txt", DEPTH)
    assert rows_of(con, tmp_path / "depth.txt", False).fetchall() == BASES


def test_a_glob_or_a_list_brings_the_names_of_its_files(con, tmp_path):
    paths = [str(tmp_path / name) for name in ["a.txt", "b.txt"]]
    track(con, tmp_path, "a.txt", DEPTH)
    track(con, tmp_path, "b.txt", BEDGRAPH)
    expected = [(*row, paths[0]) for row in BASES] + [(*row, paths[1]) for row in TRACK]
    for tbl in [tmp_path / "*.txt", paths]:
        assert sorted(rows_of(con, tbl, by_file=True).fetchall()) == sorted(expected)
    assert rows_of(con, paths[0], by_file=True).fetchall() == BASES


def test_after_from_a_bed_keeps_its_columns(con, tmp_path):
    track(con, tmp_path, "x.bed", BEDGRAPH)
    assert con.sql(f"FROM '{tmp_path}/x.bed'").fetchall()[0] == ("c", 0, 10, "1", None, None)


@pytest.mark.parametrize(
    ("name", "text"),
    [
        ("x.sizes", "1\t1000\nplasmid\t500\nTotal\t1500\n"),
        ("x.genome", "chrom\tsize\r\n1\t1000\r\nplasmid 500"),
        ("x.genome", "1\t0\t1000\nplasmid\t0\t500\n"),
        ("x.fa.fai", "1\t1000\t3\t60\t61\nplasmid\t500\t1029\t60\t61\n"),
    ],
)
def test_sizes_give_whole_chromosomes(con, tmp_path, name, text):
    expected = [("1", 0, 1000, "1"), ("plasmid", 0, 500, "plasmid")]
    assert track(con, tmp_path, name, text) == expected
    assert con.sql(f"FROM '{tmp_path / name}'").fetchall() == expected
