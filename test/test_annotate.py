"""`annotate` against answers found base by base, on every way of writing the same genes."""

from random import Random
from typing import NamedTuple

import duckdb
import pytest

from intervals import BASES, Row, random_rows, register, share_a_chromosome

TYPES = ["protein_coding", "lncRNA"]


class Gene(NamedTuple):
    chrom: str
    id: str
    symbol: str | None
    type: str
    strand: str
    transcripts: list[list[tuple[int, int]]]

    @property
    def name(self):
        return self.symbol or self.id

    @property
    def span(self):
        return span([exon for exons in self.transcripts for exon in exons])

    def holds(self, base):
        return self.span[0] <= base < self.span[1]


def span(exons):
    return min(start for start, _ in exons), max(end for _, end in exons)


def random_genes(rng):
    for number in rng.sample(range(100), rng.choice([1, 3, 12])):
        low, transcripts = rng.randrange(BASES - 12), []
        for _ in range(rng.randint(1, 3)):
            edges = sorted(rng.sample(range(low, low + 12), rng.choice([2, 4])))
            transcripts.append(list(zip(edges[::2], edges[1::2], strict=True)))
        symbol = rng.choice([None, "A", "B", f"S{number}"])
        yield Gene(
            rng.choice("12"),
            f"G{number}",
            symbol,
            rng.choice(TYPES),
            rng.choice("+-."),
            transcripts,
        )


def features(genes):
    """(level, gene, transcript's id, span) for each line."""
    for gene in genes:
        yield "gene", gene, None, gene.span
        for number, exons in enumerate(gene.transcripts):
            yield "transcript", gene, f"{gene.id}.{number}", span(exons)
            yield from (("exon", gene, f"{gene.id}.{number}", exon) for exon in exons)


def gtf(level, gene, transcript):
    pairs = {"gene_id": gene.id, "transcript_id": transcript, "gene_name": gene.symbol}
    pairs["gene_biotype"] = gene.type
    return level, " ".join(f'{key} "{value}";' for key, value in pairs.items() if value)


def gff3(kind, **pairs):
    return kind, ";".join(f"{key}={value}" for key, value in pairs.items() if value)


def gencode(level, gene, transcript):
    own, parent = {"gene": (gene.id, None), "transcript": (transcript, gene.id)}.get(
        level, (None, transcript)
    )
    return gff3(
        level, ID=own, Parent=parent, gene_id=gene.id, gene_type=gene.type, gene_name=gene.symbol
    )


def ensembl(level, gene, transcript):
    if level == "gene":
        return gff3(
            "ncRNA_gene", ID=f"gene:{gene.id}", Name=gene.symbol, biotype=gene.type, gene_id=gene.id
        )
    if level == "transcript":
        own, parent = f"transcript:{transcript}", f"gene:{gene.id}"
        return gff3("lnc_RNA", ID=own, Parent=parent, Name="x-201", biotype="retained_intron")
    return gff3("exon", Parent=f"transcript:{transcript}", Name="ENSE1")


def refseq(level, gene, transcript):
    if level == "gene":
        return gff3("pseudogene", ID=gene.id, Name=gene.symbol, gene_biotype=gene.type)
    if level == "transcript":
        return gff3("mRNA", ID=transcript, Parent=gene.id, Name="NM_1.1", gene=gene.symbol)
    return gff3("exon", ID=f"exon-{transcript}", Parent=transcript, gene=gene.symbol)


def expected(row, summit, genes, levels, promoter):
    genes = [gene for gene in genes if gene.chrom == row.chrom]
    bases = range(row.start, row.end) if summit is None else [summit]
    sites = []
    for gene in genes:
        spans = [gene.span] if levels == ["gene"] else map(span, gene.transcripts)
        for start, end in spans:
            ahead = [end - 1 - base if gene.strand == "-" else base - start for base in bases]
            distance = min(ahead, key=abs)
            sites.append((abs(distance), gene.name, distance, gene.id, gene))
    if not sites:
        return None, None, None, None, None, "intergenic", []
    _, name, distance, _, nearest = min(sites)
    exons = [exon for gene in genes for exons in gene.transcripts for exon in exons]
    if abs(distance) <= promoter:
        location = "promoter"
    elif "exon" in levels and any(start <= base < end for start, end in exons for base in bases):
        location = "exon"
    elif any(gene.holds(base) for gene in genes for base in bases):
        location = "intron" if "exon" in levels else "gene"
    else:
        location = "intergenic"
    names = {gene.name for gene in genes for base in range(row.start, row.end) if gene.holds(base)}
    strand = nearest.strand.replace(".", "+")
    return name, nearest.id, nearest.type, strand, distance, location, sorted(names)


