"""Clients that feed an airport through any outage, and the audit of what became of their updates."""

import random
import time
from collections import Counter
from contextlib import suppress
from datetime import datetime, timedelta
from typing import NamedTuple

import requests

from tests.service.airport import is_valid
from tests.service.harness import eventually


class Audit(NamedTuple):
    lost: int
    doubled: int
    wrong_turns: int
    """Those that are not what the updates add up to, in the order of their versions."""
    is_valid: bool


def delay(turn, minutes):
    ways = ("arrival", "departure")
    return {way: (datetime.fromisoformat(turn[way]) + timedelta(minutes=minutes)).isoformat() for way in ways}


def updates_of(day, client, count):
    """Delays to turns that all clients share, so order shows, and extra flights that are later cancelled.

    A cancellation that is applied twice names an unknown turn, and so shows among the plan's problems.
    """
    rng = random.Random(client)
    for number in range(count):
        turn, name = rng.choice(day["turns"]), f"{client}-{number}"
        update = {"note": name, "turns": [{"id": turn["id"], "passengers": number, **delay(turn, rng.randrange(60))}]}
        if number % 10 == 0:
            update["turns"].append(turn | {"id": name})
        if number % 20 == 5:
            update["cancelled"] = [f"{client}-{number - 5}"]
        yield update


def send_all(airport, updates, pause=0):
    """Each is sent again under its key until it is accepted. Gives pairs of a version and its update."""

    def accepted(update):
        with suppress(requests.RequestException):
            response = airport.post("updates", json=update, headers={"Idempotency-Key": update["note"]})
            assert response.status_code in (202, 429, 503), response.text
            return response.ok and response.json()["version"]

    receipts = []
    for update in updates:
        receipts.append((eventually(lambda update=update: accepted(update)), update))
        time.sleep(pause)
    return receipts


def audit(airport, day, receipts):
    """The airport was given the day's turns, and then these updates."""
    plan = airport.plan(eventually(airport.status)["version"])
    told = [(update["version"], update["note"]) for entry in airport.history() for update in entry["updates"]]
    lost = {(version, update["note"]) for version, update in receipts} - set(told)
    doubled = sum(times - 1 for note, times in Counter(note for _, note in told).items() if note)
    expected = {turn["id"]: turn for turn in day["turns"]}
    for _, update in sorted(receipts, key=lambda receipt: receipt[0]):
        expected |= {turn["id"]: expected.get(turn["id"], {}) | turn for turn in update["turns"]}
        for name in update.get("cancelled", ()):
            del expected[name]
    wrong = set(map(_facts, expected.values())) ^ set(map(_facts, plan["request"]["turns"]))
    return Audit(len(lost), doubled + len(plan["problems"]), len({name for name, *_ in wrong}), is_valid(plan))


def _facts(turn):
    return turn["id"], turn["arrival"][:16], turn["departure"][:16], turn.get("passengers", 0)
