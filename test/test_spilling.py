"""Input beyond memory_limit: the same answers, and a temporary file that leaves no trace."""

import contextlib
import os
import resource
import stat
import subprocess
import sys
import time
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import duckdb
import pytest
from host import connect, run

LIMIT = "24MB"
# Runs with gaps on five chromosomes, scrambled. Their values do not pack, so a million fill 14 MB.
TRACK = """
    CREATE VIEW {name} AS
    SELECT 'chr' || i % 5 AS chrom, i * 7919 % {rows} * 10 AS start, start + 1 + i % 7 AS "end",
           hash(i) % 1000 / 7 AS value
    FROM range({rows}) r(i)"""
CALLS = {
    "peaks": "peaks('track', min_density := 8, min_score := 900)",
    "regions": "regions('track', wmin := 200, k := 1000)",
    "hotspots": "hotspots('track', start, value, 2, min_score := 100)",
    "clusters": "clusters('track', start, value, 200, k := 50)",
    "domains": "domains('track', start, value, 1, 100)",
    "segments": "segments('track', start, value, 1, 20, k := 50)",
    "segments_rle": """segments_rle('track', start, value, "end" - start, 20, k := 50)""",
    "pileup": """pileup('track', start, "end" + 90)""",
    "pileup by max": """pileup('track', start, "end" + 90, combine := 'max')""",
    "small groups": "regions('bins', wmin := 20, group_by := ['chrom', 'bin'])",
    "findings without gaps": "peaks('steps', min_density := 70, max_drop := 0)",
}
PEAKS = f"FROM max_density.{CALLS['peaks']}"
PILES = f"FROM max_density.{CALLS['pileup']}"
ENDLESS = "FROM max_density.peaks('endless', min_density := 9)"

needs_proc = pytest.mark.skipif(not Path("/proc/self/fd").exists(), reason="reads /proc")


def session(folder, limit=LIMIT):
    con = connect(threads=2, memory_limit=limit, temp_directory=str(folder))
    con.execute(TRACK.format(name="track", rows=1_000_000))
    con.execute(TRACK.format(name="endless", rows=10**12))
    con.execute("CREATE VIEW bins AS SELECT *, start // 10_000 AS bin FROM track")
    con.execute("""CREATE VIEW steps AS
        SELECT i AS start, i + 1 AS "end", hash(i) % 1000 / 7 AS value
        FROM range(1_000_000) r(i)""")
    return con


def digest(con, query):
    return con.execute(f"SELECT count(*), bit_xor(hash(t)) FROM ({query}) t").fetchone()


def open_files(folder, process="self"):
    """The descriptors of the files that a process has open in `folder`, though they lack a name."""
    found = []
    for link in Path(f"/proc/{process}/fd").iterdir():
        with contextlib.suppress(FileNotFoundError):
            found += [link] if link.readlink().parent == folder.resolve() else []
    return found


def eventually(look):
    deadline = time.monotonic() + 60
    while not (seen := look()):
        assert time.monotonic() < deadline
        time.sleep(0.01)
    return seen


@pytest.fixture
def con(tmp_path):
    with session(tmp_path) as connection:
        yield connection


@pytest.fixture(scope="module")
def peaks(tmp_path_factory):
    with session(tmp_path_factory.mktemp("unused"), "10GB") as roomy:
        return digest(roomy, PEAKS)


@pytest.mark.parametrize("name", CALLS)
def test_the_answer_is_the_same_on_disk(con, name):
    query = f"FROM max_density.{CALLS[name]}"
    con.execute("SET max_temp_directory_size = '1KB'")
    with pytest.raises(duckdb.Error, match="would exceed max_temp_directory_size"):
        digest(con, query)
    con.execute("SET max_temp_directory_size = '10GB'")
    spilled = digest(con, query)
    con.execute("SET max_temp_directory_size = '1KB'; SET memory_limit = '10GB'")
    assert spilled == digest(con, query)
    assert spilled[0] > 100


@needs_proc
def test_the_file_is_private_and_goes_with_an_interrupt(con, tmp_path):
    with ThreadPoolExecutor() as pool:
        query = pool.submit(digest, con, ENDLESS)
        try:
            (file,) = eventually(lambda: [f for f in open_files(tmp_path) if f.stat().st_size])
            status, names = file.stat(), list(tmp_path.iterdir())
        finally:
            con.interrupt()
        assert isinstance(query.exception(), duckdb.InterruptException)
    assert (stat.S_IMODE(status.st_mode), status.st_nlink, names) == (0o600, 0, [])
    assert not open_files(tmp_path)


