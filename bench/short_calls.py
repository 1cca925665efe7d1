"""The targets of short calls."""

from collections.abc import Iterator

from .targets import Target


def targets(scale: float) -> Iterator[tuple[str, Target]]:
    yield from ()
