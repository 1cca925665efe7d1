"""The benchmark's verifier accepts the top list of a brute force, and nothing else."""

import random
from fractions import Fraction

import numpy as np
import pytest

from bench import verify
from bench.verify import Pick, Problem, WrongAnswerError

WMIN, WMAX = 4, 7


def ranked_segments(values, widths, taken):
    """Every feasible segment that overlaps none of `taken`, best first."""
    segments = []
    for end in range(len(values) + 1):
        for start in range(end):
            total, width = sum(map(Fraction, values[start:end])), sum(widths[start:end])
            if WMIN <= width <= WMAX and all(end <= p.start or p.end <= start for p in taken):
                segments.append((-total / width, end, width, Pick(start, end, float(total), width)))
    return [pick for *_, pick in sorted(segments)]


@pytest.mark.parametrize("seed", range(10))
@pytest.mark.parametrize(
    "draw", [lambda rng: rng.randint(-1, 2), lambda rng: rng.random()], ids=["ties", "doubles"]
)
def test_only_the_right_pick_passes(draw, seed, monkeypatch):
    monkeypatch.setattr(verify, "CHUNK_ROWS", 8)
    rng = random.Random(seed)
    values = [draw(rng) for _ in range(30)]
    widths = [rng.randint(1, 3) for _ in values]
    problem = Problem.of(np.array(values), np.array(widths), WMIN, WMAX)
    picks = []
    for _ in range(3):
        best, *others = ranked_segments(values, widths, picks)
        for wrong in [*others, best._replace(total=best.total + 1), *picks]:
            with pytest.raises(WrongAnswerError):
                problem.check_top_list([*picks, wrong])
        picks.append(best)
        problem.check_top_list(picks)


def test_a_threshold_must_take_every_tie():
    problem = Problem.of(np.array([5, 0, 5]), np.ones(3, dtype=int), 1, None)
    problem.check_top_list([Pick(0, 1, 5, 1), Pick(2, 3, 5, 1)], takes_ties=True)
    with pytest.raises(WrongAnswerError, match="a tie"):
        problem.check_top_list([Pick(0, 1, 5, 1)], takes_ties=True)


def test_a_rival_may_break_ties_its_own_way():
    problem = Problem.of(np.array([5, 0, 5]), np.ones(3, dtype=int), 1, None)
    problem.check_rough_best(2, 3)
    with pytest.raises(WrongAnswerError, match="denser"):
        problem.check_rough_best(1, 3)
