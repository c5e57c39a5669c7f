"""Six real days at JFK, simulated five minutes at a time; and trials of the weights, on other days."""

import argparse
import json
import random
from collections import Counter
from datetime import timedelta

import gateplan
from benchmarks.delays import SHARED, head, row
from gateplan.formats import ReadOptions, load_sources, read_history

GATES = {"AA": 8, "B6": 13, "DL": 15}
# The six days are on 3, 4, 10 and 11 December. No airline's turns of those dates are used to choose weights.
TRIAL_DATES = (1, 2, 5, 6, 7, 8, 9, 12, 13, 14, 15)
FIGURES = ("changes", "late_changes", "returns", "waits", "minutes_waited", "without_stand", "disruption")
# So long that each step proves its plan, and the figures do not depend on the machine.
REPLAN_SECONDS = 10

PLANNERS = {
    "`operations`": {},
    "`operations` without waits": {"rules": {"max_wait_minutes": 0}},
    "`classic`": {"preset": "classic"},
}
TRIALS = {
    f"`changes` {changes}, `waiting` {waiting}": {"weights": {"changes": changes, "waiting": waiting}}
    for changes, waiting in ((2.2, 0.2), (1.8, 0.2), (2.6, 0.2), (5, 0.5))
}


def six_days():
    return {path.stem: json.loads(path.read_bytes()) for path in sorted((SHARED / "instances/live").glob("*.json"))}


def trial_days():
    """Made as the six were, with made-up gates and passengers. A day runs from 03:00."""
    history = read_history(load_sources(SHARED / "files/jfk-2023-12.csv"), ReadOptions(timezone="America/New_York"))
    days = {}
    for past in history.request.turns:
        for turn in _split(past) if past.airline in GATES and past.actual_arrival and past.actual_departure else ():
            date = (turn["arrival"] - timedelta(hours=3)).day
            if date in TRIAL_DATES and turn["actual_arrival"] < turn["actual_departure"]:
                gates = [{"id": f"G{n + 1:02}", "distance": 100 + 40 * n} for n in range(GATES[past.airline])]
                empty = {"timezone": "America/New_York", "turns": [], "gates": gates}
                days.setdefault(f"{past.airline}-{date:02}", empty)["turns"].append(turn)
    return dict(sorted(days.items()))


def _split(past):
    """A stay of over four hours is two turns, as if it were towed off and on."""
    due, came = past.scheduled_arrival, past.actual_arrival
    due_out, left = past.scheduled_departure, past.actual_departure
    stays = {"": (due, due_out, came, left)}
    if due_out - due > timedelta(hours=4):
        after, towed_on = timedelta(minutes=45), due_out - timedelta(minutes=60)
        stays = {"-in": (due, due + after, came, came + after), "-out": (towed_on, due_out, towed_on, left)}
    for suffix, times in stays.items():
        named = dict(zip(("arrival", "departure", "actual_arrival", "actual_departure"), times, strict=True))
        yield {"id": past.id + suffix, "passengers": random.Random(past.id).randint(100, 300), **named}


def simulated(day, planner):
    """Its figures, in a form that can be added up."""
    history = gateplan.Request.from_dict(day | planner)
    outcome = gateplan.simulate(history, replan_seconds=REPLAN_SECONDS, threads=1).to_dict()
    return Counter({name: outcome[name] for name in FIGURES}, walk=outcome["mean_walk"], days=1)


def shown(figures):
    return *(f"{figures[name]:,.0f}" for name in FIGURES), f"{figures['walk'] / figures['days']:.0f}"


def table(title, days, planners, each_day):
    head(title, "Planner", "Day", *(name.replace("_", " ").capitalize() for name in FIGURES), "Mean walk, m")
    for name, planner in planners.items():
        total = Counter()
        for day_name, day in days.items():
            total.update(figures := simulated(day, planner))
            if each_day:
                row(name, day_name, *shown(figures))
        row(name, "all", *shown(total))


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--quick", action="store_true", help="only the first planner")
    parser.add_argument("--trials", action="store_true", help="compare weights, on days that are not reported")
    arguments = parser.parse_args()
    if not (SHARED / "instances/live").exists():
        print("Skipped: the real days in ../shared are absent.")
        return
    planners = dict(list((TRIALS if arguments.trials else PLANNERS).items())[: 1 if arguments.quick else None])
    if arguments.trials:
        table("Other days at JFK", trial_days(), planners, each_day=False)
    else:
        table("Six days at JFK", six_days(), planners, each_day=True)


if __name__ == "__main__":
    main()
