"""Small days for tests, and their optimum by brute force."""

import math
import random
from datetime import datetime, timedelta
from itertools import pairwise, product

import gateplan
from gateplan import InvalidInput, Request
from gateplan.model.facts import as_planned
from gateplan.model.request import PARTS
from gateplan.scoring.hard_rules import broken_pins, is_overridden, violations_in
from gateplan.scoring.objective.terms import TERMS, objective, term_values
from gateplan.scoring.parts import parts_of, stays_of
from gateplan.scoring.pins.holding import find_pins
from gateplan.scoring.plan import Plan
from gateplan.scoring.rules.occupancy import Occupancy
from gateplan.scoring.waits import allowed_waits
from gateplan.validation.requests import load_request
from gateplan.validation.restrictions import unusable_rules

# The paper's objective, in which the tests' figures are worked out.
CLASSIC = {"preset": "classic"}


def at(clock):
    return f"2026-03-02T{clock}"


def turn(name, arrival, departure, **more):
    return {"id": name, "arrival": at(arrival), "departure": at(departure), **more}


def closed(start, end):
    return [{"start": at(start), "end": at(end)}]


def day(turns, gates, **more):
    return Request.from_dict({**CLASSIC, "turns": turns, "gates": gates, **more})


def plan(**gates):
    return [{"turn": name, "gate": gate} for name, gate in gates.items()]


def stays(*steps):
    """Times and gates by turns, as in stays("06:00", "A", "06:45", "R", "16:00")."""
    return [
        {"gate": gate, "start": at(start), "end": at(end)}
        for gate, (start, end) in zip(steps[1::2], pairwise(steps[::2]), strict=True)
    ]


def towed(name, *steps):
    return {"turn": name, "gate": steps[1], "stays": stays(*steps)}


def gates_in(result):
    return {assignment.turn: assignment.gate for assignment in result.assignments}


def solve(document, threads=None, **settings):
    return gateplan.solve(Request.from_dict(CLASSIC | document | {"solver": settings}), threads=threads)


def worked_example():
    return {
        **CLASSIC,
        "turns": [
            turn("T1", "08:00", "09:00", size="C", passengers=150),
            turn("T2", "08:30", "10:00", size="E", passengers=300),
            turn("T3", "08:45", "09:30", size="C", passengers=100),
            turn("T4", "09:05", "09:50", size="C", passengers=120),
        ],
        "gates": [{"id": "A1", "size": "D", "distance": 200}, {"id": "A2", "size": "E", "distance": 400}],
    }


