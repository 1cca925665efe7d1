"""A file as people really save it gives the rows of a clean one, and a bad line is an error."""

import re

import duckdb
import pytest
from reading import FIXTURES, clean_text, read, read_bytes

LINE_READERS = [reader for reader in FIXTURES if reader != "fasta"]

SAVED_DIFFERENTLY = {
    "byte-order mark": lambda text: b"\xef\xbb\xbf" + text,
    "CRLF": lambda text: text.replace(b"\n", b"\r\n"),
    "CRLF, then LF": lambda text: text.replace(b"\n", b"\r\n", 2),
    "no last newline": lambda text: text.rstrip(),
    "blank lines": lambda text: b"\n" + text.replace(b"\n", b"\n\n \t\n"),
    "comment": lambda text: b'# a "note\n' + text,
    "stray spaces": lambda text: text.replace(b"\t", b" \t ").replace(b"\n", b" \n"),
    "trailing tabs": lambda text: text.replace(b"\n", b"\t\t\n"),
}


@pytest.mark.parametrize("reader", FIXTURES)
@pytest.mark.parametrize("change", SAVED_DIFFERENTLY)
def test_saved_differently(con, tmp_path, reader, change):
    text = SAVED_DIFFERENTLY[change](clean_text(reader))
    assert read_bytes(con, reader, tmp_path, text) == read(con, reader, FIXTURES[reader])


@pytest.mark.parametrize(
    ("reader", "header"),
    [
        *((reader, b"browser hide all\ntrack name='a b'\ntrack") for reader in LINE_READERS),
        ("bedgraph", b"chrom\tstart\tend\tvalue"),
        ("bedgraph", b"Chr Begin Stop Signal"),
        ("bedgraph", b'"V1" "V2" "V3" "V4"'),
        ("bedgraph", b"CHR\tBP1\tBP2\tP"),
        ("bedgraph", b'"track name=""a b"""\t\t\t\n"# one, two"\t\t\t'),
        ("depth", b"CHROM\tPOS\tsample1.bam"),
        ("bed", b'"chrom"\t"chromStart"\t"chromEnd"\t"name"'),
        ("vcf", b"CHROM\tPOS\tID\tREF\tALT\tQUAL\tFILTER\tINFO"),
        ("gff", b"seqid\tsource\ttype\tstart\tend\tscore\tstrand\tphase\tattributes"),
    ],
)
def test_headers_are_skipped(con, tmp_path, reader, header):
    text = header + b"\n" + clean_text(reader)
    assert read_bytes(con, reader, tmp_path, text) == read(con, reader, FIXTURES[reader])


@pytest.mark.parametrize(
    ("reader", "text", "rows"),
    [
        ("bedgraph", "", []),
        ("bedgraph", "1  5   9 2\n1 9\t10 3", [("1", 5, 9, 2), ("1", 9, 10, 3)]),
        ("bedgraph", "a\t1\t2\t3\r\nb\t1\t2\t3\rc\t1\t2\t3\n", [(c, 1, 2, 3) for c in "abc"]),
        ("bedgraph", "a\t1\t2\t3\n\ufeffb\t1\t2\t3\n", [(c, 1, 2, 3) for c in "ab"]),
        ("bedgraph", "track\t1\t2\t3\ntrack1 1 2 3", [("track", 1, 2, 3), ("track1", 1, 2, 3)]),
        ("bedgraph", "007\t2.5e1\t30.0\t5e-324", [("007", 25, 30, 5e-324)]),
        ("bedgraph", f"c\t{2**62 - 1}\t{2**62}\t1", [("c", 2**62 - 1, 2**62, 1)]),
        *(
            ("bedgraph", f"c\t1\t2\t{missing}\n", [("c", 1, 2, None)])
            for missing in ["NA", "nan", "-nan", "NaN", ".", ""]
        ),
        ("bedgraph", "c 1 2 3\t\t\t", [("c", 1, 2, 3)]),
        ("bedgraph", "contig 7\t1\t2\t3", [("contig 7", 1, 2, 3)]),
        ("bed", "c 1 2\t5\t7", [("c", 1, 2, "5", 7, None)]),
        ("bed", "c 1 2 g\t5\t+", [("c", 1, 2, "g", 5, "+")]),
        (
            "vcf",
            '"##a=b,c"\nc\t1\t.\tA\t"C,T"\t.\t.\t"AC=1,2"',
            [("c", 1, 0, 1, None, "A", "C,T", None, None, "AC=1,2")],
        ),
        (
            "gff",
            'c\ts\tt\t1\t2\t.\t.\t.\tgene_id "g";\t# a note',
            [("c", "s", "t", 0, 2, None, None, "g", 'gene_id "g";')],
        ),
        ("bed", "c 1 1 nan 0 +", [("c", 1, 1, "nan", 0, "+")]),
        ("bed", 'my contig\t1\t2\t"é" #1\t\t-', [("my contig", 1, 2, '"é" #1', None, "-")]),
        ("bed", '"c"\t1\t2\t"a long gene name"\t3\t"+"', [("c", 1, 2, "a long gene name", 3, "+")]),
        ("vcf", "c\t0\t.\tN\t.\t.\t.\t.", [("c", 0, -1, 0, None, "N", None, None, None, None)]),
        (
            "gff",
            "##FASTA\n>c\nAC\nc\ts\tt\t1\t2\t.\t.\t.\t",
            [("c", "s", "t", 0, 2, None, None, None, None)],
        ),
        ("fasta", "", []),
        ("fasta", ";old\n> a\tb  c\nAC GT\n-.*\n>z", [("a", "b  c", "ACGT-.*"), ("z", None, "")]),
    ],
)
def test_rows(con, tmp_path, reader, text, rows):
    assert read_bytes(con, reader, tmp_path, text.encode()) == rows


