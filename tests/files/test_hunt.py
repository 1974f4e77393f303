"""benches/hunt: what its jobs cover, and what it calls a cliff."""

import json
import subprocess
import sys

from support import ROOT, RP, Case

sys.path.insert(0, str(ROOT))
from benches.compare.library import Library
from benches.hunt.__main__ import Finding, Hunt
from benches.hunt.generate import FEATURES, generate
from benches.hunt.greedy import greedy_layouts

LIBRARY = RP.with_name("librectplan.so")
# They change no layout.
INERT = {"format", "name", "id", "fields", "banding", "banding_name"}


class Hunting(Case):
    def test_one_round_of_seeds_is_valid_and_uses_every_field(self) -> None:
        jobs = [generate(seed, 1)[1] for seed in range(len(FEATURES))]
        for job in jobs:
            Library(LIBRARY).solve(job | {"options": {"work_limit": 1}})
        every = json.loads((ROOT / "tests/every_field.json").read_text())
        self.assertEqual(set(every) - INERT - {name for job in jobs for name in job}, set())
        for kind in ("sheets", "parts"):
            used = {name for job in jobs for entry in job[kind] for name in entry}
            self.assertEqual({name for entry in every[kind] for name in entry} - INERT - used, set())

    def test_the_greedy_plan_goes_round_a_defect(self) -> None:
        sheet = {"length": 10, "width": 10, "cost": 1, "defects": [{"x": 1, "y": 1, "length": 1, "width": 1}]}
        parts = [{"length": 4, "width": 4, "quantity": 4}]
        job = {"goal": "min_cost", "cuts": "guillotine", "kerf": 1, "sheets": [sheet], "parts": parts}
        hunt = Hunt(Library(LIBRARY), work=2)
        layouts = greedy_layouts(job)
        self.assertEqual([(part["x"], part["y"]) for part in layouts[0]["placements"]], [(0, 2), (5, 0), (5, 5)])
        self.assertEqual(hunt.objective_under(job, layouts), 2)
        self.assertIsNone(hunt.objective_under(job | {"kerf": 2}, layouts))

    def test_a_cliff_is_a_better_rival_or_no_plan(self) -> None:
        finding = Finding(102, {"near": 101.9, "far": 100, "worse": 110})
        self.assertEqual(finding.cliff("min_cost", 0.005), "2.0% behind far")
        self.assertEqual(finding.cliff("max_value", 0.005), "7.3% behind worse")
        self.assertIsNone(finding.cliff("min_cost", 0.03))
        self.assertEqual(Finding(None, {"far": 1}).cliff("min_cost", 0), "no complete plan, but one with far")

    def test_the_command_prints_and_saves_a_cliff(self) -> None:
        arguments = f"--seeds 1 2 --scales 1 --work 1000000 --margin -1 --folder {self.folder} --library {LIBRARY}"
        command = [sys.executable, "-B", "-m", "benches.hunt", *arguments.split()]
        done = subprocess.run(command, cwd=ROOT, capture_output=True, text=True, check=True)
        self.assertRegex(done.stdout, r"\| 1x1 \| 140 \| min_cost.*behind")
        self.assertIn("Placed", self.rp("solve 1x1.json")[0])
