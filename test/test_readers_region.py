"""`region` gives the same rows with an index and without, and reads little with one."""

import gzip
import shutil
from pathlib import Path
from random import Random

import bams
import duckdb
import fsspec
import pybigtools
import pysam
import pytest
from fsspec.implementations.local import LocalFileSystem
from reading import FIXTURES, read, read_bytes

SIZES = {"chr1": 3_000_000, "chr2": 3_000_000}
VCF_HEADER = "##fileformat=VCFv4.2\n#CHROM\tPOS\tID\tREF\tALT\tQUAL\tFILTER\tINFO\tFORMAT\ta\n"
# Reader: the header, a line, and what tabix is told.
TEXTS = {
    "bed": ("", "{c}\t{s}\t{e}\tname{s}\n", {"preset": "bed"}),
    "bedgraph": ("#chrom\tstart\tend\tvalue\n", "{c}\t{s}\t{e}\t{s}.5\n", {"preset": "bed"}),
    "depth": ("", "{c}\t{p}\t7\n", {"seq_col": 0, "start_col": 1, "end_col": 1}),
    "methylation": ("", "{c}\t{p}\t{p}\t75\t3\t1\n", {"seq_col": 0, "start_col": 1, "end_col": 2}),
    "gff": ("##gff-version 3\n", "{c}\t.\tgene\t{p}\t{e}\t.\t+\t.\tID=g{s}\n", {"preset": "gff"}),
    **dict.fromkeys(
        ("vcf", "variants", "genotypes"),
        (VCF_HEADER, "{c}\t{p}\t.\tA\t<DEL>\t.\tPASS\tEND={e}\tGT\t0/1\n", {"preset": "vcf"}),
    ),
}


def intervals(seed, count=12_000):
    """Some are as long as most of their chromosome."""
    rng = Random(seed)
    for chrom in SIZES:
        for start in sorted(rng.randrange(2_000_000) for _ in range(count)):
            yield chrom, start, start + 2 + rng.randrange(10**6 if rng.random() < 0.002 else 90)


def write_text(folder, header, line, told, seed=0, count=12_000):
    lines = (line.format(c=c, s=s, p=s + 1, e=e, n=e - s) for c, s, e in intervals(seed, count))
    (folder / "x").write_text(header + "".join(lines))
    return Path(pysam.tabix_index(str(folder / "x"), force=True, **told))


def write_bam(folder, *flags, seed=0, count=12_000):
    reads = [
        bams.read(start, f"1M{end - start - 2}N1M", chrom=list(SIZES).index(chrom))
        for chrom, start, end in intervals(seed, count)
    ]
    rng = Random(seed)
    for it in reads:
        it.query_name, it.flag = rng.randbytes(20).hex(), rng.choice([0, bams.REVERSE])
    unplaced = [bams.read(-1, None, bams.UNMAPPED, -1)] * (seed % 2)
    pysam.index(*flags, str(bams.write(folder / "x.bam", reads + unplaced, SIZES)))
    return folder / "x.bam"


def write_bigwig(folder):
    rng, rows = Random(0), []
    for chrom in SIZES:
        ends = sorted(rng.sample(range(2_000_000), 60_000))
        rows += [(chrom, *it, rng.random()) for it in zip(ends[::2], ends[1::2], strict=True)]
    pybigtools.open(str(folder / "x.bw"), "w").write(SIZES, iter(rows))
    return folder / "x.bw"


def check(con, reader, path, count=12, **options):
    """Compares regions, half of them at a row's edge, with a filter on the whole file."""
    named = "".join(f", {name} := {value}" for name, value in options.items())
    call, rng = f"max_density.read_{reader}($path{named}", Random(1)
    con.execute(f"CREATE OR REPLACE TABLE whole AS FROM {call})", {"path": str(path)})
    rows = con.execute('SELECT chrom, start, "end" FROM whole').fetchall()
    cut = 'REPLACE (greatest(start, $start) AS start, least("end", $end) AS "end")'
    expected = f"""SELECT * {cut * (reader == "bam")} FROM whole
        WHERE chrom = $chrom AND start < $end AND "end" > $start"""
    for chrom, *edges in rng.choices(rows, k=count):
        edge = rng.choice(edges) + rng.choice([-1, 0, 1, rng.randrange(50_000)])
        start, end = sorted([edge, edge + rng.choice([-1, 1]) * rng.choice([1, 500, 40_000])])
        place = {"chrom": chrom, "start": max(start, 0), "end": max(end, 1)}
        region = f"{chrom}:{place['start'] + 1:,}-{place['end']:,}"
        found = con.execute(f"FROM {call}, region := '{region}')", {"path": str(path)}).fetchall()
        assert found == con.execute(expected, place).fetchall(), region


