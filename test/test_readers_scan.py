"""Long scans: the order of their rows, progress, interrupts, and input that has no end.

The cases with a cap on memory run in a process of their own, as this file's `main`.
"""

import gzip
import os
import pty
import re
import resource
import subprocess
import sys
import threading
from concurrent.futures import ThreadPoolExecutor
from contextlib import suppress
from pathlib import Path

import duckdb
import pytest
from host import LOAD, connect, run
from reading import bgzip_block

ROWS = 3_000_000
MEGABYTE = 1 << 20


@pytest.fixture(scope="module")
def track(tmp_path_factory):
    """A track that is large enough for several threads, plain, in gzip and in bgzip."""
    folder, endings = tmp_path_factory.mktemp("track"), ["\r\n", "\n", "\n#\n"]
    text = "".join(f"chr{n // 999}\t{n}\t{n + 1}\t1{endings[n % 3]}" for n in range(ROWS)).encode()
    blocks = [text[start : start + 60_000] for start in range(0, len(text), 60_000)]
    (folder / "plain.bg").write_bytes(text)
    (folder / "gzip.bg.gz").write_bytes(gzip.compress(text, 1))
    (folder / "bgzip.bg.gz").write_bytes(b"".join(map(bgzip_block, [*blocks, b""])))
    return folder


