"""Lists every call of a cohort's bgzipped VCF, beside `bcftools query`."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Literal

import numpy as np

from .inputs import measure_query, open_file
from .meter import Run, measure
from .reading import measure_program, pack
from .targets import Target, slower
from .verify import require

CALLS = 4_000_000
HEADER = """##fileformat=VCFv4.2
##contig=<ID=1>
##FORMAT=<ID=GT,Number=1,Type=String,Description="Genotype">
##FORMAT=<ID=AD,Number=R,Type=Integer,Description="Reads by allele">
##FORMAT=<ID=DP,Number=1,Type=Integer,Description="Reads">
##FORMAT=<ID=GQ,Number=1,Type=Integer,Description="Quality">
#CHROM\tPOS\tID\tREF\tALT\tQUAL\tFILTER\tINFO\tFORMAT"""
GENOTYPES = ["0/0", "0/1", "1/1"]
DEPTHS = 40
SUMS = "count(*), sum(pos * sample[2:]::BIGINT * heterozygous::INT), sum(depth), sum(alt_depth)"


@dataclass(frozen=True)
class Calls(Run):
    """`sum` aggregates the calls, and the others write them to a file."""

    sites: int
    samples: int
    work: Literal["sum", "in order", "in any order", "bcftools"]

    @property
    def label(self) -> str:
        return f"{self.samples} genotypes at {self.sites:,} sites, {self.work}"

    def execute(self, scratch: Path) -> None:
        expected = self.write_vcf(scratch / "cohort.vcf")
        path, listed = pack(scratch / "cohort.vcf", "bgzip"), scratch / "calls.tsv"
        con, calls = open_file(path), "FROM max_density.read_genotypes(getvariable('path'))"
        if self.work == "sum":
            require(measure_query(con, f"SELECT {SUMS} {calls}") == [expected], "wrong calls")
            return
        if self.work == "bcftools":
            row = r"[%SAMPLE\t%CHROM\t%POS\t%REF\t%ALT\t%GT\t%DP\t%AD{1}\n]"
            measure_program("bcftools", "query", "-f", row, "-o", listed, path)
        else:
            # To keep the order, DuckDB runs the scan and its writer on one thread.
            con.execute(f"SET preserve_insertion_order = {self.work == 'in order'}")
            rows = con.sql(
                f"SELECT sample, chrom, pos, ref, alt, genotype, depth, alt_depth {calls}"
            )
            measure(lambda: rows.write_csv(str(listed), sep="\t", header=False))
        found = con.execute(
            f"""SELECT {SUMS} FROM (
                SELECT *, genotype = '0/1' AS heterozygous
                FROM read_csv(?) t(sample, chrom, pos, ref, alt, genotype, depth, alt_depth))""",
            [str(listed)],
        )
        require(found.fetchall() == [expected], "wrong calls")

    def write_vcf(self, path: Path) -> tuple[int, ...]:
        """Returns the sums that the calls must have."""
        rng, shape = np.random.default_rng(1), (self.sites, self.samples)
        pos = 1 + 30 * np.arange(self.sites)
        copies = rng.binomial(2, rng.beta(0.5, 2, (self.sites, 1)), shape)
        depth = rng.integers(8, DEPTHS, shape)
        alt_depth = rng.binomial(depth, copies / 2)
        texts = [
            f"{GENOTYPES[genotype]}:{reads - alt},{alt}:{reads}:99"
            for genotype, reads, alt in np.ndindex(3, DEPTHS, DEPTHS)
        ]
        calls = np.array(texts, dtype=object).reshape(3, DEPTHS, DEPTHS)[copies, depth, alt_depth]
        with path.open("w") as file:
            print(HEADER, *(f"s{sample}" for sample in range(self.samples)), sep="\t", file=file)
            for at, row in zip(pos.tolist(), calls.tolist(), strict=True):
                file.write(f"1\t{at}\t.\tC\tT\t100\tPASS\t.\tGT:AD:DP:GQ\t" + "\t".join(row) + "\n")
        checksum = pos @ (copies == 1) @ np.arange(self.samples)
        return copies.size, int(checksum), int(depth.sum()), int(alt_depth.sum())


def targets(scale: float) -> Iterator[tuple[str, Target]]:
    for samples in (3, 500):
        rival = Calls(int(CALLS * scale) // samples, samples, "bcftools")
        for work in ("sum", "in any order", "in order"):
            name = f"{samples} samples, {work} vs bcftools"
            yield name, slower(replace(rival, work=work), rival, 1)
