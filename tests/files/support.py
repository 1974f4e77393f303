"""Runs the `rp` command that the variable RP names, in a folder of each test's own."""

import json
import os
import subprocess
import tempfile
import unittest
from pathlib import Path

from plans import Json, plan_for

ROOT = Path(__file__).resolve().parents[2]
RP = Path(os.environ.get("RP", ROOT / "target/release/rp")).resolve()


class Case(unittest.TestCase):
    def setUp(self) -> None:
        folder = tempfile.TemporaryDirectory()
        self.addCleanup(folder.cleanup)
        self.folder = Path(folder.name)

    def write(self, name: str, content: str | Json) -> None:
        (self.folder / name).write_bytes((content if isinstance(content, str) else json.dumps(content)).encode())

    def read(self, name: str) -> str:
        return (self.folder / name).read_bytes().decode()

    def rp(self, arguments: str, code: int = 0, stdin: bytes = b"") -> tuple[str, str]:
        """Checks the exit code, and returns standard output and standard error."""
        command = [str(RP), *arguments.split()]
        done = subprocess.run(command, cwd=self.folder, input=stdin, capture_output=True, check=False, timeout=120)
        self.assertEqual(done.returncode, code, done.stderr.decode())
        return done.stdout.decode(), done.stderr.decode()

    def draw(self, job: Json, form: str, more: str = "") -> tuple[Json, str]:
        """The shelf packer's plan for a job, and that plan in one form, which also stays in the file out.FORM."""
        plan = plan_for(job)
        self.write("job.json", job)
        self.write("plan.json", plan)
        self.rp(f"draw job.json plan.json --{form} out.{form} {more}", code=int(plan["status"] == "unknown"))
        return plan, self.read(f"out.{form}")
