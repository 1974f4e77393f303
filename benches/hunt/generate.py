"""Made-to-measure kitchens on board or on a roll, with a few of a shop's rules each. Sizes are in millimetres."""

from collections.abc import Callable
from dataclasses import dataclass
from random import Random

from ..compare.jobs import Json, area, quantity

USUAL_CABINETS = 20
BOARD = {"length": 2800, "width": 2070, "cost": 60}
# Several times what the parts of one cabinet take of a roll as wide as the board.
ROLL_A_CABINET = 4000
SOME_GOALS = ["min_cost"] * 6 + ["min_length", "max_value"]
ANY_GOAL = frozenset(SOME_GOALS)
SHEETS = ANY_GOAL - {"min_length"}
ORDERS = ANY_GOAL - {"max_value"}
COST = frozenset(["min_cost"])


def cabinet(random: Random, number: int) -> list[Json]:
    height, depth = random.choice([(720, 560), (720, 560), (720, 320), (900, 320), (2100, 580)])
    width = random.randint(300, 1000)
    panels = [("side", height, depth, 2), ("deck", width - 36, depth, 2), ("shelf", width - 38, depth - 30, 1)]
    panels += [("front", random.randint(140, 360), width - 4, 1) for _ in range(2)]
    return [
        {
            "name": name,
            "id": str(number),
            "length": length,
            "width": across,
            "quantity": count,
            "rotate": name != "front",
        }
        for name, length, across, count in panels
    ]


def boards_needed(job: Json) -> int:
    return 1 + int(sum(area(part) * quantity(part) for part in job["parts"]) / area(BOARD))


def flaws(random: Random, sheet: Json, count: int) -> list[Json]:
    def flaw() -> Json:
        corner = {"x": random.randint(0, sheet["length"] - 60), "y": random.randint(0, sheet["width"] - 60)}
        return corner | {"length": random.randint(5, 60), "width": random.randint(5, 60)}

    return [flaw() for _ in range(count)]


