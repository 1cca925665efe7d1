"""Checks a top list without searching for one, so it shares no idea or code with the extension.

Against a pick of total T and width W, give each row the score a * W - w * T. A segment is denser
than the pick exactly when its scores sum to more than zero, which a sliding minimum over prefix
sums decides. A top list is right if no free segment beats a pick nearby, and none that lies between
the picks beats the last one.

Integers are checked exactly. So are doubles near a pick; elsewhere they get a margin for rounding.
"""

from bisect import bisect, insort
from dataclasses import dataclass
from fractions import Fraction
from itertools import pairwise
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

Array = NDArray[Any]

CHUNK_ROWS = 1 << 20
MARGIN = 1e-9


class WrongAnswerError(Exception):
    pass


def require(holds: object, complaint: str) -> None:
    if not holds:
        raise WrongAnswerError(complaint)


class Pick(NamedTuple):
    """The rows [start, end), counted from 0, and the figures reported for them."""

    start: int
    end: int
    total: float
    width: float


def as_fractions(values: Array) -> Array:
    return np.array([Fraction(value) for value in values.tolist()], dtype=object)


def sliding_min(values: Array, span: int) -> Array:
    """Element i is the least of values[i : i + span]."""
    blocks = np.pad(values, (0, -len(values) % span), mode="edge").reshape(-1, span)
    from_left = np.minimum.accumulate(blocks, axis=1).ravel()
    from_right = np.minimum.accumulate(blocks[:, ::-1], axis=1)[:, ::-1].ravel()
    count = len(values) - span + 1
    least: Array = np.minimum(from_right[:count], from_left[span - 1 :][:count])
    return least


def best_sums(scores: Array, widths: Array, wmin: int, wmax: int) -> Array:
    """Element i is the greatest sum of a feasible segment whose last row is i, or else negative."""
    prefix = np.concatenate([[0], np.cumsum(scores)])
    offsets = np.concatenate([[0], np.cumsum(widths)])
    # Laid out by width instead of by row, every end has a window of starts of the same size.
    by_width = np.full(wmax + offsets[-1] + 1, prefix.max() + 1 + abs(prefix).max())
    by_width[wmax + offsets] = prefix
    sums: Array = prefix[1:] - sliding_min(by_width, wmax - wmin + 1)[offsets[1:]]
    return sums


