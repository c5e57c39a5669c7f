"""Small seasons for tests."""

import json
import random
import re
from datetime import datetime, timedelta

from gateplan import Request
from gateplan.formats import ReadOptions, Source, read
from gateplan.seasons import plan_season, run_task
from tests.days import mixed_day

MONDAY = datetime(2026, 3, 2)
HEADER = "Flight,From date,To date,Days,STA,STD,Aircraft,Pax\n"
STANDS = (
    "Stand,Size,Distance,Remote,Zone\nA1,C,100,no,North\nA2,C,200,no,North\nB1,E,300,no,South\nR1,C,900,yes,Remote\n"
)
FORTNIGHT = HEADER + (
    "XA1,2026-03-02,2026-03-15,1234567,08:00,11:00,789,500\n"
    "XB3,2026-03-02,2026-03-15,..3....,09:00,12:00,333,400\n"
    "XC5,2026-03-02,2026-03-15,1234567,09:30,10:30,320,300\n"
    "XC7,2026-03-02,2026-03-08,1234567,10:00,10:45,320,200\n"
    "XC9,2026-03-02,2026-03-15,1234567,22:00,06:00+1,320,100\n"
)


def request_of(series=FORTNIGHT, stands=STANDS, rules=None, **options):
    files = {"gates": Source("stands.csv", stands.encode())}
    files |= {"rules": Source("rules.json", json.dumps(rules).encode())} if rules else {}
    return read([Source("series.csv", series.encode())], ReadOptions(**files, **options)).request


def planned(request, *more, **options):
    """In this process. `tasks` gets the goal of each search."""
    tasks = options.pop("tasks", [])

    def run_tasks(documents):
        return [tasks.append(task["goal"]) or run_task(json.loads(json.dumps(task))) for task in documents]

    return plan_season(request, *more, run_tasks=run_tasks, **options)


def moment(minutes):
    return (MONDAY + timedelta(minutes=minutes)).isoformat()


def stretched(seed, turns, gates, **features):
    """A mixed day whose minutes are half hours, so that most stays last over a cut between two days."""

    def later(found):
        return moment(30 * (datetime.fromisoformat(found[0]) - MONDAY) / timedelta(minutes=1))

    document = json.loads(
        re.sub(r"2026-03-0\dT\d\d:\d\d:00", later, json.dumps(mixed_day(seed, turns, gates, **features)))
    )
    for number, turn in enumerate(document["turns"]):
        turn["series"] = f"S{number % 4}"
    if seed % 2:  # Windows of many hours, so that they too last over the cuts.
        document["rules"]["facilities"] = {
            "belt": {"event": "arrival", "from": 0, "to": 600},
            "boarding_gate": {"event": "departure", "from": -600, "to": 0},
        }
        document["facilities"] = [{"id": name, "kind": kind} for name in "12" for kind in ("belt", "boarding_gate")]
        document["turns"][0]["pinned_facilities"] = {"belt": "2"}
    return Request.from_dict(document | {"preset": "operations", "rules": document["rules"] | {"max_wait_minutes": 0}})


def crowded(seed):
    """A few series on three days, with night stops, at an airport that is too small for them."""
    chance, turns = random.Random(seed), []
    for series in range(chance.randint(3, 5)):
        arrival, stay = chance.randrange(0, 1440, 60), chance.choice([120, 300, 600, 900, 1500])
        flight = {"series": f"S{series}", "size": chance.choice("CCDE"), "airline": chance.choice("XXY")}
        for day in chance.sample(range(3), chance.randint(1, 3)):
            times = {"arrival": moment(1440 * day + arrival), "departure": moment(1440 * day + arrival + stay)}
            turns.append({"id": f"S{series}-{day}", **flight, **times})
    gates = [{"id": f"G{number}", "size": chance.choice("CDE")} for number in range(chance.randint(1, 3))]
    if chance.random() < 0.4:
        gates[0]["accepts"] = {"airline": ["X"]}
    if chance.random() < 0.4:
        gates[-1]["closures"] = [{"start": moment(1500), "end": moment(2000)}]
    return Request.from_dict({"turns": turns, "gates": gates})
