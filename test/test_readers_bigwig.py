"""bigWig. test/data/signal.bw is signal.wig as pyBigWig writes it, with each kind of section."""

import gzip
import os
import random
import struct
from concurrent.futures import ThreadPoolExecutor

import duckdb
import fsspec
import pybigtools
import pytest
from host import ROOT
from reading import FIXTURES, read, read_bytes

SMALL, CASES = ROOT / "test/data/signal.bw", ROOT / "test/data/cases"


def uncompressed(order):
    """A file of one interval, laid out by hand since no library writes this kind."""

    def pack(layout, *values):
        return struct.pack(order + layout, *values)

    names = pack("4I2Q", 0x78CA8C91, 1, 1, 8, 1, 0) + pack("BxH1s2I", 1, 1, b"c", 0, 99)
    block = pack("5IBxH", 0, 5, 9, 0, 0, 1, 1) + pack("2If", 5, 9, 1.5)
    data = 64 + len(names)
    index = pack("2IQ4IQ2I", 0x2468ACE0, 1, 1, 0, 5, 0, 9, 0, 1, 0)
    index += pack("BxH4I2Q", 1, 1, 0, 5, 0, 9, data + 8, len(block))
    header = pack("I2H3Q2H2QIQ", 0x888FFC26, 4, 0, 64, data, data + 8 + len(block), *[0] * 6)
    return header + names + pack("Q", 1) + block + index + header[:4]


@pytest.mark.parametrize("order", "<>")
def test_either_byte_order_without_compression(con, tmp_path, order):
    assert read_bytes(con, "bigwig", tmp_path, uncompressed(order)) == [("c", 5, 9, 1.5)]


def test_a_large_file_of_many_chromosomes(con, tmp_path):
    path = tmp_path / "large.bw"
    sizes = {f"contig{n:03}": 400_000 if n < 2 else 30 for n in range(600)}
    rows = [(name, n, n + 1, n % 977 / 4) for name, size in sizes.items() for n in range(size)]
    pybigtools.open(str(path), "w").write(sizes, iter(rows))
    assert read(con, "bigwig", path) == rows


def test_in_gzip_a_pipe_or_a_remote_file_system(con, tmp_path):
    rows, whole = read(con, "wig", FIXTURES["wig"]), SMALL.read_bytes()
    assert read_bytes(con, "bigwig", tmp_path, gzip.compress(whole)) == rows
    os.mkfifo(tmp_path / "pipe")
    with ThreadPoolExecutor() as pool:
        pool.submit((tmp_path / "pipe").write_bytes, whole)
        assert read(con, "bigwig", tmp_path / "pipe") == rows
    memory = fsspec.filesystem("memory")
    con.register_filesystem(memory)
    memory.pipe("/signal.bw", whole)
    assert read(con, "bigwig", "memory://*.bw") == rows
    memory.rm("/signal.bw")


def test_a_file_without_intervals_or_without_its_trailer(con):
    assert read(con, "bigwig", CASES / "empty.bw") == []
    assert len(read(con, "bigwig", CASES / "no_trailer.bw")) == 4


def test_a_cut_at_any_byte_but_the_trailer_is_an_error(con, tmp_path):
    whole = SMALL.read_bytes()
    assert read_bytes(con, "bigwig", tmp_path, whole[:-4]) == read(con, "bigwig", SMALL)
    for cut in set(range(len(whole))) - {len(whole) - 4}:
        with pytest.raises(duckdb.InvalidInputException, match=r"cut\.bw.*truncated"):
            read_bytes(con, "bigwig", tmp_path, whole[:cut], "cut.bw")


@pytest.mark.parametrize("whole", [SMALL.read_bytes(), uncompressed("<")], ids=["zlib", "plain"])
def test_any_damaged_number_gives_the_rows_or_a_clear_error(con, tmp_path, whole):
    count, rng = len(read_bytes(con, "bigwig", tmp_path, whole)), random.Random(1)
    for at in range(4, len(whole) - 4):
        for patch in (b"\xff\xff\xff\x7f", rng.randbytes(1)):
            damaged = whole[:at] + patch + whole[at + len(patch) :]
            try:
                outcome = len(read_bytes(con, "bigwig", tmp_path, damaged))
            except duckdb.InvalidInputException as error:
                outcome = count if "copy it again" in str(error) else error
            assert outcome == count, at


def test_text_and_bigwig_name_each_other(con):
    with pytest.raises(duckdb.InvalidInputException, match=r"not a bigWig.*read_bedgraph"):
        read(con, "bigwig", FIXTURES["bedgraph"])
    with pytest.raises(duckdb.InvalidInputException, match="read it with read_bigwig"):
        read(con, "bedgraph", SMALL)