class Counting(LocalFileSystem):
    """Stands for a remote file system, and counts the bytes that leave it."""

    protocol, cachable, bytes_read = "counting", False, 0

    @classmethod
    def _strip_protocol(cls, path):
        return path.removeprefix("counting://").partition("?")[0]

    def _open(self, path, mode="rb", **options):
        file = fsspec.filesystem("file").open(self._strip_protocol(path), mode)

        def counted(*arguments):
            content = file.f.read(*arguments)
            self.bytes_read += len(content)
            return content

        file.read = counted
        return file


def share_read(con, reader, path, query=""):
    con.register_filesystem(remote := Counting())
    rows = read(con, reader, f"counting://{path}{query}", region="chr2:20,001-22,000")
    con.unregister_filesystem("counting")
    assert rows == read(con, reader, path, region="chr2:20,001-22,000") != []
    return remote.bytes_read / path.stat().st_size


@pytest.mark.parametrize("csi", [False, True])
@pytest.mark.parametrize("reader", TEXTS)
def test_text_with_an_index_and_without(con, tmp_path, reader, csi):
    header, line, told = TEXTS[reader]
    path = write_text(tmp_path, header, line, told | {"csi": csi})
    check(con, reader, path)
    Path(f"{path}.{'csi' if csi else 'tbi'}").unlink()
    check(con, reader, path, 3)


def test_rows_that_are_longer_than_the_index_knows(con, tmp_path):
    check(con, "bed", write_text(tmp_path, *TEXTS["bed"][:2], TEXTS["depth"][2] | {"zerobased": 1}))
    header, line, told = TEXTS["vcf"]
    check(
        con, "variants", write_text(tmp_path, header, line.replace("END={e}", "SVLEN=-{n}"), told)
    )


@pytest.mark.parametrize("flags", [[], ["-c"], ["-c", "-m", "9"]])
def test_a_bam_with_an_index_and_without(con, tmp_path, flags):
    path = write_bam(tmp_path, *flags, seed=len(flags))
    assert share_read(con, "bam", path, "?signature=1") < 0.4
    for file in (path, shutil.copy(path, tmp_path / "bare.bam")):
        check(con, "bam", file)
        check(con, "bam", file, 5, fragments=True)


def test_a_template_reaches_a_region_that_neither_read_does(con, tmp_path):
    reads = bams.pair(100, 900_000) + [bams.read(at) for at in range(0, 400_000, 20)]
    pysam.index(str(path := bams.write(tmp_path / "x.bam", reads)))
    rows = read(con, "bam", path, fragments=True, region="chr1:500001-500010")
    assert rows == [("chr1", 500_000, 500_010, 1)]


def test_a_bigwig(con, tmp_path):
    check(con, "bigwig", path := write_bigwig(tmp_path), 40)
    assert share_read(con, "bigwig", path) < 0.1


@pytest.mark.parametrize("csi", [False, True])
def test_a_remote_text_file_is_read_in_part(con, tmp_path, csi):
    header, line, told = TEXTS["bed"]
    path = write_text(tmp_path, header, line, told | {"csi": csi}, count=80_000)
    assert share_read(con, "bed", path) < 0.15


def test_an_index_that_replaces_the_ending(con, tmp_path):
    path = write_bam(tmp_path)
    (tmp_path / "x.bam.bai").rename(tmp_path / "x.bai")
    assert share_read(con, "bam", path) < 0.4


def test_real_files(con, shared, tmp_path):
    readers = {".bam": "bam", ".bgz": "bedgraph", ".gz": "vcf"}
    paths = [path for path in (shared / "truth/indexed").iterdir() if path.suffix in readers]
    assert paths
    for path in paths:
        check(con, readers[path.suffix], path, 10)
        check(con, readers[path.suffix], shutil.copy(path, tmp_path), 3)
    check(con, "bigwig", shared / "truth/formats/hg19_chr22_stat1.bw")


