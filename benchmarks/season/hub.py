"""A generated summer at a hub, as the table of series that a planner would get. No two of its days are alike."""

import random
from collections.abc import Iterator
from datetime import date, timedelta
from itertools import pairwise
from pathlib import Path

FIRST_DAY = date(2026, 3, 30)
ZONE = "Europe/Lisbon"

_BANKS = (6.5, 8.5, 11, 13, 15.5, 18, 20)
_AIRLINES = ("XA", "XA", "XA", "XB", "XB", "XC", "XD", "XE")
# Their shares, types with seats, and minutes on the ground.
_FLEETS = (
    (0.80, (("320", 174), ("321", 210), ("738", 186), ("E90", 100)), (40, 95)),
    (0.04, (("763", 240), ("752", 200)), (70, 130)),
    (0.16, (("333", 290), ("789", 280), ("77W", 360)), (95, 220)),
)
_FLIGHTS_FOR_A_TURN = 1.27
"""Not every flight operates on each day."""
_GATES_FOR_A_TURN = 0.152
"""So that the busiest days lack a stand or two."""


def write_hub(folder: Path, days: int, turns: int = 700, seed: int = 0) -> tuple[Path, Path]:
    """The files of the series and of the stands."""
    series, stands = folder / f"hub-{days}.csv", folder / "stands.csv"
    rows = ["Arrival flight,Departure flight,From date,To date,Days,STA,STD,Aircraft,Pax"]
    for number in range(round(turns * _FLIGHTS_FOR_A_TURN)):
        rows += _flight(number, days, random.Random(f"{seed} {number}"))
    for day in range(days):
        rows += _charters(day, turns // 100, random.Random(f"{seed} day {day}"))
    series.write_text("\n".join(rows) + "\n")
    stands.write_text("\n".join(_stands(round(turns * _GATES_FOR_A_TURN))) + "\n")
    return series, stands


def _flight(number: int, days: int, chance: random.Random) -> Iterator[str]:
    """A third fly on some weekdays, and a fifth for a part of the summer. Now and then one is retimed or cancelled."""
    [(_, types, minutes)] = chance.choices(_FLEETS, [fleet[0] for fleet in _FLEETS])
    airline, aircraft = chance.choice(_AIRLINES), chance.choice(types)
    weekdays = set(range(1, 8) if chance.random() < 0.67 else chance.sample(range(1, 8), chance.randint(2, 6)))
    if chance.random() < 0.08:
        arrival, stay = chance.randrange(21 * 60, 24 * 60, 5), chance.randrange(400, 600, 5)
    else:
        arrival, stay = 5 * round(12 * chance.gauss(chance.choice(_BANKS), 0.6)), chance.randrange(*minutes, 5)
    first, end = (0, 210) if chance.random() < 0.8 else (chance.randrange(0, 90), chance.randrange(140, 210))
    changes = sorted({first, end, *chance.sample(range(first, end), chance.randint(0, 5))})
    for start, stop in pairwise(changes):
        shift = chance.choice((0, 0, 0, -15, -10, -5, 5, 10, 20))
        flown = aircraft if chance.random() < 0.85 else chance.choice(types)
        start += start > first and chance.random() < 0.3
        if _operates(weekdays, start, min(stop, days)):
            flights = f"{airline}{2 * number + 100}", f"{airline}{2 * number + 101}"
            yield _row(flights, start, min(stop, days) - 1, weekdays, min(arrival + shift, 1435), stay, flown)


def _operates(weekdays: set[int], start: int, stop: int) -> bool:
    return any((FIRST_DAY + timedelta(day)).isoweekday() in weekdays for day in range(start, stop))


def _charters(day: int, count: int, chance: random.Random) -> Iterator[str]:
    for number in range(count):
        flights = f"XZ{2 * (day * count + number)}", f"XZ{2 * (day * count + number) + 1}"
        times = chance.randrange(6 * 60, 22 * 60, 5), chance.randrange(50, 240, 5)
        yield _row(flights, day, day, set(range(1, 8)), *times, chance.choice(_FLEETS[0][1]))


def _row(
    flights: tuple[str, str], first: int, last: int, weekdays: set[int], arrival: int, stay: int, flown: tuple[str, int]
) -> str:
    dates = (str(FIRST_DAY + timedelta(day)) for day in (first, last))
    pattern = "".join(str(day) if day in weekdays else "." for day in range(1, 8))
    times = (f"{at // 60 % 24:02}:{at % 60:02}{'+1' * (at >= 1440)}" for at in (arrival, arrival + stay))
    return ",".join((*flights, *dates, pattern, *times, flown[0], str(round(1.7 * flown[1]))))


def _stands(count: int) -> Iterator[str]:
    """Four piers, and a quarter of the stands remote."""
    yield "Stand,Size,Distance,Remote,Zone"
    for number in range(count):
        size = "E" if number % 10 < 3 else "C"
        if number % 4 == 3:
            yield f"R{number // 4 + 1},{size},1200,yes,Remote"
        else:
            pier, place = "ABCD"[4 * number // count], number % (count // 4 + 1) + 1
            yield f"{pier}{place},{size},{150 + 20 * place + 40 * 'ABCD'.index(pier)},no,Pier {pier}"
