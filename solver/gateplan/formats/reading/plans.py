"""A plan as input: our JSON result, AIDX, or any table that names turns and their gates."""

from collections.abc import Callable, Iterable, Iterator
from contextlib import suppress
from dataclasses import replace
from datetime import datetime
from typing import Any
from zoneinfo import ZoneInfo

from gateplan.formats.reading.content import form_of, open_json, open_tables
from gateplan.formats.reading.draft import Draft
from gateplan.formats.reading.movements import Turnaround
from gateplan.formats.reading.options import ReadOptions
from gateplan.formats.reading.placements import THE_APRON, TimedPlacement
from gateplan.formats.reading.sources import Source, refusal
from gateplan.formats.reading.spelling import Names, Traits, respell
from gateplan.formats.reading.turns.steps import make_turns
from gateplan.model.documents import plain
from gateplan.model.errors import InvalidInput
from gateplan.model.flight_matching import FlightMatcher, without_day
from gateplan.model.request import Request, Stay, Towing
from gateplan.model.times import parse_time
from gateplan.validation.plans import load_placements


def read_plan(source: Source, request: Request, options: ReadOptions | None = None) -> list[dict[str, Any]]:
    """The assignments in a plan for `request`, as `check` and `replan` take them."""
    return [placement.to_dict() for placement in read_timed_plan(source, request, options)]


def now_of_plan(source: Source, options: ReadOptions) -> datetime | None:
    """That of a plan in JSON, or of a job's. Without an offset, it is in the schedule's time zone."""
    document = open_json(source, options) if form_of(source) == "json" else None
    if isinstance(document, dict) and isinstance(document.get("result"), dict):
        document = document["result"]
    if not isinstance(document, dict) or document.get("now") is None:
        return None
    try:
        return parse_time(str(document["now"]))
    except ValueError as error:
        raise refusal(f"{source.name}, now", str(error)) from None


def read_timed_plan(source: Source, request: Request, options: ReadOptions | None = None) -> list[TimedPlacement]:
    """As `read_plan`, with the arrivals that the plan gives."""
    options = options or ReadOptions()
    if (form := form_of(source)) in ("ssim", "slots"):
        raise refusal(
            source.name, "A plan must be JSON, AIDX, or a table with a column each for the turn and the gate."
        )
    placements = list({"json": _in_json, "xml": _in_aidx, "table": _in_table}[form](source, request, options))
    # A plan may cover more than the period.
    known = {turn.id for turn in request.turns} if options.from_time or options.to_time else None
    placements = list(_with_spelled_facilities(placements, request))
    named = zip(_turn_ids(placements, request), placements, strict=True)
    return [placement._replace(turn=turn) for turn, placement in named if known is None or turn in known]


def _with_spelled_facilities(placements: list[TimedPlacement], request: Request) -> Iterator[TimedPlacement]:
    """A spreadsheet makes 4 of belt 04."""
    names = {kind: Names(one.id for one in request.facilities if one.kind == kind) for kind in request.needs}
    for placement in placements:
        given = placement.facilities or {}
        spelled = {kind: names[kind].find(name) for kind, name in given.items() if name and kind in names}
        yield placement._replace(facilities={**given, **spelled}) if spelled else placement


def stand_finder(placements: Iterable[TimedPlacement]) -> Callable[[str, datetime], str | None]:
    """For `ReadOptions.last_stand`. Of a flight number that repeats, the nearest arrival counts."""
    matcher = FlightMatcher()
    gates, gates_without_time = {}, {}
    for turn_id, gate, arrival, *_ in placements:
        if arrival and arrival.tzinfo:
            dated_id = _dated(turn_id, arrival) if turn_id in gates else turn_id
            matcher.add(dated_id, arrival)
            gates[dated_id] = gate
        else:
            gates_without_time[turn_id] = gate
            gates_without_time.setdefault(without_day(turn_id), gate)

    def find(turn_id: str, arrival: datetime) -> str | None:
        if match := matcher.nearest(turn_id, arrival):
            return gates[match]
        return gates_without_time.get(turn_id, gates_without_time.get(without_day(turn_id)))

    return find


def _in_table(source: Source, request: Request, options: ReadOptions) -> list[TimedPlacement]:
    """Legs become turns as they do in a schedule, so that one file can be both."""
    from gateplan.formats.reading.tables.plan import find_plan, read_legs, read_placements

    options = _for_all_of(request, options)
    layout = find_plan(open_tables(source, options), request, options)
    towing = request.rules.towing or (Towing() if "parking_gate" in layout.fields else None)
    turnarounds = read_legs(layout, request, replace(options, airport=options.airport or request.airport))
    placements = _of_turnarounds(turnarounds, request, towing, options)
    if not turnarounds or len(placements) == len(layout.rows) == sum(
        len(turnaround) == 2 for turnaround in turnarounds
    ):
        return read_placements(layout, request, options, towing or Towing())
    return placements


