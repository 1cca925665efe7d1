"""Fail unless the vector code of src/ has become NEON in a build for ARM with line tables.

A file has vector code if it calls `vectorised` or compares bytes with the crate `wide`. The line
tables tell, for each instruction, the files through which it was inlined.
"""

import re
import subprocess
import sys
from collections import Counter
from pathlib import Path

# Comparisons, arithmetic and conversions on whole registers. Any copy may use loads and moves.
NEON = re.compile(
    r"^ *([0-9a-f]+):\t(?:f?cm\w+|f?add|f?sub|f?mul|\w*(?:max|min)\w*|and|orr|[su]shll2?|\w*cvt\w*)"
    r"\tv\d+\.(?:16b|8h|4s|2d)",
    re.MULTILINE,
)
VECTOR_CODE = re.compile(r"\bvectorised\(|^use wide::", re.MULTILINE)
SOURCE = re.compile(r"(src/[\w/]+\.rs):\d+")
EXCUSED = {"src/extents/tile.rs": "it multiplies 64-bit integers, which NEON cannot"}


def neon_instructions(library: str) -> Counter[str]:
    """How many came from each file."""
    disassemble = ["aarch64-linux-gnu-objdump", "--disassemble", "--no-show-raw-insn", library]
    addresses = NEON.findall(subprocess.check_output(disassemble, text=True))
    trace = ["aarch64-linux-gnu-addr2line", "--addresses", "--inlines", "--exe", library]
    traces = subprocess.check_output(trace, input="\n".join(addresses), text=True).split("\n0x")
    return Counter(file for places in traces for file in set(SOURCE.findall(places)))


def main() -> None:
    counts = neon_instructions(sys.argv[1])
    sources = sorted(Path("src").rglob("*.rs"))
    files = [str(path) for path in sources if VECTOR_CODE.search(path.read_text())]
    for file in files:
        excuse = f": {EXCUSED[file]}" if file in EXCUSED else ""
        print(f"{counts[file]:6} NEON instructions from {file}{excuse}")
    if not files or not all(counts[file] or file in EXCUSED for file in files):
        sys.exit("Not all vector code uses NEON.")


if __name__ == "__main__":
    main()
