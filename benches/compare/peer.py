"""PackingSolver, as a program that reads one of our jobs on standard input and writes a plan in our form.

The peer gets its own defaults, and of its objectives the one that is made for the job. Sheets are trimmed and everything
grows by the kerf beforehand, which leaves exactly the same layouts. A job with a rule that it lacks is `unsupported`.
"""

import importlib
import json
import math
import sys
import time
from collections.abc import Iterator
from typing import Any

from .jobs import STEPS_PER_UNIT, Box, Json, box_of, demand, price, quantity, steps, stock, trimmed, worth
from .suites import GLASS_LINE

JOB_FIELDS = {"format", "name", "unit", "goal", "sheets", "parts", "options", "kerf", "cuts", "max_stages", "first_cut"}
SHEET_FIELDS = {"name", "length", "width", "quantity", "cost", "trim", "defects"}
PART_FIELDS = {"name", "length", "width", "quantity", "min_quantity", "value", "rotate"}
ORIENTATIONS = {"along_length": "Horizontal", "along_width": "Vertical", "any": "Any"}


class Unsupported(Exception):
    """The peer cannot state this job."""


def is_glass(job: Json) -> bool:
    return all(job.get(name) == value for name, value in GLASS_LINE.items())


def is_narrow_saw(job: Json) -> bool:
    limits = [set(limit) for limit in job.get("stage_limits", [])]
    return limits == [{"max_strip"}, {"max_cuts"}] and job.get("max_stages") == 3


def refuse_unknown_rules(job: Json) -> None:
    unknown = set(job) - JOB_FIELDS
    unknown |= {name for sheet in job["sheets"] for name in sheet} - SHEET_FIELDS
    unknown |= {name for part in job["parts"] for name in part} - PART_FIELDS
    bare = not job.get("kerf") and not any(sheet.get("trim") for sheet in job["sheets"])
    if bare and is_glass(job):
        unknown -= {*GLASS_LINE, "rack"}
    if bare and is_narrow_saw(job):
        unknown.remove("stage_limits")
    if unknown:
        raise Unsupported(", ".join(sorted(unknown)))


