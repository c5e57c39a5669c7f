"""Merges the rows of a file into the known turns. A row changes the fields that it has, and leaves the others."""

from collections.abc import Iterator, Sequence
from datetime import datetime

from gateplan.live.clock import LEAP, infer_now
from gateplan.live.documents import Document, Schedule, problems_of
from gateplan.live.flight_matching import KnownTurns, new_id, spelling
from gateplan.live.rows import ReadRow, facts_in, one_side, report_on, withdraw, without_old_timetable
from gateplan.live.state import State
from gateplan.live.turns import Entry, take_entries
from gateplan.model import limits
from gateplan.model.documents import plain
from gateplan.model.errors import Problem
from gateplan.model.request import Turn
from gateplan.validation.replanning import latest_actual
from gateplan.validation.reports import PINS, Fields, TurnReport

Period = tuple[datetime, datetime]
"""Both ends belong to it."""

_NOTHING_REMOVED = "No turn is removed, since a row without a readable name may be that of any of them."


def apply_schedule(state: State, schedule: Schedule, version: int, *, now_is_current: bool) -> None:
    source, rows = schedule["source"], [ReadRow.of(row, state) for row in schedule["rows"]]
    if not now_is_current:
        actual_times = filter(None, (latest_actual(row.fields) for row in rows))
        infer_now(state, actual_times, [row.time for row in rows if row.time])
    known = KnownTurns(state.turns.values())
    names = known.of_rows([row.sought for row in rows])
    _forget_earlier_problems(state, schedule, rows)
    problems = [*problems_of(schedule["unread"]), *withdraw(state, schedule["withdrawn"], known, set(names))]

    entries, facts = _entries(state, rows, names)
    take_entries(state, entries, state.circumstances(now_is_current=now_is_current))
    for row, entry, its_facts in zip(rows, entries, facts, strict=True):
        if entry.taken and its_facts:
            at_fault = {problem.path[0] for problem in entry.problems}
            sound = {name: value for name, value in its_facts.items() if name not in at_fault}
            state.facts_in_files[entry.name] = state.facts_in_files.get(entry.name, {}) | plain(sound)
        if entry.name in state.turns:
            problems += row.placed(entry, entry.name)
        else:
            state.problems.add(row.placed(entry, row.fields["id"]), version, source, row.time)

    if "replaces" in schedule:
        problems += _remove_absent(state, schedule, rows, entries)
    state.problems.add(problems, version, source)
    if "transfers" in schedule:
        ids = {row.fields["id"]: entry.name for row, entry in zip(rows, entries, strict=True)}
        _take_transfers(state, schedule["transfers"], ids)


def _forget_earlier_problems(state: State, schedule: Schedule, rows: Sequence[ReadRow]) -> None:
    """Those of a file of this name that no other update could mend, or that its rows will raise again if need be."""
    names = {spelling(row.fields["id"]) for row in rows} if state.problems.listed else set()
    state.problems.forget(
        lambda one: (
            one.source == schedule["source"]
            and (
                "replaces" in schedule
                or one.field == "id"
                or (one.field == "arrival" and not one.near and spelling(one.id or "") in names)
            )
        )
    )


def _entries(state: State, rows: Sequence[ReadRow], names: Sequence[str | None]) -> tuple[list[Entry], list[Fields]]:
    """For each row its entry, and what it says has happened."""
    entries, facts, ids = [], [], set[str]()
    for row, name in zip(rows, names, strict=True):
        if name not in state.turns:
            fields = row.fields | {"id": new_id(row.fields["id"], row.fields.get("arrival"), state.turns, ids)}
            report = TurnReport(fields)
        else:
            fields = _for_known_turn(row, state.turns[name])
            report = report_on(state.turns[name], fields, facts_in(fields), state.facts_in_files.get(name, {}), state)
        ids.add(fields["id"])
        entries.append(row.entry(report))
        facts.append(facts_in(fields))
    return entries, facts


