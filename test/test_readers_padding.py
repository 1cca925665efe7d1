"""gzip followed by zeros, as a tape or `dd` leaves it."""

import gzip

import duckdb
import pytest
from reading import FIXTURES, bgzip, bgzip_block, clean_text, read, read_bytes


@pytest.mark.parametrize("zeros", [1, 511, 1 << 20])
@pytest.mark.parametrize("compress", [gzip.compress, bgzip])
@pytest.mark.parametrize("reader", ["bed", "fasta"])
def test_zeros_after_the_end_are_skipped(con, tmp_path, reader, compress, zeros):
    padded = compress(clean_text(reader)) + bytes(zeros)
    assert read_bytes(con, reader, tmp_path, padded) == read(con, reader, FIXTURES[reader])


def test_zeros_in_place_of_data_are_an_error(con, tmp_path):
    text, zeros = clean_text("bed"), bytes(300_000)
    for content in [
        gzip.compress(text) + zeros + gzip.compress(text),
        gzip.compress(text)[:-20] + zeros,
        bgzip_block(text) + zeros,
    ]:
        with pytest.raises(duckdb.InvalidInputException, match="copy it again"):
            read_bytes(con, "bed", tmp_path, content)