def _policies(document, rng, moment, minutes):
    names = [gate["id"] for gate in document["gates"]]

    def window():
        start = rng.randrange(0, min(minutes, 1200), 5)
        return {"from": moment(start)[11:16], "to": moment(start + rng.randrange(5, 120, 5))[11:16]}

    def turns(depth=0):
        simple = [{}, {}, {"airline": [rng.choice("XY")]}, {"size": {"from": "D"}}, {"passengers": {"to": 200}}]
        simple += [{"id": [f"*{rng.randrange(4)}", "T1*"]}, {"stay_minutes": {"from": 40}}]
        simple += [{rng.choice(["arrival_time", "departure_time", "on_ground"]): window()}]
        return rng.choice(simple + ([] if depth else [{"not": turns(1)}, {"any": [turns(1), turns(1)]}]))

    def gates():
        some = {"id": rng.sample(names, rng.randint(1, len(names)))}
        return rng.choice([some, some, some, {}, {"remote": False}, {"size": ["E"]}, {"not": some}])

    amounts = {
        "forbid": dict,
        "require": dict,
        "avoid": lambda: {"points": rng.choice([0.5, 1, 3])},
        "prefer": lambda: {"points": rng.choice([0.5, 1, 3])},
        "buffer": lambda: {"minutes": rng.choice([10, 25, 60])},
        "limit": lambda: {"most": rng.choice([0, 1, 1, 1, 2, 2, max(1, len(names) // 2)])},
        "priority": lambda: {"points": rng.choice([2, 5]), "gates": None},
    }
    effects = rng.choices([*amounts, "buffer", "limit"], k=rng.randint(1, 6))
    document["rules"]["policies"] = [
        {"name": f"P{number}", "effect": effect, "turns": turns(), "gates": gates()} | amounts[effect]()
        for number, effect in enumerate(effects)
    ]


def _dimensions(document, rng, moment, minutes):
    types = {"C": ["E90", "319", "321"], "D": ["763", "M11"], "E": ["789", "77W"]}
    for row in document["turns"]:
        row |= rng.choice([{}, {"length": 45}, *({"aircraft": code} for code in types[row["size"]])])
    for gate in document["gates"]:
        gate |= {"max_wingspan": rng.choice([None, None, 30, 48, 61]), "max_length": rng.choice([None, None, 40, 63])}


def _priorities(document, rng, moment, minutes):
    for row in document["turns"]:
        row["priority"] = rng.choice([1, 1, 1, 2, 3, 10])


def _apron_weight(document, rng, moment, minutes):
    document["weights"]["apron"] = rng.choice([None, None, 0, 0.3, 2, 50])


def _bussing(document, rng, moment, minutes):
    document["weights"]["bussing"] = rng.choice([0, 0.5, 3])


def _with_previous_plan(document, rng):
    for row in document["turns"]:
        if "previous_apron" not in row and rng.random() < 0.6:
            row.setdefault("previous_gate", rng.choice(document["gates"])["id"])


def _states(document, rng, moment, minutes):
    now = document.setdefault("now", moment(minutes // 2))
    document["rules"]["overdue_minutes"] = rng.choice([0, 10, 30])
    _with_previous_plan(document, rng)
    for row in document["turns"]:
        past = ["on_block", "on_block", "departed"] if row["arrival"] <= now else []
        row["state"] = rng.choice([None, "expected", *past])


def _freeze(document, rng, moment, minutes):
    document.setdefault("now", moment(minutes // 3))
    document["rules"]["freeze_minutes"] = rng.choice([0, 15, 45])
    _with_previous_plan(document, rng)


def _max_moves(document, rng, moment, minutes):
    document["rules"]["max_moves"] = rng.choice([None, 0, 1, 2, len(document["turns"]) // 5])
    _with_previous_plan(document, rng)


def _delays(document, rng, moment, minutes):
    """Few such curves are convex, and most end with a step down to zero."""
    gaps = sorted(rng.sample(range(0, 125, 5), rng.randint(1, 6)))
    curve = {"gap_minutes": gaps, "chance": sorted((rng.randrange(21) / 20 for _ in gaps), reverse=True)}
    convex = {"gap_minutes": [0, 15, 60], "chance": [0.8, 0.3, 0]}
    document["rules"]["delays"] = rng.choice(["typical", convex, curve, curve, curve])
    document["weights"]["risk"] = rng.choice([0.2, 1, 5])


def _transfers(document, rng, moment, minutes):
    """Some stay with their turn, some leave before they come, and some walks differ by direction or by kind."""
    for gate in document["gates"]:
        gate["zone"] = rng.choice([None, "North", "North", "South"])
    zones = sorted({gate["zone"] or gate["id"] for gate in document["gates"]})
    ways = [(start, end, kind) for start in [*zones, "apron"] for end in [*zones, "apron"] for kind in (None, "DI")]
    document["rules"]["walks"] = [
        {"from": start, "to": end, "minutes": rng.choice([0, 5, 12, 30, 55]), "kind": kind}
        for start, end, kind in ways
        if (start < end and "apron" not in (start, end) and not kind) or rng.random() < 0.25
    ]
    names = [row["id"] for row in document["turns"]]
    pairs = [rng.choices(names, k=2) for _ in range(rng.randint(1, 3 * len(names)))] + [[rng.choice(names)] * 2]
    document["transfers"] = [
        {"from": start, "to": end, "passengers": rng.choice([1, 4, 40]), "kind": rng.choice([None, "DD", "DI"])}
        for start, end in pairs
    ]
    document["weights"]["transfers"] = rng.choice([0.2, 1, 5])


def _towing(document, rng, moment, minutes):
    """Short parts, so that about half of the turns have three. Those of a previous plan may be off their times."""
    names, rules = [gate["id"] for gate in document["gates"]], document["rules"]
    after, before = rng.choice([(5, 10), (10, 10), (15, 20)])
    least = after + before + rng.choice([5, 15, 25])
    rules["towing"] = {
        "min_stay_minutes": least,
        "after_arrival_minutes": after,
        "before_departure_minutes": before,
        "park_on_apron": rng.random() < 0.4,
        "tow_minutes": rng.choice([5, 15, 30]),
        "tugs": rng.choice([None, None, None, 0, 1, 1, 2]),
        "turns": rng.choice([{}, {}, {}, {"airline": ["X"]}]),
    }
    document["weights"]["tows"] = rng.choice([0, 0.02, 0.2, 1])
    _by_part(document, rng)
    pinning, towed_before = rng.choice([0, 0, 0.3]), rng.choice([0, 0, 0.7])
    if towed_before and rng.random() < 0.7:
        document.setdefault("now", moment(rng.randrange(0, minutes + 30, 5)))
    for row in document["turns"]:
        arrival, departure = (datetime.fromisoformat(row[key]) for key in ("arrival", "departure"))
        if departure - arrival < timedelta(minutes=after + before + 5):
            continue
        if rng.random() < pinning and "pinned_gate" not in row:
            row["pinned_parts"] = {part: rng.choice(names) for part in rng.sample(PARTS, rng.choice([1, 1, 2, 3]))}
        if rng.random() < towed_before and not row.get("previous_apron"):
            shift = timedelta(minutes=rng.choice([0, 0, 0, -10, 10]))
            times = [arrival, arrival + timedelta(minutes=after), departure - timedelta(minutes=before), departure]
            times = [(time + shift).isoformat() for time in times]
            gates = [row.get("previous_gate", rng.choice(names)), rng.choice([*names, None]), rng.choice(names)]
            row["previous_stays"] = [
                {"gate": gate, "start": start, "end": end}
                for gate, (start, end) in zip(gates, pairwise(times), strict=True)
            ]


def _by_part(document, rng):
    """What makes a tow worth its price: ends that differ, and policies for single parts."""
    names, sectors = [gate["id"] for gate in document["gates"]], rng.random() < 0.4
    for row in document["turns"]:
        row |= rng.choice([{}, {}, {"arriving_passengers": rng.randrange(300)}, {"departing_passengers": 0}])
        if sectors:
            row["attributes"] = {key: rng.choice("DI") for key in ("arrival_sector", "departure_sector", "sector")}
    for gate in document["gates"] if sectors else ():
        keys = rng.choice([(), ("sector",), ("arrival_sector",), ("arrival_sector", "departure_sector")])
        gate["accepts"] = gate.get("accepts", {}) | {key: [rng.choice("DI")] for key in keys}
    for number in range(rng.choice([0, 0, 1, 3])):
        parts = {"part": rng.sample(PARTS, rng.choice([1, 1, 2]))}
        effect = rng.choice(["forbid", "require", "avoid", "avoid", "prefer", "prefer"])
        turns, gates = rng.choice([parts, parts, {"not": parts}]), {"id": rng.sample(names, (len(names) + 1) // 2)}
        policy = {"name": f"By part {number}", "effect": effect, "turns": turns, "gates": gates}
        document["rules"].setdefault("policies", []).append(policy)


def _lanes(document, rng, moment, minutes):
    names = [gate["id"] for gate in document["gates"]]
    lanes, blocking = [f"L{number}" for number in range(2 + len(names) // 6)], rng.choice([0, 0.3, 0.6])
    document["rules"] |= {"lanes": rng.choice(["soft", "soft", "hard"]), "lane_minutes": rng.choice([0, 5, 5, 12, 30])}
    document["weights"]["lane_conflicts"] = rng.choice([0, 0.5, 0.5, 3])
    for gate in document["gates"]:
        for key in rng.choice([(), ("lanes",), ("lanes",), ("lanes_in", "lanes_out"), ("lanes", "lanes_out")]):
            gate[key] = rng.sample(lanes, rng.choice([1, 1, 2]))
        for key in ("blocks_entry", "blocks_exit"):
            if len(names) > 1 and rng.random() < blocking:
                gate[key] = [rng.choice([name for name in names if name != gate["id"]])]


def _waits(document, rng, moment, minutes):
    """Only a few minutes, or brute force would have too many plans to try. The odd buffer makes them matter."""
    if rng.random() < 0.8:
        document.setdefault("now", moment(rng.choice([-58, -5, 0, minutes // 3])))
    document["preset"] = rng.choice(["operations", "operations", "classic"])
    document["rules"] |= {"max_wait_minutes": rng.choice([1, 2, 3, 5]), "min_turn_minutes": rng.choice([None, 10])}
    document["rules"]["buffer_minutes"] += rng.choice([1, 2, 3])
    document["weights"]["waiting"] = rng.choice([0, 0.02, 0.2, 0.2])
    _with_previous_plan(document, rng)
    for row in document["turns"]:
        scheduled = datetime.fromisoformat(row["arrival"]) - timedelta(minutes=rng.choice([0, 0, 40, 200]))
        row |= rng.choice([{}, {"scheduled_arrival": scheduled.isoformat()}, {"previous_wait_minutes": 2}])


def _windows(document, rng, moment, minutes):
    """Limits that count around an event. Windows may overlap, and may lie outside the stay."""
    names = [gate["id"] for gate in document["gates"]]

    def window():
        start = rng.randrange(-40, 20, 5) + rng.choice([0, 0, 1])
        return {"event": rng.choice(["arrival", "departure"]), "from": start, "to": start + rng.choice([5, 20, 45])}

    for number in range(rng.choice([1, 1, 2])):
        policy = {"name": f"During {number}", "effect": "limit", "most": rng.choice([1, 1, 1, 2])}
        policy["gates"] = {"id": rng.sample(names, rng.randint(1, len(names)))}
        policy["turns"] = rng.choice([{}, {}, {"id": ["T?"], "size": {"to": "D"}}])
        policy["during"] = [window() for _ in range(rng.choice([1, 2, 2, 3]))]
        document["rules"].setdefault("policies", []).append(policy)
    if towing := document["rules"].get("towing"):
        sooner = {"after_arrival_minutes": 3, "before_departure_minutes": 4}
        towing["exceptions"] = [{"turns": {"size": ["C"]}, **sooner}, {"turns": {"id": ["T1"]}, "min_stay_minutes": 99}]


FEATURES = {
    add.__name__[1:]: add
    for add in (_policies, _dimensions, _priorities, _apron_weight, _bussing, _states, _freeze, _max_moves, _delays)
}
EVERYTHING = dict.fromkeys(FEATURES, True)
FEATURES |= {"towing": _towing, "lanes": _lanes, "transfers": _transfers, "waits": _waits, "windows": _windows}


def mixed_day(seed, turns, gates, wild_weights=False, **features):
    """A valid request document that mixes the basic rules and terms, and those of FEATURES that are set to true.

    `**EVERYTHING` sets them all. A feature leaves the rest of a seed's day as it is.
    """
    rng = random.Random(seed)
    names = [f"G{number}" for number in range(gates)]
    minutes = max(30, int(turns / gates * rng.choice([20, 50, 100])))

    def moment(minute):
        return (datetime(2026, 3, 2) + timedelta(minutes=minute)).isoformat()

    def some(**options):
        return {key: value for key, (chance, value) in options.items() if rng.random() < chance}

    def period(keys):
        start = rng.randrange(0, minutes, 5)
        return dict(zip(keys, (moment(start), moment(start + rng.randrange(5, 90, 5))), strict=True))

    def new_turn(number):
        earlier = rng.choice([{"previous_gate": rng.choice([*names, "gone"])}] * 4 + [{"previous_apron": True}])
        return {
            "id": f"T{number}",
            **period(("arrival", "departure")),
            "size": rng.choice("CCDE"),
            **some(passengers=(0.8, rng.randrange(400)), airline=(0.9, rng.choice("XY"))),
            **some(preferred_gates=(variety, [rng.choice(names)]), pinned_gate=(variety / 3, rng.choice(names))),
            **(earlier if rng.random() < variety else {}),
        }

    def new_gate(name):
        return {
            "id": name,
            **some(size=(0.8, rng.choice("CDEE")), distance=(2 * variety, rng.choice([100, 250, 900]))),
            **some(remote=(variety, True), accepts=(variety, {"airline": [rng.choice("XY")]})),
            **some(closures=(variety, [period(("start", "end"))])),
        }

    variety = rng.choice([0, 0.15, 0.4])
    conflicts = [
        {"gates": rng.sample(names[first : first + 3], 2), **some(from_sizes=(0.5, rng.choices("ADE", k=2)))}
        for first in rng.choices(range(max(1, gates - 1)), k=rng.choice([0, gates // 2, gates]) * (gates > 1))
    ]
    scales = [0, 0, 1e-9, 0.2, 1, 7, 1e6, 1e15] if wild_weights else [0, 0.2, 1, 5]
    document = {
        **CLASSIC,
        "turns": [new_turn(number) for number in range(turns)],
        "gates": [new_gate(name) for name in names],
        "rules": {"buffer_minutes": rng.choice([0, 5, 20]), "conflicts": conflicts},
        "weights": some(**{term.__name__: (0.9 if wild_weights else 0.3, rng.choice(scales)) for term in TERMS}),
        **some(now=(variety, moment(minutes // 2))),
    }
    for name in sorted(filter(features.get, features), key=list(FEATURES).index):
        FEATURES[name](document, random.Random(f"{seed} {name}"), moment, minutes)
    try:
        load_request(document)
    except InvalidInput as error:
        for problem in error.problems:
            document["turns"][problem.path[1]].pop(problem.path[2], None)
    if "policies" in document["rules"]:  # On a small day, no turn may have what a hard policy asks for.
        unusable = {problem.id for problem in unusable_rules(load_request(document))}
        document["rules"]["policies"] = [one for one in document["rules"]["policies"] if one["name"] not in unusable]
    return document


def _ways(request, pins, row):
    """A gate for each part. What a pin or a rule about one gate bars is left out here, only to save time."""
    places, parts = [None, *request.gates], parts_of(request).get(row.id)
    if parts is None:
        return [(gate,) * 3 for gate in places]

    empty = Occupancy(request)

    def faults(way):
        yield from broken_pins(row.id, way, pins)
        for stay, gate in stays_of(row, parts, way):
            yield from empty.unsuitable(stay, gate) if gate else ()

    ways = [(None,) * 3, *product(request.gates, places, request.gates)]
    return [way for way in ways if all(is_overridden(fault, pins) for fault in faults(way))]


def _ways_and_waits(request, pins, row):
    """Where a turn that is held waits, the checker objects."""
    waits = allowed_waits(request).get(row.id, ())
    return [(way, wait) for way in _ways(request, pins, row) for wait in (0, *(waits if way[0] else ()))]


def plans_to_try(request):
    request = as_planned(request)
    pins = find_pins(request)
    return math.prod(len(_ways_and_waits(request, pins, row)) for row in request.turns)


def valid_plans(request):
    """Every plan of stands that the checker passes."""
    request = as_planned(request)
    pins = find_pins(request)
    for choices in product(*(_ways_and_waits(request, pins, row) for row in request.turns)):
        places, minutes = zip(*choices, strict=True)
        waits = {row.id: wait for row, wait in zip(request.turns, minutes, strict=True) if wait}
        towed = {row.id: way for row, way in zip(request.turns, places, strict=True) if len(set(map(id, way))) > 1}
        candidate = Plan(request, [way[0] for way in places], towed, waits)
        if all(is_overridden(violation, pins) for violation in violations_in(candidate, pins)):
            yield candidate


def score_of(candidate):
    on_apron = sum(candidate.policies.priority[row.id] for row, gate in candidate.placements if not gate)
    return on_apron, objective(term_values(candidate), candidate.request.weights)


def brute_force(request):
    """(Priority sum on the apron, objective) of the best plan that the checker passes.

    That is the least pair or, under `weights.apron`, the one with the least objective.
    """
    scores = map(score_of, valid_plans(request))
    return min(scores, key=None if request.weights.apron is None else lambda score: score[::-1])
