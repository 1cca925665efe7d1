"""How the readers reach their files: compression, globs, permissions, memory and connections."""

import bz2
import gzip
import lzma
import os
import random
import struct
import zlib
from concurrent.futures import ThreadPoolExecutor

import duckdb
import pytest
from host import LOAD, cli, connect
from reading import FIXTURES, clean_text, read, read_bytes

# One reader that stands on `read_csv`, and the one that does not.
both_kinds = pytest.mark.parametrize("reader", ["bed", "fasta"])


def bgzip_block(text):
    deflated = zlib.compress(text, wbits=-15)
    header = b"\x1f\x8b\x08\x04\0\0\0\0\0\xff\x06\0BC\x02\0" + struct.pack("<H", len(deflated) + 25)
    return header + deflated + struct.pack("<II", zlib.crc32(text), len(text))


def bgzip(text):
    """A block a line, so that a cut between two blocks leaves valid text."""
    return b"".join(map(bgzip_block, [*text.splitlines(keepends=True), b""]))


def count(con, reader, path):
    return con.execute(f"SELECT count(*) FROM max_density.read_{reader}(?)", [path]).fetchone()[0]


@pytest.mark.parametrize("reader", FIXTURES)
@pytest.mark.parametrize("compress", [bytes, gzip.compress, bgzip])
@pytest.mark.parametrize("name", ["a.gz", "a.bgz", "a.dat"])
def test_content_decides_the_compression(con, tmp_path, reader, compress, name):
    rows = read_bytes(con, reader, tmp_path, compress(clean_text(reader)), name)
    assert rows == read(con, reader, FIXTURES[reader])


@both_kinds
@pytest.mark.parametrize("compress", [gzip.compress, bgzip])
def test_a_cut_at_any_byte_is_an_error(con, tmp_path, reader, compress):
    whole = compress(clean_text(reader))
    for cut in range(len(whole)):
        with pytest.raises(duckdb.Error, match=r"cut\.gz.*truncated"):
            read_bytes(con, reader, tmp_path, whole[:cut], "cut.gz")


@pytest.mark.parametrize("reader", ["bed", "gff", "fasta"])
@pytest.mark.parametrize("query", ["FROM {}", "SELECT count(*) FROM {} WHERE chrom = 'none'"])
def test_damage_late_in_a_large_file_is_an_error(con, tmp_path, reader, query):
    text = clean_text(reader) * 300
    blocks, whole = bgzip_block(text) * 200, gzip.compress(text * 200)
    wrong_checksum = whole[:-8] + bytes(4) + whole[-4:]
    path = tmp_path / "late.gz"
    for damaged in [blocks, blocks[:-5], whole[:-100], whole[:-3], wrong_checksum]:
        path.write_bytes(damaged)
        with pytest.raises(duckdb.Error, match=r"late\.gz"):
            con.execute(query.format(f"max_density.read_{reader}(?)"), [str(path)]).fetchall()


@pytest.mark.parametrize("threads", [1, 4])
@pytest.mark.parametrize("line", [b"c\t1\t2\t%b\r\n" % (b"n" * 30), b"\n"], ids=["rows", "blank"])
def test_each_run_checks_what_it_reads(con, tmp_path, threads, line):
    path = tmp_path / "long.gz"
    blocks = bgzip_block(b"c\t1\t2\n" * 5000) + bgzip_block(line * 300) * 8000
    path.write_bytes(blocks + bgzip_block(b""))
    con.execute(f"SET threads = {threads}")
    con.execute(f"PREPARE whole AS SELECT max(start) FROM max_density.read_bed('{path}')")
    assert con.execute("EXECUTE whole").fetchall() == [(1,)]
    path.write_bytes(blocks)
    with pytest.raises(duckdb.Error, match="truncated"):
        con.execute("EXECUTE whole").fetchall()
    first = con.execute("SELECT start FROM max_density.read_bed(?) LIMIT 1", [str(path)])
    assert first.fetchall() == [(1,)]


@both_kinds
def test_a_flipped_bit_never_changes_the_rows(con, tmp_path, reader):
    whole, rows = gzip.compress(clean_text(reader)), read(con, reader, FIXTURES[reader])
    rng, failures = random.Random(1), 0
    for index in range(len(whole)):
        damaged = bytearray(whole)
        damaged[index] ^= 1 << rng.randrange(8)
        try:
            assert read_bytes(con, reader, tmp_path, damaged, "flipped.gz") == rows
        except duckdb.InvalidInputException:
            failures += 1
    assert failures > len(whole) / 2


