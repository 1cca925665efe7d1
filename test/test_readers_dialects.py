"""Files that bend their format, as particular programs write them, and the readers' options."""

import duckdb
import pytest
from host import ROOT, connect
from reading import read, read_bytes

CASES = ROOT / "test/data/cases"
VCF = "#CHROM\tPOS\tID\tREF\tALT\tQUAL\tFILTER\tINFO\tFORMAT\ta\tb\n"
MAF = (
    "Hugo_Symbol\tChromosome\tStart_Position\tEnd_Position\tReference_Allele\tTumor_Seq_Allele2\t"
    "Tumor_Sample_Barcode\n"
)


@pytest.fixture(scope="module")
def con():
    with connect() as connection:
        yield connection


@pytest.fixture
def rows(con, tmp_path):
    """Reads a text, in which `|` stands for a tab."""
    return lambda reader, text, name="input", **options: read_bytes(
        con, reader, tmp_path, text.replace("|", "\t").encode(), name, **options
    )


def site(chrom, pos, methylated, reads, code=None, bases=1):
    return (chrom, pos, pos - 1, pos - 1 + bases, code, methylated, reads)


@pytest.mark.parametrize(
    ("reader", "name", "expected"),
    [
        ("methylation", "modbam2bed_style.bed", [site("chr1", 101, 8, 10, "5mC", 2)]),
        ("methylation", "modbam2bed_nan.bed", [site("c", 21, 3, 4, "5mC")]),
        ("methylation", "x.merged_CpG_evidence.cov", [site("chr1", 101, 3, 4, bases=2)]),
        ("methylation", "zero_based.merged_CpG_evidence.cov", [site("c", 101, 3, 4, bases=2)]),
        ("methylation", "cytosine_report.txt", [site("chr1", 101, 3, 4), site("chr1", 102, 2, 4)]),
        ("methylation", "methylkit.txt", [site("chr1", 101, 3, 4), site("chr1", 180, 1, 3)]),
        ("bed", "macs_style_peaks.xls", [("chr1", 1000, 1200, "x_peak_1", None, None)]),
        ("bed", "primer_scheme.bed", [("virus", 30, 54, "v_1_LEFT", None, "+")]),
        ("gff", "eight.gff", [("c", "s", "CDS", 0, 9, None, "+", None, None)]),
        ("variants", "svlen.vcf", [("a", "1", 100, 99, 600, "T", "<DEL>")]),
        (
            "variants",
            "svlen_two.vcf",
            [("a", "1", 100, 99, 110, "T", "<DEL>"), ("b", "1", 100, 99, 600, "T", "<DUP>")],
        ),
        ("variants", "ft.vcf", [("b", "1", 100, 99, 100, "T", "A")]),
        ("variants", "unplaced.maf", [("S1", "1", 5, 4, 5, "A", "C")]),
        (
            "variants",
            "gubbins_style.vcf",
            [(None, "1", 10, 9, 10, "A", "G"), (None, "1", 20, 19, 20, "-", "C,T")],
        ),
        ("variants", "empty_last_sample.vcf", [(None, "1", 100, 99, 100, "T", "A")]),
    ],
)
def test_a_case_has_its_right_rows(con, reader, name, expected):
    assert read(con, reader, CASES / name) == expected


@pytest.mark.parametrize(
    ("line", "expected"),
    [
        # modbam2bed without its counts, with all five, and with another modification among them.
        ("c|9|10|5mC|500|+|9|10|0,0,0|20|80.00", [site("c", 10, 8, 10, "5mC")]),
        ("c|9|10|5mC|0|+|9|10|0,0,0|20|nan", []),
        ("c|9|10|5mC|500|+|9|10|0,0,0|20|80.00|2|8|6|4|0", [site("c", 10, 8, 10, "5mC")]),
        ("c|9|10|5mC|500|+|9|10|0,0,0|20|50.00|2|8|4|0|6", [site("c", 10, 8, 16, "5mC")]),
        # ENCODE, also with gemBS's genotypes.
        ("c|9|10|5mC|20|+|9|10|0,0,0|20|80", [site("c", 10, 16, 20, "5mC")]),
        ("c|9|10|x1|20|+|9|10|0,0,0|20|80|CG|CG|5", [site("c", 10, 16, 20)]),
        ("c|10|+|0|0|CG|CGA\nc|12|-|1|2|CHH|CTT", [site("c", 12, 1, 3, "CHH")]),
        ("c|10|+|CGA|3|4|1\nc|12|-|CAG|1|5|1", [site("c", 10, 3, 4), site("c", 12, 1, 5, "CHG")]),
        ("1.10|1|10|R|3|66.67|33.33", [site("1", 10, 2, 3)]),
        ("chrBase|chr|base|strand|coverage|freqC|freqT", []),
    ],
)
def test_methylation_of_other_programs(rows, line, expected):
    assert rows("methylation", line + "\n") == expected


