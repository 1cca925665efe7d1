"""Finds extents as Ruzzo and Tompa do, in one pass, which is not how the extension does it."""

from dataclasses import dataclass

import numpy as np

from .verify import Array


@dataclass(slots=True)
class Candidate:
    first: int
    end: int
    low: float
    high: float
    # The nearest earlier candidate that starts no higher, or -1.
    link: int = -1


def extents(scores: Array, max_drop: float = np.inf) -> list[tuple[int, int, float]]:
    """The rows [first, end) and the score of every extent, in order. The sums must be exact."""
    closed: list[Candidate] = []
    stack: list[Candidate] = []
    height, highest = 0.0, -np.inf
    for row, score in enumerate(scores.tolist()):
        height += score
        if score < 0:
            if highest - height > max_drop:
                closed += stack
                stack, highest = [], -np.inf
            continue
        new = Candidate(row, row + 1, height - score, height)
        while True:
            new.link = len(stack) - 1
            while new.link >= 0 and stack[new.link].low > new.low:
                new.link = stack[new.link].link
            if new.link < 0 or stack[new.link].high > new.high:
                break
            new.first, new.low = stack[new.link].first, stack[new.link].low
            del stack[new.link :]
        stack.append(new)
        highest = max(highest, height)
    return [(each.first, each.end, each.high - each.low) for each in closed + stack]
