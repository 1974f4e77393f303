"""The suites: which public instances each one takes, what it asks about them, and where its best values come from."""

from collections import Counter
from collections.abc import Callable, Iterator
from functools import partial
from itertools import product
from pathlib import Path

from .jobs import Case, Json, area, quantity, read_suite, suite_name
from .sources import Collections, Instance

Cases = Iterator[Case]
OUR_OWN = Path(__file__).parents[1] / "jobs"

SAW: Json = {"cuts": "guillotine"}
THREE_STAGES: Json = SAW | {"max_stages": 3}
RIP_FIRST: Json = {"first_cut": "along_length"}
CROSSCUT_FIRST: Json = {"first_cut": "along_width"}
# The rules of the ROADEF/EURO 2018 challenge. Its waste is this job's objective less the area of the parts.
GLASS_LINE: Json = {
    "unit": "mm",
    "cuts": "guillotine",
    "first_cut": "along_width",
    "max_stages": 4,
    "trimming_cuts": False,
    "stage_limits": [{"min_strip": 100, "max_strip": 3500}, {"min_strip": 100}, {}, {"max_cuts": 1}],
    "min_waste": 20,
    "cut_through_defects": False,
    "sheet_order": "listed",
    "keep_offcuts": "remnant",
    "offcut_credit": 1,
    "min_offcut": {"length": 20, "width": 20},
}
# Far more than any of the `long-roll` jobs needs.
LONG_ROLL = 100_000
# Each `jigsaw` job is a square of side 1,000, cut into sheets and those into parts.
JIGSAW_AREA = 1_000_000


def only(record: Json, *fields: str) -> Json:
    return {name: record[name] for name in fields if name in record}


def turning(parts: list[Json], rotate: bool) -> list[Json]:
    return [part | {"rotate": True} for part in parts] if rotate else parts


def ordered(instance: Instance) -> list[Json]:
    return [only(part, "length", "width", "quantity") for part in instance.parts]


def most_value(instance: Instance, rotate: bool = False) -> Json:
    sheet = only(instance.sheets[0], "length", "width", "defects")
    return {"goal": "max_value", "sheets": [sheet], "parts": turning(instance.parts, rotate)}


def fewest_sheets(instance: Instance, rotate: bool = False) -> Json:
    sheet = only(instance.sheets[0], "length", "width") | {"cost": 1}
    return {"goal": "min_cost", "sheets": [sheet], "parts": turning(ordered(instance), rotate)}


def least_cost(instance: Instance, rotate: bool = False) -> Json:
    return {"goal": "min_cost", "sheets": instance.sheets, "parts": turning(ordered(instance), rotate)}


def classic(data: Collections, rotate: bool) -> Cases:
    # A guillotine layout without turning is a plan under every rule here.
    guillotine = data.wang_records()
    for number in range(1, 13):
        job = most_value(data.of_oliveira("NGCUTAP", number), rotate)
        yield Case(f"ngcut{number}", guillotine[f"NGCUT{number}"], job)
    best = data.fontan_records("knapsack_rotation" if rotate else "knapsack_oriented")
    for path, value in best.items():
        instance = data.of_fontan(path)
        name = f"hifi-{instance.name}" if path.startswith("hifi") else instance.name
        # The table's value for CHL5 is more than its sheet can hold.
        yield Case(name, None if name == "CHL5" else value, most_value(instance, rotate))


def fits(data: Collections) -> Cases:
    for number in range(1, 43):
        instance = data.of_oliveira("CJCM", number)
        parts = [part | {"min_quantity": quantity(part)} for part in ordered(instance)]
        # An F in the name says that the parts fit.
        best = sum(area(part) * quantity(part) for part in parts) if "F" in instance.name else None
        yield Case(instance.name, best, most_value(instance) | {"parts": parts})


def ngcutfs(data: Collections) -> Cases:
    for file, number in product((1, 2, 3), range(1, 202, 20)):
        instance = data.of_fontan(f"beasley2004/ngcutfs{file}.txt_{number}")
        yield Case(f"ngcutfs{file}-{number}", None, most_value(instance))


def ep2(data: Collections) -> Cases:
    best = data.fontan_records("knapsack_oriented_egeblad2009")
    kinds = {
        30: "D-C-25 S-R-75 T-R-25 U-C-75 W-C-25",
        50: "D-R-75 S-R-25 T-C-75 U-C-25 W-R-75",
        100: "D-R-25 S-C-75 T-C-25 U-R-75 W-R-25",
        200: "D-C-75 S-C-25 T-R-75 U-R-25 W-C-75",
    }
    for path in (f"egeblad2009/ep2-{parts}-{kind}.2kp" for parts, chosen in kinds.items() for kind in chosen.split()):
        instance = data.of_fontan(path)
        yield Case(instance.name, best[path], most_value(instance))