@pytest.mark.parametrize(
    ("names", "row", "name", "strand"),
    [
        ("chr|start|end|length|pileup|fold_enrichment|name", "1|11|20|10|7|2.5|p", "p", None),
        ("chr|start|end|length|summit|tags|fold_enrichment", "1|11|20|10|7|30|2.5", None, None),
        ('"","seqnames","start","end","width","strand"', '"1","1",11,20,10,"-"', None, "-"),
        ("chr|start|end|length|pileup|name", "1|11|20|10|7|", None, None),
        ("#PeakID|chr|start|end|strand|Normalized Tag Count", "p|1|11|20|+|9.5", None, "+"),
        ("Hugo_Symbol|Chromosome|Start_Position|End_Position", "G|1|11|20", None, None),
    ],
)
def test_a_table_shows_that_it_counts_from_one(rows, names, row, name, strand):
    text = f"# d = 200\n\n{names}\n{row}\n"
    assert rows("bed", text) == [("1", 10, 20, name, None, strand)]
    assert rows("bed", text, one_based=False)[0][1] == 11


def test_a_length_that_fits_a_bed_changes_nothing(rows):
    assert rows("bed", "chr|start|end|length\nc|10|20|10\n")[0][1:3] == (10, 20)


def test_the_peaks_of_macs_are_a_table(con):
    assert con.sql(f"SELECT start FROM '{CASES}/macs_style_peaks.xls'").fetchall() == [(1000,)]


@pytest.mark.parametrize(
    ("alt", "info", "end"),
    [
        ("<DEL>", "SVLEN=-500", 600),
        ("<DUP:TANDEM>", "SVTYPE=DUP;SVLEN=500", 600),
        ("<INV>", "SVLEN=0;END=300", 300),
        ("<DEL>", "END=300;SVLEN=-201", 300),
        ("<CNV>", "END=.;SVLEN=20", 120),
        ("<INS>", "SVLEN=500", 100),
        ("<INS:ME:ALU>", "SVLEN=300;END=100", 100),
        ("<DEL>", "SVLEN=.", 100),
        ("TAAA", "SVLEN=3", 100),
        ("<DEL>,<*>", "SVLEN=10,.;END=900", 110),
    ],
)
def test_where_a_structural_variant_ends(rows, alt, info, end):
    text = f"{VCF}1|100|.|T|{alt}|.|.|{info}|GT|0/1|0/0\n"
    assert [row[4] for row in rows("variants", text)] == [end]
    assert [row[4] for row in rows("genotypes", text)] == [end, end]


def test_the_x_of_old_samtools_is_not_real(rows):
    text = f"{VCF}1|5|.|T|<X>|.|.|.|PL|0|0\n1|6|.|T|A,<X>|.|.|.|PL|0|0\n"
    assert rows("variants", text) == [(None, "1", 6, 5, 6, "T", "A")]


@pytest.mark.parametrize(
    ("calls", "carriers"),
    [("0/1:.|0/1", "ab"), ("0/1:q10;s50|1/1:PASS", "b"), ("0/1:PASS|", "a"), ("|", "")],
)
def test_a_call_counts_unless_its_own_filter_fails(rows, calls, carriers):
    found = rows("variants", f"{VCF}1|5|.|T|A|.|.|.|GT:FT|{calls}\n")
    assert [row[0] for row in found] == list(carriers)


@pytest.mark.parametrize("place", ["13|NA|NA", "||", "NA|-1|-1", "NA|0|0"])
def test_a_mutation_without_a_position_is_left_out(rows, place):
    assert rows("variants", f"{MAF}G|{place}|A|C|s\n") == []


@pytest.mark.parametrize(
    ("reader", "text"),
    [("variants", f"{MAF}G|1|5|5|A|C|s\n"), ("bed", "end;start;chr\n20;10;X\n")],
)
def test_a_header_is_found_below_a_megabyte_of_comments(rows, reader, text):
    expected = rows(reader, text)
    assert len(expected) == 1
    assert rows(reader, "# a remark of some length\n\n" * 40_000 + text) == expected
    assert rows(reader, f"#samples {'s,' * 500_000}\n{text}") == expected


@pytest.mark.parametrize("text", ["pool_1", "+", "3,5,7", "two words", "1a"])
def test_text_in_the_fifth_column_is_no_score(rows, text):
    found = rows("bed", f"c|1|2|n|{text}|-|x\nc|3|4|n|7|+\n", extra=True)
    assert found == [
        ("c", 1, 2, "n", None, "-", {"5": text, "7": "x"}),
        ("c", 3, 4, "n", 7.0, "+", {}),
    ]


