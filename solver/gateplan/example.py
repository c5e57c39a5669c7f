"""A seeded generator of synthetic days."""

import math
import random
from datetime import datetime, timedelta
from typing import Any, NamedTuple


class _Fleet(NamedTuple):
    size: str
    share_of_turns: float
    share_of_gates: float
    types: tuple[str, ...]
    minutes: tuple[int, int]
    passengers: tuple[int, int]


_FLEETS = (
    _Fleet("C", 0.72, 0.5, ("320", "321", "738", "7M8", "E90"), (35, 100), (70, 220)),
    _Fleet("D", 0.12, 0.2, ("752", "763"), (60, 130), (160, 280)),
    _Fleet("E", 0.16, 0.3, ("333", "359", "77W", "789"), (80, 200), (220, 400)),
)
_AIRLINES = ("XA", "XB", "XC", "XD")
_BANK_HOURS = (6.5, 9.0, 11.5, 14.0, 16.5, 19.0, 21.0)
_SHARE_OF_LONG_STAYS = 0.15
_DAY = datetime(2026, 3, 2)


def example_request(turns: int = 250, gates: int = 30, seed: int = 0, *, towing: bool = False) -> dict[str, Any]:
    """The request document for a made-up day: banked arrivals, three sizes, and two piers.

    With `towing`, it also has long stays that may be towed, remote stands, and taxilanes.
    """
    rng = random.Random(seed)
    made = [_turn(number, rng) for number in range(turns)]
    day = {
        "airport": "SYNTHETIC",
        "timezone": "UTC",
        "turns": sorted(made, key=lambda turn: turn["arrival"]),
        "gates": [_gate(number, gates, rng) for number in range(gates)],
        "rules": {"buffer_minutes": 5},
    }
    return _with_towing(day, rng) if towing else day


def _with_towing(day: dict[str, Any], rng: random.Random) -> dict[str, Any]:
    for turn in rng.sample(day["turns"], math.ceil(len(day["turns"]) * _SHARE_OF_LONG_STAYS)):
        departure = datetime.fromisoformat(turn["arrival"]) + timedelta(minutes=rng.randrange(200, 480, 5))
        turn["departure"] = departure.isoformat(timespec="minutes")
    for number, gate in enumerate(day["gates"]):
        if number % 4 == 3:
            gate |= {"id": f"R{number // 4 + 1}", "remote": True, "distance": 1200}
        else:
            gate["lanes"] = [f"L{number // 4 + 1}"]
    return day | {"rules": day["rules"] | {"towing": {"park_on_apron": True, "tugs": 3}}}


def _turn(number: int, rng: random.Random) -> dict[str, Any]:
    [fleet] = rng.choices(_FLEETS, [fleet.share_of_turns for fleet in _FLEETS])
    hour = min(max(rng.gauss(rng.choice(_BANK_HOURS), 0.7), 5), 23)
    arrival = _DAY + timedelta(minutes=5 * round(hour * 12))
    airline = rng.choice(_AIRLINES)
    return {
        "id": f"{airline}{100 + number}",
        "arrival": arrival.isoformat(timespec="minutes"),
        "departure": (arrival + timedelta(minutes=rng.randrange(*fleet.minutes, 5))).isoformat(timespec="minutes"),
        "aircraft": rng.choice(fleet.types),
        "airline": airline,
        "passengers": rng.randint(*fleet.passengers),
    }


def _gate(number: int, count: int, rng: random.Random) -> dict[str, Any]:
    pier, place = divmod(number, (count + 1) // 2)
    along = (place + 0.5) / ((count + 1) // 2)
    fleet = next(f for i, f in enumerate(_FLEETS) if along <= sum(x.share_of_gates for x in _FLEETS[: i + 1]))
    return {
        "id": f"{'AB'[pier]}{place + 1}",
        "size": fleet.size,
        "distance": 5 * round(24 + 150 * along + rng.uniform(0, 20)),
    }
