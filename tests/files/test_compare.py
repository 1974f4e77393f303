"""benches/compare, on tiny files in the forms of the public collections. A script stands in for the peer."""

import json
import subprocess
import sys
from dataclasses import replace
from unittest import mock

from plans import Json
from support import ROOT, RP, Case

sys.path.insert(0, str(ROOT))
from benches.compare import check, jobs, peer, runs, tables
from benches.compare.library import Library

LIBRARY = RP.with_name("librectplan.so")
SHEET = {"length": 10, "width": 10, "cost": 7}
PINWHEEL = [(0, 0, False), (6, 0, True), (4, 6, False), (0, 4, True)]


def job_with(**fields: object) -> Json:
    part = {"length": 6, "width": 4, "quantity": 4, "rotate": True}
    return {"goal": "min_cost", "sheets": [SHEET], "parts": [part], **fields}


def layout(corners: list[tuple[int, int, bool]], **fields: object) -> Json:
    placements = [
        {"part": 0, "x": x, "y": y, "length": 4 if turned else 6, "width": 6 if turned else 4, "rotated": turned}
        for x, y, turned in corners
    ]
    return {"sheet": 0, "repeat": 1, "placements": placements, **fields}


class Checker(Case):
    def test_each_objective(self) -> None:
        self.assertEqual(check.objective_of(job_with(), [layout(PINWHEEL)]), 7)
        self.assertEqual(check.objective_of(job_with(goal="max_value"), [layout(PINWHEEL[:3])]), 72)
        self.assertEqual(check.objective_of(job_with(goal="min_length"), [layout(PINWHEEL)]), 10)
        self.assertIsNone(check.objective_of(job_with(), [layout(PINWHEEL[:3])]))

    def test_every_price_and_credit(self) -> None:
        job = job_with(layout_cost=100, cycle_cost=10, cut_cost=1, offcut_credit=0.5, sheets=[SHEET | {"book": 2}])
        job["parts"][0] |= {"extra_quantity": 1, "extra_value": 3}
        offcut = {"x": 0, "y": 4, "length": 10, "width": 6}
        layouts = [layout(PINWHEEL[:1], repeat=5, cuts=[{}, {}], offcuts=[offcut])]
        self.assertAlmostEqual(check.objective_of(job, layouts) or 0, 5 * 7 * 0.7 + 100 + 3 * 12 - 3)

    def test_each_fault(self) -> None:
        part = job_with()["parts"][0]
        defect = {"x": 1, "y": 1, "length": 1, "width": 1}
        wrong = {
            "kerf": job_with(kerf=0.000001),
            "trimmed": job_with(sheets=[SHEET | {"trim": {"top": 0.5}}]),
            "defect": job_with(sheets=[SHEET | {"defects": [defect]}]),
            "stock": job_with(sheets=[SHEET | {"quantity": 0}]),
            "material": job_with(sheets=[SHEET | {"material": "oak"}]),
            "turned": job_with(parts=[part | {"rotate": False}]),
            "size": job_with(parts=[part | {"width": 3}]),
            "too often": job_with(parts=[part | {"quantity": 3}]),
            "edge to edge": job_with(cuts="guillotine"),
        }
        for words, job in wrong.items():
            with self.assertRaisesRegex(check.WrongPlan, words):
                check.objective_of(job, [layout(PINWHEEL)])

    def test_stages_count_from_the_first_cut(self) -> None:
        three = [layout([(0, 0, False), (0, 4, False), (6, 0, True)])]
        job = job_with(goal="max_value", cuts="guillotine", max_stages=2)
        self.assertEqual(check.objective_of(job | {"first_cut": "along_width"}, three), 72)
        with self.assertRaisesRegex(check.WrongPlan, "stages"):
            check.objective_of(job | {"first_cut": "along_length"}, three)


