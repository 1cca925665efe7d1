"""Runs the benchmark and prints its runs and its targets as Markdown tables.

A wrong answer ends it with an error. A missed target does not, since times depend on the machine.
"""

import argparse
import multiprocessing
from concurrent.futures import ProcessPoolExecutor
from operator import attrgetter
from pathlib import Path
from tempfile import TemporaryDirectory

from . import chart
from .cases import Cases
from .inputs import ROOT
from .meter import Cost
from .runs import CppPackage, Run
from .targets import Target
from .verify import WrongAnswerError


def execute_alone(run: Run, folder: str) -> Cost:
    """In a new process, so that no run inherits another's heap."""
    spawn = multiprocessing.get_context("spawn")
    with ProcessPoolExecutor(1, spawn) as process, TemporaryDirectory(dir=folder) as scratch:
        try:
            return process.submit(run.execute, Path(scratch)).result()
        except WrongAnswerError as error:
            raise SystemExit(f"WRONG ANSWER from {run.label}: {error}") from None


def execute_all(targets: dict[str, Target]) -> dict[Run, Cost]:
    print(f"\n| {'Run':<84} | Time (ms) | Peak memory added (MB) |\n|---|--:|--:|")
    costs = {}
    with TemporaryDirectory(dir=ROOT / "build") as folder:
        for run in dict.fromkeys(run for target in targets.values() for run in target.runs):
            cost = costs[run] = execute_alone(run, folder)
            memory = "" if cost.added_bytes is None else f"{cost.added_bytes / 1e6:,.0f}"
            print(f"| {run.label:<84} | {cost.seconds * 1e3:>9,.1f} | {memory:>22} |", flush=True)
    return costs


def print_verdicts(targets: dict[str, Target], costs: dict[Run, Cost]) -> None:
    print(f"\n| {'Case':<46} | {'Result':<22} | {'Target':<12} |        |\n|---|---|---|---|")
    for name, target in targets.items():
        figure = target.figure(*(costs[run] for run in target.runs))
        result = f"{figure:>7.2f} {target.unit}"
        print(f"| {name:<46} | {result:<22} | {target.limit:<12} | {target.verdict(figure):<6} |")


def races_with_cpp(
    targets: dict[str, Target], costs: dict[Run, Cost]
) -> dict[str, tuple[float, float]]:
    races = {}
    for name, target in targets.items():
        match target.runs:
            case (ours, CppPackage(track=track) as rival):
                nanoseconds = [costs[run].seconds * 1e9 / track.rows for run in (ours, rival)]
                races[name.partition(": ")[2]] = (nanoseconds[0], nanoseconds[1])
    return races


def main() -> None:
    parser = argparse.ArgumentParser(prog="make bench BENCH='...'", description=__doc__)
    parser.add_argument("words", nargs="*", help="run only the cases whose name holds one of these")
    parser.add_argument("--scale", type=float, default=1, help="of every input, from 0.01 up")
    parser.add_argument("--passes", type=int, default=1, help="each run counts at its fastest")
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
    passes = [execute_all(targets) for _ in range(max(1, args.passes))]
    costs = {
        run: min((each[run] for each in passes), key=attrgetter("seconds")) for run in passes[0]
    }
    print_verdicts(targets, costs)
    if races := races_with_cpp(targets, costs):
        is_whole = args.scale == 1 and not args.words
        path = Path("docs" if is_whole else "build", "performance.png")
        chart.draw(races, ROOT / path)
        print(f"\nChart: {path}")


if __name__ == "__main__":
    main()
