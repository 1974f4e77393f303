"""rectplan through its C functions, from any build of the library. As a program, it solves the job on standard input."""

import ctypes
import json
import sys
import time
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any

from .jobs import Json


class Refused(Exception):
    """The library's own message about a job or a plan."""


class Library:
    def __init__(self, path: Path) -> None:
        self.path = path.resolve()
        self.functions = ctypes.CDLL(str(self.path))

    @contextmanager
    def handle(self, kind: str) -> Iterator[ctypes.c_void_p]:
        new = getattr(self.functions, f"rp_{kind}_new")
        new.restype = ctypes.c_void_p
        handle = ctypes.c_void_p(new())
        try:
            yield handle
        finally:
            self.functions[f"rp_{kind}_free"](handle)

    def text(self, function: str, handle: ctypes.c_void_p) -> str:
        size = ctypes.c_int32()
        self.functions[function](handle, None, 0, ctypes.byref(size))
        buffer = ctypes.create_string_buffer(size.value)
        self.functions[function](handle, buffer, size, ctypes.byref(size))
        return buffer.value.decode()

    def call_on_problem(self, function: str, problem: ctypes.c_void_p, *arguments: Any) -> None:
        if self.functions[function](problem, *arguments) != 0:
            raise Refused(self.text("rp_problem_error", problem))

    def solve(self, job: Json) -> Json:
        """The plan, whose `seconds` are those of loading the job and solving it, as the caller's clock has them."""
        text = json.dumps(job).encode()
        with self.handle("problem") as problem, self.handle("result") as result:
            started = time.perf_counter()
            self.call_on_problem("rp_problem_load_json", problem, text)
            if self.functions.rp_solve(problem, result) != 0:
                raise Refused(self.text("rp_result_error", result))
            seconds = time.perf_counter() - started
            plan: Json = json.loads(self.text("rp_result_json", result))
        return plan | {"seconds": seconds}

    def finish(self, job: Json, layouts: list[Json]) -> Json:
        """The plan that these layouts make, with their cuts and offcuts. Raises Refused if they break a rule."""
        with self.handle("problem") as problem, self.handle("result") as result:
            self.call_on_problem("rp_problem_load_json", problem, json.dumps(job).encode())
            if self.functions.rp_finish_plan(problem, json.dumps({"layouts": layouts}).encode(), result) != 0:
                raise Refused(self.text("rp_result_error", result))
            plan: Json = json.loads(self.text("rp_result_json", result))
        return plan

    def verify(self, job: Json, layouts: list[Json]) -> None:
        """Raises Refused if the library's verifier finds a fault."""
        plan = json.dumps({"layouts": layouts}).encode()
        with self.handle("problem") as problem:
            self.call_on_problem("rp_problem_load_json", problem, json.dumps(job).encode())
            self.call_on_problem("rp_problem_check_plan", problem, plan, None, None)


if __name__ == "__main__":
    json.dump(Library(Path(sys.argv[1])).solve(json.load(sys.stdin)), sys.stdout)
