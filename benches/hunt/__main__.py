"""Generates jobs, and prints those on which a simpler job, one thread or a greedy plan does better than the solver."""

import argparse
import json
import sys
from collections.abc import Iterator
from dataclasses import dataclass, field
from pathlib import Path

from ..compare.check import WrongPlan, objective_of, require
from ..compare.jobs import TOLERANCE, Json, quantity, shortfall
from ..compare.library import Library, Refused
from ..compare.runs import ROOT, Solver, checked_objective
from ..compare.tables import markdown
from .generate import generate
from .greedy import greedy_layouts
from .simpler import versions

# The work limit ends each solve. This only keeps one that counts too little work from going on for ever.
MOST_SECONDS = 120
THREADS = 2


@dataclass
class Finding:
    """What became of one job. A rival is the objective, under the job's own rules and prices, of another plan."""

    objective: float | None = None
    rivals: dict[str, float] = field(default_factory=dict)
    fault: str | None = None

    def cliff(self, goal: str, margin: float) -> str | None:
        if self.fault:
            return f"fault: {self.fault}"
        if self.objective is None:
            return "no complete plan" + (f", but one with {', '.join(self.rivals)}" if self.rivals else "")
        behind = {name: shortfall(goal, self.objective, rival) for name, rival in self.rivals.items()}
        worst_first = sorted(behind.items(), key=lambda entry: -entry[1])
        return "; ".join(f"{by:.1%} behind {name}" for name, by in worst_first if by > margin) or None


class Hunt:
    def __init__(self, library: Library, work: int) -> None:
        self.library = library
        self.solver = Solver.ours(library, MOST_SECONDS)
        self.options = {"threads": THREADS, "work_limit": work}

    def other_layouts(self, job: Json) -> Iterator[tuple[str, list[Json]]]:
        yield "a greedy plan", greedy_layouts(job)
        # It gets as much time, and so a smaller share of the work.
        alone = {"threads": 1, "work_limit": self.options["work_limit"] // THREADS}
        yield "one thread", self.solver.answer(job, alone)["layouts"]
        for name, version in versions(job):
            yield name, self.solver.answer(version, self.options)["layouts"]

    def objective_under(self, job: Json, layouts: list[Json]) -> float | None:
        """None if the layouts are no complete plan of the job."""
        if job["cuts"] == "free":
            layouts = [layout | {"cuts": []} for layout in layouts]
        try:
            # The bound that a finished plan gets is not needed.
            return objective_of(job, self.library.finish(job | {"options": {"work_limit": 1}}, layouts)["layouts"])
        except Refused:
            return None

    def examine(self, job: Json) -> Finding:
        finding = Finding()
        try:
            plan = self.solver.answer(job, self.options)
            finding.objective = checked_objective(job, plan, self.library)
            for name, layouts in self.other_layouts(job):
                if (rival := self.objective_under(job, layouts)) is not None:
                    finding.rivals[name] = rival
                    holds = shortfall(job["goal"], plan.get("bound", rival), rival) <= TOLERANCE
                    require(holds and plan["status"] != "infeasible", f"{name} refutes the proof")
        except (WrongPlan, Refused) as fault:
            finding.fault = str(fault)
        return finding


def main() -> int:
    """The exit status is 1 after a fault: a refusal, a crash, a wrong plan or a false proof."""
    parser = argparse.ArgumentParser(
        prog="python3 -m benches.hunt", description=__doc__, formatter_class=argparse.ArgumentDefaultsHelpFormatter
    )
    parser.add_argument("--seeds", type=int, nargs=2, default=[0, 50], metavar=("FIRST", "END"), help="one job each")
    parser.add_argument("--scales", type=int, nargs="+", default=[1, 10], help="1 is about 140 parts")
    parser.add_argument("--work", type=int, default=1_000_000_000, help="the work_limit of each solve")
    parser.add_argument("--margin", type=float, default=0.005, help="by what fraction a plan may be behind")
    parser.add_argument("--folder", type=Path, default=ROOT / "target/hunt", help="the job of each cliff is saved here")
    parser.add_argument("--library", type=Path, default=ROOT / "target/release/librectplan.so", help="the build to run")
    arguments = parser.parse_args()
    if min(arguments.scales) < 1 or arguments.work < THREADS:
        parser.error(f"a scale must be at least 1, and the work at least {THREADS}")
    try:
        hunt = Hunt(Library(arguments.library), arguments.work)
        arguments.folder.mkdir(parents=True, exist_ok=True)
    except OSError as error:
        parser.exit(2, f"{error}\n")
    findings = []
    rows = []
    for seed in range(*arguments.seeds):
        for scale in arguments.scales:
            features, job = generate(seed, scale)
            findings.append(hunt.examine(job))
            cliff = findings[-1].cliff(job["goal"], arguments.margin)
            name = f"{seed}x{scale}"
            print(f"{name} {' '.join(features)}: {cliff or 'no cliff'}", file=sys.stderr)
            if cliff:
                saved = job | {"options": job.get("options", {}) | hunt.options}
                (arguments.folder / f"{name}.json").write_text(json.dumps(saved))
                parts = sum(map(quantity, job["parts"]))
                rows.append({"Job": name, "Parts": str(parts), "Features": ", ".join(features), "Cliff": cliff})
    compared = sum(len(finding.rivals) for finding in findings)
    print(*markdown(rows), f"{len(rows)} cliffs in {len(findings)} jobs, against {compared} other plans.", sep="\n")
    return int(any(finding.fault for finding in findings))


if __name__ == "__main__":
    sys.exit(main())
