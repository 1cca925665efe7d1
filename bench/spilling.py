"""The targets of tracks with gaps, and of input beyond `memory_limit`."""

import multiprocessing
from collections.abc import Iterator
from concurrent.futures import ProcessPoolExecutor
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Literal

from .extents import Reads
from .inputs import connect, measure_query
from .meter import Run
from .targets import Target, process_megabytes, slower
from .tiled import MIN_DENSITY, MIN_SCORE, Tiled, TiledTrack, check_peaks
from .verify import require

CALLS = {
    "peaks": f"""max_density.peaks({{samples}}, min_density := {MIN_DENSITY},
        min_score := {MIN_SCORE}, group_by := ['filename', 'chrom'])""",
    "call_peaks": "max_density.call_peaks({samples}, control := getvariable('control'))",
}
# Moves the control's peaks away from the samples'.
CONTROL_SHIFT = 1_000_003


@dataclass(frozen=True)
class Cohort(Run):
    """bedGraph files of the tiled track without its rows of 0. All are links to one."""

    track: TiledTrack
    files: int
    work: Literal["peaks", "call_peaks"] = "peaks"
    shuffled: bool = False
    memory_limit: str | None = "500MB"

    @property
    def label(self) -> str:
        order = "shuffled" if self.shuffled else "in order"
        return f"{self.files} files {order}, {self.work}, memory_limit {self.memory_limit}"

    def write(self, scratch: Path) -> None:
        con = connect()
        self.track.create_table(con)
        order = "ORDER BY hash(chrom, start)" if self.shuffled else ""
        for name, shift in [("0.bdg", 0), ("control.bg", CONTROL_SHIFT)]:
            if shift == 0 or self.work == "call_peaks":
                rows = con.sql(f"""SELECT chrom, start + {shift}, "end" + {shift}, value::INTEGER
                    FROM track WHERE value > 0 {order}""")
                rows.write_csv(str(scratch / name), sep="\t", header=False)
        for sample in range(1, self.files):
            (scratch / f"{sample}.bdg").hardlink_to(scratch / "0.bdg")

    def execute(self, scratch: Path) -> None:
        # In a process of its own, whose memory does not count.
        with ProcessPoolExecutor(1, multiprocessing.get_context("spawn")) as pool:
            pool.submit(self.write, scratch).result()
        con = connect()
        con.execute("SET temp_directory = ?", [str(scratch / "temp")])
        for name, path in [("samples", "*.bdg"), ("first", "0*.bdg"), ("control", "control.bg")]:
            con.execute(f"SET VARIABLE {name} = ?", [str(scratch / path)])
        if self.memory_limit:
            con.execute("SET memory_limit = ?", [self.memory_limit])
        cohort, first = (
            CALLS[self.work].format(samples=f"getvariable('{name}')")
            for name in ("samples", "first")
        )
        digest = 'SELECT count(*), bit_xor(hash(chrom, start, "end", density, rank)) FROM'
        found = measure_query(con, f"{digest} {cohort} GROUP BY filename")

        con.execute(f"RESET memory_limit; CREATE TABLE found AS FROM {first}")
        expected = con.execute(f"{digest} found").fetchall()
        require(expected[0][0] and found == expected * self.files, "a sample's peaks differ")
        if self.work == "peaks":
            self.track.create_table(con)
            check_peaks(con, "chrom = 'chr1'")


def targets(scale: float) -> Iterator[tuple[str, Target]]:
    track = TiledTrack(scale)
    floor = Tiled(track, "sum", gaps=True)
    yield "gaps, peaks vs sum", slower(replace(floor, work="peaks"), floor, 2.2)
    yield "gaps, k = 100 vs sum", slower(replace(floor, work="k = 100"), floor, 2.2)
    for order, shuffled in [("in order", False), ("shuffled", True)]:
        cohort = Cohort(track, 8, shuffled=shuffled)
        yield f"8 files {order}, memory", process_megabytes(cohort, 900)
        unlimited = replace(cohort, memory_limit=None)
        yield f"8 files {order} vs no limit", slower(cohort, unlimited, 1.5)
        yield f"80 files {order}, memory", process_megabytes(replace(cohort, files=80), 900)
    reads = Reads(round(40e6 * scale), "pileup", memory_limit="1GB")
    yield "pileup, memory", process_megabytes(reads, 1500)
    yield "call_peaks of 8 files, memory", process_megabytes(Cohort(track, 8, "call_peaks"), 900)
