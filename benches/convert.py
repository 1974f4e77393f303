"""Turns public instance files into a suite of JSON lines, on standard output. The ending of a file's name gives its form.

.json       the form of the collection Oscar-Oliveira/OR-Datasets
_items.csv  the form of the collection in fontanf/packingsolver, with _bins.csv and any _defects.csv beside it
"""

import argparse
import csv
import json
from pathlib import Path
from typing import Any

Job = dict[str, Any]
COLUMNS = {
    "X": "x",
    "Y": "y",
    "WIDTH": "length",
    "HEIGHT": "width",
    "COPIES": "quantity",
    "PROFIT": "value",
    "COST": "cost",
}


def from_json(path: Path) -> tuple[str, list[Job], list[Job]]:
    def part(item: Job) -> Job:
        copies = {"quantity": item["Demand"]}
        if item["DemandMax"] is not None:
            copies = {"min_quantity": item["Demand"], "quantity": item["DemandMax"]}
        return {"length": item["Length"], "width": item["Height"], "value": item["Value"]} | copies

    data = json.loads(path.read_text())
    sheets = [{"length": sheet["Length"], "width": sheet["Height"], "cost": sheet["Cost"]} for sheet in data["Objects"]]
    return data["Name"], sheets, [part(item) for item in data["Items"]]


def from_csv(path: Path) -> tuple[str, list[Job], list[Job]]:
    name = path.name.removesuffix("_items.csv")

    def rows(file: Path) -> list[Job]:
        table = csv.DictReader(file.read_text().splitlines())
        return [{field: int(row[column]) for column, field in COLUMNS.items() if column in row} for row in table]

    sheets, defects = rows(path.with_name(f"{name}_bins.csv")), path.with_name(f"{name}_defects.csv")
    if defects.exists():
        sheets[0]["defects"] = rows(defects)
    return name, sheets, rows(path)


def pose(question: str, sheets: list[Job], parts: list[Job]) -> Job:
    first = {field: value for field, value in sheets[0].items() if field not in ("cost", "quantity")}
    ordered = [
        {"length": part["length"], "width": part["width"], "quantity": part.get("quantity", 1)} for part in parts
    ]
    match question:
        case "value":
            return {"goal": "max_value", "sheets": [first], "parts": parts}
        case "fill":
            room = first["length"] * first["width"]
            copies = [part | {"quantity": room // (part["length"] * part["width"])} for part in parts]
            return pose("value", sheets, copies)
        case "fit":
            return pose("value", sheets, [part | {"min_quantity": part["quantity"]} for part in ordered])
        case "cost":
            return {"goal": "min_cost", "sheets": sheets if sheets[1:] else [first | {"cost": 1}], "parts": ordered}
        case _:
            length = sum(part["length"] * part["quantity"] for part in ordered)
            return {"goal": "min_length", "sheets": [first | {"length": length}], "parts": ordered}


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument(
        "question",
        choices=["value", "fill", "fit", "cost", "length"],
        help="the most value on one sheet; the same with any number of copies; whether all parts fit;"
        " the least cost, which counts sheets if there is one kind; the shortest roll as wide as the sheet",
    )
    parser.add_argument("files", nargs="+", type=Path)
    parser.add_argument("--rotate", action="store_true", help="let every part turn")
    parser.add_argument("--rules", type=json.loads, default={}, help='more fields, such as {"cuts": "guillotine"}')
    arguments = parser.parse_args()
    for path in arguments.files:
        try:
            name, sheets, parts = from_json(path) if path.suffix == ".json" else from_csv(path)
            job = pose(arguments.question, sheets, parts)
        except (OSError, LookupError, TypeError, ValueError, ZeroDivisionError) as error:
            parser.error(f"cannot read {path}: {type(error).__name__}: {error}")
        if arguments.rotate:
            job["parts"] = [part | {"rotate": True} for part in job["parts"]]
        print(json.dumps({"name": name, "best": None, "job": job | arguments.rules}))


if __name__ == "__main__":
    main()
