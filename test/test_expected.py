"""Real public files, from file to answer, against the picks of an independent exact search."""

import csv
from itertools import groupby

import pytest
from host import cli

READERS = {
    "segment": "read_depth",
    "region": "read_bedgraph",
    "cluster": "read_vcf",
    "motif": "read_fasta",
}
ARGUMENTS = {
    "segment": "pos, value, 1",
    "region": 'start, "end", value',
    "cluster": "pos, 1",
    "motif": "sequence, $motif",
}
# The ORDER BY forms count rows or units, so each query also gives the offset to coordinates.
ORDERED = {
    "segment": """
        SELECT max_density_segment(value, 1, $wmin, $wmax ORDER BY pos), min(pos) - 1 FROM track""",
    "region": """
        SELECT max_density_segment_rle(value, length, $wmin, $wmax ORDER BY start), min(start)
        FROM (
            SELECT start, "end" - start AS length, value FROM track
            UNION ALL
            SELECT "end", lead(start, 1, "end") OVER (ORDER BY start) - "end", 0 FROM track
        )""",
}
CTCF = "coverage/hg19_chr22_ctcf_pileup.bdg"
GENES = "annotations/hg19_chr22_genes.bed.gz"


@pytest.fixture
def searches(con, shared):
    """For one family, loads each file as `track` and gives the parameters and the right picks."""
    with (shared / "expected.tsv").open() as file:
        rows = list(csv.DictReader(file, delimiter="\t"))

    def of_family(family):
        wanted = [row for row in rows if row["family"] == family]
        assert wanted
        for file, (*ranks,) in groupby(wanted, key=lambda row: row["file"]):
            load = f"CREATE OR REPLACE TABLE track AS FROM max_density.{READERS[family]}(?)"
            con.execute(load, [str(shared / "data" / file)])
            first = ranks[0]
            parameters = {"wmin": int(first["wmin"]), "wmax": int(first["wmax"] or 0) or None}
            if first["motif"]:
                parameters["motif"] = first["motif"]
            picks = [
                (int(r["from"]), int(r["to"]), float(r["total"]), int(r["width"])) for r in ranks
            ]
            yield parameters, picks

    return of_family


@pytest.mark.parametrize("family", ARGUMENTS)
def test_singular(con, searches, family):
    query = f"SELECT unnest(max_density_{family}({ARGUMENTS[family]}, $wmin, $wmax)) FROM track"
    for parameters, picks in searches(family):
        assert [row[:4] for row in con.execute(query, parameters).fetchall()] == picks[:1]


@pytest.mark.parametrize("family", ORDERED)
def test_order_by_form(con, searches, family):
    for parameters, picks in searches(family):
        pick, offset = con.execute(ORDERED[family], parameters).fetchone()
        low, high, total, width, _ = pick.values()
        assert (low + offset, high + offset, total, width) == picks[0]


@pytest.mark.parametrize("family", ARGUMENTS)
def test_table_function(con, searches, family):
    query = f"""
        SELECT * EXCLUDE (chrom, density, rank)
        FROM max_density.{family}s('track', {ARGUMENTS[family]}, $wmin, $wmax, k := 5)
        ORDER BY rank"""
    for parameters, picks in searches(family):
        assert con.execute(query, parameters).fetchall() == picks


def cli_rows(sql, shared):
    return cli(sql, "-csv", "-noheader", cwd=shared / "data").stdout.splitlines()


@pytest.mark.parametrize(
    ("limit", "answer"),
    [(10**9, "37252490,37252690,22084.0,NULL"), (37_000_000, "30484971,30485171,21361.0,HORMAD2")],
)
def test_best_run_and_its_gene(shared, limit, answer):
    sql = f"""
        WITH best AS (
            SELECT min(start) AS origin,
                   max_density_segment_rle(value, "end" - start, 200, 2000 ORDER BY start) AS pick
            FROM max_density.read_bedgraph('{CTCF}') WHERE "end" < {limit}
        )
        SELECT origin + pick.start AS low, origin + pick.end AS high, pick.total, name
        FROM best LEFT JOIN max_density.read_bed('{GENES}') g
          ON g.start < origin + pick.end AND origin + pick.start < g.end;"""
    assert cli_rows(sql, shared) == [answer]


def test_top_peaks_and_their_genes(shared):
    sql = f"""
        CREATE VIEW coverage AS FROM max_density.read_bedgraph('{CTCF}');
        SELECT r.rank, g.name
        FROM max_density.regions('coverage', start, "end", value, 200, 2000, k := 5) r
        JOIN max_density.read_bed('{GENES}') g
          ON g.chrom = r.chrom AND g.start < r.end AND r.start < g.end
        ORDER BY r.rank;"""
    assert cli_rows(sql, shared) == ["2,HORMAD2", "5,C22orf46"]


def test_variants_join_genes_across_chromosome_spellings(shared):
    sql = f"""
        CREATE VIEW variants AS FROM max_density.read_vcf('variants/hg19_chr22_1000g.vcf.gz');
        SELECT c.chrom, g.chrom, c.first, g.name
        FROM max_density.clusters('variants', pos, 1, 1000, 5000) c
        JOIN max_density.read_bed('{GENES}') g
          ON max_density.chrom(g.chrom) = max_density.chrom(c.chrom)
         AND g.start < c.last AND c.first <= g.end;"""
    assert cli_rows(sql, shared) == ["22,chr22,50927104,MIOX"]
