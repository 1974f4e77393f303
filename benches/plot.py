"""Draws jobs proved against time, as SVG, from logs of runs.

A log has one JSON object a line, with `solver`, `suite`, `case`, `status` and `seconds`. Only the jobs that every
solver has run are counted, and of several runs of one job the last. A run with a `fault` proves nothing.
"""

import argparse
import json
import math
from collections.abc import Iterable, Iterator
from html import escape
from pathlib import Path

WIDTH, HEIGHT = 720, 400
LEFT, RIGHT, TOP, BOTTOM = 56, 560, 44, 352
EARLIEST = 0.001
COLOURS = ["#0072b2", "#d55e00", "#009e73", "#cc79a7", "#555555"]

# For each job, the seconds that its proof took, or None.
Runs = dict[tuple[str, str], float | None]


def read(lines: Iterable[str]) -> tuple[dict[str, Runs], float]:
    """Returns each solver's runs, and the longest time that any was given or needed for a proof."""
    solvers: dict[str, Runs] = {}
    latest = 10 * EARLIEST
    for run in map(json.loads, filter(str.strip, lines)):
        proved = run["status"] in ("optimal", "infeasible") and not run.get("fault")
        solvers.setdefault(run["solver"], {})[run["suite"], run["case"]] = run["seconds"] if proved else None
        latest = max(latest, run.get("time_limit", 0), run["seconds"] if proved else 0)
    return solvers, latest


def text(x: float, y: float, words: str, anchor: str = "middle", colour: str = "#222") -> str:
    return f'<text x="{x:.1f}" y="{y:.1f}" text-anchor="{anchor}" fill="{colour}">{escape(words)}</text>'


def draw(solvers: dict[str, Runs], latest: float) -> Iterator[str]:
    jobs = set.intersection(*(set(runs) for runs in solvers.values()))
    if not jobs:
        raise SystemExit("The solvers in these logs have no job in common.")

    def x_of(seconds: float) -> float:
        return LEFT + (RIGHT - LEFT) * math.log(max(seconds / EARLIEST, 1)) / math.log(latest / EARLIEST)

    def y_of(count: int) -> float:
        return BOTTOM - (BOTTOM - TOP) * count / len(jobs)

    yield f'<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 {WIDTH} {HEIGHT}" width="{WIDTH}"'
    yield f' font-family="sans-serif" font-size="13"><rect width="{WIDTH}" height="{HEIGHT}" fill="white"/>'
    yield text(LEFT, TOP - 18, f"Jobs proved within a given time, of {len(jobs)}", "start")
    step = next(s * 10**power for power in range(9) for s in (1, 2, 5) if 9 * s * 10**power > len(jobs))
    for count in range(0, len(jobs) + 1, step):
        yield f'<path d="M{LEFT} {y_of(count):.1f}H{RIGHT}" stroke="#ddd"/>'
        yield text(LEFT - 8, y_of(count) + 4, str(count), "end")
    for power in range(round(math.log10(EARLIEST)), math.floor(math.log10(latest)) + 1):
        yield f'<path d="M{x_of(10**power):.1f} {TOP}V{BOTTOM}" stroke="#ddd"/>'
        yield text(x_of(10**power), BOTTOM + 18, f"{10**power:g}")
    yield text((LEFT + RIGHT) / 2, BOTTOM + 38, "seconds for each job")

    proofs = {name: sorted(s for job in jobs if (s := runs[job]) is not None) for name, runs in solvers.items()}
    label = 0.0
    for index, (name, times) in enumerate(sorted(proofs.items(), key=lambda entry: -len(entry[1]))):
        colour = COLOURS[index % len(COLOURS)]
        heights = {round(x_of(seconds)): y_of(count) for count, seconds in enumerate(times, 1)}
        steps = "".join(f"H{x}V{y:.1f}" for x, y in heights.items())
        start = heights.get(LEFT, BOTTOM)
        yield f'<path d="M{LEFT} {start:.1f}{steps}H{RIGHT}" fill="none" stroke="{colour}" stroke-width="2"/>'
        label = max(y_of(len(times)) + 4, label + 16)
        yield text(RIGHT + 8, label, f"{name}: {len(times)}", "start", colour)
    yield "</svg>"


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("logs", nargs="+", type=Path)
    solvers, latest = read(line for log in parser.parse_args().logs for line in log.read_text().splitlines())
    if not solvers:
        parser.error("the logs hold no run")
    print("\n".join(draw(solvers, latest)))


if __name__ == "__main__":
    main()