def series(job: Json, random: Random) -> None:
    """Each cabinet is made many times."""
    job["parts"] = job["parts"][: len(job["parts"]) // 4]
    copies = {part["id"]: random.randint(5, 40) for part in job["parts"]}
    for part in job["parts"]:
        part["quantity"] *= copies[part["id"]]
    if job["goal"] == "min_length":
        job["sheets"][0]["length"] *= 10


def sizes(job: Json, random: Random) -> None:
    for length, width in random.sample([(2440, 1220), (3050, 1220), (2800, 1300), (4100, 1300), (5600, 2070)], 3):
        cost = round(BOARD["cost"] * length * width / area(BOARD) * random.uniform(0.95, 1.15), 2)
        job["sheets"].append(job["sheets"][0] | {"length": length, "width": width, "cost": cost})


def offcuts_in_stock(job: Json, random: Random) -> None:
    for _ in range(5 * boards_needed(job)):
        sheet = {"length": random.randint(300, 2000), "width": random.randint(150, 900), "quantity": 1}
        cost = round(BOARD["cost"] * area(sheet) / area(BOARD) * random.uniform(0.5, 1), 2)
        job["sheets"].append(sheet | {"cost": cost, "defects": flaws(random, sheet, random.choice([0, 0, 1]))})


def defects(job: Json, random: Random) -> None:
    """Every board has its own."""
    first = job["sheets"][0]
    if job["goal"] == "min_length":
        first["defects"] = flaws(random, first, first["length"] // 1500)
        return
    count = first.get("quantity", 2 * boards_needed(job))
    job["sheets"][:1] = [
        first | {"quantity": 1, "defects": flaws(random, first, random.randint(0, 5))} for _ in range(count)
    ]


def uncut_defects(job: Json, random: Random) -> None:
    if "defects" not in job["sheets"][0]:
        defects(job, random)
    job["cut_through_defects"] = False


def materials(job: Json, random: Random) -> None:
    for part in job["parts"]:
        part["material"] = "oak" if part["name"] == "front" else "white"
    job["sheets"] = [sheet | {"material": material} for material in ("white", "oak") for sheet in job["sheets"]]


def values(job: Json, random: Random) -> None:
    for part in job["parts"]:
        part["value"] = round(area(part) * random.uniform(0.5, 2) / 1000)
        part["min_quantity"] = int(part["name"] != "front" and random.random() < 0.05)


def stages(job: Json, random: Random) -> None:
    job["max_stages"] = random.choice([2, 3, 4])
    job["first_cut"] = random.choice(["any", "along_length", "along_width"])


def exact_strips(job: Json, random: Random) -> None:
    job |= {"max_stages": max(3, job.get("max_stages", 3)), "trimming_cuts": False}


def strip_limits(job: Json, random: Random) -> None:
    job["stage_limits"] = [{"min_strip": 80, "max_strip": random.choice([1300, 2200])}, {"max_cuts": 8}]
    # A lane along a roll would take more cuts than that.
    if job["goal"] == "min_length":
        job["first_cut"] = "along_width"


def books(job: Json, random: Random) -> None:
    job["cycle_cost"] = random.choice([2, 6, 20])
    for sheet in job["sheets"]:
        sheet["book"] = 4


def credit(job: Json, random: Random) -> None:
    job |= {"offcut_credit": random.choice([0.3, 0.6, 1]), "min_offcut": {"length": 600, "width": 300}}


def remnant(job: Json, random: Random) -> None:
    credit(job, random)
    job["keep_offcuts"] = "remnant"


def matches(job: Json, random: Random) -> None:
    for part in (part for part in job["parts"] if part["name"] == "front"):
        part |= {"match": part["id"], "match_along": "length"}


def racks(job: Json, random: Random) -> None:
    count = random.choice([3, 10, 30])
    for part in job["parts"]:
        part["rack"] = f"{part.get('material', '')}{int(part['id']) % count}"


def extras(job: Json, random: Random) -> None:
    for length, width in [(450, 120), (564, 100), (300, 300)]:
        filler = {"name": "filler", "length": length, "width": width, "quantity": 0, "rotate": True}
        filler |= {name: job["parts"][0][name] for name in ["material"] if name in job["parts"][0]}
        value = round(BOARD["cost"] * area(filler) / area(BOARD) * random.uniform(0.2, 0.8), 2)
        job["parts"].append(filler | {"extra_quantity": 3 * boards_needed(job), "extra_value": value})


def priorities(job: Json, random: Random) -> None:
    for part in job["parts"]:
        part["priority"] = random.randint(0, 2)


def pins(job: Json, random: Random) -> None:
    """The first part stays somewhere near the corner of the first sheet, which has no flaw."""
    job["sheets"][0].pop("defects", None)
    corner = {"x": random.randint(120, 600), "y": random.randint(120, 600)}
    job["pinned"] = [{"sheet": 0, "placements": [{"part": 0, **corner}]}]


def one_of(field: str, *choices: object) -> Callable[[Json, Random], None]:
    return lambda job, random: job.update({field: random.choice(choices)})


@dataclass(frozen=True)
class Feature:
    add: Callable[[Json, Random], None]
    goals: frozenset[str] = ANY_GOAL
    needs_saw: bool = False


# They are added in this order.
FEATURES = {
    "series": Feature(series),
    "sizes": Feature(sizes, COST),
    "offcuts": Feature(offcuts_in_stock, COST),
    "defects": Feature(defects),
    "uncut-defects": Feature(uncut_defects, needs_saw=True),
    "materials": Feature(materials, SHEETS),
    "values": Feature(values, frozenset(["max_value"])),
    "stages": Feature(stages, needs_saw=True),
    "exact-strips": Feature(exact_strips, needs_saw=True),
    "strip-limits": Feature(strip_limits, needs_saw=True),
    "min-strip": Feature(one_of("min_strip", 60, 200), needs_saw=True),
    "min-waste": Feature(one_of("min_waste", 12, 20, 50), needs_saw=True),
    "near-trim": Feature(one_of("trim_cuts", "near"), needs_saw=True),
    "listed": Feature(one_of("sheet_order", "listed"), SHEETS),
    "layout-cost": Feature(one_of("layout_cost", 10, 100, 1000), COST),
    "books": Feature(books, COST),
    "cut-cost": Feature(one_of("cut_cost", 0.15, 1), COST, needs_saw=True),
    "credit": Feature(credit, COST),
    "remnant": Feature(remnant, COST),
    "matches": Feature(matches),
    "racks": Feature(racks),
    "priorities": Feature(priorities, ORDERS),
    "extras": Feature(extras, COST),
    "pins": Feature(pins),
    "simplify": Feature(one_of("options", {"simplify": True}), needs_saw=True),
}


def generate(seed: int, scale: int) -> tuple[list[str], Json]:
    """The features of a job, and the job. Seeds take the features in turn, each with up to three others."""
    random = Random(seed)
    first = list(FEATURES)[seed % len(FEATURES)]
    goal = random.choice([goal for goal in SOME_GOALS if goal in FEATURES[first].goals])
    has_saw = FEATURES[first].needs_saw or random.random() < 0.7
    possible = [name for name, each in FEATURES.items() if goal in each.goals and (has_saw or not each.needs_saw)]
    chosen = {first, *random.sample(possible, random.randint(0, 3))}

    cabinets = USUAL_CABINETS * scale
    job: Json = {"goal": goal, "unit": "mm", "cuts": "guillotine" if has_saw else "free", "kerf": 4.4 if has_saw else 8}
    job["parts"] = [part for number in range(cabinets) for part in cabinet(random, number)]
    job["sheets"] = [BOARD | {"trim": 10}]
    if goal == "min_length":
        job["sheets"][0]["length"] = ROLL_A_CABINET * cabinets
    if goal == "max_value":
        job["sheets"][0]["quantity"] = boards_needed(job) // 2
    names = [name for name in FEATURES if name in chosen]
    for name in names:
        FEATURES[name].add(job, random)
    return [goal, job["cuts"], *names], job
