"""What the chart says about a turn, a gate and the day, and how much room text takes."""

import re
from collections.abc import Iterable, Mapping, Sequence
from datetime import datetime
from functools import cache
from itertools import pairwise
from typing import Any
from unicodedata import east_asian_width

from gateplan.formats.writing.details import stated_times
from gateplan.formats.writing.stays import has_happened
from gateplan.model.request import Gate, Stay, Turn
from gateplan.model.times import period

_LISTED = 8
_BRIEF_REASONS = {
    "gates_occupied": "gates taken or closed",
    "no_gate_large_enough": "no gate large enough",
    "not_accepted": "no gate accepts it",
    "policy": "barred by a policy",
    "already_on_apron": "already on block",
}


def natural_order(name: str) -> tuple[list[str | tuple[int, str]], str]:
    """A sort key that puts A2 before A10."""
    parts = re.split(r"([0-9]+)", name.casefold())
    return [(len(part.lstrip("0")), part.lstrip("0")) if index % 2 else part for index, part in enumerate(parts)], name


def pixels(text: str) -> float:
    """About how wide a bar's label is. The viewer's font is not known."""
    return sum(map(_character_pixels, text))


@cache
def _character_pixels(character: str) -> float:
    if character in "MWmw@%" or east_asian_width(character) in "WF":
        return 9 if character.isascii() else 10
    return 3.5 if character in " .:·-/Iijl" else 6.7 if character.isupper() else 6


def day(time: datetime) -> str:
    return f"{time:%a} {time.day} {time:%b}"


def moment(time: datetime) -> str:
    return f"{time.day} {time:%b %H:%M}"


def days(first: datetime, last: datetime) -> str:
    """Such as 'Sun 26 Jul 2015' or '1 Jul – 10 Jul 2016'."""
    if first.date() == last.date():
        return f"{day(first)} {first.year}"
    return f"{first.day} {first:%b}{'' if first.year == last.year else f' {first.year}'} – {last.day} {last:%b %Y}"


def count(number: int, noun: str) -> str:
    return f"{number:,} {noun}{'' if number == 1 else 's'}"


def minutes(number: float) -> str:
    return f"{round(number, 1):g} min"


def rate(share: float) -> str:
    """Never rounds up to 100%: that would hide a turn on the apron."""
    return "100%" if share >= 1 else f"{min(share, 0.999):.1%}"


def figure(value: float, decimals: int = 5) -> str:
    """An objective or a part of it. Weights may be of any size."""
    return f"{value:.{decimals}f}" if value < 100 else f"{value:.6g}"


def place(gate: str | None) -> str:
    return "the apron" if gate is None else f"gate {gate}"


def tow(turn: Turn, left: Stay, reached: Stay) -> str:
    is_awaited = turn.has_facts and not has_happened(turn, left.end)
    return f"{'to be ' if is_awaited else ''}towed from {place(left.gate)} to {place(reached.gate)} at {left.end:%H:%M}"


def tow_ends(stays: Sequence[Stay], number: int) -> str:
    """Such as 'from A1 to B2', for a stay between two others."""
    ends = (("from", number - 1), ("to", number + 1))
    return " ".join(f"{word} {stays[other].gate or 'apron'}" for word, other in ends if 0 <= other < len(stays))


def brief_reason(assignment: Mapping[str, Any]) -> str:
    code = assignment.get("reason", {}).get("code", "")
    return str(_BRIEF_REASONS.get(code, code.replace("_", " ")))


def route(turn: Turn) -> str:
    origin, destination = (turn.attributes.get(end, "") for end in ("origin", "destination"))
    return f"{origin}→{destination}" if origin or destination else ""


def onward(turn: Turn) -> str:
    """The departure's flight, unless the id says it."""
    flight = turn.attributes.get("departure_flight", "")
    return "" if flight in turn.id else f"out {flight}"


def flights(turn: Turn) -> str:
    """Such as 'In XA1 from MEL · out XA2 to SYD · VH-ABC'."""
    detail = turn.attributes.get
    legs = (
        (way, detail(f"{name}_flight"), detail(end) and f"{word} {detail(end)}")
        for way, name, word, end in (("in", "arrival", "from", "origin"), ("out", "departure", "to", "destination"))
    )
    text = _joined(" ".join(filter(None, leg)) for leg in legs if any(leg[1:]))
    return _joined((text[:1].upper() + text[1:], detail("registration")))


def delay(turn: Turn, given: Turn, now: datetime | None) -> str:
    """Why the turn is planned for later than its estimates, unless an actual time says so."""
    if turn.arrival > given.arrival and not given.actual_arrival:
        return f"late: it was due at {moment(given.arrival)}"
    if turn.departure <= given.departure or given.actual_departure:
        return ""
    if turn.state == "on_block" and given.departure <= (now or given.departure):
        return f"overdue: it was to leave at {moment(given.departure)}"
    return f"short of time to turn round: it was to leave at {moment(given.departure)}"


