"""The steps from movements to turns. A rule that is not about one format belongs among them."""

from collections.abc import Iterable, Iterator
from dataclasses import replace

from gateplan.formats.reading.draft import Draft, Entry
from gateplan.formats.reading.movements import Movement, Turnaround
from gateplan.formats.reading.options import ReadOptions
from gateplan.formats.reading.period import Period
from gateplan.formats.reading.period_filter import in_period
from gateplan.formats.reading.spelling import Traits
from gateplan.formats.reading.turns.codeshares import merge_codeshares, warn_of_codeshares
from gateplan.formats.reading.turns.facilities import add_facilities
from gateplan.formats.reading.turns.facts import add_facts
from gateplan.formats.reading.turns.ids import make_ids_unique
from gateplan.formats.reading.turns.joining import complete_stay, join
from gateplan.formats.reading.turns.pairing import lone_way, note_cancelled_departures, pair
from gateplan.formats.reading.turns.queueing import pair_in_order, warn_of_guesses
from gateplan.formats.reading.turns.states import implied_now, states_at
from gateplan.formats.reading.turns.stays import ground_times
from gateplan.formats.reading.turns.towing import add_parts


def make_turns(
    turnarounds: Iterable[Turnaround], options: ReadOptions, traits: Traits, draft: Draft, is_a_plan: bool = False
) -> list[Entry]:
    """A turn for each stay in the period, in the order of the input. The draft gets the warnings, and maybe a `now`."""
    warnings, sizes = draft.warnings, draft.aircraft_sizes()
    operating = list(_operating(_as_planned(turnarounds) if options.planned else turnarounds, options.period, draft))
    paired, guessed = pair_in_order(pair(merge_codeshares(operating)))
    note_cancelled_departures(paired, draft.withdrawn)
    stays = ground_times(paired, options)

    now = options.present
    if now is None and not is_a_plan and (now := implied_now(stays)):
        draft.document.setdefault("now", now)
        draft.notes.append(f"an aircraft is on block, so now is the latest actual time, {now:%Y-%m-%d %H:%M}")
    states = states_at(now, stays)
    timed = ((turnaround, stay.arrival, stay.departure, states[turnaround]) for turnaround, stay in stays.items())
    kept = in_period(timed, replace(options, now=now), draft) if options.period.is_bounded else paired

    warnings += (warning for turnaround in kept for movement in turnaround for warning in movement.warnings)
    turns = {turnaround: join(turnaround, states[turnaround], sizes, traits, draft) for turnaround in kept}
    warnings += warn_of_codeshares(turns)
    warnings += warn_of_guesses([turnaround for turnaround in guessed if turnaround in turns])
    for turnaround in filter(lone_way, turns):
        warnings += complete_stay(turns[turnaround], turnaround[0], stays[turnaround])
    if towing := draft.towing():
        warnings += add_parts(turns, towing, is_a_plan)
    make_ids_unique(turns, warnings)
    events = draft.facility_events()
    for turnaround, turn in turns.items():
        add_facts(turn.fields, turnaround, now)
        if events:
            add_facilities(turn.fields, turnaround, events, options.planned)
        turn.times = {movement.way: movement.times for movement in turnaround}
    return list(turns.values())


def _as_planned(turnarounds: Iterable[Turnaround]) -> Iterator[Turnaround]:
    for turnaround in turnarounds:
        for movement in turnaround:
            movement.times = {"scheduled": time} if (time := movement.times.get("scheduled")) else {}
            movement.time, movement.is_tracked, movement.state = time or movement.time, False, ""
            if movement.actual_gate and movement.planned_gate is not None:
                movement.previous_gate = movement.planned_gate
            movement.actual_gate = ""
        yield turnaround


def _operating(turnarounds: Iterable[Turnaround], period: Period, draft: Draft) -> Iterator[Turnaround]:
    for turnaround in turnarounds:
        for movement in turnaround:
            if movement.status != "operating":
                draft.withdrawn.append(movement)
                if period.holds(movement.time, movement.time):
                    draft.warnings.append(_why_left_out(movement))
                turnaround = tuple(other for other in turnaround if other is not movement)
        if turnaround:
            yield turnaround


def _why_left_out(movement: Movement) -> str:
    where = f" to {movement.other_airport}" if movement.status == "diverted" and movement.other_airport else ""
    return f"{movement.label}: left out, as it is {movement.status}{where}."
