"""A file system that fails at each step gives rows or an error, and DuckDB lives on."""

import sys

import pytest
from host import run

# In a process of its own, since the fault to look for is an abort.
SCRIPT = """
import io, pathlib, sys
sys.path.insert(0, "test")
import duckdb, fsspec
from host import connect

step, name = sys.argv[1:]
data = pathlib.Path("test/data", name).read_bytes()
calls, failing_call = 0, None

def reach(this_step):
    global calls
    if this_step == step:
        calls += 1
        if failing_call is not None and calls >= failing_call:
            raise OSError(f"{step} is broken")

class File(io.BytesIO):
    def read(self, *arguments):
        reach("read")
        return super().read(*arguments)

    def seek(self, *arguments):
        reach("seek")
        return super().seek(*arguments)

    def close(self):
        reach("close")

    def __del__(self):
        pass

class Mock(fsspec.AbstractFileSystem):
    protocol = "mock"

    def open(self, path, *arguments, **options):
        reach("open")
        if not path.endswith(name):
            raise FileNotFoundError(path)
        return File(data)

    def size(self, path):
        reach("size")
        return len(data)

    def glob(self, path, **options):
        reach("list")
        return [name]

con = connect()
con.register_filesystem(Mock())
rows = con.sql(f"FROM 'test/data/{name}'").fetchall()
outcomes = set()
for path in [f"mock://{name}", f"mock://*{name}"]:
    query, calls, failing_call = f"FROM '{path}'", 0, None
    assert con.execute(query).fetchall() == rows
    for failing_call in range(1, calls + 1):
        calls = 0
        try:
            assert con.execute(query).fetchall() == rows
            outcomes.add("rows")
        except duckdb.Error as error:
            assert f"{step} is broken" in str(error), error
            outcomes.add("error")
assert con.sql(f"FROM 'test/data/{name}'").fetchall() == rows
con.close()
print(*outcomes)
"""


def outcomes(step, name):
    return set(run(sys.executable, "-c", SCRIPT, step, name).stdout.split())


@pytest.mark.parametrize("name", ["coverage.bedgraph", "signal.bw"])
@pytest.mark.parametrize("step", ["open", "size", "read", "list"])
def test_a_failure_is_the_query_s_error(step, name):
    assert "error" in outcomes(step, name)


def test_a_failed_seek_is_the_query_s_error():
    assert "error" in outcomes("seek", "signal.bw")


@pytest.mark.parametrize("name", ["coverage.bedgraph", "signal.bw"])
def test_a_file_that_does_not_close_has_still_been_read(name):
    assert outcomes("close", name) == {"rows"}
