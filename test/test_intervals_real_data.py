"""The interval functions on real annotations, beside bedtools."""

import shutil

import pytest
from host import run

ANNOTATIONS = {
    "hg19_chr22_gencode.gtf.gz": ("chr22", 1391),
    "hg38_chr22_gencode.gff3.gz": ("chr22", 1388),
    "hg38_chr22_ensembl.gtf.gz": ("chr22", 1388),
    "hg38_chr21_refseq.gff.gz": ("chr21", 38),
}
# The lines of these files that are transcripts. RefSeq's mature miRNAs are the children of one.
TRANSCRIPTS = """type IN ('transcript', 'mRNA', 'primary_transcript')
    OR type = 'ncRNA' AND attributes LIKE '%Parent=gene%'"""
GENE = '(?:gene_id[ =]|;gene=)"?([^";]+)'


@pytest.fixture
def folder(shared):
    return shared / "truth/genes"


@pytest.fixture
def bedtools(con, tmp_path):
    """Runs bedtools on the BED files of some queries, and returns its fields."""
    if not shutil.which("bedtools"):
        pytest.skip("no bedtools")

    def call(*arguments, **queries):
        for flag, query in queries.items():
            path = str(tmp_path / f"{flag}.bed")
            con.sql(f"FROM ({query}) ORDER BY 1, 2, 3").write_csv(path, sep="\t", header=False)
            arguments += (f"-{flag}", path)
        return [line.split("\t") for line in run("bedtools", *arguments).stdout.splitlines()]

    return call


def load(con, path, chrom):
    con.execute("CREATE OR REPLACE TABLE gff AS FROM max_density.read_gff(?)", [str(path)])
    con.execute(f"""CREATE OR REPLACE TABLE peaks AS
        SELECT '{chrom}' AS chrom, 10_000_000 + i * 2000 + (hash(i) % 3000)::BIGINT AS start,
               start + 1 + (hash(-i) % 900)::BIGINT AS "end" FROM range(20000) r(i)""")


@pytest.mark.parametrize("name", ANNOTATIONS)
def test_annotate_agrees_with_bedtools_closest(con, folder, bedtools, name):
    chrom, gene_count = ANNOTATIONS[name]
    load(con, folder / name, chrom)
    sites = f"""
        WITH lines AS (SELECT *, regexp_extract(attributes, '{GENE}', 1) AS gene FROM gff)
        SELECT '{chrom}', if(strand = '-', "end" - 1, start) AS site, site + 1, '.', 0, strand
        FROM lines WHERE {TRANSCRIPTS}
            OR type = 'gene' AND gene NOT IN (SELECT gene FROM lines WHERE {TRANSCRIPTS})"""
    closest = {}
    for fields in bedtools("closest", "-D", "b", a="FROM peaks", b=sites):
        closest.setdefault((int(fields[1]), int(fields[2])), set()).add(
            (fields[-2], int(fields[-1]))
        )
    query = "SELECT start, \"end\", gene_strand, tss_distance FROM max_density.annotate('peaks', ?)"
    found = con.execute(query, [str(folder / name)]).fetchall()
    assert len(found) == 20_000
    assert [row for row in found if row[2:] not in closest[row[:2]]] == []

    genes = con.sql("""WITH genes AS (FROM gff WHERE type = 'gene')
        SELECT count(*), count_if(name IN genes AND gene_type IS NOT NULL)
        FROM max_density.annotate('genes', 'gff')""")
    assert genes.fetchall() == [(gene_count, gene_count)]


def test_ensembls_gtf_and_gff3_give_the_same_answers(con, folder):
    paths = [folder / f"hg38_chr22_ensembl.{ending}.gz" for ending in ("gtf", "gff3")]
    load(con, paths[0], "chr22")
    for gene_type in (None, "protein_coding"):
        query = "FROM max_density.annotate('peaks', ?, ?)"
        gtf, gff3 = (con.execute(query, [str(path), gene_type]).fetchall() for path in paths)
        assert gtf == gff3
        assert {row[-2] for row in gtf} == {"promoter", "exon", "intron", "intergenic"}


@pytest.mark.parametrize(("genome", "count"), [("hg38", 25), ("mm10", 22)])
def test_accessions_agree_with_ucsc(con, folder, genome, count):
    con.execute(
        """CREATE TABLE names AS SELECT DISTINCT name, unnest(string_split(line, chr(9))) AS alias
        FROM (SELECT line, regexp_extract(line, '\\bchr\\w+') AS name
              FROM read_csv(?, columns = {line: VARCHAR}, delim = '|', header = false))""",
        [str(folder / f"{genome}.chromAlias.txt.gz")],
    )
    found = con.sql("""
        WITH ucsc AS (SELECT DISTINCT name AS chrom, 0 AS start, 1 AS "end" FROM names),
        refseq AS (SELECT alias AS chrom, 0 AS start, 1 AS "end", name
                   FROM names WHERE alias LIKE 'N%')
        SELECT count(*), count_if(chrom = other.name)
        FROM max_density.overlaps('ucsc', 'refseq')""")
    assert found.fetchall() == [(count, count)]


def test_overlaps_and_merge_equal_bedtools(con, folder, bedtools):
    load(con, folder / "hg19_chr22_gencode.gtf.gz", "chr22")
    features = 'SELECT chrom, start, "end" FROM gff'
    theirs = bedtools("intersect", "-wao", a="FROM peaks", b=features)
    ours = con.sql("""
        SELECT start, "end", coalesce(other.start, -1), coalesce(other.end, -1), overlap
        FROM max_density.overlaps('peaks', 'gff', unmatched := true)""")
    assert sorted(ours.fetchall()) == sorted(tuple(map(int, it[1:3] + it[4:])) for it in theirs)
    con.execute("DELETE FROM gff WHERE type <> 'exon'")
    for max_gap in (0, 1000):
        theirs = bedtools("merge", "-d", str(max_gap), "-c", "1", "-o", "count", i=features)
        ours = con.sql(
            f"""SELECT start, "end", intervals FROM max_density.merge('gff', {max_gap})"""
        )
        assert ours.fetchall() == [tuple(map(int, fields[1:])) for fields in theirs]
