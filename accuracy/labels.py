"""`call_peaks` against MACS on histone marks, by errors on Toby Dylan Hocking's labels."""

from collections import Counter
from collections.abc import Iterator, Sequence
from pathlib import Path
from typing import NamedTuple

from duckdb import DuckDBPyConnection

from . import macs
from .macs import Peak
from .ours import call_peaks, load, track_of

# Beyond this, the labelled peaks of the samples with inputs are artefacts that the inputs share.
LAST_TRUE_LABEL = 38_700_000


class Label(NamedTuple):
    sample: str
    start: int
    end: int
    annotation: str

    def is_wrong(self, peaks: Sequence[Peak]) -> bool:
        """`peaks` are those of its sample."""
        is_touched = any(peak.start < self.end and self.start < peak.end for peak in peaks)
        match self.annotation:
            case "noPeaks":
                return is_touched
            case "peaks":
                return not is_touched
            case "peakStart":
                return sum(self.start <= peak.start < self.end for peak in peaks) != 1
            case "peakEnd":
                return sum(self.start < peak.end <= self.end for peak in peaks) != 1
        raise ValueError(f"an unknown annotation: {self.annotation}")


class Labelled(NamedTuple):
    tbl: str | Path
    control: Path | None
    labels: list[Label]


def read_labels(con: DuckDBPyConnection, columns: str, path: Path) -> dict[str, list[Label]]:
    by_sample: dict[str, list[Label]] = {}
    for row in con.execute(f"SELECT {columns} FROM read_csv(?)", [str(path)]).fetchall():
        by_sample.setdefault(row[0], []).append(Label(*row))
    return by_sample


def bigwigs(con: DuckDBPyConnection, folder: Path) -> Iterator[Labelled]:
    columns = 'sample, start, "end", annotation'
    for sample, labels in read_labels(con, columns, folder / "labels.tsv.gz").items():
        yield Labelled(folder / f"{sample}.bw", None, labels)


def h3k4me3(con: DuckDBPyConnection, truth: Path) -> Iterator[Labelled]:
    return bigwigs(con, truth / "h3k4me3")


def short_h3k36me3(con: DuckDBPyConnection, truth: Path) -> Iterator[Labelled]:
    columns = '"sample.id", chromStart, chromEnd, annotation'
    labels = read_labels(con, columns, truth / "hocking_H3K36me3_labels.tsv.gz")
    rows = """SELECT "sample.id" AS id, 'c' AS chrom, chromStart AS start, chromEnd AS "end",
        count AS value FROM read_csv(?)"""
    load(con, "short", rows, truth / "hocking_H3K36me3_coverage.tsv.gz")
    for sample in labels:
        con.execute("CREATE OR REPLACE TABLE one AS FROM short WHERE id = ?", [sample])
        yield Labelled("one", None, labels[sample])


def h3k36me3_with_inputs(con: DuckDBPyConnection, truth: Path) -> Iterator[Labelled]:
    for path, _, labels in bigwigs(con, truth / "h3k36me3"):
        tissue, donor = Path(path).name.split("_")
        if tissue != "Input":
            true = [label for label in labels if label.start < LAST_TRUE_LABEL]
            yield Labelled(path, Path(path).with_name(f"Input_{donor}"), true)


# The samples, and whether their mark is broad.
SETS = {
    "H3K4me3, 8 samples": (h3k4me3, False),
    "H3K36me3, 8 short samples": (short_h3k36me3, True),
    "H3K36me3, 2 samples with inputs": (h3k36me3_with_inputs, True),
}


def report(con: DuckDBPyConnection, shared: Path) -> Iterator[str]:
    yield "| Mark | Labels | Wrong with `call_peaks` | Wrong with MACS |"
    yield "|---|--:|--:|--:|"
    for name, (samples, broad) in SETS.items():
        count: Counter[str] = Counter()
        for tbl, control, labels in samples(con, shared / "truth/peaks"):
            ours = call_peaks(con, tbl, control, broad=broad)
            tracks = track_of(con, tbl), track_of(con, control) if control else None
            theirs = macs.on_track(*tracks, broad=broad)
            count["labels"] += len(labels)
            count["ours"] += sum(label.is_wrong(ours) for label in labels)
            count["theirs"] += sum(label.is_wrong(theirs) for label in labels)
        yield f"| {name} | {count['labels']} | {count['ours']} | {count['theirs']} |"
