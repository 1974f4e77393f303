"""The HTML report: what it says, and how Chromium prints it."""

import os
import re
import shutil
import subprocess
from html.parser import HTMLParser

import plans
from pypdf import PdfReader
from support import ROOT, Case


class Page(HTMLParser):
    """The tags, the addresses, the text and the table rows of a page."""

    def __init__(self, html: str) -> None:
        super().__init__()
        self.tags: set[str] = set()
        self.addresses: list[str] = []
        self.rows: list[list[str]] = []
        self.text = ""
        self.in_cell = False
        self.feed(html)

    def handle_starttag(self, tag: str, attrs: list[tuple[str, str | None]]) -> None:
        self.tags.add(tag)
        self.addresses += [value or "" for name, value in attrs if name in ("href", "src")]
        if tag == "tr":
            self.rows.append([])
        if tag == "td":
            self.rows[-1].append("")
            self.in_cell = True

    def handle_endtag(self, tag: str) -> None:
        self.in_cell &= tag != "td"

    def handle_data(self, data: str) -> None:
        self.text += data
        if self.in_cell:
            self.rows[-1][-1] += data


class Report(Case):
    def test_the_figures_of_a_small_plan(self) -> None:
        page = Page(self.draw(plans.five_parts(), "html")[1])
        # 2 x 720 x 560 and 3 x 562.5 x 538 of 2800 x 2070, and two edges of 720.
        self.assertIn(["Sheet 1", "", "2800 × 2070 mm", "1", "5.8 m²", "5", "29.6%"], page.rows)
        self.assertIn(["2 mm thick", "1.44 m"], page.rows)
        # The bound is 0.9 of the objective, so the plan is up to a ninth worse, rounded up.
        self.assertIn("Within 11.12%", page.text)
        sequence = [
            ["4", "↕trim", "", "2790", ""],
            ["5", "↔1", "560", "570", ""],
            ["6", "↕2", "720", "730", "#1"],
            ["7", "↕2", "720", "1453.2", "#1"],
            ["8", "↕2", "562.5", "2018.9", ""],
            ["9", "↔3", "538", "548", "#2"],
        ]
        for row in sequence:
            self.assertIn(row, page.rows)

    def test_it_explains_the_cost_of_layouts_and_the_rest_of_a_roll(self) -> None:
        for name, words in [
            ("min_cost-guillotine", "Setting up 3 layouts at 2.50 each adds 7.50."),
            ("min_length-guillotine", "Offcut 1.1, left on the roll"),
        ]:
            for kind in ("job", "plan"):
                self.write(f"{kind}.json", (ROOT / f"tests/format1/{name}.{kind}.json").read_text())
            self.assertIn(words, Page(self.rp("draw job.json plan.json --html -")[0]).text)

    def test_repeats_count_in_the_totals_and_the_labels(self) -> None:
        sheets = [{"length": 1000, "width": 500, "cost": 12.5}]
        for copies, labels in [(40, 40), (1_000_000, 1)]:
            job = plans.saw_job(sheets, [plans.part("Half", 498.4, 500, 2, banding={"left": 1})])
            plan = plans.plan_for(job)
            job["parts"][0]["quantity"] = copies
            plan["layouts"][0]["repeat"] = copies // 2
            self.write("job.json", job)
            self.write("plan.json", plan | {"objective": 6.25 * copies})
            html = self.rp("draw job.json plan.json --html -")[0]
            bought = [str(copies // 2), f"{copies // 4} m²", str(copies), "99.7%", f"{6.25 * copies:.2f}"]
            self.assertIn(["Sheet 1", "", "1000 × 500 mm", *bought], Page(html).rows)
            self.assertIn(["1 mm thick", f"{copies // 2} m"], Page(html).rows)
            self.assertEqual(html.count('<div class="label left">'), labels)

    def test_the_sections_come_in_order_and_need_no_other_file(self) -> None:
        plan, html = self.draw(plans.kitchen(), "html")
        count = len(plan["layouts"])
        layouts = [f"Layout {n + 1} of {count}" for n in range(count)]
        headings = ["Cutting plan", *layouts, "Offcuts to keep", "Parts not placed", "Labels"]
        self.assertEqual(re.findall("<h1>([^<:]*)", html), headings)
        page = Page(html)
        self.assertIn(["#8", "Worktop", "Oak 19", "3100 × 600", "1 of 1", plan["unplaced"][0]["reason"]], page.rows)
        for address in page.addresses:
            self.assertIn(f'id="{address.removeprefix("#")}"', html)
        self.assertEqual(set(re.findall(r"url\((.)", html)), {"#"})

    def test_names_stay_text(self) -> None:
        html = self.draw(plans.awkward_names(), "html")[1]
        page = Page(html)
        self.assertNotIn("script", page.tags)
        self.assertNotIn("<b>bold", html)
        for name in [*plans.AWKWARD_NAMES[:2], "two lines", "\u2068درب کابینت\u2069", "]]> --> </svg>"]:
            self.assertIn(name, [row[1] for row in page.rows if row])

    def printed(self, job: plans.Json, paper: str) -> tuple[plans.Json, list[str]]:
        plan, html = self.draw(job, "html")
        self.write("out.html", html.replace("size: landscape", f"size: {paper} landscape"))
        browser = os.environ.get("CHROMIUM") or shutil.which("chromium") or "chromium"
        flags = ["--headless", "--disable-gpu", "--no-first-run", "--disable-background-networking", "--disable-sync"]
        flags += ["--disable-component-update", "--no-pdf-header-footer", f"--user-data-dir={self.folder / 'profile'}"]
        flags.append("--disable-pdf-tagging")  # It only makes the test slower.
        if hasattr(os, "geteuid") and os.geteuid() == 0:
            flags.append("--no-sandbox")
        command = [browser, *flags, "--print-to-pdf=out.pdf", (self.folder / "out.html").as_uri()]
        subprocess.run(command, cwd=self.folder, check=True, capture_output=True, timeout=600)
        pages = PdfReader(self.folder / "out.pdf").pages
        return plan, [" ".join(page.extract_text().split()) for page in pages]

    def test_each_layout_prints_on_one_sheet_of_paper(self) -> None:
        for job, paper in [(plans.five_parts(), "letter"), (plans.kitchen(), "A4"), (plans.many_parts(500, 4), "A4")]:
            plan, pages = self.printed(job, paper)
            count = len(plan["layouts"])
            first = next(n for n, page in enumerate(pages) if f"Layout 1 of {count}" in page)
            for number, page in enumerate(pages[first : first + count], 1):
                for heading in (f"Layout {number} of {count}", f"Parts of layout {number}", f"Cuts of layout {number}"):
                    self.assertIn(heading, page)
            self.assertIn("Offcuts to keep", pages[first + count])
            labels = sum(len(re.findall(r"Layout \d+ · piece \d+ of", page)) for page in pages[first + count :])
            self.assertEqual(labels, sum(layout["repeat"] * len(layout["placements"]) for layout in plan["layouts"]))
