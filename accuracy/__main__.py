"""Prints the figures of docs/accuracy.md. Those on real data need the folder `../shared`."""

from bench.inputs import ROOT, connect

from . import cpg, ctcf, h3k36me3, kataegis

SHARED = ROOT.parent / "shared"
ON_REAL_DATA = {
    "Kataegis in tumours": kataegis.report,
    "CpG islands": cpg.report,
    "Narrow peaks": ctcf.report,
    "Broad peaks": h3k36me3.report,
}


def main() -> None:
    con = connect()
    print("## Kataegis, simulated\n", *kataegis.report_simulation(con), sep="\n", flush=True)
    for title, report in ON_REAL_DATA.items():
        has_data = (SHARED / "truth").is_dir()
        lines = report(con, SHARED) if has_data else ["Skipped: no real data in ../shared"]
        print(f"\n## {title}\n", *lines, sep="\n", flush=True)


if __name__ == "__main__":
    main()
