"""The targets of input beyond `memory_limit`."""

from collections.abc import Iterator

from .targets import Target


def targets(scale: float) -> Iterator[tuple[str, Target]]:
    yield from ()
