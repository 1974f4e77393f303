"""Versions of a job with less choice or a plainer objective. Their plans are mostly plans of the job itself."""

from collections.abc import Iterator

from ..compare.jobs import Json

PRICES = ("layout_cost", "cycle_cost", "cut_cost", "offcut_credit")


def without(record: Json, *fields: str) -> Json:
    return {name: value for name, value in record.items() if name not in fields}


def less_stock(job: Json) -> Json:
    """Of each material, only the sheets of the first size."""
    first = job["sheets"][0]
    sheets = [
        sheet if (sheet["length"], sheet["width"]) == (first["length"], first["width"]) else sheet | {"quantity": 0}
        for sheet in job["sheets"]
    ]
    return job | {"sheets": sheets}


def fewer_stages(job: Json) -> Json:
    if job["cuts"] == "free":
        return job | {"cuts": "guillotine"}
    least = 2 if job.get("trimming_cuts", True) else 3
    return job | {"max_stages": max(least, job.get("max_stages", 4) - 1)}


def without_prices(job: Json) -> Json:
    parts = [without(part, "extra_quantity", "extra_value") for part in job["parts"]]
    return without(job, *PRICES, "options") | {"parts": parts}


def versions(job: Json) -> Iterator[tuple[str, Json]]:
    """Each that differs from the job, with its name."""
    changed = {
        "less stock": less_stock(job),
        "fewer stages": fewer_stages(job),
        "no turning": job | {"parts": [part | {"rotate": False} for part in job["parts"]]},
        "no prices or options": without_prices(job),
        "a tenth of the prices": job | {name: job[name] / 10 for name in PRICES if name in job},
    }
    if job["cuts"] == "guillotine" and job.get("first_cut", "any") == "any":
        changed["crosscuts first"] = job | {"first_cut": "along_width"}
    return ((name, version) for name, version in changed.items() if version != job)
