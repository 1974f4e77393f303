"""benches/convert.py, on files in the forms of the public collections."""

import json
import subprocess
import sys

from support import ROOT, Case


class Convert(Case):
    def convert(self, *arguments: str) -> subprocess.CompletedProcess[str]:
        command = [sys.executable, "-B", str(ROOT / "benches/convert.py"), *arguments]
        return subprocess.run(command, cwd=self.folder, capture_output=True, text=True, check=False)

    def solved(self, *arguments: str, code: int = 0) -> tuple[str, float]:
        self.write("job.json", json.loads(self.convert(*arguments).stdout)["job"])
        plan = json.loads(self.rp("solve job.json --json -", code=code)[0])
        return plan["status"], plan["objective"]

    def test_each_question_about_a_json_file(self) -> None:
        items = [
            {"Length": 6, "Height": 4, "Demand": 1, "DemandMax": None, "Value": 9},
            {"Length": 5, "Height": 4, "Demand": 0, "DemandMax": 1, "Value": 7},
        ]
        sheet = {"Length": 10, "Height": 5, "Stock": None, "Cost": 50}
        self.write("a.json", {"Name": "a", "Objects": [sheet], "Items": items})
        self.assertEqual(self.solved("value", "a.json"), ("optimal", 9))
        self.assertEqual(self.solved("value", "a.json", "--rotate"), ("optimal", 16))
        self.assertEqual(self.solved("fill", "a.json"), ("optimal", 14))
        self.assertEqual(self.solved("fit", "a.json", code=1)[0], "infeasible")
        self.assertEqual(self.solved("cost", "a.json"), ("optimal", 2))
        self.assertEqual(self.solved("length", "a.json"), ("optimal", 11))

    def test_csv_files_with_costs_and_with_defects(self) -> None:
        self.write("a_items.csv", "ID,WIDTH,HEIGHT,COPIES\n0,5,4,3\n")
        self.write("a_bins.csv", "ID,WIDTH,HEIGHT,COST\n0,10,4,30\n1,5,4,20\n")
        self.assertEqual(self.solved("cost", "a_items.csv"), ("optimal", 50))
        self.write("a_defects.csv", "ID,BIN,X,Y,WIDTH,HEIGHT\n0,0,8,1,1,1\n")
        self.assertEqual(self.solved("fill", "a_items.csv"), ("optimal", 20))

    def test_a_missing_file_is_named(self) -> None:
        self.write("a_items.csv", "ID,WIDTH,HEIGHT\n0,5,4\n")
        done = self.convert("value", "a_items.csv")
        self.assertEqual((done.returncode, done.stdout), (2, ""))
        self.assertIn("a_bins.csv", done.stderr)
