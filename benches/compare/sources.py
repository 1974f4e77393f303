"""Reads the files of the three public collections. Each is a clone, under its own name, in one folder."""

import csv
import json
from dataclasses import dataclass, field
from pathlib import Path

from .jobs import Json

# PackingSolver's WIDTH runs along x, and so is our length.
FIELDS = {
    "X": "x",
    "Y": "y",
    "WIDTH": "length",
    "HEIGHT": "width",
    "COPIES": "quantity",
    "PROFIT": "value",
    "COST": "cost",
    "STACK_ID": "rack",
    "BIN": "sheet",
}


@dataclass(frozen=True)
class Instance:
    """Sheets and parts under our field names, before any question is asked about them."""

    name: str
    sheets: list[Json]
    parts: list[Json]
    parameters: dict[str, int] = field(default_factory=dict)


def table(path: Path) -> list[dict[str, str]]:
    return list(csv.DictReader(path.read_text().splitlines()))


def records(path: Path) -> list[Json]:
    return [{FIELDS[column]: int(cell) for column, cell in row.items() if column in FIELDS} for row in table(path)]


class Collections:
    def __init__(self, folder: Path) -> None:
        self.fontan = folder / "packingsolver/data/rectangle"
        self.oliveira = folder / "OR-Datasets/Cutting-and-Packing/2D/Datasets"
        self.wang = folder / "EATKG_For_2KPG"

    def of_fontan(self, path: str) -> Instance:
        """`path` lacks the endings `_items.csv`, `_bins.csv` and so on."""
        parts = records(self.fontan / f"{path}_items.csv")
        sheets = records(self.fontan / f"{path}_bins.csv")
        defects = self.fontan / f"{path}_defects.csv"
        for defect in records(defects) if defects.exists() else []:
            sheets[defect.pop("sheet")].setdefault("defects", []).append(defect)
        settings = self.fontan / f"{path}_parameters.csv"
        parameters = {row["NAME"]: int(row["VALUE"]) for row in table(settings)} if settings.exists() else {}
        return Instance(Path(path).name.removesuffix(".txt").removesuffix(".2kp"), sheets, parts, parameters)

    def fontan_records(self, name: str) -> dict[str, float]:
        """The best known values in the table `data_NAME.csv`, by path. A fraction is no plan's value, and is left out."""
        cells = {row["Path"]: row["Best known solution value"] for row in table(self.fontan / f"data_{name}.csv")}
        return {path: float(cell) for path, cell in cells.items() if cell and float(cell).is_integer()}

    def of_oliveira(self, dataset: str, number: int) -> Instance:
        data = json.loads((self.oliveira / dataset / "json" / f"{number}.json").read_text())
        sheets = [{"length": sheet["Length"], "width": sheet["Height"]} for sheet in data["Objects"]]
        parts = [
            {
                "length": item["Length"],
                "width": item["Height"],
                "value": item["Value"],
                "quantity": item["DemandMax"] or item["Demand"],
            }
            for item in data["Items"]
        ]
        return Instance(data["Name"], sheets, parts)

    def of_wang(self, path: str) -> Instance:
        """The file has two counts and the sheet's size, and then the size, value and quantity of each part."""
        lines = (self.wang / "Instances" / f"{path}.ins").read_text().splitlines()
        _, _, size, *parts = ([int(word) for word in line.split()] for line in lines if line.strip())
        sheet = dict(zip(("length", "width"), size, strict=True))
        columns = ("length", "width", "value", "quantity")
        return Instance(Path(path).name, [sheet], [dict(zip(columns, part, strict=True)) for part in parts])

    def wang_records(self) -> dict[str, float]:
        """The values of their guillotine layouts after 530 s, by name."""
        rows = table(self.wang / "Results/Full_Version/530/Res-2KP-G.csv")
        return {row["instance"]: float(row["lb"]) for row in rows if row["lb"]}
