"""JetBlue's first 15 days of December 2023 at New York JFK, by their timetable, on 30 gates."""

import csv
from pathlib import Path

import gateplan

FILE = Path(__file__).parents[3] / "shared" / "files" / "jfk-2023-12.csv"


def jetblue(**members: object) -> gateplan.Request:
    """The file has no gates and no passengers. The gates are made up, 40 m apart, and each turn has 300 passengers."""
    with FILE.open(newline="") as file:
        rows = [row for row in csv.DictReader(file) if row["Airline"] == "B6"]
    turns = [
        {
            "id": row["ID"],
            "series": row["ID"].split("-")[0],
            "arrival": row["STA"],
            "departure": row["STD"],
            "passengers": 300,
        }
        for row in rows
    ]
    gates = [{"id": f"G{number}", "distance": 60 + 40 * number} for number in range(1, 31)]
    return gateplan.Request.from_dict({"timezone": "America/New_York", "turns": turns, "gates": gates, **members})
