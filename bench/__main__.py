"""Runs the benchmark and prints each figure beside its target, as a Markdown table.

A wrong answer ends it with an error. A missed target does not, since times depend on the machine.
"""

import argparse
from pathlib import Path
from statistics import median

from . import chart
from .cases import Cases
from .cores import CppPackage
from .inputs import ROOT
from .meter import Run, take_turns
from .targets import Target


def report(name: str, target: Target, verified: set[Run]) -> list[float]:
    """Prints the target's row, and returns the seconds of each of its runs."""
    rounds = take_turns(target.runs, verified, ROOT / "build")
    figure = median(target.figure(*costs) for costs in rounds)
    seconds = [median(cost.seconds for cost in costs) for costs in zip(*rounds, strict=True)]
    times = " and ".join(f"{each * 1e3:,.1f}" for each in seconds)
    result = f"{figure:.2f} {target.unit}"
    verdict = f"{target.limit} {target.verdict(figure)}"
    print(f"| {name:<52} | {times:>22} | {result:>21} | {verdict:<20} |", flush=True)
    return seconds


def main() -> None:
    parser = argparse.ArgumentParser(prog="make bench BENCH='...'", description=__doc__)
    parser.add_argument("words", nargs="*", help="run only the cases whose name holds one of these")
    parser.add_argument("--scale", type=float, default=1, help="of every input, from 0.01 up")
    parser.add_argument("--passes", type=int, default=1, help="how often to run it all")
    parser.add_argument("--list", action="store_true", help="print the cases' names and stop")
    args = parser.parse_args()

    targets = {
        name: target
        for name, target in Cases(args.scale).all().items()
        if not args.words or any(word in name for word in args.words)
    }
    if not targets:
        parser.error("no case has such a name; see --list")
    if args.list:
        print(*targets, sep="\n")
        return

    verified: set[Run] = set()
    races = {}
    for _ in range(max(1, args.passes)):
        print(f"\n| {'Case':<52} | {'Time (ms)':>22} | {'Result':>21} | {'Target':<20} |")
        print("|---|--:|--:|---|")
        for name, target in targets.items():
            seconds = report(name, target, verified)
            if isinstance(rival := target.runs[-1], CppPackage):
                ours, theirs = (each * 1e9 / rival.track.rows for each in seconds)
                races[name.partition(": ")[2]] = (ours, theirs)
    if races:
        is_whole = args.scale == 1 and all(
            name in targets for name in Cases(1).all() if name.startswith("cpp")
        )
        path = Path("docs" if is_whole else "build", "performance.png")
        chart.draw(races, ROOT / path)
        print(f"\nChart: {path}")


if __name__ == "__main__":
    main()
