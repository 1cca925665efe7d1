"""Prints the figures of docs/accuracy.md. Those on real data need the folder `../shared`."""

import argparse
from collections.abc import Iterable

from bench.inputs import ROOT, connect

from . import agreement, cpg, ctcf, h3k36me3, kataegis, labels, random_reads

SHARED = ROOT.parent / "shared"
SIMULATED = {
    "Peaks in random reads": random_reads.report,
    "Kataegis, simulated": kataegis.report_simulation,
}
ON_REAL_DATA = {
    "Peaks on CTCF motifs": ctcf.report,
    "Peaks on labelled histone marks": labels.report,
    "Peaks shared with MACS": agreement.report,
    "Peaks above a chosen level": h3k36me3.report,
    "Kataegis in tumours": kataegis.report,
    "CpG islands": cpg.report,
}


def report(title: str) -> Iterable[str]:
    if title in SIMULATED:
        return SIMULATED[title](connect())
    if not (SHARED / "truth").is_dir():
        return ["Skipped: no real data in ../shared"]
    return ON_REAL_DATA[title](connect(), SHARED)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument(
        "words", nargs="*", help="run only the parts whose title holds one of these"
    )
    words = parser.parse_args().words
    for title in [*SIMULATED, *ON_REAL_DATA]:
        if not words or any(word in title for word in words):
            print(f"## {title}\n", *report(title), "", sep="\n", flush=True)


if __name__ == "__main__":
    main()
