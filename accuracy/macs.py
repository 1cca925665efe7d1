"""Runs MACS at its defaults: `callpeak` on reads, and the same steps one by one on a track."""

import subprocess
from collections.abc import Iterable
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import NamedTuple

import numpy as np

from bench.verify import Array

# `callpeak`'s q-values for narrow peaks and for the flanks of broad ones, as -log10.
NARROW_CUTOFF, BROAD_CUTOFF = "1.30103", "1"
STEP = 100


class Peak(NamedTuple):
    start: int
    end: int
    summit: int = 0


class Track(NamedTuple):
    """The rows of one chromosome, in order."""

    starts: Array
    ends: Array
    values: Array

    def area_before(self, positions: Array) -> Array:
        areas = (self.ends - self.starts) * self.values
        edges = np.column_stack([self.starts, self.ends]).ravel()
        sums = np.column_stack([areas.cumsum() - areas, areas.cumsum()]).ravel()
        return np.asarray(np.interp(positions, edges, sums))

    def mean_around(self, positions: Array, width: int) -> Array:
        low, high = (self.area_before(positions + side * width // 2) for side in (-1, 1))
        return np.asarray((high - low) / width)

    def mean(self) -> float:
        return float(self.area_before(self.ends[-1:])[0] / (self.ends[-1] - self.starts[0]))


def macs(folder: str, *arguments: object) -> None:
    subprocess.run(["macs2", *map(str, arguments)], cwd=folder, check=True, capture_output=True)


def rows_of(path: Path) -> list[list[str]]:
    return [line.split() for line in path.read_text().splitlines() if not line.startswith("track")]


def callpeak(reads: Path, control: Path | None, *options: object) -> list[Peak]:
    """From the most significant on."""
    with TemporaryDirectory() as folder:
        macs(folder, "callpeak", "-t", reads, *(["-c", control] if control else []), *options)
        is_broad = "--broad" in options
        rows = rows_of(Path(folder, "NA_peaks." + ("broadPeak" if is_broad else "narrowPeak")))
    return ranked(rows)


def ranked(rows: list[list[str]]) -> list[Peak]:
    """The rows of a narrowPeak or broadPeak file, by p-value."""
    rows = sorted(rows, key=lambda row: -float(row[7]))
    return [Peak(int(r[1]), int(r[2]), int(r[1]) + int(r[9]) if r[9:] else 0) for r in rows]


def write_bedgraph(path: Path, rows: Iterable[tuple[int, int, float]]) -> None:
    path.write_text("".join(f"c\t{start}\t{end}\t{value:.5f}\n" for start, end, value in rows))


def on_track(track: Track, control: Track | None, *, broad: bool) -> list[Peak]:
    """With values scaled back to counts, against `callpeak`'s background: the greatest of the mean
    and the control's means over 1 kb and 10 kb, or for a narrow mark its own over 10 kb."""
    edges = np.unique(np.concatenate([track.starts, track.ends]))
    counts = np.zeros(len(edges) - 1)
    least = track.values[track.values > 0].min()
    counts[edges.searchsorted(track.starts)] = (track.values / least).round()
    track = Track(edges[:-1], edges[1:], counts)

    steps = np.arange(edges[0], edges[-1], STEP)
    means = [np.full(len(steps), track.mean())]
    if control:
        scale = track.mean() / control.mean()
        means += [scale * control.mean_around(steps + STEP // 2, width) for width in (1000, 10_000)]
    elif not broad:
        means += [track.mean_around(steps + STEP // 2, 10_000)]

    with TemporaryDirectory() as folder:
        write_bedgraph(Path(folder, "track"), zip(*track, strict=True))
        background = zip(steps, steps + STEP, np.max(means, axis=0), strict=True)
        write_bedgraph(Path(folder, "background"), background)
        macs(folder, "bdgcmp", "-t", "track", "-c", "background", "-m", "qpois", "-o", "q")
        call = ["bdgbroadcall", "-C", BROAD_CUTOFF] if broad else ["bdgpeakcall"]
        macs(folder, *call, "-c", NARROW_CUTOFF, "-i", "q", "-o", "peaks")
        return [Peak(int(row[1]), int(row[2])) for row in rows_of(Path(folder, "peaks"))]