@pytest.mark.parametrize("count", [300, 12_001])
def test_a_stale_index_is_passed_over(con, tmp_path, count):
    for reader, ending, write in [
        ("bed", "tbi", lambda **how: write_text(tmp_path, *TEXTS["bed"], **how)),
        ("bam", "bai", lambda **how: write_bam(tmp_path, **how)),
    ]:
        index = Path(f"{write(count=count)}.{ending}")
        old, path = index.read_bytes(), write(seed=2)
        index.write_bytes(old)
        check(con, reader, path, 5)


def test_a_chromosome_that_was_appended_after_indexing(con, tmp_path):
    path = write_text(tmp_path, *TEXTS["bed"])
    path.write_bytes(path.read_bytes() + bams.packed(b"chr3\t1\t2\tnew\n"))
    assert read(con, "bed", path, region="chr3") == [("chr3", 1, 2, "new", None, None)]


def test_a_cut_file_is_an_error_in_spite_of_its_index(con, tmp_path):
    path = write_bam(tmp_path)
    path.write_bytes(path.read_bytes()[:-28])
    with pytest.raises(duckdb.InvalidInputException, match="truncated"):
        read(con, "bam", path, region="chr1:1-100")


def test_a_damaged_number_in_an_index_gives_the_rows_or_an_error(con, tmp_path):
    path, index, rng = write_bam(tmp_path, count=3000), tmp_path / "x.bam.bai", Random(0)
    whole, region = index.read_bytes(), "chr1:1,000,000-1,100,000"
    rows = read(con, "bam", path, region=region)
    for at in range(0, min(len(whole), 1600), 4):
        patch = rng.choice([b"\xff\xff\xff\x7f", b"\xff" * 4, bytes(4), rng.randbytes(4)])
        index.write_bytes(whole[:at] + patch + whole[at + 4 :])
        try:
            outcome = read(con, "bam", path, region=region)
        except duckdb.InvalidInputException as error:
            outcome = rows if "index" in str(error) else error
        assert outcome == rows, (at, patch)


def test_a_bad_line_that_an_index_finds_gets_no_false_number(con, tmp_path):
    header, line, told = TEXTS["bedgraph"]
    text = gzip.decompress(write_text(tmp_path, header, line, told).read_bytes())
    (tmp_path / "x").write_bytes(text + b"chr3\t1\t2\thigh\n")
    path = pysam.tabix_index(str(tmp_path / "x"), force=True, **told)
    with pytest.raises(duckdb.InvalidInputException, match=r"in the line: .chr3"):
        read(con, "bedgraph", path, region="chr3")


def test_wig_has_no_index(con):
    check(con, "wig", FIXTURES["wig"])


@pytest.mark.parametrize(
    ("region", "starts"),
    [
        *((name, [0, 1000, 2000]) for name in ("chr1", "1", "NC_000001.11", "{chr1}", "chr1:0-3k")),
        ("chr1:1,001-2,000", [1000]),
        ("chr1:1000-2001", [0, 1000, 2000]),
        ("chr1:1001", [1000, 2000]),
        ("chr1:1001-", [1000, 2000]),
        ("chr1:-1.5k", [0, 1000]),
        ("chr1:1-99999999999999999999", [0, 1000, 2000]),
        ("MT", [7]),
        ("HLA-A*01:01", [9]),
        ("{HLA-A*01:01}:1-10", [9]),
        ("chr9", []),
    ],
)
def test_the_forms_of_a_region(con, tmp_path, region, starts):
    text = b"chr1 0 1000\nchr1 1000 2000\nchr1 2000 3000\nchrM 7 8\nHLA-A*01:01 9 10\n"
    assert [row[1] for row in read_bytes(con, "bed", tmp_path, text, region=region)] == starts


@pytest.mark.parametrize(
    "region",
    ["", ":1-2", "chr1:", "chr1:a-b", "chr1:9-1", "chr1:1-2-3", "chr1:1.5-9", "chr1 1 2", "{chr1"],
)
def test_a_region_that_cannot_be_parsed(con, region):
    with pytest.raises(duckdb.Error, match=r"region (must be like|.* ends before)"):
        read(con, "bed", FIXTURES["bed"], region=region)