def _for_known_turn(row: ReadRow, known: Turn) -> Fields:
    ways = row.row["ways"]
    fields = without_old_timetable(row.fields | {"id": known.id}, known, row.row["timetabled"])
    if len(ways) == 1:
        return one_side(fields, ways[0], fields.get("state"))
    return dict.fromkeys(PINS) | fields  # A pin that a file set goes when a file no longer has it.


def _remove_absent(
    state: State, schedule: Schedule, rows: Sequence[ReadRow], entries: Sequence[Entry]
) -> Iterator[Problem]:
    """The turns that are due in the file's period and are not in it. A row that was left out is still in it."""
    if nameless := [problem for problem in problems_of(schedule["unread"]) if not problem.id]:
        yield Problem((), _NOTHING_REMOVED, place=nameless[0].place, code="nothing_removed")
        return
    good = [row for row, entry in zip(rows, entries, strict=True) if entry.taken and not entry.problems]
    runs = _runs(sorted(row.fields["arrival"] for row in good if "arrival" in row.fields))
    if not runs:
        return
    periods = _periods(runs, schedule)
    # A row that lies days apart from all others may have a slip in its date.
    lone = {run[0] for run in runs if len(run) == 1 and len(runs) > 1}
    doubtful = [row for row, entry in zip(rows, entries, strict=True) if entry.problems or row.time in lone]
    spared = {spelling(row.fields["id"]) for row in doubtful} | {spelling(str(one[1])) for one in schedule["unread"]}
    listed, now = {entry.name for entry in entries}, state.now
    state.remove(
        [
            turn.id
            for turn in state.turns.values()
            if turn.id not in listed
            and any(first <= turn.arrival <= last for first, last in periods)
            and not (turn.has_arrived or (turn.state is None and now and turn.arrival <= now))
            and spared.isdisjoint(_names_of(turn))
        ]
    )


def _runs(arrivals: list[datetime]) -> list[list[datetime]]:
    """The sorted times, split wherever days pass without one."""
    runs: list[list[datetime]] = []
    for arrival in arrivals:
        if runs and arrival - runs[-1][-1] <= LEAP:
            runs[-1].append(arrival)
        else:
            runs.append([arrival])
    return runs


def periods_of(state: State, schedule: Schedule) -> list[Period]:
    """Those that the file covers, and in which `replaces` removes turns."""
    rows = (ReadRow.of(row, state) for row in schedule["rows"] if not row["faults"])
    return _periods(_runs(sorted(row.fields["arrival"] for row in rows if "arrival" in row.fields)), schedule)


def _periods(runs: list[list[datetime]], schedule: Schedule) -> list[Period]:
    """An end that is given outranks the rows. The given end itself is outside."""
    start, end = (datetime.fromisoformat(one) if one else None for one in schedule.get("replaces", (None, None)))
    last = end and end - end.resolution
    if start and last:
        return [(start, last)]
    periods = [(run[0], run[-1]) for run in runs if (not start or run[-1] >= start) and (not last or run[0] <= last)]
    if periods and start:
        periods[0] = start, periods[0][1]
    if periods and last:
        periods[-1] = periods[-1][0], last
    return periods


def _names_of(turn: Turn) -> set[str]:
    flights = (turn.attributes.get(name) for name in ("arrival_flight", "departure_flight"))
    return {spelling(name) for name in (turn.id, *flights) if name}


def _take_transfers(state: State, transfers: list[Document], ids: dict[str, str]) -> None:
    """They replace those between the file's turns. `ids` has the name here of each of those."""
    listed, ends = set(ids.values()), ("from", "to")
    others = [row for row in state.transfers if not all(row[end] in listed for end in ends)]
    renamed = (row | {end: ids[row[end]] for end in ends} for row in transfers if all(row[end] in ids for end in ends))
    state.transfers = [*others, *renamed][-limits.MAX_TRANSFERS :]