@pytest.mark.parametrize(
    ("reader", "line", "cause"),
    [
        ("bedgraph", "c\t1\t2", "but found 3"),
        ("bedgraph", "c\t1\t2\t3\t4", "but found more"),
        ("bedgraph", "c,1,2,3", "but found 1"),
        ("bedgraph", "c\tone\ttwo\t3", 'start must be a whole number from 0 to 2^62, not "one"'),
        ("bedgraph", "c\tstart\tend\t3", "start must be a whole number"),
        ("bedgraph", "chrom\tend\tstart\tvalue", "start must be a whole number"),
        ("bedgraph", "c\t\t2\t3", "start must be a whole number"),
        ("bedgraph", "c\t-1\t2\t3", "start must be a whole number"),
        ("bedgraph", "c\t1\t2.5\t3", "end must be a whole number"),
        ("bedgraph", f"c\t1\t{2**62 + 1}\t3", "end must be a whole number"),
        ("bedgraph", "c\t9\t2\t3", "end 2 is before start 9"),
        ("bedgraph", "c\t1\t2\t3,5", 'value must be a number such as 1.5, or NA, not "3,5"'),
        ("bedgraph", "c\t1\t2\t1e999", "too large for a DOUBLE"),
        ("bedgraph", "\t1\t2\t3", "chrom must be a name"),
        ("bedgraph", "\0\0c\t1\t2\t3", "a NUL byte"),
        ("bedgraph", "c\t1\t2\t3\t#N/A\t4", "but found more"),
        ("bedgraph", "Total\t\t\t3", "start must be a whole number"),
        ("bed", "c\t1\t2\tgen\0\0\0", "a NUL byte"),
        ("bed", "# a not\0\0\0", "a NUL byte"),
        ("vcf", "c\t1\t.\tA\tC\t.\t.\t.\tGT\t0/\0\0\0", "a NUL byte"),
        ("depth", "c\t0\t3", "pos is 0, but this format counts from 1"),
        ("bed", "c\t1", "but found 2"),
        ("bed", "c\t1\t2 000", "end must be a whole number"),
        ("bed", "c 1 2 two words", "score must be a number"),
        ("vcf", "c\t1\t.\tA\tC\t.\t.", "but found 7"),
        ("vcf", "c\t1\t.\t.\tC\t.\t.\t.", "ref must be one or more bases"),
        ("vcf", "c\t1\t.\tA\tC\thigh\t.\t.", "qual must be a number"),
        ("gff", "chrX", "but found 1"),
        ("gff", "c\ts\tt\t0\t2\t.\t.\t.\t.", "start is 0, but this format counts from 1"),
        ("gff", "c\ts\tt\t3\t2\t.\t.\t.\t.", "end 2 is before start 3"),
        ("fasta", "AC1GT", "'1' is not a sequence letter"),
        ("fasta", "ACGT>next", "'>' is not a sequence letter"),
        ("fasta", ">", "expected '>' and a name"),
        ("fasta", ">a\rACGT", "not in CR alone"),
    ],
)
@pytest.mark.parametrize(
    "query",
    ["FROM {}", "SELECT count(*) FROM {}", "SELECT chrom FROM {} WHERE chrom = 'elsewhere'"],
)
def test_a_bad_line_fails_every_query(con, tmp_path, reader, line, cause, query):
    path = tmp_path / "bad"
    good = clean_text(reader).split(b"##FASTA")[0]
    path.write_bytes(good + line.encode() + b"\n" + good)
    with pytest.raises(duckdb.InvalidInputException) as error:
        con.execute(query.format(f"max_density.read_{reader}(?)"), [str(path)]).fetchall()
    shown = line.replace("\t", r"\t").replace("\r", r"\r").replace("\0", r"\0")
    for part in (str(path), cause, f'"{shown}"'):
        assert part in str(error.value)


