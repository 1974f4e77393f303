"""Jobs and plans as plain JSON, their exact geometry, and the files that hold suites of jobs."""

import json
import lzma
import math
from collections.abc import Iterable
from dataclasses import asdict, dataclass
from pathlib import Path
from typing import Any, NamedTuple

Json = dict[str, Any]

STEPS_PER_UNIT = 1_000_000
# docs/job.md: a size this near to a whole step, relatively, is that step.
FLOAT_NOISE = 1e-12
# docs/plan.md: bounds hold to this relative precision.
TOLERANCE = 1e-9


@dataclass(frozen=True)
class Case:
    """A job of a suite. `best` is the objective of a plan that is known to exist."""

    name: str
    best: float | None
    job: Json


class Box(NamedTuple):
    """A rectangle, in steps."""

    left: int
    bottom: int
    right: int
    top: int

    def contains(self, other: "Box") -> bool:
        along = self.left <= other.left and other.right <= self.right
        return along and self.bottom <= other.bottom and other.top <= self.top

    def is_nearer_than(self, gap: int, other: "Box") -> bool:
        along = self.left < other.right + gap and other.left < self.right + gap
        return along and self.bottom < other.top + gap and other.bottom < self.top + gap


def steps(size: float) -> int:
    scaled = size * STEPS_PER_UNIT
    return round(scaled) if math.isclose(scaled, round(scaled), rel_tol=FLOAT_NOISE) else math.floor(scaled)


def box_of(rectangle: Json) -> Box:
    left = steps(rectangle.get("x", 0))
    bottom = steps(rectangle.get("y", 0))
    return Box(left, bottom, left + steps(rectangle["length"]), bottom + steps(rectangle["width"]))


def trimmed(sheet: Json) -> Box:
    trim = sheet.get("trim", 0)
    margin = Box(*(steps(trim.get(edge, 0) if isinstance(trim, dict) else trim) for edge in Box._fields))
    whole = box_of(sheet)
    return Box(margin.left, margin.bottom, whole.right - margin.right, whole.top - margin.top)


def area(rectangle: Json) -> float:
    return float(rectangle["length"] * rectangle["width"])


def price(sheet: Json) -> float:
    return float(sheet.get("cost", area(sheet)))


def worth(part: Json) -> float:
    return float(part.get("value", area(part)))


def quantity(part: Json) -> int:
    return int(part.get("quantity", 1))


def demand(job: Json, part: Json) -> int:
    return int(part.get("min_quantity", 0)) if job["goal"] == "max_value" else quantity(part)


def stock(job: Json, sheet: Json) -> float:
    return float(sheet.get("quantity", math.inf if job["goal"] == "min_cost" else 1))


def shortfall(goal: str, objective: float, reference: float) -> float:
    """By what fraction of `reference` the objective is worse than it. It is negative if it is better."""
    worse_by = reference - objective if goal == "max_value" else objective - reference
    return worse_by / (abs(reference) or abs(objective) or 1.0)


def suite_name(path: Path) -> str:
    return path.name.removesuffix(".xz").removesuffix(".jsonl")


def read_suite(path: Path) -> list[Case]:
    content = lzma.decompress(path.read_bytes()) if path.suffix == ".xz" else path.read_bytes()
    cases = []
    for number, line in enumerate(content.splitlines(), 1):
        try:
            entry = json.loads(line)
            cases.append(Case(entry["name"], entry.get("best"), entry["job"]))
        except (KeyError, TypeError, ValueError) as error:
            raise ValueError(f"{path}, line {number}: not an object with a name and a job: {error}") from None
    return cases


def write_suite(path: Path, cases: Iterable[Case]) -> None:
    path.write_text("".join(json.dumps(asdict(case), separators=(",", ":")) + "\n" for case in cases))
