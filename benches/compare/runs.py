"""One run of one solver on one job: its process, the checks of its plan, and its line in the log."""

import json
import math
import subprocess
import sys
from dataclasses import asdict, dataclass
from pathlib import Path

from .check import WrongPlan, objective_of, require
from .jobs import TOLERANCE, Case, Json, area, quantity, shortfall
from .library import Library, Refused

ROOT = Path(__file__).resolve().parents[2]
RECTPLAN = "rectplan"
PEER = "PackingSolver"
# A process is killed after twice its time limit and this many seconds. Until then, a late answer of the peer counts.
GRACE_SECONDS = 10.0
# An answer of ours is late after this multiple of the time limit and these seconds.
LATE_FACTOR = 1.1
LATE_SECONDS = 0.25


@dataclass
class Run:
    suite: str
    case: str
    solver: str
    goal: str
    time_limit: float
    seconds: float
    # That of a plan, or `unsupported` if the solver cannot state the job, or `failed` if it gave no valid plan.
    status: str = "failed"
    objective: float | None = None
    bound: float | None = None
    best: float | None = None
    # Where sheets cost their area, the objective less this is the waste.
    part_area: float | None = None
    fault: str | None = None

    @property
    def proved(self) -> bool:
        return self.status in ("optimal", "infeasible") and not self.fault

    @property
    def answered(self) -> bool:
        return self.status not in ("unsupported", "failed")

    def to_line(self) -> str:
        return json.dumps(asdict(self)) + "\n"


@dataclass(frozen=True)
class Solver:
    name: str
    # Reads a job on standard input, and writes a plan as its last line.
    command: list[str]
    time_limit: float

    @staticmethod
    def ours(library: Library, time_limit: float) -> "Solver":
        command = [sys.executable, "-B", "-m", "benches.compare.library", str(library.path)]
        return Solver(RECTPLAN, command, time_limit)

    @staticmethod
    def peer(python: Path, time_limit: float) -> "Solver":
        return Solver(PEER, [str(python.absolute()), "-B", "-m", "benches.compare.peer"], time_limit)

    def answer(self, job: Json, options: Json) -> Json:
        """Raises WrongPlan if none comes."""
        request = json.dumps(job | {"options": job.get("options", {}) | options | {"time_limit": self.time_limit}})
        patience = 2 * self.time_limit + GRACE_SECONDS
        try:
            done = subprocess.run(
                self.command, input=request, cwd=ROOT, capture_output=True, text=True, timeout=patience, check=False
            )
        except subprocess.TimeoutExpired:
            raise WrongPlan(f"killed after {patience:g} s") from None
        last_words = "".join(done.stderr.strip().splitlines()[-1:])
        require(done.returncode == 0, f"exit status {done.returncode}: {last_words}")
        plan: Json = json.loads(done.stdout.splitlines()[-1])
        return plan

    def run(self, suite: str, case: Case, verifier: Library, options: Json) -> Run:
        job = case.job
        run = Run(suite, case.name, self.name, job["goal"], self.time_limit, self.time_limit, best=case.best)
        if job["goal"] == "min_cost" and not any("cost" in sheet for sheet in job["sheets"]):
            run.part_area = sum(area(part) * quantity(part) for part in job["parts"])
        try:
            plan = self.answer(job, options)
            if plan["status"] != "unsupported":
                run.seconds = plan["seconds"]
                run.objective = checked_objective(job, plan, verifier)
                run.bound = plan.get("bound", run.objective if plan["status"] == "optimal" else None)
            run.status = plan["status"]
        except (WrongPlan, Refused) as fault:
            run.fault = str(fault)
        if self.name == RECTPLAN and run.seconds > LATE_FACTOR * self.time_limit + LATE_SECONDS:
            run.fault = run.fault or f"late, after {run.seconds:.2f} s"
        return run


def checked_objective(job: Json, plan: Json, verifier: Library) -> float | None:
    objective = objective_of(job, plan["layouts"])
    verifier.verify(job, plan["layouts"])
    claims_complete = plan["status"] in ("optimal", "feasible")
    require(claims_complete == (objective is not None), f"the layouts do not bear out the status {plan['status']}")
    if objective is not None:
        stated = plan.get("objective", objective)
        agrees = math.isclose(stated, objective, rel_tol=TOLERANCE, abs_tol=TOLERANCE)
        require(agrees, f"the objective is {objective}, not {stated}")
    return objective


def refute(runs: list[Run]) -> None:
    """Gives a fault to each run whose proof or bound is beaten by a published value or by any checked plan."""
    known: dict[tuple[str, str], list[float]] = {}
    for run in runs:
        known.setdefault((run.suite, run.case), []).extend(v for v in (run.best, run.objective) if v is not None)
    for run in (run for run in runs if not run.fault):
        for value in known[run.suite, run.case]:
            claim = run.objective if run.status == "optimal" else run.bound
            if run.status == "infeasible" or claim is not None and shortfall(run.goal, claim, value) > TOLERANCE:
                run.fault = f"a plan of {value:.12g} refutes its proof"


def read_logs(paths: list[Path]) -> list[Run]:
    """Of several runs of one solver on one job with one time limit, the last counts."""
    latest = {}
    for path in paths:
        for number, line in enumerate(path.read_text().splitlines(), 1):
            try:
                run = Run(**json.loads(line))
            except (TypeError, ValueError) as error:
                raise ValueError(f"{path}, line {number}: not a run: {error}") from None
            latest[run.suite, run.case, run.solver, run.time_limit] = run
    return list(latest.values())