@pytest.mark.parametrize(
    ("dialect", "levels"),
    [
        *((dialect, "gene transcript exon") for dialect in (gtf, gencode, ensembl, refseq)),
        *((dialect, "gene transcript") for dialect in (gtf, ensembl)),
        *((dialect, "gene") for dialect in (gtf, refseq)),
        *(
            (it, levels)
            for it in (gtf, gencode)
            for levels in ("transcript exon", "gene exon", "exon")
        ),
    ],
)
def test_against_each_base(con, tmp_path, dialect, levels):
    levels, path = levels.split(), tmp_path / "genes.gff"
    for rng in (Random(f"{seed} {dialect.__name__} {levels}") for seed in range(8)):
        genes, lines = list(random_genes(rng)), []
        for level, gene, transcript, (start, end) in features(genes):
            kind, attributes = dialect(level, gene, transcript)
            fields = (
                f"chr{gene.chrom}",
                ".",
                kind,
                start + 1,
                end,
                ".",
                gene.strand,
                ".",
                attributes,
            )
            lines += ["\t".join(map(str, fields)) + "\n"] * (level in levels)
        rng.shuffle(lines)
        path.write_text("".join(lines))
        rows = [row for row in random_rows(rng) + random_rows(rng) if row.bases]
        rows = [
            row._replace(value=rng.choice([None, rng.randrange(row.start, row.end)]))
            for row in rows
        ]
        if not share_a_chromosome(rows, genes):
            continue
        register(con, "rows", rows, "value")
        promoter, gene_type = rng.choice([0, 1, 4]), rng.choice([None, genes[0].type])
        found = con.execute(
            """WITH peaks AS (SELECT * RENAME (value AS summit) FROM rows)
            FROM max_density.annotate('peaks', ?, ?, ?)""",
            [str(path), gene_type, promoter],
        ).fetchall()
        kept = [gene for gene in genes if gene_type in (None, gene.type)]
        assert found == [
            (*it[:3], it.value, *expected(it, it.value, kept, levels, promoter)) for it in rows
        ]


def annotate(con, tmp_path, lines, *rows):
    """The added columns for `rows`. A line is chrom, type, first, last, strand, attributes."""
    path = tmp_path / "genes.gff"
    fields = (line.split(" ", 5) for line in lines)
    path.write_text("".join("{}\t.\t{}\t{}\t{}\t.\t{}\t.\t{}\n".format(*it) for it in fields))
    register(con, "rows", [Row(*row) for row in rows])
    query = "FROM max_density.annotate('rows', ?, promoter := 0)"
    return [row[3:] for row in con.execute(query, [str(path)]).fetchall()]


def test_a_mature_mirna_is_no_start_site(con, tmp_path):
    lines = [
        "1 gene 101 200 + ID=g;Name=MIR%2C1",
        "1 primary_transcript 101 200 + ID=t;Parent=g",
        "1 miRNA 151 170 + ID=m;Parent=t",
        "1 exon 151 170 + Parent=m",
        "1 enhancer 160 165 + ID=e;gene=OTHER",
    ]
    found = annotate(con, tmp_path, lines, ("1", 160, 161))
    assert found == [("MIR,1", "g", None, "+", 60, "exon", ["MIR,1"])]


def test_a_cds_stands_in_for_missing_exons_and_for_a_missing_gene(con, tmp_path):
    lines = [
        "1 CDS 101 200 - ID=P_1;gene=dnaA",
        "1 tRNA 501 560 + ID=P_2",
        "1 exon 501 560 + Parent=P_2",
    ]
    found = annotate(con, tmp_path, lines, ("1", 150, 151), ("1", 490, 491))
    assert found == [
        ("dnaA", "P_1", None, "-", 49, "exon", ["dnaA"]),
        ("P_2", "P_2", None, "+", -10, "intergenic", []),
    ]


def test_distant_copies_of_a_gene_do_not_span_what_lies_between(con, tmp_path):
    lines = [
        f'1 exon {it} {it + 9} + gene_id "U6"; transcript_id "t{it}";' for it in (1, 5_000_001)
    ]
    assert annotate(con, tmp_path, lines, ("1", 99, 100))[0][4:] == (99, "intergenic", [])


def test_exons_without_their_transcripts(con, tmp_path):
    lines = [
        "1 gene 101 200 + ID=gene:g",
        "1 exon 151 160 + Parent=transcript:t",
        "1 exon 301 310 + Parent=u",
    ]
    found = annotate(con, tmp_path, lines, ("1", 155, 156), ("1", 305, 306))
    assert [row[:1] + row[4:6] for row in found] == [("g", 55, "exon"), ("g", 205, "intergenic")]


def test_features_that_are_their_own_parents(con, tmp_path):
    lines = ["1 gene 101 200 + ID=a;Parent=b", "1 mRNA 101 200 + ID=b;Parent=a"]
    assert annotate(con, tmp_path, lines, ("1", 150, 151))[0][4:6] == (50, "gene")


def test_a_region_line_explains_a_chromosome_but_not_its_scaffolds(con, tmp_path):
    lines = [
        "NC_051336.1 region 1 900 + ID=r;chromosome=1;genome=chromosome",
        "NC_051336.1 gene 101 200 + ID=far",
        "NW_023637726.1 region 1 900 + ID=s;chromosome=1;genome=genomic",
        "NW_023637726.1 gene 11 20 + ID=near",
    ]
    rows = [("chr1", 10, 11), ("NC_051336.1", 10, 11), ("NW_023637726.1", 10, 11)]
    assert [row[0] for row in annotate(con, tmp_path, lines, *rows)] == ["far", "far", "near"]

    con.execute("SET VARIABLE gff = ?", [str(tmp_path / "genes.gff")])
    con.execute("""CREATE VIEW gff AS FROM max_density.read_gff(getvariable('gff'));
        CREATE VIEW track AS SELECT 'chr1' AS chrom, 0 AS start, 150 AS "end", 7 AS value""")
    for query in (
        "SELECT overlap FROM max_density.overlaps('track', 'gff') WHERE other.type = 'gene'",
        "SELECT overlap FROM max_density.overlaps('gff', 'track') WHERE type = 'gene'",
        """SELECT "end" - start FROM max_density.low_coverage('track', 1, 'gff')
            WHERE target = 'far'""",
    ):
        assert con.sql(query).fetchall() == [(50,)]


def test_a_file_without_genes_is_refused(con, tmp_path):
    with pytest.raises(duckdb.Error, match="has no gene, transcript or exon"):
        annotate(con, tmp_path, ["1 dispersed_repeat 1 9 + ID=r1"], ("1", 0, 1))
