"""What the tests of the file readers share."""

import struct
import zlib

from host import ROOT

FIXTURES = {
    "bedgraph": ROOT / "test/data/coverage.bedgraph",
    "depth": ROOT / "test/data/depth.tsv",
    "bed": ROOT / "test/data/genes.bed",
    "vcf": ROOT / "test/data/calls.vcf",
    "gff": ROOT / "test/data/genes.gff3",
    "fasta": ROOT / "test/data/genome.fa",
    "variants": ROOT / "test/data/samples.vcf",
    "methylation": ROOT / "test/data/sites.cov",
    "wig": ROOT / "test/data/signal.wig",
}


def clean_text(reader):
    return FIXTURES[reader].read_bytes()


def read(con, reader, path, **options):
    named = "".join(f", {name} := ?" for name in options)
    query = f"FROM max_density.read_{reader}(?{named})"
    # Only this reader names the file unasked, which would set two copies of it apart.
    if reader == "variants" and not options:
        query = f"SELECT * EXCLUDE (filename) {query}"
    return con.execute(query, [str(path), *options.values()]).fetchall()


def read_bytes(con, reader, folder, content, name="input", **options):
    (folder / name).write_bytes(content)
    return read(con, reader, folder / name, **options)


def bgzip_block(text, subfield=b""):
    """`subfield` goes before the one that gives the block's length."""
    deflated = zlib.compress(text, wbits=-15)
    extra = subfield + b"BC\x02\0" + struct.pack("<H", len(subfield) + len(deflated) + 25)
    header = b"\x1f\x8b\x08\x04\0\0\0\0\0\xff" + struct.pack("<H", len(extra)) + extra
    return header + deflated + struct.pack("<II", zlib.crc32(text), len(text))


def bgzip(text):
    """A block a line, so that a cut between two blocks leaves valid text."""
    return b"".join(map(bgzip_block, [*text.splitlines(keepends=True), b""]))
