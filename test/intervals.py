"""Random intervals, and what the interval functions must give for them, found base by base."""

from collections import Counter
from itertools import groupby
from typing import NamedTuple

import pyarrow as pa

BASES = 60


class Row(NamedTuple):
    chrom: str
    start: int
    end: int
    name: str | None = None
    sample: str | None = None
    strand: str | None = None
    value: float | None = None

    @property
    def bases(self):
        return {(self.chrom, base) for base in range(self.start, self.end)}


def random_rows(rng, chroms=("1", "2")):
    """So few bases that ties, touching ends, and nested, empty and equal rows are common."""
    rows = []
    for _ in range(rng.choice([0, 1, 5, 15, 40])):
        start = rng.randrange(BASES)
        end = min(BASES, start + rng.choice([0, 1, 1, 2, 5, 12, BASES]))
        name, sample = rng.choice(["a", "b", "c", None]), rng.choice(["x", "y", None])
        rows.append(Row(rng.choice(chroms), start, end, name, sample, rng.choice(["+", "-", None])))
    return rows + rng.sample(rows, len(rows) // 5)


def random_track(rng):
    """Rows that overlap only across samples, with gaps and NULLs."""
    rows = []
    for sample in rng.sample(["x", "y", None], rng.randrange(4)):
        for chrom in rng.sample(["1", "2"], rng.randint(1, 2)):
            edges = sorted(rng.choices(range(BASES), k=rng.randint(2, 20)))
            for start, end in zip(edges, edges[1:], strict=False):  # noqa: RUF007
                if rng.random() < 0.8:
                    value = rng.choice([-2, 0, 1, 1.5, 7, None])
                    rows.append(Row(chrom, start, end, sample=sample, value=value))
    rng.shuffle(rows)
    return rows


def register(con, name, rows, *columns):
    types = {"start": pa.int32(), "end": pa.int64(), "value": pa.float64()}
    schema = [(it, types.get(it, pa.string())) for it in ("chrom", "start", "end", *columns)]
    con.register(name, pa.Table.from_pylist([row._asdict() for row in rows], pa.schema(schema)))


def share_a_chromosome(these, those):
    return not these or not those or {row.chrom for row in these} & {row.chrom for row in those}


def stretches(bases):
    """The longest runs of a set of (chrom, base), each as (chrom, start, end)."""
    for _, run in groupby(enumerate(sorted(bases)), lambda it: (it[1][0], it[1][1] - it[0])):
        places = [place for _, place in run]
        yield (*places[0], places[-1][1] + 1)


def overlaps(rows, others, unmatched):
    for row in rows:
        pairs = [(row[:4], other[:4], len(row.bases & other.bases)) for other in others]
        yield from [pair for pair in pairs if pair[2]] or [(row[:4], None, 0)] * unmatched


def merge(rows, max_gap):
    rows = [row for row in rows if row.bases]
    padded = {base for row in rows for base in row._replace(end=row.end + max_gap).bases}
    for chrom, start, end in stretches(padded):
        inside = [row for row in rows if row.chrom == chrom and start <= row.start < end]
        yield chrom, start, end - max_gap, len(inside), len({row.sample for row in inside})


def target_bases(track, targets):
    """For each sample and name of a target, the bases that it asks for."""
    wanted = {}
    for sample in {row.sample for row in track}:
        own = [row._replace(start=0, name=row.chrom) for row in track if row.sample == sample]
        for row in own if targets is None else targets:
            name = row.name or f"{row.chrom}:{row.start}-{row.end}"
            wanted.setdefault((sample, name), set()).update(row.bases)
    return wanted


def values(track):
    valued = (row for row in track if row.value is not None)
    return {(row.sample, *base): row.value for row in valued for base in row.bases}


def clip(track, targets, exclude, fill):
    """Counts each (sample, chrom, base, value, target)."""
    known, masked = values(track), {base for row in exclude for base in row.bases}
    return Counter(
        (sample, *base, known.get((sample, *base), fill), name)
        for (sample, name), bases in target_bases(track, targets).items()
        for base in bases - masked
        if known.get((sample, *base), fill) is not None
    )


def low_coverage(track, below, targets):
    known = values(track)
    for (sample, name), bases in target_bases(track, targets).items():
        low = {base for base in bases if known.get((sample, *base), 0) < below}
        for chrom, start, end in stretches(low):
            total = sum(known.get((sample, chrom, base), 0) for base in range(start, end))
            yield sample, chrom, start, end, name, total / (end - start)
