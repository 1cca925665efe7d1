"""The targets of `read_genotypes`."""

from collections.abc import Iterator

from .targets import Target


def targets(scale: float) -> Iterator[tuple[str, Target]]:
    yield from ()