def _in_aidx(source: Source, request: Request, options: ReadOptions) -> list[TimedPlacement]:
    from gateplan.formats.reading.aidx.own_plan import read_own_plan
    from gateplan.formats.reading.aidx.own_turns import read_own_facilities, read_own_waits
    from gateplan.formats.reading.aidx.reader import read_aidx
    from gateplan.formats.reading.remapping import remap

    options, draft = _for_all_of(request, options), Draft({"airport": options.airport or request.airport})
    if not (turnarounds := read_own_plan(source, options)):
        remap(movements := read_aidx([source], options, draft), options)
        turnarounds = [(movement,) for movement in movements]
    if draft.unread and not options.skip_invalid:
        raise InvalidInput(draft.unread)
    traits, gates = Traits(), Names({gate.id for gate in request.gates})
    for movement in (movement for turnaround in turnarounds for movement in turnaround):
        respell(movement, traits, gates)
    placements, waits = (
        _of_turnarounds(turnarounds, request, request.rules.towing, options),
        read_own_waits(source, options),
    )
    facilities = read_own_facilities(source, options) if request.facilities else {}
    return [
        one._replace(wait_minutes=waits.get(one.turn, 0), facilities=facilities.get(one.turn, one.facilities))
        for one in placements
    ]


def _for_all_of(request: Request, options: ReadOptions) -> ReadOptions:
    return replace(options, timezone=request.timezone, from_time=None, to_time=None, towing=bool(request.rules.towing))


def _of_turnarounds(
    turnarounds: list[Turnaround], request: Request, towing: Towing | None, options: ReadOptions
) -> list[TimedPlacement]:
    rules = {"towing": towing and towing.to_dict(), "facilities": plain(request.needs)}
    draft = Draft({"rules": rules, "facilities": [{"kind": kind} for kind in request.needs]})
    turns = (turn.fields for turn in make_turns(turnarounds, options, Traits(), draft, is_a_plan=True))
    return list(map(_placement_of, turns))


def _placement_of(turn: dict[str, Any]) -> TimedPlacement:
    def gate(name: str | None) -> str | None:
        return None if name == THE_APRON else name

    given = turn.get("previous_stays", ())
    stays = tuple(Stay(gate(stay["gate"]), parse_time(stay["start"]), parse_time(stay["end"])) for stay in given)
    first_gate, facilities = gate(turn.get("previous_gate")), turn.get("previous_facilities")
    return TimedPlacement(turn["id"], first_gate, turn.get("arrival"), stays, facilities=facilities)


def _turn_ids(placements: list[TimedPlacement], request: Request) -> Iterator[str]:
    """A repeated flight number has its date in the id, so a delay or another window can give the turn a new one."""
    timed = {(name, arrival) for name, _, arrival, *_ in placements if arrival and arrival.tzinfo}
    matched = FlightMatcher((turn.id, turn.arrival) for turn in request.turns).pair(timed)
    taken = set(matched.values())
    for name, _, arrival, *_ in placements:
        if arrival and (name, arrival) in matched:
            yield matched[name, arrival]
        elif arrival and (name, arrival) in timed and name in taken:  # That turn is the flight of another day.
            yield _dated(name, arrival)
        else:
            yield name


def _dated(name: str, arrival: datetime) -> str:
    return f"{without_day(name)}@{arrival:%Y-%m-%dT%H:%M}"


def _in_json(source: Source, request: Request, options: ReadOptions) -> Iterator[TimedPlacement]:
    assignments = open_json(source, options)
    if isinstance(assignments, dict):
        result = assignments.get("result")  # A job of the service holds its plan there.
        assignments = (result if isinstance(result, dict) else assignments).get("assignments")
    if not isinstance(assignments, list):
        raise refusal(source.name, 'A plan needs "assignments": a list of objects with "turn" and "gate".')
    try:
        placements = load_placements(assignments, ZoneInfo(request.timezone))
    except InvalidInput as error:
        placed = (replace(problem, place=f"{source.name}, {problem.dotted_path}") for problem in error.problems)
        raise InvalidInput(placed) from None
    for (turn, gate, stays, _, wait, facilities), assignment in zip(placements, assignments, strict=True):
        arrival = None
        with suppress(ValueError):
            arrival = parse_time(str(assignment.get("arrival")))
        yield TimedPlacement(turn, gate, arrival, stays, wait, facilities)