@pytest.mark.parametrize("compress", [bytes, gzip.compress])
@pytest.mark.parametrize("copies", [0, 1, 20_000])
def test_an_unfinished_download_is_an_error(con, tmp_path, compress, copies):
    content = compress(b"#" * 100 + clean_text("bed") * copies + bytes(70_000_000))
    with pytest.raises(duckdb.Error, match="longer than the limit of 32 MB"):
        read_bytes(con, "bed", tmp_path, content)


@pytest.mark.parametrize("compress", [bytes, gzip.compress])
@pytest.mark.parametrize("lines_before", [0, 4000])
def test_a_long_line_at_the_start_of_a_buffer_is_an_error(con, tmp_path, compress, lines_before):
    line = b"c\t1\t2\t".ljust(7999, b"n") + b"\n"
    content = line * lines_before + b"c\t1\t2\t" + b"n" * 96_000_000 + b"\n" + line * 20
    with pytest.raises(duckdb.Error, match=r"input': a line is longer than the limit of 32 MB"):
        read_bytes(con, "bed", tmp_path, compress(content))


@both_kinds
@pytest.mark.parametrize(("compress", "kind"), [(bz2.compress, "bzip2"), (lzma.compress, "xz")])
def test_other_compression_is_named(con, tmp_path, reader, compress, kind):
    with pytest.raises(duckdb.Error, match=f"compressed with {kind}"):
        read_bytes(con, reader, tmp_path, compress(clean_text(reader)))


@pytest.mark.parametrize("reader", FIXTURES)
def test_globs_and_lists(con, tmp_path, reader):
    rows, text = read(con, reader, FIXTURES[reader]), clean_text(reader)
    folder = tmp_path / "line=it's"
    folder.mkdir()
    (folder / "a.txt").write_bytes(text)
    (folder / "b.txt.gz").write_bytes(bgzip(text))
    (folder / "c[1].txt").write_bytes(text)
    assert read(con, reader, folder / "*") == rows * 3
    assert read(con, reader, tmp_path / "**/[ab].tx?*") == rows * 2
    assert read(con, reader, tmp_path / "**") == rows * 3
    assert read(con, reader, f"file://{folder}/*") == rows * 3
    assert read(con, reader, folder / "c[1].txt") == rows
    assert count(con, reader, [str(folder / "a.txt"), str(folder / "*.gz")]) == len(rows) * 2


def test_a_mixed_glob_needs_telling_names(con, tmp_path):
    (tmp_path / "a.bed").write_bytes(clean_text("bed"))
    (tmp_path / "b.bgz").write_bytes(bgzip(clean_text("bed")))
    with pytest.raises(duckdb.Error, match=r"b\.bgz.*must end in \.gz"):
        read(con, "bed", tmp_path / "*")


@both_kinds
@pytest.mark.parametrize("name", ["absent", "absent*", ""])
def test_a_missing_file_is_an_error(con, tmp_path, reader, name):
    with pytest.raises(duckdb.Error, match=tmp_path.name):
        read(con, reader, tmp_path / name)


@both_kinds
@pytest.mark.parametrize("path", ["NULL", "[NULL]", "[]"])
def test_no_path_is_an_error(con, reader, path):
    with pytest.raises(duckdb.Error, match=r"NULL|at least one"):
        con.execute(f"FROM max_density.read_{reader}({path})")


@both_kinds
def test_a_pipe_is_read_once(con, tmp_path, reader):
    pipe = tmp_path / "pipe"
    os.mkfifo(pipe)
    with ThreadPoolExecutor() as pool:
        pool.submit(pipe.write_bytes, clean_text(reader))
        assert read(con, reader, pipe) == read(con, reader, FIXTURES[reader])


def test_making_a_view_takes_nothing_from_a_pipe():
    view = "CREATE VIEW piped AS FROM max_density.read_bed('/dev/stdin')"
    flags = ["-csv", "-noheader", "-c", f"{LOAD}; {view}; SELECT count(*) FROM piped"]
    assert cli("c\t1\t2\n" * 3, *flags).stdout == "3\n"


