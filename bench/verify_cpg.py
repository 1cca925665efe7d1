"""UCSC's rule for CpG islands, one base at a time.

A score gains 17 at each CpG, loses 1 at every other base, and never falls below 0. Each time that
it has been above 0, the stretch up to its first peak is a candidate, and the search starts afresh
behind that peak.
"""

from numpy import float32


def ucsc_islands(dna: str) -> list[tuple[int, int, int]]:
    """The start, the end and the CpGs of each island in a sequence of capitals."""
    islands, end = [], 0
    while (start := dna.find("CG", end)) >= 0:
        score = peak = 0
        for at in range(start, len(dna)):
            score += 17 if dna.startswith("CG", at) else -1
            if score > peak:
                peak, end = score, at + 2
            if score == 0:
                break
        if is_island(bases := dna[start:end]):
            islands.append((start, end, bases.count("CG")))
    return islands


def is_island(bases: str) -> bool:
    width, c, g, cpgs = len(bases), bases.count("C"), bases.count("G"), bases.count("CG")
    # UCSC works this ratio out in single precision, which decides a ratio of exactly 0.6.
    ratio = float(float32(cpgs) / (float32(c * g) / float32(width)))
    return width > 200 and 2 * (c + g) > width and ratio > 0.6