class Model:
    """The job in the peer's whole numbers, each of which is `unit` steps."""

    def __init__(self, job: Json) -> None:
        refuse_unknown_rules(job)
        self.job = job
        self.sawn = job.get("cuts") == "guillotine"
        self.kerf = steps(job.get("kerf", 0))
        self.sheets = [index for index, sheet in enumerate(job["sheets"]) if stock(job, sheet)]
        self.parts = [index for index, part in enumerate(job["parts"]) if quantity(part)]
        boxes = [trimmed(sheet) for sheet in job["sheets"]] + [box_of(part) for part in job["parts"]]
        boxes += [box_of(defect) for sheet in job["sheets"] for defect in sheet.get("defects", [])]
        self.unit = math.gcd(STEPS_PER_UNIT, self.kerf, *(edge for box in boxes for edge in box))
        self.peer: Any = importlib.import_module(f"packingsolver.rectangle{'guillotine' if self.sawn else ''}")

    def objective(self) -> str:
        if self.job["goal"] == "min_length":
            return "OpenDimensionX"
        if self.job["goal"] == "max_value":
            all_needed = all(demand(self.job, part) == quantity(part) for part in self.job["parts"])
            return "Feasibility" if all_needed else "Knapsack"
        if is_glass(self.job):
            return "BinPackingWithLeftovers"
        return "BinPacking" if len(self.sheets) == 1 else "VariableSizedBinPacking"

    def grown(self, box: Box) -> list[int]:
        return [(size + self.kerf) // self.unit for size in (box.right - box.left, box.top - box.bottom)]

    def instance(self) -> Any:
        builder = self.peer.InstanceBuilder()
        builder.set_objective(getattr(self.peer.Objective, self.objective()))
        copies = sum(map(quantity, self.job["parts"]))
        for index in self.sheets:
            self.add_sheet(builder, self.job["sheets"][index], copies)
        racks: dict[str, int] = {}
        for part in (self.job["parts"][index] for index in self.parts):
            terms: Json = {"oriented": not part.get("rotate"), "copies": quantity(part)}
            if self.job["goal"] == "max_value":
                terms |= {"profit": worth(part), "copies_min": demand(self.job, part)}
            if "rack" in part:
                terms["stack_id"] = racks.setdefault(part["rack"], len(racks))
            builder.add_item_type(*self.grown(box_of(part)), **terms)
        if self.sawn:
            self.set_saw(builder)
        return builder.build()

    def add_sheet(self, builder: Any, sheet: Json, most_needed: int) -> None:
        usable = trimmed(sheet)
        copies = int(min(stock(self.job, sheet), most_needed))
        added = builder.add_bin_type(*self.grown(usable), cost=price(sheet), copies=copies)
        for defect in map(box_of, sheet.get("defects", [])):
            if not defect.is_nearer_than(0, usable):
                continue
            # The kerf that a part has grown by may lie on a defect.
            left = max(defect.left + self.kerf, usable.left)
            bottom = max(defect.bottom + self.kerf, usable.bottom)
            length = min(defect.right, usable.right + self.kerf) - left
            width = min(defect.top, usable.top + self.kerf) - bottom
            if min(length, width) <= 0:
                raise Unsupported("a defect that is no wider than the kerf")
            figures = (left - usable.left, bottom - usable.bottom, length, width)
            builder.add_defect(added, *(figure // self.unit for figure in figures))

    def set_saw(self, builder: Any) -> None:
        if is_glass(self.job):
            builder.set_roadef2018()
            return
        if "max_stages" in self.job:
            builder.set_number_of_stages(self.job["max_stages"])
        else:
            builder.set_number_of_stages_unlimited()
        direction = self.job.get("first_cut", "any") if "max_stages" in self.job else "any"
        builder.set_first_stage_orientation(getattr(self.peer.CutOrientation, ORIENTATIONS[direction]))
        builder.set_cut_type(self.peer.CutType.NonExact)
        builder.set_cut_through_defects(True)
        if is_narrow_saw(self.job):
            first, second = self.job["stage_limits"]
            builder.set_maximum_distance_1_cuts(steps(first["max_strip"]) // self.unit)
            builder.set_maximum_number_2_cuts(second["max_cuts"])

    def size(self, units: int, origin: int = 0) -> float:
        return (origin + units * self.unit) / STEPS_PER_UNIT

    def placement(self, usable: Box, item: int, x: int, y: int, rotated: bool) -> Json:
        part = self.job["parts"][self.parts[item]]
        return {
            "part": self.parts[item],
            "x": self.size(x, usable.left),
            "y": self.size(y, usable.bottom),
            "length": part["width" if rotated else "length"],
            "width": part["length" if rotated else "width"],
            "rotated": rotated,
        }

    def layout(self, packed: Any, is_last: bool) -> Json:
        sheet = self.sheets[packed.bin_type_id]
        usable = trimmed(self.job["sheets"][sheet])
        layout: Json = {"sheet": sheet, "repeat": packed.copies, "placements": []}
        if not self.sawn:
            for item in packed.items:
                layout["placements"].append(self.placement(usable, item.item_type_id, item.x, item.y, item.rotate))
            return layout
        nodes = packed.nodes
        # The peer lists its nodes in the order of cutting. A node with a parent and an item type is a part.
        for node in (node for node in nodes if node.f >= 0 and node.item_type_id >= 0):
            length, _ = self.grown(box_of(self.job["parts"][self.parts[node.item_type_id]]))
            rotated = node.r - node.l != length
            layout["placements"].append(self.placement(usable, node.item_type_id, node.l, node.b, rotated))
        if "stage_limits" in self.job and layout["placements"]:
            root = next(node for node in nodes if node.d == 0)
            along = "length" if packed.first_cut_orientation.name == "Horizontal" else "width"
            layout["cuts"] = list(self.cuts(nodes, root, 1, along))
            end = nodes[root.children[-1]]
            if is_last and is_glass(self.job) and not end.children and end.item_type_id < 0:
                remnant = {"x": end.l, "y": end.b, "length": end.r - end.l, "width": end.t - end.b}
                layout["offcuts"] = [{name: self.size(figure) for name, figure in remnant.items()}]
        return layout

    def cuts(self, nodes: list[Any], node: Any, stage: int, along: str) -> Iterator[Json]:
        """The cuts below a node of a sheet without kerf or trim. `stage` and `along` are of the cut that made it."""
        children = [nodes[child] for child in node.children]
        if len(children) > 1:
            direction = "length" if children[0].b != children[1].b else "width"
            stage += direction != along
            along = direction
        for child in children[:-1]:
            line = (child.t, node.l, node.r) if along == "length" else (child.r, node.b, node.t)
            yield {"stage": stage, "along": along} | dict(zip(("at", "from", "to"), map(self.size, line), strict=True))
        for child in children:
            yield from self.cuts(nodes, child, stage, along)

    def solve(self) -> Json:
        parameters = self.peer.OptimizeParameters()
        parameters.verbosity_level = 0
        parameters.time_limit = self.job["options"]["time_limit"]
        instance = self.instance()
        started = time.perf_counter()
        output = self.peer.optimize(instance, parameters)
        seconds = time.perf_counter() - started
        solution = output.solution
        count = solution.number_of_different_bins()
        layouts = [self.layout(solution.bin(index), index == count - 1) for index in range(count)]
        if output.is_proven_infeasible:
            status = "infeasible"
        elif not solution.feasible():
            status = "unknown"
        else:
            status = "optimal" if output.is_proven_optimal() else "feasible"
        return {"status": status, "seconds": seconds, "layouts": layouts}


if __name__ == "__main__":
    try:
        answer = Model(json.load(sys.stdin)).solve()
    except Unsupported as rule:
        answer = {"status": "unsupported", "reason": str(rule)}
    # The peer may have printed something of its own.
    print("\n" + json.dumps(answer))
