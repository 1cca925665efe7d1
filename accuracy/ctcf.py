"""`peaks` against MACS's callpeak, by how many of the best peaks hold a CTCF motif."""

from collections.abc import Iterator
from pathlib import Path

from duckdb import DuckDBPyConnection

TOPS = (100, 250, 500, 730)
# Both of our calls read the pile-up that MACS made.
CALLS = {
    "MACS callpeak, with the control": """
        SELECT column1 AS start, column2 AS "end", column7 AS score FROM macs""",
    "`peaks`, without the control": """
        FROM max_density.peaks('treatment', start, "end", value, 4, min_score := 100)""",
    "`peaks`, on treatment less twice the control": """
        WITH layers AS (
            FROM treatment UNION ALL SELECT chrom, start, "end", -2 * value FROM control
        ),
        excess AS (FROM max_density.pileup('layers', start, "end", value))
        FROM max_density.peaks('excess', start, "end", value, 2, min_score := 100)""",
}


def report(con: DuckDBPyConnection, shared: Path) -> Iterator[str]:
    for table, reader, file in [
        ("treatment", "max_density.read_bedgraph", "macs_callpeak_treat_pileup.bdg.gz"),
        ("control", "max_density.read_bedgraph", "macs_callpeak_control_lambda.bdg.gz"),
        ("macs", "read_csv", "macs_callpeak.narrowPeak.gz"),
        ("motifs", "read_csv", "hg19_chr22_ctcf_motifs.tsv"),
    ]:
        path = str(shared / "truth/peaks" / file)
        con.execute(f"CREATE OR REPLACE TABLE {table} AS FROM {reader}(?)", [path])
    yield f"| Caller | Peaks | Median width | {' | '.join(f'Top {top}' for top in TOPS)} |"
    yield "|---|--:|--:|" + "--:|" * len(TOPS)
    for name, call in CALLS.items():
        rows = con.sql(f"""
            SELECT p.end - p.start, EXISTS (
                FROM motifs m WHERE (m.start + m.end) // 2 BETWEEN p.start AND p.end - 1
            )
            FROM ({call}) p ORDER BY score DESC, p.start""").fetchall()
        widths, hold_a_motif = zip(*rows, strict=True)
        counts = " | ".join(str(sum(hold_a_motif[:top])) for top in TOPS)
        yield f"| {name} | {len(rows)} | {sorted(widths)[len(rows) // 2]} | {counts} |"
