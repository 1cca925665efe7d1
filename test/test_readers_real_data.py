"""Every real file in ../shared/data reads with the size that its SOURCES.md gives."""

import re

READER_BY_NAME = {
    r"\.depth\.": "depth",
    r"\.fa": "fasta",
    r"\.vcf": "vcf",
    r"\.g[tf]f": "gff",
    r"^coverage/|\.bdg|\.bedgraph": "bedgraph",
    r"\.bed": "bed",
}


def test_every_file_has_its_stated_size(con, shared):
    data = shared / "data"
    table = re.findall(r"(?m)^\| (\w+/\S+) \|.*?\| (\d.*?) \|", (data / "SOURCES.md").read_text())
    assert {data / name for name, _ in table} == set(data.glob("*/*"))
    for name, size in table:
        reader = next(r for key, r in READER_BY_NAME.items() if re.search(key, name.lower()))
        measures = "count(*), sum(strlen(sequence))" if reader == "fasta" else "count(*)"
        query = f"SELECT {measures} FROM max_density.read_{reader}(?)"
        found = con.execute(query, [str(data / name)]).fetchone()
        stated = tuple(map(int, re.findall(r"\d+", size.replace(",", ""))))
        assert found == stated[: len(found)], name
