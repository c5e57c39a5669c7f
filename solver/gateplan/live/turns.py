"""Takes reports into the state. One that is at fault is left out, but an aircraft on a stand never is."""

from collections.abc import Collection, Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace
from datetime import timedelta
from functools import partial

from gateplan.live.facility_updates import note_closed_facility_pins
from gateplan.live.setup import read_options, without_turns
from gateplan.live.state import State
from gateplan.model import limits
from gateplan.model.errors import InvalidInput, Problem
from gateplan.model.request import Turn
from gateplan.validation.closed_pins import closures_under_pins
from gateplan.validation.repair import is_in_entry, load_with_repairs
from gateplan.validation.reports import PINS, Circumstances, TurnReport, apply_report, with_timetable
from gateplan.validation.requests import load_request

WAYS = ("arrival", "departure")
EDITABLE = (*WAYS, "aircraft", "actual_arrival", "actual_departure", "actual_gate", "pinned_facilities")
"""The fields whose authors are remembered."""
_LONGEST_STAY = timedelta(days=limits.MAX_DAYS // 2)
_TOO_LONG = f"The turn would stay for more than {_LONGEST_STAY.days} days."
# An actual time may be this far ahead of `now`, as when a source rounds it or two clocks differ.
_FURTHEST_AHEAD = timedelta(minutes=30)


@dataclass
class Entry:
    """One turn of an update."""

    report: TurnReport
    problems: list[Problem] = field(default_factory=list)
    """Their paths begin with the turn's field. Taking the entry adds what is found then."""
    ways: tuple[str, ...] = WAYS
    """Those whose times are not made up."""
    taken: TurnReport | None = None
    """What counted of the report, once it is taken."""

    @property
    def name(self) -> str:
        return str(self.report.fields["id"])

    @property
    def sets_a_pin(self) -> bool:
        """Or clears one."""
        return self.taken is not None and any(name in self.taken.fields for name in PINS)


@dataclass(frozen=True)
class _Attempt:
    entry: Entry
    report: TurnReport
    """The entry's, without what is at fault."""
    turn: Turn


def take_entries(state: State, entries: Sequence[Entry], circumstances: Circumstances) -> None:
    """The entries of one turn are applied in their order."""
    waiting = list(entries)
    while waiting:
        first_of_each: dict[str, Entry] = {}
        later = [entry for entry in waiting if first_of_each.setdefault(entry.name, entry) is not entry]
        _Batch(state, circumstances).take(list(first_of_each.values()))
        waiting = later


class _Batch:
    """Entries of different turns, which are validated together."""

    def __init__(self, state: State, circumstances: Circumstances) -> None:
        self._state, self._circumstances = state, circumstances

    def take(self, entries: list[Entry]) -> None:
        attempts = [attempt for entry in entries if (attempt := self._first_attempt(entry))]
        sound = load_with_repairs(
            {"turns": attempts}, partial(_validated, self._state, self._circumstances), self._next_attempt
        )
        state, mended, newly_pinned = self._state, {}, []
        for attempt in sound:
            entry, turn, known = attempt.entry, attempt.turn, state.turns.get(attempt.turn.id)
            if not known and len(state.turns) >= limits.MAX_TURNS:
                message = f"The airport has {limits.MAX_TURNS:,} turns, which is the limit."
                entry.problems.append(Problem(("id",), message, code="too_many"))
                continue
            state.turns[turn.id], entry.taken = turn, attempt.report
            mended[turn.id] = attempt.report.fields.keys() if known else None
            if entry.sets_a_pin:
                newly_pinned.append(turn)
        state.problems.mend("turns", mended)
        state.problems.mend_rows(attempt.turn for attempt in sound if not attempt.entry.problems)
        note_overridden_closures(state, newly_pinned)
        with_facility_pins = (attempt.turn for attempt in sound if "pinned_facilities" in attempt.report.fields)
        note_closed_facility_pins(state, [turn for turn in with_facility_pins if turn.id in state.turns])

    def _first_attempt(self, entry: Entry) -> _Attempt | None:
        if entry.name not in self._state.turns:
            at_fault = _fields_of(entry.problems)
            missing = [way for way in WAYS if way not in entry.report.fields and way not in at_fault]
            entry.problems += [Problem((way,), "Missing data for required field.", code="missing") for way in missing]
        if not entry.problems:
            return self._attempt(entry, entry.report)
        report = self._rescued(entry.report, _fields_of(entry.problems))
        return self._attempt(entry, report) if report else None

    def _next_attempt(self, attempt: _Attempt, problems: list[Problem]) -> _Attempt | None:
        entry, known_faults = attempt.entry, _fields_of(attempt.entry.problems)
        found = [replace(problem, path=problem.path[2:]) for problem in problems]
        entry.problems += [problem for problem in found if problem.path[0] not in known_faults]
        report = self._rescued(entry.report, _fields_of(entry.problems))
        return self._attempt(entry, report) if report and report != attempt.report else None

    def _attempt(self, entry: Entry, report: TurnReport) -> _Attempt:
        turn = apply_report(self._state.turns.get(entry.name), report, self._circumstances)
        stated = tuple(
            way for way in entry.ways if way in entry.report.fields and way not in _fields_of(entry.problems)
        )
        return _Attempt(entry, report, with_timetable(turn, stated))

    def _rescued(self, report: TurnReport, at_fault: Collection[str]) -> TurnReport | None:
        """The report without the fields at fault, if those are only pins or it tells where an aircraft is."""
        sound = replace(report, fields={name: item for name, item in report.fields.items() if name not in at_fault})
        if set(at_fault) <= {*PINS, "pinned_facilities"}:
            return sound
        if not sound.says_arrived or "id" in at_fault:
            return None
        return sound if report.fields["id"] in self._state.turns else self._with_times(sound)

    def _with_times(self, report: TurnReport) -> TurnReport | None:
        """For a new turn, which needs both. Without any time or stand, it is more likely a mistyped id."""
        fields, now = report.fields, self._circumstances.now
        has_stand = report.stand or fields.get("actual_gate") or fields.get("previous_gate")
        arrival = fields.get("arrival") or fields.get("actual_arrival") or (now if has_stand else None)
        if arrival is None:
            return None
        stay = timedelta(minutes=read_options(self._state.setup).default_stay)
        departure = fields.get("departure") or fields.get("actual_departure") or max(arrival, now or arrival) + stay
        return replace(report, fields={**fields, "arrival": arrival, "departure": departure})


def _fields_of(problems: list[Problem]) -> set[str]:
    return {str(problem.path[0]) for problem in problems}


def _validated(
    state: State, circumstances: Circumstances, lists: Mapping[str, Sequence[_Attempt]]
) -> Sequence[_Attempt]:
    """Raises InvalidInput only for what is wrong with a single turn. What they are together is the plan's matter."""
    attempts = lists["turns"]
    problems = [
        Problem(("turns", index, name), message, attempt.turn.id, code="bad_time")
        for index, attempt in enumerate(attempts)
        for name, message in _incredible_times(attempt, circumstances)
    ]
    try:
        if attempts:
            load_request(state.standing() | {"turns": list(map(_to_validate, attempts))}, replanning=True)
    except InvalidInput as error:
        problems += [
            one for one in error.problems if one.path[:1] == ("turns",) and is_in_entry(one.path) and one.path[2:]
        ]
    if problems:
        raise InvalidInput(problems)
    return attempts


def _to_validate(attempt: _Attempt) -> Turn:
    """A pin that was good when it was set is kept, and reported with each plan that cannot honour it."""
    turn = attempt.turn
    if turn.pinned_facilities:
        given = attempt.report.fields.get("pinned_facilities") or {}
        turn = replace(turn, pinned_facilities={kind: name for kind, name in given.items() if name})
    if (turn.pinned_gate or turn.pinned_parts) and not any(name in attempt.report.fields for name in PINS):
        return replace(turn, pinned_gate=None, pinned_parts={})
    return turn


def _incredible_times(attempt: _Attempt, circumstances: Circumstances) -> Iterator[tuple[str, str]]:
    """Each with its field. They are more likely slips in a date."""
    turn, fields, now = attempt.turn, attempt.report.fields, circumstances.now
    if abs(turn.departure - turn.arrival) > _LONGEST_STAY:
        yield "departure" if "departure" in fields else "arrival", _TOO_LONG
    actual_times = [(name, fields[name]) for name in ("actual_arrival", "actual_departure") if fields.get(name)]
    actual_times += [("actual_tows", tow.time) for tow in fields.get("actual_tows") or ()]
    for name, time in actual_times:
        if abs(time - turn.arrival) > _LONGEST_STAY:
            yield name, _TOO_LONG
        elif now and circumstances.now_is_current and time - now > _FURTHEST_AHEAD:
            yield name, f"{time:%Y-%m-%d %H:%M} has not happened yet: now is {now:%Y-%m-%d %H:%M}."


def note_overridden_closures(state: State, turns: Sequence[Turn]) -> None:
    """These have just been pinned or unpinned. A pin overrides the closures that are there when it is set."""
    for turn in turns:
        state.pinned_despite.pop(turn.id, None)
    pinned = [turn for turn in turns if turn.pinned_gate or turn.pinned_parts]
    if not pinned or not any(gate.get("closures") for gate in state.standing()["gates"]):
        return
    request = replace(without_turns(state.standing()), turns=tuple(pinned))
    for turn, _, closure in closures_under_pins(request):
        state.pinned_despite[turn.id] = (*state.pinned_despite.get(turn.id, ()), closure)