@pytest.mark.parametrize("name", ["plain.bg", "gzip.bg.gz", "bgzip.bg.gz"])
def test_a_file_split_between_threads_keeps_its_rows_and_order(con, track, tmp_path, name):
    con.execute(f"SET threads = 4; CREATE VIEW rows AS FROM '{track / name}'")
    whole = "SELECT count(*), sum(start), count_if(chrom = 'chr' || start // 999) FROM rows"
    assert con.execute(whole).fetchone() == (ROWS, ROWS * (ROWS - 1) // 2, ROWS)
    assert (con.execute("SELECT start FROM rows").fetchnumpy()["start"] == range(ROWS)).all()
    con.execute("CREATE TABLE t AS FROM rows")
    assert con.execute("SELECT count_if(start = rowid) FROM t").fetchone() == (ROWS,)
    con.execute(f"COPY (SELECT start FROM rows) TO '{tmp_path}/copy.csv' (HEADER false)")
    assert (tmp_path / "copy.csv").read_text() == "".join(f"{n}\n" for n in range(ROWS))


def test_threads_share_several_files(con, track):
    con.execute("SET threads = 5")
    query = "SELECT count(*) FROM max_density.read_bed(?, filename := true) GROUP BY filename"
    assert con.execute(query, [f"{track}/*"]).fetchall() == [(ROWS,)] * 3


def test_the_planner_is_told_about_the_right_size(con, track):
    for name in ["plain.bg", "gzip.bg.gz"]:
        plan = con.execute(f"EXPLAIN FROM '{track / name}'").fetchone()[1]
        assert ROWS / 3 < int(re.search(r"~([\d,]+) rows", plan)[1].replace(",", "")) < ROWS * 3


@pytest.mark.parametrize("terminal", [True, False])
@pytest.mark.parametrize("enabled", [True, False])
def test_progress_shows_on_a_terminal_if_it_is_enabled(track, terminal, enabled):
    ours, theirs = pty.openpty() if terminal else os.pipe()
    settings = f"SET progress_bar_time = 0; SET enable_progress_bar = {enabled}"
    query = f"{LOAD}; {settings}; SELECT count(*) FROM '{track}/gzip.bg.gz'"
    command = [sys.executable, "-m", "duckdb_cli", "-unsigned", "-no-init", "-c", query]
    with subprocess.Popen(command, stdout=subprocess.DEVNULL, stderr=theirs):
        os.close(theirs)
        shown = b""
        # A terminal reports its end as an error.
        with suppress(OSError):
            while more := os.read(ours, 4096):
                shown += more
    os.close(ours)
    assert bool(re.search(rb"\d+% \S.*reading\r\x1b\[K", shown)) == (terminal and enabled)


@pytest.mark.parametrize(
    ("reader", "first", "line"),
    [
        ("bedgraph", b"", b"c\t1\t2\t3\n"),
        ("bed", b"", b"# no rows at all\n"),
        ("variants", b"", b"c\t1\t.\tA\t<NON_REF>\t.\t.\t.\n"),
        ("fasta", b">one record\n", b" \n"),
    ],
)
def test_an_interrupt_stops_a_scan_that_has_no_end(con, tmp_path, reader, first, line):
    pipe, is_running = tmp_path / "pipe", threading.Event()
    os.mkfifo(pipe)

    def feed():
        """Tells whether the scan let go of the pipe long before it ran dry."""
        with suppress(BrokenPipeError), pipe.open("wb", buffering=0) as file:
            file.write(first)
            for _ in range(1000):
                file.write(line * (MEGABYTE // len(line)))
                is_running.set()
            return False
        return True

    with ThreadPoolExecutor() as pool:
        was_let_go = pool.submit(feed)
        pool.submit(lambda: is_running.wait(60) and con.interrupt())
        with pytest.raises(duckdb.InterruptException):
            con.execute(f"SELECT count(*) FROM max_density.read_{reader}('{pipe}')").fetchall()
        assert con.execute("SELECT 1").fetchall() == [(1,)]
        assert was_let_go.result()


# The reader, how the text begins, what it repeats, and the error or the rows of each repeat.
BOMBS = {
    "an endless line": ("bed", b"c\t1\t2\t", b"n", "longer than the limit of 32 MB"),
    "an endless header": ("fasta", b">", b"n", "shorter than 16 MiB"),
    "an endless sequence": ("fasta", b">a\n", b"A", "out of memory"),
    "a bigWig of zeros": ("bigwig", b"\x26\xfc\x8f\x88", b"\0", "out of memory"),
    "comments": ("vcf", b"", b"#" * 1023 + b"\n", 0),
    "rows": ("bed", b"", b"c\t1\t2\t".ljust(1023, b"n") + b"\n", 1),
    "carriers": (
        "variants",
        b"#CHROM\tPOS\tID\tREF\tALT\tQUAL\tFILTER\tINFO\tFORMAT" + b"\tsample" * 8000 + b"\n",
        b"c\t1\t.\tA\tC\t.\t.\t.\tGT:X" + (b"\t0/1:" + b"9" * 59) * 8000 + b"\n",
        8000,
    ),
}


def explode(name, path):
    """Reads a gigabyte with room for a quarter of that."""
    reader, first, unit, outcome = BOMBS[name]
    copies = MEGABYTE // len(unit)
    Path(path).write_bytes(gzip.compress(first) + gzip.compress(unit * copies) * 1024)
    con = connect(threads=2)
    con.sql("SELECT sum(range) FROM range(3_000_000)").fetchall()
    (kilobytes,) = re.findall(r"VmSize:\s+(\d+)", Path("/proc/self/status").read_text())
    cap = int(kilobytes) * 1024 + 250 * MEGABYTE
    resource.setrlimit(resource.RLIMIT_AS, (cap, cap))
    query = con.sql(f"SELECT count(*) FROM max_density.read_{reader}('{path}')")
    if isinstance(outcome, str):
        with pytest.raises(duckdb.InvalidInputException, match=outcome):
            query.fetchall()
    else:
        assert query.fetchall() == [(outcome * copies * 1024,)]
    assert con.sql("SELECT count(*) FROM 'test/data/genes.bed'").fetchall() == [(4,)]


@pytest.mark.skipif(sys.platform != "linux", reason="reads its size in /proc")
@pytest.mark.parametrize("name", BOMBS)
def test_a_gzip_bomb_under_a_cap_on_memory(tmp_path, name):
    run(sys.executable, __file__, name, tmp_path / "bomb.gz", timeout=300)


if __name__ == "__main__":
    explode(*sys.argv[1:])
