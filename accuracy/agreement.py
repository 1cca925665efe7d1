"""How far `call_peaks` and MACS agree on data without labels, and on inputs, which bind nothing."""

import subprocess
from collections.abc import Iterator
from pathlib import Path
from tempfile import TemporaryDirectory

from duckdb import DuckDBPyConnection

from . import ctcf, macs
from .macs import Peak
from .ours import call_peaks, pile_up, track_of
from .random_reads import touching

# The bases that the reads of each set are spread over.
K562, RAT = ("-g", 2_500_000), ("-g", 46_000_000)
# An input shows no strands to build a model from, and these reads have no bases to measure.
NO_MODEL = ("--nomodel", "--extsize", 200, "-f", "BAM", "--tsize", 50)
ATAC = 'SELECT DISTINCT #1 AS chrom, #2 AS start, #3 AS "end" FROM read_csv(?)'

Pair = tuple[str, list[Peak], list[Peak]]


def track_of_pairs(con: DuckDBPyConnection, name: str, bam: Path) -> str:
    """The pile-up of a BAM's distinct templates, as samtools reads them."""
    sam = subprocess.check_output(["samtools", "view", "-f", "2", "-F", "0xF04", bam], text=True)
    records = [line.split("\t") for line in sam.splitlines()]
    templates = {(r[2], int(r[3]) - 1, int(r[8])) for r in records if int(r[8]) > 0}
    with TemporaryDirectory() as folder:
        bed = Path(folder, "pairs.bed")
        bed.write_text("".join(f"{chrom}\t{at}\t{at + size}\n" for chrom, at, size in templates))
        return pile_up(con, name, ctcf.PAIRED, bed)


def signals(con: DuckDBPyConnection, truth: Path) -> Iterator[Pair]:
    control = truth / "k562/Input.bam"
    for mark, broad in (("H3K4me3", False), ("H3K36me3", True)):
        bam = truth / f"k562/{mark}.bam"
        theirs = macs.callpeak(bam, control, "-f", "BAMPE", *K562, *["--broad"] * broad)
        yield f"{mark} of K562, from BAMs", call_peaks(con, bam, control, broad=broad), theirs
        tracks = track_of_pairs(con, "chip", bam), track_of_pairs(con, "control", control)
        yield f"{mark} of K562, from tracks", call_peaks(con, *tracks, broad=broad), theirs

    pairs = ctcf.files(truth, "fragments")
    theirs = macs.callpeak(*pairs, *ctcf.GENOME, "-f", "BEDPE")
    yield "CTCF, paired", ctcf.from_tracks(con, ctcf.PAIRED, *pairs), theirs

    fragments = truth / "hg38_chr22_atac_fragments.tsv.gz"
    with TemporaryDirectory() as folder:
        bed = Path(folder, "atac.bed")
        con.sql(ATAC, params=[str(fragments)]).write_csv(str(bed), sep="\t", header=False)
        theirs = macs.callpeak(bed, None, *ctcf.GENOME, "-f", "BEDPE")
    yield (
        "ATAC-seq, no control",
        call_peaks(con, pile_up(con, "atac", ATAC, fragments), None),
        theirs,
    )


def controls(con: DuckDBPyConnection, truth: Path) -> Iterator[Pair]:
    first, second = (truth / f"null/rat_input_{run}.bam" for run in (1, 2))
    for name, bam, control in [
        ("A rat input against another", first, second),
        ("The other way round", second, first),
        ("A rat input alone", first, None),
    ]:
        yield name, call_peaks(con, bam, control), macs.callpeak(bam, control, *RAT, *NO_MODEL)

    igg = truth / "null/cutrun_igg_chr1.bedGraph.gz"
    theirs = macs.on_track(track_of(con, igg), None, broad=False)
    yield "A CUT&RUN IgG alone", call_peaks(con, igg, None), theirs


def report(con: DuckDBPyConnection, shared: Path) -> Iterator[str]:
    truth = shared / "truth/peaks"
    yield "| Input | Our peaks | Touch one of MACS's | MACS's peaks | Touch one of ours |"
    yield "|---|--:|--:|--:|--:|"
    for name, ours, theirs in [*signals(con, truth), *controls(con, truth)]:
        counts = len(ours), touching(ours, theirs), len(theirs), touching(theirs, ours)
        yield f"| {name} | {' | '.join(map(str, counts))} |"
