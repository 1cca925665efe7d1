"""Measures the time and the peak memory of a piece of work. Memory is read from Linux's /proc."""

import ctypes
import re
import time
from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path
from typing import TypeVar

from .verify import require

T = TypeVar("T")

MOST_REPEATS = 40
ENOUGH_SECONDS = 4.0


@dataclass(frozen=True)
class Cost:
    seconds: float
    # What the process took beyond what it held when the work began. None if it was not measured.
    added_bytes: int | None = None
    process_bytes: int | None = None


def peak_bytes() -> int:
    (kilobytes,) = re.findall(r"VmHWM:\s+(\d+)", Path("/proc/self/status").read_text())
    return int(kilobytes) * 1024


def reset_peak() -> None:
    # Free pages that the set-up left in the heap would hide what the work allocates.
    ctypes.CDLL(None).malloc_trim(0)
    Path("/proc/self/clear_refs").write_text("5")


def timed(work: Callable[[], T]) -> tuple[float, T]:
    began = time.perf_counter()
    answer = work()
    return time.perf_counter() - began, answer


def measure(work: Callable[[], T]) -> tuple[Cost, T]:
    """The best time of a few runs, the memory of the first, and the answer that all gave."""
    reset_peak()
    before = peak_bytes()
    seconds, answer = timed(work)
    peak = peak_bytes()
    times = [seconds]
    while len(times) < MOST_REPEATS and sum(times) < ENOUGH_SECONDS:
        seconds, again = timed(work)
        require(again == answer, "the answer changed between runs")
        times.append(seconds)
    return Cost(min(times), peak - before, peak), answer
