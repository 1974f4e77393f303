"""A plain plan: first-fit strips across each sheet, the longest parts first. It knows only the kerf, trim and defects."""

from dataclasses import dataclass

from ..compare.jobs import STEPS_PER_UNIT, Box, Json, box_of, quantity, steps, stock, trimmed


@dataclass
class Strip:
    layout: Json
    defects: list[Box]
    # What is left of it.
    room: Box

    def place(self, index: int, part: Json, kerf: int) -> bool:
        size = box_of(part)
        bottom = self.room.bottom
        while self.room.contains(box := Box(self.room.left, bottom, self.room.left + size.right, bottom + size.top)):
            met = [defect.top for defect in self.defects if box.is_nearer_than(0, defect)]
            if not met:
                corner = {"x": box.left / STEPS_PER_UNIT, "y": box.bottom / STEPS_PER_UNIT}
                sides = {"length": part["length"], "width": part["width"], "rotated": False}
                self.layout["placements"].append({"part": index, **corner, **sides})
                self.room = self.room._replace(bottom=box.top + kerf)
                return True
            bottom = max(met)
        return False


class Packer:
    """Fills the sheets of one material, in the job's order."""

    def __init__(self, job: Json, material: str | None) -> None:
        self.job = job
        self.kerf = steps(job["kerf"])
        self.stock = {
            index: stock(job, sheet) for index, sheet in enumerate(job["sheets"]) if sheet.get("material") == material
        }
        self.layouts: list[Json] = []
        self.strips: list[Strip] = []
        # What no strip has taken of the last sheet.
        self.rest = Box(0, 0, 0, 0)

    def open_sheet(self, length: int) -> bool:
        for index in (index for index, left in self.stock.items() if left > 0):
            usable = trimmed(self.job["sheets"][index])
            if usable.left + length <= usable.right:
                self.stock[index] -= 1
                self.layouts.append({"sheet": index, "repeat": 1, "placements": []})
                self.rest = usable
                return True
        return False

    def open_strip(self, length: int) -> bool:
        if self.rest.left + length > self.rest.right and not self.open_sheet(length):
            return False
        room = self.rest._replace(right=self.rest.left + length)
        self.rest = self.rest._replace(left=room.right + self.kerf)
        defects = map(box_of, self.job["sheets"][self.layouts[-1]["sheet"]].get("defects", []))
        self.strips.append(Strip(self.layouts[-1], [box for box in defects if box.is_nearer_than(0, room)], room))
        return True

    def place(self, index: int, in_order: bool) -> None:
        """A part that finds no room in a few new strips is left out."""
        part = self.job["parts"][index]
        width = steps(part["width"])
        strips = self.strips[-1:] if in_order else self.strips
        roomy = (strip for strip in strips if strip.room.bottom + width <= strip.room.top)
        if any(strip.place(index, part, self.kerf) for strip in roomy):
            return
        for _ in range(3):
            if not self.open_strip(steps(part["length"])) or self.strips[-1].place(index, part, self.kerf):
                return


def greedy_layouts(job: Json) -> list[Json]:
    parts = job["parts"]
    in_order = any("rack" in part for part in parts)
    indices = sorted(range(len(parts)), key=lambda index: index if in_order else -parts[index]["length"])
    packers = {material: Packer(job, material) for material in dict.fromkeys(part.get("material") for part in parts)}
    for index in indices:
        for _ in range(quantity(parts[index])):
            packers[parts[index].get("material")].place(index, in_order)
    return [layout for packer in packers.values() for layout in packer.layouts]