@pytest.mark.parametrize("reader", FIXTURES)
def test_the_wrong_format_is_an_error(con, reader):
    # bedGraph is a kind of BED.
    for other in FIXTURES.keys() - {reader, "bedgraph" if reader == "bed" else reader}:
        with pytest.raises(duckdb.InvalidInputException, match=re.escape(FIXTURES[other].name)):
            read(con, reader, FIXTURES[other])


@pytest.mark.parametrize("reader", FIXTURES)
@pytest.mark.parametrize("encoding", ["utf-16", "utf-16-le", "utf-16-be"])
def test_utf16_is_named(con, tmp_path, reader, encoding):
    with pytest.raises(duckdb.InvalidInputException, match=r"input': the file is .*UTF-16"):
        read_bytes(con, reader, tmp_path, clean_text(reader).decode().encode(encoding))


@pytest.mark.parametrize(("reader", "text"), [("bed", "c\t1\t2\tné\n"), ("fasta", ">né\nA\n")])
def test_latin1_is_an_error(con, tmp_path, reader, text):
    with pytest.raises(duckdb.InvalidInputException, match=r"(?i)utf-8") as error:
        read_bytes(con, reader, tmp_path, text.encode("latin-1"))
    assert str(tmp_path) in str(error.value)


def test_vcf_lines_of_several_megabytes(con, tmp_path):
    info = "X=" + "a" * 3_000_000
    line = f"1\t5\t.\tA\tC\t.\t.\t{info}\tGT" + "\t0/1" * 1_000_000 + "\n"
    rows = read_bytes(con, "vcf", tmp_path, line.encode() * 6)
    assert [row[-1] == info for row in rows] == [True] * 6


@pytest.mark.parametrize("width", [1, 61, 65_535, 300_000])
@pytest.mark.parametrize("newline", ["\n", "\r\n"])
def test_fasta_wrapped_at_any_width(con, tmp_path, width, newline):
    sequence = "ACGTNryacg" * 20_000
    lines = [sequence[start : start + width] for start in range(0, len(sequence), width)]
    text = newline.join([">a", *lines, ">b", *lines])
    rows = read_bytes(con, "fasta", tmp_path, text.encode())
    assert rows == [("a", None, sequence), ("b", None, sequence)]


def test_fasta_with_more_records_than_a_batch(con, tmp_path):
    rows = [(f"r{n}", "odd" if n % 2 else None, "A" * (n % 30)) for n in range(5000)]
    text = "".join(f">{name} {note or ''}\n{bases}\n" for name, note, bases in rows)
    assert read_bytes(con, "fasta", tmp_path, text.encode()) == rows


def test_a_file_split_between_threads_keeps_its_rows_and_order(con, tmp_path):
    path, count = tmp_path / "large", 3_000_000
    endings = ["\r\n", "\n", "\n#\n"]
    path.write_text("".join(f"chr1\t{n}\t{n + 1}\t1{endings[n % 3]}" for n in range(count)))
    con.execute("SET threads = 4")
    con.execute("CREATE TABLE t AS FROM max_density.read_bedgraph(?)", [str(path)])
    in_place = "SELECT count(*), count_if(chrom = 'chr1' AND start = rowid) FROM t"
    assert con.execute(in_place).fetchone() == (count, count)