def wait(due: Turn, waited: Turn) -> str:
    length = minutes((waited.arrival - due.arrival).total_seconds() / 60)
    return f"Due at {due.arrival:%H:%M}, it waits {length} for its gate."


def _state(turn: Turn, given: Turn, now: datetime | None) -> str:
    state = ", and ".join(filter(None, ((turn.state or "").replace("_", " "), delay(turn, given, now))))
    return state and f"{state[0].upper()}{state[1:]}."


def _timetable(turn: Turn, given: Turn) -> list[str]:
    """The scheduled and the estimated times, where they are not those that are planned for."""
    times, lines = stated_times(given, turn), []
    for kind in ("scheduled", "estimated"):
        came, left = times[f"{kind}_arrival"], times[f"{kind}_departure"]
        if kind == "scheduled" and came in (None, turn.arrival) and left in (None, turn.departure):
            continue
        if ends := _joined((came and f"in {moment(came)}", left and f"out {moment(left)}")):
            lines.append(f"{kind.title()}: {ends}")
    return lines


def _reports(turn: Turn) -> str:
    """Such as 'Actual: on block 2 Mar 08:04 at gate A1 · towed to gate R1 2 Mar 09:00'."""
    when = f" {moment(turn.actual_arrival)}" if turn.actual_arrival else ""
    where = f" at {place(turn.actual_gate)}" if turn.actual_gate else ""
    reports = _joined(
        (
            (when or where) and f"on block{when}{where}",
            *(f"towed to {place(tow.gate)} {moment(tow.time)}" for tow in turn.actual_tows),
            turn.actual_departure and f"off block {moment(turn.actual_departure)}",
        )
    )
    return reports and f"Actual: {reports}"


def describe_stay(turn: Turn, given: Turn, stays: Sequence[Stay], stay: Stay, now: datetime | None) -> list[str]:
    """The lines of a tooltip, the first being its heading. `given` is the turn with its stated times."""
    gate, tows = stay.gate, ", and ".join(tow(turn, *pair) for pair in pairwise(stays))
    facts = (
        period(stay.start, stay.end),
        turn.size is not None and f"size {turn.size.name}",
        turn.aircraft and f"type {turn.aircraft}",
        turn.airline and f"airline {turn.airline}",
        turn.passengers and count(turn.passengers, "passenger"),
        turn.priority != 1 and f"priority {turn.priority}",
    )
    lines = (
        f"{turn.id} {'on' if gate is None else 'at'} {place(gate)}",
        _joined(facts),
        flights(turn),
        tows and f"On the ground {period(turn.arrival, turn.departure)}: {tows}.",
        _state(turn, given, now),
        *_timetable(turn, given),
        _reports(given),
        given.is_lost and "Nobody has said where it stands, so this place is a guess.",
        turn.pinned_gate and f"Pinned to gate {turn.pinned_gate}.",
        *(f"Its {part} is pinned to gate {pin}." for part, pin in turn.pinned_parts.items()),
        turn.preferred_gates and gate not in turn.preferred_gates and f"Prefers {_some(turn.preferred_gates)}.",
    )
    return [line for line in lines if isinstance(line, str) and line]


def describe_gate(gate: Gate, turns: int, neighbours: Iterable[str]) -> list[str]:
    facts = (
        "remote" if gate.remote else "contact",
        gate.out_of_use and "out of use",
        "any size" if gate.size is None else f"size {gate.size.name}",
        gate.distance and f"{gate.distance:,.0f} m walk",
        count(turns, "turn"),
    )
    lists = [(f"Accepts {key}", values) for key, values in gate.accepts.items()]
    lists.append(("Closed", tuple(period(closure.start, closure.end) for closure in gate.closures)))
    lists.append(("Conflicts with", tuple(sorted(neighbours, key=natural_order))))
    lists += (("Lanes in", tuple(sorted(gate.way_in))), ("Lanes out", tuple(sorted(gate.way_out))))
    lists += (("Blocks the way into", gate.blocks_entry), ("Blocks the way out of", gate.blocks_exit))
    return [f"Gate {gate.id}", _joined(facts), *(f"{name} {_some(values)}." for name, values in lists if values)]


def _joined(facts: Iterable[object]) -> str:
    return " · ".join(str(fact) for fact in facts if fact)


def _some(names: tuple[str, ...]) -> str:
    return ", ".join(names[:_LISTED]) + (f" and {len(names) - _LISTED} more" if len(names) > _LISTED else "")
