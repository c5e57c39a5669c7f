"""The shapes of the report's charts and calendars."""

import calendar
from collections.abc import Iterator, Mapping, Sequence
from datetime import date
from itertools import groupby
from typing import Any, NamedTuple

WIDTH, HEIGHT = 288, 120
"""Of a chart's plot, in its own units."""
_SHADES = 3
_HOURS = {f"{hour:02}:00" for hour in range(0, 24, 4)}


class Chart(NamedTuple):
    name: str
    demand: str
    """This and `stands` are paths."""
    stands: str
    excess: str
    peak: int
    peak_time: str
    stands_then: int
    levels: list[tuple[int, float]]
    """Counts, each with its height."""
    hours: list[tuple[str, float]]


class Cell(NamedTuple):
    day: int
    apron: int | None
    """None if the day has no turns."""
    shade: int


class Month(NamedTuple):
    name: str
    weeks: list[list[Cell | None]]


def chart_of(curve: Mapping[str, Any], times: Sequence[str]) -> Chart:
    demand, stands = curve["demand"], curve["stands"]
    step = _round_step(max(*demand, *stands, 1))
    top = step * (max(*demand, *stands) // step + 1)
    peak = max(range(len(times)), key=lambda index: (demand[index], -stands[index]))
    hours = [(time, WIDTH * index / len(times)) for index, time in enumerate(times) if time in _HOURS]
    return Chart(
        name=curve["name"],
        demand=f"M0 {HEIGHT}{_steps(demand, top)}V{HEIGHT}z",
        stands=f"M0 {_height(stands[0], top):g}{_steps(stands, top)}",
        excess="".join(_excess(demand, stands, top)),
        peak=demand[peak],
        peak_time=times[peak],
        stands_then=stands[peak],
        levels=[(level, _height(level, top)) for level in range(0, top + 1, step)],
        hours=hours,
    )


def _round_step(most: int) -> int:
    return next((step for step in (1, 2, 5, 10, 20, 50, 100, 200, 500) if most < 5 * step), most // 4)


def _height(count: int, top: int) -> float:
    return round(HEIGHT * (1 - count / top), 2)


def _steps(counts: Sequence[int], top: int) -> str:
    runs = ((count, len(list(run))) for count, run in groupby(counts))
    return "".join(f"V{_height(count, top):g}h{WIDTH * length / len(counts):.5g}" for count, length in runs)


def _excess(demand: Sequence[int], stands: Sequence[int], top: int) -> Iterator[str]:
    """A box for each step in which the aircraft outnumber the stands."""
    width = WIDTH / len(demand)
    for index, (aircraft, room) in enumerate(zip(demand, stands, strict=True)):
        if aircraft > room:
            low, high = _height(room, top), _height(aircraft, top)
            yield f"M{index * width:.5g} {low:g}V{high:g}h{width:.5g}V{low:g}z"


def months_of(days: Sequence[Mapping[str, Any]], worst: int) -> Iterator[Month]:
    """The darkest shade is for `worst` turns without a stand."""
    apron = {date.fromisoformat(day["date"]): day["apron"] for day in days}

    def cell(day: date) -> Cell:
        count = apron.get(day)
        return Cell(day.day, count, -(-_SHADES * count // worst) if count else 0)

    for year, month in sorted({(day.year, day.month) for day in apron}):
        weeks = calendar.Calendar().monthdayscalendar(year, month)
        cells = [[cell(date(year, month, day)) if day else None for day in week] for week in weeks]
        yield Month(f"{date(year, month, 1):%B %Y}", cells)
