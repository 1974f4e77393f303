"""The Markdown tables of a set of runs. Each row is one suite at one time limit of ours, against the peer's longest."""

import math
import statistics
from collections.abc import Iterable, Iterator
from dataclasses import dataclass

from .jobs import TOLERANCE, shortfall
from .runs import PEER, RECTPLAN, Run

# Added to both times of a speedup, so that the quickest proofs do not count for more than can be measured.
CLOCK_FLOOR = 0.001
NOTHING = "-"


@dataclass(frozen=True)
class Pair:
    ours: Run
    peer: Run | None

    def best_known(self) -> float | None:
        """The better of the suite's value and the peer's."""
        values = [value for value in (self.ours.best, self.peer.objective if self.peer else None) if value is not None]
        return (max if self.ours.goal == "max_value" else min)(values, default=None)

    def gap_to(self, reference: float) -> float:
        """No plan counts as 100%."""
        return 1.0 if self.ours.objective is None else shortfall(self.ours.goal, self.ours.objective, reference)

    def lead(self) -> float:
        """By what fraction our plan is better than the peer's. A job that the peer did not answer is a draw."""
        if self.peer is None or not self.peer.answered:
            return 0.0
        if self.peer.objective is None:
            return float(self.ours.objective is not None)
        return -self.gap_to(self.peer.objective)

    def speedup(self) -> float | None:
        """Only at equal limits, where either has a proof. A job without one counts the whole limit."""
        if self.peer is None or not self.peer.answered or self.peer.time_limit != self.ours.time_limit:
            return None
        ours, peers = (CLOCK_FLOOR + (run.seconds if run.proved else run.time_limit) for run in (self.ours, self.peer))
        return peers / ours if self.ours.proved or self.peer.proved else None


def paired(runs: list[Run]) -> list[list[Pair]]:
    by_limit = sorted(runs, key=lambda run: run.time_limit)
    peers = {(run.suite, run.case): run for run in by_limit if run.solver == PEER and run.status != "unsupported"}
    rows: dict[tuple[str, float], list[Pair]] = {}
    for run in (run for run in runs if run.solver == RECTPLAN):
        rows.setdefault((run.suite, run.time_limit), []).append(Pair(run, peers.get((run.suite, run.case))))
    return list(rows.values())


def mean_percent(fractions: list[float]) -> str:
    return f"{100 * statistics.fmean(fractions):.3f}" if fractions else NOTHING


def heading(pairs: list[Pair]) -> dict[str, str]:
    return {"Suite": f"`{pairs[0].ours.suite}`", "Seconds": f"{pairs[0].ours.time_limit:g}"}


def comparison(pairs: list[Pair]) -> dict[str, str]:
    ours = [pair.ours for pair in pairs]
    peers = [pair.peer for pair in pairs if pair.peer]
    gaps = [pair.gap_to(best) for pair in pairs if (best := pair.best_known()) is not None]
    speedups = [speedup for pair in pairs if (speedup := pair.speedup())]
    against = {
        "Peer's seconds": f"{max((run.time_limit for run in peers), default=0):g}",
        "Peer answered": str(sum(run.answered for run in peers)),
        "Peer proved": str(sum(run.proved for run in peers)),
        "Wins": str(sum(pair.lead() > TOLERANCE for pair in pairs)),
        "Losses": str(sum(pair.lead() < -TOLERANCE for pair in pairs)),
        "Speedup": f"{statistics.geometric_mean(speedups):.1f}" if speedups else NOTHING,
    }
    return {
        **heading(pairs),
        "Jobs": str(len(ours)),
        "Proved": str(sum(run.proved for run in ours)),
        "Within 1 s": str(sum(run.proved and run.seconds <= 1 for run in ours)),
        "At best": f"{sum(gap <= TOLERANCE for gap in gaps)} of {len(gaps)}" if gaps else NOTHING,
        "Gap, %": mean_percent(gaps),
        "From bound, %": mean_percent([pair.gap_to(pair.ours.bound) for pair in pairs if pair.ours.bound is not None]),
        **(against if peers else dict.fromkeys(against, NOTHING)),
    }


def totals(pairs: list[Pair]) -> dict[str, str]:
    """The cost of a whole suite of orders, or its waste where sheets cost their area."""
    areas = [pair.ours.part_area for pair in pairs if pair.ours.part_area is not None]
    is_waste = len(areas) == len(pairs)

    def total(values: list[float | None]) -> str:
        known = [value for value in values if value is not None]
        return f"{math.fsum(known) - is_waste * sum(areas):,.0f}" if len(known) == len(pairs) else NOTHING

    return {
        **heading(pairs),
        "Total": "waste" if is_waste else "cost",
        RECTPLAN: total([pair.ours.objective for pair in pairs]),
        "Our bound": total([pair.ours.bound for pair in pairs]),
        PEER: total([pair.peer.objective if pair.peer else None for pair in pairs]),
        "Best known": total([pair.ours.best for pair in pairs]),
    }


def markdown(rows: list[dict[str, str]]) -> Iterator[str]:
    def line(cells: Iterable[str]) -> str:
        return f"| {' | '.join(cells)} |"

    if rows:
        yield line(rows[0])
        yield "|---|" + "---:|" * (len(rows[0]) - 1)
        yield from (line(row.values()) for row in rows)
        yield ""


def report(runs: list[Run]) -> Iterator[str]:
    rows = paired(runs)
    yield from markdown([comparison(pairs) for pairs in rows])
    yield from markdown([totals(pairs) for pairs in rows if all(pair.ours.goal == "min_cost" for pair in pairs)])
    for pair in (pair for pairs in rows for pair in pairs if pair.lead() < -TOLERANCE):
        yield f"- Loss in {pair.ours.time_limit:g} s on `{pair.ours.suite}` {pair.ours.case}: {-pair.lead():.3%}"
    for run in (run for run in runs if run.fault):
        yield f"- Fault of {run.solver} in {run.time_limit:g} s on `{run.suite}` {run.case}: {run.fault}"
