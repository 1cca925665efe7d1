"""Runs on DNA: cores, islands, and the rivals for each."""

import subprocess
from dataclasses import dataclass
from pathlib import Path
from typing import Literal

import numpy as np

from .cores import WMAX, WMIN
from .inputs import connect, measure_query, open_file
from .meter import Run, measure
from .verify import Array, Pick, Problem, require
from .verify_cpg import ucsc_islands
from .verify_extents import extents

A, C, G, T = b"ACGT"
ISLAND_EVERY = 50_000
# Python checks the islands of this much of a record.
CHECKED_BASES = 2_000_000


def random_dna(bases: int) -> Array:
    codes = np.random.default_rng(1).integers(0, 4, bases, dtype=np.int8)
    dna: Array = np.array([A, T, G, C], dtype=np.uint8)[codes]
    return dna


def mammalian_dna(bases: int) -> Array:
    """Random, but only one CpG in five is left, except in an island every 50 kb."""
    dna, rng = random_dna(bases), np.random.default_rng(2)
    cpgs = np.flatnonzero((dna[:-1] == C) & (dna[1:] == G))
    dna[cpgs[rng.random(len(cpgs)) < 0.8]] = T
    for start in range(ISLAND_EVERY // 2, bases - 2000, ISLAND_EVERY):
        width = rng.integers(200, 2000)
        dna[start : start + width] = rng.choice([A, C, G, T], width, p=[0.17, 0.33, 0.33, 0.17])
    return dna


def write_fasta(path: Path, dna: Array) -> None:
    letters = dna.tobytes()
    with path.open("wb") as file:
        file.write(b">random\n")
        file.writelines(letters[start : start + 80] + b"\n" for start in range(0, len(dna), 80))


@dataclass(frozen=True)
class GcContent(Run):
    """One thread on a loaded sequence. A plain scan of the string is the floor for memory."""

    bases: int
    work: Literal["search", "scan", "bedtools"]

    @property
    def label(self) -> str:
        return f"GC content of {self.bases:,} bases, {self.work}"

    def execute(self, scratch: Path) -> None:
        dna = random_dna(self.bases)
        write_fasta(scratch / "dna.fa", dna)
        is_gc = ((dna == G) | (dna == C)).astype(np.int8)
        if self.work == "bedtools":
            expected = np.add.reduceat(is_gc, range(0, self.bases, WMIN), dtype=np.int64)
            require(self.tile_with_bedtools(scratch) == expected.tolist(), "wrong counts")
            return
        con = connect(threads=1)
        con.execute("CREATE TABLE dna AS FROM max_density.read_fasta(?)", [str(scratch / "dna.fa")])
        if self.work == "scan":
            require(measure_query(con, "SELECT strpos(sequence, 'N') FROM dna") == [(0,)], "an N")
            return
        search = f"SELECT unnest(max_density_motif(sequence, '[GC]', {WMIN}, {WMAX})) FROM dna"
        (pick,) = measure_query(con, search)
        Problem(is_gc, np.ones_like(is_gc), WMIN, WMAX).check_top_list([Pick(*pick[:4])])

    def tile_with_bedtools(self, folder: Path) -> list[int]:
        (folder / "sizes").write_text(f"random\t{self.bases}\n")
        pipeline = f"bedtools makewindows -g sizes -w {WMIN} | bedtools nuc -fi dna.fa -bed -"

        def tile() -> str:
            return subprocess.check_output(
                pipeline, shell=True, cwd=folder, text=True, stderr=subprocess.DEVNULL
            )

        tile()  # Writes the FASTA index, which is its way of loading.
        tiles = [line.split("\t") for line in measure(tile).splitlines()[1:]]
        return [int(tile[6]) + int(tile[7]) for tile in tiles]


@dataclass(frozen=True)
class CpgSearch(Run):
    """Either search for 'CG' in a loaded sequence, at least 200 wide."""

    bases: int
    work: Literal["motifs", "islands"]

    @property
    def label(self) -> str:
        return f"CpG in {self.bases:,} bases, {self.work}"

    def execute(self, scratch: Path) -> None:
        dna, con = mammalian_dna(self.bases), connect()
        con.execute("CREATE TABLE dna AS SELECT ? AS sequence", [dna.tobytes().decode()])
        covered = np.zeros(self.bases, dtype=np.int8)
        cpgs = np.flatnonzero((dna[:-1] == C) & (dna[1:] == G))
        covered[cpgs] = covered[cpgs + 1] = 1
        if self.work == "motifs":
            (pick,) = measure_query(con, "FROM max_density.motifs('dna', sequence, 'CG', 200)")
            Problem.of(covered, np.ones_like(covered), 200, None).check_top_list([Pick(*pick[:4])])
            return
        search = "max_density.islands('dna', sequence, 'CG', 1/9, wmin := 200)"
        found = measure_query(con, f'SELECT start, "end" FROM {search} ORDER BY start')
        every = extents(9 * covered[:CHECKED_BASES] - 1)
        expected = [(start, end) for start, end, _ in every if end - start >= 200]
        require(expected and found[: len(expected)] == expected, "wrong islands")


@dataclass(frozen=True)
class CpgIslands(Run):
    """From a FASTA file to its islands."""

    bases: int
    work: Literal["cpg_islands", "cpgreport"]

    @property
    def label(self) -> str:
        return f"CpG islands of {self.bases:,} bases, {self.work}"

    def execute(self, scratch: Path) -> None:
        dna, path = mammalian_dna(self.bases), scratch / "dna.fa"
        write_fasta(path, dna)
        expected = ucsc_islands(dna[:CHECKED_BASES].tobytes().decode())
        if self.work == "cpgreport":
            report = scratch / "report"
            command = ["cpgreport", "-auto", "-score", "17", path.name, "report", "-outfeat", "gff"]
            measure(lambda: subprocess.check_call(command, cwd=scratch))
            rows = (line.split() for line in report.read_text().splitlines())
            starts = {int(row[1]) - 1 for row in rows if row[:1] == ["random"]}
            require(starts >= {island[0] for island in expected}, "cpgreport missed an island")
            return
        con = open_file(path)
        found = measure_query(
            con,
            """WITH dna AS (FROM max_density.read_fasta(getvariable('path')))
            SELECT start, "end", cpgs FROM max_density.cpg_islands('dna', sequence) ORDER BY 1""",
        )
        require(expected and found[: len(expected)] == expected, "wrong islands")
