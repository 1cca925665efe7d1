"""Writes BAMs for the tests, and piles up stretches base by base."""

import gzip
from collections import Counter
from itertools import groupby

import pysam
from reading import bgzip_block

PAIRED, PROPER, UNMAPPED, MATE_UNMAPPED, REVERSE, MATE_REVERSE = 1, 2, 4, 8, 16, 32
FIRST, LAST, SECONDARY, FAILED, DUPLICATE, SUPPLEMENTARY = 64, 128, 256, 512, 1024, 2048
SIZES = {"chr1": 1_000_000, "empty": 100, "chrM": 3_000}


def read(start, cigar="50M", flag=0, chrom=0, **fields):
    segment = pysam.AlignedSegment()
    segment.query_name, segment.flag, segment.mapping_quality = "r", flag, 30
    segment.reference_id, segment.reference_start, segment.cigarstring = chrom, start, cigar
    for name, value in fields.items():
        setattr(segment, name, value)
    return segment


def pair(start, length, flag=PROPER, chrom=0, is_first_left=True):
    left, right = (FIRST, LAST) if is_first_left else (LAST, FIRST)
    flag |= PAIRED
    return [
        read(start, "20M", flag | left | MATE_REVERSE, chrom, template_length=length),
        read(start + length - 20, "20M", flag | right | REVERSE, chrom, template_length=-length),
    ]


def write(path, reads, sizes=SIZES, *, sort=True):
    if sort:
        reads = sorted(reads, key=lambda it: (it.reference_id % 2**32, it.reference_start))
    names, lengths = list(sizes), list(sizes.values())
    with pysam.AlignmentFile(path, "wb", reference_names=names, reference_lengths=lengths) as file:
        for segment in reads:
            file.write(segment)
    return path


def packed(content, block_bytes=60_000):
    blocks = (content[at : at + block_bytes] for at in range(0, len(content), block_bytes))
    return b"".join(map(bgzip_block, [*blocks, b""]))


def repack(path, block_bytes):
    """htslib keeps a record in one block where it can. Other writers do not."""
    path.write_bytes(packed(gzip.decompress(path.read_bytes()), block_bytes))
    return path


def random_read(rng):
    """Any flags, and any CIGAR operations in any order."""
    operations = [
        (rng.randint(1, 40_000 if kind == "N" and rng.random() < 0.1 else 30), kind)
        for kind in rng.choices("MMMIDNSHP=X", k=rng.randint(1, 7))
    ]
    chrom = rng.choice([0, 0, 0, 2])
    flag = sum(1 << bit for bit in range(12) if rng.random() < 0.12)
    start = rng.randrange(rng.choice([50, 2_900, 200_000] if chrom == 0 else [3_000]))
    segment = read(start, "".join(f"{length}{kind}" for length, kind in operations), flag, chrom)
    segment.mapping_quality = rng.choice([0, 9, 10, 60, 255])
    segment.template_length = rng.choice([0, -200, 200, rng.randint(1, 500), 30_000])
    if rng.random() < 0.8:
        segment.query_sequence = "A" * (segment.infer_query_length() or 0)
    return segment


def track(depths):
    """The rows of the depths by chromosome and position, sorted."""
    rows, bases = [], sorted(item for item in depths.items() if item[1])
    same_run = lambda it: (it[1][0][0], it[1][0][1] - it[0], it[1][1])  # noqa: E731
    for (chrom, _, depth), run in groupby(enumerate(bases), same_run):
        positions = [position for _, ((_, position), _) in run]
        rows.append((chrom, positions[0], positions[-1] + 1, depth))
    return rows


def piled(stretches):
    return track(
        Counter((chrom, at) for chrom, start, end in stretches for at in range(start, end))
    )


def samtools_depth(path, *flags):
    lines = (line.split("\t") for line in pysam.depth(*flags, str(path)).splitlines())
    return track({(chrom, int(position) - 1): int(depth) for chrom, position, depth in lines})
