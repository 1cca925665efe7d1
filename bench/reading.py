"""Runs from a file to an answer, and the rivals for each. Every file is in the page cache."""

import subprocess
from collections import deque
from dataclasses import dataclass
from pathlib import Path
from typing import Literal

import duckdb
import numpy as np
import pybigtools

from .dna import random_dna, write_fasta
from .inputs import measure_query, open_file
from .meter import Run, measure
from .tiled import (
    MIN_DENSITY,
    SEARCHES,
    TiledTrack,
    check_peaks,
    check_picks,
    measure_table,
    search,
)
from .verify import require

PACKERS = {"bgzip": ["bgzip", "-l4", "-@2"], "gzip": ["gzip", "-4"]}
SUMS = 'count(*), sum(start), sum("end"), sum(value)'
FASTA_RECORDS = 8
SAMPLES = 2500


def pack(path: Path, packing: str) -> Path:
    if packing == "plain":
        return path
    subprocess.check_call([*PACKERS[packing], path])
    return path.with_name(f"{path.name}.gz")


def measure_program(*command: str | Path) -> None:
    quiet = subprocess.DEVNULL
    measure(lambda: subprocess.check_call(command, stdout=quiet, stderr=quiet))


@dataclass(frozen=True)
class TrackFile(Run):
    """The tiled track as bedGraph, with five decimals as MACS writes them."""

    track: TiledTrack
    packing: str
    work: Literal["k = 100", "peaks", "sum", "read_csv", "bdgpeakcall"]

    @property
    def label(self) -> str:
        return f"{self.track.tiles} tiles of {self.packing} bedGraph, {self.work}"

    def execute(self, scratch: Path) -> None:
        con = open_file(scratch / "track.bdg")
        self.track.create_table(con)
        rows = "SELECT * REPLACE (value::DECIMAL(18, 5) AS value) FROM track"
        con.sql(rows).write_csv(str(scratch / "track.bdg"), sep="\t", header=False)
        con.execute("SET VARIABLE path = ?", [str(pack(scratch / "track.bdg", self.packing))])
        if self.work in SEARCHES:
            measure_table(con, search("getvariable('path')", self.work))
            check = check_peaks if self.work == "peaks" else check_picks
            check(con, "chrom = 'chr1'")
        elif self.work == "bdgpeakcall":
            self.call_peaks_with_macs(con, scratch)
        else:
            source = {
                "sum": "max_density.read_bedgraph(getvariable('path'))",
                "read_csv": """read_csv(getvariable('path'), delim = '\t', auto_detect = false,
                    columns = {chrom: VARCHAR, start: BIGINT, "end": BIGINT, value: DOUBLE})""",
            }[self.work]
            found = measure_query(con, f"SELECT {SUMS} FROM {source}")
            require(found == con.execute(f"SELECT {SUMS} FROM track").fetchall(), "wrong sums")

    def call_peaks_with_macs(self, con: duckdb.DuckDBPyConnection, scratch: Path) -> None:
        track, peaks = scratch / "track.bdg", scratch / "macs.narrowPeak"
        measure_program("macs2", "bdgpeakcall", "-i", track, "-c", str(MIN_DENSITY), "-o", peaks)
        ((called, begin_high),) = con.execute(
            f"""SELECT count(*), count_if(value >= {MIN_DENSITY})
            FROM max_density.read_bed(?) LEFT JOIN track USING (chrom, start)""",
            [str(peaks)],
        ).fetchall()
        require(called and called == begin_high, "a peak begins below the cutoff")


