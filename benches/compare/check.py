"""Checks placements and works out their objective, with no code of either solver.

This covers the trim, kerf, defects, turning, materials, stock, quantities, and guillotine cuts within `max_stages`.
The other rules of a machine or a shop are left to the library's verifier, which every plan must pass as well.
"""

import math
from collections import Counter

from .jobs import STEPS_PER_UNIT, Box, Json, area, box_of, demand, price, quantity, steps, stock, trimmed, worth


class WrongPlan(Exception):
    pass


def require(condition: bool, fault: str) -> None:
    if not condition:
        raise WrongPlan(fault)


def placed_box(job: Json, sheet: Json, placement: Json) -> Box:
    require(0 <= placement["part"] < len(job["parts"]), "a part does not exist")
    part = job["parts"][placement["part"]]
    require(part.get("material", "") == sheet.get("material", ""), "a part is on the wrong material")
    require(part.get("rotate", False) or not placement["rotated"], "a part is turned that may not be")
    length, width = (part["width"], part["length"]) if placement["rotated"] else (part["length"], part["width"])
    box = box_of(placement | {"length": length, "width": width})
    require(box == box_of(placement), "a part has the wrong size")
    return box


def check_spacing(boxes: list[Box], kerf: int) -> None:
    """Sweeps along x, so that each box meets only those beside it."""
    beside: list[Box] = []
    for box in sorted(boxes):
        beside = [other for other in beside if other.right + kerf > box.left]
        require(not any(box.is_nearer_than(kerf, other) for other in beside), "two pieces are less than a kerf apart")
        beside.append(box)


def strips(boxes: list[Box], kerf: int) -> list[list[Box]]:
    """Makes every cut across x that there is room for. The strips come back transposed, for the next stage."""
    found: list[list[Box]] = []
    reach = -math.inf
    for box in sorted(boxes):
        if box.left >= reach + kerf:
            found.append([])
        found[-1].append(transposed(box))
        reach = max(reach, box.right)
    return found


def transposed(box: Box) -> Box:
    return Box(box.bottom, box.left, box.top, box.right)


def stages_needed(boxes: list[Box], kerf: int) -> float:
    """With the first stage across x. A cut that is made early never costs a stage, so this is the least."""
    stages = 0
    pieces = [boxes] if len(boxes) > 1 else []
    while pieces:
        stages += 1
        split = [strips(piece, kerf) for piece in pieces]
        if stages > 1 and any(len(parts) == 1 for parts in split):
            return math.inf
        pieces = [strip for parts in split for strip in parts if len(strip) > 1]
    return stages


def check_layout(job: Json, layout: Json) -> None:
    require(0 <= layout["sheet"] < len(job["sheets"]) and layout["repeat"] >= 1, "a layout has no sheet")
    sheet = job["sheets"][layout["sheet"]]
    kerf = steps(job.get("kerf", 0))
    boxes = [placed_box(job, sheet, placement) for placement in layout["placements"]]
    offcuts = [box_of(offcut) for offcut in layout.get("offcuts", [])]
    require(all(map(trimmed(sheet).contains, boxes)), "a part leaves the trimmed sheet")
    require(all(map(box_of(sheet).contains, offcuts)), "an offcut leaves the sheet")
    for defect in map(box_of, sheet.get("defects", [])):
        require(not any(box.is_nearer_than(0, defect) for box in boxes), "a part lies on a defect")
    check_spacing(boxes + offcuts, kerf)
    if job.get("cuts") == "guillotine":
        views = {"along_width": boxes, "along_length": [transposed(box) for box in boxes]}
        first = job.get("first_cut", "any")
        stages = min(stages_needed(view, kerf) for direction, view in views.items() if first in (direction, "any"))
        require(stages < math.inf, "a layout cannot be cut from edge to edge")
        require(stages <= job.get("max_stages", math.inf), "a layout takes too many stages")


def layout_cost(job: Json, layout: Json) -> float:
    sheet = job["sheets"][layout["sheet"]]
    kept = sum(map(area, layout.get("offcuts", []))) / area(sheet)
    cost: float = layout["repeat"] * price(sheet) * (1 - job.get("offcut_credit", 0) * kept)
    if layout["placements"]:
        cycles = math.ceil(layout["repeat"] / sheet.get("book", 1))
        cycle_cost = job.get("cycle_cost", 0) + job.get("cut_cost", 0) * len(layout.get("cuts", []))
        cost += job.get("layout_cost", 0) + cycles * cycle_cost
    return cost


def objective_of(job: Json, layouts: list[Json]) -> float | None:
    """None if the layouts do not meet every demand. Raises WrongPlan at their first fault."""
    used: Counter[int] = Counter()
    placed: Counter[int] = Counter()
    for layout in layouts:
        check_layout(job, layout)
        used[layout["sheet"]] += layout["repeat"]
        for placement in layout["placements"]:
            placed[placement["part"]] += layout["repeat"]
    for index, count in used.items():
        require(count <= stock(job, job["sheets"][index]), "more sheets are cut than are in stock")
    copies = [(part, placed[index]) for index, part in enumerate(job["parts"])]
    for part, count in copies:
        require(count <= quantity(part) + part.get("extra_quantity", 0), "a part is cut too often")
    if any(count < demand(job, part) for part, count in copies):
        return None
    if job["goal"] == "max_value":
        return math.fsum(worth(part) * count for part, count in copies)
    if job["goal"] == "min_length":
        ends = (box_of(placement).right for layout in layouts for placement in layout["placements"])
        return max(ends, default=0) / STEPS_PER_UNIT
    earned = math.fsum(part.get("extra_value", 0) * (count - quantity(part)) for part, count in copies)
    return math.fsum(layout_cost(job, layout) for layout in layouts) - earned
