"""A made-up airport on a synthetic day, with some of everything that the board shows."""

import json
import random
from datetime import UTC, datetime, timedelta
from typing import Any
from zoneinfo import ZoneInfo

from gateplan import example_request
from gateplan_service.client import Client

Document = dict[str, Any]

CODE = "EXAMPLE"
_NAME = "Example International"
_LOCAL_HOUR = 9
_STAND_METRES = 75
_METRES_IN_A_DEGREE = 111_195
_WAYS = ("arrival", "departure")
_TERMINALS = {"XA": "1", "XB": "1", "XC": "2", "XD": "2"}
_CITIES = ("AMS", "ATH", "BCN", "CPH", "DUB", "FCO", "HEL", "LIS", "MUC", "OSL", "PRG", "VIE", "WAW", "ZRH")
_POLICIES = [
    {"name": "XA and XB use pier A", "effect": "prefer", "points": 0.5,
     "turns": {"airline": ["XA", "XB"]}, "gates": {"id": ["A*"]}},
    {"name": "XC and XD use pier B", "effect": "prefer", "points": 0.5,
     "turns": {"airline": ["XC", "XD"]}, "gates": {"id": ["B*"]}},
    {"name": "Freighters stay remote", "effect": "require", "turns": {"service": ["cargo"]}, "gates": {"remote": True}},
    {"name": "A1 is for XA only", "effect": "forbid", "turns": {"not": {"airline": ["XA"]}}, "gates": {"id": ["A1"]}},
]  # fmt: skip
_WITH_PASSENGERS = {"not": {"service": ["cargo"]}}
_NEEDS = {
    "boarding_gate": {"event": "departure", "from": -30, "to": 0, "turns": _WITH_PASSENGERS},
    "belt": {"event": "arrival", "from": 10, "to": 40, "turns": _WITH_PASSENGERS},
}


def set_up(client: Client) -> None:
    """An airport of this code is left alone, unless it is an earlier demonstration whose last turn has come."""
    path, now = f"/v1/airports/{CODE}", datetime.now(UTC)
    if any(status["code"] == CODE for status in client.call("GET", "/v1/airports")["airports"]):
        known = (client.call("GET", f"{path}/plan")["request"] or {}).get("turns", ())
        is_over = all(datetime.fromisoformat(turn["arrival"]) < now for turn in known)
        if not (is_over and client.call("GET", path).get("airport") == _NAME):
            return
        client.call("DELETE", path)
    now = _in_the_morning(now)
    client.call("PUT", path, json=setup(now))
    turns = turns_around(now)
    schedule = json.dumps({"gates": setup(now)["gates"], "turns": turns})
    closed = {"id": "A3", "closures": [{"start": _at(now, 120), "end": _at(now, 270)}]}
    for update in (
        {"files": {"file": ("schedule.json", schedule)}},
        {"files": {"file": ("charters.csv", _charters(now))}},
        {"json": {"turns": reports_until(now, turns), "note": "The morning's block times, a tow and a delay"}},
        {"json": {"gates": [closed], "note": "The jet bridge is being repaired"}},
    ):
        version = client.call("POST", f"{path}/updates", **update)["version"]
        client.call("GET", f"{path}/plan", params={"version": version, "wait": 60})  # So that each is a version.


def _in_the_morning(now: datetime) -> datetime:
    """The airport lies wherever it is morning, so that some of its day has passed and most is to come."""
    hours_east = (_LOCAL_HOUR - now.hour + 12) % 24 - 12
    return now.astimezone(ZoneInfo(f"Etc/GMT{-hours_east:+d}")).replace(second=0, microsecond=0)


def setup(now: datetime) -> Document:
    gates = [
        gate | {"attributes": {"terminal": "1" if gate["id"].startswith("A") else "2"}}
        for gate in example_request(gates=20)["gates"]
    ]
    remote = [{"id": f"R{n}", "size": "E" if n > 2 else "C", "distance": 950, "remote": True} for n in range(1, 7)]
    return {
        "airport": _NAME,
        "timezone": str(now.tzinfo),
        "gates": [gate | _position(gate["id"]) for gate in gates + remote],
        "facilities": _facilities([gate["id"] for gate in gates]),
        "rules": {
            "buffer_minutes": 10,
            "towing": {"min_stay_minutes": 240},
            "policies": _POLICIES,
            "facilities": _NEEDS,
        },
        "solver": {"time_limit_seconds": 2},
        "live": {"follow_clock": True},
    }


