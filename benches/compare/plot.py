"""Draws jobs proved against time, as SVG. Only jobs that every solver has run count, each with its longest limit."""

import math
from collections.abc import Iterator
from html import escape

from .runs import Run

WIDTH, HEIGHT = 720, 400
LEFT, RIGHT, TOP, BOTTOM = 56, 560, 44, 352
EARLIEST = 0.001
COLOURS = ["#0072b2", "#d55e00", "#009e73", "#cc79a7", "#555555"]

# For each job, the seconds that its proof took, or None.
Proofs = dict[tuple[str, str], float | None]


def text(x: float, y: float, words: str, anchor: str = "middle", colour: str = "#222") -> str:
    return f'<text x="{x:.1f}" y="{y:.1f}" text-anchor="{anchor}" fill="{colour}">{escape(words)}</text>'


def draw(logged: list[Run]) -> Iterator[str]:
    solvers: dict[str, Proofs] = {}
    latest = 10 * EARLIEST
    for run in sorted(logged, key=lambda run: run.time_limit):
        solvers.setdefault(run.solver, {})[run.suite, run.case] = run.seconds if run.proved else None
        latest = max(latest, run.time_limit, run.seconds if run.proved else 0)
    jobs = {job for runs in solvers.values() for job in runs if all(job in others for others in solvers.values())}
    if not jobs:
        raise ValueError("the solvers in these logs have no job in common")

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
