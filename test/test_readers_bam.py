"""read_bam beside samtools depth, and on files that it must refuse."""

import gzip
import os
import struct
from concurrent.futures import ThreadPoolExecutor
from random import Random

import bams
import duckdb
import pysam
import pytest
from bams import packed, random_read, repack, samtools_depth, write
from reading import read, read_bytes


@pytest.fixture
def small(tmp_path):
    return write(tmp_path / "small.bam", [bams.read(10), bams.read(30, "10M5D10M")])


def test_a_worked_example(con, small):
    depths = [(10, 30, 1), (30, 40, 2), (40, 45, 1), (45, 55, 2), (55, 60, 1)]
    assert con.execute(f"FROM '{small}'").fetchall() == [("chr1", *row) for row in depths]


@pytest.mark.parametrize("seed", range(6))
def test_random_reads_have_the_depth_of_samtools(con, tmp_path, seed):
    rng = Random(seed)
    unplaced = [bams.read(-1, None, bams.UNMAPPED, -1)] * 3
    path = write(tmp_path / "random.bam", [random_read(rng) for _ in range(1500)] + unplaced)
    repack(path, rng.choice([7, 300, 60_000]))
    assert sorted(read(con, "bam", path)) == samtools_depth(path)
    assert sorted(read(con, "bam", path, min_mapq=10)) == samtools_depth(path, "-Q", "10")


def test_a_cigar_in_the_cg_tag(con, tmp_path):
    long = bams.read(5, "2M1D" * 40_000, query_sequence="A" * 80_000)
    long.set_tags([("XZ", "text"), ("XB", [1, 2, 3]), ("XI", 7)])
    path = write(tmp_path / "long.bam", [long, bams.read(6, "9S9N", query_sequence="A" * 9)])
    assert b"CGBI" in gzip.decompress(path.read_bytes())
    assert read(con, "bam", path) == [("chr1", at, at + 2, 1) for at in range(5, 120_005, 3)]


def test_real_files_have_the_depth_of_samtools(con, shared, tmp_path):
    paths = sorted(shared.glob("truth/**/*.bam"))
    assert paths
    for path in paths:
        pysam.depth("-o", str(tmp_path / "depth"), str(path), catch_stdout=False)
        sums = "SELECT count(*), sum(hash(chrom, pos::BIGINT, value::BIGINT))"
        ours = """SELECT chrom, unnest(range(start, "end")) + 1 AS pos, value
            FROM max_density.read_bam(?)"""
        theirs = "read_csv(?, header = false, types = [VARCHAR]) t(chrom, pos, value) WHERE value"
        found = con.execute(f"{sums} FROM ({ours})", [str(path)]).fetchall()
        assert found == con.execute(f"{sums} FROM {theirs}", [str(tmp_path / "depth")]).fetchall()


def test_no_reads_give_no_rows(con, tmp_path):
    path = write(tmp_path / "empty.bam", [])
    assert read(con, "bam", path) == read(con, "bam", path, fragments=True) == []


@pytest.mark.parametrize("fragments", [False, True])
def test_through_a_pipe(con, tmp_path, small, fragments):
    os.mkfifo(tmp_path / "pipe")
    with ThreadPoolExecutor() as pool:
        pool.submit((tmp_path / "pipe").write_bytes, small.read_bytes())
        rows = read(con, "bam", tmp_path / "pipe", fragments=fragments)
    assert rows == read(con, "bam", small, fragments=fragments) != []


@pytest.mark.parametrize("places", [[(0, 9), (0, 5)], [(0, 5), (2, 5), (0, 9)]])
def test_an_unsorted_file_is_refused_and_the_advice_helps(con, tmp_path, places):
    reads = [bams.read(start, chrom=chrom) for chrom, start in places]
    path, mended = write(tmp_path / "x.bam", reads, sort=False), tmp_path / "sorted.bam"
    for fragments in (False, True):
        with pytest.raises(duckdb.InvalidInputException, match=r"not sorted.*samtools sort -o"):
            read(con, "bam", path, fragments=fragments)
    pysam.sort("-o", str(mended), str(path))
    assert read(con, "bam", mended) == samtools_depth(mended)


@pytest.mark.parametrize(
    ("flags", "message"),
    [
        (["-h"], "is SAM.*samtools sort -o"),
        ([], "not a BAM.*SAM.*samtools sort -o"),
        (["-O", "cram,no_ref"], "is CRAM.*samtools view -b"),
    ],
)
def test_sam_and_cram_come_with_their_command(con, tmp_path, small, flags, message):
    pysam.view(*flags, "-o", str(tmp_path / "other"), str(small), catch_stdout=False)
    with pytest.raises(duckdb.InvalidInputException, match=message):
        read(con, "bam", tmp_path / "other")


def test_a_cut_at_any_byte_is_an_error(con, tmp_path, small):
    whole = small.read_bytes()
    for cut in range(len(whole)):
        with pytest.raises(duckdb.InvalidInputException, match=r"truncated|not a BAM"):
            read_bytes(con, "bam", tmp_path, whole[:cut])
    with pytest.raises(duckdb.InvalidInputException, match="BAM is truncated"):
        read_bytes(con, "bam", tmp_path, packed(gzip.decompress(whole)[:-1]))


@pytest.mark.parametrize("length", [2**30, 2**31 - 1, 2**32 - 1])
def test_any_length_field_that_is_too_large_is_an_error(con, tmp_path, small, length):
    content = gzip.decompress(small.read_bytes())
    count = 8 + struct.unpack_from("<I", content, 4)[0]
    record = count + 4 + sum(9 + len(name) for name in bams.SIZES)
    # Of the text, the chromosomes, a name, a record, and its sequence.
    for at in (4, count, count + 4, record, record + 20):
        damaged = content[:at] + struct.pack("<I", length) + content[at + 4 :]
        with pytest.raises(duckdb.InvalidInputException, match=r"BAM is (damaged|truncated)"):
            read_bytes(con, "bam", tmp_path, packed(damaged))
