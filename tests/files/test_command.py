"""The `rp` command, run as a user runs it."""

import datetime
import json
import os
import pty
import random
import resource
import signal
import subprocess
from typing import Any

import openpyxl
import plans
from odf.opendocument import OpenDocumentSpreadsheet
from odf.table import Table, TableCell, TableRow
from odf.text import P
from support import RP, Case

# Two of the parts and a kerf fill the sheet's length exactly.
JOB = {
    "goal": "max_value",
    "kerf": 3.2,
    "sheets": [{"length": 1000, "width": 500}],
    "parts": [{"name": "Half", "length": 498.4, "width": 500, "quantity": 3}],
}
ONE_SHEET = "--sheet 2800x2070 --goal max_value"
ROWS: list[list[Any]] = [["Kitchen"], [], ["Name", "Length", "Width", "Qty"], ["Tür", 716.125, 0.1 + 0.2, 2, "oak"]]
PARTS = [{"name": "Tür", "length": 716.125, "width": 0.3, "quantity": 2}]


class Solve(Case):
    def job_of(self, arguments: str) -> plans.Json:
        job: plans.Json = json.loads(self.rp(f"solve {arguments} --save-job -")[0])
        return job

    def test_a_job_gives_every_file_and_they_can_be_made_again(self) -> None:
        self.write("job.json", JOB)
        forms = ("svg", "html", "dxf", "csv", "offcuts")
        summary, _ = self.rp("solve job.json --json plan.json " + " ".join(f"--{form} a.{form}" for form in forms))
        self.assertRegex(summary, r"Placed 2 of 3 parts on 1 sheet, yield 99.7%(.|\n)*1 × #1 Half(.|\n)*Optimal")
        self.assertIn("the plan has 1 layout", self.rp("draw job.json plan.json --svg - --layout 2", code=2)[1])
        self.assertIn("keeps every rule", self.rp("check job.json plan.json")[0])
        for form in forms:
            self.assertEqual(self.rp(f"draw job.json plan.json --{form} -")[0], self.read(f"a.{form}"))

    def test_a_cut_list_alone_plans_the_whole_order(self) -> None:
        # Four panels and their kerfs fill a sheet exactly, so nine take three sheets, and the doors one of their own.
        self.write("parts.csv", "Name;Länge;Breite;Anzahl;Material\nPanel;1398,4;1033,4;9;MDF\nDoor;716,5;297;5;Oak\n")
        line = "solve parts.csv --sheet 2800x2070 --kerf 3.2 --guillotine"
        summary, notes = self.rp(line)
        self.assertIn('column D "Anzahl": quantity', notes)
        self.assertRegex(
            summary, r"Placed 14 of 14 parts on 4 sheets.*\n  3 × 2800 × 2070, MDF\n  1 × 2800 × 2070, Oak\nOptimal"
        )
        self.rp(f"{line} --json plan.json --save-job job.json")
        plan = json.loads(self.read("plan.json"))
        self.assertTrue(all(layout["cuts"] for layout in plan["layouts"]))
        self.assertEqual([used["sheet_count"] for used in plan["summary"]["by_sheet"]], [3, 1])
        self.rp("check job.json plan.json")
        self.assertIn("not placed: 1 × #1 Panel", self.rp(line.replace("2070", "2070:2"), code=1)[0])

    def test_standard_streams(self) -> None:
        for encoding in ("utf-8", "utf-8-sig", "utf-16"):
            plan, notes = self.rp("solve - --json - --quiet", stdin=json.dumps(JOB).encode(encoding))
            self.assertEqual((json.loads(plan)["objective"], notes), (498400, ""))

    def test_a_cut_list_and_options_make_a_job(self) -> None:
        self.write("parts.csv", 'Name,Length,Width,Qty,Material,Rotate\nA,23 5/8",12",2,Ply,no\nB,1\',6",1,Ply,\n')
        options = "--sheet 8'x4':1 --kerf 1/8 --trim 6.35mm --rotate --goal max_value --seed 7 --time-limit 5"
        parts = [
            plans.part("A", 23.625, 12, 2, rotate=False, material="Ply"),
            plans.part("B", 12, 6, 1, rotate=True, material="Ply"),
        ]
        sheets = [{"length": 96, "width": 48, "quantity": 1, "material": "Ply", "trim": 0.25}]
        wanted = {"goal": "max_value", "unit": "in", "kerf": 0.125, "sheets": sheets, "parts": parts}
        self.assertEqual(self.job_of(f"parts.csv {options}"), wanted | {"options": {"time_limit": 5, "seed": 7}})
        self.assertIn('column D "Qty": quantity', self.rp(f"solve parts.csv {options}")[1])

    def test_the_least_offcut_decides_what_is_kept(self) -> None:
        self.write("job.json", JOB | {"unit": "mm", "parts": [{"length": 700, "width": 500}]})
        offcut = {"x": 703.2, "y": 0, "length": 296.8, "width": 500}
        for least, kept in [("50x29cm", [offcut]), ("50x30cm", [])]:
            plan = json.loads(self.rp(f"solve job.json --min-offcut {least} --json -")[0])
            self.assertEqual(plan["layouts"][0]["offcuts"], kept)

    def test_excel_workbooks(self) -> None:
        book = openpyxl.Workbook()
        book.active.append(["A cover with no list"])
        sheet = book.create_sheet("Parts")
        for row in ROWS:
            sheet.append(row)
        sheet["XFD1048576"] = "stray"
        book.save(self.folder / "book.xlsx")
        self.assertEqual(self.job_of(f"book.xlsx {ONE_SHEET}")["parts"], PARTS)

        stock = book.create_sheet("Stock")
        stock.append(["Length", "Width"])
        stock.append([2500, 1250])
        book.save(self.folder / "book.xlsx")
        self.assertIn('choose one, as in "book.xlsx#Parts"', self.rp(f"solve book.xlsx {ONE_SHEET}", code=2)[1])
        job = self.job_of("book.xlsx#Parts --stock book.xlsx#stock --goal max_value")
        self.assertEqual((job["parts"], job["sheets"]), (PARTS, [{"length": 2500, "width": 1250}]))

        sheet["C4"] = datetime.date(2024, 3, 4)
        book.save(self.folder / "book.xlsx")
        message = self.rp(f"solve book.xlsx#Parts {ONE_SHEET}", code=2)[1]
        self.assertIn('row 4, column C "Width": "(a date)" is not a size', message)

    def test_open_document_workbooks(self) -> None:
        book, table = OpenDocumentSpreadsheet(), Table(name="Parts")
        for values in ROWS:
            table.addElement(row := TableRow())
            for value in values:
                kind = {"valuetype": "string"} if isinstance(value, str) else {"valuetype": "float", "value": value}
                row.addElement(cell := TableCell(**kind))
                cell.addElement(P(text=str(value)))
        book.spreadsheet.addElement(table)
        book.save(self.folder / "book.ods")
        self.assertEqual(self.job_of(f"book.ods {ONE_SHEET}")["parts"], PARTS)

    def test_an_incomplete_plan_is_written_and_says_so(self) -> None:
        self.write("job.json", JOB | {"parts": [{"length": 1200, "width": 10, "min_quantity": 1}]})
        self.assertIn("Incomplete", self.rp("solve job.json --json plan.json --html a.html --svg a.svg", code=1)[0])
        self.assertIn("Parts not placed", self.read("a.html"))
        self.rp("check job.json plan.json", code=1)

    def test_a_wrong_plan_is_named_and_not_drawn(self) -> None:
        plan, _ = self.draw(plans.five_parts(), "svg")
        plan["layouts"][0]["placements"][1]["x"] = 20
        self.write("plan.json", plan)
        self.assertIn("plan.json: layouts[0].placements[", self.rp("check job.json plan.json", code=3)[1])
        self.rp("draw job.json plan.json --svg new.svg", code=3)
        self.assertFalse((self.folder / "new.svg").exists())

    def test_a_failed_run_names_its_cause_and_changes_no_file(self) -> None:
        files = {
            "job.json": json.dumps(JOB),
            "future.json": json.dumps(JOB | {"format": 2}),
            "typo.json": json.dumps(JOB | {"kref": 3}),
            "parts.csv": "Length,Width\n720,560",
            "bad.csv": "Length,Width\n720,\x1b[2J",
            "broken.xlsx": "PK\x03\x04",
            "old.svg": "old",
        }
        for name, text in files.items():
            self.write(name, text)
        failures = [
            ("missing.csv", 2, "missing.csv: No such file"),
            ("typo.json", 2, "typo.json: kref: is not a known field"),
            ("future.json", 4, "future.json: format"),
            ("bad.csv", 2, 'bad.csv: row 2, column B "Width": " [2J" is not a size'),
            ("broken.xlsx", 2, "cannot be opened as a workbook"),
            ("parts.csv", 2, "give --sheet"),
            ("parts.csv --sheet 2800", 2, '--sheet: "2800" is not a length and a width'),
            ("parts.csv --sheet 2800x0", 2, "--sheet"),
            ("parts.csv --sheet 8x4ft", 2, "with --unit"),
            ("job.json --kerf -1", 2, "--kerf"),
            ("job.json --kerf 3,175", 2, "decimals or thousands"),
            ("job.json --time-limit nan", 2, "--time-limit"),
            ("job.json --max-stages 2", 2, "--max-stages: max_stages: applies to guillotine cuts only"),
            ("job.json --min-strip 30", 2, "--min-strip: min_strip: applies to guillotine cuts only"),
            ("job.json --guillotine --no-trimming-cuts", 2, "--no-trimming-cuts: trimming_cuts: false forbids"),
            ("job.json --min-offcut 300", 2, '--min-offcut: "300" is not a length and a width'),
            ("job.json job.json", 2, "is a second job"),
            ("- -", 2, "only once"),
            ("job.json --json ./job.json", 2, "is one of the inputs"),
            ("job.json --html old.svg", 2, "writes there too"),
            ("job.json --json - --csv -", 2, "writes there too"),
            ("job.json --json nowhere/plan.json", 5, "cannot be written"),
        ]
        for arguments, code, cause in failures:
            self.assertIn(cause, self.rp(f"solve {arguments} --svg old.svg", code=code)[1])
            self.assertEqual({path.name: self.read(path.name) for path in self.folder.iterdir()}, files)

    def test_a_full_disk_leaves_the_old_files(self) -> None:
        def limit_files() -> None:
            signal.signal(signal.SIGXFSZ, signal.SIG_IGN)
            resource.setrlimit(resource.RLIMIT_FSIZE, (1000, 1000))

        files = {"job.json": json.dumps(JOB), "a.svg": "old", "a.csv": "old"}
        for name, text in files.items():
            self.write(name, text)
        command = [str(RP), "solve", "job.json", "--csv", "a.csv", "--svg", "a.svg"]
        done = subprocess.run(command, cwd=self.folder, preexec_fn=limit_files, capture_output=True, check=False)
        self.assertEqual(done.returncode, 5, done.stderr)
        self.assertEqual({path.name: self.read(path.name) for path in self.folder.iterdir()}, files)

    def test_a_replaced_file_keeps_its_link_and_its_permissions(self) -> None:
        self.write("job.json", JOB)
        self.write("real.json", "old")
        (self.folder / "real.json").chmod(0o600)
        (self.folder / "link.json").symlink_to("real.json")
        self.rp("solve job.json --json link.json --svg /dev/null")
        self.assertEqual(json.loads(self.read("real.json"))["status"], "optimal")
        self.assertEqual((self.folder / "real.json").stat().st_mode & 0o777, 0o600)

    def test_a_terminal_shows_progress_and_ctrl_c_keeps_the_best_plan(self) -> None:
        size = random.Random(1).uniform
        parts = [{"length": round(size(90, 280), 3), "width": round(size(90, 280), 3)} for _ in range(60)]
        self.write("job.json", {"goal": "max_value", "sheets": [{"length": 1000, "width": 1000}], "parts": parts})
        screen, terminal = pty.openpty()
        self.addCleanup(os.close, screen)
        command = [str(RP), "solve", "job.json", "--time-limit", "600", "--json", "plan.json"]
        with subprocess.Popen(command, cwd=self.folder, stdout=subprocess.PIPE, stderr=terminal) as process:
            os.close(terminal)
            shown = b""
            while b"%" not in shown:
                shown += os.read(screen, 1000)
            process.send_signal(signal.SIGINT)
            summary, _ = process.communicate()
        self.assertRegex(shown.decode(), r"\r[\d.]+ s  best [\d.]+  bound [\d.]+  gap [\d.]+%")
        self.assertEqual((process.returncode, json.loads(self.read("plan.json"))["stopped_by"]), (0, "cancelled"))
        self.assertIn(b"The search was cancelled", summary)
        self.rp("check job.json plan.json")
