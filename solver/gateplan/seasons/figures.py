"""The figures of a season's days and series."""

import re
from collections import Counter
from statistics import fmean

from gateplan.model.series import gates_by_use, places_by_series
from gateplan.scoring.contact import by_day
from gateplan.scoring.parts import id_of
from gateplan.scoring.plan import Plan
from gateplan.seasons.result import DayFigures, SeriesGate


def day_figures(plan: Plan) -> tuple[DayFigures, ...]:
    """A turn counts on the day of its arrival, and a tow on its own. A day without either is left out."""
    towed = (
        (turn, places) for turn, places in zip(plan.request.turns, plan.places, strict=True) if turn.id in plan.parts
    )
    tows = Counter(stay.start.date().isoformat() for one in towed for stay in plan.towed_stays(*one)[1:])
    days = {
        share.name: DayFigures(share.name, share.turns, share.apron, share.passenger_contact_rate, tows[share.name])
        for share in by_day(plan)
    }
    days |= {day: DayFigures(day, 0, 0, 0.0, count) for day, count in tows.items() if day not in days}
    return tuple(days[day] for day in sorted(days))


def series_gates(plan: Plan, series: list[str]) -> tuple[SeriesGate, ...]:
    """`series` has that of each turn."""
    found = []
    counted = places_by_series(zip(series, map(id_of, plan.departure_gates), strict=True))
    for name, counts in sorted(counted.items(), key=lambda item: _in_order_of_numbers(item[0])):
        gates, turns = gates_by_use(counts), counts.total()
        gate = gates[0] if gates else None
        found.append(SeriesGate(name, turns, gate, counts[gate] / turns if gate else 0.0, gates[1:], counts[None]))
    return tuple(found)


def _in_order_of_numbers(name: str) -> str:
    """XA99 comes before XA100."""
    return re.sub("[0-9]+", lambda number: number[0].zfill(10), name)


def gates_per_series(series: tuple[SeriesGate, ...]) -> float | None:
    """The apron is no gate, and a series that never has one is left out."""
    counts = [1 + len(one.other_gates) for one in series if one.turns > 1 and one.gate]
    return fmean(counts) if counts else None
