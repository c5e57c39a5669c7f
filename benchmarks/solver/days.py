"""The days that the solver is measured on."""

import heapq
import json
import random
from datetime import datetime, timedelta
from functools import reduce
from itertools import combinations_with_replacement, cycle, pairwise
from pathlib import Path
from typing import Any, NamedTuple

from gateplan import example_request

Document = dict[str, Any]

INSTANCES = Path(__file__).resolve().parents[3] / "shared/instances"
CLASSIC = {"preset": "classic"}
"""The objective in which the best-known plans are scored. A benchmark's day has it, unless it names another."""
OPERATIONS = {"preset": "operations"}
SIZES = ((250, 30), (1000, 110), (2500, 280))


def instance(name: str) -> Document:
    return CLASSIC | json.loads((INSTANCES / f"{name}.json").read_text())


def generated(turns: int, gates: int, seed: int) -> dict[str, Document]:
    """A synthetic day as it is generated, and in the shapes that solvers find awkward."""

    def with_gates(count: int, **same: object) -> Document:
        document = example_request(turns, count, seed)
        return document | {"gates": [gate | same for gate in document["gates"]]}

    return {
        "as generated": with_gates(gates),
        "room for all": with_gates(gates * 3 // 2),
        "gates of one size": with_gates(gates, size="E"),
        "three kinds of gate": with_gates(gates, distance=300),
        "all gates identical": with_gates(gates, size="E", distance=0),
    }


def hub(turns: int = 750, gates: int = 100, transfers: int = 2500, seed: int = 0) -> Document:
    """A made-up hub: eight banks, terminals of two concourses each, and a walk between every two gates."""
    rng = random.Random(seed)
    made = sorted((_hub_turn(number, rng) for number in range(turns)), key=lambda turn: turn["arrival"])
    terminals = max(2, round(gates / 25))
    places = [_Place(number % terminals, number // terminals % 2, number // terminals // 2) for number in range(gates)]
    pairs = combinations_with_replacement(places := sorted(places), 2)
    return {
        "turns": made,
        "gates": [
            {"id": place.gate, "size": rng.choices("CDE", (55, 17, 28))[0], "distance": place.metres + 150}
            for place in places
        ],
        "transfers": _hub_transfers(made, transfers, rng),
        "rules": {
            "buffer_minutes": 10,
            "walks": [{"from": one.gate, "to": other.gate, "minutes": one.minutes_to(other)} for one, other in pairs],
        },
    }


class _Place(NamedTuple):
    terminal: int
    concourse: int
    position: int

    @property
    def gate(self) -> str:
        return f"T{self.terminal + 1}{'AB'[self.concourse]}{self.position + 1}"

    @property
    def metres(self) -> int:
        """From the terminal's hall."""
        return 80 + 45 * self.position

    def minutes_to(self, other: "_Place") -> float:
        """Five to get off, 75 metres a minute on foot, and a train along the row of terminals."""
        metres = abs(self.metres - other.metres) if self[:2] == other[:2] else self.metres + other.metres
        stops = abs(self.terminal - other.terminal)
        return round(5 + metres / 75 + (6 + 3 * stops if stops else 0), 1)


def _hub_turn(number: int, rng: random.Random) -> Document:
    """One in six comes between the banks."""
    size = rng.choices("CDE", (74, 11, 15))[0]
    shortest, seats = {"C": (40, 170), "D": (55, 250), "E": (75, 340)}[size]
    minute = 120 * rng.randrange(8) + (rng.uniform(-60, 60) if rng.random() < 1 / 6 else rng.gauss(0, 22))
    arrival = later("2026-03-02T06:30", round(minute))
    departure = later(arrival, rng.randint(shortest, shortest + 40))
    passengers = round(seats * rng.uniform(0.6, 1))
    return {
        "id": f"XA{100 + number}",
        "arrival": arrival,
        "departure": departure,
        "size": size,
        "passengers": passengers,
    }


def _hub_transfers(turns: list[Document], count: int, rng: random.Random) -> list[Document]:
    """To departures 35 minutes to four hours later: likelier the sooner they go, and the fuller both aircraft are."""
    arrivals, departures = ([datetime.fromisoformat(turn[way]) for turn in turns] for way in ("arrival", "departure"))
    drawn = (
        (rng.expovariate(inbound["passengers"] * onward["passengers"] / minutes), inbound["id"], onward["id"])
        for inbound, arrival in zip(turns, arrivals, strict=True)
        for onward, departure in zip(turns, departures, strict=True)
        if inbound is not onward and 35 <= (minutes := (departure - arrival).total_seconds() / 60) <= 240
    )
    return [
        {"from": inbound, "to": onward, "passengers": min(60, 1 + int(rng.lognormvariate(1.6, 0.9)))}
        for _, inbound, onward in heapq.nsmallest(count, drawn)
    ]


def shifted(document: Document, seed: int) -> Document:
    """Another day at the same airport: each turn up to half an hour earlier or later."""
    rng, turns = random.Random(seed), []
    for turn in document["turns"]:
        minutes = rng.randrange(-30, 31, 5)
        turns.append(turn | {key: later(turn[key], minutes) for key in ("arrival", "departure")})
    return document | {"turns": turns}


def with_split_stands(document: Document) -> Document:
    """Every second gate of size E can also be used as two of size C."""
    parents = [gate for gate in document["gates"] if gate["size"] == "E"][::2]
    halves = [(gate, gate | {"id": gate["id"] + side, "size": "C"}) for gate in parents for side in "LR"]
    conflicts = [{"gates": [parent["id"], half["id"]]} for parent, half in halves]
    gates = document["gates"] + [half for _, half in halves]
    return document | {"gates": gates, "rules": document["rules"] | {"conflicts": conflicts}}


def pier(turns: int, stands: int, seed: int) -> Document:
    """A generated day at stands that each take one wide-body or two narrow-bodies, with a few remote ones."""
    rng, day = random.Random(seed), example_request(turns, 3 * stands, seed)
    gates, conflicts = [], []
    for name, metres in ((f"M{number:02}", rng.randrange(200, 900, 5)) for number in range(stands)):
        gates.append({"id": name, "size": "E", "distance": metres})
        for side, offset in (("L", -15), ("R", 15)):
            gates.append({"id": name + side, "size": "C", "distance": metres + offset})
            conflicts.append({"gates": [name, name + side]})
    gates += [{"id": f"R{number}", "size": "E", "distance": 1200, "remote": True} for number in range(stands // 4)]
    return day | {"gates": gates, "rules": day["rules"] | {"conflicts": conflicts}}


def with_wingtip_clearance(document: Document) -> Document:
    """No two aircraft of size E stand side by side."""
    neighbours = pairwise(gate["id"] for gate in document["gates"])
    conflicts = [{"gates": list(gates), "from_sizes": ["E", "E"]} for gates in neighbours]
    return document | {"rules": document["rules"] | {"conflicts": conflicts}}


def with_policies(document: Document, seed: int, count: int = 40) -> Document:
    """A made-up stand manual with every effect, on the day's own airlines, sizes and runs of neighbouring gates."""
    rng, gates = random.Random(seed), [gate["id"] for gate in document["gates"]]
    airlines = sorted({turn["airline"] for turn in document["turns"] if turn.get("airline")})

    def pier(share: float) -> Document:
        first = rng.randrange(len(gates) - (length := max(2, round(share * len(gates)))) + 1)
        return {"id": gates[first : first + length]}

    def some_turns() -> Document:
        hour = rng.randrange(24)
        window = {"from": f"{hour:02}:00", "to": f"{(hour + 3) % 24:02}:00"}
        by_airline = [{"airline": rng.sample(airlines, len(airlines) // 6 + 1)}] * 2 if airlines else []
        by_stay = [{"stay_minutes": {"from": rng.choice([240, 480])}}, {"arrival_time": window}]
        return rng.choice([*by_airline, *by_stay, {"size": {"from": rng.choice("DE")}}])

    effects = {
        "forbid": lambda: {"gates": pier(0.05)},
        "require": lambda: {"gates": {"not": pier(0.1)}},
        "avoid": lambda: {"gates": pier(0.1), "points": rng.choice([0.5, 1, 2])},
        "prefer": lambda: {"gates": pier(0.3), "points": rng.choice([0.5, 1, 2])},
        "buffer": lambda: {"gates": pier(0.3), "minutes": rng.choice([15, 20, 30])},
        "limit": lambda: {"gates": pier(0.05), "most": rng.randint(1, 4)},
        "priority": lambda: {"points": rng.randint(2, 5)},
    }
    policies = [
        {"name": f"Rule {number}", "effect": effect, "turns": some_turns(), **effects[effect]()}
        for number, effect in zip(range(count), cycle(effects))
    ]
    return document | {"rules": document.get("rules", {}) | {"policies": policies}}


def single_days(document: Document, dates: list[str]) -> list[Document]:
    """The turns that are on the ground on each date."""
    return [
        document
        | {"turns": [turn for turn in document["turns"] if turn["arrival"][:10] <= date <= turn["departure"][:10]]}
        for date in dates
    ]


def disruption(document: Document, seed: int) -> Document:
    """Ten delays of 15 to 90 minutes, and one gate closed all day."""
    rng, turns = random.Random(seed), document["turns"]
    delays = [(turn, rng.randrange(15, 91, 5)) for turn in rng.sample(turns, 10)]
    closure = {
        "start": min(turn["arrival"] for turn in turns),
        "end": later(max(turn["departure"] for turn in turns), 90),
    }
    return {
        "turns": [
            {"id": turn["id"], **{key: later(turn[key], minutes) for key in ("arrival", "departure")}}
            for turn, minutes in delays
        ],
        "gates": [{"id": rng.choice(document["gates"])["id"], "closures": [closure]}],
    }


def new_times(document: Document, seed: int) -> Document:
    """The changes that make the day its shifted one."""
    turns = shifted(document, seed)["turns"]
    return {"turns": [{key: turn[key] for key in ("id", "arrival", "departure")} for turn in turns]}


def later(time: str, minutes: int) -> str:
    return (datetime.fromisoformat(time) + timedelta(minutes=minutes)).isoformat()


def with_lanes(document: Document, gates_per_lane: int = 6) -> Document:
    gates = [gate | {"lanes": [f"L{number // gates_per_lane}"]} for number, gate in enumerate(document["gates"])]
    return document | {"gates": gates}


def with_towing(document: Document) -> Document:
    return document | {"rules": document.get("rules", {}) | {"towing": {}}}


def week(turns: int = 20_000, gates: int = 320) -> Document:
    """Seven generated days at one airport."""
    days = [example_request(turns // 7, gates, seed) for seed in range(7)]
    moved = [
        turn | {"id": f"{turn['id']}/{day}"} | {key: later(turn[key], 1440 * day) for key in ("arrival", "departure")}
        for day, document in enumerate(days)
        for turn in document["turns"]
    ]
    return days[0] | {"turns": moved}


def floods(turns: int, gates: int) -> dict[str, Document]:
    """A day with as much of each kind of rule as a request may hold, for its size, and last with all at once."""
    rng, day = random.Random(0), example_request(turns, gates)
    names, start = [gate["id"] for gate in day["gates"]], min(turn["arrival"] for turn in day["turns"])
    closures = [{"start": later(start, 1440 + 10 * n), "end": later(start, 1445 + 10 * n)} for n in range(240)]
    conflicts = [{"gates": rng.sample(names, 2)} for _ in range(20 * gates)]
    pairs = (sorted(rng.sample(day["turns"], 2), key=lambda turn: turn["arrival"]) for _ in range(5 * turns))
    transfers = [{"from": one["id"], "to": other["id"], "passengers": 3} for one, other in pairs]
    curve = {"gap_minutes": [5 * n for n in range(64)], "chance": [0.6 * 0.9**n for n in range(64)]}
    # An earlier plan: each turn at the first of the largest gates that is free.
    planned, free_from = {}, {gate["id"]: "" for gate in day["gates"] if gate["size"] == "E"}
    for turn in day["turns"]:
        if gate := next((gate for gate, time in free_from.items() if time <= turn["arrival"]), None):
            planned[turn["id"]], free_from[gate] = gate, later(turn["departure"], 5)

    def walks(zones: int) -> Document:
        ways = [(one, other) for one in range(zones) for other in range(zones)]
        listed = [{"from": f"Z{one}", "to": f"Z{other}", "minutes": 5 + abs(one - other) / 20} for one, other in ways]
        return {"gate": lambda n, _: {"zone": f"Z{n % zones}"}, "rules": {"walks": listed}, "transfers": transfers}

    def near(number: int, step: int) -> list[str]:
        return [names[(number + step * distance) % gates] for distance in range(1, min(11, gates))]

    def before(turn: Document) -> Document:
        return {"previous_gate": planned[turn["id"]]} if turn["id"] in planned else {"previous_apron": True}

    def metres(prefix: str, least: float, most: float) -> Document:
        return {prefix + key: round(rng.uniform(least, most), 2) for key in ("wingspan", "length")}

    def seconds_later(time: str, seconds: int) -> str:
        return (datetime.fromisoformat(time) + timedelta(seconds=seconds)).isoformat()

    def brief_closures(number: int, _: Document) -> Document:
        starts = (seconds_later(start, 53 * number + 20 * n) for n in range(240))
        return {"closures": [{"start": time, "end": seconds_later(time, 7)} for time in starts]}

    def odd_times(_: int, turn: Document) -> Document:
        return {key: seconds_later(turn[key], rng.randrange(60)) for key in ("arrival", "departure")}

    # Each adds to the rules, and to every turn or gate.
    additions: dict[str, Document] = {
        "plain": {},
        "conflicts": {"rules": {"conflicts": conflicts}},
        "closures": {"gate": lambda n, _: {"closures": closures}},
        "closures during the day": {"gate": brief_closures},
        "times to the second": {"turn": odd_times},
        "towing": {"rules": {"towing": {}}},
        "towing of every long turn": {
            "rules": {"towing": {"min_stay_minutes": 110, "park_on_apron": True, "tugs": gates // 20}}
        },
        "lanes": {"gate": lambda n, _: {"lanes": [f"L{n // 6}"]}},
        "hard lanes": {
            "gate": lambda n, _: {"lanes": [f"L{(2 * n + lane) % (2 * gates)}" for lane in range(16)]},
            "rules": {"lanes": "hard"},
        },
        "blocked ways": {"gate": lambda n, _: {"blocks_entry": near(n, 1), "blocks_exit": near(n, -1)}},
        "transfers": walks(20),
        "walks": walks(gates // 2),
        "a limit on all gates": {"rules": {"policies": [{"effect": "limit", "most": gates // 2}]}},
        "policies": {"rules": with_policies(day, 0, 200)["rules"]},
        "pins": {"turn": lambda n, turn: {"pinned_gate": planned.get(turn["id"]) if n % 2 else None}},
        "a previous plan": {
            "turn": lambda n, turn: before(turn),
            "rules": {"max_moves": turns // 50, "freeze_minutes": 60},
            "now": later(start, 360),
        },
        "priorities": {"turn": lambda n, _: {"priority": rng.randint(1, 10_000)}},
        "delays": {"rules": {"delays": curve}},
        "dimensions": {"turn": lambda n, _: metres("", 25, 50), "gate": lambda n, _: metres("max_", 50, 65)},
    }

    def added(document: Document, addition: Document) -> Document:
        document = document | {key: addition[key] for key in ("transfers", "now") if key in addition}
        for kind in addition.keys() & {"turn", "gate"}:
            document[f"{kind}s"] = [item | addition[kind](n, item) for n, item in enumerate(document[f"{kind}s"])]
        return document | {"rules": document["rules"] | addition.get("rules", {})}

    found = {name: added(day, addition) for name, addition in additions.items()}
    return found | {"all of these": reduce(added, additions.values(), day)}