@pytest.mark.parametrize("score", ["1,250", "1,250,000", "1,250.5", "1 250", "1e999", "5 reads"])
def test_a_score_that_cannot_be_read_is_not_taken_for_text(rows, score):
    with pytest.raises(duckdb.Error, match="score"):
        rows("bed", f"c|1|2|n|{score}|-\n")


def test_extra_has_the_other_columns_of_a_bed(rows):
    line = "c|1|2|n|5|+|7.5|.|3|40\n"
    named = {"signal": "7.5", "p": None, "q": "3", "summit": "40"}
    assert rows("bed", line, "x.narrowPeak", extra=True)[0][-1] == named
    assert list(rows("bed", line, extra=True)[0][-1]) == ["7", "8", "9", "10"]
    text = 'gc,end,start,chr,name,score,strand,gc,2\n0.4,2,1,c,n,5,+,"a ""b""",z\n'
    assert rows("bed", text, extra=True)[0][-1] == {"gc": "0.4", "8": 'a "b"', "9": "z"}


def test_extra_has_the_info_of_a_vcf_and_comes_last(rows):
    text = f"{VCF}1|5|.|T|A|.|.|DB;AF=0.5,1;AF=2;X=a=b|GT|0/1|1/1\n1|6|.|T|A|.|.|.|GT|0/1|0/0\n"
    info = {"DB": "true", "AF": "0.5,1", "X": "a=b"}
    found = rows("variants", text, extra=True)
    assert [row[-1] for row in found] == [info, info, {}]
    assert found[0][-2].endswith("input")


def test_extra_is_right_across_many_chunks(con, tmp_path):
    path = tmp_path / "x.bed"
    path.write_text("".join(f"c\t{at}\t{at + 1}\tn\t1\t+\t{at:020}\t.\n" for at in range(9000)))
    query = """SELECT count(*) FROM max_density.read_bed(?, extra := true)
               WHERE extra['7']::INT = start AND extra['8'] IS NULL AND cardinality(extra) = 2"""
    assert con.execute(query, [str(path)]).fetchone() == (9000,)


@pytest.mark.parametrize(
    ("reader", "line", "usual", "from_one", "from_zero"),
    [
        ("bedgraph", "c|5|9|1", (5, 9), (4, 9), (5, 9)),
        ("bed", "c|5|9", (5, 9), (4, 9), (5, 9)),
        ("bed", "c|5|5", (5, 5), (4, 5), (5, 5)),
        ("depth", "c|5|1", (5, 4, 5), (5, 4, 5), (6, 5, 6)),
        ("methylation", "c|5|5|50|1|1", (5, 4, 5), (5, 4, 5), (6, 5, 6)),
        ("methylation", "c|5|6|50|1|1", (6, 5, 6), (5, 4, 6), (6, 5, 6)),
        ("methylation", "c|5|+|1|1|CG|CGA", (5, 4, 5), (5, 4, 5), (6, 5, 6)),
    ],
)
def test_one_based_overrules_the_format(rows, reader, line, usual, from_one, from_zero):
    for one_based, expected in [(None, usual), (True, from_one), (False, from_zero)]:
        found = rows(reader, f"{line}\n" * 20, one_based=one_based)
        assert [row[1 : 1 + len(expected)] for row in found] == [expected] * 20


def test_closed_ends_are_noticed_at_an_empty_row_far_down(rows):
    text = "".join(f"c|{at + 1}|{at + 10}|1\n" for at in range(0, 100_000, 10))
    assert len(rows("bedgraph", text)) == 10_000
    with pytest.raises(duckdb.Error, match=r"line 10001.*one_based := true"):
        rows("bedgraph", text + "c|100001|100001|1\n" + text)


@pytest.mark.parametrize(
    ("reader", "text", "cause"),
    [
        ("bed", "c|1|2\n#N/A|3|4\n", "chrom must be a name"),
        ("variants", f"{VCF}#VALUE!|5|.|T|A|.|.|.|GT|0/1|0/1\n", "chrom must be a name"),
        ("bed", 'c|1|2|"a|b"|900|+\n', "score must be a number"),
        ("variants", f'{MAF}"a|b"|12|50|50|A|C|s\n', "a tab in quotes"),
        ("gff", "Total|||5|9||||\n", "no source, type or strand"),
        ("gff", "c|s|CDS|1|9|.|+|ID=a\n", "8 that end in a phase"),
    ],
)
def test_a_row_that_a_spreadsheet_spoilt_is_an_error(rows, reader, text, cause):
    with pytest.raises(duckdb.Error, match=cause):
        rows(reader, text)