@dataclass(frozen=True)
class Problem:
    values: Array
    widths: Array
    wmin: int
    wmax: int

    @staticmethod
    def of(values: Array, widths: Array, wmin: int, wmax: int | None) -> "Problem":
        # A wider segment splits into two feasible ones, and one of those is at least as good.
        return Problem(values, widths, wmin, wmax or 2 * wmin + int(widths.max()))

    def check_top_list(self, picks: list[Pick], *, takes_ties: bool = False) -> None:
        """`takes_ties` says that the list must hold every pick as dense as its last."""
        require(picks, "there are no picks")
        rows = len(self.values)
        taken = [(0, 0), (rows, rows)]
        ranking = []
        for pick in picks:
            place = bisect(taken, pick[:2])
            free_start, free_end = taken[place - 1][1], taken[place][0]
            require(free_start <= pick.start < pick.end <= free_end, f"{pick} is not free")
            density = self.exact_density(pick)
            near = max(free_start, pick.start - self.wmax), min(free_end, pick.end + self.wmax)
            self.check_exactly(*near, density, ties_win_before=pick.end)
            self.check_shortest(pick, density)
            ranking.append((-density, pick.end))
            insort(taken, (pick.start, pick.end))
        require(ranking == sorted(ranking), "the picks are out of order")
        ties_win_before = rows + 1 if takes_ties else picks[-1].end
        for (_, start), (end, _) in pairwise(taken):
            for chunk in self.chunks(start, end):
                if self.fits_int64(*chunk, density):
                    self.check_exactly(*chunk, density, ties_win_before)
                else:
                    self.check_roughly(*chunk, float(density))

    def check_rough_best(self, start: int, end: int) -> None:
        """For a rival that works in floating point, and so owes us no tie rule."""
        width = self.widths[start:end].sum()
        require(width >= self.wmin, f"rows [{start}, {end}) are too narrow")
        for chunk in self.chunks(0, len(self.values)):
            self.check_roughly(*chunk, self.values[start:end].sum() / width)

    def chunks(self, start: int, end: int) -> list[tuple[int, int]]:
        """Overlapping row ranges, such that each feasible segment of [start, end) lies in one."""
        starts = range(start, end, CHUNK_ROWS)
        return [(first, min(end, first + CHUNK_ROWS + self.wmax)) for first in starts]

    def fits_int64(self, start: int, end: int, density: Fraction) -> bool:
        values, widths = self.values[start:end], self.widths[start:end]
        largest = max(int(values.max()), -int(values.min()), 1) * density.denominator
        largest += int(widths.max()) * abs(density.numerator)
        return values.dtype.kind != "f" and largest * (end - start) < 2**61

    def exact_scores(self, start: int, end: int, density: Fraction) -> Array:
        values, widths = self.values[start:end], self.widths[start:end]
        if self.fits_int64(start, end, density):
            values, widths = values.astype(np.int64), widths.astype(np.int64)
        else:
            values, widths = as_fractions(values), widths.astype(object)
        scores: Array = values * density.denominator - widths * density.numerator
        return scores

    def exact_density(self, pick: Pick) -> Fraction:
        values = self.values[pick.start : pick.end]
        total = as_fractions(values).sum() if values.dtype.kind == "f" else sum(values.tolist())
        width = int(self.widths[pick.start : pick.end].sum())
        require((float(total), width) == (pick.total, pick.width), f"{pick} does not add up")
        require(self.wmin <= width <= self.wmax, f"{pick} is out of bounds")
        return Fraction(total, width)

    def check_exactly(self, start: int, end: int, density: Fraction, ties_win_before: int) -> None:
        scores = self.exact_scores(start, end, density)
        sums = best_sums(scores, self.widths[start:end], self.wmin, self.wmax)
        require((sums <= 0).all(), f"rows [{start}, {end}) hold a denser segment")
        earlier = sums[: max(0, ties_win_before - start - 1)]
        require((earlier < 0).all(), f"rows [{start}, {end}) hold a tie that ends earlier")

    def check_shortest(self, pick: Pick, density: Fraction) -> None:
        tail_sums = np.cumsum(self.exact_scores(pick.start, pick.end, density)[:0:-1])
        tail_widths = np.cumsum(self.widths[pick.start : pick.end][:0:-1])
        require((tail_sums[tail_widths >= self.wmin] < 0).all(), f"{pick} has a shorter tie")

    def check_roughly(self, start: int, end: int, density: float) -> None:
        values, widths = self.values[start:end].astype(np.float64), self.widths[start:end]
        scores = values - widths * (density + MARGIN * abs(values).max())
        sums = best_sums(scores, widths, self.wmin, self.wmax)
        require((sums <= 0).all(), f"rows [{start}, {end}) hold a denser segment")


def check_runs(
    starts: Array, ends: Array, values: Array, picks: list[Pick], wmin: int, *, takes_ties: bool
) -> None:
    """Checks a top list over gapless runs, where `wmax` is at least twice `wmin`.

    It spells out the bases within reach of a run that is as dense as the last pick.
    """
    require(picks, "there are no picks")
    reach = 2 * wmin + 1
    dense = values >= picks[-1].total / picks[-1].width * (1 - MARGIN)
    lows, highs = (
        np.clip(at, starts[0], ends[-1]) for at in (starts[dense] - reach, ends[dense] + reach)
    )
    lows[1:] = np.maximum(lows[1:], highs[:-1])
    bases = np.concatenate([np.arange(low, high) for low, high in zip(lows, highs, strict=True)])
    problem = Problem(values[ends.searchsorted(bases, "right")], np.ones_like(bases), wmin, reach)

    def index(base: int) -> int:
        return int(bases.searchsorted(base))

    placed = [p._replace(start=index(p.start), end=index(p.end)) for p in picks]
    problem.check_top_list(placed, takes_ties=takes_ties)