@dataclass(frozen=True)
class Fasta(Run):
    """Random bases in a few long records, in bgzip."""

    bases: int
    work: Literal["read_fasta", "bgzip"]

    @property
    def label(self) -> str:
        return f"{self.bases:,} bases of bgzipped FASTA, {self.work}"

    def execute(self, scratch: Path) -> None:
        dna, path = random_dna(self.bases // FASTA_RECORDS), scratch / "dna.fa"
        write_fasta(path, dna)
        path.write_bytes(path.read_bytes() * FASTA_RECORDS)
        path = pack(path, "bgzip")
        if self.work == "bgzip":
            measure_program("bgzip", "-dc", "-@2", path)
            return
        con, source = open_file(path), "FROM max_density.read_fasta(getvariable('path'))"
        total = measure_query(con, f"SELECT sum(strlen(sequence)) {source}")
        require(total == [(len(dna) * FASTA_RECORDS,)], "wrong length")
        same = con.execute(f"SELECT count_if(sequence = ?) {source}", [dna.tobytes().decode()])
        require(same.fetchall() == [(FASTA_RECORDS,)], "wrong bases")


@dataclass(frozen=True)
class BigWig(Run):
    """Every interval of the tiled track. pybigtools only has to yield them, with no Python loop."""

    track: TiledTrack
    work: Literal["read_bigwig", "pybigtools"]

    @property
    def label(self) -> str:
        return f"{self.track.tiles} tiles of bigWig, {self.work}"

    def execute(self, scratch: Path) -> None:
        path = scratch / "track.bw"
        con = open_file(path)
        self.track.create_table(con)
        last_rows = 'SELECT chrom, max((start, "end", value)) FROM track GROUP BY chrom'
        last = dict(con.execute(last_rows).fetchall())
        rows = con.execute("FROM track ORDER BY chrom, start").fetchall()
        sizes = {chrom: end for chrom, (_, end, _) in last.items()}
        pybigtools.open(str(path), "w").write(sizes, iter(rows))
        del rows
        if self.work == "read_bigwig":
            source = "max_density.read_bigwig(getvariable('path'))"
            found = measure_query(con, f"SELECT {SUMS} FROM {source}")
            require(found == con.execute(f"SELECT {SUMS} FROM track").fetchall(), "wrong sums")
            return

        def read_to_the_last() -> dict[str, tuple[int, int, float]]:
            file = pybigtools.open(str(path))
            return {chrom: deque(file.records(chrom), maxlen=1)[0] for chrom in file.chroms()}

        require(measure(read_to_the_last) == last, "wrong intervals")


@dataclass(frozen=True)
class Carriers(Run):
    """Lists who carries what in a bgzipped VCF of 2,500 samples, where most variants are rare."""

    sites: int
    work: Literal["read_variants", "count", "bcftools"]

    @property
    def label(self) -> str:
        return f"carriers at {self.sites:,} sites, {self.work}"

    def execute(self, scratch: Path) -> None:
        expected = self.write_vcf(scratch / "cohort.vcf")
        path, listed = pack(scratch / "cohort.vcf", "bgzip"), scratch / "carriers.tsv"
        con = open_file(path)
        variants = "FROM max_density.read_variants(getvariable('path'))"
        sums = "SELECT count(*), sum(pos * sample[2:]::BIGINT)"
        if self.work == "count":
            require(measure_query(con, f"{sums} {variants}") == [expected], "wrong carriers")
            return
        if self.work == "bcftools":
            row = r"[%SAMPLE\t%CHROM\t%POS\t%REF\t%ALT\n]"
            measure_program("bcftools", "query", "-i", 'GT="alt"', "-f", row, "-o", listed, path)
        else:
            carriers = con.sql(f"SELECT sample, chrom, pos, ref, alt {variants}")
            measure(lambda: carriers.write_csv(str(listed), sep="\t", header=False))
        found = con.execute(f"{sums} FROM read_csv(?) t(sample, chrom, pos)", [str(listed)])
        require(found.fetchall() == [expected], "wrong carriers")

    def write_vcf(self, path: Path) -> tuple[int, int]:
        """Returns the number of carriers, and the sum of position times sample over them."""
        rng, count, checksum = np.random.default_rng(1), 0, 0
        calls = np.frombuffer(b"\t0|0\t0|1\t1|0\t1|1", dtype=np.uint32)
        with path.open("wb") as file:
            file.write(b"##fileformat=VCFv4.2\n##contig=<ID=1>\n")
            file.write(b'##FORMAT=<ID=GT,Number=1,Type=String,Description="Genotype">\n')
            names = "\t".join(f"s{sample}" for sample in range(SAMPLES))
            file.write(f"#CHROM\tPOS\tID\tREF\tALT\tQUAL\tFILTER\tINFO\tFORMAT\t{names}\n".encode())
            for pos in range(1, 30 * self.sites, 30):
                alleles = rng.random((2, SAMPLES)) < rng.beta(0.15, 4)
                genotypes = 2 * alleles[0] + alleles[1]
                carriers = np.flatnonzero(genotypes)
                count, checksum = count + len(carriers), checksum + pos * int(carriers.sum())
                fixed = f"1\t{pos}\t.\tC\tT\t100\tPASS\t.\tGT".encode()
                file.write(fixed + calls[genotypes].tobytes() + b"\n")
        return count, checksum
