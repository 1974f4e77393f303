"""Builds suites of jobs from the public collections, runs rectplan and PackingSolver on them, and prints the tables."""

import argparse
import math
import sys
from pathlib import Path

from . import plot, tables
from .jobs import read_suite, suite_name, write_suite
from .library import Library
from .runs import RECTPLAN, ROOT, Run, Solver, read_logs, refute
from .sources import Collections
from .suites import SUITES


def seconds(text: str) -> float:
    if not 0 <= float(text) < math.inf:
        raise ValueError(text)
    return float(text)


def command_line() -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(prog="python3 -m benches.compare", description=__doc__)
    commands = parser.add_subparsers(required=True, dest="command")

    def command(name: str, purpose: str) -> argparse.ArgumentParser:
        return commands.add_parser(name, help=purpose, formatter_class=argparse.ArgumentDefaultsHelpFormatter)

    build = command("build", "write suites as files of JSON lines")
    build.add_argument("--collections", type=Path, default=Path(), help="the folder that holds the three clones")
    run = command("run", "solve the suites, check the plans and print the tables")
    for each in (build, run):
        each.add_argument("suites", nargs="*", help="names; none means all")
        each.add_argument("--folder", type=Path, default=ROOT / "target/suites", help="where the suites are")
    run.add_argument("--time", type=seconds, default=1.0, help="our seconds for each job; 0 leaves rectplan out")
    run.add_argument("--peer-time", type=seconds, default=10.0, help="the peer's; 0 leaves it out")
    run.add_argument("--only", default="", help="only jobs with this text in their name")
    run.add_argument("--threads", type=int, default=0, help="ours; 0 is one for each core")
    run.add_argument("--seed", type=int, default=0, help="ours")
    run.add_argument("--method", default="auto", help="ours")
    run.add_argument("--library", type=Path, default=ROOT / "target/release/librectplan.so", help="the build to run")
    run.add_argument("--peer-python", type=Path, default=ROOT / "target/tools/peer/bin/python", help="has the peer")
    run.add_argument("--log", type=Path, default=ROOT / "target/runs.jsonl", help="each run is appended here")
    for name, purpose in {
        "tables": "print the tables of logs",
        "plot": "draw their proofs against time, as SVG",
    }.items():
        reader = command(name, purpose)
        reader.add_argument("logs", nargs="+", type=Path)
        reader.add_argument("--suites", nargs="+", help="only these")
    return parser


def build(arguments: argparse.Namespace) -> None:
    for name in arguments.suites:
        if name not in SUITES:
            raise ValueError(f"there is no suite {name}, only {', '.join(SUITES)}")
    arguments.folder.mkdir(parents=True, exist_ok=True)
    for name in arguments.suites or SUITES:
        try:
            cases = list(SUITES[name](Collections(arguments.collections)))
        except (OSError, LookupError, TypeError, ValueError) as error:
            raise ValueError(f"cannot build {name}: {type(error).__name__}: {error}") from None
        write_suite(arguments.folder / f"{name}.jsonl", cases)


def run(arguments: argparse.Namespace) -> list[Run]:
    files = [arguments.folder / f"{name}.jsonl" for name in arguments.suites]
    files = files or sorted(arguments.folder.glob("*.jsonl"))
    cases = [(suite_name(file), case) for file in files for case in read_suite(file) if arguments.only in case.name]
    if not cases:
        raise ValueError(f"no such jobs in {arguments.folder}")
    if arguments.peer_time and not arguments.peer_python.exists():
        raise ValueError(f"{arguments.peer_python} is missing: run `tools/need peer`, or give --peer-time 0")
    library = Library(arguments.library)
    solvers = [Solver.ours(library, arguments.time), Solver.peer(arguments.peer_python, arguments.peer_time)]
    options = {"threads": arguments.threads, "seed": arguments.seed, "method": arguments.method}
    runs = []
    with arguments.log.open("a", buffering=1) as log:
        for suite, case in cases:
            for solver in (solver for solver in solvers if solver.time_limit):
                done = solver.run(suite, case, library, options)
                log.write(done.to_line())
                runs.append(done)
                outcome = done.fault or f"{done.status} {done.objective} in {done.seconds:.3f} s"
                print(f"{suite} {case.name}, {solver.name}: {outcome}", file=sys.stderr)
    return runs


def main() -> int:
    """The exit status is 1 after a fault of rectplan, and 2 if the command could not be carried out."""
    parser = command_line()
    arguments = parser.parse_args()
    try:
        if arguments.command == "build":
            build(arguments)
            return 0
        runs = run(arguments) if arguments.command == "run" else read_logs(arguments.logs)
        runs = [run for run in runs if not arguments.suites or run.suite in arguments.suites]
        refute(runs)
        print("\n".join(plot.draw(runs) if arguments.command == "plot" else tables.report(runs)))
    except (OSError, ValueError) as error:
        parser.exit(2, f"{error}\n")
    return int(any(run.fault for run in runs if run.solver == RECTPLAN))


if __name__ == "__main__":
    sys.exit(main())