def test_a_large_file_is_not_joined_by_nested_loops(con, tmp_path):
    path = tmp_path / "large.bed"
    path.write_bytes(clean_text("bed") * 5000)
    con.execute("CREATE TABLE genes AS SELECT range AS start, range + 9 AS stop FROM range(1000)")
    join = f"FROM max_density.read_bed('{path}') b JOIN genes g ON b.start < g.stop"
    plan = con.execute(f"EXPLAIN {join}").fetchone()[1].lower()
    assert "join" in plan
    assert "nested" not in plan


@pytest.mark.parametrize("reader", FIXTURES)
def test_only_allowed_directories_are_read(con, tmp_path, reader):
    rows = read(con, reader, FIXTURES[reader])
    for folder in ("open", "closed"):
        (tmp_path / folder).mkdir()
        (tmp_path / folder / "secret.gz").write_bytes(bgzip(clean_text(reader)))
    con.execute("SET allowed_directories = [?]", [str(tmp_path / "open")])
    con.execute("SET enable_external_access = false")
    assert read(con, reader, tmp_path / "open/*") == rows
    for path in ("closed/secret.gz", "closed/*", "closed/absent*", "open/../closed/*"):
        with pytest.raises(duckdb.Error, match="disabled by configuration") as error:
            read(con, reader, tmp_path / path)
        assert "secret" in path or "secret" not in str(error.value)


def test_a_pipe_is_seen_only_where_it_is_allowed(con, tmp_path):
    allowed, closed = str(tmp_path / "allowed"), str(tmp_path / "closed")
    os.mkfifo(allowed)
    os.mkfifo(closed)
    con.execute("SET allowed_paths = [?]", [allowed])
    con.execute("SET enable_external_access = false")
    query = "SELECT max_density_internal_has_pipe([?]), max_density_internal_has_pipe([?])"
    assert con.execute(query, [allowed, closed]).fetchall() == [(True, False)]


def test_a_250_megabase_record_is_read_or_hits_the_memory_limit(con, tmp_path):
    path = tmp_path / "large.fa.gz"
    megabase = gzip.compress((b"ACGTN" * 10 + b"\n") * 20_000)
    path.write_bytes(gzip.compress(b">large\n") + megabase * 250)
    query = "SELECT strlen(sequence), sequence[-6:] FROM max_density.read_fasta(?)"
    con.execute("SET memory_limit = '100MB'")
    with pytest.raises(duckdb.OutOfMemoryException):
        con.execute(query, [str(path)]).fetchall()
    con.execute("SET memory_limit = '2GB'")
    assert con.execute(query, [str(path)]).fetchall() == [(250_000_000, "NACGTN")]


@pytest.mark.parametrize("reader", FIXTURES)
def test_from_another_database_connection_and_a_saved_view(con, tmp_path, reader):
    rows = read(con, reader, FIXTURES[reader])
    call = f"read_{reader}('{FIXTURES[reader]}')"
    with connect(tmp_path / "user.db") as user:
        user.execute(f"CREATE VIEW saved AS FROM max_density.{call}")
    with connect(tmp_path / "user.db", read_only=True) as user:
        assert user.cursor().execute("FROM saved").fetchall() == rows
    con.execute("ATTACH ':memory:' AS other; USE other")
    con.execute("CREATE SCHEMA internal; CREATE SCHEMA max_density")
    assert con.execute(f"FROM max_density.main.{call}").fetchall() == rows


@both_kinds
def test_a_prepared_statement_reads_the_file_as_it_is_now(con, tmp_path, reader):
    rows, path = read(con, reader, FIXTURES[reader]), tmp_path / "growing"
    path.write_bytes(clean_text(reader))
    con.execute(f"PREPARE whole AS FROM max_density.read_{reader}('{path}')")
    for copies in (2, 3):
        path.write_bytes(clean_text(reader) * copies)
        assert con.execute("EXECUTE whole").fetchall() == rows * copies


@both_kinds
def test_a_prepared_statement_runs_again(con, reader):
    rows = read(con, reader, FIXTURES[reader])
    con.execute(f"PREPARE fixed AS FROM max_density.read_{reader}('{FIXTURES[reader]}')")
    con.execute(f"PREPARE open AS FROM max_density.read_{reader}($1)")
    for statement in ["fixed", f"open('{FIXTURES[reader]}')"] * 2:
        assert con.execute(f"EXECUTE {statement}").fetchall() == rows