def exact_fill(data: Collections, path: str) -> Case:
    instance = data.of_fontan(path)
    name = f"pinto{instance.name}" if path.startswith("pinto") else instance.name
    return Case(name, area(instance.sheets[0]), most_value(instance))


def perfect(data: Collections) -> Cases:
    paths = [f"hopper2001a/C{group}_{number}" for group, number in product(range(1, 7), (1, 3))]
    paths.append("hopper2001a/C7_1")
    paths += [f"hopper2000/{kind}{number}a" for kind, number in product("nt", range(1, 8))]
    paths += [f"burke2004/BKW{number}" for number in range(1, 12, 2)]
    return (exact_fill(data, path) for path in paths)


def large(data: Collections) -> Cases:
    paths = ["pinto2005/1000", "burke2004/BKW13", "pinto2005/5000", "pinto2005/15000"]
    return (exact_fill(data, path) for path in paths)


def defects(data: Collections) -> Cases:
    chosen = {
        "75-75": "C12M10R6N5_D1 C12M20R8N13_D2 C12M15R8N5_D1",
        "112-50": "C13M10R8N15_D1 C13M25R10N12_D2 C13M5R6N10_D3",
        "150-150": "C11M10R8N4_D2 C11M15R8N15_D2 C11M20R8N5_D4",
        "225-100": "C12M10R6N5_D4 C12M10R10N9_D2 C12M10R6N1_D1",
        "300-300": "C21M10R6N13_D1 C21M15R6N10_D4 C21M10R10N12_D2",
        "450-200": "C22M20R8N1_D4 C22M10R10N14_D3 C22M25R10N5_D4",
    }
    for size, names in chosen.items():
        for name in names.split():
            instance = data.of_fontan(f"afsharian2014/{size}.txt/{name}")
            # Any number of copies may be cut.
            parts = [part | {"quantity": int(area(instance.sheets[0]) // area(part))} for part in instance.parts]
            yield Case(f"{size}-{name}", None, most_value(instance) | {"parts": parts})


def guillotine(data: Collections) -> Cases:
    staged = data.fontan_records("knapsack_3nvo_alvarez2002")
    unstaged = data.wang_records()
    for number in range(30, 50, 2):
        path = f"alvarez2002/ATP{number}"
        job = most_value(data.of_fontan(path))
        yield Case(f"ATP{number}-3stage", staged[path], job | THREE_STAGES | CROSSCUT_FIRST)
        yield Case(f"ATP{number}", unstaged[f"APT{number}"], job | SAW)


def valued(data: Collections) -> Cases:
    sizes = {
        1: "100_200_25 100_400_25 100_400_50",
        2: "200_100_50 400_100_25 400_100_50",
        3: "150_150_50 250_250_25 250_250_50",
        4: "150_150_50 250_250_25 250_250_50",
    }
    for name in (f"P{group}_{size}_1" for group, chosen in sizes.items() for size in chosen.split()):
        yield Case(name, None, most_value(data.of_fontan(f"velasco2019/{name}.txt")) | SAW)
    staged = data.fontan_records("knapsack_3nvo_cui2015")
    for letter, group in product("AB", (1, 2, 3)):
        path = f"cui2012/{group}{letter}-3"
        job = most_value(data.of_fontan(path)) | THREE_STAGES | CROSSCUT_FIRST
        yield Case(f"{group}{letter}-3-3stage", staged[path], job)
    unstaged = data.wang_records()
    for number in range(1, 60, 6):
        instance = data.of_wang(f"Set8/AB/AB{number}")
        yield Case(instance.name, unstaged[instance.name], most_value(instance) | SAW)


def class_path(group: int, parts: int, number: int) -> str:
    return f"{'berkey1987' if group <= 6 else 'martello1998'}/Class_{group:02}.2bp_{parts}_{number}"


def class_orders(data: Collections, paths: list[str], *, saw: bool = False, rotate: bool = False) -> Cases:
    tables = ("3nho", "3nhr") if saw else ("oriented", "rotation")
    best = data.fontan_records(f"bin_packing_{tables[rotate]}")
    for path in paths:
        instance = data.of_fontan(path)
        rules = THREE_STAGES | RIP_FIRST if saw else {}
        yield Case(instance.name, best[path], fewest_sheets(instance, rotate) | rules)


def all_of_class(data: Collections) -> Cases:
    keys = product(range(1, 11), range(20, 101, 20), range(1, 11))
    return class_orders(data, [class_path(*key) for key in keys])


def bins(data: Collections) -> Cases:
    return class_orders(data, [class_path(*key) for key in product(range(1, 11), (20, 60, 100), [1])])


def bins_saw(data: Collections) -> Cases:
    paths = [class_path(*key) for key in product(range(1, 11), (20, 60, 100), [2])]
    return class_orders(data, paths, saw=True, rotate=True)


def records(data: Collections) -> Cases:
    """The CLASS orders on which release 0.1.0 misses the record in one second."""
    missed = {
        "fixed": [(3, 40, 9), (10, 80, 9), (10, 100, 4)],
        "turning": [(7, 100, 2)],
        "saw-fixed": [(5, 100, 9), (7, 80, 4)],
        "saw-turning": [(3, 80, 5), (4, 80, 9), (8, 40, 9), (10, 80, 2)],
    }
    for kind, keys in missed.items():
        paths = [class_path(*key) for key in keys]
        for case in class_orders(data, paths, saw="saw" in kind, rotate="turning" in kind):
            yield Case(f"{case.name}-{kind}", case.best, case.job)


def shortest_roll(instance: Instance, parts: list[Json], length: int) -> Case:
    """The collection's rolls run along y, and ours along x."""
    sheet = {"length": length, "width": instance.sheets[0]["length"]}
    parts = [part | {"length": part["width"], "width": part["length"]} for part in parts]
    return Case(instance.name, None, {"goal": "min_length", "sheets": [sheet], "parts": parts})


def roll(data: Collections) -> Cases:
    for group, count in product(range(1, 11), (40, 100)):
        instance = data.of_fontan(class_path(group, count, 4))
        end_to_end = sum(part["width"] * quantity(part) for part in instance.parts)
        yield shortest_roll(instance, ordered(instance), end_to_end)


def long_roll(data: Collections) -> Cases:
    for number in (4, 6, 8, 9, 11, 14):
        instance = data.of_fontan(f"leung2011/zdf{number}")
        copies = Counter((part["length"], part["width"]) for part in instance.parts)
        parts = [{"length": length, "width": width, "quantity": count} for (length, width), count in copies.items()]
        yield shortest_roll(instance, parts, LONG_ROLL)


def orders(data: Collections) -> Cases:
    costs = data.fontan_records("variable_sized_bin_packing_2nho_cintra2008")
    for path in (f"cintra2008/gcut{number}d.txt" for number in range(1, 12, 2)):
        instance = data.of_fontan(path)
        yield Case(instance.name, costs.get(path), least_cost(instance) | SAW | {"max_stages": 2} | RIP_FIRST)
    counts = data.fontan_records("bin_packing_3hao_imahori2005")
    for name in ("ALX", "ASY", "AVZ", "BLZZ", "BSZZZ", "CLX", "CSY", "CVZ", "DLZZ", "DSZZZ"):
        path = f"imahori2005/{name}"
        yield Case(name, counts[path], fewest_sheets(data.of_fontan(path)) | THREE_STAGES)


def jigsaw(data: Collections) -> Cases:
    for kind, parts, sizes in product(("Nice", "Path"), (25, 50, 100, 300), (2, 5)):
        instance = data.of_fontan(f"ortmann2010/{kind}{parts}i{sizes}b3")
        yield Case(instance.name, JIGSAW_AREA, least_cost(instance, rotate=True) | SAW)


def glass(data: Collections) -> Cases:
    wastes = data.fontan_records("roadef2018")
    for name in [f"A{number}" for number in range(1, 21)] + [f"B{number}" for number in range(1, 16)]:
        instance = data.of_fontan(f"roadef2018/{name}")
        sheets = [sheet | {"quantity": 1} for sheet in instance.sheets]
        parts = [part | {"rotate": True, "rack": str(part["rack"])} for part in instance.parts]
        best = wastes[f"roadef2018/{name}"] + sum(map(area, parts))
        yield Case(name, best, {"goal": "min_cost", **GLASS_LINE, "sheets": sheets, "parts": parts})


def narrow_saw(data: Collections) -> Cases:
    best = data.fontan_records("long2020")
    for path in (f"long2020/Instance_{number}.txt" for number in range(1, 26, 2)):
        instance = data.of_fontan(path)
        limits = {"stage_limits": [{"max_strip": instance.parameters["max1cut"]}, {"max_cuts": 1}]}
        yield Case(instance.name, best[path], fewest_sheets(instance) | THREE_STAGES | CROSSCUT_FIRST | limits)


def our_own(path: Path, _: Collections) -> Cases:
    return iter(read_suite(path))


SUITES: dict[str, Callable[[Collections], Cases]] = {
    "classic": partial(classic, rotate=False),
    "classic-rotate": partial(classic, rotate=True),
    "fits": fits,
    "ngcutfs": ngcutfs,
    "ep2": ep2,
    "perfect": perfect,
    "large": large,
    "defects": defects,
    "guillotine": guillotine,
    "valued": valued,
    "bins": bins,
    "bins-saw": bins_saw,
    "class": all_of_class,
    "records": records,
    "orders": orders,
    "jigsaw": jigsaw,
    "roll": roll,
    "long-roll": long_roll,
    "glass": glass,
    "narrow-saw": narrow_saw,
    **{suite_name(path): partial(our_own, path) for path in sorted(OUR_OWN.glob("*.jsonl.xz"))},
}
