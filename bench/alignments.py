"""The targets of BAM files and regions by index."""

from collections.abc import Iterator

from .targets import Target


def targets(scale: float) -> Iterator[tuple[str, Target]]:
    yield from ()
