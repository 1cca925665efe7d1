"""What the tests of the file readers share."""

from host import ROOT

FIXTURES = {
    "bedgraph": ROOT / "test/data/coverage.bedgraph",
    "depth": ROOT / "test/data/depth.tsv",
    "bed": ROOT / "test/data/genes.bed",
    "vcf": ROOT / "test/data/calls.vcf",
    "gff": ROOT / "test/data/genes.gff3",
    "fasta": ROOT / "test/data/genome.fa",
}


def clean_text(reader):
    return FIXTURES[reader].read_bytes()


def read(con, reader, path):
    return con.execute(f"FROM max_density.read_{reader}(?)", [str(path)]).fetchall()


def read_bytes(con, reader, folder, content, name="input"):
    (folder / name).write_bytes(content)
    return read(con, reader, folder / name)