@needs_proc
@pytest.mark.parametrize(
    "script",
    [
        f"SELECT count(*) {PILES}",
        f"{PILES} LIMIT 1",
        f"FROM max_density.{CALLS['small groups']} LIMIT 1",
        f"PREPARE first AS {PILES} LIMIT 1; EXECUTE first; EXECUTE first",
    ],
    ids=["success", "LIMIT", "LIMIT of many groups", "prepared"],
)
def test_the_file_goes_when_the_query_ends(con, tmp_path, script):
    assert len(con.execute(script).fetchall()) == 1
    assert not open_files(tmp_path)


@needs_proc
@pytest.mark.parametrize(
    "query",
    [
        "FROM max_density.peaks('track', value := if(start = 50, 'inf', value), min_density := 9)",
        """FROM max_density.peaks('track', start, "end" + 90, value, 9)""",
        f"SELECT count(if(start > 9e6, error('late'), 1)) {PILES}",
    ],
    ids=["in a row", "in a group", "in the result"],
)
def test_the_file_goes_with_an_error(con, tmp_path, query):
    with pytest.raises(duckdb.InvalidInputException, match=r"finite|overlap|late"):
        con.execute(query).fetchall()
    assert not open_files(tmp_path)


def test_a_prepared_call_heeds_the_settings_of_each_run(con, peaks):
    con.execute(f"PREPARE counted AS SELECT count(*) {PEAKS}")
    assert con.execute("EXECUTE counted").fetchone() == peaks[:1]
    con.execute("SET max_temp_directory_size = '1KB'")
    with pytest.raises(duckdb.Error, match="would exceed max_temp_directory_size"):
        con.execute("EXECUTE counted").fetchall()


@needs_proc
def test_processes_share_the_folder_and_a_killed_one_leaves_nothing(con, tmp_path, peaks):
    with subprocess.Popen([sys.executable, __file__, "spill_forever", tmp_path]) as other:
        try:
            eventually(lambda: open_files(tmp_path, other.pid))
            assert digest(con, PEAKS) == peaks
            assert other.poll() is None
        finally:
            other.kill()
    assert not list(tmp_path.iterdir())


def test_queries_share_the_folder(con, peaks):
    with ThreadPoolExecutor() as pool:
        assert list(pool.map(digest, [con.cursor(), con.cursor()], [PEAKS] * 2)) == [peaks] * 2


def test_a_folder_that_was_made_goes_with_the_database(tmp_path, peaks):
    with session(tmp_path / "made") as con:
        assert digest(con, PEAKS) == peaks
        assert (tmp_path / "made").is_dir()
    assert not list(tmp_path.iterdir())


def refuses_and_recovers(con, message, remedy):
    with pytest.raises(duckdb.Error, match=f"max_density.peaks: .*memory_limit, and {message}"):
        digest(con, ENDLESS)
    return digest(con.execute(remedy), PEAKS)


def test_spilling_turned_off(con, tmp_path, peaks):
    con.execute("SET temp_directory = ''")
    remedy = f"SET temp_directory = '{tmp_path}'"
    assert refuses_and_recovers(con, "spilling is turned off", remedy) == peaks


def test_nothing_is_written_in_plain_where_encryption_is_asked_for(con, peaks):
    con.execute("SET temp_file_encryption = true")
    remedy = "SET temp_file_encryption = false"
    assert refuses_and_recovers(con, "max_density cannot encrypt", remedy) == peaks


@pytest.mark.parametrize("obstacle", ["a file", "no permission"])
def test_a_folder_that_cannot_be_written(con, tmp_path, peaks, obstacle):
    if obstacle == "a file":
        (tmp_path / "closed").touch()
    elif os.geteuid() == 0:
        pytest.skip("root may write anywhere")
    else:
        (tmp_path / "closed").mkdir(0o500)
    con.execute(f"SET temp_directory = '{tmp_path}/closed'")
    remedy = f"SET temp_directory = '{tmp_path}'"
    assert refuses_and_recovers(con, "the temporary file in '.*closed' failed", remedy) == peaks


def test_a_full_disk(tmp_path, peaks):
    assert run(sys.executable, __file__, "fill_disk", tmp_path).stdout == f"{peaks}\n"


def spill_forever(folder):
    digest(session(folder), ENDLESS)


def fill_disk(folder):
    """A write beyond the process's limit fails as one to a full disk does."""
    resource.setrlimit(resource.RLIMIT_FSIZE, (1 << 20, 1 << 20))
    message, remedy = "the temporary file in .* failed", "SET memory_limit = '10GB'"
    print(refuses_and_recovers(session(folder), message, remedy))


if __name__ == "__main__":
    {"spill_forever": spill_forever, "fill_disk": fill_disk}[sys.argv[1]](sys.argv[2])
