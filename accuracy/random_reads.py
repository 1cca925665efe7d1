"""`call_peaks` on random fragments, in which the planted peaks are the only true ones."""

from collections.abc import Iterator
from itertools import product
from typing import NamedTuple

import numpy as np
from duckdb import DuckDBPyConnection

from bench.verify import Array

from .macs import Peak
from .ours import call_peaks

FRAGMENT = 200
BASES = 2_000_000
PEAK_WIDTH, PEAK_SPACING = 400, 40_000
DEPTHS = (0.2, 1, 5, 30)
SHALLOW = 0.1
RUNS = 20


def scatter(rng: np.random.Generator, depth: float, start: int, end: int) -> Array:
    """The starts of fragments whose middles lie between `start` and `end`."""
    count = rng.poisson(depth * (end - start) / FRAGMENT)
    return np.maximum(rng.integers(start, end, count) - FRAGMENT // 2, 0)


def pile(starts: Array) -> dict[str, Array]:
    """The rows of a track, with none of 0."""
    starts = np.sort(starts)
    edges = np.unique(np.concatenate([starts, starts + FRAGMENT]))
    depths = starts.searchsorted(edges, "right") - starts.searchsorted(edges - FRAGMENT, "right")
    covered = np.flatnonzero(depths)
    return {"start": edges[covered], "end": edges[covered + 1], "value": depths[covered] * 1.0}


def create_track(con: DuckDBPyConnection, name: str, **starts_by_chrom: Array) -> str:
    con.execute(f"""CREATE OR REPLACE TABLE {name}
        (chrom VARCHAR, start BIGINT, "end" BIGINT, value DOUBLE)""")
    for chrom, starts in starts_by_chrom.items():
        con.register("piled", pile(starts))
        con.execute(f"INSERT INTO {name} SELECT ?, * FROM piled", [chrom])
    return name


def sites(bases: int) -> list[Peak]:
    starts = range(PEAK_SPACING // 2, bases - PEAK_WIDTH, PEAK_SPACING)
    return [Peak(start, start + PEAK_WIDTH) for start in starts]


def with_peaks(rng: np.random.Generator, depth: float, bases: int = BASES) -> Array:
    """Each of the `sites` adds 3 to 30 times the background's depth, and at least 3 to 30."""
    added = (max(depth, 1) * 3 * 10 ** rng.random() for _ in sites(bases))
    peaks = [scatter(rng, more, *site[:2]) for more, site in zip(added, sites(bases), strict=True)]
    return np.concatenate([scatter(rng, depth, 0, bases), *peaks])


def touching(these: list[Peak], those: list[Peak]) -> int:
    """How many of `these` share a base with one of `those`."""
    return sum(any(a.start < b.end and b.start < a.end for b in those) for a in these)


class Outcome(NamedTuple):
    """Of one run with planted peaks, and one without."""

    found_share: float
    false_share: float
    peaks_in_noise: int


def run(con: DuckDBPyConnection, seed: int, depth: float, has_control: bool, bases: int) -> Outcome:
    rng, planted = np.random.default_rng(seed), sites(bases)
    control = None
    if has_control:
        control = create_track(con, "control", chr1=scatter(rng, depth * SHALLOW, 0, bases))
    peaks = call_peaks(con, create_track(con, "chip", chr1=with_peaks(rng, depth, bases)), control)
    noise = call_peaks(con, create_track(con, "chip", chr1=scatter(rng, depth, 0, bases)), control)
    false_share = 1 - touching(peaks, planted) / len(peaks) if peaks else 0
    return Outcome(touching(planted, peaks) / len(planted), false_share, len(noise))


def report(con: DuckDBPyConnection) -> Iterator[str]:
    yield "| Depth | Control | Planted peaks found | False share | Noise with a peak |"
    yield "|--:|---|--:|--:|--:|"
    for depth, has_control in product(DEPTHS, (False, True)):
        outcomes = [run(con, seed, depth, has_control, BASES) for seed in range(RUNS)]
        found, false, _ = np.mean(outcomes, axis=0)
        noisy = sum(outcome.peaks_in_noise > 0 for outcome in outcomes)
        control = "a tenth as deep" if has_control else "none"
        yield f"| {depth} | {control} | {found:.0%} | {false:.1%} | {noisy} of {RUNS} |"
