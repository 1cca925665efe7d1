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
import fsspec
import pytest
from host import LOAD, cli, connect
from reading import FIXTURES, bgzip, bgzip_block, clean_text, read, read_bytes

# One reader of lines, and the one whose records span them.
both_kinds = pytest.mark.parametrize("reader", ["bed", "fasta"])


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


@both_kinds
def test_another_subfield_hides_no_cut(con, tmp_path, reader):
    text, end = (bgzip_block(part, b"XY\x03\0abc") for part in (clean_text(reader), b""))
    assert read_bytes(con, reader, tmp_path, text + end) == read(con, reader, FIXTURES[reader])
    with pytest.raises(duckdb.Error, match="truncated"):
        read_bytes(con, reader, tmp_path, text)


@both_kinds
@pytest.mark.parametrize("flags", range(32))
def test_any_gzip_flags(con, tmp_path, reader, flags):
    header = b"\x1f\x8b\x08" + bytes([flags]) + bytes(6)
    for flag, field in [(4, b"\x05\0XY\x01\0z"), (8, b"name\0"), (16, b"a comment\0")]:
        header += field if flags & flag else b""
    header += struct.pack("<H", zlib.crc32(header) & 0xFFFF) if flags & 2 else b""
    content = header + gzip.compress(clean_text(reader))[10:]
    assert read_bytes(con, reader, tmp_path, content) == read(con, reader, FIXTURES[reader])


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


def test_a_glob_may_mix_plain_and_compressed_files(con, tmp_path):
    (tmp_path / "a.bed").write_bytes(clean_text("bed"))
    (tmp_path / "b.bgz").write_bytes(bgzip(clean_text("bed")))
    assert read(con, "bed", tmp_path / "*") == read(con, "bed", FIXTURES["bed"]) * 2


@pytest.mark.parametrize(
    "pattern", ["*", "**", "**/*.bed", "d*/**/?.bed", "*/[!a].bed", "a**d", "*[[]*", "*/../a.*"]
)
@pytest.mark.parametrize("relative", [False, True])
def test_a_glob_finds_what_duckdb_finds(con, tmp_path, monkeypatch, pattern, relative):
    (tmp_path / "deep/er").mkdir(parents=True)
    for name in ["a.bed", ".hidden.bed", "x[1].bed", "deep/a.bed", "deep/b.bed", "deep/er/c.bed"]:
        (tmp_path / name).write_text("c 1 2")
    (tmp_path / "deep/er/loop").symlink_to(tmp_path)
    monkeypatch.chdir(tmp_path)
    pattern = pattern if relative else f"{tmp_path}/{pattern}"
    theirs = [
        os.path.realpath(file) for (file,) in con.execute("FROM glob(?)", [pattern]).fetchall()
    ]
    ours = [os.path.realpath(row[-1]) for row in read(con, "bed", pattern, filename=True)]
    assert sorted(ours) == sorted(theirs) != []


@pytest.fixture
def remote(con):
    """A file system that only DuckDB can list."""
    memory = fsspec.filesystem("memory")
    con.register_filesystem(memory)
    yield memory
    memory.store.clear()


@pytest.mark.parametrize("reader", FIXTURES)
def test_remote_files_and_globs(con, remote, reader):
    rows, text = read(con, reader, FIXTURES[reader]), clean_text(reader)
    remote.pipe({"/in/a": text, "/in/b": gzip.compress(text), "/in/deep/c": bgzip(text)})
    assert read(con, reader, "memory://in/b") == rows
    assert read(con, reader, "memory://in/?") == rows * 2
    paths = ["memory://in/[ab]", str(FIXTURES[reader]), "memory://in/**/c"]
    assert count(con, reader, paths) == len(rows) * 4
    for missing in ["memory://in/none*", "memory://in/none", "absent"]:
        with pytest.raises(duckdb.Error, match=r"none|absent"):
            count(con, reader, [*paths, missing])
    with pytest.raises(duckdb.Error, match="no file matches"):
        read(con, reader, "memory://out/*")


def test_a_remote_glob_in_any_query(con, remote):
    lines = [f"c\t{n}\t{n + 1}\t{n % 7}\n".encode() for n in range(90_000)]
    remote.pipe({f"/{part}.bg": b"".join(lines[part * 30_000 :][:30_000]) for part in range(3)})
    assert con.execute("SELECT start FROM 'memory://*.bg'").fetchall() == [
        (n,) for n in range(90_000)
    ]
    both = "SELECT count(*) FROM 'memory://*.bg' a JOIN 'memory://[01].bg' b USING (start)"
    assert con.execute(both).fetchall() == [(60_000,)]
    search = "SELECT start FROM max_density.regions('memory://*.bg', start, \"end\", value, 2)"
    assert con.execute(search).fetchall() == [(5,)]
    join = "EXPLAIN FROM 'memory://*.bg' b JOIN range(1000) g ON b.start < g.range"
    assert "nested" not in con.execute(join).fetchone()[1].lower()
    con.execute("PREPARE rows AS SELECT count(*) FROM 'memory://*.bg'")
    assert con.execute("EXECUTE rows").fetchall() == [(90_000,)]
    remote.rm("/2.bg")
    assert con.execute("EXECUTE rows").fetchall() == [(60_000,)]
    con.execute("PRAGMA disable_optimizer")
    assert con.execute(both).fetchall() == [(60_000,)]


@pytest.mark.parametrize("reader", FIXTURES)
def test_the_search_path_and_the_home_directory_apply(con, tmp_path, reader):
    rows = read(con, reader, FIXTURES[reader])
    (tmp_path / "found.gz").write_bytes(bgzip(clean_text(reader)))
    con.execute("SET home_directory = ?", [str(tmp_path)])
    con.execute("SET file_search_path = ?", [f"{tmp_path}/empty,{tmp_path}"])
    for path in ["found.gz", "fou*", "~/found.gz", "~/fou*", f"test/dat?/{FIXTURES[reader].name}"]:
        assert read(con, reader, path) == rows


@pytest.mark.parametrize("reader", FIXTURES)
def test_filename_is_the_last_column(con, tmp_path, reader):
    rows, paths = read(con, reader, FIXTURES[reader]), [tmp_path / "a", tmp_path / "b"]
    for path in paths:
        path.write_bytes(clean_text(reader))
    named = read(con, reader, tmp_path / "*", filename=True)
    assert con.description[-1][0] == "filename"
    assert named == [(*row, str(path)) for path in paths for row in rows]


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
@pytest.mark.parametrize("compress", [bytes, gzip.compress, bgzip])
def test_a_pipe_is_read_once(con, tmp_path, reader, compress):
    pipe = tmp_path / "pipe"
    os.mkfifo(pipe)
    with ThreadPoolExecutor() as pool:
        pool.submit(pipe.write_bytes, compress(clean_text(reader)))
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
    con.execute(f"CREATE VIEW piped AS FROM max_density.read_bed('{allowed}')")
    for path in (closed, closed + "-absent"):
        with pytest.raises(duckdb.Error, match="disabled by configuration"):
            con.execute(f"DESCRIBE FROM max_density.read_bed('{path}')")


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
    call = f"read_{reader}('{FIXTURES[reader]}')"
    rows = con.execute(f"FROM max_density.{call}").fetchall()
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