class Judging(Case):
    def peer_that(self, script: str, job: Json) -> runs.Run:
        solver = runs.Solver(runs.PEER, [sys.executable, "-c", script], 0.01)
        return solver.run("suite", jobs.Case("job", None, job), Library(LIBRARY), {})

    def test_a_wrong_answer_is_a_fault_and_has_no_objective(self) -> None:
        plan = {"status": "optimal", "seconds": 0, "layouts": [layout(PINWHEEL)]}
        self.assertEqual(self.peer_that(f"print({json.dumps(plan)!r})", job_with()).objective, 7)
        narrow = job_with(goal="max_value", cuts="guillotine", min_waste=3)
        for words, job, change in [
            ("objective is 7", job_with(), {"objective": 6}),
            ("status optimal", job_with(), {"layouts": []}),
            ("layouts[0]", narrow, {"layouts": [layout([(1, 0, False)])]}),
        ]:
            run = self.peer_that(f"print({json.dumps(plan | change)!r})", job)
            self.assertIn(words, run.fault or "")
            self.assertEqual((run.status, run.objective), ("failed", None))

    def test_a_crash_and_a_hang_are_faults(self) -> None:
        self.assertEqual(self.peer_that("exit('no luck')", job_with()).fault, "exit status 1: no luck")
        with mock.patch.object(runs, "GRACE_SECONDS", 0.1):
            self.assertIn("killed", self.peer_that("import time; time.sleep(60)", job_with()).fault or "")

    def test_the_peer_is_not_given_a_rule_that_it_would_ignore(self) -> None:
        with self.assertRaisesRegex(peer.Unsupported, "book, min_waste"):
            peer.refuse_unknown_rules(job_with(min_waste=2, sheets=[SHEET | {"book": 2}]))

    def test_the_table_counts_wins_losses_and_only_true_proofs(self) -> None:
        ours = runs.Run("s", "", runs.RECTPLAN, "min_cost", 1, 0.009, "optimal", objective=10, bound=10)
        theirs = replace(ours, solver=runs.PEER, seconds=0.099)
        logged = [
            replace(ours, case="draw"),
            replace(theirs, case="draw"),
            replace(ours, case="win", seconds=0.099),
            replace(theirs, case="win", objective=11, bound=11),
            replace(ours, case="loss", status="feasible", objective=13),
            replace(theirs, case="loss", status="feasible"),
        ]
        runs.refute(logged)
        lines = list(tables.report(logged))
        self.assertEqual(lines[2], "| `s` | 1 | 3 | 2 | 2 | 2 of 3 | 6.970 | 10.000 | 1 | 3 | 1 | 1 | 1 | 10.0 |")
        self.assertEqual(lines[6], "| `s` | 1 | cost | 33 | 30 | 31 | - |")
        self.assertIn("loss: 30.000%", lines[-2])
        self.assertIn("win: a plan of 10 refutes", lines[-1])


class Command(Case):
    def compare(self, arguments: str, code: int = 0) -> str:
        words = arguments.replace("HERE", str(self.folder)).split()
        command = [sys.executable, "-B", "-m", "benches.compare", *words]
        done = subprocess.run(command, cwd=ROOT, capture_output=True, text=True, check=False)
        self.assertEqual(done.returncode, code, done.stderr)
        return done.stdout if code < 2 else done.stderr

    def run_ours(self, suites: str, code: int = 0) -> str:
        return self.compare(f"run {suites} --folder HERE --peer-time 0 --log HERE/log --library {LIBRARY}", code)

    def write_narrow_saw(self, record: int) -> None:
        data = "packingsolver/data/rectangle"
        (self.folder / data / "long2020").mkdir(parents=True)
        paths = [f"long2020/Instance_{number}.txt" for number in range(1, 26)]
        self.write(f"{data}/data_long2020.csv", f",{record}\n".join(["Path,Best known solution value\n-", *paths, ""]))
        for path in paths:
            self.write(f"{data}/{path}_items.csv", "ID,WIDTH,HEIGHT,COPIES\n0,5,2,7\n")
            self.write(f"{data}/{path}_bins.csv", "ID,WIDTH,HEIGHT\n0,10,6\n")
            self.write(f"{data}/{path}_parameters.csv", "NAME,VALUE\nmax1cut,5\n")
        self.compare("build narrow-saw --collections HERE --folder HERE")

    def test_from_the_files_to_the_table_and_the_plot(self) -> None:
        self.write_narrow_saw(record=2)
        table = self.run_ours("narrow-saw --only Instance_2")
        self.assertIn("| `narrow-saw` | 1 | 3 | 3 | 3 | 3 of 3 | 0.000 |", table)
        self.assertEqual(self.compare("tables HERE/log"), table)
        self.assertIn("rectplan: 3", self.compare("plot HERE/log"))

    def test_a_record_that_beats_our_bound_fails_the_run(self) -> None:
        self.write_narrow_saw(record=1)
        self.assertIn("refutes its proof", self.run_ours("narrow-saw --only Instance_25", code=1))

    def test_our_own_suites_need_no_collection(self) -> None:
        self.compare("build reports rules lots cliffs --folder HERE")
        self.assertIn("| `reports` | 1 | 2 | 2 | 2 | 2 of 2 |", self.run_ours("reports --only kerf"))

    def test_what_is_missing_is_named(self) -> None:
        self.assertIn("CJCM/json/1.json", self.compare("build fits --collections HERE --folder HERE", code=2))
        self.assertIn("no suite fist", self.compare("build fist --folder HERE", code=2))
        self.write("broken.jsonl", '{"name": "no job"}')
        self.assertIn("broken.jsonl, line 1", self.run_ours("broken", code=2))
