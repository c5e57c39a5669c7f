"""How many aircraft are on the ground at once, against the stands that there are. Buffers count too."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from datetime import UTC, date, datetime, time, timedelta
from itertools import accumulate
from typing import Annotated
from zoneinfo import ZoneInfo

from gateplan.model.aircraft.sizes import Size
from gateplan.model.documents import About, Document
from gateplan.model.request import Gate, Request, Turn
from gateplan.model.times import clock
from gateplan.scoring.contact import zone_of
from gateplan.scoring.plan import Plan

_STEP = timedelta(minutes=5)

Period = tuple[float, float]


@dataclass(frozen=True)
class DemandCurve(Document):
    name: str
    demand: Annotated[tuple[int, ...], About("The most aircraft at once in each step.")]
    stands: Annotated[tuple[int, ...], About("Those that are open throughout each step.")]


@dataclass(frozen=True)
class BusiestDay(Document):
    """The day with the most aircraft on the ground at once."""

    date: str
    times: Annotated[tuple[str, ...], About("When each step begins.")]
    by_size: Annotated[tuple[DemandCurve, ...], About("Aircraft and stands of each letter or larger.")]
    by_zone: Annotated[tuple[DemandCurve, ...], About("The aircraft that the plan has in each zone.")]


def size_of(turn: Turn) -> Size:
    """One without a size counts as a C."""
    return Size.C if turn.size is None else turn.size


def peak_demand(request: Request) -> dict[str, int]:
    """By each letter up to the largest aircraft's: the most of that size or larger at once."""
    turns, peak, peaks = request.turns, 0, {}
    sizes = set(map(size_of, turns))
    for size in reversed(Size):
        if size in sizes:
            peak = max(level for _, level in _levels(_periods(_at_least(size, turns), request)))
        if peak:
            peaks[size.name] = peak
    return dict(sorted(peaks.items()))


def busiest_day(plan: Plan) -> BusiestDay:
    request, zone = plan.request, ZoneInfo(plan.request.timezone)
    day = _busiest_date(request, zone)
    start, end = (datetime.combine(day + timedelta(days), time(), zone).astimezone(UTC) for days in (0, 1))
    steps = [start + number * _STEP for number in range((end - start) // _STEP)]
    stays = [
        (stay, gate)
        for stay, gate in plan.stays
        if stay.arrival < end and stay.departure > start - request.rules.buffer
    ]
    turns = [turn for turn in request.turns if turn.arrival < end and turn.departure > start - request.rules.buffer]

    def curve(name: str, aircraft: Iterable[Turn], gates: Iterable[Gate]) -> DemandCurve:
        return DemandCurve(name, _most_in_each(_periods(aircraft, request), steps), _open_in_each(list(gates), steps))

    by_size = (
        curve(size.name, _at_least(size, turns), _taking(size, request.gates))
        for size in sorted(set(map(size_of, request.turns)))
    )
    zones = sorted(set(map(zone_of, request.gates))) if any(gate.zone for gate in request.gates) else []
    by_zone = (
        curve(name, (stay for stay, gate in stays if zone_of(gate) == name), _in_zone(name, request.gates))
        for name in zones
    )
    times = tuple(clock(step.astimezone(zone)) for step in steps)
    return BusiestDay(day.isoformat(), times, tuple(by_size), tuple(by_zone))


def _busiest_date(request: Request, zone: ZoneInfo) -> date:
    """Of days with equally many aircraft at once, the one with the most large ones."""
    sizes = sorted(set(map(size_of, request.turns)))
    days: set[date] | None = None
    for size in (sizes[0], *reversed(sizes[1:])):
        peaks: dict[date, int] = {}
        for moment, level in _levels(_periods(_at_least(size, request.turns), request)):
            day = datetime.fromtimestamp(moment, zone).date()
            if days is None or day in days:
                peaks[day] = max(level, peaks.get(day, 0))
        most = max(peaks.values(), default=0)
        days = {day for day, peak in peaks.items() if peak == most} or days
        if days and len(days) == 1:
            break
    assert days
    return min(days)


def _at_least(size: Size, turns: Iterable[Turn]) -> list[Turn]:
    return [turn for turn in turns if size_of(turn) >= size]


def _taking(size: Size, gates: Iterable[Gate]) -> list[Gate]:
    return [gate for gate in gates if gate.size is None or gate.size >= size]


def _in_zone(name: str, gates: Iterable[Gate]) -> list[Gate]:
    return [gate for gate in gates if zone_of(gate) == name]


def _periods(stays: Iterable[Turn], request: Request) -> list[Period]:
    buffer = request.rules.buffer.total_seconds()
    return [(stay.arrival.timestamp(), stay.departure.timestamp() + buffer) for stay in stays]


def _levels(periods: list[Period]) -> Iterable[tuple[float, int]]:
    """From each moment on, how many there are. One that ends makes room for one that begins at that moment."""
    changes = sorted([(start, 1) for start, _ in periods] + [(end, -1) for _, end in periods])
    return zip((moment for moment, _ in changes), accumulate(change for _, change in changes), strict=True)


def _most_in_each(periods: list[Period], steps: Sequence[datetime]) -> tuple[int, ...]:
    levels, index, level, most = list(dict(_levels(periods)).items()), 0, 0, []
    for step in steps:
        start = step.timestamp()
        while index < len(levels) and levels[index][0] <= start:
            level, index = levels[index][1], index + 1
        most.append(level)
        while index < len(levels) and levels[index][0] < start + _STEP.total_seconds():
            level, index = levels[index][1], index + 1
            most[-1] = max(most[-1], level)
    return tuple(most)


def _open_in_each(gates: list[Gate], steps: Sequence[datetime]) -> tuple[int, ...]:
    in_use = [gate for gate in gates if not gate.out_of_use]
    closing = [gate for gate in in_use if gate.closures]
    return tuple(
        len(in_use) - sum(bool(gate.closures_during(step, step + _STEP)) for gate in closing) for step in steps
    )
