"""From slot messages to the movements that stand at their end. A later message outranks an earlier one."""

from collections import Counter, defaultdict
from collections.abc import Iterator, Sequence
from datetime import UTC, datetime, timedelta, tzinfo
from typing import NamedTuple

from gateplan.formats.reading.draft import Draft
from gateplan.formats.reading.movements import Link, Movement
from gateplan.formats.reading.options import ReadOptions
from gateplan.formats.reading.period import EmptyPeriod, zone_named
from gateplan.formats.reading.repetition import DAYS_AFTER, too_many_movements
from gateplan.formats.reading.slots.lines import DAY, Leg, SlotLine
from gateplan.formats.reading.slots.messages import FIRM, REMOVING, TENTATIVE, Message, messages_in
from gateplan.formats.reading.sources import Source, refusal
from gateplan.model import limits
from gateplan.model.errors import InvalidInput, Problem
from gateplan.model.times import localise

_MOST_NIGHTS = 10

Days = tuple[int | None, int | None]


class Slot(NamedTuple):
    line: SlotLine
    leg: Leg
    day: int
    """Of operation."""

    @property
    def minute(self) -> int:
        return self.day * DAY + self.leg.minute


Flight = tuple[str, str, int]
"""Its way, its number and its day."""


def read_slots(sources: Sequence[Source], options: ReadOptions, draft: Draft) -> list[Movement]:
    """In order of time. The draft gets the airport, a note, and the lines that cannot be read."""
    place = sources[0].name if len(sources) == 1 else "Slot messages"
    messages = [message for source in sources for message in messages_in(source, options, draft.unread)]
    draft.document["airport"] = airport = _airport(messages, draft.document.get("airport"), place)
    messages = [message for message in messages if message.airport == airport]
    start, end = options.period
    asked = start.toordinal() - _MOST_NIGHTS if start else None, end.toordinal() + DAYS_AFTER if end else None
    lines = [line for message in messages for line in message.lines]
    _refuse_too_many(lines, asked)

    standing: dict[Flight, list[Slot]] = {}
    for message in messages:
        _apply(message, asked, standing)
    slots = sorted((slot for of_flight in standing.values() for slot in of_flight), key=lambda slot: slot.minute)
    if not slots:
        empty = Problem((), f"No slot at {airport} is asked for or held {options.period}".rstrip() + ".", place=place)
        raise InvalidInput((*draft.unread, empty)) if draft.unread else EmptyPeriod([empty])
    draft.notes.append(_note(place, airport, lines))
    draft.warnings += _warnings(slots, options)
    zone = zone_named(options.timezone)
    return [_movement(slot, zone) for slot in slots]


def _airport(messages: list[Message], named: object, place: str) -> str:
    airports = sorted({message.airport for message in messages})
    if isinstance(named, str) and named.upper() in airports:
        return named.upper()
    if named or len(airports) != 1:
        raise refusal(place, f"The slots are at {' and '.join(airports)}. Name the airport to plan with --airport.")
    return airports[0]


def _refuse_too_many(lines: list[SlotLine], asked: Days) -> None:
    movements: Counter[bool] = Counter()
    for line in lines:
        movements[line.action in REMOVING] += len(line.legs) * line.repetition.count(*asked)
        if movements[line.action in REMOVING] > 2 * limits.most_turns():
            raise refusal(line.place, too_many_movements())


def _apply(message: Message, asked: Days, standing: dict[Flight, list[Slot]]) -> None:
    """A flight has several offers, or offers beside the slot that it holds, and only one of these is flown."""
    for flight, slot in _slots(message, REMOVING, asked):
        standing[flight] = [other for other in standing.get(flight, ()) if other.minute != slot.minute]
    stated: dict[Flight, dict[int, Slot]] = defaultdict(dict)
    for flight, slot in _slots(message, FIRM, asked):
        stated[flight][slot.minute] = slot
    for flight, slot in _slots(message, TENTATIVE, asked):
        stated.setdefault(flight, {slot.minute: slot})
    standing |= {flight: list(slots.values()) for flight, slots in stated.items()}


def _slots(message: Message, actions: str, asked: Days) -> Iterator[tuple[Flight, Slot]]:
    for line in (line for line in message.lines if line.action in actions):
        for day in line.repetition.days(*asked):
            for leg in line.legs:
                yield (leg.way, leg.flight, day + leg.minute // DAY), Slot(line, leg, day)


def _note(place: str, airport: str, lines: list[SlotLine]) -> str:
    removing = sum(line.action in REMOVING for line in lines)
    clock = "local times" if any(line.is_local for line in lines) else "UTC"
    note = f"{place}: slot messages in {clock}, with {len(lines):,} series at {airport}"
    return note + f", of which {removing:,} are refused, deleted or replaced" * bool(removing)


def _warnings(slots: list[Slot], options: ReadOptions) -> Iterator[str]:
    lines = {slot.line.place: slot.line for slot in slots}.values()
    for line in lines:
        if line.has_unstated_night:
            yield f"{line.place}: the departure is not after the arrival, so it is taken to be the next day."
    if offers := [line for line in lines if line.action in TENTATIVE]:
        yield f"{offers[0].place}: {len(offers):,} series that are only offered or pending are planned too."
    if not options.timezone and (local := next((line for line in lines if line.is_local), None)):
        yield f"{local.place}: the message says that its times are local. Give their zone with --timezone."


def _movement(slot: Slot, zone: tzinfo) -> Movement:
    line, leg = slot.line, slot.leg
    clock = datetime.fromordinal(slot.day) + timedelta(minutes=leg.minute)
    time = localise(clock.replace(tzinfo=zone if line.is_local else UTC).astimezone(UTC), zone)
    turnaround = f"{line.place} {slot.day}"
    return Movement(
        leg.way,
        lambda key: line.place,
        time=time,
        times={"scheduled": time},
        flight=leg.flight,
        other_airport=leg.station,
        leg=turnaround,
        links=[Link(turnaround, 0)] if len(line.legs) == 2 and leg.way == "arrival" else (),
        is_timetabled=True,
        airline=leg.airline,
        aircraft=line.aircraft,
        passengers=line.seats or None,
        attributes={"service": leg.service} if leg.service else {},
    )
