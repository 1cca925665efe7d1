"""`call_peaks` against MACS on CTCF, by how many of the best peaks lie on its motif."""

import gzip
import subprocess
from collections.abc import Iterator
from pathlib import Path
from statistics import median_high
from tempfile import TemporaryDirectory
from typing import NamedTuple

import numpy as np
from duckdb import DuckDBPyConnection

from . import macs
from .macs import Peak
from .ours import call_peaks, pile_up

TOP = 500
NEAR = 20
CHR22 = 51_304_566
# What MACS's own tests pass for these files, and the length that it then finds.
GENOME = ("-g", 52_000_000)
FRAGMENT = 254

LIBRARIES = ("chip", "control")
EXTENDED = f"""
    SELECT DISTINCT chrom, strand, if(strand = '+', r.start, r.end - {FRAGMENT}) AS start,
           if(strand = '+', r.start + {FRAGMENT}, r.end) AS "end"
    FROM max_density.read_bed(?) r"""
PAIRED = 'SELECT DISTINCT chrom, start, "end" FROM max_density.read_bed(?)'


class Score(NamedTuple):
    """All but `peaks` are of the best ones."""

    peaks: int
    median_width: int
    hold_a_motif: int
    summits_near_one: int


def score(con: DuckDBPyConnection, truth: Path, peaks: list[Peak]) -> Score:
    query = 'SELECT (start + "end") // 2 AS middle FROM read_csv(?)'
    motifs = con.execute(query, [str(truth / "hg19_chr22_ctcf_motifs.tsv")]).fetchnumpy()["middle"]
    top = peaks[:TOP]
    return Score(
        len(peaks),
        median_high(peak.end - peak.start for peak in top),
        sum(bool(np.any((peak.start <= motifs) & (motifs < peak.end))) for peak in top),
        sum(bool(np.any(abs(motifs - peak.summit) <= NEAR)) for peak in top),
    )


def files(truth: Path, kind: str) -> tuple[Path, Path]:
    """Of the ChIP and of its control."""
    chip, control = (truth / f"macs_ctcf_{library}_{kind}.bed.gz" for library in LIBRARIES)
    return chip, control


def from_tracks(con: DuckDBPyConnection, fragments: str, chip: Path, control: Path) -> list[Peak]:
    tracks = pile_up(con, "chip", fragments, chip), pile_up(con, "control", fragments, control)
    return call_peaks(con, *tracks)


def from_bams(con: DuckDBPyConnection, *beds: Path) -> list[Peak]:
    with TemporaryDirectory() as folder:
        sizes, bams = Path(folder, "sizes"), [Path(folder, f"{name}.bam") for name in LIBRARIES]
        sizes.write_text(f"chr22\t{CHR22}\n")
        for bed, bam in zip(beds, bams, strict=True):
            unsorted = subprocess.check_output(["bedtools", "bedtobam", "-i", bed, "-g", sizes])
            subprocess.run(["samtools", "sort", "-o", bam], input=unsorted, check=True)
        return call_peaks(con, bams[0], bams[1])


def report(con: DuckDBPyConnection, shared: Path) -> Iterator[str]:
    truth = shared / "truth/peaks"
    reads, pairs = files(truth, "reads"), files(truth, "fragments")
    published = gzip.decompress((truth / "macs_callpeak.narrowPeak.gz").read_bytes()).decode()
    calls = {
        "Single | `call_peaks`, from BAMs": from_bams(con, *reads),
        "Single | `call_peaks`, from tracks": from_tracks(con, EXTENDED, *reads),
        "Single | MACS2": macs.callpeak(*reads, *GENOME),
        "Single | MACS3, as published": macs.ranked(list(map(str.split, published.splitlines()))),
        "Paired | `call_peaks`, from tracks": from_tracks(con, PAIRED, *pairs),
        "Paired | MACS2": macs.callpeak(*pairs, *GENOME, "-f", "BEDPE"),
    }
    yield "| Reads | Caller | Peaks | Median width | Hold a motif | Summit on one |"
    yield "|---|---|--:|--:|--:|--:|"
    for name, peaks in calls.items():
        yield f"| {name} | {' | '.join(map(str, score(con, truth, peaks)))} |"
