"""Turns public instance files into a suite of JSON lines, on standard output.

ngcut  OR-Library's ngcutap, ngcutcon and ngcutfs1 to 3: one sheet, the most value
2bp    Class_01.2bp to Class_10.2bp of Berkey, Wang, Martello and Vigo: the fewest sheets, or the shortest roll
"""

import argparse
import json
from collections.abc import Iterator
from itertools import takewhile
from pathlib import Path
from typing import Any

Job = dict[str, Any]


def numbers(path: Path) -> Iterator[int]:
    """The whole numbers at the start of each line. Words after them are remarks."""
    for line in path.read_text().splitlines():
        yield from map(int, takewhile(str.isdigit, line.split()))


def ngcut(path: Path) -> Iterator[tuple[str, Job]]:
    rest = numbers(path)

    def take(*fields: str) -> Job:
        return dict(zip(fields, [next(rest) for _ in fields]))

    for number in range(1, next(rest) + 1):
        count, sheet = next(rest), take("length", "width")
        parts = [take("length", "width", "min_quantity", "quantity", "value") for _ in range(count)]
        yield f"{path.stem}-{number}", {"goal": "max_value", "sheets": [sheet], "parts": parts}


def bins(path: Path) -> Iterator[tuple[str, Job]]:
    rest = numbers(path)
    for _problem_class in rest:
        count, number, _overall_number = next(rest), next(rest), next(rest)
        sheet, *parts = [{"width": next(rest), "length": next(rest)} for _ in range(count + 1)]
        yield f"{path.name}_{count}_{number}", {"goal": "min_cost", "sheets": [sheet | {"cost": 1}], "parts": parts}


def main() -> None:
    forms = {"ngcut": ngcut, "2bp": bins}
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("form", choices=forms)
    parser.add_argument("files", nargs="+", type=Path)
    parser.add_argument("--rotate", action="store_true", help="let every part turn")
    parser.add_argument("--roll", action="store_true", help="place all parts on a roll as wide as the sheet")
    parser.add_argument("--rules", type=json.loads, default={}, help='more fields, such as {"cuts": "guillotine"}')
    arguments = parser.parse_args()
    for path in arguments.files:
        try:
            jobs = list(forms[arguments.form](path))
        except (OSError, RuntimeError, UnicodeError) as error:
            cause = "it ends too soon" if isinstance(error, RuntimeError) else error
            parser.error(f"cannot read {path} as {arguments.form}: {cause}")
        for name, job in jobs:
            if arguments.rotate:
                job["parts"] = [part | {"rotate": True} for part in job["parts"]]
            if arguments.roll:
                length = sum(part["length"] * part.get("quantity", 1) for part in job["parts"])
                job |= {"goal": "min_length", "sheets": [{"length": length, "width": job["sheets"][0]["width"]}]}
            print(json.dumps({"name": name, "best": None, "job": job | arguments.rules}))


if __name__ == "__main__":
    main()
