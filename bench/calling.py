"""The targets of `call_peaks`."""

from collections.abc import Iterator

from .targets import Target


def targets(scale: float) -> Iterator[tuple[str, Target]]:
    yield from ()
