"""Fixtures for testing the built extension in a real DuckDB. `make test` builds it first."""

import pytest
from host import ROOT, connect


@pytest.fixture(autouse=True)
def from_repository_root(monkeypatch):
    monkeypatch.chdir(ROOT)


@pytest.fixture
def con():
    with connect() as connection:
        yield connection


@pytest.fixture(scope="session")
def shared():
    """The folder of real public data, which lies beside the repository and not in it."""
    folder = ROOT.parent / "shared"
    if not (folder / "data").is_dir():
        pytest.skip("no real data in ../shared")
    return folder