def _position(stand: str) -> Document:
    """Piers A and B run west and east from the terminal, with stands on both sides. The remote ones lie south."""
    area, number = stand[0], int(stand[1:])
    if area == "R":
        east, north = _STAND_METRES * (number - 3.5), -2.6 * _STAND_METRES
    else:
        along_the_pier = _STAND_METRES * (1.2 + (number - 1) // 2)
        east, north = along_the_pier * (-1 if area == "A" else 1), 0 if number % 2 else -1.3 * _STAND_METRES
    # Where the equator meets the prime meridian, a degree is as long either way, and there is no real airport.
    return {"latitude": round(north / _METRES_IN_A_DEGREE, 6), "longitude": round(east / _METRES_IN_A_DEGREE, 6)}


def _facilities(bridges: list[str]) -> list[Document]:
    """Each bridge has its boarding gate. The remote stands share the bus gates, and all stands the belts."""
    own = [{"id": stand, "kind": "boarding_gate", "gates": {"id": [stand]}} for stand in bridges]
    buses = [{"id": f"BUS{n}", "kind": "boarding_gate", "gates": {"remote": True}} for n in range(1, 4)]
    belts = [{"id": str(n), "kind": "belt", "capacity": 2} for n in range(1, 8)]
    return own + buses + belts


def turns_around(now: datetime) -> list[Document]:
    """The timetable of today and tomorrow. Few have a state, since no feed would keep it up: the clock decides."""
    rng, turns = random.Random(0), []
    for day in range(2):
        date = now.date() + timedelta(days=day)
        for number, turn in enumerate(example_request(turns=150, seed=day)["turns"]):
            arrival, departure = (datetime.fromisoformat(turn[way]) for way in _WAYS)
            start = datetime.combine(date, arrival.time(), now.tzinfo)
            times = {"arrival": start.isoformat(), "departure": (start + (departure - arrival)).isoformat()}
            turns.append(turn | times | _flights(turn["airline"], 100 + 400 * day + 2 * number, rng))

    def special(airline: str, number: int, aircraft: str, arrival: int, departure: int, **more: Any) -> Document:
        times = {"arrival": _at(now, arrival), "departure": _at(now, departure)}
        return _flights(airline, number, rng) | times | {"airline": airline, "aircraft": aircraft} | more

    freighter = special("XD", 960, "763", 40, 200)
    freighter["attributes"]["service"] = "cargo"
    return [
        *turns,
        freighter,
        special("XA", 910, "321", -75, -10, passengers=190, previous_gate="A2"),
        special("XD", 914, "333", -170, 420, passengers=290, pinned_gate="B10"),
        special("XB", 916, "320", 20, 65, passengers=160),
        special("XB", 920, "388", 70, 220, passengers=480),
        special("XA", 930, "359", 30, 330, passengers=310, pinned_parts={"arrival": "A9", "parking": "R3"}),
        special("XC", 940, "789", 60, 480, passengers=280),
        special("XB", 950, "320", 45, 110, passengers=150, pinned_gate="A4"),
        special("XA", 952, "738", 120, 180, passengers=170, pinned_gate="A4"),
        special("XC", 990, "E90", -20, 50, passengers=90, state="expected"),
    ]


def reports_until(now: datetime, turns: list[Document]) -> list[Document]:
    """What a feed would have said by now. The turns that have left kept within minutes of their timetable."""
    rng, reports = random.Random(0), []
    tow = {"time": _at(now, -45), "gate": "R6"}
    eventful: dict[str, Document] = {
        "XA910": {"actual_arrival": _at(now, -62), "actual_gate": "A2"},
        "XD914": {"actual_arrival": _at(now, -165), "actual_gate": "B10", "actual_tows": [tow], "pinned_gate": None},
        "XB916": {"arrival": _at(now, 85)},  # That is after it was to leave.
    }
    for turn in turns:
        came, left = (datetime.fromisoformat(turn[way]) + timedelta(minutes=rng.randint(-4, 4)) for way in _WAYS)
        if turn["id"] in eventful:
            reports.append({"id": turn["id"], **eventful[turn["id"]]})
        elif left < now:
            reports.append({"id": turn["id"], "actual_arrival": came.isoformat(), "actual_departure": left.isoformat()})
    return reports


def _flights(airline: str, number: int, rng: random.Random) -> Document:
    attributes = {
        "arrival_flight": f"{airline}{number}",
        "departure_flight": f"{airline}{number + 1}",
        "origin": rng.choice(_CITIES),
        "destination": rng.choice(_CITIES),
        "registration": f"X-{airline[1]}{''.join(rng.choices('ABCDEFGHJKLMNPRSTUVWXYZ', k=3))}",
        "terminal": _TERMINALS[airline],
    }
    return {"id": f"{airline}{number}", "attributes": attributes}


def _charters(now: datetime) -> str:
    """The second row has a time that does not exist."""
    return (
        "Flight,Type,STA,STD,Pax\n"
        f"XE970,738,{_at(now, 150)},{_at(now, 215)},180\n"
        f"XE980,738,{now:%Y-%m-%d} 25:70,{_at(now, 300)},175\n"
    )


def _at(now: datetime, minutes: int) -> str:
    return (now + timedelta(minutes=minutes - now.minute % 5)).isoformat()
