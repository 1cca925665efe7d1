"""Fail unless each vector loop of src/ has become NEON in a build for ARM with line tables.

A vector loop is a call of `vectorised`, or a file that compares bytes with the crate `wide`. The
line tables tell, for each instruction, the calls through which it was inlined.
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
PLACE = re.compile(r"(src/[\w/]+\.rs):(\d+)")


def vector_loops() -> list[str]:
    loops = []
    for path in sorted(Path("src").rglob("*.rs")):
        for number, line in enumerate(path.read_text().splitlines(), start=1):
            if line.startswith("use wide::"):
                loops.append(str(path))
            elif "vectorised(" in line:
                loops.append(f"{path}:{number}")
    return loops


def neon_instructions(library: str) -> Counter[str]:
    """How many came from each file, and from each line."""
    disassemble = ["aarch64-linux-gnu-objdump", "--disassemble", "--no-show-raw-insn", library]
    addresses = NEON.findall(subprocess.check_output(disassemble, text=True))
    trace = ["aarch64-linux-gnu-addr2line", "--inlines", "--exe", library]
    places = PLACE.findall(subprocess.check_output(trace, input="\n".join(addresses), text=True))
    return Counter(place for file, line in places for place in (file, f"{file}:{line}"))


def main() -> None:
    counts = neon_instructions(sys.argv[1])
    loops = vector_loops()
    for loop in loops:
        print(f"{counts[loop]:6} NEON instructions from {loop}")
    if not loops or not all(counts[loop] for loop in loops):
        sys.exit("Not every vector loop uses NEON.")


if __name__ == "__main__":
    main()
